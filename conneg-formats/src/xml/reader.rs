//! One element as one value, by the layout that is expected of it.

use conneg_core::ReadError;
use conneg_core::shape::{Kind, Layout, Side, Tagging};
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, VariantAccess, Visitor};

use super::children::{Entries, Items};
use super::compound::KEY;
use super::document::Element;
use super::dynamic::{self, Hint};
use crate::scalar::read::{Notation, Text};

const SINGLE: &str = "a single value";

#[derive(Clone, Copy)]
pub(crate) struct XmlNotation;

impl Notation for XmlNotation {
    const EMPTY_TEXT_IS_NONE: bool = false;
}

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    pub element: Element<'a>,
    pub layout: &'static Layout,
    /// Whether the element's `key` attribute belongs to the map around it.
    pub is_entry: bool,
}

impl<'a> Value<'a> {
    #[inline]
    pub fn new(element: Element<'a>, layout: &'static Layout) -> Self {
        Self { element, layout, is_entry: false }
    }

    #[inline]
    pub fn read<'de, S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, ReadError> {
        seed.deserialize(self).map_err(|error| self.element.locate(error))
    }

    /// Whether an attribute is data of this value, and not the mapping's own `key` or `type`.
    pub fn owns_attribute(self, name: &str) -> bool {
        let is_hint = name == Hint::ATTRIBUTE
            && dynamic::is_dynamic(self.layout)
            && Hint::of(self.element).is_some();
        !(is_hint || (self.is_entry && name == KEY))
    }

    /// The element as a single value.
    #[inline]
    pub fn text(self) -> Result<Text<'a, XmlNotation>, ReadError> {
        if self.element.is_nil() || self.element.has_children() {
            return Err(self.unexpected(SINGLE));
        }
        let text = self.element.text();
        if text.is_empty() {
            self.refuse_value_in_attribute()?;
        }
        Ok(Text { text, layout: self.layout, notation: XmlNotation })
    }

    /// `<Name value="Gizmo"/>` is not an empty name.
    fn refuse_value_in_attribute(self) -> Result<(), ReadError> {
        let is_data =
            |name: &&str| self.owns_attribute(name) && !["type", "nil", "lang"].contains(name);
        let found = self.element.attributes().map(|(name, _)| name).find(is_data);
        found.map(ReadError::excerpt).map_or(Ok(()), |name| {
            Err(ReadError::mismatch(format!(
                "expected the value between the tags, found only the attribute \"{name}\""
            )))
        })
    }

    /// Checks that the element has only elements in it, since text would be lost.
    #[inline]
    pub fn expect_elements(self, what: &str) -> Result<(), ReadError> {
        if self.element.is_nil() || !self.element.text().trim_ascii().is_empty() {
            return Err(self.unexpected(what));
        }
        Ok(())
    }

    #[cold]
    fn unexpected(self, what: &str) -> ReadError {
        let text = self.element.text().trim();
        match self.element.children().next() {
            _ if self.element.is_nil() => {
                ReadError::mismatch(format!("expected {what}, found nil"))
            }
            Some(child) if text.is_empty() || what == SINGLE => {
                let name = ReadError::excerpt(child.name());
                ReadError::mismatch(format!("expected {what}, found the element <{name}>"))
            }
            _ => ReadError::expected(what, text),
        }
    }

    /// The child that holds a variant's data.
    fn variant(self) -> Result<Self, ReadError> {
        const ONE: &str = "one element that names a variant";
        self.expect_elements(ONE)?;
        let mut children = self.element.children();
        let child = children.next().filter(|_| children.next().is_none());
        let child =
            child.ok_or_else(|| ReadError::mismatch(format!("expected {ONE}, found several")))?;
        let layout = match self.layout.kind() {
            Kind::Enum(choices) => {
                choices.variant(&child.key()).map(|variant| variant.layout(Side::Read))
            }
            _ => None,
        };
        Ok(Self::new(child, layout.unwrap_or(Layout::DYNAMIC)))
    }
}

impl<'de> Deserializer<'de> for Value<'_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.layout.kind() {
            _ if dynamic::is_dynamic(self.layout) => dynamic::read(self, visitor),
            Kind::Option(_) => self.deserialize_option(visitor),
            Kind::Unit => self.deserialize_unit(visitor),
            Kind::List(_) | Kind::Tuple(_) => self.deserialize_seq(visitor),
            Kind::Enum(choices) if choices.tagging() == Tagging::External => {
                if !self.element.has_children() {
                    return self.text()?.deserialize_any(visitor);
                }
                self.variant()?;
                self.deserialize_map(visitor)
            }
            Kind::Record(_) | Kind::Map(..) | Kind::Enum(_) => self.deserialize_map(visitor),
            _ => self.text()?.deserialize_any(visitor),
        }
    }

    as_text! {
        deserialize_bool deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
        deserialize_i128 deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_u128 deserialize_f32 deserialize_f64 deserialize_char deserialize_str
        deserialize_string deserialize_bytes deserialize_byte_buf deserialize_identifier
    }

    same_as! {
        deserialize_unit_struct(&str) => deserialize_unit;
        deserialize_tuple(usize) => deserialize_seq;
        deserialize_tuple_struct(&str, usize) => deserialize_seq;
        deserialize_struct(&str, &[&str]) => deserialize_map;
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let value = Self { layout: self.layout.required(Side::Read), ..self };
        if self.element.is_nil() || (value.layout.is_scalar() && value.text()?.is_blank()) {
            return visitor.visit_none();
        }
        visitor.visit_some(value)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.element.is_nil() {
            visitor.visit_unit()
        } else {
            self.text()?.deserialize_unit(visitor)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        Items::of(self)?.visit(visitor)
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_map(&mut Entries::of(self)?)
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
        let data = self.variant()?;
        visitor
            .visit_enum(data)
            .map_err(|error| data.element.locate(error).in_field(&data.element.key()))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_unit()
    }
}

impl<'de> EnumAccess<'de> for Value<'_> {
    type Error = ReadError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), ReadError> {
        let name = seed.deserialize(StrDeserializer::<ReadError>::new(&self.element.key()))?;
        Ok((name, self))
    }
}

impl<'de> VariantAccess<'de> for Value<'_> {
    type Error = ReadError;

    fn unit_variant(self) -> Result<(), ReadError> {
        serde::Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, ReadError> {
        seed.deserialize(self)
    }

    same_as! {
        tuple_variant(usize) => deserialize_seq;
        struct_variant(&[&str]) => deserialize_map;
    }
}
