//! Stands between a format and a type during one pass. It leaves out what earlier passes have
//! checked, and notes in each value's [`Frame`] how far this one gets.

use std::{fmt, mem};

use serde::Deserialize;
use serde::de::{Error, IgnoredAny, Unexpected};

use super::dynamic::{
    DynAccess, DynDeserializer, DynSeed, DynVisitor, Found, Hint, Outcome, Restored,
};
use super::failure::Failure;
use super::frame::{Frame, Upcoming};
use super::members::Named;
use super::seen::Seen;
use super::tokens;
use crate::shape::{Kind, Layout, Tagging};

/// Longer names are no field's, and neither a message nor a pointer shows them whole.
const NAME_LIMIT: usize = 300;

/// Has `seed` read the value of `frame` from `deserializer`.
pub(super) fn read<'de>(
    frame: &mut Frame,
    upcoming: &Upcoming,
    deserializer: &mut dyn DynDeserializer<'de>,
    seed: DynSeed<'_, 'de>,
) -> Outcome {
    frame.is_begun = true;
    let outcome = seed(&mut TrackedDeserializer { deserializer, frame, upcoming });
    if outcome.is_ok() && frame.pending.as_ref().is_some_and(|pending| !pending.is_empty()) {
        return Err(Failure::custom("a rule is broken"));
    }
    // serde refuses a repeated field between its key and its value.
    outcome.map_err(|failure| match failure.findings.is_none() && frame.key.is_some() {
        true => frame.part_failed(Frame::default(), failure),
        false => failure,
    })
}

/// The format's deserializer for the value of `frame`.
struct TrackedDeserializer<'a, 'de> {
    deserializer: &'a mut dyn DynDeserializer<'de>,
    frame: &'a mut Frame,
    upcoming: &'a Upcoming,
}

impl<'de> DynDeserializer<'de> for TrackedDeserializer<'_, 'de> {
    fn deserialize(&mut self, hint: Hint, visitor: &mut dyn DynVisitor<'de>) -> Outcome {
        let Self { deserializer, frame, upcoming } = self;
        match hint {
            Hint::Ignored if frame.is_kept => self.deserialize(Hint::Any, visitor),
            Hint::Ignored if !frame.is_resumed => deserializer.deserialize(hint, visitor),
            _ => deserializer
                .deserialize(hint, &mut TrackedVisitor { visitor, hint, frame, upcoming }),
        }
    }

    fn is_human_readable(&self) -> bool {
        self.deserializer.is_human_readable()
    }
}

/// The type's visitor for the value of `frame`.
struct TrackedVisitor<'a, 'de> {
    visitor: &'a mut dyn DynVisitor<'de>,
    hint: Hint,
    frame: &'a mut Frame,
    upcoming: &'a Upcoming,
}

impl<'de> DynVisitor<'de> for TrackedVisitor<'_, 'de> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.frame.candidates.only().and_then(tokens::expectation) {
            Some(expectation) => formatter.write_str(&expectation),
            None => self.visitor.expecting(formatter),
        }
    }

    fn visit(&mut self, found: Found<'_, 'de>) -> Outcome {
        let Self { visitor, hint, frame, upcoming } = self;
        let kind = frame.candidates.only().map_or(&Kind::Dynamic, Layout::kind);
        let token = frame.candidates.only().filter(|layout| tokens::is_described(layout));
        match found {
            // The compact form of a date, a UUID or an address is right or wrong as a whole.
            Found::Seq(_) | Found::Map(_) | Found::Enum(_) if token.is_some() && !frame.is_kept => {
                let sent = match found {
                    Found::Seq(_) => Unexpected::Seq,
                    Found::Map(_) => Unexpected::Map,
                    _ => Unexpected::Enum,
                };
                upcoming.expect_any();
                visit_token(*visitor, found, sent, token)
            }
            Found::Some(deserializer) => visitor.visit(Found::Some(&mut TrackedDeserializer {
                deserializer,
                frame,
                upcoming,
            })),
            Found::Newtype(deserializer) => visitor
                .visit(Found::Newtype(&mut TrackedDeserializer { deserializer, frame, upcoming })),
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
                    return Err(wrong_item());
                }
                visitor.visit(Found::Seq(&mut parts))
            }
            Found::Map(access) => {
                frame.is_positional = match kind {
                    Kind::Enum(choices) => matches!(choices.tagging(), Tagging::Adjacent { .. }),
                    _ => false,
                };
                let mut parts = Parts::open(access, frame, upcoming, Seen::Object(Vec::new()));
                visitor.visit(Found::Map(&mut parts))
            }
            Found::Enum(_) if frame.has_failed_part => Err(Failure::custom("the variant is wrong")),
            Found::Enum(access) => {
                frame.is_positional = true;
                let mut parts = Parts::open(access, frame, upcoming, Seen::Checked);
                visitor.visit(Found::Enum(&mut parts))
            }
            single => {
                let seen = if frame.is_kept || token.is_some() {
                    Seen::of(&single)
                } else {
                    Seen::Checked
                };
                let outcome = visit_token(*visitor, single, seen.unexpected(), token);
                frame.seen = seen;
                outcome
            }
        }
    }
}

/// Ends the reading of a tuple whose errors have been found. No client sees it.
fn wrong_item() -> Failure {
    Failure::custom("an item is wrong")
}

/// Passes a value to the type of a date or the like. Its crate's message for a bad one gives way to
/// one that says what to send.
fn visit_token<'de>(
    visitor: &mut dyn DynVisitor<'de>,
    found: Found<'_, 'de>,
    sent: Unexpected<'_>,
    layout: Option<&Layout>,
) -> Outcome {
    visitor.visit(found).map_err(|failure| match layout.and_then(tokens::expectation) {
        Some(expected) => Failure::invalid_value(sent, &expected.as_str()),
        None => failure,
    })
}

fn ignore(deserializer: &mut dyn DynDeserializer<'_>) -> Outcome {
    IgnoredAny::deserialize(Restored(deserializer)).map(drop)
}

/// The items of a list, the entries of an object, or an enum's name and data.
struct Parts<'a, 'de> {
    access: &'a mut dyn DynAccess<'de>,
    frame: &'a mut Frame,
    upcoming: &'a Upcoming,
    /// The part within which the last pass ended, and its position.
    resumed: Option<(usize, Box<Frame>)>,
}

impl<'a, 'de> Parts<'a, 'de> {
    /// Passes the parts that earlier passes have checked, unless the format has.
    fn open(
        access: &'a mut dyn DynAccess<'de>,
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
    fn part(
        &mut self,
        named: Named,
        is_kept: bool,
        seed: DynSeed<'_, 'de>,
    ) -> Result<bool, Failure> {
        let Self { access, frame, upcoming, resumed } = self;
        let mut child = match resumed.take_if(|(position, _)| *position == frame.done) {
            Some((_, child)) => *child,
            None => Frame {
                is_kept: is_kept || frame.is_kept,
                pending: frame.take_pending(named.name),
                ..Frame::new(named.candidates)
            },
        };
        frame.has_kept_parts |= is_kept;
        let seed: DynSeed<'_, 'de> = &mut |deserializer| {
            child.announce(upcoming);
            read(&mut child, upcoming, deserializer, seed)
        };
        let outcome = match frame.seen {
            Seen::List(_) => access.next(seed),
            _ => access.value(seed).map(|()| true),
        };
        match outcome {
            // The next pass would read this item again to get past it, and meet its errors again.
            Ok(true)
                if child.is_resumed && frame.replays() && matches!(frame.seen, Seen::List(_)) =>
            {
                return Err(frame.part_failed(child, wrong_item()));
            }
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
            Ok(false) => {
                frame.is_drained = true;
                if let (Some(own), Some(of_no_item)) = (&mut frame.pending, child.pending) {
                    own.parts.insert(frame.done.to_string(), of_no_item);
                }
            }
            Err(failure) => return Err(frame.part_failed(child, failure)),
        }
        outcome
    }
}

impl<'de> DynAccess<'de> for Parts<'_, 'de> {
    fn next(&mut self, seed: DynSeed<'_, 'de>) -> Result<bool, Failure> {
        let frame = &mut *self.frame;
        if matches!(frame.seen, Seen::List(_)) {
            let named = Named { candidates: frame.candidates.item(frame.done), ..Named::default() };
            let is_kept = frame.is_positional && frame.has_failed_part;
            return self.part(named, is_kept, seed);
        }
        self.upcoming.expect_any();
        let layout = match frame.candidates.only().map(Layout::kind) {
            Some(Kind::Map(key, _)) => Some(key.read()).filter(|key| !key.has_deserialize_with()),
            _ => None,
        };
        let key = &mut frame.key;
        match self
            .access
            .next(&mut |deserializer| seed(&mut Key { inner: deserializer, key, layout }))
        {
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

    fn value(&mut self, seed: DynSeed<'_, 'de>) -> Outcome {
        let frame = &*self.frame;
        let named = frame.candidates.member(frame.key.as_deref().unwrap_or(""), &frame.tags);
        let is_kept = named.is_buffered || named.tag.is_some() || frame.buffers_unknown();
        self.part(named, is_kept, seed).map(drop)
    }
}

/// Notes the text of a key as it is read. It wraps the key's deserializer, and then its visitor.
struct Key<'a, S: ?Sized> {
    inner: &'a mut S,
    key: &'a mut Option<String>,
    /// That of a map's keys.
    layout: Option<&'static Layout>,
}

impl<'de, S: DynDeserializer<'de> + ?Sized> DynDeserializer<'de> for Key<'_, S> {
    fn deserialize(&mut self, hint: Hint, visitor: &mut dyn DynVisitor<'de>) -> Outcome {
        // A format need not show the text of a key that is ignored.
        let hint = if matches!(hint, Hint::Ignored) { Hint::Any } else { hint };
        self.inner
            .deserialize(hint, &mut Key { inner: visitor, key: self.key, layout: self.layout })
    }

    fn is_human_readable(&self) -> bool {
        self.inner.is_human_readable()
    }
}

impl<'de> DynVisitor<'de> for Key<'_, dyn DynVisitor<'de> + '_> {
    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.expecting(formatter)
    }

    fn visit(&mut self, found: Found<'_, 'de>) -> Outcome {
        if let Found::Newtype(inner) = found {
            let mut key = Key { inner, key: self.key, layout: self.layout };
            return self.inner.visit(Found::Newtype(&mut key));
        }
        let seen = Seen::of(&found);
        *self.key = match &seen {
            Seen::Text(text) => Some(text[..text.floor_char_boundary(NAME_LIMIT)].to_owned()),
            Seen::Integer(number) => Some(number.to_string()),
            Seen::Bool(truth) => Some(truth.to_string()),
            _ => None,
        };
        visit_token(self.inner, found, seen.unexpected(), self.layout)
    }
}
