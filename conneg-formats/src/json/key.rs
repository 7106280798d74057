//! The key of a JSON object, which is in quotes even if the map's keys are numbers.

use conneg_core::ReadError;
use serde::de::{Deserializer, IntoDeserializer, Visitor};

use super::number::{Number, Wanted};
use super::scanner::{Content, Scanner};

pub(super) struct Key<'de, 's>(pub Content<'de, 's>);

impl<'de> Key<'de, '_> {
    fn number<V: Visitor<'de>>(self, wanted: Wanted, visitor: V) -> Result<V::Value, ReadError> {
        let text = self.0.as_str();
        // `1.0` beside `1` would be one key twice.
        let is_plain = wanted == Wanted::Float || !text.contains(['.', 'e', 'E']);
        if !is_plain || !Scanner::new(text).number().is_ok_and(|number| number == text) {
            return self.0.visit(visitor);
        }
        match Number::parse(text, wanted)? {
            Number::Unsigned(number) => visitor.visit_u64(number),
            Number::Signed(number) => visitor.visit_i64(number),
            Number::WideUnsigned(number) => visitor.visit_u128(number),
            Number::WideSigned(number) => visitor.visit_i128(number),
            Number::Float(number) => visitor.visit_f64(number),
            Number::Decimal(text) | Number::Arbitrary(text) => visitor.visit_str(text),
        }
    }
}

macro_rules! numbers {
    ($wanted:ident: $($method:ident)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            self.number(Wanted::$wanted, visitor)
        }
    )+};
}

impl<'de> Deserializer<'de> for Key<'de, '_> {
    type Error = ReadError;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.0.visit(visitor)
    }

    #[inline(always)]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.0.visit(visitor)
    }

    numbers!(Float: deserialize_f32 deserialize_f64);
    numbers! {
        Integer: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.0.as_str().parse() {
            Ok(truth) => visitor.visit_bool(truth),
            Err(_) => self.0.visit(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_bytes(self.0.as_str().as_bytes())
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_some(self)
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
        visitor.visit_enum(self.0.as_str().into_deserializer())
    }

    same_as!(deserialize_byte_buf() => deserialize_bytes;);

    serde::forward_to_deserialize_any! {
        char str string unit unit_struct seq tuple tuple_struct map struct ignored_any
    }
}
