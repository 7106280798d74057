//! Writes one value as text, for the formats that have only text.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use conneg_core::__private::untrue_shape;
use conneg_core::WriteError;
use conneg_core::engine::{Primitive, Sink, Value};

/// What a piece of text stands for. Only `Text` and `Bytes` can hold characters to escape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Text,
    Bytes,
    Boolean,
    Integer,
    Float,
    /// `None` or a unit, with empty text.
    Nothing,
}

/// Hands the text of `value` to `take`.
#[inline]
pub(crate) fn spell<R>(value: Primitive<'_>, take: impl FnOnce(Class, &str) -> R) -> R {
    let (mut integer, mut float) = (itoa::Buffer::new(), zmij::Buffer::new());
    let (mut letter, base64);
    let (class, text) = match value {
        Primitive::None | Primitive::Unit => (Class::Nothing, ""),
        Primitive::Bool(truth) => (Class::Boolean, if truth { "true" } else { "false" }),
        Primitive::I8(number) => (Class::Integer, integer.format(i32::from(number))),
        Primitive::I16(number) => (Class::Integer, integer.format(i32::from(number))),
        Primitive::I32(number) => (Class::Integer, integer.format(number)),
        Primitive::I64(number) => (Class::Integer, integer.format(number)),
        Primitive::I128(number) => (Class::Integer, integer.format(number)),
        Primitive::U8(number) => (Class::Integer, integer.format(u32::from(number))),
        Primitive::U16(number) => (Class::Integer, integer.format(u32::from(number))),
        Primitive::U32(number) => (Class::Integer, integer.format(number)),
        Primitive::U64(number) => (Class::Integer, integer.format(number)),
        Primitive::U128(number) => (Class::Integer, integer.format(number)),
        Primitive::F32(number) if number.is_finite() => (Class::Float, float.format_finite(number)),
        Primitive::F64(number) if number.is_finite() => (Class::Float, float.format_finite(number)),
        Primitive::F32(number) => (Class::Float, not_finite(number.into())),
        Primitive::F64(number) => (Class::Float, not_finite(number)),
        Primitive::Str(text) => (Class::Text, text),
        Primitive::Char(character) => {
            letter = [0; 4];
            (Class::Text, &*character.encode_utf8(&mut letter))
        }
        Primitive::Bytes(bytes) => {
            base64 = BASE64_STANDARD.encode(bytes);
            (Class::Bytes, base64.as_str())
        }
    };
    take(class, text)
}

/// The spellings of XML Schema.
fn not_finite(value: f64) -> &'static str {
    match (value.is_nan(), value > 0.0) {
        (true, _) => "NaN",
        (false, true) => "INF",
        (false, false) => "-INF",
    }
}

/// Hands the text of a single value to `take`, and fails for any other.
pub(crate) fn as_text<R>(
    value: Value<'_>,
    take: impl FnOnce(Class, &str) -> R,
) -> Result<R, WriteError> {
    let (mut take, mut taken) = (Some(take), None);
    value.write(&mut AsText(&mut |class, text| taken = take.take().map(|it| it(class, text))))?;
    taken.ok_or_else(|| untrue_shape("nothing"))
}

/// Whether serde writes the value as a string.
pub(crate) fn is_text(value: Value<'_>) -> bool {
    matches!(as_text(value, |class, _| class), Ok(Class::Text))
}

struct AsText<'a>(&'a mut dyn FnMut(Class, &str));

impl Sink for AsText<'_> {
    fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError> {
        spell(value, &mut self.0);
        Ok(())
    }

    fn raw_json(&mut self, _: &str) -> Result<bool, WriteError> {
        Err(untrue_shape("JSON text"))
    }
}
