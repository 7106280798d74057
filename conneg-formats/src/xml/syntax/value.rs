//! Reads one element as one value, by the layout that is expected of it.

use conneg_core::shape::{Field, Kind, Layout, Scalar, Shape, Side, Variant};
use conneg_core::{ReadError, Representable};
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Visitor};

use super::document::{Attribute, Element};
use super::session::{Session, XmlNotation};
use super::{dotnet, raw_json};
use crate::scalar::read::{Text, visit_as_text};

const SINGLE: &str = "a single value";
/// Text that is `None` when it is blank.
const OPTIONAL_TOKEN: &Layout =
    &Layout::new(Kind::Option(&Shape::new(Layout::new(Kind::Scalar(Scalar::Token)))));

/// How a format lays out what is more than a piece of text.
pub(crate) trait Mapping: Sized + 'static {
    /// Whether the element says that it has no value.
    fn is_nil(value: Value<'_, Self>) -> bool;

    /// Whether an optional value is `None`. Its layout is that inside the `Option`.
    fn is_none(value: Value<'_, Self>) -> Result<bool, ReadError>;

    /// Whether an attribute is data of the value, and not the format's own.
    fn is_data(value: Value<'_, Self>, attribute: Attribute<'_>) -> bool;

    /// Whether the element, and not the layout, has to say what the value is.
    fn is_dynamic(value: Value<'_, Self>) -> bool;

    /// Reads a value that [is dynamic](Self::is_dynamic).
    fn dynamic<'de, V: Visitor<'de>>(
        value: Value<'_, Self>,
        visitor: V,
    ) -> Result<V::Value, ReadError>;

    /// Reads a list or a tuple.
    fn list<'de, V: Visitor<'de>>(
        value: Value<'_, Self>,
        visitor: V,
    ) -> Result<V::Value, ReadError>;

    /// Reads a map or a record. `fields` are those that serde asks for, which an untrue layout can lack.
    fn map<'de, V: Visitor<'de>>(
        value: Value<'_, Self>,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError>;

    /// Reads an enum that serde asked for as one.
    fn variant<'de, V: Visitor<'de>>(
        value: Value<'_, Self>,
        visitor: V,
    ) -> Result<V::Value, ReadError>;

    /// Reads an enum as JSON would show it, for serde to buffer.
    fn any_variant<'de, V: Visitor<'de>>(
        value: Value<'_, Self>,
        visitor: V,
    ) -> Result<V::Value, ReadError>;

    /// Refuses a scalar that is too unlikely to be read by a layout that is only being tried.
    fn check_trial(_: Value<'_, Self>) -> Result<(), ReadError> {
        Ok(())
    }

    /// Reads a `char`, which .NET writes as its number.
    fn character(value: Value<'_, Self>) -> Result<char, ReadError> {
        value.text()?.character()
    }
}

/// An element and the layout to read it by. This is the `Deserializer` of both formats.
pub(crate) struct Value<'a, M> {
    pub session: &'a Session<'a, M>,
    pub element: Element<'a>,
    pub layout: &'static Layout,
    /// The field whose value this is, for its marks.
    pub field: Option<&'static Field>,
    /// The variant that the element's name stands for.
    pub chosen: Option<&'static Variant>,
    /// Whether it is at or below a field with `deserialize_with`.
    pub is_verbatim: bool,
    /// Whether the element's `key` attribute belongs to the map around it.
    pub is_entry: bool,
    /// Whether an enum with some untagged variants is being read as one of its others.
    pub is_tagged: bool,
    /// Whether the element's `xsi:type` has named a variant of an enum around this value.
    pub is_type_taken: bool,
}

impl<M> Clone for Value<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Value<'_, M> {}

impl<'a, M: Mapping> Value<'a, M> {
    pub(super) fn new(
        session: &'a Session<'a, M>,
        element: Element<'a>,
        layout: &'static Layout,
    ) -> Self {
        let (is_verbatim, is_entry, is_tagged) = (false, false, false);
        Self {
            is_type_taken: false,
            session,
            element,
            layout,
            field: None,
            chosen: None,
            is_verbatim,
            is_entry,
            is_tagged,
        }
    }

    /// A part of this value.
    #[inline]
    pub fn child(self, element: Element<'a>, layout: &'static Layout) -> Self {
        let is_verbatim = self.is_verbatim | self.layout.has_deserialize_with();
        Self { is_verbatim, ..Self::new(self.session, element, layout) }
    }

    #[inline]
    pub fn of_field(self, field: Option<&'static Field>) -> Self {
        let is_verbatim = self.is_verbatim | field.is_some_and(Field::has_deserialize_with);
        Self { field, is_verbatim, ..self }
    }

    /// Has `seed` read it, and places any error at its element.
    #[inline]
    pub fn read<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, ReadError> {
        seed.deserialize(self).map_err(|error| self.element.locate(error))
    }

    /// The element as a single value.
    #[inline]
    pub fn text(self) -> Result<Text<'a, XmlNotation<'a>>, ReadError> {
        let text = self.element.text();
        if self.element.is_nil() || self.element.has_children() {
            return Err(self.unexpected(SINGLE));
        }
        if self.element.has_attributes() && text.trim_ascii().is_empty() {
            self.refuse_value_in_attribute()?;
        }
        Ok(self.scalar(text))
    }

    /// Some other text, read as this value would be.
    #[inline]
    pub fn scalar<'t>(self, text: &'t str) -> Text<'t, XmlNotation<'a>> {
        let notation = XmlNotation { dates: &self.session.dates, is_verbatim: self.is_verbatim };
        Text { text, layout: self.layout, notation }
    }

    /// `<Name value="Gizmo"/>` is not an empty name.
    #[cold]
    fn refuse_value_in_attribute(self) -> Result<(), ReadError> {
        if M::is_nil(self) {
            return Err(self.unexpected(SINGLE));
        }
        let is_text = matches!(self.layout.kind(), Kind::Scalar(Scalar::Text | Scalar::Char));
        let found = self.data_attributes().find(|it| !["type", "lang"].contains(&it.name));
        let text = self.element.text();
        match found {
            // Spaces on one line can be the value itself. More lines are indentation.
            Some(found) if text.is_empty() || text.contains('\n') || !is_text => {
                let name = ReadError::excerpt(found.name);
                Err(ReadError::mismatch(format!(
                    "expected the value between the tags, found only the attribute \"{name}\""
                )))
            }
            _ => Ok(()),
        }
    }

    pub fn data_attributes(self) -> impl Iterator<Item = Attribute<'a>> {
        self.element.attributes().filter(move |attribute| M::is_data(self, *attribute))
    }

    /// Checks that the element has only elements in it, since text would be lost.
    #[inline]
    pub fn expect_elements(self, what: &str) -> Result<(), ReadError> {
        if M::is_nil(self) || self.element.has_text() { Err(self.unexpected(what)) } else { Ok(()) }
    }

    #[cold]
    pub fn unexpected(self, what: &str) -> ReadError {
        let text = self.element.text().trim();
        let found = match self.element.children().next() {
            _ if M::is_nil(self) => "nil".to_owned(),
            Some(child) if what == SINGLE => {
                format!("the element <{}>", ReadError::excerpt(child.name()))
            }
            Some(child) if text.is_empty() => format!("<{}>", ReadError::excerpt(child.name())),
            _ => return ReadError::expected(what, text),
        };
        ReadError::mismatch(format!("expected {what}, found {found}"))
    }

    /// The one child of an enum's element, which holds a variant's data.
    pub fn variant_element(self) -> Result<Element<'a>, ReadError> {
        const ONE: &str = "one element that names a variant";
        self.expect_elements(ONE)?;
        let mut children = self.element.children();
        let child = children.next().filter(|_| children.next().is_none());
        child.ok_or_else(|| ReadError::mismatch(format!("expected {ONE}, found several")))
    }

    /// Reads a number of no declared type, as the narrowest that holds it.
    pub fn number<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let text = self.text()?.text.trim();
        if let Ok(whole) = text.parse() {
            visitor.visit_u64(whole)
        } else if let Ok(whole) = text.parse() {
            visitor.visit_i64(whole)
        } else if let Ok(whole) = text.parse() {
            visitor.visit_u128(whole)
        } else if let Ok(whole) = text.parse() {
            visitor.visit_i128(whole)
        } else {
            self.deserialize_f64(visitor)
        }
    }

    /// The parts of a duration, if the element has one as text.
    #[inline]
    fn time_span(self) -> Option<SeqDeserializer<std::array::IntoIter<i64, 2>, ReadError>> {
        let parts =
            self.element.has_text().then(|| dotnet::time_span(self.element, self.layout))?;
        Some(SeqDeserializer::new(parts?.into_iter()))
    }

    /// The layout under which its text is buffered: see `Attempts::run`.
    pub fn buffered_layout(self) -> &'static Layout {
        let required = self.layout.required(Side::Read);
        let is_parsed = matches!(
            required.kind(),
            Kind::Scalar(Scalar::Bool | Scalar::Integer { .. } | Scalar::F32 | Scalar::F64)
        );
        match self.field.filter(|field| is_parsed && field.has_deserialize_with()) {
            Some(field) if self.session.attempts.gives_text(field) => match self.layout.kind() {
                Kind::Option(_) => OPTIONAL_TOKEN,
                _ => str::SHAPE.read(),
            },
            _ => self.layout,
        }
    }
}

impl<'de, M: Mapping> Deserializer<'de> for Value<'_, M> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.session.count_work(|| self.element.breadth());
        match self.layout.kind() {
            Kind::Option(_) => self.deserialize_option(visitor),
            _ if M::is_dynamic(self) => M::dynamic(self, visitor),
            Kind::Unit => self.deserialize_unit(visitor),
            Kind::List(_) | Kind::Tuple(_) => self.deserialize_seq(visitor),
            Kind::Record(_) | Kind::Map(..) => self.deserialize_struct("", &[], visitor),
            Kind::Enum(_) => M::any_variant(self, visitor),
            Kind::Scalar(Scalar::Char) => visit_as_text(M::character(self)?, visitor),
            Kind::Scalar(Scalar::Token) => self.deserialize_str(visitor),
            _ if self.session.is_trial.get() => {
                M::check_trial(self).and_then(|()| self.text()?.deserialize_any(visitor))
            }
            _ => Self { layout: self.buffered_layout(), ..self }.text()?.deserialize_any(visitor),
        }
    }

    as_text! {
        deserialize_bool deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_i128 deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_u128 deserialize_f32 deserialize_f64 deserialize_bytes deserialize_byte_buf
        deserialize_identifier
    }

    same_as! {
        deserialize_string() => deserialize_str;
        deserialize_unit_struct(&str) => deserialize_unit;
        deserialize_tuple(usize) => deserialize_seq;
        deserialize_tuple_struct(&str, usize) => deserialize_seq;
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let element = self.element;
        if !(element.is_nil() || element.has_children() || element.has_attributes()) {
            return self.scalar(element.text()).deserialize_str(visitor);
        }
        match self.text() {
            Ok(text) => text.deserialize_str(visitor),
            Err(error) => {
                let text = dotnet::date_time_offset(self.element, self.layout).ok_or(error)?;
                self.scalar(&text).deserialize_str(visitor)
            }
        }
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_char(M::character(self)?)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let is_verbatim = self.is_verbatim | self.layout.has_deserialize_with();
        let value = Self { layout: self.layout.required(Side::Read), is_verbatim, ..self };
        if M::is_none(value)? { visitor.visit_none() } else { visitor.visit_some(value) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if M::is_nil(self) { visitor.visit_unit() } else { self.text()?.deserialize_unit(visitor) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if name == raw_json::RAW_VALUE {
            let json = <serde_json::Value as serde::Deserialize>::deserialize(self)?.to_string();
            return visitor.visit_map(MapDeserializer::new(std::iter::once((name, json))));
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.session.count_work(|| self.element.breadth());
        match self.time_span() {
            Some(parts) => parts.deserialize_any(visitor),
            None => M::list(self, visitor),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.session.count_work(|| self.element.breadth());
        M::map(self, &[], visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.session.count_work(|| self.element.breadth());
        match self.time_span() {
            Some(parts) => parts.deserialize_any(visitor),
            None => M::map(self, fields, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.session.count_work(|| self.element.breadth());
        M::variant(self, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.session.is_trial.get() {
            self.deserialize_any(visitor)
        } else {
            visitor.visit_unit()
        }
    }
}
