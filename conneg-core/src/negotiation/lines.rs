//! The lines of the headers that negotiation reads, and the limit on their size.

use super::refusal::Refusal;
use crate::header::Weight;
use crate::header::items::{Item, Items};
use crate::header::summary::{
    ACCEPT, ACCEPT_CHARSET, HEADER_LIMIT, HeaderSummary, NAMES, REQUESTED_WITH, slot_of,
};
use crate::request::Request;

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

    #[inline]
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
    #[inline]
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

/// The negotiation headers of one request.
#[derive(Clone, Copy)]
pub(super) struct Headers<'r> {
    request: &'r dyn Request,
    summary: HeaderSummary<'r>,
}

impl<'r> Headers<'r> {
    #[inline]
    pub fn find(request: &'r dyn Request) -> Self {
        Self { request, summary: request.header_summary() }
    }

    /// The Accept header, if it is one line and no other header has a say in the choice.
    #[inline]
    pub fn accept_alone(&self) -> Option<&'r [u8]> {
        let has_others = self.summary.has(ACCEPT_CHARSET) || self.summary.has(REQUESTED_WITH);
        self.summary.only_accept().filter(|_| !has_others)
    }

    pub fn check_sizes(&self) -> Result<(), Refusal> {
        if self.summary.is_usual() { Ok(()) } else { measure_headers(self.request) }
    }

    #[inline]
    fn lines(&self, slot: usize) -> Lines<'r> {
        let only = self.summary.only_accept().filter(|_| slot == ACCEPT);
        let must_search = only.is_none() && self.summary.has(slot);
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

/// Refuses a request with a negotiation header over the limit.
#[inline]
pub fn check_header_sizes(request: &dyn Request) -> Result<(), Refusal> {
    Headers::find(request).check_sizes()
}

fn measure_headers(request: &dyn Request) -> Result<(), Refusal> {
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
