//! The weight that the Accept header gives each offer.

use std::cmp::Reverse;

use super::lines::Lines;
use super::offer::{Offer, Offers};
use crate::header::items::{Item, Items};
use crate::{Request, Weight};

/// How many offers one pass over the header weighs, with their scores on the stack.
const BATCH: usize = 16;

/// What the name of a media range reaches.
#[derive(Clone, Copy)]
enum Scope<'a> {
    Everything,
    Type(&'a [u8]),
    Name(&'a [u8]),
}

/// Name, `type/*` or `*/*` in the high byte and agreeing parameters in the low. 0 covers nothing.
type Specificity = u16;

impl<'a> Scope<'a> {
    /// The name need not be well-formed: if it reaches an offer, it is.
    #[inline]
    fn of(name: &'a [u8]) -> Self {
        match name {
            b"*" | b"*/*" => Self::Everything,
            [main @ .., b'/', b'*'] => Self::Type(main),
            _ => Self::Name(name),
        }
    }

    #[inline]
    fn reaches(self, offer: &Offer<'_>) -> bool {
        match self {
            Self::Name(name) => offer.media_type().is(name),
            Self::Type(main) => offer.media_type().has_type(main),
            // Otherwise refusing `application/json` would bring `text/json`.
            Self::Everything => offer.is_preferred(),
        }
    }

    #[inline]
    fn level(self) -> u16 {
        match self {
            Self::Name(_) => 3,
            Self::Type(_) => 2,
            Self::Everything => 1,
        }
    }
}

/// The range that sets an offer's weight.
#[derive(Clone, Copy, Default)]
struct Score {
    specificity: Specificity,
    weight: Weight,
    range: u32,
}

impl Score {
    fn refuses(self) -> bool {
        self.specificity > 0 && self.weight == Weight::ZERO
    }
}

/// The well-formed ranges of a header, as far as the AJAX rule and strict mode tell them apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ranges {
    None,
    /// Only `*/*`, above zero.
    Anything {
        has_parameters: bool,
    },
    Other,
}

pub(super) fn ranges(accept: Lines<'_>) -> Ranges {
    let is_range = |item: &Item<'_>| {
        matches!(item.name, b"*" | b"*/*")
            || (item.name.contains(&b'/') && !item.name.starts_with(b"*/"))
    };
    let mut ranges = Ranges::None;
    accept.for_each(|line| {
        let mut items = Items::new(line).flatten().filter(is_range);
        while let Some(item) = (ranges != Ranges::Other).then(|| items.next()).flatten() {
            ranges = match (ranges, Scope::of(item.name)) {
                (Ranges::None, Scope::Everything) if item.weight > Weight::ZERO => {
                    Ranges::Anything { has_parameters: !item.narrowing.is_empty() }
                }
                _ => Ranges::Other,
            };
        }
    });
    ranges
}

/// The heaviest offer above zero.
#[inline]
pub(super) fn best<'a>(offers: &Offers<'a>, accept: Lines<'_>) -> Option<(Offer<'a>, Weight)> {
    if accept.is_absent() {
        return None;
    }
    let obvious = accept.only().and_then(|line| obvious(offers, line));
    obvious.map(|offer| (offer, Weight::ONE)).or_else(|| heaviest(offers, accept))
}

/// The short path for what API clients send, where the first range settles it: it is the only
/// one, or it names the first offer, which wins every tie.
#[inline]
pub(super) fn obvious<'a>(offers: &Offers<'a>, line: &[u8]) -> Option<Offer<'a>> {
    let first = offers.iter().next()?;
    if line == b"*/*" {
        return Some(first);
    }
    let after_first = line.strip_prefix(first.media_type().essence().as_bytes());
    match after_first {
        Some([]) => Some(first),
        // A later range could be more specific only by a parameter that some offer has.
        Some([b',', ..]) if !offers.has_parameters() => Some(first),
        _ if offers.may_have(line) => offers.iter().find(|offer| offer.media_type().is(line)),
        _ => None,
    }
}

fn heaviest<'a>(offers: &Offers<'a>, accept: Lines<'_>) -> Option<(Offer<'a>, Weight)> {
    let (mut best, mut best_rank) = (None, None);
    for_each_score(offers, accept, |offer, score| {
        let rank =
            Some((score.weight, score.specificity, Reverse((offer.position(), score.range))));
        if score.weight > Weight::ZERO && rank > best_rank {
            (best, best_rank) = (Some((offer, score.weight)), rank);
        }
    });
    best
}

/// Visits the offers that a fallback may take: not refused, nor of a formatter whose first type is.
pub(super) fn for_each_unrefused<'a>(
    offers: &Offers<'a>,
    accept: Lines<'_>,
    mut visit: impl FnMut(Offer<'a>),
) {
    let mut formatter_is_refused = false;
    for_each_score(offers, accept, |offer, score| {
        if offer.is_preferred() {
            formatter_is_refused = score.refuses();
        }
        if !formatter_is_refused && !score.refuses() {
            visit(offer);
        }
    });
}

fn weight_of(wanted: Offer<'_>, accept: Lines<'_>) -> Option<Weight> {
    let mut weight = None;
    for_each_score(&Offers::new(std::slice::from_ref(wanted.entry())), accept, |offer, score| {
        if std::ptr::eq(offer.media_type(), wanted.media_type()) && score.specificity > 0 {
            weight = Some(score.weight);
        }
    });
    weight
}

#[inline]
fn for_each_score<'a>(
    offers: &Offers<'a>,
    accept: Lines<'_>,
    mut visit: impl FnMut(Offer<'a>, Score),
) {
    let mut batch = Batch { offers, start: 0 };
    loop {
        let mut scores = [Score::default(); BATCH];
        batch.score(&mut scores, accept);
        if batch.for_each(|at, offer| visit(offer, scores[at])) {
            return;
        }
        batch.start += BATCH;
    }
}

/// The offers that one pass weighs.
struct Batch<'o, 'a> {
    offers: &'o Offers<'a>,
    start: usize,
}

impl<'a> Batch<'_, 'a> {
    /// Visits each with its place in the batch, and says whether no offer comes after them.
    #[inline]
    fn for_each(&self, mut visit: impl FnMut(usize, Offer<'a>)) -> bool {
        let mut count = 0usize;
        self.offers.for_each(|offer| {
            let at = count.wrapping_sub(self.start);
            count += 1;
            if at < BATCH {
                visit(at, offer);
            }
        });
        count <= self.start + BATCH
    }

    /// Visits each pair of a range and an offer that it covers, and says whether the range has a
    /// parameter that the offer does not declare.
    fn for_each_cover(&self, accept: Lines<'_>, visit: &mut dyn FnMut(usize, Score, bool)) {
        let mut range = 0;
        accept.for_each(|line| {
            let mut items = Items::new(line);
            while let Some(name) = items.next_name() {
                let scope = Scope::of(name);
                if matches!(scope, Scope::Name(name) if !self.offers.may_have(name)) {
                    items.skip_parameters();
                } else if let Some(Item { weight, narrowing, .. }) = items.parameters(name) {
                    range += 1;
                    self.for_each(|at, offer| {
                        if scope.reaches(&offer)
                            && let Some(agreement) = offer.media_type().agreement(&narrowing)
                        {
                            let specificity = scope.level() << 8 | u16::from(agreement.agreeing);
                            visit(at, Score { specificity, weight, range }, agreement.undeclared);
                        }
                    });
                }
            }
        });
    }

    /// The most specific range whose parameters the offer all declares sets its weight.
    fn score(&self, scores: &mut [Score; BATCH], accept: Lines<'_>) {
        let mut any_undeclared = false;
        self.for_each_cover(accept, &mut |at, found, undeclared| {
            any_undeclared |= undeclared;
            if !undeclared
                && (found.specificity, found.weight) > (scores[at].specificity, scores[at].weight)
            {
                scores[at] = found;
            }
        });
        if any_undeclared {
            self.take_over(scores, accept);
        }
    }

    /// A range such as `application/json;odata=minimal` may raise an offer, but never lower it. It
    /// is measured against the final score, so it needs a pass of its own.
    #[cold]
    fn take_over(&self, scores: &mut [Score; BATCH], accept: Lines<'_>) {
        let declared = *scores;
        self.for_each_cover(accept, &mut |at, found, undeclared| {
            if undeclared
                && found.specificity > declared[at].specificity
                && found.weight > Weight::ZERO
                && (found.weight, found.specificity) > (scores[at].weight, scores[at].specificity)
            {
                scores[at] = found;
            }
        });
    }
}

impl Offer<'_> {
    /// The weight that the request's Accept header gives this offer, if a range covers it.
    pub fn weight(&self, request: &dyn Request) -> Option<Weight> {
        weight_of(*self, Lines::of(request, "accept"))
    }
}
