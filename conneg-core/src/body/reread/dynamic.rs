//! serde's `Deserializer` and `Visitor` as trait objects, so that a type's `Deserialize` is compiled
//! once for rereading, whatever the number of formats.
//!
//! `erased` turns a format's deserializer into a [`DynDeserializer`], and [`Restored`] turns that
//! back into a deserializer for the type. `tracker` stands between the two, and needs no generics.

use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::failure::Failure;

pub(super) type Outcome = Result<(), Failure>;

/// A `DeserializeSeed` that keeps its value.
pub(super) type DynSeed<'a, 'de> = &'a mut dyn FnMut(&mut dyn DynDeserializer<'de>) -> Outcome;

/// A `Deserializer`.
pub(super) trait DynDeserializer<'de> {
    fn deserialize(&mut self, hint: Hint, visitor: &mut dyn DynVisitor<'de>) -> Outcome;
    fn is_human_readable(&self) -> bool;
}

/// A `Visitor` that keeps its value.
pub(super) trait DynVisitor<'de> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn visit(&mut self, found: Found<'_, 'de>) -> Outcome;
}

/// A `SeqAccess`, a `MapAccess` or an `EnumAccess`.
pub(super) trait DynAccess<'de> {
    /// Reads the next item, key or variant name, and says whether there was one.
    fn next(&mut self, seed: DynSeed<'_, 'de>) -> Result<bool, Failure>;

    /// Reads the value of that key, or the data of that variant.
    fn value(&mut self, _: DynSeed<'_, 'de>) -> Outcome {
        Err(out_of_turn())
    }
}

/// The failure for a `Deserialize` that calls serde's methods in an order that serde forbids.
pub(super) fn out_of_turn() -> Failure {
    de::Error::custom("a value was asked for out of turn")
}

type Names = &'static [&'static str];

/// Declares [`Hint`], with a case and a method of [`Restored`] for each method of `Deserializer`.
macro_rules! hints {
    ($($hint:ident $method:ident $(($($name:ident: $type:ty),+))?;)+) => {
        /// Which method of `Deserializer` was called.
        #[derive(Clone, Copy)]
        pub(super) enum Hint {
            $($hint $(($($type),+))?,)+
        }

        impl Hint {
            /// Calls that method.
            pub fn call<'de, D, V>(self, deserializer: D, visitor: V) -> Result<V::Value, D::Error>
            where
                D: Deserializer<'de>,
                V: Visitor<'de>,
            {
                match self {
                    $(Self::$hint $(($($name),+))? => deserializer.$method($($($name,)+)? visitor),)+
                }
            }
        }

        impl<'de> Deserializer<'de> for Restored<'_, 'de> {
            type Error = Failure;

            $(fn $method<V: Visitor<'de>>(self, $($($name: $type,)+)? visitor: V) -> Result<V::Value, Failure> {
                self.forward(Hint::$hint $(($($name),+))?, visitor)
            })+

            fn is_human_readable(&self) -> bool {
                self.0.is_human_readable()
            }
        }
    };
}

hints! {
    Any deserialize_any; Ignored deserialize_ignored_any; Identifier deserialize_identifier;
    Bool deserialize_bool; F32 deserialize_f32; F64 deserialize_f64; Char deserialize_char;
    I8 deserialize_i8; I16 deserialize_i16; I32 deserialize_i32; I64 deserialize_i64;
    U8 deserialize_u8; U16 deserialize_u16; U32 deserialize_u32; U64 deserialize_u64;
    I128 deserialize_i128; U128 deserialize_u128;
    Str deserialize_str; String deserialize_string;
    Bytes deserialize_bytes; ByteBuf deserialize_byte_buf;
    Option deserialize_option; Unit deserialize_unit; Seq deserialize_seq; Map deserialize_map;
    UnitStruct deserialize_unit_struct(name: &'static str);
    Newtype deserialize_newtype_struct(name: &'static str);
    Tuple deserialize_tuple(length: usize);
    TupleStruct deserialize_tuple_struct(name: &'static str, length: usize);
    Struct deserialize_struct(name: &'static str, fields: Names);
    Enum deserialize_enum(name: &'static str, variants: Names);
}

/// Declares [`Found`], with a case for each of the listed methods of `Visitor`.
macro_rules! found {
    ($($found:ident $method:ident($type:ty);)+) => {
        /// Which method of `Visitor` was called.
        pub(super) enum Found<'a, 'de> {
            $($found($type),)+
            None,
            Unit,
            Some(&'a mut dyn DynDeserializer<'de>),
            Newtype(&'a mut dyn DynDeserializer<'de>),
            Seq(&'a mut dyn DynAccess<'de>),
            Map(&'a mut dyn DynAccess<'de>),
            Enum(&'a mut dyn DynAccess<'de>),
        }

        impl<'de> Found<'_, 'de> {
            /// Calls that method.
            fn call<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
                match self {
                    $(Self::$found(value) => visitor.$method(value),)+
                    Self::None => visitor.visit_none(),
                    Self::Unit => visitor.visit_unit(),
                    Self::Some(inner) => visitor.visit_some(Restored(inner)),
                    Self::Newtype(inner) => visitor.visit_newtype_struct(Restored(inner)),
                    Self::Seq(access) => visitor.visit_seq(RestoredAccess(access)),
                    Self::Map(access) => visitor.visit_map(RestoredAccess(access)),
                    Self::Enum(access) => visitor.visit_enum(RestoredAccess(access)),
                }
            }
        }
    };
}

found! {
    Bool visit_bool(bool); Char visit_char(char); F32 visit_f32(f32); F64 visit_f64(f64);
    I8 visit_i8(i8); I16 visit_i16(i16); I32 visit_i32(i32); I64 visit_i64(i64);
    U8 visit_u8(u8); U16 visit_u16(u16); U32 visit_u32(u32); U64 visit_u64(u64);
    I128 visit_i128(i128); U128 visit_u128(u128);
    Str visit_str(&'a str); BorrowedStr visit_borrowed_str(&'de str);
    Bytes visit_bytes(&'a [u8]); BorrowedBytes visit_borrowed_bytes(&'de [u8]);
}

/// The deserializer that a type gets: a [`DynDeserializer`] as a serde `Deserializer` again.
pub(super) struct Restored<'a, 'de>(pub &'a mut dyn DynDeserializer<'de>);

impl<'de> Restored<'_, 'de> {
    #[inline(never)]
    fn forward<V: Visitor<'de>>(self, hint: Hint, visitor: V) -> Result<V::Value, Failure> {
        let mut slot = VisitorSlot { visitor: Some(visitor), value: None };
        self.0.deserialize(hint, &mut slot)?;
        slot.value.ok_or_else(out_of_turn)
    }
}

/// A type's visitor, and then the value that it made.
struct VisitorSlot<V, T> {
    visitor: Option<V>,
    value: Option<T>,
}

impl<'de, V: Visitor<'de>> DynVisitor<'de> for VisitorSlot<V, V::Value> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.visitor.as_ref().map_or(Ok(()), |visitor| visitor.expecting(formatter))
    }

    fn visit(&mut self, found: Found<'_, 'de>) -> Outcome {
        self.value = Some(found.call(self.visitor.take().ok_or_else(out_of_turn)?)?);
        Ok(())
    }
}

/// The access that a type's visitor gets.
struct RestoredAccess<'a, 'de>(&'a mut dyn DynAccess<'de>);

impl<'de> RestoredAccess<'_, 'de> {
    fn read<S: DeserializeSeed<'de>>(
        &mut self,
        is_value: bool,
        seed: S,
    ) -> Result<Option<S::Value>, Failure> {
        let (mut seed, mut value) = (Some(seed), None);
        let seed: DynSeed<'_, 'de> = &mut |inner| {
            value = Some(seed.take().ok_or_else(out_of_turn)?.deserialize(Restored(inner))?);
            Ok(())
        };
        if is_value { self.0.value(seed) } else { self.0.next(seed).map(drop) }?;
        Ok(value)
    }

    fn data<V: Visitor<'de>>(mut self, hint: Hint, visitor: V) -> Result<V::Value, Failure> {
        let mut slot = VisitorSlot { visitor: Some(visitor), value: None };
        self.deserialize(hint, &mut slot)?;
        slot.value.ok_or_else(out_of_turn)
    }

    fn deserialize(&mut self, hint: Hint, visitor: &mut dyn DynVisitor<'de>) -> Outcome {
        self.0.value(&mut |inner| inner.deserialize(hint, visitor))
    }
}

impl<'de> SeqAccess<'de> for RestoredAccess<'_, 'de> {
    type Error = Failure;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Failure>
    where
        S: DeserializeSeed<'de>,
    {
        self.read(false, seed)
    }
}

impl<'de> MapAccess<'de> for RestoredAccess<'_, 'de> {
    type Error = Failure;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, Failure>
    where
        S: DeserializeSeed<'de>,
    {
        self.read(false, seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Failure> {
        self.read(true, seed)?.ok_or_else(out_of_turn)
    }
}

impl<'de> EnumAccess<'de> for RestoredAccess<'_, 'de> {
    type Error = Failure;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(
        mut self,
        seed: S,
    ) -> Result<(S::Value, Self), Failure> {
        Ok((self.read(false, seed)?.ok_or_else(out_of_turn)?, self))
    }
}

impl<'de> VariantAccess<'de> for RestoredAccess<'_, 'de> {
    type Error = Failure;

    fn unit_variant(self) -> Outcome {
        self.data(Hint::Unit, de::IgnoredAny).map(drop)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Failure> {
        let mut slot = NewtypeSlot { seed: Some(seed), value: None };
        { self }.deserialize(Hint::Newtype(""), &mut slot)?;
        slot.value.ok_or_else(out_of_turn)
    }

    fn tuple_variant<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.data(Hint::Tuple(length), visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.data(Hint::Struct("", fields), visitor)
    }
}

/// The seed for the data of a newtype variant, and then the value that it made.
struct NewtypeSlot<S, T> {
    seed: Option<S>,
    value: Option<T>,
}

impl<'de, S: DeserializeSeed<'de>> DynVisitor<'de> for NewtypeSlot<S, S::Value> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("newtype variant")
    }

    fn visit(&mut self, found: Found<'_, 'de>) -> Outcome {
        let (Found::Newtype(inner), Some(seed)) = (found, self.seed.take()) else {
            return Err(out_of_turn());
        };
        self.value = Some(seed.deserialize(Restored(inner))?);
        Ok(())
    }
}
