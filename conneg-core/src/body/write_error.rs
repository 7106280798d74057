//! The error of a value that cannot be written.

use std::{error, fmt, io};

/// A value could not be written. The client gets a 500, and this goes to the log.
///
/// ```
/// assert_eq!(conneg::WriteError::new("no such font").to_string(), "no such font");
/// ```
#[derive(Debug)]
pub struct WriteError(Box<Details>);

/// Boxed, since one word keeps every serializer's `Result` in a register.
#[derive(Debug)]
struct Details {
    cause: String,
    is_beyond_limit: bool,
}

impl WriteError {
    /// An error with this cause.
    #[cold]
    pub fn new(cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { cause: cause.to_string(), is_beyond_limit: false }))
    }

    /// The value is more than the format can hold. The client gets a 406 with this text, and can
    /// ask for another format.
    #[cold]
    pub fn beyond_limit(limit: impl fmt::Display) -> Self {
        Self(Box::new(Details { cause: limit.to_string(), is_beyond_limit: true }))
    }

    /// Whether it was made by [`beyond_limit`](Self::beyond_limit).
    pub fn is_beyond_limit(&self) -> bool {
        self.0.is_beyond_limit
    }
}

impl fmt::Display for WriteError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.cause)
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
