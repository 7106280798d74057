//! Writes the value that JSON text stands for, such as that of serde_json's `RawValue`.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::serializer::WriteTo;
use super::sink::untrue_shape;
use super::{Compound, Primitive, Sink, Value};
use crate::{MAX_DEPTH, WriteError};

/// Writes what the one `field` of serde_json's wrapper stands for.
pub(super) fn write(field: Value<'_>, sink: &mut dyn Sink) -> Result<(), WriteError> {
    field.write(&mut JsonText(sink))
}

/// Takes that field, and writes to another sink.
struct JsonText<'a>(&'a mut dyn Sink);

impl Sink for JsonText<'_> {
    fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError> {
        let Primitive::Str(text) = value else { return Err(untrue_shape("a single value")) };
        RawJson { text: text.trim(), depth: 0 }.write_to(self.0)
    }
}

struct RawJson<'a> {
    text: &'a str,
    depth: usize,
}

impl WriteTo for RawJson<'_> {
    fn write_to(&self, sink: &mut dyn Sink) -> Result<(), WriteError> {
        let Self { text, depth } = *self;
        let inner = |text| RawJson { text, depth: depth + 1 };
        match text.as_bytes() {
            _ if depth > MAX_DEPTH => Err(WriteError::new("a RawValue is nested too deep")),
            _ if sink.raw_json(text)? => Ok(()),
            b"null" => sink.primitive(Primitive::Unit),
            b"true" | b"false" => sink.primitive(Primitive::Bool(text == "true")),
            [b'"', ..] => {
                let text: String = serde_json::from_str(text).map_err(WriteError::new)?;
                sink.primitive(Primitive::Str(&text))
            }
            [b'[', ..] => {
                let items: Vec<&RawValue> = serde_json::from_str(text).map_err(WriteError::new)?;
                sink.begin(Compound::Seq(Some(items.len())))?;
                items.into_iter().try_for_each(|item| sink.item(Value(&inner(item.get()))))?;
                sink.end()
            }
            [b'{', ..] => {
                let entries = serde_json::Deserializer::from_str(text).deserialize_map(InOrder);
                let entries = entries.map_err(WriteError::new)?;
                sink.begin(Compound::Map(Some(entries.len())))?;
                for (key, value) in entries {
                    sink.key(Value::new(&key))?;
                    sink.value(Value(&inner(value.get())))?;
                }
                sink.end()
            }
            _ => {
                let whole = text.parse().map(Primitive::U64).or(text.parse().map(Primitive::I64));
                let number = whole.ok().filter(|_| text != "-0").map(Ok);
                let number = number.unwrap_or_else(|| text.parse().map(Primitive::F64));
                sink.primitive(number.map_err(WriteError::new)?)
            }
        }
    }
}

/// Reads the entries of an object, which a `serde_json::Map` would sort.
struct InOrder;

impl<'de> Visitor<'de> for InOrder {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| entries.next_entry().transpose()).collect()
    }
}
