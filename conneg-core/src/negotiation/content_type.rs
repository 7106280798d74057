//! Finds the offer for one media type: a request's Content-Type, or a mapping's target.

use std::cmp::Reverse;

use super::offer::{Offer, Offers};
use crate::header::ContentType;

impl ContentType<'_> {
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
        // What most clients send needs no parsing. With no parameter to agree on, the first wins.
        let first = self.iter().next()?;
        if !self.has_parameters()
            && let Some(b"" | b"; charset=utf-8") =
                content_type.strip_prefix(first.media_type().as_str().as_bytes())
        {
            return Some(first);
        }
        let sent = ContentType::parse(content_type)?;
        sent.closest(self.iter()).or_else(|| {
            // A type that is listed, but with other parameters, is not for a suffix to take.
            if self.iter().any(|offer| offer.media_type().is(sent.essence)) {
                return None;
            }
            self.iter()
                .find(|offer| offer.entry().suffix.is_some_and(|suffix| sent.has_suffix(suffix)))
        })
    }
}
