//! Hands a token that has been read to a visitor.

use std::borrow::Cow;

use conneg_core::ReadError;
use conneg_core::engine::{Found, Primitive, Visitor};
use serde::de::{Error, Expected, Unexpected};

use super::syntax::Token;

impl<'de> Token<'de> {
    /// Gives `visitor` a single value, and refuses any other.
    pub(super) fn visit(self, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let value = match &self {
            Self::Null => Primitive::Unit,
            Self::Bool(truth) => Primitive::Bool(*truth),
            Self::Unsigned(number) => Primitive::U64(*number),
            Self::Signed(number) => Primitive::I64(*number),
            Self::WideUnsigned(number) => Primitive::U128(*number),
            Self::WideSigned(number) => Primitive::I128(*number),
            Self::F32(number) => Primitive::F32(*number),
            Self::F64(number) => Primitive::F64(*number),
            Self::Text(Cow::Borrowed(text)) => return visitor.visit(Found::BorrowedStr(text)),
            Self::Text(text) => Primitive::Str(text),
            Self::Bytes(Cow::Borrowed(bytes)) => return visitor.visit(Found::BorrowedBytes(bytes)),
            Self::Bytes(bytes) => Primitive::Bytes(bytes),
            _ => return Err(self.mismatch(visitor)),
        };
        visitor.primitive(value)
    }

    #[cold]
    pub(super) fn mismatch(&self, expected: &dyn Expected) -> ReadError {
        let found = match self {
            Self::Null => Unexpected::Unit,
            Self::Bool(truth) => Unexpected::Bool(*truth),
            Self::Unsigned(number) => Unexpected::Unsigned(*number),
            Self::Signed(number) => Unexpected::Signed(*number),
            Self::WideUnsigned(_) | Self::WideSigned(_) => Unexpected::Other("a very large number"),
            Self::F32(number) => Unexpected::Float((*number).into()),
            Self::F64(number) => Unexpected::Float(*number),
            Self::Text(text) => Unexpected::Str(text),
            Self::Bytes(bytes) => Unexpected::Bytes(bytes),
            Self::Array(_) => Unexpected::Seq,
            Self::Map(_) => Unexpected::Map,
            Self::Extension(-1, _) => Unexpected::Other("a timestamp"),
            Self::Extension(..) | Self::Tag(_) => Unexpected::Other("an extension type"),
            Self::Simple => Unexpected::Other("an unassigned simple value"),
        };
        ReadError::invalid_type(found, expected)
    }
}
