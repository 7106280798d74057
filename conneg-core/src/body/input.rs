//! A request body with its Content-Type, as a formatter gets it.

use std::any::Any;
use std::borrow::Cow;
use std::panic::AssertUnwindSafe;

use super::{ReadError, decoding};
use crate::header::ContentType;
use crate::scan::ByteSet;
use crate::shape::Layout;

/// A request body on its way into a formatter.
///
/// ```
/// let input = conneg::Input::new(b"caf\xe9").with_content_type(b"text/csv; charset=latin1");
/// assert_eq!(input.text()?, "café");
/// # Ok::<(), conneg::ReadError>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    bytes: &'a [u8],
    content_type: &'a [u8],
    layout: &'static Layout,
    prepared: Option<&'a Prepared>,
}

/// What a formatter's [`PREPARE`](crate::Formatter::PREPARE) made of a body.
///
/// ```
/// use conneg::{Input, Prepared};
///
/// let unpacked = Prepared::new(String::from("id,name"));
/// let input = Input::new(b"packed").with_prepared(Some(&unpacked));
/// assert_eq!(input.prepared::<String>().unwrap(), "id,name");
/// ```
#[derive(Debug)]
pub struct Prepared(AssertUnwindSafe<Box<dyn Any + Send + Sync>>);

impl Prepared {
    /// Holds any value.
    pub fn new(value: impl Any + Send + Sync) -> Self {
        Self(AssertUnwindSafe(Box::new(value)))
    }
}

impl<'a> Input<'a> {
    /// A body with no Content-Type.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, content_type: b"", prepared: None, layout: Layout::DYNAMIC }
    }

    /// Adds the value of the Content-Type header, for its parameters.
    #[must_use]
    pub const fn with_content_type(mut self, content_type: &'a [u8]) -> Self {
        self.content_type = content_type;
        self
    }

    /// Adds what has been prepared of the body.
    #[must_use]
    pub const fn with_prepared(mut self, prepared: Option<&'a Prepared>) -> Self {
        self.prepared = prepared;
        self
    }

    /// What the formatter's [`PREPARE`](crate::Formatter::PREPARE) returned, if that has run.
    pub fn prepared<P: Any>(&self) -> Option<&'a P> {
        self.prepared?.0.downcast_ref()
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn with_layout(mut self, layout: &'static Layout) -> Self {
        self.layout = layout;
        self
    }

    /// The layout of the value to be read, for a formatter that also reads types with no shape.
    /// It is [`Layout::DYNAMIC`] unless a formatter list chose the formatter.
    pub const fn layout(&self) -> &'static Layout {
        self.layout
    }

    /// The body as it was sent.
    pub const fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// A parameter of the Content-Type, without its quotes.
    pub fn parameter(&self, name: &str) -> Option<String> {
        let has_parameters = ByteSet::of(*b";").is_in(self.content_type);
        has_parameters.then(|| ContentType::parse(self.content_type)?.parameter(name))?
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
