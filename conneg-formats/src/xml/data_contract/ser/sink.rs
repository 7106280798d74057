//! The [`Sink`] for one element: what serde gives first decides whether it has items or named parts.

use std::mem;

use conneg_core::__private::untrue_shape;
use conneg_core::WriteError;
use conneg_core::engine::{Compound, Primitive, Sink, Value};

use super::Element;
use super::compound::{Items, Parts};
use crate::xml::syntax::decimal::is_json_number;

pub(super) enum Content<'w, 'o> {
    Unwritten(Element<'w, 'o>),
    Items(Items<'w, 'o>),
    Parts(Parts<'w, 'o>),
    Written,
}

impl<'w, 'o> Content<'w, 'o> {
    fn element(&mut self) -> Result<Element<'w, 'o>, WriteError> {
        match mem::replace(self, Self::Written) {
            Self::Unwritten(element) => Ok(element),
            _ => Err(untrue_shape("two values")),
        }
    }

    fn parts(&mut self) -> Result<&mut Parts<'w, 'o>, WriteError> {
        let Self::Parts(parts) = self else { return Err(untrue_shape("a record or map")) };
        Ok(parts)
    }
}

impl Sink for Content<'_, '_> {
    fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError> {
        self.element().map(|element| element.primitive(value))
    }

    fn variant(&mut self, name: &'static str, data: Value<'_>) -> Result<(), WriteError> {
        self.element()?.variant(name)?.write(data)
    }

    fn begin(&mut self, compound: Compound) -> Result<(), WriteError> {
        let element = self.element()?;
        *self = match compound {
            Compound::Seq(_) => Self::Items(element.items()),
            Compound::Map(_) | Compound::Struct(..) => Self::Parts(element.parts()),
            Compound::TupleVariant(name, _) => Self::Items(element.variant(name)?.items()),
            Compound::StructVariant(name, _) => Self::Parts(element.variant(name)?.parts()),
        };
        Ok(())
    }

    fn item(&mut self, item: Value<'_>) -> Result<(), WriteError> {
        let Self::Items(items) = self else { return Err(untrue_shape("a list")) };
        items.item(item)
    }

    fn field(&mut self, name: &'static str, value: Value<'_>) -> Result<(), WriteError> {
        self.parts()?.field(name, value)
    }

    fn key(&mut self, key: Value<'_>) -> Result<(), WriteError> {
        self.parts()?.key(key)
    }

    fn value(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        self.parts()?.value_of_key(value)
    }

    fn end(&mut self) -> Result<(), WriteError> {
        if let Self::Parts(parts) = self { parts.finish() } else { Ok(()) }
    }

    /// A number keeps its digits.
    fn raw_json(&mut self, json: &str) -> Result<bool, WriteError> {
        if is_json_number(json) {
            self.element()?.json_number(json);
        }
        Ok(is_json_number(json))
    }
}
