mod children;
mod compound;
pub(crate) mod document;
mod dynamic;
pub(crate) mod escape;
mod fit;
pub(crate) mod name;
pub(crate) mod parser;
pub(crate) mod problem;
pub(crate) mod reader;
mod writer;

use conneg_core::shape::Side;
use conneg_core::{
    Fit, Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, Representable,
    WriteError, Writes,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::document::Document;
use self::reader::Value;

/// XML, in a mapping that writes and reads back every serde shape.
///
/// | Value | XML |
/// |---|---|
/// | a record | `<Product><Id>1</Id></Product>` |
/// | a list | `<ArrayOfProduct><Product>…</Product></ArrayOfProduct>` |
/// | a list field | `<Tags><string>a</string></Tags>` |
/// | a map field | `<Stock><entry key="red">2</entry></Stock>` |
/// | `None` | `<Note xsi:nil="true"/>` |
/// | a unit variant | `<Color>Green</Color>` |
/// | a variant with data | `<Shape><Circle>1.5</Circle></Shape>` |
/// | a dynamic or untagged value | `<Extra type="number">2</Extra>` |
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Xml;

impl Formatter for Xml {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "xml";
    const MEDIA_TYPES: &'static [MediaType<'static>] =
        &[MediaType::new("application/xml"), MediaType::new("text/xml")];
    const SUFFIX: Option<&'static str> = Some("xml");
    const STREAMS: bool = true;
    const ESCAPES: bool = true;
}

impl<T: Serialize + Representable + ?Sized> Writes<T> for Xml {
    const FIT: Fit = fit::marks(T::SHAPE.written(), Side::Written);

    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        writer::root(output.buffer(), T::SHAPE.written(), value)?;
        finish(output);
        Ok(())
    }
}

impl<T: DeserializeOwned + Representable> Reads<T> for Xml {
    const FIT: Fit = fit::marks(T::SHAPE.read(), Side::Read);

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        let text = parser::text(input)?;
        let document = Document::parse(&text)?;
        Value::new(document.root(), T::SHAPE.read()).read(std::marker::PhantomData)
    }
}

/// Cuts a whole document down to the part of a stream that it is, and fits it to the charset.
fn finish(output: &mut Output<'_>) {
    if !output.closes() {
        let end_tag = memchr::memrchr(b'<', output.buffer());
        output.buffer().truncate(end_tag.unwrap_or_default());
    }
    if !output.opens() {
        let content = memchr::memchr(b'>', output.buffer()).map_or(0, |end| end + 1);
        output.buffer().drain(..content);
    }
    escape::missing(output);
}
