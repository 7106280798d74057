//! A request body with its Content-Type, as a formatter gets it.

use std::borrow::Cow;

use super::{ReadError, decoding};
use crate::header::ContentType;

/// A request body on its way into a formatter.
///
/// ```
/// let input = conneg_core::Input::new(b"caf\xe9").with_content_type(b"text/csv; charset=latin1");
/// assert_eq!(input.text()?, "café");
/// # Ok::<(), conneg_core::ReadError>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    bytes: &'a [u8],
    content_type: &'a [u8],
}

impl<'a> Input<'a> {
    /// A body with no Content-Type.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, content_type: b"" }
    }

    /// Adds the value of the Content-Type header, for its parameters.
    #[must_use]
    pub const fn with_content_type(mut self, content_type: &'a [u8]) -> Self {
        self.content_type = content_type;
        self
    }

    /// The body as it was sent.
    pub const fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// A parameter of the Content-Type, without its quotes.
    pub fn parameter(&self, name: &str) -> Option<String> {
        ContentType::parse(self.content_type)?.parameter(name)
    }

    /// The body as text: by its byte order mark, else its `charset` parameter, else as UTF-8.
    ///
    /// # Errors
    ///
    /// When the charset is unknown, or the bytes are not valid in it.
    pub fn text(&self) -> Result<Cow<'a, str>, ReadError> {
        self.text_or(None)
    }

    /// Like [`text`](Self::text), with a charset to use in place of UTF-8 when neither a byte
    /// order mark nor a parameter names one.
    ///
    /// # Errors
    ///
    /// When the charset is unknown, or the bytes are not valid in it.
    pub fn text_or(&self, charset: Option<&str>) -> Result<Cow<'a, str>, ReadError> {
        decoding::decode(self.bytes, self.parameter("charset").as_deref().or(charset))
    }
}
