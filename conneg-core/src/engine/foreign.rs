//! All that the engine and the formats know of other crates' insides: the names by which a type
//! signals to its own crate's format, and how rust_decimal's visitors describe themselves.

use std::fmt::{self, Write};

use serde::de::Expected;

use super::source::Str;
use super::sources::{deserialize, visit_entry};
use super::{Found, Hint, Primitive, Source, Visitor};
use crate::{ReadError, WriteError};

/// serde_json's `RawValue`. It is written as a struct of this name, whose one field is JSON text. It
/// is read as a newtype of this name, from a map with this key.
pub const RAW_VALUE: &str = "$serde_json::private::RawValue";
/// The same for serde_json's `Number`, under the feature `arbitrary_precision`.
const NUMBER: &str = "$serde_json::private::Number";
/// Whether that feature is on. A `Number` then holds text.
pub const HAS_ARBITRARY_PRECISION: bool = std::mem::needs_drop::<serde_json::Number>();
/// The newtype by which rmp-serde's users write and read an extension.
pub const EXTENSION: &str = "_ExtStruct";
/// The enum by which ciborium's users write a value with a tag, or with none.
pub(super) const CBOR_TAG: &str = "@@TAG@@";
/// The name of the struct that serde reads a `SystemTime` as: seconds, and then nanoseconds.
pub const SYSTEM_TIME: &str = "SystemTime";

/// What a type says of the next value to the format that it was made for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Marker {
    /// It is the number and the data of a MessagePack extension.
    Extension,
    /// It is a CBOR tag and its value.
    Tag,
    /// It could have had a CBOR tag, and has none.
    NoTag,
}

/// Whether a struct or field of this name is serde_json's wrapper around JSON text.
#[inline]
pub fn is_json_text(name: &str) -> bool {
    matches!(name.as_bytes(), [b'$', ..]) && (name == RAW_VALUE || name == NUMBER)
}

/// An internally tagged enum adds its tag to whatever struct its variant writes, even to that wrapper.
#[cold]
pub fn tag_beside_json_text() -> WriteError {
    WriteError::new("an enum's tag cannot be put inside a number or a RawValue")
}

/// Gives a `RawValue` its text.
pub fn visit_raw_value<'de>(
    json: Found<'_, 'de>,
    visitor: &mut dyn Visitor<'de>,
) -> Result<(), ReadError> {
    visit_entry(RAW_VALUE, json, visitor)
}

/// A source that a `RawValue` is read from, or its visitor. A format other than JSON gives it a
/// newtype, whose content is turned into JSON text here.
pub(super) struct ForRawValue<'a, T: ?Sized>(pub &'a mut T);

impl<'de> Source<'de> for ForRawValue<'_, dyn Source<'de> + '_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        self.0.read(hint, &mut ForRawValue(visitor))
    }
}

impl Expected for ForRawValue<'_, dyn Visitor<'_> + '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Expected::fmt(self.0, formatter)
    }
}

impl<'de> Visitor<'de> for ForRawValue<'_, dyn Visitor<'de> + '_> {
    fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), ReadError> {
        let Found::Newtype(content) = found else { return self.0.visit(found) };
        let json = deserialize::<serde_json::Value>(content)?.to_string();
        visit_raw_value(Found::Primitive(Primitive::Str(&json)), self.0)
    }
}

/// Gives a `Number` of arbitrary precision its text.
pub fn visit_arbitrary_number(text: &str, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
    visit_entry(NUMBER, Found::Primitive(Primitive::Str(text)), visitor)
}

/// A key of a map, or its visitor, which refuses [`RAW_VALUE`]. `serde_json::Value` would parse that
/// key's value as JSON, to a depth that no reader has counted.
pub(super) struct GuardedKey<'a, T: ?Sized>(pub &'a mut T);

impl<'de> Source<'de> for GuardedKey<'_, dyn Source<'de> + '_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        match hint {
            // A `Value` asks for its first key as a `str`, and serde's buffer as any value.
            Hint::Str | Hint::Any | Hint::Identifier => self.0.read(hint, &mut GuardedKey(visitor)),
            _ => self.0.read(hint, visitor),
        }
    }

    fn is_human_readable(&self) -> bool {
        self.0.is_human_readable()
    }

    fn sees_newtypes(&self) -> bool {
        self.0.sees_newtypes()
    }

    fn plain_string(&mut self) -> Option<Str<'de, '_>> {
        self.0.plain_string()
    }
}

impl Expected for GuardedKey<'_, dyn Visitor<'_> + '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Expected::fmt(self.0, formatter)
    }
}

impl<'de> Visitor<'de> for GuardedKey<'_, dyn Visitor<'de> + '_> {
    fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), ReadError> {
        let is_reserved = match found.as_primitive() {
            Some(Primitive::Str(key)) => key == RAW_VALUE,
            Some(Primitive::Bytes(key)) => key == RAW_VALUE.as_bytes(),
            _ => false,
        };
        if is_reserved {
            return Err(ReadError::mismatch(format!("the key \"{RAW_VALUE}\" is reserved")));
        }
        self.0.visit(found)
    }
}

/// Whether a visitor is one of rust_decimal's. This is for a value whose layout is not at hand, or
/// says nothing, as under `#[serde(with = "rust_decimal::serde::float")]`.
pub(super) fn is_decimal_visitor(visitor: &dyn Expected) -> bool {
    struct Start(bool);

    impl Write for Start {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = text.starts_with("a Decimal type");
            Err(fmt::Error)
        }
    }

    let mut start = Start(false);
    let _ = write!(start, "{visitor}");
    start.0
}
