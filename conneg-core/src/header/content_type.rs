//! A media type as a client sent it, read leniently.

use super::items::{Items, Parameters};
use super::media_type::{MediaType, has_syntax};

/// One media type to look for among the offers: a request's Content-Type, or a mapping's target.
#[derive(Clone, Copy)]
pub(crate) struct ContentType<'a> {
    pub essence: &'a [u8],
    pub parameters: Parameters<'a>,
}

impl<'a> ContentType<'a> {
    pub(crate) fn parse(line: &'a [u8]) -> Option<Self> {
        let mut items = Items::new(line);
        let item = items.next()?.filter(|item| item.name.contains(&b'/'))?;
        items.next().is_none().then_some(Self { essence: item.name, parameters: item.parameters })
    }

    pub(crate) fn of(media_type: &MediaType<'a>) -> Self {
        Self { essence: media_type.essence().as_bytes(), parameters: media_type.parameters() }
    }

    /// Whether the subtype ends in `+suffix`.
    pub(crate) fn has_suffix(&self, suffix: &str) -> bool {
        self.essence.contains(&b'+') && has_syntax(self.essence, suffix)
    }

    pub(crate) fn parameter(&self, name: &str) -> Option<String> {
        let value: Vec<u8> = self.parameters.get(name.as_bytes())?.unescaped().collect();
        Some(String::from_utf8_lossy(&value).into_owned())
    }
}
