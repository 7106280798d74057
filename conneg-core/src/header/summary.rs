//! What one walk over a request's headers finds, so that a usual request needs no second.

/// The most bytes of one negotiation header, all its lines together.
pub(crate) const HEADER_LIMIT: usize = 16 * 1024;

/// The negotiation headers. In lower case, as frameworks give them, which is quicker to compare.
pub(crate) const NAMES: [&str; 6] = [
    "accept",
    "accept-charset",
    "accept-encoding",
    "accept-language",
    "content-type",
    "x-requested-with",
];

pub(crate) const ACCEPT: usize = 0;
pub(crate) const ACCEPT_CHARSET: usize = 1;
const ACCEPT_ENCODING: usize = 2;
const ACCEPT_LANGUAGE: usize = 3;
const CONTENT_TYPE: usize = 4;
pub(crate) const REQUESTED_WITH: usize = 5;
/// Set if one of [`NAMES`] has several lines, or a long one.
const UNUSUAL: usize = NAMES.len();
const CONTENT_ENCODING: usize = UNUSUAL + 1;
const CONDITIONS: usize = UNUSUAL + 2;

/// Which of the headers that conneg reads a request has.
#[derive(Debug, Clone, Copy, Default)]
pub struct HeaderSummary<'r> {
    accept: Option<&'r [u8]>,
    content_type: Option<&'r [u8]>,
    /// A bit for each of [`NAMES`], and for each constant after them.
    seen: u32,
}

impl<'r> HeaderSummary<'r> {
    /// Comparing with the `http` crate's constants is quicker than comparing text.
    #[cfg(feature = "http")]
    pub(crate) fn of_map(headers: &'r http::HeaderMap) -> Self {
        use http::header as name;

        static X_REQUESTED_WITH: http::HeaderName =
            http::HeaderName::from_static(NAMES[REQUESTED_WITH]);
        let mut summary = Self::default();
        for (key, value) in headers {
            let line = value.as_bytes();
            if key == name::ACCEPT {
                summary.add_to(ACCEPT, line);
            } else if key == name::ACCEPT_CHARSET {
                summary.add_to(ACCEPT_CHARSET, line);
            } else if key == name::ACCEPT_ENCODING {
                summary.add_to(ACCEPT_ENCODING, line);
            } else if key == name::ACCEPT_LANGUAGE {
                summary.add_to(ACCEPT_LANGUAGE, line);
            } else if key == name::CONTENT_TYPE {
                summary.add_to(CONTENT_TYPE, line);
            } else if key == name::CONTENT_ENCODING {
                summary.seen |= 1 << CONTENT_ENCODING;
            } else if key == name::IF_MATCH
                || key == name::IF_NONE_MATCH
                || key == name::IF_MODIFIED_SINCE
                || key == name::IF_UNMODIFIED_SINCE
            {
                summary.seen |= 1 << CONDITIONS;
            } else if *key == X_REQUESTED_WITH {
                summary.add_to(REQUESTED_WITH, line);
            }
        }
        summary
    }

    // Forced inline with the two functions that it calls, it saves a tenth of a short negotiation.
    #[inline(always)]
    pub(crate) fn add(&mut self, name: &str, line: &'r [u8]) {
        // Most of a browser's headers end here.
        match name.as_bytes().first().map(|first| first | 0x20) {
            Some(b'a' | b'c' | b'x') => {}
            Some(b'i') => return self.seen |= 1 << CONDITIONS,
            _ => return,
        }
        match slot_of(name) {
            Some(slot) => self.add_to(slot, line),
            None => self.seen |= u32::from(is(name, "content-encoding")) << CONTENT_ENCODING,
        }
    }

    #[inline]
    fn add_to(&mut self, slot: usize, line: &'r [u8]) {
        match slot {
            ACCEPT => self.accept = Some(line),
            CONTENT_TYPE => self.content_type = self.content_type.or(Some(line)),
            _ => {}
        }
        if self.has(slot) || line.len() > HEADER_LIMIT {
            self.seen |= 1 << UNUSUAL;
        }
        self.seen |= 1 << slot;
    }

    #[inline]
    pub(crate) fn has(&self, slot: usize) -> bool {
        self.seen & 1 << slot != 0
    }

    /// Whether each negotiation header is at most one line, which is within the limit.
    #[inline]
    pub fn is_usual(&self) -> bool {
        !self.has(UNUSUAL)
    }

    /// The whole Accept header of a [usual](Self::is_usual) request.
    #[inline]
    pub fn only_accept(&self) -> Option<&'r [u8]> {
        self.accept.filter(|_| self.is_usual())
    }

    /// The first line of Content-Type.
    #[inline]
    pub fn content_type(&self) -> Option<&'r [u8]> {
        self.content_type
    }

    /// Whether there is a Content-Encoding.
    #[inline]
    pub fn has_content_encoding(&self) -> bool {
        self.has(CONTENT_ENCODING)
    }

    /// `false` only if there is no If-Match, If-None-Match, If-Modified-Since or If-Unmodified-Since.
    #[inline]
    pub fn may_have_conditions(&self) -> bool {
        self.has(CONDITIONS)
    }
}

/// The place of a header among [`NAMES`].
#[inline(always)]
pub(crate) fn slot_of(name: &str) -> Option<usize> {
    let named = |slot: usize| is(name, NAMES[slot]).then_some(slot);
    match name.len() {
        6 => named(ACCEPT),
        14 => named(ACCEPT_CHARSET),
        15 if name == NAMES[ACCEPT_LANGUAGE] => Some(ACCEPT_LANGUAGE),
        15 => named(ACCEPT_ENCODING).or_else(|| named(ACCEPT_LANGUAGE)),
        12 => named(CONTENT_TYPE),
        16 => named(REQUESTED_WITH),
        _ => None,
    }
}

#[inline(always)]
fn is(name: &str, known: &str) -> bool {
    name == known || name.eq_ignore_ascii_case(known)
}
