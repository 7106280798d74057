//! The format-blind, framework-blind half of `conneg`.
//!
//! Applications depend on `conneg`, which re-exports everything here. A crate that only adds a
//! formatter can depend on this one.

mod body;
mod fit;
mod formatter;
mod negotiation;
mod representable;
mod scan;
pub mod shape;

pub use body::{Charset, Input, Link, MAX_DEPTH, Output, ReadError, ReadErrorKind, WriteError};
pub use fit::{Fit, Misfit};
pub use formatter::{Formatter, ReadOnly, ReadWrite, Reads, Stance, WriteOnly, Writes};
pub use negotiation::{
    Choice, Entry, Languages, Map, Mapping, Match, MediaType, Negotiate, Negotiator, Offer, Offers,
    Reason, Refusal, Request, RequestHead, Vary, Weight,
};
pub use representable::{Dynamic, Representable};
pub use scan::ByteSet;

/// What the other conneg crates need. Not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::body::{ConstText, Surroundings};
    pub use crate::negotiation::{check_header_sizes, percent_encode, split_extension};
    pub use crate::representable::Unlisted;
}
