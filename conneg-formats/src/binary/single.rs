//! Hands a token that has been read to a serde visitor.

use std::borrow::Cow;

use conneg_core::ReadError;
use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Error, Expected, IntoDeserializer, Unexpected, Visitor};

use super::syntax::Token;

#[cold]
pub(super) fn mismatch(token: &Token<'_>, expected: &dyn Expected) -> ReadError {
    let found = match token {
        Token::Null => Unexpected::Unit,
        Token::Bool(truth) => Unexpected::Bool(*truth),
        Token::Unsigned(number) => Unexpected::Unsigned(*number),
        Token::Signed(number) => Unexpected::Signed(*number),
        Token::WideUnsigned(_) | Token::WideSigned(_) => Unexpected::Other("a very large number"),
        Token::F32(number) => Unexpected::Float((*number).into()),
        Token::F64(number) => Unexpected::Float(*number),
        Token::Text(text) => Unexpected::Str(text),
        Token::Bytes(bytes) => Unexpected::Bytes(bytes),
        Token::Array(_) => Unexpected::Seq,
        Token::Map(_) => Unexpected::Map,
        Token::Extension(-1, _) => Unexpected::Other("a timestamp"),
        Token::Extension(..) | Token::Tag(_) => Unexpected::Other("an extension type"),
        Token::Simple => Unexpected::Other("an unassigned simple value"),
    };
    ReadError::invalid_type(found, expected)
}

pub(super) fn visit_single<'de, V: Visitor<'de>>(
    token: Token<'de>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    match token {
        Token::Null => visitor.visit_unit(),
        Token::Bool(truth) => visitor.visit_bool(truth),
        Token::Unsigned(number) => visitor.visit_u64(number),
        Token::Signed(number) => visitor.visit_i64(number),
        Token::WideUnsigned(number) => visitor.visit_u128(number),
        Token::WideSigned(number) => visitor.visit_i128(number),
        Token::F32(number) => visitor.visit_f32(number),
        Token::F64(number) => visitor.visit_f64(number),
        Token::Text(Cow::Borrowed(text)) => visitor.visit_borrowed_str(text),
        Token::Text(text) => visitor.visit_str(&text),
        Token::Bytes(Cow::Borrowed(bytes)) => visitor.visit_borrowed_bytes(bytes),
        Token::Bytes(bytes) => visitor.visit_bytes(&bytes),
        other => Err(mismatch(&other, &visitor)),
    }
}

/// MessagePack's extension as rmp-serde gives it: a pair of its type and its data.
pub(super) fn extension(number: i8, data: &[u8]) -> impl Deserializer<'_, Error = ReadError> {
    SeqDeserializer::new(
        [Token::Signed(number.into()), Token::Bytes(data.into())].into_iter().map(Single),
    )
}

struct Single<'de>(Token<'de>);

impl<'de> IntoDeserializer<'de, ReadError> for Single<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Single<'de> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visit_single(self.0, visitor)
    }

    one_kind!();
}
