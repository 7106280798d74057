//! Stands between a format and a type during one pass. It leaves out what earlier passes have
//! checked, and notes where this one fails.

use std::cell::Cell;
use std::{fmt, mem};

use serde::Deserialize;
use serde::de::{Error, IgnoredAny};

use super::erased::{Access, Found, Hint, Outcome, Receiver, Restored, Seed, Source};
use super::failure::{Failure, Finding, Step};
use super::inspect::{Seen, inspect};
use super::members::{Candidates, Named, Tags};
use super::tokens;
use crate::shape::{Kind, Layout, Tagging};

/// Longer names are no field's, and neither a message nor a pointer shows them whole.
const NAME_LIMIT: usize = 300;

/// What the format can ask about the value that it is to read next.
pub(super) struct Upcoming {
    pub skipped: Cell<usize>,
    pub layout: Cell<&'static Layout>,
}

/// How far one value has been checked. The frames from the root to the last error outlive a pass.
#[derive(Default)]
pub(super) struct Frame {
    candidates: Candidates,
    /// Whether to keep all that is found in it, because serde will not say what is wrong.
    is_kept: bool,
    seen: Seen,
    tags: Tags,
    /// How many of its parts are done with.
    done: usize,
    /// The name of the part that is being read, once its key has been.
    key: Option<String>,
    /// That part, if the last pass ended within it.
    child: Option<Box<Frame>>,
    /// Whether a part's meaning depends on those before it, as in a tuple.
    is_positional: bool,
    has_failed_part: bool,
    has_kept_parts: bool,
    is_begun: bool,
    /// Whether an earlier pass ended within it. It then fails for the parts that are left out.
    is_resumed: bool,
    /// Whether all of its parts have been read.
    is_drained: bool,
}

impl Frame {
    pub fn new(candidates: Candidates) -> Self {
        Self { candidates, ..Self::default() }
    }

    /// Whether its good parts must be read again, to get to the one that is not finished.
    fn replays(&self) -> bool {
        self.is_positional && !self.has_failed_part
    }

    pub fn announce(&self, upcoming: &Upcoming) {
        upcoming.skipped.set(if self.replays() { 0 } else { self.done });
        upcoming.layout.set(self.candidates.of_single_value());
    }

    /// Has `seed` read this frame's value from `source`.
    pub fn read<'de>(
        &mut self,
        upcoming: &Upcoming,
        source: &mut dyn Source<'de>,
        seed: Seed<'_, 'de>,
    ) -> Outcome {
        self.is_begun = true;
        let outcome = seed(&mut Tracked { source, frame: self, upcoming });
        // serde refuses a repeated field between its key and its value.
        outcome.map_err(|failure| match failure.findings.is_none() && self.key.is_some() {
            true => self.part_failed(Frame::default(), failure),
            false => failure,
        })
    }

    /// Takes a failure on its way out of this value, and says whether the value is done with.
    pub fn failed(&mut self, failure: &mut Failure) -> bool {
        if failure.findings.is_some() {
            self.is_resumed = true;
            return false;
        }
        // serde reads the content of an adjacently tagged enum as soon as it has the tag too.
        let is_whole =
            self.is_drained || (self.is_positional && self.done == 2 && !self.tags.is_empty());
        let layout = self.candidates.only().filter(|_| is_whole && !self.is_kept);
        let mut findings = layout.map_or_else(Vec::new, |layout| inspect(&self.seen, layout));
        if findings.is_empty() && !self.is_resumed {
            // Where there is a layout, it has shown that nothing is missing from this value itself.
            let has_layout = layout.is_some_and(|layout| !matches!(layout.kind(), Kind::Dynamic));
            let is_own = |_: &&str| self.is_drained && !(has_layout && self.has_kept_parts);
            let steps = failure.missing.filter(is_own).map(Step::Missing).into_iter().collect();
            findings.push(Finding {
                error: None,
                steps,
                order: vec![self.done],
                is_the_formats: !self.is_begun,
            });
        }
        failure.findings = Some(findings);
        true
    }

    /// Whether serde sets aside even the names that it does not know, as it does beside a tag.
    fn buffers_unknown(&self) -> bool {
        matches!(
            self.candidates.only().map(Layout::kind),
            Some(Kind::Enum(choices)) if matches!(choices.tagging(), Tagging::Internal { .. })
        )
    }

    fn part_failed(&mut self, mut child: Frame, mut failure: Failure) -> Failure {
        let is_done = child.failed(&mut failure);
        let step = match self.seen {
            Seen::List(_) => Some(Step::Item(self.done)),
            _ => self.key.clone().map(Step::Field),
        };
        for finding in failure.findings.iter_mut().flatten() {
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
            self.key = None;
            self.child = Some(Box::new(child));
        }
        failure
    }

    fn part_done(&mut self, seen: Seen) {
        let is_record = || {
            let kind = self.candidates.only().map(Layout::kind);
            matches!(kind, Some(Kind::Record(_) | Kind::Enum(_)))
        };
        let key = self.key.take().unwrap_or_default();
        match &mut self.seen {
            Seen::List(items) if self.is_kept || self.is_positional => items.push(seen),
            Seen::Object(entries) if self.is_kept || is_record() => entries.push((key, seen)),
            // serde reads the tag of an adjacently tagged enum as an enum of its own.
            Seen::Checked if self.is_kept => self.seen = Seen::Text(key),
            _ => {}
        }
        self.done += 1;
    }
}

struct Tracked<'a, 'de> {
    source: &'a mut dyn Source<'de>,
    frame: &'a mut Frame,
    upcoming: &'a Upcoming,
}

impl<'de> Source<'de> for Tracked<'_, 'de> {
    fn ask(&mut self, hint: Hint, receiver: &mut dyn Receiver<'de>) -> Outcome {
        let Self { source, frame, upcoming } = self;
        match hint {
            Hint::Ignored if frame.is_kept => self.ask(Hint::Any, receiver),
            Hint::Ignored if !frame.is_resumed => source.ask(hint, receiver),
            _ => source.ask(hint, &mut Tracking { receiver, hint, frame, upcoming }),
        }
    }

    fn is_human_readable(&self) -> bool {
        self.source.is_human_readable()
    }
}

struct Tracking<'a, 'de> {
    receiver: &'a mut dyn Receiver<'de>,
    hint: Hint,
    frame: &'a mut Frame,
    upcoming: &'a Upcoming,
}

impl<'de> Receiver<'de> for Tracking<'_, 'de> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.frame.candidates.only().and_then(tokens::expectation) {
            Some(expectation) => formatter.write_str(&expectation),
            None => self.receiver.expecting(formatter),
        }
    }

    fn receive(&mut self, found: Found<'_, 'de>) -> Outcome {
        let Self { receiver, hint, frame, upcoming } = self;
        let kind = frame.candidates.only().map_or(&Kind::Dynamic, Layout::kind);
        match found {
            Found::Some(source) => {
                receiver.receive(Found::Some(&mut Tracked { source, frame, upcoming }))
            }
            Found::Newtype(source) => {
                receiver.receive(Found::Newtype(&mut Tracked { source, frame, upcoming }))
            }
            Found::Seq(access) => {
                frame.is_positional = !frame.is_kept
                    && !matches!(
                        (*hint, kind),
                        (Hint::Seq, _) | (Hint::Any, Kind::Dynamic) | (_, Kind::List(_))
                    );
                let is_past_failure = frame.is_positional && frame.has_failed_part;
                let mut parts = Parts::open(access, frame, upcoming, Seen::List(Vec::new()));
                if is_past_failure {
                    // With an item left out, the type would take the next for it.
                    while parts.next(&mut ignore)? {}
                    return Err(Failure::custom("an item is wrong"));
                }
                receiver.receive(Found::Seq(&mut parts))
            }
            Found::Map(access) => {
                frame.is_positional = matches!(kind, Kind::Enum(choices) if matches!(choices.tagging(), Tagging::Adjacent { .. }));
                let mut parts = Parts::open(access, frame, upcoming, Seen::Object(Vec::new()));
                receiver.receive(Found::Map(&mut parts))
            }
            Found::Enum(_) if frame.has_failed_part => Err(Failure::custom("the variant is wrong")),
            Found::Enum(access) => {
                frame.is_positional = true;
                let mut parts = Parts::open(access, frame, upcoming, Seen::Checked);
                receiver.receive(Found::Enum(&mut parts))
            }
            single => {
                let token = frame.candidates.only().filter(|layout| tokens::is_described(layout));
                let seen =
                    if frame.is_kept || token.is_some() { seen(&single) } else { Seen::Checked };
                let outcome = receiver.receive(single).map_err(|failure| {
                    let Some(expected) = token.and_then(tokens::expectation) else {
                        return failure;
                    };
                    Failure::invalid_value(seen.unexpected(), &expected.as_str())
                });
                frame.seen = seen;
                outcome
            }
        }
    }
}

fn ignore(source: &mut dyn Source<'_>) -> Outcome {
    IgnoredAny::deserialize(Restored(source)).map(drop)
}

fn seen(found: &Found<'_, '_>) -> Seen {
    match *found {
        Found::None | Found::Unit => Seen::Null,
        Found::Bool(value) => Seen::Bool(value),
        Found::Char(value) => Seen::Text(value.into()),
        Found::Str(text) | Found::BorrowedStr(text) => Seen::Text(text.to_owned()),
        Found::F32(value) => Seen::Float(value.into()),
        Found::F64(value) => Seen::Float(value),
        Found::I8(value) => Seen::Integer(value.into()),
        Found::I16(value) => Seen::Integer(value.into()),
        Found::I32(value) => Seen::Integer(value.into()),
        Found::I64(value) => Seen::Integer(value.into()),
        Found::I128(value) => Seen::Integer(value),
        Found::U8(value) => Seen::Integer(value.into()),
        Found::U16(value) => Seen::Integer(value.into()),
        Found::U32(value) => Seen::Integer(value.into()),
        Found::U64(value) => Seen::Integer(value.into()),
        _ => Seen::Checked,
    }
}

/// The items of a list, the entries of an object, or an enum's name and data.
struct Parts<'a, 'de> {
    access: &'a mut dyn Access<'de>,
    frame: &'a mut Frame,
    upcoming: &'a Upcoming,
    /// The part within which the last pass ended, and its position.
    resumed: Option<(usize, Box<Frame>)>,
}

impl<'a, 'de> Parts<'a, 'de> {
    fn open(
        access: &'a mut dyn Access<'de>,
        frame: &'a mut Frame,
        upcoming: &'a Upcoming,
        empty: Seen,
    ) -> Self {
        let resumed = frame.child.take().map(|child| (frame.done, child));
        if frame.replays() || !frame.is_resumed {
            (frame.done, frame.seen) = (0, empty);
            frame.tags.clear();
        }
        // Any error among these parts has been reported.
        for _ in 0..upcoming.skipped.take() {
            if matches!((access.next(&mut ignore), &frame.seen), (Ok(true), Seen::Object(_))) {
                let _ = access.value(&mut ignore);
            }
        }
        Self { access, frame, upcoming, resumed }
    }

    /// Reads an item or a key's value, and says whether there was one.
    fn part(&mut self, named: Named, is_kept: bool, seed: Seed<'_, 'de>) -> Result<bool, Failure> {
        let Self { access, frame, upcoming, resumed } = self;
        let mut child = match resumed.take_if(|(position, _)| *position == frame.done) {
            Some((_, child)) => *child,
            None => Frame { is_kept: is_kept || frame.is_kept, ..Frame::new(named.candidates) },
        };
        frame.has_kept_parts |= is_kept;
        let seed: Seed<'_, 'de> = &mut |source| {
            child.announce(upcoming);
            child.read(upcoming, source, seed)
        };
        let outcome = match frame.seen {
            Seen::List(_) => access.next(seed),
            _ => access.value(seed).map(|()| true),
        };
        match outcome {
            Ok(true) => {
                if let (Some(tag), Seen::Text(variant)) = (named.tag, &child.seen)
                    && frame.tags.iter().all(|(known, _)| *known != tag)
                {
                    frame.tags.push((tag, variant.clone()));
                }
                frame.part_done(if child.is_kept {
                    mem::take(&mut child.seen)
                } else {
                    Seen::Checked
                });
            }
            Ok(false) => frame.is_drained = true,
            Err(failure) => return Err(frame.part_failed(child, failure)),
        }
        outcome
    }
}

impl<'de> Access<'de> for Parts<'_, 'de> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, Failure> {
        let frame = &mut *self.frame;
        if matches!(frame.seen, Seen::List(_)) {
            let named = Named { candidates: frame.candidates.item(frame.done), ..Named::default() };
            let is_kept = frame.is_positional && frame.has_failed_part;
            return self.part(named, is_kept, seed);
        }
        self.upcoming.layout.set(Layout::DYNAMIC);
        let key = &mut frame.key;
        match self.access.next(&mut |source| seed(&mut Key { source, key })) {
            Ok(has_next) => {
                frame.is_drained = !has_next;
                Ok(has_next)
            }
            // A wrong variant name is the enum's own fault.
            Err(failure) if matches!(frame.seen, Seen::Checked) => {
                frame.key = None;
                Err(failure)
            }
            Err(failure) => Err(frame.part_failed(Frame::default(), failure)),
        }
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Outcome {
        let frame = &*self.frame;
        let named = frame.candidates.member(frame.key.as_deref().unwrap_or(""), &frame.tags);
        let is_kept = named.is_buffered || named.tag.is_some() || frame.buffers_unknown();
        self.part(named, is_kept, seed).map(drop)
    }
}

/// Notes the text of a key as it is read.
struct Key<'a, S: ?Sized> {
    source: &'a mut S,
    key: &'a mut Option<String>,
}

impl<'de, S: Source<'de> + ?Sized> Source<'de> for Key<'_, S> {
    fn ask(&mut self, hint: Hint, receiver: &mut dyn Receiver<'de>) -> Outcome {
        self.source.ask(hint, &mut Key { source: receiver, key: self.key })
    }

    fn is_human_readable(&self) -> bool {
        self.source.is_human_readable()
    }
}

impl<'de, R: Receiver<'de> + ?Sized> Receiver<'de> for Key<'_, R> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.source.expecting(formatter)
    }

    fn receive(&mut self, found: Found<'_, 'de>) -> Outcome {
        if let Found::Newtype(source) = found {
            return self.source.receive(Found::Newtype(&mut Key { source, key: self.key }));
        }
        *self.key = match seen(&found) {
            Seen::Text(mut text) => {
                text.truncate(text.floor_char_boundary(NAME_LIMIT));
                Some(text)
            }
            Seen::Integer(number) => Some(number.to_string()),
            Seen::Bool(truth) => Some(truth.to_string()),
            _ => None,
        };
        self.source.receive(found)
    }
}
