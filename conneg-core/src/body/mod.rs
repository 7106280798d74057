//! The bytes on either side of a formatter, and what can go wrong with them.

mod decoding;
mod finding;
mod input;
mod job;
mod output;
mod pieces;
mod place;
mod read_error;

mod rescans;
mod rows;
mod serde_error;
mod wording;
mod write_error;

pub use finding::RuleError;
pub(crate) use finding::{Cause, Finding, Step};
pub use input::{Input, Prepared};
pub use job::Job;
pub use output::{Link, Output, UrlContext, WriterState};
pub use read_error::{MAX_DEPTH, MAX_ERRORS, ReadError, ReadErrorKind};
pub use rescans::Rescans;
pub use rows::{LOOK_AHEAD, RowInput, RowReader, RowStream, row_too_large};
pub use write_error::WriteError;
