//! One element as one value, by the layout that is expected of it.

use conneg_core::ReadError;
use conneg_core::shape::{Kind, Layout, Scalar, Side, Tagging};
use quick_xml::Reader;
use quick_xml::events::Event;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeSeed, Deserializer, Visitor};

use super::children;
use super::contract::{self, ANY_LIST, ANY_MAP, Contracts};
use crate::scalar::read::Text;
use crate::xml::document::Element;
use crate::xml::reader::XmlNotation;

pub(super) struct Body<'a> {
    pub source: &'a str,
    pub contracts: Contracts,
}

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub body: &'a Body<'a>,
    pub element: Element<'a>,
    pub layout: &'static Layout,
}

impl<'a> Value<'a> {
    pub fn child(self, element: Element<'a>, layout: &'static Layout) -> Self {
        Self { element, layout, ..self }
    }

    pub fn read<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, ReadError> {
        seed.deserialize(self).map_err(|error| self.element.locate(error))
    }

    fn text(self) -> Result<Text<'a, XmlNotation>, ReadError> {
        if self.element.is_nil() || self.element.has_children() {
            return Err(self.unexpected("a single value"));
        }
        Ok(Text { text: self.element.text(), layout: self.layout, notation: XmlNotation })
    }

    /// Checks that the element has only elements in it, since text would be lost.
    pub fn expect_elements(self, what: &str) -> Result<(), ReadError> {
        let has_text = !self.element.text().trim_ascii().is_empty();
        if self.element.is_nil() || has_text { Err(self.unexpected(what)) } else { Ok(()) }
    }

    #[cold]
    pub fn unexpected(self, what: &str) -> ReadError {
        let text = self.element.text().trim();
        let found = match self.element.children().next() {
            _ if self.element.is_nil() => "nil".to_owned(),
            Some(child) if text.is_empty() => format!("<{}>", ReadError::excerpt(child.name())),
            _ => return ReadError::expected(what, text),
        };
        ReadError::mismatch(format!("expected {what}, found {found}"))
    }

    fn or_dynamic(self, collection: &'static Layout) -> Self {
        if contract::is_dynamic(self.layout) { Self { layout: collection, ..self } } else { self }
    }

    /// The contract that `i:type` names. The document drops that attribute, so this rereads the tag.
    fn instance_type(self) -> Option<String> {
        let source = self.body.source;
        let name = self.element.name().as_ptr().addr().checked_sub(source.as_ptr().addr())?;
        let mut reader = Reader::from_str(&source[source.get(..name)?.rfind('<')?..]);
        let (Event::Start(tag) | Event::Empty(tag)) = reader.read_event().ok()? else {
            return None;
        };
        let attribute = tag.attributes().flatten().find(|attribute| {
            matches!(attribute.key.into_inner().split_once(':'), Some((prefix, "type")) if prefix != "xmlns")
        })?;
        Some(attribute.value.rsplit(':').next()?.trim().to_owned())
    }

    fn dynamic<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.element.is_nil() {
            return visitor.visit_unit();
        }
        match self.instance_type().as_deref().unwrap_or_default() {
            "boolean" => self.deserialize_bool(visitor),
            "float" => self.deserialize_f32(visitor),
            "double" => self.deserialize_f64(visitor),
            "base64Binary" => self.deserialize_byte_buf(visitor),
            "char" => visitor.visit_char(self.character()?),
            "byte" | "short" | "int" | "long" | "integer" | "decimal" => self.number(visitor),
            name if name.starts_with("unsigned") => self.number(visitor),
            name if name.starts_with("ArrayOfKeyValueOf") => self.deserialize_map(visitor),
            name if name.starts_with("ArrayOf") => self.deserialize_seq(visitor),
            _ if self.element.has_children() => {
                Err(self.unexpected("a single value, or a list or dictionary with an i:type"))
            }
            _ => self.deserialize_str(visitor),
        }
    }

    fn number<'de, V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let text = self.text()?.text.trim();
        match (text.parse::<u128>(), text.parse::<i128>()) {
            (Ok(whole), _) if let Ok(short) = whole.try_into() => visitor.visit_u64(short),
            (Ok(whole), _) => visitor.visit_u128(whole),
            (_, Ok(whole)) if let Ok(short) = whole.try_into() => visitor.visit_i64(short),
            (_, Ok(whole)) => visitor.visit_i128(whole),
            _ => self.deserialize_f64(visitor),
        }
    }

    fn character(self) -> Result<char, ReadError> {
        let text = self.text()?.text;
        let letter = text.trim().parse().ok().and_then(char::from_u32);
        letter.ok_or_else(|| ReadError::expected("the number of a character, such as 65", text))
    }

    /// Checks that the element names one variant.
    fn expect_variant(self) -> Result<(), ReadError> {
        if self.layout.is_scalar() {
            return Err(self.unexpected("a single value"));
        }
        match self.element.children().nth(1) {
            None => Ok(()),
            Some(second) => Err(second.locate(ReadError::mismatch(
                "expected one element that names a variant, found several",
            ))),
        }
    }
}

impl<'de> Deserializer<'de> for Value<'_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.layout.kind() {
            _ if contract::is_dynamic(self.layout) => self.dynamic(visitor),
            Kind::Option(_) => self.deserialize_option(visitor),
            Kind::Unit => self.deserialize_unit(visitor),
            Kind::Scalar(Scalar::Char) => self.deserialize_char(visitor),
            Kind::List(_) | Kind::Tuple(_) => self.deserialize_seq(visitor),
            Kind::Enum(choices) if choices.tagging() == Tagging::External => {
                if !self.element.has_children() {
                    return self.text()?.deserialize_any(visitor);
                }
                self.expect_variant()?;
                self.deserialize_map(visitor)
            }
            Kind::Record(_) | Kind::Map(..) | Kind::Enum(_) => self.deserialize_map(visitor),
            _ => self.text()?.deserialize_any(visitor),
        }
    }

    as_text! {
        deserialize_bool deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_i128 deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_u128 deserialize_f32 deserialize_f64 deserialize_str deserialize_string
        deserialize_bytes deserialize_byte_buf deserialize_identifier
    }

    same_as! {
        deserialize_unit_struct(&str) => deserialize_unit;
        deserialize_tuple(usize) => deserialize_seq;
        deserialize_tuple_struct(&str, usize) => deserialize_seq;
        deserialize_struct(&str, &[&str]) => deserialize_map;
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.layout.kind() {
            Kind::Scalar(Scalar::Char) => visitor.visit_char(self.character()?),
            _ => self.text()?.deserialize_char(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.element.is_nil() {
            return visitor.visit_none();
        }
        visitor.visit_some(Self { layout: self.layout.required(Side::Read), ..self })
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.element.is_nil() {
            return visitor.visit_unit();
        }
        self.text()?.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        children::visit_items(self.or_dynamic(ANY_LIST), visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_map(children::Entries::of(self.or_dynamic(ANY_MAP))?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if !self.element.has_children() {
            return self.text()?.deserialize_enum(name, variants, visitor);
        }
        self.expect_variant()?;
        let entry = children::Entries::of(self.or_dynamic(ANY_MAP))?;
        visitor.visit_enum(MapAccessDeserializer::new(entry))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_unit()
    }
}
