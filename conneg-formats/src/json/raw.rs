//! Steps into JSON text without reading its values.

use std::fmt;

use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

/// Calls `visit` with the text of each item of an array.
pub(crate) fn for_each_item<'a>(
    array: &'a str,
    visit: impl FnMut(&'a str),
) -> serde_json::Result<()> {
    serde_json::Deserializer::from_str(array).deserialize_seq(EachItem(visit))
}

/// The names of an object, in order, each with the text of its value.
pub(crate) fn fields(object: &str) -> serde_json::Result<Vec<(String, &str)>> {
    serde_json::Deserializer::from_str(object).deserialize_map(InOrder)
}

struct EachItem<F>(F);

impl<'de, F: FnMut(&'de str)> Visitor<'de> for EachItem<F> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element::<&RawValue>()? {
            self.0(item.get());
        }
        Ok(())
    }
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
