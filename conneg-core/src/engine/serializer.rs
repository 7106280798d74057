//! The one serde `Serializer`, which hands each value to a [`Sink`].

use std::fmt::{self, Display};

use serde::ser::{self, Serialize};

use super::foreign::{self, Marker};
use super::raw_json;
use super::sink::FieldSink;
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
        self.serialize(Serializer::Value(sink))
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

enum Serializer<'a> {
    Value(&'a mut dyn Sink),
    /// For the field of this name, on the short path.
    Field(&'a mut dyn FieldSink, &'static str),
}

impl<'a> Serializer<'a> {
    /// The sink, once it has the field's name.
    #[inline]
    fn sink(self) -> Result<&'a mut dyn Sink, WriteError> {
        match self {
            Self::Value(sink) => Ok(sink),
            Self::Field(sink, name) => sink.name(name).map(|()| sink as _),
        }
    }

    fn primitive(self, value: Primitive<'_>) -> Result<(), WriteError> {
        self.sink()?.primitive(value)
    }

    fn begin(self, compound: Compound) -> Result<Begun<'a>, WriteError> {
        let sink = self.sink()?;
        sink.begin(compound).map(|()| Begun::Parts(sink))
    }

    fn begin_struct(self, name: &'static str, length: usize) -> Result<Begun<'a>, WriteError> {
        let sink = self.sink()?;
        if sink.begins_fields(length) {
            return Ok(Begun::fields(sink));
        }
        sink.begin(Compound::Struct(name, length)).map(|()| Begun::Parts(sink))
    }

    fn variant(self, of: &str, name: &'static str, data: Value<'_>) -> Result<(), WriteError> {
        let sink = self.sink()?;
        if of == foreign::CBOR_TAG && sink.takes_marker(Marker::NoTag) {
            return data.write(sink);
        }
        sink.variant(name, data)
    }

    #[cold]
    fn extension(self) -> Result<Self, WriteError> {
        let sink = self.sink()?;
        sink.takes_marker(Marker::Extension);
        Ok(Self::Value(sink))
    }
}

macro_rules! primitives {
    ($($method:ident $variant:ident $type:ty $(=> $short:ident)?),+) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<(), WriteError> {
            $(if let Self::Field(sink, name) = self {
                return sink.$short(name, value.into());
            })?
            self.primitive(Primitive::$variant(value))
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
        serialize_bool Bool bool => bool, serialize_str Str &str => str,
        serialize_f64 F64 f64 => float, serialize_f32 F32 f32 => f32,
        serialize_i8 I8 i8 => signed, serialize_i16 I16 i16 => signed,
        serialize_i32 I32 i32 => signed, serialize_i64 I64 i64 => signed,
        serialize_u8 U8 u8 => unsigned, serialize_u16 U16 u16 => unsigned,
        serialize_u32 U32 u32 => unsigned, serialize_u64 U64 u64 => unsigned,
        serialize_i128 I128 i128, serialize_u128 U128 u128, serialize_char Char char,
        serialize_bytes Bytes &[u8]
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<(), WriteError> {
        self.sink()?.display(&value)
    }

    #[inline]
    fn serialize_none(self) -> Result<(), WriteError> {
        match self {
            Self::Field(sink, name) => sink.none(name),
            value => value.primitive(Primitive::None),
        }
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), WriteError> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<(), WriteError> {
        self.primitive(Primitive::Unit)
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
        value.serialize(if name == foreign::EXTENSION { self.extension()? } else { self })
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
        let sink = self.sink()?;
        let is_tag = of == foreign::CBOR_TAG && sink.takes_marker(Marker::Tag);
        let compound =
            if is_tag { Compound::Seq(Some(length)) } else { Compound::TupleVariant(name, length) };
        Self::Value(sink).begin(compound)
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Begun<'a>, WriteError> {
        self.begin(Compound::Map(length))
    }

    #[inline]
    fn serialize_struct(self, name: &'static str, length: usize) -> Result<Begun<'a>, WriteError> {
        // The name is a constant, so only a program that has such a value gets serde_json's parser.
        if foreign::is_json_text(name) {
            return self.sink().map(|sink| Begun::JsonText(sink, raw_json::write));
        }
        self.begin_struct(name, length)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        name: &'static str,
        length: usize,
    ) -> Result<Begun<'a>, WriteError> {
        let sink = self.sink()?;
        sink.begin(Compound::StructVariant(name, length))?;
        // The borrow checker cannot yet see that a borrow ends on the branch that does not use it.
        Ok(if sink.as_fields().is_some() { Begun::fields(sink) } else { Begun::Parts(sink) })
    }

    fn is_human_readable(&self) -> bool {
        match self {
            Self::Value(sink) => sink.is_human_readable(),
            Self::Field(sink, _) => sink.is_human_readable(),
        }
    }
}

/// A value whose parts are being written.
enum Begun<'a> {
    Parts(&'a mut dyn Sink),
    Fields(&'a mut dyn FieldSink),
    /// No struct, but serde_json's wrapper around JSON text.
    JsonText(&'a mut dyn Sink, fn(Value<'_>, &mut dyn Sink) -> Result<(), WriteError>),
}

impl<'a> Begun<'a> {
    #[inline]
    fn fields(sink: &'a mut dyn Sink) -> Self {
        Self::Fields(sink.as_fields().expect("the sink has said that it has a short path"))
    }

    #[inline]
    fn sink(&mut self) -> &mut dyn Sink {
        match self {
            Self::Parts(sink) | Self::JsonText(sink, _) => *sink,
            Self::Fields(sink) => *sink,
        }
    }

    #[inline(never)]
    fn field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<(), WriteError> {
        match self {
            Self::Fields(sink) => value.serialize(Serializer::Field(*sink, name)),
            _ => self.whole_field(name, value),
        }
    }

    /// Apart from `field`, which then needs no room on the stack.
    #[inline(never)]
    fn whole_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<(), WriteError> {
        self.erased_field(name, Value::new(&value))
    }

    fn erased_field(&mut self, name: &'static str, value: Value<'_>) -> Result<(), WriteError> {
        match self {
            Self::JsonText(sink, write) if foreign::is_json_text(name) => write(value, *sink),
            Self::JsonText(..) => Err(foreign::tag_beside_json_text()),
            _ => self.sink().field(name, value),
        }
    }

    #[inline]
    fn finish(self) -> Result<(), WriteError> {
        if let Self::Parts(sink) = self { sink.end() } else { Ok(()) }
    }
}

macro_rules! items {
    ($($kind:ident $method:ident),+) => {$(
        impl ser::$kind for Begun<'_> {
            type Ok = ();
            type Error = WriteError;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), WriteError> {
                self.sink().item(Value::new(&item))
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
                self.sink().skip_field();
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
        self.sink().key(Value::new(&key))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
        self.sink().value(Value::new(&value))
    }

    fn end(self) -> Result<(), WriteError> {
        self.finish()
    }
}
