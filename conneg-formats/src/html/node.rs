//! A value as a tree. A table needs every row's fields before it can write its header, and
//! `serde_json::Value` would sort the fields and round large numbers.

use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

pub(super) enum Node<'a> {
    Nothing,
    Number(&'a str),
    Text(String),
    List(Vec<Node<'a>>),
    Record(Vec<(String, Node<'a>)>),
}

impl<'a> Node<'a> {
    pub fn parse(json: &'a str) -> serde_json::Result<Self> {
        Ok(match json.as_bytes().first() {
            Some(b'[') => {
                let items: Vec<&RawValue> = serde_json::from_str(json)?;
                Self::List(
                    items.iter().map(|item| Self::parse(item.get())).collect::<Result<_, _>>()?,
                )
            }
            Some(b'{') => {
                let fields = serde_json::Deserializer::from_str(json).deserialize_map(InOrder)?;
                let fields =
                    fields.into_iter().map(|(name, value)| Ok((name, Self::parse(value.get())?)));
                Self::Record(fields.collect::<serde_json::Result<_>>()?)
            }
            Some(b'"') => Self::Text(serde_json::from_str(json)?),
            Some(b't' | b'f') => Self::Text(json.to_owned()),
            Some(b'n') | None => Self::Nothing,
            Some(_) => Self::Number(json),
        })
    }
}

struct InOrder;

impl<'de> Visitor<'de> for InOrder {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| fields.next_entry().transpose()).collect()
    }
}
