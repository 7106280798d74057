//! Finds the headers that negotiation reads, in one walk over the request's.

use super::refusal::{HEADER_LIMIT, Refusal};
use crate::header::Weight;
use crate::header::items::{Item, Items};
use crate::request::Request;

/// In lower case, as frameworks give them, which is quicker to compare.
const NAMES: [&str; 6] = [
    "accept",
    "accept-charset",
    "accept-encoding",
    "accept-language",
    "content-type",
    "x-requested-with",
];

const ACCEPT: usize = 0;
const ACCEPT_CHARSET: usize = 1;
const REQUESTED_WITH: usize = 5;

/// The lines of one header, which count as one list.
#[derive(Clone, Copy)]
pub(super) struct Lines<'r> {
    request: &'r dyn Request,
    name: &'r str,
    /// The one line, where it is known.
    only: Option<&'r [u8]>,
    must_search: bool,
}

impl<'r> Lines<'r> {
    /// Looks the header up when its lines are asked for.
    pub fn of(request: &'r dyn Request, name: &'r str) -> Self {
        Self { request, name, only: None, must_search: true }
    }

    /// The header's only line, if it is known to have exactly one.
    #[inline]
    pub fn only(&self) -> Option<&'r [u8]> {
        self.only
    }

    /// Whether the header is known to be missing.
    #[inline]
    pub fn is_absent(&self) -> bool {
        self.only.is_none() && !self.must_search
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(&'r [u8])) {
        if self.must_search {
            self.request.for_each_header(&mut |name, line| {
                if name.eq_ignore_ascii_case(self.name) {
                    visit(line);
                }
            });
        } else if let Some(line) = self.only {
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

/// What one walk over a request's headers found.
#[derive(Clone, Copy)]
pub(super) struct Headers<'r> {
    request: &'r dyn Request,
    accept: Option<&'r [u8]>,
    /// A bit for each of [`NAMES`] that is there, and [`UNUSUAL`].
    seen: u32,
}

/// Set if one of the headers has several lines, or a long one.
const UNUSUAL: u32 = 1 << NAMES.len();

impl<'r> Headers<'r> {
    #[inline(always)]
    pub fn find(request: &'r dyn Request) -> Self {
        let (mut accept, mut seen) = (None, 0);
        request.for_each_header(&mut |name, line| {
            let Some(slot) = slot_of(name) else { return };
            if slot == ACCEPT {
                accept = Some(line);
            }
            let is_unusual = seen & 1 << slot != 0 || line.len() > HEADER_LIMIT;
            seen |= 1 << slot | if is_unusual { UNUSUAL } else { 0 };
        });
        Self { request, accept, seen }
    }

    /// The Accept header, if it is one line and no other header has a say in the choice.
    #[inline(always)]
    pub fn accept_alone(&self) -> Option<&'r [u8]> {
        self.accept
            .filter(|_| self.seen & (UNUSUAL | 1 << ACCEPT_CHARSET | 1 << REQUESTED_WITH) == 0)
    }

    pub fn check_sizes(&self) -> Result<(), Refusal> {
        if self.seen & UNUSUAL == 0 { Ok(()) } else { check_header_sizes(self.request) }
    }

    #[inline(always)]
    fn lines(&self, slot: usize) -> Lines<'r> {
        let only = self.accept.filter(|_| slot == ACCEPT && self.seen & UNUSUAL == 0);
        let must_search = only.is_none() && self.seen & 1 << slot != 0;
        Lines { request: self.request, name: NAMES[slot], only, must_search }
    }

    #[inline]
    pub fn accept(&self) -> Lines<'r> {
        self.lines(ACCEPT)
    }

    #[inline]
    pub fn accept_charset(&self) -> Lines<'r> {
        self.lines(ACCEPT_CHARSET)
    }

    #[inline]
    pub fn requested_with(&self) -> Lines<'r> {
        self.lines(REQUESTED_WITH)
    }
}

#[inline(always)]
fn slot_of(name: &str) -> Option<usize> {
    let is = |slot: usize| {
        (name == NAMES[slot] || name.eq_ignore_ascii_case(NAMES[slot])).then_some(slot)
    };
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

/// The weight that a header such as Accept-Encoding gives each of `names`, where it spells it out.
pub fn weights<const N: usize>(
    request: &dyn Request,
    header: &str,
    names: [&str; N],
) -> [Option<Weight>; N] {
    let mut weights = [None; N];
    Lines::of(request, header).for_each_item(|item| {
        if let Some(at) =
            names.iter().position(|name| item.name.eq_ignore_ascii_case(name.as_bytes()))
        {
            weights[at] = weights[at].max(Some(item.weight));
        }
    });
    weights
}
