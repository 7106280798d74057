//! The rules for Accept, written the slow and obvious way over headers that are already parsed.

use std::cmp::Reverse;
use std::fmt;

/// A media type or range, with at most the parameters `v` and `w`.
#[derive(Debug, Clone, PartialEq)]
pub struct Type {
    pub main: &'static str,
    pub sub: &'static str,
    pub parameters: [Option<u8>; 2],
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.main, self.sub)?;
        let mut named = ["v", "w"].into_iter().zip(self.parameters);
        named.try_for_each(|(name, value)| {
            value.map_or(Ok(()), |value| write!(formatter, ";{name}={value}"))
        })
    }
}

/// A range and its weight in thousandths.
pub type Range = (Type, u16);

#[derive(Debug, Clone, Copy)]
pub struct Cover {
    pub weight: u16,
    specificity: (u8, usize),
    position: usize,
    is_declared: bool,
}

pub fn cover(offer: &Type, is_first: bool, ranges: &[Range]) -> Option<Cover> {
    let covers = ranges.iter().enumerate().filter_map(|(position, (range, weight))| {
        let level = match (range.main, range.sub) {
            ("*", "*") if is_first => 1,
            (main, "*") if main == offer.main => 2,
            name if name == (offer.main, offer.sub) => 3,
            _ => return None,
        };
        let pairs = || {
            range.parameters.into_iter().zip(offer.parameters).filter(|(asked, _)| asked.is_some())
        };
        let agreeing = pairs().filter(|(asked, own)| asked == own).count();
        let is_declared = pairs().all(|(_, own)| own.is_some());
        let found =
            Cover { weight: *weight, specificity: (level, agreeing), position, is_declared };
        pairs().all(|(asked, own)| own.is_none() || asked == own).then_some(found)
    });
    let (declared, undeclared): (Vec<_>, Vec<_>) = covers.partition(|cover| cover.is_declared);
    let base = declared
        .into_iter()
        .max_by_key(|cover| (cover.specificity, cover.weight, Reverse(cover.position)));
    let takes_over = |cover: &Cover| {
        cover.weight > 0
            && base.is_none_or(|base| {
                cover.specificity > base.specificity && cover.weight >= base.weight
            })
    };
    let heaviest = |cover: &Cover| (cover.weight, cover.specificity, Reverse(cover.position));
    undeclared.into_iter().filter(takes_over).max_by_key(heaviest).or(base)
}

/// The positions of the formatter and of its media type that a GET is given.
pub fn choose(formatters: &[Vec<Type>], ranges: &[Range], strict: bool) -> Option<(usize, usize)> {
    let offers = || {
        formatters
            .iter()
            .enumerate()
            .flat_map(|(at, types)| (0..types.len()).map(move |rank| (at, rank)))
    };
    let cover = |(at, rank): (usize, usize)| cover(&formatters[at][rank], rank == 0, ranges);
    let accepted = offers()
        .filter_map(|offer| Some((offer, cover(offer).filter(|cover| cover.weight > 0)?)))
        .max_by_key(|((at, rank), cover)| {
            (cover.weight, cover.specificity, Reverse((*at, cover.position, *rank)))
        });
    if accepted.is_some() || (strict && !ranges.is_empty()) {
        return accepted.map(|(offer, _)| offer);
    }
    offers()
        .find(|&(at, rank)| cover((at, rank)).is_none() && cover((at, 0)).is_none())
        .or(offers().next())
}
