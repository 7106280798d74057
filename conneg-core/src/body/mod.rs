//! The bytes on either side of a formatter, and what can go wrong with them.

mod charset;
mod const_text;
mod decoding;
mod input;
#[cfg(feature = "charsets")]
mod legacy;
mod output;
mod read_error;
mod wording;
mod write_error;

pub use charset::Charset;
pub use const_text::ConstText;
pub use input::{Input, MAX_DEPTH};
pub use output::{Link, Output, Surroundings};
pub use read_error::{ReadError, ReadErrorKind};
pub use write_error::WriteError;
