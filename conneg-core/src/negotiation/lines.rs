//! Finds the headers that negotiation reads, in one walk over the request's.

use super::header::{Item, Items};
use super::{Refusal, Request};

/// The most bytes of one negotiation header, all its lines together.
pub(super) const HEADER_LIMIT: usize = 16 * 1024;

const NAMES: [&str; 6] = [
    "Accept",
    "Accept-Charset",
    "Accept-Encoding",
    "Accept-Language",
    "Content-Type",
    "X-Requested-With",
];

/// The lines of one header, which count as one list.
#[derive(Clone, Copy)]
pub(super) struct Lines<'r> {
    request: &'r dyn Request,
    name: &'r str,
    first: Option<&'r [u8]>,
    repeated: bool,
}

impl<'r> Lines<'r> {
    /// Looks the header up when its lines are asked for.
    pub fn of(request: &'r dyn Request, name: &'r str) -> Self {
        Self { request, name, first: None, repeated: true }
    }

    /// The header's only line, if it is known to have exactly one.
    #[inline]
    pub fn only(&self) -> Option<&'r [u8]> {
        self.first.filter(|_| !self.repeated)
    }

    /// Whether the header is known to be missing.
    #[inline]
    pub fn is_absent(&self) -> bool {
        self.first.is_none() && !self.repeated
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(&'r [u8])) {
        if self.repeated {
            self.request.for_each_header(&mut |name, line| {
                if name.eq_ignore_ascii_case(self.name) {
                    visit(line);
                }
            });
        } else if let Some(line) = self.first {
            visit(line);
        }
    }

    /// Visits the well-formed items.
    #[inline(always)]
    pub fn for_each_item(&self, mut visit: impl FnMut(Item<'r>)) {
        self.for_each(|line| {
            for item in Items::new(line).flatten() {
                visit(item);
            }
        });
    }

    pub fn any(&self, mut test: impl FnMut(&[u8]) -> bool) -> bool {
        let mut found = false;
        self.for_each(|line| found = found || test(line));
        found
    }

    /// Whether a line has `text` in it, in any case.
    pub fn contain(&self, text: &str) -> bool {
        let is_text = |window: &[u8]| window.eq_ignore_ascii_case(text.as_bytes());
        self.any(|line| text.is_empty() || line.windows(text.len()).any(is_text))
    }
}

/// Where the negotiation headers of a request are.
pub(super) struct Headers<'r> {
    request: &'r dyn Request,
    first: [Option<&'r [u8]>; NAMES.len()],
    /// Whether any of them has several lines or a long one.
    unusual: bool,
}

impl<'r> Headers<'r> {
    #[inline(always)]
    pub fn find(request: &'r dyn Request) -> Self {
        let mut headers = Self { request, first: [None; NAMES.len()], unusual: false };
        request.for_each_header(&mut |name, line| {
            if let Some(slot) = slot_of(name) {
                let earlier = headers.first[slot].replace(line);
                headers.unusual |= earlier.is_some() || line.len() > HEADER_LIMIT;
            }
        });
        headers
    }

    #[inline]
    pub fn check_sizes(&self) -> Result<(), Refusal> {
        if self.unusual { check_header_sizes(self.request) } else { Ok(()) }
    }

    #[inline(always)]
    fn lines(&self, slot: usize) -> Lines<'r> {
        let (request, first) = (self.request, self.first[slot]);
        Lines { request, name: NAMES[slot], first, repeated: self.unusual }
    }

    #[inline]
    pub fn accept(&self) -> Lines<'r> {
        self.lines(0)
    }

    #[inline]
    pub fn accept_charset(&self) -> Lines<'r> {
        self.lines(1)
    }

    #[inline]
    pub fn requested_with(&self) -> Lines<'r> {
        self.lines(5)
    }
}

#[inline]
fn slot_of(name: &str) -> Option<usize> {
    let is = |slot: usize| name.eq_ignore_ascii_case(NAMES[slot]).then_some(slot);
    match name.len() {
        6 => is(0),
        14 => is(1),
        15 => is(2).or_else(|| is(3)),
        12 => is(4),
        16 => is(5),
        _ => None,
    }
}

/// Refuses a request with a negotiation header over the limit.
pub fn check_header_sizes(request: &dyn Request) -> Result<(), Refusal> {
    let mut sizes = [0; NAMES.len()];
    request.for_each_header(&mut |name, line| {
        if let Some(slot) = slot_of(name) {
            sizes[slot] += line.len();
        }
    });
    match sizes.iter().position(|size| *size > HEADER_LIMIT) {
        Some(slot) => Err(Refusal::HeaderTooLarge(NAMES[slot])),
        None => Ok(()),
    }
}
