use std::cmp::Reverse;

use super::header::{Items, Parameters};
use super::media_type::has_syntax;
use super::{MediaType, Offer, Offers};

/// One media type to look for among the offers: a request's Content-Type, or a mapping's target.
#[derive(Clone, Copy)]
pub(crate) struct ContentType<'a> {
    essence: &'a [u8],
    parameters: Parameters<'a>,
}

impl<'a> ContentType<'a> {
    pub(crate) fn parse(line: &'a [u8]) -> Option<Self> {
        let mut items = Items::new(line);
        let item = items.next()?.filter(|item| item.name.contains(&b'/'))?;
        items.next().is_none().then_some(Self { essence: item.name, parameters: item.parameters })
    }

    pub(super) fn of(media_type: &MediaType<'a>) -> Self {
        Self { essence: media_type.essence().as_bytes(), parameters: media_type.parameters() }
    }

    pub(crate) fn parameter(&self, name: &str) -> Option<String> {
        let value: Vec<u8> = self.parameters.get(name.as_bytes())?.unescaped().collect();
        Some(String::from_utf8_lossy(&value).into_owned())
    }

    /// The offer of this type with no conflicting parameter and the most agreeing ones.
    pub(super) fn closest<'o>(&self, offers: impl Iterator<Item = Offer<'o>>) -> Option<Offer<'o>> {
        offers
            .filter(|offer| offer.media_type().is(self.essence))
            .filter_map(|offer| Some((offer, offer.media_type().agreement(&self.parameters)?)))
            .min_by_key(|(_, agreement)| Reverse(agreement.agreeing))
            .map(|(offer, _)| offer)
    }
}

impl<'a> Offers<'a> {
    /// The offer that reads a body of this Content-Type.
    pub fn reader_for(&self, content_type: &[u8]) -> Option<Offer<'a>> {
        let sent = ContentType::parse(content_type)?;
        sent.closest(self.iter()).or_else(|| {
            // A type that is listed, but with other parameters, is not for a suffix to take.
            if self.iter().any(|offer| offer.media_type().is(sent.essence)) {
                return None;
            }
            self.iter().find(|offer| {
                let suffix = offer.entry().suffix.filter(|_| sent.essence.contains(&b'+'));
                suffix.is_some_and(|suffix| has_syntax(sent.essence, suffix))
            })
        })
    }
}
