//! The constant table of offers that a list gives for one type.

use conneg_core::{Entry, Offer, Offers};

use super::{Ability, FormatterInfo};

/// The entries of a list that handle one type in one direction.
#[derive(Debug, Clone, Copy)]
pub struct Table {
    pub(crate) offers: Offers<'static>,
    pub(crate) info: &'static [FormatterInfo],
    /// Why each entry is on offer or not. Empty until the list is applied to a type.
    pub(crate) abilities: &'static [Ability],
}

impl Table {
    pub(super) const fn new(
        entries: &'static [Entry<'static>],
        info: &'static [FormatterInfo],
    ) -> Self {
        Self { offers: Offers::new(entries), info, abilities: &[] }
    }

    /// Only the entries that fit a type.
    pub(super) const fn applied(mut self, abilities: &'static [Ability]) -> Self {
        self.abilities = abilities;
        let (mut position, mut rest) = (0, abilities);
        while let [ability, later @ ..] = rest {
            if !ability.fits() {
                self.offers = self.offers.without(position);
            }
            (position, rest) = (position + 1, later);
        }
        self
    }

    /// Only the entries that stream.
    #[cfg(feature = "__web")]
    pub(crate) const fn streaming(mut self) -> Self {
        let mut position = 0;
        while position < self.info.len() {
            if !self.info[position].streams {
                self.offers = self.offers.without(position);
            }
            position += 1;
        }
        self
    }

    /// Only the entries that read a list row by row.
    #[cfg(feature = "__web")]
    pub(crate) const fn reading_rows(mut self) -> Self {
        let mut position = 0;
        while position < self.info.len() {
            if !self.info[position].reads_rows {
                self.offers = self.offers.without(position);
            }
            position += 1;
        }
        self
    }

    /// Whether any entry defers work.
    #[cfg(feature = "__web")]
    pub(crate) const fn has_deferring(&self) -> bool {
        let mut rest = self.info;
        while let [FormatterInfo { defers: false, .. }, later @ ..] = rest {
            rest = later;
        }
        !rest.is_empty()
    }

    #[cfg(feature = "__web")]
    pub(crate) const fn is_empty(&self) -> bool {
        let mut position = 0;
        while position < self.info.len() && !self.offers.includes(position) {
            position += 1;
        }
        position == self.info.len()
    }

    /// Whether any formatter of the list reads on a worker thread.
    #[cfg(feature = "__web")]
    pub(crate) const fn has_preparing(&self) -> bool {
        let mut rest = self.info;
        while let [FormatterInfo { prepare: None, .. }, later @ ..] = rest {
            rest = later;
        }
        !rest.is_empty()
    }

    /// The first entry on offer whose formatter has the type of `other`'s.
    #[cfg(feature = "__web")]
    pub(crate) fn position_of(&self, other: &FormatterInfo) -> Option<usize> {
        let is_alike = |position: usize| self.info[position].formatter_type == other.formatter_type;
        (0..self.info.len()).find(|position| self.offers.includes(*position) && is_alike(*position))
    }

    /// Whether the entry at `position` reads forms with files in them.
    #[cfg(any(feature = "__web", feature = "multipart"))]
    #[inline]
    pub(crate) fn holds_files(&self, position: usize) -> bool {
        self.info.get(position).is_some_and(|info| info.holds_files)
    }

    #[inline]
    pub(crate) fn info_of(&self, offer: Offer<'_>) -> Option<&'static FormatterInfo> {
        self.info.get(offer.position())
    }

    /// The media types on offer, each once.
    pub(crate) fn media_types(&self) -> Vec<&'static str> {
        let mut all = Vec::new();
        for offer in self.offers.iter() {
            if !all.contains(&offer.media_type().as_str()) {
                all.push(offer.media_type().as_str());
            }
        }
        all
    }
}
