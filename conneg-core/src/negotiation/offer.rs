//! What there is to choose from: each media type of each formatter.

use crate::{Charset, Formatter, MediaType, Request, Stance};

/// A formatter as the negotiator sees it: a name, media types and charsets.
///
/// ```
/// use conneg::{Entry, formats::Csv};
///
/// assert_eq!(Entry::of::<Csv>().media_types()[0].essence(), "text/csv");
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Entry<'a> {
    name: &'a str,
    media_types: &'a [MediaType<'a>],
    charsets: &'a [Charset],
    pub(super) suffix: Option<&'a str>,
    pub(super) stance: Option<fn(&dyn Request) -> Stance>,
}

impl<'a> Entry<'a> {
    /// An entry built by hand. The first media type and the first charset are the defaults.
    pub const fn new(
        name: &'a str,
        media_types: &'a [MediaType<'a>],
        charsets: &'a [Charset],
    ) -> Self {
        Self { name, media_types, charsets, suffix: None, stance: None }
    }

    /// The entry of a formatter with no settings.
    pub const fn of<F: Formatter>() -> Self {
        Self::new(F::NAME, F::MEDIA_TYPES, F::CHARSETS).behaving(F::SUFFIX, F::STANCE)
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn behaving(
        self,
        suffix: Option<&'a str>,
        stance: Option<fn(&dyn Request) -> Stance>,
    ) -> Self {
        Self { suffix, stance, ..self }
    }

    /// What `?format=` calls it.
    pub const fn name(&self) -> &'a str {
        self.name
    }

    /// Its media types.
    pub const fn media_types(&self) -> &'a [MediaType<'a>] {
        self.media_types
    }

    /// Its charsets.
    pub const fn charsets(&self) -> &'a [Charset] {
        self.charsets
    }
}

/// The formatters that can handle a value, in order of preference.
///
/// ```
/// use conneg::formats::{Csv, Json};
/// use conneg::{Entry, Negotiate, Negotiator, Offers, RequestHead};
///
/// const OFFERS: Offers<'static> = Offers::new(&[Entry::of::<Json>(), Entry::of::<Csv>()]);
/// let request = RequestHead::get("/").with("Accept", "text/csv");
/// assert_eq!(Negotiator::new().negotiate(&request, OFFERS)?.name(), "csv");
/// # Ok::<(), conneg::Refusal>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Offers<'a> {
    entries: &'a [Entry<'a>],
    /// One bit for each of the first 64 entries that is passed over.
    skipped: u64,
    /// A bit for the length of each `type/subtype`, so that most other names are ruled out at once.
    lengths: u64,
    has_parameters: bool,
    pub(super) has_stances: bool,
    /// Whether any offer has more than one charset.
    pub(super) has_charsets: bool,
    /// Whether `application/json` is on offer, but not first.
    pub(super) is_json_later: bool,
}

impl<'a> Offers<'a> {
    /// Every media type of every entry.
    pub const fn new(entries: &'a [Entry<'a>]) -> Self {
        let (mut lengths, mut has_parameters, mut has_stances) = (0, false, false);
        let mut rest = entries;
        while let [entry, later @ ..] = rest {
            has_stances |= entry.stance.is_some();
            rest = later;
            let mut media_types = entry.media_types;
            while let [media_type, later @ ..] = media_types {
                lengths |= 1 << (media_type.essence().len() % 64);
                has_parameters |= media_type.as_str().len() > media_type.essence().len();
                media_types = later;
            }
        }
        let (has_charsets, is_json_later) = (false, false);
        Self {
            entries,
            skipped: 0,
            lengths,
            has_parameters,
            has_stances,
            has_charsets,
            is_json_later,
        }
        .with_vary()
    }

    /// Works out what Vary depends on, so that a constant list does that at compile time.
    const fn with_vary(mut self) -> Self {
        let (mut position, mut is_first, mut has_json) = (0, true, false);
        (self.has_charsets, self.is_json_later) = (false, false);
        while position < self.entries.len() {
            let entry = &self.entries[position];
            let mut media_types = if self.includes(position) { entry.media_types } else { &[] };
            while let [media_type, later @ ..] = media_types {
                self.has_charsets |= entry.charsets.len() > 1;
                if !has_json && media_type.essence().eq_ignore_ascii_case("application/json") {
                    (has_json, self.is_json_later) = (true, !is_first);
                }
                (media_types, is_first) = (later, false);
            }
            position += 1;
        }
        self
    }

    /// These offers without those of the entry at `position`, which must be below 64.
    #[doc(hidden)]
    #[must_use]
    pub const fn without(mut self, position: usize) -> Self {
        self.skipped |= 1 << position;
        self.with_vary()
    }

    #[doc(hidden)]
    #[inline]
    pub const fn includes(&self, position: usize) -> bool {
        position < self.entries.len() && (position >= 64 || self.skipped >> position & 1 == 0)
    }

    #[doc(hidden)]
    pub const fn entries(&self) -> &'a [Entry<'a>] {
        self.entries
    }

    /// The offers, in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Offer<'a>> + Clone + use<'a> {
        Iter { offers: *self, position: 0, rank: 0 }
    }

    /// As [`iter`](Self::iter), in the plain loops that the optimiser does best with.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(Offer<'a>)) {
        let mut skipped = self.skipped;
        for (entry, position) in self.entries.iter().zip(0..) {
            if skipped & 1 == 0 {
                let mut preferred = true;
                for media_type in entry.media_types {
                    visit(Offer { entry, media_type, position, preferred });
                    preferred = false;
                }
            }
            skipped >>= 1;
        }
    }

    /// `false` if no offer has this `type/subtype`.
    #[inline]
    pub(super) fn may_have(&self, essence: &[u8]) -> bool {
        self.lengths >> (essence.len() % 64) & 1 == 1
    }

    #[inline]
    pub(super) fn has_parameters(&self) -> bool {
        self.has_parameters
    }
}

#[derive(Clone)]
struct Iter<'a> {
    offers: Offers<'a>,
    position: usize,
    rank: usize,
}

impl<'a> Iterator for Iter<'a> {
    type Item = Offer<'a>;

    #[inline]
    fn next(&mut self) -> Option<Offer<'a>> {
        loop {
            let Self { offers, position, rank } = *self;
            let entry = offers.entries.get(position)?;
            match entry.media_types.get(rank) {
                Some(media_type) if offers.includes(position) => {
                    self.rank += 1;
                    let (position, preferred) = (position as u32, rank == 0);
                    return Some(Offer { entry, media_type, position, preferred });
                }
                _ => (self.position, self.rank) = (position + 1, 0),
            }
        }
    }
}

/// One media type of one formatter.
///
/// ```
/// use conneg::{Entry, Offers, formats::Json};
///
/// const OFFERS: Offers<'static> = Offers::new(&[Entry::of::<Json>()]);
/// let offered: Vec<_> = OFFERS.iter().map(|offer| offer.media_type().as_str()).collect();
/// assert_eq!(offered, ["application/json", "text/json"]);
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Offer<'a> {
    entry: &'a Entry<'a>,
    media_type: &'a MediaType<'a>,
    position: u32,
    preferred: bool,
}

impl<'a> Offer<'a> {
    /// The formatter's name.
    #[inline]
    pub fn name(&self) -> &'a str {
        self.entry.name
    }

    /// The media type.
    #[inline]
    pub fn media_type(&self) -> &'a MediaType<'a> {
        self.media_type
    }

    /// The formatter's entry.
    #[inline]
    pub fn entry(&self) -> &'a Entry<'a> {
        self.entry
    }

    /// The formatter's place in its list, from 0.
    #[inline]
    pub fn position(&self) -> usize {
        self.position as usize
    }

    /// Whether this is the formatter's first media type.
    #[inline]
    pub fn is_preferred(&self) -> bool {
        self.preferred
    }
}
