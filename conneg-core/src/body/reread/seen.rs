//! A copy of what a body holds, for the values that are checked only after serde has read them.

use serde::de::Unexpected;

use super::dynamic::Found;

/// What was found in a value's place.
#[derive(Default)]
pub(super) enum Seen {
    /// Something that the type itself has read, or refused.
    #[default]
    Checked,
    Null,
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(String),
    List(Vec<Seen>),
    Object(Vec<(String, Seen)>),
}

impl Seen {
    /// A copy of a single value.
    pub fn of(found: &Found<'_, '_>) -> Self {
        match *found {
            Found::None | Found::Unit => Self::Null,
            Found::Bool(value) => Self::Bool(value),
            Found::Char(value) => Self::Text(value.into()),
            Found::Str(text) | Found::BorrowedStr(text) => Self::Text(text.to_owned()),
            Found::F32(value) => Self::Float(value.into()),
            Found::F64(value) => Self::Float(value),
            Found::I8(value) => Self::Integer(value.into()),
            Found::I16(value) => Self::Integer(value.into()),
            Found::I32(value) => Self::Integer(value.into()),
            Found::I64(value) => Self::Integer(value.into()),
            Found::I128(value) => Self::Integer(value),
            Found::U8(value) => Self::Integer(value.into()),
            Found::U16(value) => Self::Integer(value.into()),
            Found::U32(value) => Self::Integer(value.into()),
            Found::U64(value) => Self::Integer(value.into()),
            _ => Self::Checked,
        }
    }

    /// As serde names it in a message.
    pub fn unexpected(&self) -> Unexpected<'_> {
        match self {
            Self::Checked => Unexpected::Other("another kind of value"),
            Self::Null => Unexpected::Unit,
            Self::Bool(value) => Unexpected::Bool(*value),
            Self::Integer(value) => match u64::try_from(*value) {
                Ok(value) => Unexpected::Unsigned(value),
                Err(_) => i64::try_from(*value)
                    .map_or(Unexpected::Float(*value as f64), Unexpected::Signed),
            },
            Self::Float(value) => Unexpected::Float(*value),
            Self::Text(text) => Unexpected::Str(text),
            Self::List(_) => Unexpected::Seq,
            Self::Object(_) => Unexpected::Map,
        }
    }
}
