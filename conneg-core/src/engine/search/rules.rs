//! Errors that an application finds in a value after it is read, and how they get their places.
//!
//! Only a format knows a line or a cell, and tells it only with an error. So the value is read
//! again, and the pass fails at each part that is at fault. `Reads::read` has no place for
//! them, so the errors wait on the thread until that pass takes them.

use std::cell::{Cell, RefCell};

use serde::de;

pub use crate::body::RuleError;
use crate::body::{Cause, Finding, MAX_ERRORS, ReadError};
use crate::shape::{Layout, Side};

/// The step into an enum's data, whichever variant the body names.
pub const ANY_VARIANT: &str = "\0variant";

impl RuleError {
    /// As an error at the end of the path from its step `start` on, with no line or row.
    pub fn to_read_error(&self, start: usize) -> ReadError {
        self.path.iter().skip(start).rfold(ReadError::mismatch(&*self.detail), in_step)
    }
}

fn in_step(error: ReadError, step: &String) -> ReadError {
    match step.parse::<usize>() {
        Ok(index) if index.to_string() == *step => error.in_item(index),
        _ if step == ANY_VARIANT => error,
        _ => error.in_field(step),
    }
}

thread_local! {

    static TO_LOCATE: RefCell<Vec<RuleError>> = const { RefCell::new(Vec::new()) };
    static IS_LOCATING: Cell<bool> = const { Cell::new(false) };
}

/// The serde error for a value of this layout that has `errors`.
#[cold]
pub fn refuse<E: de::Error>(layout: &'static Layout, errors: Vec<RuleError>) -> E {
    let message = summary(&errors);
    let cause = Cause::Rules(layout.required(Side::Read).name(), errors);
    ReadError::custom_with(cause, || E::custom(message))
}

fn summary(errors: &[RuleError]) -> String {
    let texts = errors.iter().take(MAX_ERRORS).map(|error| error.to_read_error(0).to_string());
    texts.collect::<Vec<_>>().join("; ")
}

/// Gives `errors` their places in a valid body, which `read` reads again.
///
/// They get only their pointers from a format that does not read through the engine.
#[cold]
pub fn locate(errors: &[RuleError], read: &dyn Fn() -> Option<ReadError>) -> Option<ReadError> {
    /// A panic must not leave the errors for the next body on this thread.
    struct Clear;

    impl Drop for Clear {
        fn drop(&mut self) {
            take_to_locate();
        }
    }

    let unplaced = errors.iter().map(|error| error.to_read_error(0)).reduce(ReadError::and)?;
    let _clear = Clear;
    TO_LOCATE.set(errors.to_vec());
    IS_LOCATING.set(true);
    let is_given = |found: &ReadError| errors.iter().any(|error| error.detail == found.detail());
    let is_whole = |all: &ReadError| all.errors().count() == errors.len().min(MAX_ERRORS);
    Some(read().filter(|all| is_whole(all) && all.errors().all(is_given)).unwrap_or(unplaced))
}

/// Whether the body is being read for [`locate`], so that a good first read is not the end.
#[inline]
pub(in crate::engine) fn is_locating() -> bool {
    IS_LOCATING.get()
}

/// The errors that [`locate`] was given, once.
pub fn take_to_locate() -> Option<Vec<RuleError>> {
    IS_LOCATING.take().then(|| TO_LOCATE.take())
}

/// The errors that a pass has yet to meet in one value, and in its parts.
#[derive(Default)]
pub(super) struct Pending {
    details: Vec<String>,
    /// Sorted by the step to each.
    parts: Vec<(String, Pending)>,
}

impl Pending {
    pub fn new(errors: Vec<RuleError>) -> Self {
        let mut root = Self::default();
        for RuleError { path, detail } in errors {
            let part = path.into_iter().fold(&mut root, |at, step| at.part(step));
            part.details.push(detail);
        }
        root
    }

    /// Those of the value of this layout, if they are why it failed. Where serde has set a value
    /// aside, its refusal leaves through an outer one, to which the paths do not apply.
    pub fn of_refusal(layout: &Layout, cause: &Cause) -> Option<Self> {
        match cause {
            Cause::Rules(name, errors) if *name == layout.name() => Some(Self::new(errors.clone())),
            _ => None,
        }
    }

    fn position(&self, step: &str) -> Result<usize, usize> {
        self.parts.binary_search_by(|(known, _)| known.as_str().cmp(step))
    }

    /// Those of the part that this step leads to, which is added if it has none yet.
    pub fn part(&mut self, step: String) -> &mut Self {
        let at = self.position(&step).unwrap_or_else(|at| {
            self.parts.insert(at, (step, Self::default()));
            at
        });
        &mut self.parts[at].1
    }

    pub fn has_part(&self, step: &str) -> bool {
        self.position(step).is_ok()
    }

    pub fn take_part(&mut self, step: &str) -> Option<Self> {
        self.position(step).ok().map(|at| self.parts.remove(at).1)
    }

    pub fn is_empty(&self) -> bool {
        self.details.is_empty() && self.parts.is_empty()
    }

    /// All that are left: the value's own, and those of parts that the body does not have.
    pub fn into_findings(self, order: usize) -> impl Iterator<Item = Finding> {
        self.into_errors().into_iter().map(move |error| Finding::new(Some(error), vec![order]))
    }

    fn into_errors(self) -> Vec<ReadError> {
        let of_parts = self.parts.into_iter().flat_map(|(step, part)| {
            part.into_errors().into_iter().map(move |error| in_step(error, &step))
        });
        of_parts
            .chain(self.details.into_iter().map(ReadError::mismatch))
            .take(MAX_ERRORS + 1)
            .collect()
    }
}
