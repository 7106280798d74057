//! The `Xml` formatter.
//!
//! [`ser`] writes and [`de`] reads. Both get names and namespaces from [`marks`], and say or learn
//! what a dynamic value is through a [`hint`]. [`fit`] refuses misplaced marks at compile time, and
//! [`rows`] splits a streamed body into its items.

mod de;
mod fit;
mod hint;
pub(crate) mod marks;
pub(crate) mod problem;
mod rows;
mod ser;
mod unwritten;

use conneg_core::engine::{self, Target, Value};
use conneg_core::shape::{Layout, Shape, Side};
use conneg_core::{
    Fit, Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, Representable,
    RowReader, WriteError, Writes,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::scalar::date::DateOptions;
use crate::xml::syntax::{escape, prolog};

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
///
/// Marks on a type describe a document that someone else defined:
///
/// ```
/// use conneg::{Formatter, Representable, formats::Xml};
///
/// #[derive(serde::Serialize, Representable)]
/// #[representable(element = "price")]
/// struct Price {
///     #[representable(attribute)]
///     currency: &'static str,
///     #[representable(text)]
///     amount: u32,
/// }
///
/// let written = conneg::write_with(&Xml::DEFAULT, &Price { currency: "EUR", amount: 12 })?;
/// assert_eq!(written, br#"<price currency="EUR">12</price>"#);
/// # Ok::<(), conneg::WriteError>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Xml {
    declaration: bool,
    root: Option<&'static str>,
    dates: DateOptions,
}

impl Xml {
    /// Whether a document starts with `<?xml version="1.0" encoding="…"?>`. By default, only one in
    /// a charset that is not Unicode does.
    #[must_use]
    pub const fn declaration(mut self, declaration: bool) -> Self {
        self.declaration = declaration;
        self
    }

    /// The name of the root element, in place of the type's: `urlset` and not `ArrayOfUrl`.
    ///
    /// ```
    /// use conneg::{Formatter, formats::Xml};
    ///
    /// assert_eq!(conneg::write_with(&Xml::DEFAULT.root("ids"), &[7])?, b"<ids><int>7</int></ids>");
    /// # Ok::<(), conneg::WriteError>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If it is not an XML name, or has a prefix. In a list, that is a compile error.
    #[must_use]
    #[track_caller]
    pub const fn root(mut self, name: &'static str) -> Self {
        let mut rest = name.as_bytes();
        let starts = matches!(rest, [b'A'..=b'Z' | b'a'..=b'z' | b'_' | 0x80.., ..]);
        while let [
            b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-' | b'.' | 0x80..,
            later @ ..,
        ] = rest
        {
            rest = later;
        }
        assert!(starts && rest.is_empty(), "the root needs an XML name, without a prefix");
        self.root = Some(name);
        self
    }

    date_settings!();
}

impl Formatter for Xml {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self { declaration: false, root: None, dates: DateOptions::DEFAULT };
    const NAME: &'static str = "xml";
    const MEDIA_TYPES: &'static [MediaType<'static>] =
        &[MediaType::new("application/xml"), MediaType::new("text/xml")];
    const SUFFIX: Option<&'static str> = Some("xml");
    const STREAMS: bool = true;
    const READS_ROWS: bool = true;
    const ESCAPES: bool = true;
}

impl<T: Serialize + Representable + ?Sized> Writes<T> for Xml {
    const FIT: Fit = fit::marks(T::SHAPE.written(), Side::Written);

    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        self.write_value(Value::new(&value), Shape::of::<T>().written(), output)
    }
}

impl<T: DeserializeOwned + Representable> Reads<T> for Xml {
    const FIT: Fit = fit::marks(T::SHAPE.read(), Side::Read);

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(Shape::of::<T>().read(), &mut |target| self.read_body(input, target))
    }

    fn row_reader(&self) -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static,
    {
        Some(Box::new(rows::ItemRows::new(self.dates)))
    }
}

impl Xml {
    fn write_value(
        &self,
        value: Value<'_>,
        layout: &'static Layout,
        output: &mut Output<'_>,
    ) -> Result<(), WriteError> {
        ser::root(output.buffer(), self.root, layout, value)?;
        cut_to_part(output);
        escape::for_charset(output, self.declaration);
        Ok(())
    }

    fn read_body(&self, input: &Input<'_>, target: &mut Target<'_>) -> Result<(), ReadError> {
        de::root(&prolog::decoded(input)?, self.dates, target)
    }
}

/// Cuts a whole document down to the part of a stream that it is.
fn cut_to_part(output: &mut Output<'_>) {
    if !output.closes() {
        let end_tag = memchr::memrchr(b'<', output.buffer());
        output.buffer().truncate(end_tag.unwrap_or_default());
    }
    if !output.opens() {
        let content = memchr::memchr(b'>', output.buffer()).map_or(0, |end| end + 1);
        output.buffer().drain(..content);
    }
}
