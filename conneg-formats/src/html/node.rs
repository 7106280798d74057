//! A value as a tree. A table needs every row's fields before it can write its header, and
//! `serde_json::Value` would sort the fields and round large numbers.

use crate::json::raw;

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
                let mut items = Vec::new();
                raw::for_each_item(json, |item| items.push(Self::parse(item)))?;
                Self::List(items.into_iter().collect::<Result<_, _>>()?)
            }
            Some(b'{') => {
                let fields = raw::fields(json)?.into_iter();
                let fields = fields.map(|(name, value)| Ok((name, Self::parse(value)?)));
                Self::Record(fields.collect::<serde_json::Result<_>>()?)
            }
            Some(b'"') => Self::Text(serde_json::from_str(json)?),
            Some(b't' | b'f') => Self::Text(json.to_owned()),
            Some(b'n') | None => Self::Nothing,
            Some(_) => Self::Number(json),
        })
    }
}
