//! Every error at once: reads a body that failed again, and again after each error.
//!
//! serde gives up at the first error, and no value can be made up to let it go on. So each pass
//! runs the type's own `Deserialize` on the part of the body that follows the last error. A valid
//! body never comes here.
//!
//! In a pass, a value goes from the format through `erased`, `tracker` and `dynamic` to the type.
//! `tracker` leaves out what is checked already, by the `frame` that it keeps for each value on the
//! way to the last error. When a value fails, `inspect` checks by the layout what serde does not
//! report, and a `failure` carries the findings up to [`passes`]. `rules` adds the errors that
//! the application finds.

mod dynamic;
mod erased;
mod failure;
mod frame;
mod inspect;
mod members;
pub mod rules;
mod seen;
mod tokens;
mod tracker;

use std::cell::{Cell, RefCell};
use std::fmt;

use serde::de::{DeserializeOwned, Deserializer};

use self::dynamic::{DynDeserializer, Outcome, Restored};
use self::erased::Erased;
use self::failure::Finding;
use self::frame::{Frame, Upcoming};
pub use self::inspect::check_text;
use self::members::Candidates;
use self::rules::Pending;
use super::{MAX_ERRORS, ReadError, ReadErrorKind};
use crate::shape::Layout;

/// An error takes one pass, and one more for each record that it is in.
const MAX_PASSES: usize = 10 * MAX_ERRORS;

/// Finds the rest of a body's errors, after an ordinary read has failed with `first`.
///
/// `read` is called once for each pass, a few times for each error. It gives the [`Pass`] a new
/// deserializer that stands at the start of the value. The result has [all the
/// errors](ReadError::errors), with their pointers and with any row, line and path that the
/// deserializer puts on them.
///
/// ```
/// use conneg::{ReadError, Representable, reread};
/// use serde::{Deserialize, de::value::SeqDeserializer};
///
/// let numbers = || SeqDeserializer::<_, ReadError>::new([1, 300, 3, -4].into_iter());
/// let error = Vec::<u8>::deserialize(numbers())
///     .or_else(|first| reread(<Vec<u8>>::SHAPE.read(), first, |pass| pass.read(numbers())))
///     .unwrap_err();
/// assert_eq!(error.errors().map(ReadError::pointer).collect::<Vec<_>>(), ["/1", "/3"]);
/// ```
///
/// # Errors
///
/// Always, unless the deserializer reads more with the help of [`Pass::expected`] than without.
#[cold]
pub fn reread<T: DeserializeOwned>(
    layout: &'static Layout,
    first: ReadError,
    mut read: impl FnMut(&Pass<'_>) -> Result<(), ReadError>,
) -> Result<T, ReadError> {
    let mut value = None;
    let seed: &mut RootSeed<'_> = &mut |erased| {
        value = Some(T::deserialize(Restored(erased))?);
        Ok(())
    };
    match passes(layout, &first, &mut read, seed) {
        Some(error) => Err(error),
        None => value.ok_or(first),
    }
}

type RootSeed<'a> = dyn for<'de> FnMut(&mut dyn DynDeserializer<'de>) -> Outcome + 'a;

/// One pass of [`reread`].
///
/// ```
/// use conneg::{Pass, ReadError, Representable, reread};
/// use serde::de::value::SeqDeserializer;
///
/// fn read(pass: &Pass<'_>, numbers: &[i32]) -> Result<(), ReadError> {
///     // This format can start in the middle of its list.
///     let unchecked = &numbers[pass.take_skipped()..];
///     pass.read(SeqDeserializer::new(unchecked.iter().copied()))
/// }
///
/// let (layout, first) = (<Vec<u8>>::SHAPE.read(), ReadError::mismatch("not a byte"));
/// let error = reread::<Vec<u8>>(layout, first, |pass| read(pass, &[-1, 2, -3])).unwrap_err();
/// assert_eq!(error.errors().map(ReadError::pointer).collect::<Vec<_>>(), ["/0", "/2"]);
/// ```
pub struct Pass<'a> {
    upcoming: Upcoming,
    is_last: Cell<bool>,
    state: RefCell<State<'a>>,
}

struct State<'a> {
    seed: &'a mut RootSeed<'a>,
    root: Frame,
    /// What the last pass found, unless the format failed by itself.
    findings: Option<Vec<Finding>>,
    /// Whether the whole value has been checked.
    is_done: bool,
}

impl Pass<'_> {
    /// Reads the value from `deserializer`.
    ///
    /// # Errors
    ///
    /// The error at which this pass ends. Add what is known of its place, and return it.
    pub fn read<'de, D>(&self, deserializer: D) -> Result<(), ReadError>
    where
        D: Deserializer<'de, Error = ReadError>,
    {
        let mut erased = Erased::new(deserializer);
        let state = &mut *self.state.borrow_mut();
        tracker::read(&mut state.root, &self.upcoming, &mut erased, state.seed).map_err(
            |mut failure| {
                state.is_done = state.root.failed(&mut failure);
                state.findings = failure.findings.take();
                failure.to_error(erased.error)
            },
        )
    }

    /// How many items or entries at the start of the next list or map are checked already.
    ///
    /// A deserializer that calls this must leave that many out. The number never falls for one
    /// list, so it can keep its place from pass to pass. Otherwise they are read as `IgnoredAny`.
    pub fn take_skipped(&self) -> usize {
        self.upcoming.skipped.take()
    }

    /// Lets no pass follow this one, for a format that finds that they cost too much. Unless this
    /// pass reached the end, the error [has more](ReadError::has_more).
    pub fn stop(&self) {
        self.is_last.set(true);
    }

    /// The layout of the next value, for a deserializer that is only asked for `deserialize_any`.
    pub fn expected(&self) -> &'static Layout {
        self.upcoming.layout.get()
    }

    /// Whether serde may give the next value to an integer, a float or a dynamic value, as another
    /// variant than the [expected](Self::expected) one can have.
    #[doc(hidden)]
    pub fn may_be_number(&self) -> bool {
        self.upcoming.possibilities.get().number
    }

    /// The same for a float alone.
    #[doc(hidden)]
    pub fn may_be_float(&self) -> bool {
        self.upcoming.possibilities.get().float
    }

    /// The same for an IP address.
    #[doc(hidden)]
    pub fn may_be_address(&self) -> bool {
        self.upcoming.possibilities.get().address
    }
}

impl fmt::Debug for Pass<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Pass").finish_non_exhaustive()
    }
}

/// All the errors, or `None` if the first pass reads the value.
fn passes<'a>(
    layout: &'static Layout,
    first: &ReadError,
    read: &mut dyn FnMut(&Pass<'_>) -> Result<(), ReadError>,
    seed: &'a mut RootSeed<'a>,
) -> Option<ReadError> {
    if first.kind() != ReadErrorKind::Mismatch {
        return Some(first.clone());
    }
    let pending = rules::take_to_locate().map(Pending::new);
    let root = Frame { pending, ..Frame::new(Candidates::of(layout)) };
    let pass = Pass {
        upcoming: Upcoming {
            skipped: Cell::new(0),
            layout: Cell::new(layout),
            possibilities: Cell::default(),
        },
        is_last: Cell::new(false),
        state: RefCell::new(State { seed, root, findings: None, is_done: false }),
    };
    // Each with its position in the body: `inspect` finds some only after later ones.
    let mut errors: Vec<(Vec<usize>, ReadError)> = Vec::new();
    let (mut is_complete, mut previous) = (false, None);
    for number in 0..MAX_PASSES {
        pass.state.borrow().root.announce(&pass.upcoming);
        let error = match read(&pass) {
            Ok(()) if number == 0 => return None,
            Ok(()) => {
                is_complete = true;
                break;
            }
            Err(error) => error,
        };
        let state = &mut *pass.state.borrow_mut();
        // Nothing can be read past a fault of syntax, or one that the format found by itself.
        let is_last = error.kind() != ReadErrorKind::Mismatch || state.findings.is_none();
        let findings = state.findings.take().filter(|_| !is_last);
        // A format that cannot get past an error gives it again.
        let is_stuck = previous.as_ref().is_some_and(|previous| error.repeats(previous));
        for finding in findings.unwrap_or_else(|| vec![Finding::new(None, vec![usize::MAX])]) {
            is_complete |= is_stuck && finding.is_the_formats;
            let order = finding.order.iter().rev().copied().collect();
            errors.extend((!is_complete).then(|| (order, place(finding, &error))));
        }
        previous = Some(error);
        is_complete |= is_last || state.is_done;
        if is_complete || errors.len() > MAX_ERRORS || pass.is_last.get() {
            break;
        }
    }
    errors.sort_by(|(one, _), (other, _)| one.cmp(other));
    let all = errors.into_iter().map(|(_, error)| error).reduce(ReadError::and);
    let all = all.unwrap_or_else(|| first.clone());
    Some(if is_complete { all } else { all.with_more() })
}

/// The finding as an error, at the place of the one that the format `returned`.
fn place(finding: Finding, returned: &ReadError) -> ReadError {
    let own =
        finding.error.clone().unwrap_or_else(|| ReadError::new(returned.kind(), returned.detail()));
    let traced = finding.steps.iter().fold(own.clone(), |error, step| step.around(error));
    traced.placed_as(returned, &own)
}
