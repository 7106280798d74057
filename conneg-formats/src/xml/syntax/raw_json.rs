//! serde_json's `RawValue`, and its `Number` under `arbitrary_precision`, as the values they hold.
//!
//! Each gives a serializer a struct with a private name, whose one field is JSON text.

use conneg_core::MAX_DEPTH;
use serde::ser::{Error, Serialize, SerializeMap, SerializeStruct, Serializer};
use serde_json::value::RawValue;

use crate::json::raw;

pub(crate) const RAW_VALUE: &str = "$serde_json::private::RawValue";
pub(crate) const NUMBER: &str = "$serde_json::private::Number";

#[inline(always)]
pub(crate) fn is_private(name: &str) -> bool {
    name == RAW_VALUE || name == NUMBER
}

/// Serializes JSON text as its value. A number keeps its digits, by passing as a [`NUMBER`].
pub(crate) struct RawJson<'a> {
    text: &'a str,
    depth: usize,
}

impl<'a> RawJson<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.trim(), depth: 0 }
    }
}

impl Serialize for RawJson<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let inner = |text| RawJson { text, depth: self.depth + 1 };
        match self.text.as_bytes() {
            _ if self.depth > MAX_DEPTH => Err(Error::custom("a RawValue is nested too deep")),
            b"null" => serializer.serialize_unit(),
            b"true" | b"false" => serializer.serialize_bool(self.text == "true"),
            [b'"', ..] => {
                let text: String = serde_json::from_str(self.text).map_err(Error::custom)?;
                serializer.serialize_str(&text)
            }
            [b'[', ..] => {
                let items: Vec<&RawValue> =
                    serde_json::from_str(self.text).map_err(Error::custom)?;
                serializer.collect_seq(items.into_iter().map(|item| inner(item.get())))
            }
            [b'{', ..] => {
                let mut map = serializer.serialize_map(None)?;
                for (key, value) in raw::fields(self.text).map_err(Error::custom)? {
                    map.serialize_entry(&key, &inner(value))?;
                }
                map.end()
            }
            _ => {
                let mut number = serializer.serialize_struct(NUMBER, 1)?;
                number.serialize_field(NUMBER, self.text)?;
                number.end()
            }
        }
    }
}
