//! A stable sort that is compiled once. The standard one adds 6 to 20 kB to a program for each
//! type of item, which is too much for lists that are short or seldom sorted.

use std::cmp::Ordering;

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
    let mut order: Vec<usize> = (0..length).collect();
    order.sort_unstable_by(|one, other| compare(*one, *other).then(one.cmp(other)));
    for at in 0..length {
        // An item that was at an earlier position has been swapped away from there.
        while order[at] < at {
            order[at] = order[order[at]];
        }
    }
    order
}
