//! Bytes to values and back, with no request to negotiate.

use conneg_core::shape::Shape;
use conneg_core::{Input, Output, ReadError, Reads, WriteError, Writes};

use crate::document::Document;
use crate::list::{Readable, Readers, reader};

/// Reads a body with the formatter of `T`'s own list that takes `content_type`.
///
/// ```
/// let numbers: Vec<u8> = conneg::read("application/xml", b"<list><n>1</n><n>2</n></list>")?;
/// assert_eq!(numbers, [1, 2]);
/// # Ok::<(), conneg::ReadError>(())
/// ```
///
/// # Errors
///
/// When no formatter takes that type, or the body is not a `T`.
pub fn read<T: Readable>(content_type: &str, body: &[u8]) -> Result<T, ReadError> {
    let table = const { &T::Readers::TABLE };
    let document = Document::of_body(table, Some(content_type.as_bytes()), body, Shape::of::<T>())?;
    T::Readers::read(document.position, None, &document.input(None, Shape::of::<T>()))
}

/// Reads a body with one formatter. A `T` that it does not fit fails the build.
///
/// ```
/// use conneg::{Formatter, formats::Json};
///
/// let numbers: Vec<u8> = conneg::read_with(&Json::DEFAULT, b"[1, 2]")?;
/// assert_eq!(numbers, [1, 2]);
/// # Ok::<(), conneg::ReadError>(())
/// ```
///
/// # Errors
///
/// When the body is not a `T`.
pub fn read_with<T, F: Reads<T>>(formatter: &F, body: &[u8]) -> Result<T, ReadError> {
    const { assert!(F::FIT.is_yes(), "this formatter cannot read a value of this shape") };
    let input = Input::new(body);
    reader(formatter, None, &input).ok_or_else(ReadError::empty)?.read(&input)
}

/// Writes a value with one formatter, in its first media type and charset. A `T` that it does not
/// fit fails the build.
///
/// ```
/// use conneg::{Formatter, formats::Xml};
///
/// let bytes = conneg::write_with(&Xml::DEFAULT, &["a"])?;
/// assert_eq!(bytes, b"<ArrayOfString><string>a</string></ArrayOfString>");
/// # Ok::<(), conneg::WriteError>(())
/// ```
///
/// # Errors
///
/// When the value fails to serialize.
pub fn write_with<T: ?Sized, F: Writes<T>>(
    formatter: &F,
    value: &T,
) -> Result<Vec<u8>, WriteError> {
    const { assert!(F::FIT.is_yes(), "this formatter cannot write a value of this shape") };
    let mut output = Output::new(const { &F::MEDIA_TYPES[0] }, F::CHARSETS.first().copied());
    formatter.write(value, &mut output)?;
    Ok(output.finish()?.0)
}
