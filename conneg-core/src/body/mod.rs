//! The bytes on either side of a formatter, and what can go wrong with them.

mod decoding;
mod input;
mod output;
mod read_error;
mod wording;
mod write_error;

pub use input::{Input, MAX_DEPTH};
pub use output::{Link, Output, UrlContext};
pub use read_error::{ReadError, ReadErrorKind};
pub use write_error::WriteError;
