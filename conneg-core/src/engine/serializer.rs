//! The one serde `Serializer`, which hands each value to a [`Sink`].

use std::fmt::{self, Display};

use serde::ser::{self, Serialize};

use super::foreign::{self, Marker};
use super::raw_json::JsonText;
use super::{Compound, Primitive, Sink};
use crate::WriteError;

/// A value of any type that implements `Serialize`. Code that takes this is compiled once.
///
/// ```
/// use conneg::WriteError;
/// use conneg::engine::{Sink, Value};
///
/// fn write_pair(sink: &mut dyn Sink) -> Result<(), WriteError> {
///     Value::new(&("tea", 2)).write(sink)
/// }
/// ```
#[derive(Clone, Copy)]
pub struct Value<'a>(pub(super) &'a dyn WriteTo);

/// `Serialize` as a trait object.
pub(super) trait WriteTo {
    fn write_to(&self, sink: &mut dyn Sink) -> Result<(), WriteError>;
}

impl<T: Serialize> WriteTo for T {
    fn write_to(&self, sink: &mut dyn Sink) -> Result<(), WriteError> {
        self.serialize(Serializer(sink))
    }
}

impl<'a> Value<'a> {
    /// For a slice or another unsized `value`, pass `&value`.
    #[inline]
    pub fn new<T: Serialize>(value: &'a T) -> Self {
        Self(value)
    }

    /// Hands the value to `sink`.
    ///
    /// # Errors
    ///
    /// When the value fails to serialize, or `sink` fails.
    #[inline]
    pub fn write(self, sink: &mut dyn Sink) -> Result<(), WriteError> {
        self.0.write_to(sink)
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Value").finish_non_exhaustive()
    }
}

struct Serializer<'a>(&'a mut dyn Sink);

impl<'a> Serializer<'a> {
    #[inline]
    fn begin(self, compound: Compound) -> Result<Begun<'a>, WriteError> {
        self.0.begin(compound)?;
        Ok(Begun { sink: self.0, is_json_text: false })
    }

    fn variant(self, of: &str, name: &'static str, data: Value<'_>) -> Result<(), WriteError> {
        if of == foreign::CBOR_TAG && self.0.takes_marker(Marker::NoTag) {
            return data.write(self.0);
        }
        self.0.variant(name, data)
    }
}

macro_rules! primitives {
    ($($method:ident $variant:ident $type:ty),+) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<(), WriteError> {
            self.0.primitive(Primitive::$variant(value))
        }
    )+};
}

impl<'a> ser::Serializer for Serializer<'a> {
    type Ok = ();
    type Error = WriteError;
    type SerializeSeq = Begun<'a>;
    type SerializeTuple = Begun<'a>;
    type SerializeTupleStruct = Begun<'a>;
    type SerializeTupleVariant = Begun<'a>;
    type SerializeMap = Begun<'a>;
    type SerializeStruct = Begun<'a>;
    type SerializeStructVariant = Begun<'a>;

    primitives! {
        serialize_bool Bool bool, serialize_char Char char, serialize_f32 F32 f32,
        serialize_f64 F64 f64, serialize_str Str &str, serialize_bytes Bytes &[u8],
        serialize_i8 I8 i8, serialize_i16 I16 i16, serialize_i32 I32 i32, serialize_i64 I64 i64,
        serialize_u8 U8 u8, serialize_u16 U16 u16, serialize_u32 U32 u32, serialize_u64 U64 u64,
        serialize_i128 I128 i128, serialize_u128 U128 u128
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<(), WriteError> {
        self.0.display(&value)
    }

    fn serialize_none(self) -> Result<(), WriteError> {
        self.0.primitive(Primitive::None)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), WriteError> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<(), WriteError> {
        self.0.primitive(Primitive::Unit)
    }

    fn serialize_unit_struct(self, _: &str) -> Result<(), WriteError> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Result<(), WriteError> {
        self.serialize_str(name)
    }

    #[inline]
    fn serialize_newtype_struct<T>(self, name: &str, value: &T) -> Result<(), WriteError>
    where
        T: Serialize + ?Sized,
    {
        if name == foreign::EXTENSION {
            self.0.takes_marker(Marker::Extension);
        }
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        of: &str,
        _: u32,
        name: &'static str,
        data: &T,
    ) -> Result<(), WriteError> {
        self.variant(of, name, Value::new(&data))
    }

    fn serialize_seq(self, length: Option<usize>) -> Result<Begun<'a>, WriteError> {
        self.begin(Compound::Seq(length))
    }

    fn serialize_tuple(self, length: usize) -> Result<Begun<'a>, WriteError> {
        self.serialize_seq(Some(length))
    }

    fn serialize_tuple_struct(self, _: &str, length: usize) -> Result<Begun<'a>, WriteError> {
        self.serialize_seq(Some(length))
    }

    fn serialize_tuple_variant(
        self,
        of: &str,
        _: u32,
        name: &'static str,
        length: usize,
    ) -> Result<Begun<'a>, WriteError> {
        if of == foreign::CBOR_TAG && self.0.takes_marker(Marker::Tag) {
            return self.serialize_seq(Some(length));
        }
        self.begin(Compound::TupleVariant(name, length))
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Begun<'a>, WriteError> {
        self.begin(Compound::Map(length))
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, length: usize) -> Result<Begun<'a>, WriteError> {
        if foreign::is_json_text(name) {
            return Ok(Begun { sink: self.0, is_json_text: true });
        }
        self.begin(Compound::Struct(name, length))
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        name: &'static str,
        length: usize,
    ) -> Result<Begun<'a>, WriteError> {
        self.begin(Compound::StructVariant(name, length))
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}

/// A value whose parts are being written.
struct Begun<'a> {
    sink: &'a mut dyn Sink,
    /// Whether it is no struct, but serde_json's wrapper around JSON text.
    is_json_text: bool,
}

impl Begun<'_> {
    #[inline(never)]
    fn field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<(), WriteError> {
        if !self.is_json_text && self.sink.name(name) {
            return value.serialize(Serializer(self.sink));
        }
        self.whole_field(name, Value::new(&value))
    }

    fn whole_field(&mut self, name: &'static str, value: Value<'_>) -> Result<(), WriteError> {
        match self.is_json_text {
            false => self.sink.field(name, value),
            true if foreign::is_json_text(name) => value.write(&mut JsonText(self.sink)),
            true => Err(foreign::tag_beside_json_text()),
        }
    }

    #[inline]
    fn finish(self) -> Result<(), WriteError> {
        if self.is_json_text { Ok(()) } else { self.sink.end() }
    }
}

macro_rules! items {
    ($($kind:ident $method:ident),+) => {$(
        impl ser::$kind for Begun<'_> {
            type Ok = ();
            type Error = WriteError;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), WriteError> {
                self.sink.item(Value::new(&item))
            }

            fn end(self) -> Result<(), WriteError> {
                self.finish()
            }
        }
    )+};
}

items! {
    SerializeSeq serialize_element, SerializeTuple serialize_element,
    SerializeTupleStruct serialize_field, SerializeTupleVariant serialize_field
}

macro_rules! fields {
    ($($kind:ident),+) => {$(
        impl ser::$kind for Begun<'_> {
            type Ok = ();
            type Error = WriteError;

            fn serialize_field<T>(&mut self, name: &'static str, value: &T) -> Result<(), WriteError>
            where
                T: Serialize + ?Sized,
            {
                self.field(name, value)
            }

            fn skip_field(&mut self, _: &'static str) -> Result<(), WriteError> {
                self.sink.skip_field();
                Ok(())
            }

            #[inline]
            fn end(self) -> Result<(), WriteError> {
                self.finish()
            }
        }
    )+};
}

fields!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for Begun<'_> {
    type Ok = ();
    type Error = WriteError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), WriteError> {
        self.sink.key(Value::new(&key))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
        self.sink.value(Value::new(&value))
    }

    fn end(self) -> Result<(), WriteError> {
        self.finish()
    }
}
