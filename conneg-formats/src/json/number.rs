//! From the text of a JSON number to what a visitor gets, for all but the plainest numbers.

use std::iter;

use conneg_core::ReadError;
use serde::de::Visitor;
use serde::de::value::MapDeserializer;

use crate::guide::NUMBER;
use crate::scalar::number::{check_decimal, whole_digits};

/// Whether serde_json has its feature `arbitrary_precision`, with which a `Number` holds text.
const IS_ARBITRARY: bool = std::mem::needs_drop::<serde_json::Number>();

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Any,
    Integer,
    Float,
    Decimal,
}

pub(super) enum Number<'de> {
    Unsigned(u64),
    Signed(i64),
    WideUnsigned(u128),
    WideSigned(i128),
    Float(f64),
    Decimal(&'de str),
    /// One that only a `Number` of arbitrary precision keeps as it is.
    Arbitrary(&'de str),
}

impl<'de> Number<'de> {
    pub fn parse(text: &'de str, wanted: Wanted) -> Result<Self, ReadError> {
        let is_integer = !text.contains(['.', 'e', 'E']);
        let wide = |digits: &str| {
            let wide = digits.parse().map(Self::WideUnsigned);
            narrow(digits).or(wide.or_else(|_| digits.parse().map(Self::WideSigned)).ok())
        };
        let exact = match wanted {
            Wanted::Decimal => return check_decimal(text).map(|()| Self::Decimal(text)),
            Wanted::Integer if is_integer => wide(text),
            // JSON has one kind of number, and pandas and spreadsheets write a whole one as `12.0`.
            Wanted::Integer => match whole_digits(text, text) {
                Ok(digits) => digits.as_deref().and_then(wide),
                Err(rounded) if !rounded.detail().starts_with("expected") => return Err(rounded),
                Err(_) => None,
            },
            Wanted::Any if is_integer && text != "-0" => narrow(text),
            Wanted::Any | Wanted::Float => None,
        };
        if let Some(exact) = exact {
            return Ok(exact);
        }
        let float = text.parse().ok().filter(|float: &f64| float.is_finite());
        let is_same = |float| zmij::Buffer::new().format_finite(float) == text;
        if IS_ARBITRARY && wanted == Wanted::Any && !float.is_some_and(is_same) {
            return Ok(Self::Arbitrary(text));
        }
        float.map(Self::Float).ok_or_else(|| too_large(text))
    }

    pub fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self {
            Self::Unsigned(number) => visitor.visit_u64(number),
            Self::Signed(number) => visitor.visit_i64(number),
            Self::WideUnsigned(number) => visitor.visit_u128(number),
            Self::WideSigned(number) => visitor.visit_i128(number),
            Self::Float(number) => visitor.visit_f64(number),
            Self::Decimal(text) => visitor.visit_borrowed_str(text),
            Self::Arbitrary(text) => {
                visitor.visit_map(MapDeserializer::new(iter::once((NUMBER, text))))
            }
        }
    }
}

fn narrow(digits: &str) -> Option<Number<'static>> {
    digits.parse().map(Number::Unsigned).or_else(|_| digits.parse().map(Number::Signed)).ok()
}

/// Whether it is an integer of up to 64 bits.
pub(super) fn is_narrow(text: &str) -> bool {
    narrow(text).is_some()
}

/// Whether an integer of 64 bits or an `f64` keeps the value of this number.
#[cold]
pub(super) fn is_exact(text: &str) -> bool {
    let digits = |text: &str| {
        let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
        mantissa.replace(['-', '.'], "").trim_matches('0').to_owned()
    };
    is_narrow(text)
        || text.parse::<f64>().is_ok_and(|float| digits(&format!("{float:e}")) == digits(text))
}

#[cold]
pub(super) fn too_large(text: &str) -> ReadError {
    ReadError::expected("a number that is not this large", text)
}
