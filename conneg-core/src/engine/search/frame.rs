//! What is known of a value from one pass to the next, and what a failure within it amounts to.

use super::inspect::inspect;
use super::members::{Candidates, Tags};
use super::rules::{ANY_VARIANT, Pending};
use super::seen::{Entry, Seen};
use crate::ReadError;
use crate::body::{Cause, Finding, Step};
use crate::engine::guide::Guide;
use crate::shape::{Kind, Layout, Tagging};

/// How far one value has been checked. The frames from the root to the last error outlive a pass.
#[derive(Default)]
pub(super) struct Frame {
    pub candidates: Candidates,
    /// Whether to keep all that is found in it, because serde will not say what is wrong.
    pub is_kept: bool,
    pub seen: Seen,
    pub tags: Tags,
    /// How many of its parts are done with.
    pub done: usize,
    /// The name of the part that is being read, if `has_key`. It keeps its room for the next.
    pub key: String,
    pub has_key: bool,
    /// That part, if the last pass ended within it.
    pub child: Option<Box<Frame>>,
    /// Whether a part's meaning depends on those before it, as in a tuple.
    pub is_positional: bool,
    pub has_failed_part: bool,
    /// Whether serde sets any of its parts aside, as for a flattened field.
    pub has_kept_parts: bool,
    /// Whether the format got as far as handing it to the type.
    pub is_begun: bool,
    /// Whether an earlier pass ended within it. It then fails for the parts that are left out.
    pub is_resumed: bool,
    /// Whether all of its parts have been read.
    pub is_drained: bool,
    /// Whether nothing is known of it but that it failed in haste.
    pub is_suspect: bool,
    /// The application's errors in it, if it is read again to place them.
    pub pending: Option<Pending>,
}

impl Frame {
    pub fn new(candidates: Candidates) -> Self {
        Self { candidates, ..Self::default() }
    }

    /// Whether its good parts must be read again, to get to the one that is not finished.
    pub fn replays(&self) -> bool {
        self.is_positional && !self.has_failed_part
    }

    pub fn key(&self) -> Option<&str> {
        self.has_key.then_some(&self.key)
    }

    pub fn set_key(&mut self, key: &str) {
        key.clone_into(&mut self.key);
        self.has_key = true;
    }

    /// Tells the format about this value, which it is to read next.
    pub fn announce(&self, guide: &Guide) {
        let skipped = if self.replays() { 0 } else { self.done };
        guide.announce(self.candidates.of_single_value(), self.candidates.possibilities(), skipped);
    }

    /// Takes an error on its way out of this value, and says whether the value is done with.
    #[cold]
    pub fn failed(&mut self, failure: &mut ReadError) -> bool {
        if failure.trace().findings.is_some() {
            self.is_resumed = true;
            return false;
        }
        // With parts left out, the rules have seen another value than the body has.
        if !self.is_resumed
            && self.pending.is_none()
            && let Some(layout) = self.candidates.only()
            && let Some(pending) = Pending::of_refusal(layout, failure.cause())
        {
            let (is_kept, pending) = (self.is_kept, Some(pending));
            *self = Self { is_kept, pending, ..Self::new(Candidates::of(layout)) };
            failure.trace().findings = Some(Vec::new());
            return false;
        }
        // serde reads the content of an adjacently tagged enum as soon as it has the tag too.
        let is_whole =
            self.is_drained || (self.is_positional && self.done == 2 && !self.tags.is_empty());
        let layout = self.candidates.only().filter(|_| is_whole && !self.is_kept);
        let mut findings = layout.map_or_else(Vec::new, |layout| inspect(&self.seen, layout));
        findings.extend(self.pending.take().into_iter().flat_map(|it| it.into_findings(self.done)));
        if findings.is_empty() && !self.is_resumed {
            // Where there is a layout, it has shown that nothing is missing from this value itself.
            let has_layout = layout.is_some_and(|layout| !matches!(layout.kind(), Kind::Dynamic));
            let is_own = self.is_drained && !(has_layout && self.has_kept_parts);
            let steps = match failure.cause() {
                Cause::Missing(name) if is_own => vec![Step::Missing(name)],
                _ => Vec::new(),
            };
            findings.push(Finding {
                error: None,
                steps,
                order: vec![self.done],
                is_from_format: !self.is_begun,
            });
        }
        failure.trace().findings = Some(findings);
        true
    }

    /// Takes the pending errors of the part that is read next, whose field has this `name`.
    pub fn take_pending(&mut self, name: Option<&str>) -> Option<Pending> {
        let pending = self.pending.as_mut()?;
        match self.seen {
            Seen::List(_) => pending.take_part(&self.done.to_string()),
            _ => {
                let name = name.or(self.has_key.then_some(&self.key))?;
                pending.take_part(name).or_else(|| pending.take_part(ANY_VARIANT))
            }
        }
    }

    /// Whether the part that is read next may have pending errors.
    pub fn has_pending_part(&self) -> bool {
        self.pending.as_ref().is_some_and(|pending| match self.key() {
            Some(key) => pending.has_part(key) || pending.has_part(ANY_VARIANT),
            None => pending.has_part(&self.done.to_string()),
        })
    }

    /// Whether serde sets aside even the names that it does not know, as it does beside a tag.
    pub fn buffers_unknown(&self) -> bool {
        matches!(
            self.candidates.only().map(Layout::kind),
            Some(Kind::Enum(choices)) if matches!(choices.tagging(), Tagging::Internal { .. })
        )
    }

    /// Ends the pass before the part that failed in haste, so that the next one tracks it.
    pub fn part_suspected(&mut self, mut error: ReadError) -> ReadError {
        self.has_key = false;
        self.child = Some(Box::new(Self { is_suspect: true, ..Self::default() }));
        error.trace().findings = Some(Vec::new());
        error
    }

    /// Takes an error on its way out of the part `child`, and adds that part to its path.
    #[cold]
    pub fn part_failed(&mut self, mut child: Frame, mut failure: ReadError) -> ReadError {
        let is_done = child.failed(&mut failure);
        let step = match self.seen {
            Seen::List(_) => Some(Step::Item(self.done)),
            _ => self.key().map(|key| Step::Field(key.to_owned())),
        };
        for finding in failure.trace().findings.iter_mut().flatten() {
            finding.steps.extend(step.clone());
            finding.order.push(self.done);
        }
        if is_done {
            self.has_failed_part = true;
            self.part_done(if child.is_kept && child.is_drained {
                child.seen
            } else {
                Seen::Checked
            });
        } else {
            self.has_key = false;
            self.child = Some(Box::new(child));
        }
        failure
    }

    /// Moves on past an entry that no member takes. A body can have millions, so it is kept only if
    /// `inspect` may have to refuse it.
    pub fn unknown_done(&mut self, seen: Seen) {
        let is_checked = matches!(seen, Seen::Checked);
        if self.is_kept || (!is_checked && self.candidates.denies_unknown(&self.tags)) {
            return self.part_done(seen);
        }
        (self.has_key, self.done) = (false, self.done + 1);
    }

    /// Moves on to the next part, and keeps what `inspect` will need of this one.
    pub fn part_done(&mut self, seen: Seen) {
        let is_record = || {
            let kind = self.candidates.only().map(Layout::kind);
            matches!(kind, Some(Kind::Record(_) | Kind::Enum(_)))
        };
        let key = if std::mem::take(&mut self.has_key) { &*self.key } else { "" };
        match &mut self.seen {
            Seen::List(items) if self.is_kept || self.is_positional => items.push(seen),
            Seen::Object(entries) if self.is_kept || is_record() => {
                entries.push(Entry { position: self.done, name: key.to_owned(), seen })
            }
            // serde reads the tag of an adjacently tagged enum as an enum of its own.
            Seen::Checked if self.is_kept => self.seen = Seen::Text(key.to_owned()),
            _ => {}
        }
        self.done += 1;
    }
}
