//! The half of `conneg` that knows no format and no web framework.
//!
//! Applications depend on `conneg`, which re-exports everything here. A crate that only adds a
//! formatter can depend on this one.

mod body;
mod charset;
mod const_text;
pub mod engine;
mod fit;
mod flaw;
mod formatter;
mod header;
mod negotiation;
mod representable;
mod request;
mod scan;
pub mod shape;
mod sort;
mod url;

pub use body::{
    Input, Link, MAX_DEPTH, MAX_ERRORS, Output, Prepared, ReadError, ReadErrorKind, RowInput,
    RowReader, WriteError,
};
pub use charset::Charset;
pub use engine::pass::Pass;
pub use engine::target::reread;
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
        Job, LOOK_AHEAD, Rescans, RowStream, RuleError, UrlContext, WriterState, row_too_large,
    };
    pub use crate::const_text::{ConstText, is_same};
    pub use crate::engine::doubts::Doubts;
    pub use crate::engine::guesses::{Guesses, Question};
    pub use crate::engine::guide::{Bookmark, EXACT_FLOAT, Guide, is_decimal};
    pub use crate::engine::search::inspect::check_text;
    pub use crate::engine::search::rules::{ANY_VARIANT, locate, refuse, take_to_locate};
    pub use crate::engine::sink::{FieldSink, untrue_shape};
    pub use crate::engine::source::{FieldSource, Integer, Str};
    pub use crate::engine::sources::{Ignore, Replay, deserialize, visit_entry, visit_items};
    pub use crate::engine::target::Body;
    pub use crate::header::summary::HeaderSummary;
    pub use crate::negotiation::{check_header_sizes, weights};
    pub use crate::representable::Unlisted;
    pub use crate::shape::cache::ShapeCache;
    pub use crate::sort::{sort_by, sort_by_key};
    pub use crate::url::{percent_encode, split_extension};

    /// Which field gets a name.
    pub mod members {
        pub use crate::shape::members::*;
    }

    /// What is known of other crates' insides.
    pub mod foreign {
        pub use crate::engine::foreign::*;
    }
}
