//! Writes the items of a list or tuple: inside their element, or `repeated` with none.

use std::borrow::Cow;

use conneg_core::WriteError;
use conneg_core::shape::{Field, Kind, Layout, Side};
use serde::ser::{self, Impossible, Serialize, Serializer};

use super::element::{Element, Tag};
use super::writer::{Ending, Writer};
use crate::scalar::write::{Class, untrue_shape};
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
    fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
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
}

macro_rules! items {
    ($($kind:ident $method:ident),+) => {$(
        impl ser::$kind for Items<'_, '_> {
            type Ok = Ending;
            type Error = WriteError;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
                self.item(value)
            }

            fn end(self) -> Result<Ending, WriteError> {
                Ok(self.writer.leave(self.is_nested, Ending::InContent))
            }
        }
    )+};
}

items! {
    SerializeSeq serialize_element, SerializeTuple serialize_element,
    SerializeTupleStruct serialize_field, SerializeTupleVariant serialize_field
}

/// Serializes a list as siblings, with no element around them.
pub(super) struct Repeated<'w, 'o> {
    pub writer: &'w mut Writer<'o>,
    pub tag: Tag<'w>,
    pub item: &'static Layout,
    /// Set once the value turns out to be a list. Until then, nothing has been written.
    pub is_list: &'w mut bool,
}

impl Repeated<'_, '_> {
    fn put(self, _: Class, _: &str) -> Result<(), WriteError> {
        Err(untrue_shape("a single value"))
    }
}

impl Serializer for Repeated<'_, '_> {
    type Ok = ();
    type Error = WriteError;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Impossible<(), WriteError>;
    type SerializeTupleVariant = Impossible<(), WriteError>;
    type SerializeMap = Impossible<(), WriteError>;
    type SerializeStruct = Impossible<(), WriteError>;
    type SerializeStructVariant = Impossible<(), WriteError>;

    serialize_scalars!();
    refuse_variants!();
    refuse! { "something other than a list":
        serialize_none() -> Ok;
        serialize_unit() -> Ok;
        serialize_unit_variant(&str, u32, &str) -> Ok;
        serialize_tuple_struct(&str, usize) -> SerializeTupleStruct;
        serialize_map(Option<usize>) -> SerializeMap;
        serialize_struct(&str, usize) -> SerializeStruct;
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self, WriteError> {
        *self.is_list = true;
        Ok(self)
    }

    fn serialize_tuple(self, _: usize) -> Result<Self, WriteError> {
        *self.is_list = true;
        Ok(self)
    }
}

macro_rules! repeated {
    ($($kind:ident),+) => {$(
        impl ser::$kind for Repeated<'_, '_> {
            type Ok = ();
            type Error = WriteError;

            fn serialize_element<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), WriteError> {
                if self.tag.namespace.is_none() && !self.tag.field.is_some_and(Field::is_choice) {
                    return self.writer.element(self.tag.name, self.item, item);
                }
                self.writer.tagged(self.tag, self.item, item)
            }

            fn end(self) -> Result<(), WriteError> {
                Ok(())
            }
        }
    )+};
}

repeated!(SerializeSeq, SerializeTuple);
