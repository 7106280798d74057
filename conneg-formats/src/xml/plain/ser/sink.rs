//! The [`Sink`] for one element: what serde gives first decides whether it has items or fields.

use std::mem;

use conneg_core::__private::untrue_shape;
use conneg_core::WriteError;
use conneg_core::engine::{Compound, Primitive, Sink, Value};

use super::element::Element;
use super::fields::Fields;
use super::items::Items;
use super::writer::Ending;
use crate::scalar::write::Class;
use crate::xml::syntax::decimal::is_json_number;

impl Element<'_, '_> {
    /// Writes `value` into the element, and says where that leaves it.
    #[inline]
    pub fn write(self, value: Value<'_>) -> Result<Ending, WriteError> {
        let mut content = Content::Unwritten(self);
        value.write(&mut content)?;
        let Content::Written(ending) = content else { return Err(untrue_shape("no whole value")) };
        Ok(ending)
    }
}

enum Content<'w, 'o> {
    Unwritten(Element<'w, 'o>),
    Items(Items<'w, 'o>),
    Fields(Fields<'w, 'o>),
    Written(Ending),
}

impl<'w, 'o> Content<'w, 'o> {
    #[inline]
    fn take(&mut self) -> Self {
        mem::replace(self, Self::Written(Ending::InStartTag))
    }

    #[inline]
    fn element(&mut self) -> Result<Element<'w, 'o>, WriteError> {
        let Self::Unwritten(element) = self.take() else { return Err(untrue_shape("two values")) };
        Ok(element)
    }

    #[inline]
    fn fields(&mut self) -> Result<&mut Fields<'w, 'o>, WriteError> {
        let Self::Fields(fields) = self else { return Err(untrue_shape("a record or map")) };
        Ok(fields)
    }
}

impl Sink for Content<'_, '_> {
    fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError> {
        *self = Self::Written(self.element()?.primitive(value));
        Ok(())
    }

    fn variant(&mut self, name: &'static str, data: Value<'_>) -> Result<(), WriteError> {
        let (Element { writer, layout, .. }, is_nested) = self.element()?.variant(name);
        let ending = Element::new(writer, layout).data(data)?;
        *self = Self::Written(writer.leave(is_nested, ending));
        Ok(())
    }

    fn begin(&mut self, compound: Compound) -> Result<(), WriteError> {
        let (element, is_nested) = match compound {
            Compound::TupleVariant(name, _) | Compound::StructVariant(name, _) => {
                self.element()?.variant(name)
            }
            _ => (self.element()?, false),
        };
        *self = match compound {
            Compound::Seq(_) | Compound::TupleVariant(..) => Self::Items(element.items(is_nested)),
            Compound::Struct(name, _) => Self::Fields(element.record(name)),
            _ => Self::Fields(element.fields(is_nested)),
        };
        Ok(())
    }

    fn item(&mut self, item: Value<'_>) -> Result<(), WriteError> {
        let Self::Items(items) = self else { return Err(untrue_shape("a list")) };
        items.item(item)
    }

    fn field(&mut self, name: &'static str, value: Value<'_>) -> Result<(), WriteError> {
        self.fields()?.field(name, value)
    }

    fn skip_field(&mut self) {
        if let Self::Fields(fields) = self {
            fields.skip();
        }
    }

    fn key(&mut self, key: Value<'_>) -> Result<(), WriteError> {
        self.fields()?.key(key)
    }

    fn value(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        self.fields()?.value(value)
    }

    fn end(&mut self) -> Result<(), WriteError> {
        *self = Self::Written(match self.take() {
            Self::Items(items) => items.finish(),
            Self::Fields(fields) => fields.finish(),
            _ => return Err(untrue_shape("two values")),
        });
        Ok(())
    }

    /// A number keeps its digits.
    fn raw_json(&mut self, json: &str) -> Result<bool, WriteError> {
        if is_json_number(json) {
            *self = Self::Written(self.element()?.put(Class::Float, json));
        }
        Ok(is_json_number(json))
    }
}
