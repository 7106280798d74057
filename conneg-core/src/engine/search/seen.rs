//! A copy of what a body holds, for the values that are checked only after serde has read them.

use serde::de::Unexpected;

use crate::engine::Primitive;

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
    Object(Vec<Entry>),
}

/// An entry of an object. Those whose names mean nothing to the type can be left out.
pub(super) struct Entry {
    pub position: usize,
    pub name: String,
    pub seen: Seen,
}

impl Seen {
    /// A copy of a single value.
    pub fn of(value: Primitive<'_>) -> Self {
        match value {
            Primitive::None | Primitive::Unit => Self::Null,
            Primitive::Bool(truth) => Self::Bool(truth),
            Primitive::Char(letter) => Self::Text(letter.into()),
            Primitive::Str(text) => Self::Text(text.to_owned()),
            Primitive::F32(number) => Self::Float(number.into()),
            Primitive::F64(number) => Self::Float(number),
            _ => value.as_i128().map_or(Self::Checked, Self::Integer),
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
