//! A value of serde's data model that has no parts.

use serde::de::Unexpected;

/// A value with no parts, on its way into a [`Sink`](super::Sink) or out of a [`Source`](super::Source).
///
/// A unit variant is its name, as a `Str`.
///
/// ```
/// use conneg::engine::Primitive;
///
/// assert_eq!(Primitive::U8(7).as_i128(), Some(7));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(missing_docs, reason = "each is the Rust type of its name")]
pub enum Primitive<'a> {
    None,
    Unit,
    Bool(bool),
    I8(i8),
    I16(i16),
    I32(i32),
    I64(i64),
    I128(i128),
    U8(u8),
    U16(u16),
    U32(u32),
    U64(u64),
    U128(u128),
    F32(f32),
    F64(f64),
    Char(char),
    Str(&'a str),
    Bytes(&'a [u8]),
}

impl<'a> Primitive<'a> {
    /// An integer of any width, unless it is a `u128` that is too large.
    pub fn as_i128(self) -> Option<i128> {
        Some(match self {
            Self::I8(number) => number.into(),
            Self::I16(number) => number.into(),
            Self::I32(number) => number.into(),
            Self::I64(number) => number.into(),
            Self::I128(number) => number,
            Self::U8(number) => number.into(),
            Self::U16(number) => number.into(),
            Self::U32(number) => number.into(),
            Self::U64(number) => number.into(),
            Self::U128(number) => number.try_into().ok()?,
            _ => return None,
        })
    }

    /// As serde names it in a message.
    pub(crate) fn unexpected(self) -> Unexpected<'a> {
        match self {
            Self::None | Self::Unit => Unexpected::Unit,
            Self::Bool(truth) => Unexpected::Bool(truth),
            Self::F32(number) => Unexpected::Float(number.into()),
            Self::F64(number) => Unexpected::Float(number),
            Self::Char(letter) => Unexpected::Char(letter),
            Self::Str(text) => Unexpected::Str(text),
            Self::Bytes(bytes) => Unexpected::Bytes(bytes),
            _ => match self.as_i128().map(|it| (u64::try_from(it), i64::try_from(it))) {
                Some((Ok(number), _)) => Unexpected::Unsigned(number),
                Some((_, Ok(number))) => Unexpected::Signed(number),
                _ => Unexpected::Other("a very large number"),
            },
        }
    }
}
