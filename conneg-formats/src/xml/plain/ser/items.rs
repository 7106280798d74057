//! Writes the items of a list or tuple: inside their element, or `repeated` with none.

use std::borrow::Cow;

use conneg_core::__private::untrue_shape;
use conneg_core::WriteError;
use conneg_core::engine::{Compound, Primitive, Sink, Value};
use conneg_core::shape::{Field, Kind, Layout, Side};

use super::element::{Element, Tag};
use super::writer::{Ending, Writer};

use crate::xml::plain::marks;
use crate::xml::syntax::name;

fn escaped(name: Cow<'static, str>) -> Cow<'static, str> {
    match name {
        Cow::Borrowed(name) => name::escaped(name),
        Cow::Owned(name) => name::escaped(&name).into_owned().into(),
    }
}

pub(super) struct Items<'w, 'o> {
    writer: &'w mut Writer<'o>,
    /// The fields of a tuple that are still to come.
    tuple: &'static [Field],
    /// The name and layout of every other item.
    name: Cow<'static, str>,
    item: &'static Layout,
    is_nested: bool,
}

impl<'w, 'o> Items<'w, 'o> {
    pub fn start(Element { writer, layout, field }: Element<'w, 'o>, is_nested: bool) -> Self {
        writer.out.push(b'>');
        let (item, tuple) = match layout.kind() {
            Kind::Tuple(fields) => (Layout::DYNAMIC, *fields),
            Kind::List(item) => (item.written(), &[][..]),
            _ => (Layout::DYNAMIC, &[][..]),
        };
        let name = marks::item_name(field, layout).map(Cow::Borrowed);
        let name = escaped(name.unwrap_or_else(|| marks::type_name(item, Side::Written)));
        Self { writer, tuple, name, item, is_nested }
    }

    #[inline]
    pub fn item(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        let of_tuple;
        let (name, layout) = match self.tuple.split_off_first() {
            None => (&self.name, self.item),
            Some(field) => {
                of_tuple = escaped(marks::type_name(field.shape().written(), Side::Written));
                (&of_tuple, field.shape().written())
            }
        };
        self.writer.element(name, layout, value)
    }

    pub fn finish(self) -> Ending {
        self.writer.leave(self.is_nested, Ending::InContent)
    }
}

/// Writes a list as siblings, with no element around them.
pub(super) struct Repeated<'w, 'o> {
    pub writer: &'w mut Writer<'o>,
    pub tag: Tag<'w>,
    pub item: &'static Layout,
    /// Set once the value turns out to be a list. Until then, nothing has been written.
    pub is_list: bool,
}

impl Sink for Repeated<'_, '_> {
    fn primitive(&mut self, _: Primitive<'_>) -> Result<(), WriteError> {
        Err(untrue_shape("a single value"))
    }

    fn begin(&mut self, compound: Compound) -> Result<(), WriteError> {
        self.is_list = matches!(compound, Compound::Seq(_));
        if self.is_list { Ok(()) } else { Err(untrue_shape(compound.description())) }
    }

    fn item(&mut self, item: Value<'_>) -> Result<(), WriteError> {
        if self.tag.namespace.is_none() && !self.tag.field.is_some_and(Field::is_choice) {
            return self.writer.element(self.tag.name, self.item, item);
        }
        self.writer.tagged(self.tag, self.item, item)
    }

    fn raw_json(&mut self, _: &str) -> Result<bool, WriteError> {
        Err(untrue_shape("JSON text"))
    }
}
