//! JSON as a tree that keeps what a `Value` loses: the order of keys, repeated keys, and spelling.

use serde_json::value::RawValue;
use serde_with::{As, Map, Same};

use crate::erased::AnyValue;

pub(super) enum Node {
    /// A number, a string, a truth value or `null`, as it was written.
    Scalar(String),
    List(Vec<Node>),
    /// Each key has its quotes.
    Object(Vec<(String, Node)>),
}

impl Node {
    /// What serde_json writes for `value`, if it can.
    pub(super) fn of(value: &dyn AnyValue) -> Option<Self> {
        Some(Self::parse(&serde_json::to_string(value).ok()?))
    }

    pub(super) fn parse(json: &str) -> Self {
        if json.starts_with('[') {
            let items: Vec<&RawValue> = serde_json::from_str(json).unwrap();
            Self::List(items.iter().map(|item| Self::parse(item.get())).collect())
        } else if json.starts_with('{') {
            let mut reader = serde_json::Deserializer::from_str(json);
            let members: Vec<(String, &RawValue)> =
                As::<Map<Same, Same>>::deserialize(&mut reader).unwrap();
            let member = |(key, value): &(String, &RawValue)| {
                (serde_json::to_string(key).unwrap(), Self::parse(value.get()))
            };
            Self::Object(members.iter().map(member).collect())
        } else {
            Self::Scalar(json.to_owned())
        }
    }

    /// The text of each number in it, in order.
    pub(super) fn into_numbers(self) -> Vec<String> {
        match self {
            Self::Scalar(text) => Vec::from_iter(is_number(&text).then_some(text)),
            Self::List(items) => items.into_iter().flat_map(Self::into_numbers).collect(),
            Self::Object(all) => all.into_iter().flat_map(|(_, it)| it.into_numbers()).collect(),
        }
    }
}

/// Whether `text` is a number by JSON's grammar, with no space around it.
pub(super) fn is_number(text: &str) -> bool {
    text.starts_with(|first: char| first == '-' || first.is_ascii_digit())
        && text.ends_with(|last: char| last.is_ascii_digit())
        && text.parse::<serde_json::Number>().is_ok()
}
