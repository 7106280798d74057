//! The half of `conneg` that knows no format and no web framework.
//!
//! Applications depend on `conneg`, which re-exports everything here. A crate that only adds a
//! formatter can depend on this one.

mod body;
mod charset;
mod const_text;
mod fit;
mod flaw;
mod formatter;
mod header;
mod negotiation;
mod representable;
mod request;
mod scan;
pub mod shape;
mod url;

pub use body::{
    Input, Link, MAX_DEPTH, MAX_ERRORS, Output, Pass, Prepared, ReadError, ReadErrorKind, RowInput,
    RowReader, WriteError, reread,
};
pub use charset::Charset;
pub use fit::{Fit, Misfit};
pub use formatter::{Formatter, Prepare, ReadOnly, ReadWrite, Reads, Stance, WriteOnly, Writes};
pub use header::{MediaType, Weight};
pub use negotiation::{
    Choice, Entry, Languages, Map, Mapping, Match, Negotiate, Negotiator, Offer, Offers, Reason,
    Refusal, Vary,
};
pub use representable::{Dynamic, Representable};
pub use request::{Request, RequestHead};
pub use scan::ByteSet;

/// What the other conneg crates need. Not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::body::{
        ANY_VARIANT, Job, LOOK_AHEAD, Rescans, RowStream, RuleError, UrlContext, WriterState,
        check_text, is_locating, locate, refuse, row_too_large, take_to_locate,
    };
    pub use crate::const_text::{ConstText, is_same};
    pub use crate::header::summary::HeaderSummary;
    pub use crate::negotiation::{check_header_sizes, weights};
    pub use crate::representable::Unlisted;
    pub use crate::shape::cache::ShapeCache;
    pub use crate::url::{percent_encode, split_extension};

    /// Which field gets a name.
    pub mod members {
        pub use crate::shape::members::*;
    }
}
