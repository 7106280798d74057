//! Finds out whether a field's `deserialize_with` function wants text or a value of its own type.
//!
//! Under `flatten`, serde stores each value before any function sees it, so the reader must choose
//! between `2` and `"2"` without being asked for either. It tries the field's type first.

use std::cell::Cell;

use conneg_core::shape::{Kind, Layout, Scalar};

const TEXT: &Layout = &Layout::new(Kind::Scalar(Scalar::Text));

/// With more fields in doubt than this, only some of the combinations are tried.
const MOST_COMBINED: usize = 6;

/// Whether one field's function has turned out to want text: for other values, and for empty ones.
#[derive(Default)]
pub(crate) struct Guess([Cell<bool>; 2]);

impl Guess {
    /// Whether `text` is handed over as text.
    pub fn wants_text(&self, text: &str) -> &Cell<bool> {
        &self.0[usize::from(text.is_empty())]
    }

    /// The layout by which to read `text`, for a field that has `own`.
    pub fn layout(&self, text: &str, own: &'static Layout) -> &'static Layout {
        if self.wants_text(text).get() { TEXT } else { own }
    }
}

/// Sets the fewest of `guesses` with which a record `reads`, and says whether there are any.
pub(crate) fn revise(mut guesses: Vec<&Cell<bool>>, reads: &dyn Fn() -> bool) -> bool {
    guesses.retain(|guess| !guess.get());
    let mut choices: Vec<u64> = (1..1 << guesses.len().min(MOST_COMBINED)).collect();
    choices.sort_by_key(|choice| choice.count_ones());
    choices.extend((guesses.len() > MOST_COMBINED).then_some(u64::MAX));
    let choose = |choice: u64| {
        guesses.iter().enumerate().for_each(|(at, guess)| guess.set(choice >> at.min(63) & 1 == 1));
    };
    let is_found = choices.into_iter().any(|choice| {
        choose(choice);
        reads()
    });
    if !is_found {
        choose(0);
    }
    is_found
}
