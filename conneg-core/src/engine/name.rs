//! The key of a struct, or the name of a variant. It has a deserializer of its own, since the one for
//! any value would add a call of every method of the visitor to each of the user's types.

use std::fmt;

use serde::de::value::{BorrowedStrDeserializer, StrDeserializer, U32Deserializer};
use serde::de::{self, DeserializeSeed, Expected};

use super::source::out_of_turn;
use super::{Found, Hint, Parts, Primitive, Visitor};
use crate::ReadError;

/// MessagePack and CBOR can also give a position, and a hand-written struct can have any number or
/// bytes as a key.
#[derive(Clone, Copy)]
pub(super) enum Name<'a, 'de> {
    Borrowed(&'de str),
    Str(&'a str),
    Position(u64),
    Negative(i64),
    /// With their text, for a visitor that takes no bytes.
    Bytes(&'a [u8], &'a str),
}

impl<'a, 'de> Name<'a, 'de> {
    /// What can name a variant.
    pub fn of(found: &Found<'a, 'de>) -> Option<Self> {
        match *found {
            Found::BorrowedStr(name) => Some(Self::Borrowed(name)),
            Found::Primitive(Primitive::Str(name)) => Some(Self::Str(name)),
            Found::Primitive(number) => number.as_i128()?.try_into().ok().map(Self::Position),
            _ => None,
        }
    }

    /// The number that text spells, for a type that asks for one.
    fn as_number(self) -> Self {
        let text = match self {
            Self::Borrowed(text) => text,
            Self::Str(text) => text,
            _ => return self,
        };
        let number = text.parse().map(Self::Position).or(text.parse().map(Self::Negative));
        number.unwrap_or(self)
    }
}

/// Has `seed` read the next key, if there is one.
#[inline(never)]
pub(super) fn read_name<'de, S: DeserializeSeed<'de>>(
    parts: &mut dyn Parts<'de>,
    seed: S,
) -> Result<Option<S::Value>, ReadError> {
    let (mut seed, mut key) = (Some(seed), None);
    let taken = next_name(parts, &mut |name| {
        let Some(seed) = seed.take() else { return Err(out_of_turn()) };
        match deserialize(seed, name) {
            Ok(read) => key = Some(read),
            Err(error) => return Err(error),
        }
        Ok(())
    });
    match taken {
        Ok(_) => Ok(key),
        Err(error) => Err(error),
    }
}

/// Apart from its closure, whose code the compiler would make twice.
#[inline(never)]
fn deserialize<'de, S>(seed: S, name: Name<'_, 'de>) -> Result<S::Value, ReadError>
where
    S: DeserializeSeed<'de>,
{
    seed.deserialize(name)
}

type TakeName<'a, 'de> = &'a mut dyn FnMut(Name<'_, 'de>) -> Result<(), ReadError>;

fn next_name<'de>(parts: &mut dyn Parts<'de>, take: TakeName<'_, 'de>) -> Result<bool, ReadError> {
    parts.next(&mut |key| key.read(Hint::Identifier, &mut NameVisitor(take)))
}

struct NameVisitor<'a, 'de>(TakeName<'a, 'de>);

impl Expected for NameVisitor<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a name")
    }
}

impl<'de> Visitor<'de> for NameVisitor<'_, 'de> {
    fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), ReadError> {
        match (Name::of(&found), found.as_primitive()) {
            (Some(name), _) => self.0(name),
            (_, Some(Primitive::Bytes(name))) => {
                self.0(Name::Bytes(name, &String::from_utf8_lossy(name)))
            }
            (_, Some(Primitive::Char(name))) => self.0(Name::Str(name.encode_utf8(&mut [0; 4]))),
            (_, other) => match other.and_then(Primitive::as_i128).map(i64::try_from) {
                Some(Ok(number)) => self.0(Name::Negative(number)),
                _ => Err(found.refusal(self)),
            },
        }
    }
}

macro_rules! numbers {
    ($($method:ident)+) => {$(
        fn $method<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            self.as_number().deserialize_any(visitor)
        }
    )+};
}

impl<'de> de::Deserializer<'de> for Name<'_, 'de> {
    type Error = ReadError;

    /// What a derived type asks for.
    #[inline]
    fn deserialize_identifier<V: de::Visitor<'de>>(
        self,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        match self {
            Self::Borrowed(name) => visitor.visit_borrowed_str(name),
            Self::Str(name) | Self::Bytes(_, name) => visitor.visit_str(name),
            Self::Position(position) => visitor.visit_u64(position),
            Self::Negative(number) => visitor.visit_i64(number),
        }
    }

    fn deserialize_any<V: de::Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self {
            Self::Bytes(bytes, _) => visitor.visit_byte_buf(bytes.to_vec()),
            _ => self.deserialize_identifier(visitor),
        }
    }

    numbers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    fn deserialize_newtype_struct<V>(self, _: &str, visitor: V) -> Result<V::Value, ReadError>
    where
        V: de::Visitor<'de>,
    {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, ReadError>
    where
        V: de::Visitor<'de>,
    {
        match self {
            Self::Borrowed(name) => visitor.visit_enum(BorrowedStrDeserializer::new(name)),
            Self::Str(name) => visitor.visit_enum(StrDeserializer::new(name)),
            Self::Position(position) if let Ok(position) = position.try_into() => {
                visitor.visit_enum(U32Deserializer::new(position))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map struct ignored_any
    }
}
