use ciborium::Value;
use ciborium::de::Error as DecodeError;
use conneg_core::{
    Charset, Formatter, Input, MAX_DEPTH, MediaType, Output, ReadError, ReadWrite, Reads,
    WriteError, Writes,
};
use serde::Serialize;
use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, IntoDeserializer, Visitor};

use crate::path::with_path;

const POSITIVE_BIGNUM: u64 = 2;
const NEGATIVE_BIGNUM: u64 = 3;

/// CBOR, by ciborium.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Cbor;

impl Formatter for Cbor {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "cbor";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("application/cbor")];
    const CHARSETS: &'static [Charset] = &[];
}

impl<T: Serialize + ?Sized> Writes<T> for Cbor {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        ciborium::into_writer(value, output.buffer()).map_err(WriteError::new)
    }
}

impl<T: DeserializeOwned> Reads<T> for Cbor {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        serde_path_to_error::deserialize(Item(parse(input.bytes())?))
            .map_err(|error| with_path(error.inner().clone(), error.path()))
    }
}

fn parse(bytes: &[u8]) -> Result<Value, ReadError> {
    let mut rest = bytes;
    let cause = match ciborium::de::from_reader_with_recursion_limit(&mut rest, MAX_DEPTH) {
        Ok(value) if rest.is_empty() => return Ok(value),
        Ok(_) => "more follows the value",
        Err(DecodeError::RecursionLimitExceeded) => return Err(ReadError::too_deep()),
        Err(DecodeError::Io(_)) => "the body ends within a value",
        Err(_) => "this starts no value",
    };
    Err(ReadError::malformed(format!(
        "not well-formed CBOR at byte {}: {cause}",
        bytes.len() - rest.len()
    )))
}

/// ciborium's own deserializer refuses a whole number for a float, which is how JavaScript sends 17.0.
struct Item(Value);

impl IntoDeserializer<'_, ReadError> for Item {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

fn entries<'de>(
    pairs: Vec<(Value, Value)>,
) -> MapDeserializer<'de, impl Iterator<Item = (Item, Item)>, ReadError> {
    MapDeserializer::new(pairs.into_iter().map(|(key, value)| (Item(key), Item(value))))
}

impl<'de> Deserializer<'de> for Item {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let too_large = |_| ReadError::mismatch("the number is out of range");
        match self.0 {
            Value::Integer(whole) => match (u64::try_from(whole), i64::try_from(whole)) {
                (Ok(whole), _) => visitor.visit_u64(whole),
                (_, Ok(whole)) => visitor.visit_i64(whole),
                _ => visitor.visit_i128(whole.into()),
            },
            Value::Tag(POSITIVE_BIGNUM, _) => {
                visitor.visit_u128(self.0.deserialized().map_err(too_large)?)
            }
            Value::Tag(NEGATIVE_BIGNUM, _) => {
                visitor.visit_i128(self.0.deserialized().map_err(too_large)?)
            }
            Value::Tag(_, inner) => Item(*inner).deserialize_any(visitor),
            Value::Float(number) => visitor.visit_f64(number),
            Value::Bool(truth) => visitor.visit_bool(truth),
            Value::Text(text) => visitor.visit_string(text),
            Value::Bytes(bytes) => visitor.visit_byte_buf(bytes),
            Value::Array(items) => {
                SeqDeserializer::new(items.into_iter().map(Item)).deserialize_any(visitor)
            }
            Value::Map(pairs) => entries(pairs).deserialize_any(visitor),
            _ => visitor.visit_unit(),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.0 {
            Value::Bytes(bytes) => SeqDeserializer::new(bytes.into_iter()).deserialize_any(visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        match self.0 {
            Value::Text(name) => visitor.visit_enum(name.into_deserializer()),
            Value::Map(pairs) if pairs.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(entries(pairs)))
            }
            _ => Err(ReadError::mismatch("expected a name, or a map with one name")),
        }
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct tuple tuple_struct map struct identifier ignored_any
    }
}
