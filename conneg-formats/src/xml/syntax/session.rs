//! What lasts while one document is read: the settings, and what is learnt from failed attempts.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use conneg_core::ReadError;
use conneg_core::shape::Field;

use super::document::{Children, Element};
use crate::scalar::date::DateOptions;
use crate::scalar::read::Notation;

/// How many fields are tried as text in every combination. Later ones go with the last of these.
const VARIED: usize = 4;

/// What every value shares during one pass over a document.
pub(crate) struct Session<'a, M> {
    pub mapping: &'a M,
    pub dates: DateOptions,
    /// Whether a value is only being checked against a layout, so that nothing may be skipped.
    pub is_trial: Cell<bool>,
    pub attempts: &'a Attempts,
    /// In a search for more errors: how many items of the next list are checked already.
    pub take_skipped: Option<&'a dyn Fn() -> usize>,
}

impl<'a, M> Session<'a, M> {
    pub fn new(mapping: &'a M, dates: DateOptions, attempts: &'a Attempts) -> Self {
        Self { mapping, dates, is_trial: Cell::new(false), attempts, take_skipped: None }
    }

    /// How many items to leave out at the start of the list or map that is being opened.
    #[inline]
    pub fn skipped(&self) -> usize {
        self.take_skipped.filter(|_| !self.is_trial.get()).map_or(0, |take| take())
    }

    /// In a search for more errors, notes work that each pass over the document has to do again.
    #[inline]
    pub fn count_work(&self, elements: impl FnOnce() -> usize) {
        if self.take_skipped.is_some() {
            self.attempts.work.update(|work| work.saturating_add(elements()));
        }
    }

    /// The children of a list after the [skipped](Self::skipped) items, and the number of those.
    #[inline]
    pub fn resume<'d>(
        &self,
        list: Element<'d>,
        is_item: &dyn Fn(Element<'d>) -> bool,
    ) -> (Children<'d>, usize) {
        let (mut children, skipped) = (list.children(), self.skipped());
        if skipped > 0 {
            let mut cursors = self.attempts.cursors.borrow_mut();
            let (count, position) = cursors.entry(list.index).or_insert((0, children.position()));
            if *count > skipped {
                (*count, *position) = (0, children.position());
            }
            children.seek(*position);
            *count += children.by_ref().filter(|it| is_item(*it)).take(skipped - *count).count();
            *position = children.position();
        }
        (children, skipped)
    }
}

/// What one reading of a document leaves for the next.
#[derive(Default)]
pub(crate) struct Attempts {
    /// The fields with `deserialize_with` that were read without saying what they want.
    undecided: RefCell<Vec<&'static Field>>,
    /// A bit for each of those that gets text in this attempt.
    as_text: Cell<u32>,
    /// For each list that was resumed: how many items were skipped, and the element after them.
    cursors: RefCell<HashMap<u32, (usize, u32)>>,
    /// The sum that [`Session::count_work`] keeps.
    pub(super) work: Cell<usize>,
}

impl Attempts {
    /// Whether a field with `deserialize_with` gets its text, rather than the number that it spells.
    pub(super) fn gives_text(&self, field: &'static Field) -> bool {
        let mut fields = self.undecided.borrow_mut();
        let known = fields.iter().position(|known| std::ptr::eq(*known, field));
        if known.is_none() && fields.len() < VARIED {
            fields.push(field);
        }
        self.as_text.get() >> known.unwrap_or(fields.len() - 1) & 1 == 1
    }

    /// serde buffers a flattened or tagged field before its `deserialize_with` says whether it
    /// parses text or takes a number. So a read that fails is repeated the other way.
    pub(super) fn run<T>(&self, read: &dyn Fn() -> Result<T, ReadError>) -> Result<T, ReadError> {
        let wanted_text = |error: &ReadError| error.detail().starts_with("expected text, found");
        let mut best: Option<(u32, ReadError)> = None;
        let mut choice = 0;
        loop {
            self.as_text.set(choice);
            let error = match read() {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            let kept = best.filter(|(_, known)| !wanted_text(known) || wanted_text(&error));
            let (best_choice, error) = kept.unwrap_or((choice, error));
            choice += 1;
            if choice >> self.undecided.borrow().len() != 0 {
                self.as_text.set(best_choice);
                return Err(error);
            }
            best = Some((best_choice, error));
        }
    }
}

/// How XML spells single values.
#[derive(Clone, Copy)]
pub(crate) struct XmlNotation<'a> {
    pub dates: &'a DateOptions,
    pub is_verbatim: bool,
}

impl Notation for XmlNotation<'_> {
    const EMPTY_TEXT_IS_NONE: bool = false;

    fn dates(self) -> DateOptions {
        *self.dates
    }

    fn is_verbatim(self) -> bool {
        self.is_verbatim
    }
}
