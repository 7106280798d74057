//! What a reader has to choose before the type says what it wants.
//!
//! Under `flatten` or a tag, serde sets a value aside before any `deserialize_with` function sees
//! it. A format that has only text must then give `2` or `"2"` without being asked for either. It
//! guesses the field's own type, and if the read fails, the other choices are tried.

use std::cell::{Cell, RefCell};

use crate::ReadError;
use crate::body::Cause;
use crate::shape::Field;

/// So many questions are tried in every combination. Later ones go with the last of these.
const MOST_VARIED: usize = 7;
/// The same for a body of more than [`SMALL_BODY`] bytes, since each combination reads it again.
const MOST_VARIED_IF_LARGE: usize = 4;
const SMALL_BODY: usize = 16 * 1024;

/// Whether a value is given as text.
#[derive(Clone, Copy)]
pub enum Question {
    /// A value of this field.
    Field(&'static Field),
    /// An empty value of this field, which its function may want in another form than the others.
    EmptyField(&'static Field),
    /// A UUID or an address that came as text, in a format that has a compact form for those.
    Readable,
}

impl PartialEq for Question {
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Field(one), Self::Field(other))
            | (Self::EmptyField(one), Self::EmptyField(other)) => std::ptr::eq(one, other),
            (one, other) => matches!((one, other), (Self::Readable, Self::Readable)),
        }
    }
}

/// The answers for one body.
#[derive(Default)]
pub struct Guesses {
    /// Those that have turned out to be yes. That is for good, as for the later rows of a table.
    settled: RefCell<Vec<Question>>,
    /// The others that have been asked.
    open: RefCell<Vec<Question>>,
    /// A bit for each of the open ones that is answered with yes.
    choice: Cell<u128>,
}

impl Guesses {
    /// The answer to go by in this pass.
    pub fn gives_text(&self, question: Question) -> bool {
        if self.settled.borrow().contains(&question) {
            return true;
        }
        let mut open = self.open.borrow_mut();
        let at = open.iter().position(|known| *known == question).unwrap_or_else(|| {
            open.push(question);
            open.len() - 1
        });
        self.is_chosen(at)
    }

    fn is_chosen(&self, at: usize) -> bool {
        self.choice.get() >> at.min(127) & 1 == 1
    }

    /// How many answers have been revised for good.
    pub fn settled(&self) -> usize {
        self.settled.borrow().len()
    }

    /// Forgets what has not been settled.
    #[inline]
    pub(super) fn reopen(&self) {
        self.choice.set(0);
        self.open.borrow_mut().clear();
    }

    /// Finds the fewest revisions with which `read` succeeds, after it failed with `first`. If there
    /// are none, it leaves those in force whose error is most likely to be the body's own.
    #[cold]
    pub(super) fn revise<R>(
        &self,
        first: ReadError,
        size: usize,
        read: &mut dyn FnMut() -> Result<R, ReadError>,
    ) -> Result<R, ReadError> {
        let most = if size <= SMALL_BODY { MOST_VARIED } else { MOST_VARIED_IF_LARGE };
        let (mut best, mut tried) = ((0, first), vec![0_u128]);
        loop {
            // A pass that gets further can meet more questions.
            let varied = self.open.borrow().len().min(most);
            let untried = (0..1 << varied).filter(|choice| !tried.contains(choice));
            let Some(choice) = untried.min_by_key(|choice| choice.count_ones()) else { break };
            tried.push(choice);
            let later = if choice >> (most - 1) == 1 { u128::MAX << most } else { 0 };
            self.choice.set(choice | later);
            match read() {
                Ok(read) => {
                    let open = self.open.take().into_iter().enumerate();
                    let chosen = open.filter(|(at, _)| self.is_chosen(*at));
                    self.settled.borrow_mut().extend(chosen.map(|(_, question)| question));
                    self.choice.set(0);
                    return Ok(read);
                }
                Err(error) if wanted_text(&best.1) && !wanted_text(&error) => {
                    best = (self.choice.get(), error);
                }
                Err(_) => {}
            }
        }
        self.choice.set(best.0);
        Err(best.1)
    }
}

fn wanted_text(error: &ReadError) -> bool {
    matches!(error.cause(), Cause::NotText)
}
