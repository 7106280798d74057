//! A stable sort that is compiled once. The standard one adds 6 to 20 kB to a program for each
//! type of item, which is too much for lists that are short or seldom sorted.

use std::cmp::Ordering;
use std::ops::Range;

/// As [`slice::sort_by`].
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let swaps = swaps(items.len(), &|one, other| compare(&items[one], &items[other]));
    for (at, with) in swaps.into_iter().enumerate() {
        items.swap(at, with);
    }
}

/// As [`slice::sort_by_key`].
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |one, other| key(one).cmp(&key(other)));
}

/// For each position in turn, the one to swap it with.
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = merge_sort(0..length, compare);
    for at in 0..length {
        // An item that was at an earlier position has been swapped away from there.
        while order[at] < at {
            order[at] = order[order[at]];
        }
    }
    order
}

fn merge_sort(positions: Range<usize>, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    if positions.clone().is_sorted_by(|one, other| compare(*one, *other).is_le()) {
        return positions.collect();
    }
    let middle = positions.start.midpoint(positions.end);
    let first = merge_sort(positions.start..middle, compare);
    let second = merge_sort(middle..positions.end, compare);
    let (mut first, mut second) = (first.as_slice(), second.as_slice());
    let mut merged = Vec::with_capacity(positions.len());
    while let ([one, ..], [other, ..]) = (first, second) {
        let from = if compare(*one, *other).is_le() { &mut first } else { &mut second };
        merged.extend(from.split_off_first());
    }
    merged.extend_from_slice(first);
    merged.extend_from_slice(second);
    merged
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_sort_on_every_short_list() {
        for length in 0..=7 {
            for digits in 0..4_u32.pow(length) {
                let mut items: Vec<_> =
                    (0..length).map(|at| (digits >> (2 * at) & 3, at)).collect();
                let mut expected = items.clone();
                expected.sort_by_key(|(key, _)| *key);
                super::sort_by_key(&mut items, |(key, _)| *key);
                assert_eq!(items, expected);
            }
        }
    }
}
