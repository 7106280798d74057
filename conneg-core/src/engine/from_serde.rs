//! A serde `Deserializer` as a [`Source`], for a format that comes as one.
//!
//! Two kinds of error meet here. The type fails with a [`ReadError`], which the format cannot carry,
//! and the format fails with its own error, which may know a row or a line. So each is set aside on
//! its side of the border, while a stand-in for it crosses.

use std::fmt;

use serde::de::{self, DeserializeSeed, EnumAccess, MapAccess, SeqAccess, VariantAccess};

use super::source::out_of_turn;
use super::{Found, Hint, Parts, Primitive, Seed, Source, Visitor};
use crate::ReadError;

/// A format's deserializer or access, and the error with which its use ended.
pub(super) struct FromSerde<T, E> {
    inner: Option<T>,
    pub error: Option<E>,
}

impl<T, E: de::Error> FromSerde<T, E> {
    pub fn new(inner: T) -> Self {
        Self { inner: Some(inner), error: None }
    }

    /// Calls the format. If that fails, its error waits here, and the type's goes on in its place.
    fn call<R>(
        &mut self,
        call: impl FnOnce(&mut Option<T>, &mut Option<ReadError>) -> Option<Result<R, E>>,
    ) -> Result<R, ReadError> {
        let mut cause = None;
        call(&mut self.inner, &mut cause).ok_or_else(out_of_turn)?.map_err(|error| {
            let mut cause = cause.unwrap_or_else(|| ReadError::mismatch(error.to_string()));
            cause.trace().is_stand_in = true;
            self.error = Some(error);
            cause
        })
    }
}

/// Sets the type's `error` aside in `cause`, and returns the format's own for it, or a stand-in.
fn cross<E: de::Error>(error: ReadError, cause: &mut Option<ReadError>, own: Option<E>) -> E {
    let error = cause.insert(error);
    own.filter(|_| error.trace().is_stand_in).unwrap_or_else(|| E::custom(error.detail()))
}

impl<'de, D: de::Deserializer<'de>> Source<'de> for FromSerde<D, D::Error> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let is_readable = self.is_human_readable();
        self.call(|inner, cause| {
            Some(call(inner.take()?, hint, ToVisitor { visitor, cause, is_readable }))
        })
    }

    fn is_human_readable(&self) -> bool {
        self.inner.as_ref().is_none_or(D::is_human_readable)
    }

    fn sees_newtypes(&self) -> bool {
        true
    }
}

/// Calls the method that `hint` stands for.
fn call<'de, D>(from: D, hint: Hint, visitor: ToVisitor<'_, 'de>) -> Result<(), D::Error>
where
    D: de::Deserializer<'de>,
{
    macro_rules! methods {
        ($($hint:ident $method:ident $(($($name:ident),+))?),+) => {
            match hint {
                $(Hint::$hint $(($($name),+))? => from.$method($($($name,)+)? visitor),)+
            }
        };
    }
    methods! {
        Any deserialize_any, Ignored deserialize_ignored_any, Identifier deserialize_identifier,
        Bool deserialize_bool, F32 deserialize_f32, F64 deserialize_f64, Char deserialize_char,
        I8 deserialize_i8, I16 deserialize_i16, I32 deserialize_i32, I64 deserialize_i64,
        U8 deserialize_u8, U16 deserialize_u16, U32 deserialize_u32, U64 deserialize_u64,
        I128 deserialize_i128, U128 deserialize_u128, Str deserialize_str, String deserialize_string,
        Bytes deserialize_bytes, ByteBuf deserialize_byte_buf, Option deserialize_option,
        Unit deserialize_unit, UnitStruct deserialize_unit_struct(name),
        Newtype deserialize_newtype_struct(name), Seq deserialize_seq, Tuple deserialize_tuple(length),
        TupleStruct deserialize_tuple_struct(name, length), Map deserialize_map,
        Struct deserialize_struct(name, fields), Enum deserialize_enum(name, variants)
    }
}

struct Items<A, E>(FromSerde<A, E>);

impl<'de, A: SeqAccess<'de>> Parts<'de> for Items<A, A::Error> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        let item =
            self.0.call(|it, cause| Some(it.as_mut()?.next_element_seed(ToSeed(seed, cause))));
        Ok(item?.is_some())
    }
}

struct Entries<A, E>(FromSerde<A, E>);

impl<'de, A: MapAccess<'de>> Parts<'de> for Entries<A, A::Error> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        let key = self.0.call(|it, cause| Some(it.as_mut()?.next_key_seed(ToSeed(seed, cause))));
        Ok(key?.is_some())
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        self.0.call(|it, cause| Some(it.as_mut()?.next_value_seed(ToSeed(seed, cause))))
    }
}

/// An enum as a map of one entry, which is also the source of its data.
struct Variant<A, V, E> {
    access: Option<A>,
    data: FromSerde<V, E>,
    is_readable: bool,
}

impl<'de, A: EnumAccess<'de>> Parts<'de> for Variant<A, A::Variant, A::Error> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        let Some(access) = self.access.take() else { return Ok(false) };
        self.data.call(|data, cause| {
            let variant = access.variant_seed(ToSeed(seed, cause));
            Some(variant.map(|((), variant)| data.replace(variant).is_none()))
        })
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        seed(self)
    }
}

impl<'de, A: EnumAccess<'de>> Source<'de> for Variant<A, A::Variant, A::Error> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let is_readable = self.is_readable;
        self.data.call(|data, cause| {
            let data = data.take()?;
            Some(match hint {
                Hint::TupleStruct("", length) => {
                    data.tuple_variant(length, ToVisitor { visitor, cause, is_readable })
                }
                Hint::Struct("", fields) => {
                    data.struct_variant(fields, ToVisitor { visitor, cause, is_readable })
                }
                Hint::UnitStruct("") => data.unit_variant().and_then(|()| {
                    de::Visitor::visit_unit(ToVisitor { visitor, cause, is_readable })
                }),
                _ => data.newtype_variant_seed(ToSeed(&mut |it| it.read(hint, visitor), cause)),
            })
        })
    }

    fn is_human_readable(&self) -> bool {
        self.is_readable
    }

    fn sees_newtypes(&self) -> bool {
        true
    }
}

/// The seed that a format gets, with a place for the type's error.
struct ToSeed<'a, 'de>(Seed<'a, 'de>, &'a mut Option<ReadError>);

impl<'de> DeserializeSeed<'de> for ToSeed<'_, 'de> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let mut source = FromSerde::new(deserializer);
        (self.0)(&mut source).map_err(|error| cross(error, self.1, source.error))
    }
}

/// The visitor that a format gets, with a place for the type's error.
struct ToVisitor<'a, 'de> {
    visitor: &'a mut dyn Visitor<'de>,
    cause: &'a mut Option<ReadError>,
    /// What the format says of itself, which an enum's access cannot be asked.
    is_readable: bool,
}

macro_rules! single_values {
    ($($method:ident($($value:ident: $type:ty)?) $found:expr;)+) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<(), E> {
            self.visitor.visit($found).map_err(|error| cross(error, self.cause, None))
        }
    )+};
    ($($method:ident $primitive:ident $type:ty),+) => {
        single_values!($($method(value: $type) Found::Primitive(Primitive::$primitive(value));)+);
    };
}

impl<'de> de::Visitor<'de> for ToVisitor<'_, 'de> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.visitor.fmt(formatter)
    }

    single_values! {
        visit_bool Bool bool, visit_char Char char, visit_f32 F32 f32, visit_f64 F64 f64,
        visit_i8 I8 i8, visit_i16 I16 i16, visit_i32 I32 i32, visit_i64 I64 i64,
        visit_u8 U8 u8, visit_u16 U16 u16, visit_u32 U32 u32, visit_u64 U64 u64,
        visit_i128 I128 i128, visit_u128 U128 u128, visit_str Str &str, visit_bytes Bytes &[u8]
    }

    single_values! {
        visit_none() Found::Primitive(Primitive::None);
        visit_unit() Found::Primitive(Primitive::Unit);
        visit_borrowed_str(text: &'de str) Found::BorrowedStr(text);
        visit_borrowed_bytes(bytes: &'de [u8]) Found::BorrowedBytes(bytes);
    }

    fn visit_some<D: de::Deserializer<'de>>(self, inner: D) -> Result<(), D::Error> {
        let mut inner = FromSerde::new(inner);
        self.visitor.visit(Found::Some(&mut inner)).map_err(|it| cross(it, self.cause, inner.error))
    }

    fn visit_newtype_struct<D: de::Deserializer<'de>>(self, inner: D) -> Result<(), D::Error> {
        let mut inner = FromSerde::new(inner);
        let outcome = self.visitor.visit(Found::Newtype(&mut inner));
        outcome.map_err(|error| cross(error, self.cause, inner.error))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let mut items = Items(FromSerde::new(access));
        self.visitor
            .visit(Found::Seq(&mut items))
            .map_err(|it| cross(it, self.cause, items.0.error))
    }

    fn visit_map<A: MapAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let mut entries = Entries(FromSerde::new(access));
        let outcome = self.visitor.visit(Found::Map(&mut entries));
        outcome.map_err(|error| cross(error, self.cause, entries.0.error))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let data = FromSerde { inner: None, error: None };
        let mut variant = Variant { access: Some(access), data, is_readable: self.is_readable };
        let outcome = self.visitor.visit(Found::Map(&mut variant));
        outcome.map_err(|error| cross(error, self.cause, variant.data.error))
    }
}
