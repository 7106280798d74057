//! Writes the children of a list, tuple, record or map.

use std::borrow::Cow;

use conneg_core::WriteError;
use conneg_core::shape::{Field, Kind, Layout, Side};
use serde::ser::{self, Impossible, Serialize, Serializer};

use super::writer::{Left, Writer};
use super::{dynamic, escape, name};
use crate::members::{Member, Members};
use crate::scalar::write::{Class, as_text, untrue_shape};

pub(super) const ENTRY: &str = "entry";
pub(super) const KEY: &str = "key";

#[inline]
fn end(writer: &mut Writer<'_>, variant: Option<&str>) -> Result<Left, WriteError> {
    if let Some(name) = variant {
        writer.close(&name::escaped(name));
    }
    Ok(Left::InContent)
}

fn item_name(layout: &Layout) -> Cow<'static, str> {
    match name::of_type(layout, Side::Written) {
        plain if name::is_plain(&plain) => plain,
        other => name::escaped(&other).into_owned().into(),
    }
}

pub(super) struct Items<'w, 'o> {
    writer: &'w mut Writer<'o>,
    /// The name and layout of every item, unless this is a tuple.
    each: Option<(Cow<'static, str>, &'static Layout)>,
    tuple: &'static [Field],
    variant: Option<&'static str>,
}

impl<'w, 'o> Items<'w, 'o> {
    pub fn start(
        writer: &'w mut Writer<'o>,
        layout: &'static Layout,
        variant: Option<&'static str>,
    ) -> Self {
        writer.out.push(b'>');
        let (item, tuple) = match layout.kind() {
            Kind::Tuple(fields) => (None, *fields),
            Kind::List(item) => (Some(item.written()), &[][..]),
            _ => (Some(Layout::DYNAMIC), &[][..]),
        };
        Self { writer, each: item.map(|item| (item_name(item), item)), tuple, variant }
    }

    #[inline]
    fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
        let of_tuple;
        let (name, layout) = match &self.each {
            Some(each) => each,
            None => {
                let field = self.tuple.split_off_first().ok_or_else(|| untrue_shape("an item"))?;
                let layout = field.shape().written();
                of_tuple = (item_name(layout), layout);
                &of_tuple
            }
        };
        self.writer.element(name, layout, value)
    }
}

macro_rules! items {
    ($($kind:ident $method:ident),+) => {$(
        impl ser::$kind for Items<'_, '_> {
            type Ok = Left;
            type Error = WriteError;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
                self.item(value)
            }

            fn end(self) -> Result<Left, WriteError> {
                end(self.writer, self.variant)
            }
        }
    )+};
}

items! {
    SerializeSeq serialize_element, SerializeTuple serialize_element,
    SerializeTupleStruct serialize_field, SerializeTupleVariant serialize_field
}

pub(super) struct Fields<'w, 'o> {
    writer: &'w mut Writer<'o>,
    layout: &'static Layout,
    /// The fields of an unmarked record that are still to come.
    expected: &'static [Field],
    /// Where the start tag ends, which is where the next attribute goes.
    tag_end: usize,
    variant: Option<&'static str>,
    /// Made when a field is not the expected one.
    lookup: Option<Box<Lookup>>,
}

struct Lookup {
    members: Members,
    /// The key whose value comes next.
    key: String,
}

impl<'w, 'o> Fields<'w, 'o> {
    #[inline]
    pub fn start(
        writer: &'w mut Writer<'o>,
        layout: &'static Layout,
        variant: Option<&'static str>,
    ) -> Self {
        let tag_end = writer.out.len();
        writer.out.push(b'>');
        let expected = match layout.kind() {
            Kind::Record(record) if !record.has_marks() => record.fields(),
            _ => &[],
        };
        Self { writer, layout, expected, tag_end, variant, lookup: None }
    }

    fn lookup(&mut self) -> &mut Lookup {
        self.lookup.get_or_insert_with(|| {
            Box::new(Lookup {
                members: Members::of(self.layout, Side::Written),
                key: String::new(),
            })
        })
    }

    #[inline(always)]
    fn field<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<(), WriteError> {
        if let Some(field) = self.expected.split_off_first()
            && name::is_plain(name)
            && field.name() == name
        {
            let outline = field.outline().written();
            let is_leaf =
                matches!(outline.kind(), Kind::Scalar(_)) && outline.namespace().is_none();
            if is_leaf && self.writer.leaf(name, value)? {
                return Ok(());
            }
            return self.writer.element(name, field.shape().written(), value);
        }
        self.any_field(name, value)
    }

    #[inline(never)]
    fn any_field<T: Serialize + ?Sized>(
        &mut self,
        name: &str,
        value: &T,
    ) -> Result<(), WriteError> {
        if dynamic::is_dynamic(self.layout) {
            return self.writer.element(&name::escaped(name), Layout::DYNAMIC, value);
        }
        self.keyed(name, value)
    }

    /// Writes a member under its name, and anything else as an entry.
    fn keyed<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Result<(), WriteError> {
        let members = &self.lookup().members;
        match (members.get(key), members.rest) {
            (Some(member), rest) => self.member(member, rest.is_some(), value),
            (None, Some((_, layout))) => {
                self.writer.open(ENTRY);
                escape::attribute(self.writer.out, KEY, key);
                self.writer.finish(ENTRY, layout, value)
            }
            (None, None) => Err(untrue_shape(format_args!("the field {key}"))),
        }
    }

    fn member<T: Serialize + ?Sized>(
        &mut self,
        member: Member,
        beside_entries: bool,
        value: &T,
    ) -> Result<(), WriteError> {
        if member.is_attribute() {
            return as_text(value, |class, text| {
                if class != Class::Nothing {
                    self.attribute(member.name, text);
                }
            });
        }
        if let Some(choices) = member.tag_of {
            as_text(value, |_, variant| self.lookup().members.select(choices, variant))?;
        }
        let name = match member.name {
            ENTRY if beside_entries => name::disguised(ENTRY),
            name => name::escaped(name),
        };
        match member.layout.kind() {
            Kind::List(item) if member.is_repeated() => {
                value.serialize(Repeated { writer: self.writer, name: &name, item: item.written() })
            }
            _ => self.writer.element(&name, member.layout, value),
        }
    }

    /// serde gives fields in their declared order, so children may already follow the start tag.
    fn attribute(&mut self, name: &str, value: &str) {
        let out = &mut *self.writer.out;
        let tag_start = memchr::memrchr(b'<', &out[..self.tag_end]).unwrap_or_default();
        let is_entry = out[tag_start..self.tag_end].starts_with(b"<entry key=");
        let is_taken = name == "xmlns" || (name == KEY && is_entry);
        let length = out.len();
        escape::attribute(
            out,
            &if is_taken { name::disguised(name) } else { name::escaped(name) },
            value,
        );
        let added = out.len() - length;
        out[self.tag_end..].rotate_right(added);
        self.tag_end += added;
    }
}

macro_rules! fields {
    ($($kind:ident),+) => {$(
        impl ser::$kind for Fields<'_, '_> {
            type Ok = Left;
            type Error = WriteError;

            #[inline(always)]
            fn serialize_field<T>(&mut self, name: &'static str, value: &T) -> Result<(), WriteError>
            where
                T: Serialize + ?Sized,
            {
                self.field(name, value)
            }

            #[inline]
            fn skip_field(&mut self, _: &'static str) -> Result<(), WriteError> {
                self.expected.split_off_first();
                Ok(())
            }

            #[inline]
            fn end(self) -> Result<Left, WriteError> {
                end(self.writer, self.variant)
            }
        }
    )+};
}

fields!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for Fields<'_, '_> {
    type Ok = Left;
    type Error = WriteError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), WriteError> {
        as_text(key, |_, text| text.clone_into(&mut self.lookup().key))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
        let key = std::mem::take(&mut self.lookup().key);
        let written = self.keyed(&key, value);
        self.lookup().key = key;
        written
    }

    fn end(self) -> Result<Left, WriteError> {
        end(self.writer, self.variant)
    }
}

/// Serializes a list as siblings of one name, with no element around them.
struct Repeated<'w, 'o> {
    writer: &'w mut Writer<'o>,
    name: &'w str,
    item: &'static Layout,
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
        Ok(self)
    }

    fn serialize_tuple(self, _: usize) -> Result<Self, WriteError> {
        Ok(self)
    }
}

macro_rules! repeated {
    ($($kind:ident),+) => {$(
        impl ser::$kind for Repeated<'_, '_> {
            type Ok = ();
            type Error = WriteError;

            fn serialize_element<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), WriteError> {
                self.writer.element(self.name, self.item, item)
            }

            fn end(self) -> Result<(), WriteError> {
                Ok(())
            }
        }
    )+};
}

repeated!(SerializeSeq, SerializeTuple);
