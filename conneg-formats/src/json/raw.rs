//! Steps into JSON text without reading its values.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// The names of an object, in order, each with the text of its value.
pub(crate) fn fields(object: &str) -> serde_json::Result<Vec<(String, &str)>> {
    serde_json::Deserializer::from_str(object).deserialize_map(InOrder)
}

struct InOrder;

impl<'de> Visitor<'de> for InOrder {
    type Value = Vec<(String, &'de str)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let mut all = Vec::new();
        while let Some((name, value)) = fields.next_entry::<String, &RawValue>()? {
            all.push((name, value.get()));
        }
        Ok(all)
    }
}
