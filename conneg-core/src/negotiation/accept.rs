//! The weight that the Accept header gives each offer.

use std::cmp::Reverse;

use super::header::{Item, Parameters};
use super::lines::Lines;
use super::{Offer, Offers, Weight};

/// How many offers one pass over the header weighs, with their state on the stack.
const BATCH: usize = 16;

/// A media range of an Accept header.
#[derive(Clone, Copy)]
pub(super) struct Range<'a> {
    scope: Scope<'a>,
    parameters: Parameters<'a>,
    pub weight: Weight,
}

#[derive(Clone, Copy)]
enum Scope<'a> {
    Everything,
    Type(&'a [u8]),
    Name(&'a [u8]),
}

impl<'a> Range<'a> {
    #[inline(always)]
    pub fn of(item: Item<'a>) -> Option<Self> {
        let scope = match (item.name, item.slash) {
            (b"*" | b"*/*", _) => Scope::Everything,
            (_, None) | ([b'*', ..], Some(1)) => return None,
            ([main @ .., b'/', b'*'], _) => Scope::Type(main),
            (name, _) => Scope::Name(name),
        };
        Some(Self { scope, parameters: item.narrowing, weight: item.weight })
    }

    /// How specifically this range covers `offer`, and whether it has a parameter that the offer
    /// does not declare.
    #[inline(always)]
    fn cover(&self, offer: &Offer<'_>) -> Option<(Specificity, bool)> {
        let media_type = offer.media_type();
        let level = match self.scope {
            Scope::Name(name) if media_type.is(name) => 3,
            Scope::Type(main) if media_type.has_type(main) => 2,
            // Otherwise refusing `application/json` would bring `text/json`.
            Scope::Everything if offer.is_preferred() => 1,
            _ => return None,
        };
        let agreement = media_type.agreement(self.parameters)?;
        Some((level << 8 | u16::from(agreement.agreeing), agreement.undeclared))
    }
}

/// Name, `type/*` or `*/*` in the high byte and agreeing parameters in the low. 0 covers nothing.
type Specificity = u16;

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

/// What an Accept header says of a list of offers.
#[derive(Clone, Copy, Default)]
pub(super) struct Verdict<'a> {
    /// The heaviest offer above zero.
    pub best: Option<(Offer<'a>, Weight)>,
    pub header: Summary,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    /// How many ranges are well-formed.
    pub ranges: u32,
    /// Whether one is `*/*` above zero.
    pub takes_anything: bool,
    /// Whether one has a parameter that could tell offers apart.
    pub narrows: bool,
}

#[inline(always)]
pub(super) fn judge<'a>(offers: &Offers<'a>, accept: Lines<'_>) -> Verdict<'a> {
    if accept.is_absent() {
        return Verdict::default();
    }
    accept
        .only()
        .and_then(|line| judge_bare(offers, line))
        .unwrap_or_else(|| judge_any(offers, accept))
}

/// The short path for what most API clients send: `*/*` or one offered name, and nothing else.
#[inline(always)]
fn judge_bare<'a>(offers: &Offers<'a>, line: &[u8]) -> Option<Verdict<'a>> {
    let takes_anything = line == b"*/*";
    let offer = offers.iter().find(|offer| takes_anything || offer.media_type().is(line))?;
    let header = Summary { ranges: 1, takes_anything, narrows: false };
    Some(Verdict { best: Some((offer, Weight::ONE)), header })
}

fn judge_any<'a>(offers: &Offers<'a>, accept: Lines<'_>) -> Verdict<'a> {
    let (mut best, mut best_rank) = (None, None);
    let header = for_each_score(offers.iter(), accept, |offer, score| {
        let order = Reverse((offer.position(), score.range));
        let rank = Some((score.weight, score.specificity, order));
        if score.weight > Weight::ZERO && rank > best_rank {
            (best, best_rank) = (Some((offer, score.weight)), rank);
        }
    });
    Verdict { best, header }
}

/// Visits the offers that a fallback may take: not refused, nor of a formatter whose first type is.
pub(super) fn for_each_unrefused<'a>(
    offers: &Offers<'a>,
    accept: Lines<'_>,
    mut visit: impl FnMut(Offer<'a>),
) {
    let mut formatter_is_refused = false;
    for_each_score(offers.iter(), accept, |offer, score| {
        if offer.is_preferred() {
            formatter_is_refused = score.refuses();
        }
        if !formatter_is_refused && !score.refuses() {
            visit(offer);
        }
    });
}

pub(super) fn weight_of(offer: Offer<'_>, accept: Lines<'_>) -> Option<Weight> {
    let mut weight = None;
    for_each_score([offer].into_iter(), accept, |_, score| {
        weight = (score.specificity > 0).then_some(score.weight);
    });
    weight
}

#[inline(always)]
fn for_each_score<'a>(
    mut offers: impl Iterator<Item = Offer<'a>>,
    accept: Lines<'_>,
    mut visit: impl FnMut(Offer<'a>, Score),
) -> Summary {
    let mut summary = Summary::default();
    while let Some(first) = offers.next() {
        let mut batch = [(first, Score::default()); BATCH];
        let mut length = 1;
        for (slot, offer) in batch[1..].iter_mut().zip(&mut offers) {
            slot.0 = offer;
            length += 1;
        }
        summary = score(&mut batch[..length], accept);
        for (offer, score) in &batch[..length] {
            visit(*offer, *score);
        }
    }
    summary
}

/// The most specific range whose parameters the offer all declares sets its weight.
fn score(batch: &mut [(Offer<'_>, Score)], accept: Lines<'_>) -> Summary {
    let mut summary = Summary::default();
    let mut any_undeclared = false;
    accept.for_each_item(|item| {
        let Some(range) = Range::of(item) else { return };
        for (offer, score) in batch.iter_mut() {
            let Some((specificity, undeclared)) = range.cover(offer) else { continue };
            any_undeclared |= undeclared;
            if !undeclared && (specificity, range.weight) > (score.specificity, score.weight) {
                *score = Score { specificity, weight: range.weight, range: summary.ranges };
            }
        }
        summary.ranges += 1;
        summary.takes_anything |=
            matches!(range.scope, Scope::Everything) && range.weight > Weight::ZERO;
        summary.narrows |= !range.parameters.is_empty();
    });
    if any_undeclared {
        take_over(batch, accept);
    }
    summary
}

/// A range such as `application/json;odata=minimal` may raise an offer, but never lower it. It is
/// measured against the final score, so it needs a pass of its own.
#[cold]
fn take_over(batch: &mut [(Offer<'_>, Score)], accept: Lines<'_>) {
    let mut to_beat = [0; BATCH];
    for (specificity, (_, score)) in to_beat.iter_mut().zip(&*batch) {
        *specificity = score.specificity;
    }
    let mut index = 0;
    accept.for_each_item(|item| {
        let Some(range) = Range::of(item) else { return };
        for ((offer, score), to_beat) in batch.iter_mut().zip(to_beat) {
            if let Some((specificity, true)) = range.cover(offer)
                && specificity > to_beat
                && range.weight > Weight::ZERO
                && (range.weight, specificity) > (score.weight, score.specificity)
            {
                *score = Score { specificity, weight: range.weight, range: index };
            }
        }
        index += 1;
    });
}
