//! Stands between a format and a type during one pass. It leaves out what earlier passes have
//! checked, and notes in each value's [`Frame`] how far this one gets.

use std::cell::Cell;
use std::{fmt, mem};

use serde::de::{Expected, Unexpected};

use super::frame::Frame;
use super::key::Key;
use super::members::Named;
use super::seen::Seen;
use super::tokens::{self, visit_token};
use crate::ReadError;
use crate::engine::access::Entries;
use crate::engine::guide::Guide;
use crate::engine::sources::{Replay, ignore};
use crate::engine::{Found, Hint, Parts, Seed, Source, Visitor};
use crate::shape::{Kind, Layout, Tagging};

/// The parts of a list or map after so many can be read in [`Haste`].
const SHORT_LIST: usize = 64;

/// What all the passes of one search share.
pub(super) struct Tracking {
    pub guide: Guide,
    pub haste: Cell<Haste>,
}

/// Tracking a value takes several times as long as reading it. So the parts of a long list are
/// first read without, and one that fails is tracked in the next pass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Haste {
    Off,
    Allowed,
    Used,
    /// A part failed in haste and passed when it was tracked, so this body needs the guide.
    Mistaken,
}

/// Has `seed` read the value of `frame` from `source`.
pub(super) fn read<'de>(
    frame: &mut Frame,
    tracking: &Tracking,
    source: &mut dyn Source<'de>,
    seed: Seed<'_, 'de>,
) -> Result<(), ReadError> {
    frame.is_begun = true;
    match seed(&mut TrackedSource { source, frame, tracking }) {
        Ok(()) if frame.pending.as_ref().is_some_and(|pending| !pending.is_empty()) => {
            Err(unseen())
        }
        // serde refuses a repeated field between its key and its value.
        Err(mut error) => Err(match error.trace().findings.is_none() && frame.has_key {
            true => frame.part_failed(Frame::default(), error),
            false => error,
        }),
        Ok(()) => Ok(()),
    }
}

/// Ends the reading of a value whose errors are known in another way. No client sees it.
fn unseen() -> ReadError {
    ReadError::mismatch("a part is wrong")
}

/// The format's source for the value of `frame`.
struct TrackedSource<'a, 'de> {
    source: &'a mut dyn Source<'de>,
    frame: &'a mut Frame,
    tracking: &'a Tracking,
}

impl<'de> Source<'de> for TrackedSource<'_, 'de> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let Self { source, frame, tracking } = self;
        match hint {
            Hint::Ignored if frame.is_kept => self.read(Hint::Any, visitor),
            Hint::Ignored if !frame.is_resumed => source.read(hint, visitor),
            _ => source.read(hint, &mut TrackedVisitor { visitor, hint, frame, tracking }),
        }
    }

    fn is_human_readable(&self) -> bool {
        self.source.is_human_readable()
    }

    fn sees_newtypes(&self) -> bool {
        self.source.sees_newtypes()
    }
}

/// The type's visitor for the value of `frame`.
struct TrackedVisitor<'a, 'de> {
    visitor: &'a mut dyn Visitor<'de>,
    hint: Hint,
    frame: &'a mut Frame,
    tracking: &'a Tracking,
}

impl Expected for TrackedVisitor<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.frame.candidates.only().and_then(tokens::expectation) {
            Some(expectation) => formatter.write_str(&expectation),
            None => self.visitor.fmt(formatter),
        }
    }
}

impl<'de> Visitor<'de> for TrackedVisitor<'_, 'de> {
    fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), ReadError> {
        let Self { visitor, hint, frame, tracking } = self;
        let kind = frame.candidates.only().map_or(&Kind::Dynamic, Layout::kind);
        let token = frame.candidates.only().filter(|layout| tokens::is_described(layout));
        let is_enum = matches!(hint, Hint::Enum(..));
        match found {
            // The compact form of a date, a UUID or an address is right or wrong as a whole.
            Found::Seq(_) | Found::Map(_) | Found::Fields(_)
                if token.is_some() && !frame.is_kept =>
            {
                let sent = match found {
                    Found::Seq(_) => Unexpected::Seq,
                    _ if is_enum => Unexpected::Enum,
                    _ => Unexpected::Map,
                };
                tracking.guide.expect_any();
                visit_token(*visitor, found.into_plain(), sent, token)
            }
            Found::Some(source) => {
                visitor.visit(Found::Some(&mut TrackedSource { source, frame, tracking }))
            }
            Found::Newtype(source) => {
                visitor.visit(Found::Newtype(&mut TrackedSource { source, frame, tracking }))
            }
            Found::Seq(items) => {
                frame.is_positional = !frame.is_kept
                    && !matches!(
                        (*hint, kind),
                        (Hint::Seq, _) | (Hint::Any, Kind::Dynamic) | (_, Kind::List(_))
                    );
                let is_past_failure = frame.is_positional && frame.has_failed_part;
                let (items, empty) = (Entries::Parts(items), Seen::List(Vec::new()));
                let mut items = TrackedParts::open(items, frame, tracking, empty);
                if is_past_failure {
                    // With an item left out, the type would take the next for it.
                    while items.next(&mut ignore)? {}
                    return Err(unseen());
                }
                visitor.visit(Found::Seq(&mut items))
            }
            Found::Map(_) | Found::Fields(_) if is_enum && frame.has_failed_part => Err(unseen()),
            Found::Map(_) | Found::Fields(_) => {
                frame.is_positional = is_enum
                    || matches!(kind, Kind::Enum(it) if matches!(it.tagging(), Tagging::Adjacent { .. }));
                let empty = if is_enum { Seen::Checked } else { Seen::Object(Vec::new()) };
                let mut entries = TrackedParts::open(Entries::new(found), frame, tracking, empty);
                if let (Hint::Struct(_, names), Kind::Record(record)) = (*hint, kind)
                    && !record.denies_unknown()
                {
                    entries.only_names = Some(names);
                }
                visitor.visit(Found::Map(&mut entries))
            }
            single => {
                let is_needed = frame.is_kept || token.is_some();
                let seen = single.as_primitive().filter(|_| is_needed).map(Seen::of);
                frame.seen = seen.unwrap_or_default();
                visit_token(*visitor, single, frame.seen.unexpected(), token)
            }
        }
    }
}

/// The items of a list, the entries of an object, or an enum's name and data.
struct TrackedParts<'a, 'de> {
    parts: Entries<'a, 'de>,
    frame: &'a mut Frame,
    tracking: &'a Tracking,
    /// The names of a struct's fields, if it ignores every other name.
    only_names: Option<&'static [&'static str]>,
    /// The part within which the last pass ended, and its position.
    resumed: Option<(usize, Box<Frame>)>,
}

impl<'a, 'de> TrackedParts<'a, 'de> {
    /// Passes the parts that earlier passes have checked, unless the format has.
    fn open(
        mut parts: Entries<'a, 'de>,
        frame: &'a mut Frame,
        tracking: &'a Tracking,
        empty: Seen,
    ) -> Self {
        let resumed = frame.child.take().map(|child| (frame.done, child));
        if frame.replays() || !frame.is_resumed {
            (frame.done, frame.seen) = (0, empty);
            frame.tags.clear();
        }
        // Any error among these parts has been reported.
        for _ in 0..tracking.guide.take_skipped() {
            let parts = parts.parts();
            if matches!((parts.next(&mut ignore), &frame.seen), (Ok(true), Seen::Object(_))) {
                let _ = parts.value(&mut ignore);
            }
        }
        Self { parts, frame, tracking, only_names: None, resumed }
    }

    /// Gives `seed` an item or a key's value, and says whether there was one.
    fn give(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        match self.frame.seen {
            Seen::List(_) => self.parts.parts().next(seed),
            _ => self.parts.parts().value(seed).map(|()| true),
        }
    }

    /// Passes entries that a struct would ignore, in [`Haste`]. A body can have millions. Returns
    /// the next key if it has taken that.
    fn skip_unknown(&mut self) -> Result<Option<&'de str>, ReadError> {
        let names = self.only_names.filter(|_| self.allows_haste() && self.frame.pending.is_none());
        let (Entries::Fields(entries), Some(names)) = (&mut self.parts, names) else {
            return Ok(None);
        };
        loop {
            match entries.plain_name() {
                Some(name) if !names.contains(&name) => entries.value(&mut ignore)?,
                name => return Ok(name),
            }
            self.frame.done += 1;
            self.tracking.haste.set(Haste::Used);
        }
    }

    /// Whether the next part is one to read in [`Haste`].
    fn can_hurry(&self) -> bool {
        let frame = &*self.frame;
        let is_collection = || match frame.candidates.only().map(Layout::kind) {
            Some(Kind::Map(..) | Kind::Dynamic) => true,
            _ => matches!(frame.seen, Seen::List(_)),
        };
        self.allows_haste() && !(frame.is_positional || frame.has_pending_part()) && is_collection()
    }

    fn allows_haste(&self) -> bool {
        self.frame.done >= SHORT_LIST
            && matches!(self.tracking.haste.get(), Haste::Allowed | Haste::Used)
            && !self.frame.is_kept
            && self.resumed.is_none()
    }

    fn hurry(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        self.tracking.haste.set(Haste::Used);
        self.tracking.guide.expect_any();
        let outcome = self.give(seed);
        match outcome {
            Ok(true) => self.frame.part_done(Seen::Checked),
            Ok(false) => self.frame.is_drained = true,
            Err(_) => return Err(self.frame.part_suspected(unseen())),
        }
        outcome
    }

    /// Reads an item or a key's value, and says whether there was one.
    fn part(
        &mut self,
        named: Named,
        is_kept: bool,
        seed: Seed<'_, 'de>,
    ) -> Result<bool, ReadError> {
        let (frame, tracking) = (&mut *self.frame, self.tracking);
        let resumed = self.resumed.take_if(|(position, _)| *position == frame.done);
        let is_suspect = resumed.as_ref().is_some_and(|(_, child)| child.is_suspect);
        let mut child = match resumed {
            Some((_, child)) if !is_suspect => *child,
            _ => Frame {
                is_kept: is_kept || frame.is_kept,
                pending: frame.take_pending(named.name),
                ..Frame::new(named.candidates)
            },
        };
        frame.has_kept_parts |= is_kept;
        let outcome = self.give(&mut |source| {
            child.announce(&tracking.guide);
            read(&mut child, tracking, source, seed)
        });
        let frame = &mut *self.frame;
        match outcome {
            Ok(_) if is_suspect => {
                tracking.haste.set(Haste::Mistaken);
                return Err(unseen());
            }
            // The next pass would read this item again to get past it, and meet its errors again.
            Ok(true)
                if child.is_resumed && frame.replays() && matches!(frame.seen, Seen::List(_)) =>
            {
                return Err(frame.part_failed(child, unseen()));
            }
            Ok(true) => {
                if let (Some(tag), Seen::Text(variant)) = (named.tag, &child.seen)
                    && frame.tags.iter().all(|(known, _)| *known != tag)
                {
                    frame.tags.push((tag, variant.clone()));
                }
                let seen = if child.is_kept { mem::take(&mut child.seen) } else { Seen::Checked };
                match frame.seen {
                    Seen::Object(_) if !named.is_known => frame.unknown_done(seen),
                    _ => frame.part_done(seen),
                }
            }
            Ok(false) => {
                frame.is_drained = true;
                if let (Some(own), Some(of_no_item)) = (&mut frame.pending, child.pending) {
                    *own.part(frame.done.to_string()) = of_no_item;
                }
            }
            Err(error) => return Err(frame.part_failed(child, error)),
        }
        outcome
    }
}

impl<'de> Parts<'de> for TrackedParts<'_, 'de> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        if matches!(self.frame.seen, Seen::List(_)) {
            if self.can_hurry() {
                return self.hurry(seed);
            }
            let frame = &*self.frame;
            let named = Named { candidates: frame.candidates.item(frame.done), ..Named::default() };
            return self.part(named, frame.is_positional && frame.has_failed_part, seed);
        }
        self.tracking.guide.expect_any();
        let taken = self.skip_unknown()?;
        let frame = &mut *self.frame;
        let layout = match frame.candidates.only().map(Layout::kind) {
            Some(Kind::Map(key, _)) => Some(key.read()).filter(|key| !key.has_deserialize_with()),
            _ => None,
        };
        let mut give = |inner: &mut dyn Source<'de>| seed(&mut Key { inner, frame, layout });
        let outcome = match taken {
            Some(name) => give(&mut Replay(Some(Found::BorrowedStr(name)))).map(|()| true),
            None => self.parts.parts().next(&mut give),
        };
        match outcome {
            Ok(has_next) => {
                frame.is_drained = !has_next;
                Ok(has_next)
            }
            // A wrong variant name is the enum's own fault.
            Err(error) if matches!(frame.seen, Seen::Checked) => {
                frame.has_key = false;
                Err(error)
            }
            Err(error) => Err(frame.part_failed(Frame::default(), error)),
        }
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        if self.can_hurry() {
            return self.hurry(seed).map(drop);
        }
        let frame = &*self.frame;
        let named = frame.candidates.member(frame.key().unwrap_or(""), &frame.tags);
        let is_kept = named.is_buffered || named.tag.is_some() || frame.buffers_unknown();
        self.part(named, is_kept, seed).map(drop)
    }
}
