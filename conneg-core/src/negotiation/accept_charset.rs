//! The charset that the Accept-Charset header asks for.

use std::cmp::Reverse;

use super::lines::Lines;
use crate::{Charset, Weight};

/// Greater is better: the weight, then a name over `*`, then the earlier item.
type Rank = (Weight, bool, Reverse<usize>);

#[inline]
pub(super) fn choose(charsets: &[Charset], header: Lines<'_>) -> Option<Charset> {
    let default = charsets.first().copied();
    if header.is_absent() { default } else { weigh(charsets, header).or(default) }
}

fn weigh(charsets: &[Charset], header: Lines<'_>) -> Option<Charset> {
    let (mut best, mut best_rank, mut unmentioned) = (None, None, None);
    for &charset in charsets {
        match rank(charset, header) {
            None => unmentioned = unmentioned.or(Some(charset)),
            Some((Weight::ZERO, ..)) => {}
            rank if rank > best_rank => (best, best_rank) = (Some(charset), rank),
            Some(_) => {}
        }
    }
    best.or(unmentioned)
}

fn rank(charset: Charset, header: Lines<'_>) -> Option<Rank> {
    let (mut by_name, mut by_star, mut index) = (None, None, 0);
    header.for_each_item(|item| {
        index += 1;
        if item.name == b"*" {
            by_star = by_star.max(Some((item.weight, false, Reverse(index))));
        } else if item.name.eq_ignore_ascii_case(charset.name().as_bytes()) {
            by_name = by_name.max(Some((item.weight, true, Reverse(index))));
        }
    });
    by_name.or(by_star)
}
