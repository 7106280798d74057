//! serde's `Deserializer` as a trait object, so that a type's `Deserialize` is compiled once for
//! rereading, whatever the number of formats.
//!
//! [`Erased`] turns a format's deserializer into a [`Source`], and [`Restored`] turns a `Source`
//! back into a deserializer. What stands between the two needs no generics.

use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::failure::Failure;

pub(super) type Outcome = Result<(), Failure>;

/// A `DeserializeSeed` that keeps its value.
pub(super) type Seed<'a, 'de> = &'a mut dyn FnMut(&mut dyn Source<'de>) -> Outcome;

/// A `Deserializer`.
pub(super) trait Source<'de> {
    fn ask(&mut self, hint: Hint, receiver: &mut dyn Receiver<'de>) -> Outcome;
    fn is_human_readable(&self) -> bool;
}

/// A `Visitor` that keeps its value.
pub(super) trait Receiver<'de> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn receive(&mut self, found: Found<'_, 'de>) -> Outcome;
}

/// A `SeqAccess`, a `MapAccess` or an `EnumAccess`.
pub(super) trait Access<'de> {
    /// Reads the next item, key or variant name, and says whether there was one.
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, Failure>;

    /// Reads the value of that key, or the data of that variant.
    fn value(&mut self, _: Seed<'_, 'de>) -> Outcome {
        Err(out_of_turn())
    }
}

fn out_of_turn() -> Failure {
    de::Error::custom("a value was asked for out of turn")
}

type Names = &'static [&'static str];

/// Declares [`Hint`], with the code on both sides that has a case for each.
macro_rules! hints {
    ($($hint:ident $method:ident $(($($name:ident: $type:ty),+))?;)+) => {
        /// Which method of `Deserializer` was called.
        #[derive(Clone, Copy)]
        pub(super) enum Hint {
            $($hint $(($($type),+))?,)+
        }

        impl Hint {
            fn call<'de, D: Deserializer<'de>>(self, on: D, relay: Relay<'_, 'de>) -> Result<(), D::Error> {
                match self {
                    $(Self::$hint $(($($name),+))? => on.$method($($($name,)+)? relay),)+
                }
            }
        }

        impl<'de> Deserializer<'de> for Restored<'_, 'de> {
            type Error = Failure;

            $(fn $method<V: Visitor<'de>>(self, $($($name: $type,)+)? visitor: V) -> Result<V::Value, Failure> {
                self.visit(Hint::$hint $(($($name),+))?, visitor)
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

/// Declares [`Found`], with the code on both sides that has a case for each single value.
macro_rules! found {
    ($($found:ident $method:ident($type:ty) $argument:ty;)+) => {
        /// Which method of `Visitor` was called.
        pub(super) enum Found<'a, 'de> {
            $($found($type),)+
            None,
            Unit,
            Some(&'a mut dyn Source<'de>),
            Newtype(&'a mut dyn Source<'de>),
            Seq(&'a mut dyn Access<'de>),
            Map(&'a mut dyn Access<'de>),
            Enum(&'a mut dyn Access<'de>),
        }

        impl<'de> Found<'_, 'de> {
            pub fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
                match self {
                    $(Self::$found(value) => visitor.$method(value),)+
                    Self::None => visitor.visit_none(),
                    Self::Unit => visitor.visit_unit(),
                    Self::Some(source) => visitor.visit_some(Restored(source)),
                    Self::Newtype(source) => visitor.visit_newtype_struct(Restored(source)),
                    Self::Seq(access) => visitor.visit_seq(RestoredAccess(access)),
                    Self::Map(access) => visitor.visit_map(RestoredAccess(access)),
                    Self::Enum(access) => visitor.visit_enum(RestoredAccess(access)),
                }
            }
        }

        macro_rules! relay_single_values {
            ($de:lifetime) => {$(
                fn $method<E: de::Error>(self, value: $argument) -> Result<(), E> {
                    self.relay(Found::$found(value)).map_err(|failure| failure.to_error(None))
                }
            )+};
        }
    };
}

found! {
    Bool visit_bool(bool) bool; Char visit_char(char) char;
    I8 visit_i8(i8) i8; I16 visit_i16(i16) i16; I32 visit_i32(i32) i32; I64 visit_i64(i64) i64;
    U8 visit_u8(u8) u8; U16 visit_u16(u16) u16; U32 visit_u32(u32) u32; U64 visit_u64(u64) u64;
    I128 visit_i128(i128) i128; U128 visit_u128(u128) u128;
    F32 visit_f32(f32) f32; F64 visit_f64(f64) f64;
    Str visit_str(&'a str) &str; BorrowedStr visit_borrowed_str(&'de str) &'de str;
    Bytes visit_bytes(&'a [u8]) &[u8]; BorrowedBytes visit_borrowed_bytes(&'de [u8]) &'de [u8];
}

/// A format's deserializer or access, for one use, and the error with which that ended.
pub(super) struct Erased<T, E> {
    inner: Option<T>,
    pub error: Option<E>,
}

impl<T, E: de::Error> Erased<T, E> {
    pub fn new(inner: T) -> Self {
        Self { inner: Some(inner), error: None }
    }

    /// Calls the format. If that fails, its error waits here, and a `Failure` goes on in its place:
    /// the one that caused it, if there is one.
    fn call<R>(
        &mut self,
        call: impl FnOnce(&mut Option<T>, &mut Option<Failure>) -> Option<Result<R, E>>,
    ) -> Result<R, Failure> {
        let mut cause = None;
        call(&mut self.inner, &mut cause).ok_or_else(out_of_turn)?.map_err(|error| {
            let failure = cause.unwrap_or_else(|| de::Error::custom(&error));
            self.error = Some(error);
            failure.held()
        })
    }
}

impl<'de, D: Deserializer<'de>> Source<'de> for Erased<D, D::Error> {
    fn ask(&mut self, hint: Hint, receiver: &mut dyn Receiver<'de>) -> Outcome {
        self.call(|inner, cause| Some(hint.call(inner.take()?, Relay { receiver, cause })))
    }

    fn is_human_readable(&self) -> bool {
        self.inner.as_ref().is_none_or(D::is_human_readable)
    }
}

struct Items<A, E>(Erased<A, E>);

impl<'de, A: SeqAccess<'de>> Access<'de> for Items<A, A::Error> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, Failure> {
        let item = self.0.call(|a, cause| Some(a.as_mut()?.next_element_seed(Sown(seed, cause))));
        Ok(item?.is_some())
    }
}

struct Entries<A, E>(Erased<A, E>);

impl<'de, A: MapAccess<'de>> Access<'de> for Entries<A, A::Error> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, Failure> {
        Ok(self.0.call(|a, cause| Some(a.as_mut()?.next_key_seed(Sown(seed, cause))))?.is_some())
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Outcome {
        self.0.call(|a, cause| Some(a.as_mut()?.next_value_seed(Sown(seed, cause))))
    }
}

/// An enum. Its data is a [`Source`] whose hint tells the kind of variant.
struct Choice<A, V, E> {
    access: Option<A>,
    data: Erased<V, E>,
}

impl<'de, A: EnumAccess<'de>> Access<'de> for Choice<A, A::Variant, A::Error> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, Failure> {
        self.data.call(|data, cause| {
            let variant = self.access.take()?.variant_seed(Sown(seed, cause));
            Some(variant.map(|((), variant)| data.replace(variant).is_none()))
        })
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Outcome {
        seed(self)
    }
}

impl<'de, A: EnumAccess<'de>> Source<'de> for Choice<A, A::Variant, A::Error> {
    fn ask(&mut self, hint: Hint, receiver: &mut dyn Receiver<'de>) -> Outcome {
        self.data.call(|data, cause| {
            let data = data.take()?;
            Some(match hint {
                Hint::Tuple(length) => data.tuple_variant(length, Relay { receiver, cause }),
                Hint::Struct(_, fields) => data.struct_variant(fields, Relay { receiver, cause }),
                Hint::Unit => {
                    data.unit_variant().and_then(|()| Relay { receiver, cause }.visit_unit())
                }
                _ => data.newtype_variant_seed(Sown(
                    &mut |source| receiver.receive(Found::Newtype(source)),
                    cause,
                )),
            })
        })
    }

    fn is_human_readable(&self) -> bool {
        true
    }
}

/// The seed that a format gets, with a place for the failure behind its error.
struct Sown<'a, 'de>(Seed<'a, 'de>, &'a mut Option<Failure>);

impl<'de> DeserializeSeed<'de> for Sown<'_, 'de> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let mut source = Erased::new(deserializer);
        (self.0)(&mut source).map_err(|failure| self.1.insert(failure).to_error(source.error))
    }
}

/// The visitor that a format gets, with a place for the failure behind its error.
struct Relay<'a, 'de> {
    receiver: &'a mut dyn Receiver<'de>,
    cause: &'a mut Option<Failure>,
}

impl<'a, 'de> Relay<'a, 'de> {
    fn relay(self, found: Found<'_, 'de>) -> Result<(), &'a mut Failure> {
        self.receiver.receive(found).map_err(|failure| self.cause.insert(failure))
    }
}

impl<'de> Visitor<'de> for Relay<'_, 'de> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.receiver.expecting(formatter)
    }

    relay_single_values!('de);

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.relay(Found::None).map_err(|failure| failure.to_error(None))
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.relay(Found::Unit).map_err(|failure| failure.to_error(None))
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let mut source = Erased::new(deserializer);
        self.relay(Found::Some(&mut source)).map_err(|failure| failure.to_error(source.error))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let mut source = Erased::new(deserializer);
        self.relay(Found::Newtype(&mut source)).map_err(|failure| failure.to_error(source.error))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let mut items = Items(Erased::new(access));
        self.relay(Found::Seq(&mut items)).map_err(|failure| failure.to_error(items.0.error))
    }

    fn visit_map<A: MapAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let mut entries = Entries(Erased::new(access));
        self.relay(Found::Map(&mut entries)).map_err(|failure| failure.to_error(entries.0.error))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let mut choice = Choice { access: Some(access), data: Erased { inner: None, error: None } };
        self.relay(Found::Enum(&mut choice)).map_err(|failure| failure.to_error(choice.data.error))
    }
}

/// The deserializer that a type gets.
pub(super) struct Restored<'a, 'de>(pub &'a mut dyn Source<'de>);

impl<'de> Restored<'_, 'de> {
    #[inline(never)]
    fn visit<V: Visitor<'de>>(self, hint: Hint, visitor: V) -> Result<V::Value, Failure> {
        let mut receiver = Visiting { visitor: Some(visitor), value: None };
        self.0.ask(hint, &mut receiver)?;
        receiver.value.ok_or_else(out_of_turn)
    }
}

struct Visiting<V, T> {
    visitor: Option<V>,
    value: Option<T>,
}

impl<'de, V: Visitor<'de>> Receiver<'de> for Visiting<V, V::Value> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.visitor.as_ref().map_or(Ok(()), |visitor| visitor.expecting(formatter))
    }

    fn receive(&mut self, found: Found<'_, 'de>) -> Outcome {
        self.value = Some(found.visit(self.visitor.take().ok_or_else(out_of_turn)?)?);
        Ok(())
    }
}

struct RestoredAccess<'a, 'de>(&'a mut dyn Access<'de>);

impl<'de> RestoredAccess<'_, 'de> {
    fn read<S: DeserializeSeed<'de>>(
        &mut self,
        is_value: bool,
        seed: S,
    ) -> Result<Option<S::Value>, Failure> {
        let (mut seed, mut value) = (Some(seed), None);
        let seed: Seed<'_, 'de> = &mut |source| {
            value = Some(seed.take().ok_or_else(out_of_turn)?.deserialize(Restored(source))?);
            Ok(())
        };
        if is_value { self.0.value(seed) } else { self.0.next(seed).map(drop) }?;
        Ok(value)
    }

    fn data<V: Visitor<'de>>(mut self, hint: Hint, visitor: V) -> Result<V::Value, Failure> {
        let mut receiver = Visiting { visitor: Some(visitor), value: None };
        self.ask(hint, &mut receiver)?;
        receiver.value.ok_or_else(out_of_turn)
    }

    fn ask(&mut self, hint: Hint, receiver: &mut dyn Receiver<'de>) -> Outcome {
        self.0.value(&mut |source| source.ask(hint, receiver))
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
        let mut receiver = Unwrapping { seed: Some(seed), value: None };
        { self }.ask(Hint::Newtype(""), &mut receiver)?;
        receiver.value.ok_or_else(out_of_turn)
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

/// Receives the data of a newtype variant.
struct Unwrapping<S, T> {
    seed: Option<S>,
    value: Option<T>,
}

impl<'de, S: DeserializeSeed<'de>> Receiver<'de> for Unwrapping<S, S::Value> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("newtype variant")
    }

    fn receive(&mut self, found: Found<'_, 'de>) -> Outcome {
        let (Found::Newtype(source), Some(seed)) = (found, self.seed.take()) else {
            return Err(out_of_turn());
        };
        self.value = Some(seed.deserialize(Restored(source))?);
        Ok(())
    }
}
