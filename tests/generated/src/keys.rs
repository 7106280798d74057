//! Tells whether JSON has a key twice in one object, which a `Value` would not show.

use std::collections::BTreeSet;

use serde_json::value::RawValue;
use serde_with::{As, Map, Same};

/// Whether any object in `json` has two members of one name.
pub(crate) fn are_repeated(json: &str) -> bool {
    let mut reader = serde_json::Deserializer::from_str(json);
    if let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(json) {
        return items.iter().any(|item| are_repeated(item.get()));
    }
    let members: Vec<(String, &RawValue)> =
        As::<Map<Same, Same>>::deserialize(&mut reader).unwrap_or_default();
    let mut seen = BTreeSet::new();
    members.iter().any(|(key, value)| !seen.insert(key) || are_repeated(value.get()))
}
