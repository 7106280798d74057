//! The error of a value that cannot be written.

use std::{error, fmt, io};

/// A value could not be written. The client gets a 500, and this goes to the log.
///
/// ```
/// assert_eq!(conneg_core::WriteError::new("no such font").to_string(), "no such font");
/// ```
#[derive(Debug)]
#[expect(
    clippy::box_collection,
    reason = "one word keeps every serializer's `Result` in a register"
)]
pub struct WriteError(Box<String>);

impl WriteError {
    /// An error with this cause.
    #[cold]
    pub fn new(cause: impl fmt::Display) -> Self {
        Self(Box::new(cause.to_string()))
    }
}

impl fmt::Display for WriteError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl error::Error for WriteError {}

impl serde::ser::Error for WriteError {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::new(cause)
    }
}

impl From<io::Error> for WriteError {
    fn from(cause: io::Error) -> Self {
        Self::new(cause)
    }
}
