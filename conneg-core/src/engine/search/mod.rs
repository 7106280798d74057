//! Every error at once: reads a body that failed again, and again after each error.
//!
//! serde gives up at the first error, and no value can be made up to let it go on. So each pass
//! runs the type's own `Deserialize` on the part of the body that follows the last error. A good
//! body comes here only if its format needs to know the layout of a value that serde sets aside.
//!
//! In a pass, `tracker` stands between the format and the type. It leaves out what is checked
//! already, by the `frame` that it keeps for each value on the way to the last error. When a value
//! fails, `inspect` checks by the layout what serde does not report, and the error carries the
//! findings up to [`Search::passes`]. `rules` adds the errors that the application finds.

mod frame;
pub(crate) mod inspect;
mod key;
mod members;
pub(crate) mod rules;
mod seen;
mod tokens;
mod tracker;

use std::cell::Cell;

use self::frame::Frame;
use self::members::Candidates;
use self::rules::{Pending, RuleError};
use self::tracker::{Haste, Tracking};
use super::guide::Guide;
use super::pass::{Pass, ReadPass, RootSeed};
use crate::body::Finding;
use crate::shape::Layout;
use crate::sort::sort_by;
use crate::{MAX_ERRORS, ReadError, ReadErrorKind};

/// An error takes one pass, and one more for each record and long list that it is in.
const MAX_PASSES: usize = 10 * MAX_ERRORS;

/// Reads the value with a guide, or finds all its errors. `first` is that of the first pass.
#[cold]
pub(super) fn run(
    layout: &'static Layout,
    first: Option<ReadError>,
    size: usize,
    read: ReadPass<'_>,
    seed: &mut RootSeed<'_>,
) -> Result<(), ReadError> {
    let to_locate = rules::take_to_locate();
    let mut haste =
        if first.is_some() || to_locate.is_some() { Haste::Allowed } else { Haste::Off };
    // Haste is only right for a body that is sure to fail, and whose good parts need no guide.
    loop {
        let search = Search { layout, first: first.as_ref(), to_locate: to_locate.as_deref() };
        let tracking = Tracking { guide: Guide::new(size), haste: Cell::new(haste) };
        match search.passes(&tracking, read, seed) {
            Some(outcome) => return outcome,
            None => haste = Haste::Off,
        }
    }
}

struct Search<'a> {
    layout: &'static Layout,
    first: Option<&'a ReadError>,
    to_locate: Option<&'a [RuleError]>,
}

impl Search<'_> {
    /// `None` if the search has to begin again without haste.
    fn passes(
        &self,
        tracking: &Tracking,
        read: ReadPass<'_>,
        seed: &mut RootSeed<'_>,
    ) -> Option<Result<(), ReadError>> {
        let Tracking { guide, haste } = tracking;
        let pending = self.to_locate.map(|errors| Pending::new(errors.to_vec()));
        let mut root = Frame { pending, ..Frame::new(Candidates::of(self.layout)) };
        // Each with its position in the body: `inspect` finds some only after later ones.
        let mut errors: Vec<(Vec<usize>, ReadError)> = Vec::new();
        let (mut is_complete, mut previous, mut has_hurried) = (false, None, false);
        for number in 0..MAX_PASSES {
            let (mut findings, mut is_done) = (None, false);
            root.announce(guide);
            let tracked: &mut RootSeed<'_> = &mut |source| {
                tracker::read(&mut root, tracking, source, &mut |it| seed(it)).map_err(
                    |mut error| {
                        is_done = root.failed(&mut error);
                        findings = error.trace().findings.take();
                        error
                    },
                )
            };
            let outcome = read(&Pass::new(tracked, Some(guide)));
            has_hurried |= haste.get() == Haste::Used;
            let error = match outcome {
                _ if haste.get() == Haste::Mistaken => return None,
                Ok(()) if errors.is_empty() && has_hurried => return None,
                Ok(()) if number == 0 => return Some(Ok(())),
                Ok(()) => {
                    is_complete = true;
                    break;
                }
                Err(error) => error,
            };
            // Nothing can be read past a fault of syntax, or one that the format found by itself.
            let is_last = error.kind() != ReadErrorKind::Mismatch || findings.is_none();
            let findings = findings.filter(|_| !is_last);
            // A format that cannot get past an error gives it again.
            let is_stuck = previous.as_ref().is_some_and(|previous| error.repeats(previous));
            for finding in findings.unwrap_or_else(|| vec![Finding::new(None, vec![usize::MAX])]) {
                is_complete |= is_stuck && finding.is_from_format;
                let order = finding.order.iter().rev().copied().collect();
                errors.extend((!is_complete).then(|| (order, finding.placed_as(&error))));
            }
            previous = Some(error);
            is_complete |= is_last || is_done;
            // A large item that was read in haste is read twice, which must not cost the client its errors.
            if guide.is_spent() && errors.is_empty() && haste.replace(Haste::Off) != Haste::Off {
                guide.refill();
            }
            let is_spent = guide.is_spent() && !errors.is_empty();
            if is_complete || errors.len() > MAX_ERRORS || is_spent || guide.is_stopped() {
                break;
            }
        }
        sort_by(&mut errors, |(one, _), (other, _)| one.cmp(other));
        let all = errors.into_iter().map(|(_, error)| error).reduce(ReadError::and);
        if all.is_none() && has_hurried {
            return None;
        }
        let all = all.or_else(|| self.first.cloned());
        let all = all.unwrap_or_else(|| ReadError::mismatch("the body cannot be read"));
        Some(Err(if is_complete { all } else { all.with_more() }))
    }
}
