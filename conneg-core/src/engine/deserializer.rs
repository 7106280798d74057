//! The one serde `Deserializer`, which takes each value from a [`Source`].
//!
//! Its methods are compiled for each visitor of the user's types. So each one calls only those
//! methods of the visitor that its kind of value can reach, and leaves all else to plain functions.

use std::fmt;

use serde::de::{self, Expected};

use super::access::{Entries, Items, Record, Variant};
use super::source::{Integer, Str, out_of_turn};
use super::sources::Replay;
use super::{Found, Hint, Primitive, Source, Visitor, foreign};
use crate::ReadError;

pub(super) struct Deserializer<'a, 'de>(pub &'a mut dyn Source<'de>);

// The kinds of `Slot`.
const ANY: u8 = 0;
const OPTION: u8 = 1;
const NEWTYPE: u8 = 2;
pub(super) const SEQ: u8 = 3;
const MAP: u8 = 4;
pub(super) const STRUCT: u8 = 5;
const ENUM: u8 = 6;

/// A type's visitor, and then the value that it made.
pub(super) struct Slot<V, T, const KIND: u8> {
    visitor: Option<V>,
    value: Option<T>,
}

impl<V: Expected, T, const KIND: u8> Expected for Slot<V, T, KIND> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.visitor {
            Some(visitor) => visitor.fmt(formatter),
            None => Ok(()),
        }
    }
}

/// Implements [`Visitor`] for each kind of slot, from a match on what was found.
macro_rules! slots {
    ($($kind:ident($visitor:ident, $found:ident) => $visit:expr;)+) => {$(
        impl<'de, V: de::Visitor<'de>> Visitor<'de> for Slot<V, V::Value, $kind> {
            fn visit(&mut self, $found: Found<'_, 'de>) -> Result<(), ReadError> {
                let Some($visitor) = self.visitor.take() else { return Err(out_of_turn()) };
                match $visit {
                    Ok(value) => self.value = Some(value),
                    Err(error) => return Err(error),
                }
                Ok(())
            }
        }
    )+};
}

slots! {
    ANY(visitor, found) => visit_any(visitor, found);
    OPTION(visitor, found) => match found {
        Found::Primitive(Primitive::None | Primitive::Unit) => visitor.visit_none(),
        Found::Some(inner) => visitor.visit_some(Deserializer(inner)),
        other => visitor.visit_some(Deserializer(&mut Replay(Some(other)))),
    };
    NEWTYPE(visitor, found) => match found {
        Found::Newtype(inner) => visitor.visit_newtype_struct(Deserializer(inner)),
        Found::Map(entries) => visitor.visit_map(Record(Entries::Parts(entries))),
        other => visitor.visit_newtype_struct(Deserializer(&mut Replay(Some(other)))),
    };
    SEQ(visitor, found) => match found {
        Found::Seq(items) => visitor.visit_seq(Items(items)),
        other => visit_text(visitor, other),
    };
    MAP(visitor, found) => match found {
        Found::Map(_) | Found::Fields(_) => visitor.visit_map(Entries::new(found)),
        Found::Seq(items) => visitor.visit_seq(Items(items)),
        other => visit_text(visitor, other),
    };
    STRUCT(visitor, found) => match found {
        Found::Map(_) | Found::Fields(_) => visitor.visit_map(Record(Entries::new(found))),
        Found::Seq(items) => visit_by_position(visitor, Items(items)),
        other => visit_text(visitor, other),
    };
    ENUM(visitor, found) => match Variant::new(found, &visitor) {
        Ok(variant) => visitor.visit_enum(variant),
        Err(error) => Err(error),
    };
}

/// Few bodies have a list for a struct, so this is compiled for size.
#[cold]
#[inline(never)]
fn visit_by_position<'de, V>(visitor: V, items: Items<'_, 'de>) -> Result<V::Value, ReadError>
where
    V: de::Visitor<'de>,
{
    visitor.visit_seq(items)
}

/// For a visitor that asked for parts and got none. It may take text too.
#[cold]
#[inline(never)]
fn visit_text<'de, V>(visitor: V, found: Found<'_, 'de>) -> Result<V::Value, ReadError>
where
    V: de::Visitor<'de>,
{
    match found.text_for(&visitor) {
        Ok(text) => visitor.visit_str(text),
        Err(error) => Err(error),
    }
}

fn visit_any<'de, V>(visitor: V, found: Found<'_, 'de>) -> Result<V::Value, ReadError>
where
    V: de::Visitor<'de>,
{
    let value = match found {
        Found::Primitive(value) => value,
        Found::BorrowedStr(text) => return visitor.visit_borrowed_str(text),
        Found::BorrowedBytes(bytes) => return visitor.visit_borrowed_bytes(bytes),
        Found::Some(inner) => return visitor.visit_some(Deserializer(inner)),
        Found::Newtype(inner) => return visitor.visit_newtype_struct(Deserializer(inner)),
        Found::Seq(items) => return visitor.visit_seq(Items(items)),
        Found::Map(_) | Found::Fields(_) => return visitor.visit_map(Entries::new(found)),
    };
    match value {
        Primitive::None => visitor.visit_none(),
        Primitive::Unit => visitor.visit_unit(),
        Primitive::Bool(truth) => visitor.visit_bool(truth),
        Primitive::I8(number) => visitor.visit_i8(number),
        Primitive::I16(number) => visitor.visit_i16(number),
        Primitive::I32(number) => visitor.visit_i32(number),
        Primitive::I64(number) => visitor.visit_i64(number),
        Primitive::I128(number) => visitor.visit_i128(number),
        Primitive::U8(number) => visitor.visit_u8(number),
        Primitive::U16(number) => visitor.visit_u16(number),
        Primitive::U32(number) => visitor.visit_u32(number),
        Primitive::U64(number) => visitor.visit_u64(number),
        Primitive::U128(number) => visitor.visit_u128(number),
        Primitive::F32(number) => visitor.visit_f32(number),
        Primitive::F64(number) => visitor.visit_f64(number),
        Primitive::Char(letter) => visitor.visit_char(letter),
        Primitive::Str(text) => visitor.visit_str(text),
        // A visitor that lacks this method gets `visit_bytes`, but not the other way round.
        Primitive::Bytes(bytes) => visitor.visit_byte_buf(bytes.to_vec()),
    }
}

impl<'de> Deserializer<'_, 'de> {
    #[inline(never)]
    pub fn read<V, const KIND: u8>(self, hint: &Hint, visitor: V) -> Result<V::Value, ReadError>
    where
        V: de::Visitor<'de>,
        Slot<V, V::Value, KIND>: Visitor<'de>,
    {
        let mut slot = Slot::<V, V::Value, KIND> { visitor: Some(visitor), value: None };
        match (self.0.read(*hint, &mut slot), slot.value) {
            (Ok(()), Some(value)) => Ok(value),
            (Ok(()), None) => Err(out_of_turn()),
            (Err(error), _) => Err(error),
        }
    }
}

macro_rules! by_hint {
    ($($method:ident($($name:ident: $type:ty),*) $kind:ident $hint:expr;)+) => {$(
        fn $method<V: de::Visitor<'de>>(self, $($name: $type,)* visitor: V) -> Result<V::Value, ReadError> {
            self.read::<V, $kind>(&$hint, visitor)
        }
    )+};
}

macro_rules! with_short_path {
    ($($method:ident $hint:ident: $plain:ident($($most:ident)?) => $visit:ident;)+) => {$(
        #[inline]
        fn $method<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            match self.0.$plain($($most::MAX.into())?) {
                Some(value) => visitor.$visit(value $(as $most)?),
                None => self.read::<V, ANY>(&Hint::$hint, visitor),
            }
        }
    )+};
}

macro_rules! signed {
    ($($method:ident $hint:ident $type:ident $visit:ident),+) => {$(
        #[inline]
        fn $method<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            match self.0.plain_signed($type::MAX.into()) {
                Some(Integer::I64(number)) => visitor.$visit(number as $type),
                Some(Integer::U64(number)) => visitor.visit_u64(number),
                None => self.read::<V, ANY>(&Hint::$hint, visitor),
            }
        }
    )+};
}

type Name = &'static str;

impl<'de> de::Deserializer<'de> for Deserializer<'_, 'de> {
    type Error = ReadError;

    by_hint! {
        deserialize_any() ANY Hint::Any;
        deserialize_ignored_any() ANY Hint::Ignored;
        deserialize_identifier() ANY Hint::Identifier;
        deserialize_i128() ANY Hint::I128;
        deserialize_u128() ANY Hint::U128;
        deserialize_char() ANY Hint::Char;
        deserialize_bytes() ANY Hint::Bytes;
        deserialize_byte_buf() ANY Hint::ByteBuf;
        deserialize_unit() ANY Hint::Unit;
        deserialize_unit_struct(name: Name) ANY Hint::UnitStruct(name);
        deserialize_seq() SEQ Hint::Seq;
        deserialize_tuple(length: usize) SEQ Hint::Tuple(length);
        deserialize_tuple_struct(name: Name, length: usize) SEQ Hint::TupleStruct(name, length);
        deserialize_map() MAP Hint::Map;
        deserialize_struct(name: Name, fields: &'static [Name]) STRUCT Hint::Struct(name, fields);
        deserialize_enum(name: Name, variants: &'static [Name]) ENUM Hint::Enum(name, variants);
    }

    with_short_path! {
        deserialize_bool Bool: plain_bool() => visit_bool;
        deserialize_f32 F32: plain_f32() => visit_f32;
        deserialize_u8 U8: plain_unsigned(u8) => visit_u8;
        deserialize_u16 U16: plain_unsigned(u16) => visit_u16;
        deserialize_u32 U32: plain_unsigned(u32) => visit_u32;
        deserialize_u64 U64: plain_unsigned(u64) => visit_u64;
        deserialize_str Str: plain_borrowed_str() => visit_borrowed_str;
    }

    signed! {
        deserialize_i8 I8 i8 visit_i8, deserialize_i16 I16 i16 visit_i16,
        deserialize_i32 I32 i32 visit_i32, deserialize_i64 I64 i64 visit_i64
    }

    #[inline]
    fn deserialize_string<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.0.plain_string() {
            Some(Str::Borrowed(text)) => visitor.visit_borrowed_str(text),
            Some(Str::Transient(text)) => visitor.visit_str(text),
            None => self.read::<V, ANY>(&Hint::String, visitor),
        }
    }

    #[inline]
    fn deserialize_f64<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        // A larger value may be a decimal, which holds more digits than the `f64` would.
        if size_of::<V::Value>() <= size_of::<f64>()
            && let Some(number) = self.0.plain_float()
        {
            return visitor.visit_f64(number);
        }
        self.read::<V, ANY>(&Hint::F64, visitor)
    }

    #[inline]
    fn deserialize_option<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.0.plain_option() {
            Some(true) => visitor.visit_some(self),
            Some(false) => visitor.visit_none(),
            None => self.read::<V, OPTION>(&Hint::Option, visitor),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V>(self, name: Name, visitor: V) -> Result<V::Value, ReadError>
    where
        V: de::Visitor<'de>,
    {
        // The name is a constant, so only a program that has a `RawValue` gets serde_json's parser.
        if name == foreign::RAW_VALUE {
            let source = &mut foreign::ForRawValue(self.0);
            return Deserializer(source).read::<V, NEWTYPE>(&Hint::Newtype(name), visitor);
        } else if name == foreign::EXTENSION || self.0.sees_newtypes() {
            return self.read::<V, NEWTYPE>(&Hint::Newtype(name), visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }
}
