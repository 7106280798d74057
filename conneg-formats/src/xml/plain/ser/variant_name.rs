//! Asks a value which variant it is, before its element is begun.

use std::fmt::{self, Display};

use conneg_core::shape::{Enum, Tagging, Variant};
use serde::ser::{self, Impossible, Serialize, Serializer};

use crate::scalar::write::as_text;

/// The variant that `value` is. `None` for `None`, or if the layout is untrue.
pub(super) fn variant_of<T: Serialize + ?Sized>(
    choices: &'static Enum,
    value: &T,
) -> Option<&'static Variant> {
    value.serialize(Probe(choices)).err()?.0
}

/// Ends the serialization as soon as the variant is known.
#[derive(Debug)]
struct Found(Option<&'static Variant>);

impl Display for Found {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the variant is known")
    }
}

impl std::error::Error for Found {}

impl ser::Error for Found {
    fn custom<T: Display>(_: T) -> Self {
        Self(None)
    }
}

struct Probe(&'static Enum);

impl Probe {
    fn named<T>(&self, name: &str) -> Result<T, Found> {
        Err(Found(self.0.variant(name)))
    }

    /// serde writes a tag before the other fields.
    fn tag<T: Serialize + ?Sized>(&self, value: &T) -> Result<(), Found> {
        let found = as_text(value, |_, name| self.0.variant(name)).ok().flatten();
        Err(Found(found.filter(|_| self.0.tagging() != Tagging::External)))
    }
}

macro_rules! no_variant {
    ($($method:ident($($argument:ty),*) -> $ok:ident;)+) => {$(
        fn $method(self, $(_: $argument),*) -> Result<Self::$ok, Found> {
            Err(Found(None))
        }
    )+};
}

type Never = Impossible<(), Found>;

impl Serializer for Probe {
    type Ok = ();
    type Error = Found;
    type SerializeSeq = Never;
    type SerializeTuple = Never;
    type SerializeTupleStruct = Never;
    type SerializeTupleVariant = Never;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Never;

    serialize_through!();
    no_variant! {
        serialize_bool(bool) -> Ok; serialize_char(char) -> Ok; serialize_bytes(&[u8]) -> Ok;
        serialize_i8(i8) -> Ok; serialize_i16(i16) -> Ok; serialize_i32(i32) -> Ok;
        serialize_u8(u8) -> Ok; serialize_u16(u16) -> Ok; serialize_u32(u32) -> Ok;
        serialize_i64(i64) -> Ok; serialize_u64(u64) -> Ok;
        serialize_f32(f32) -> Ok; serialize_f64(f64) -> Ok;
        serialize_none() -> Ok; serialize_unit() -> Ok;
        serialize_seq(Option<usize>) -> SerializeSeq; serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(&str, usize) -> SerializeTupleStruct;
    }

    fn serialize_str(self, name: &str) -> Result<(), Found> {
        self.named(name)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Result<(), Found> {
        self.named(name)
    }

    fn serialize_newtype_variant<T>(self, _: &str, _: u32, name: &str, _: &T) -> Result<(), Found>
    where
        T: Serialize + ?Sized,
    {
        self.named(name)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Result<Never, Found> {
        self.named(name)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Result<Never, Found> {
        self.named(name)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self, Found> {
        Ok(self)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Self, Found> {
        Ok(self)
    }
}

impl ser::SerializeStruct for Probe {
    type Ok = ();
    type Error = Found;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, _: &str, value: &T) -> Result<(), Found> {
        self.tag(value)
    }

    fn end(self) -> Result<(), Found> {
        Ok(())
    }
}

impl ser::SerializeMap for Probe {
    type Ok = ();
    type Error = Found;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, _: &T) -> Result<(), Found> {
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Found> {
        self.tag(value)
    }

    fn end(self) -> Result<(), Found> {
        Ok(())
    }
}
