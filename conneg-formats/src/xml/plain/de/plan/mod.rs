//! Matches the attributes, children and text of one element to the members of a record or map.
//!
//! serde takes a record as keys and values in one pass. Which element gives a field can depend on
//! its later siblings, so all are looked at first, and the result is a [`Plan`].

mod implied;
mod refusals;
mod step;

use std::borrow::Cow;
use std::cell::OnceCell;

use conneg_core::__private::sort_by;
use conneg_core::ReadError;
use conneg_core::shape::{Enum, Field, Kind, Layout, Side, Variant};

pub(super) use self::step::{Key, Source, Step};
use super::slot::{Home, Likeness, Rank, Slot};
use super::slots::Slots;
use super::{entry, variant_name};
use crate::members::{Origin, is_dynamic};
use crate::xml::plain::hint::TypeHint;
use crate::xml::plain::marks::{self, KEY, XmlMember};
use crate::xml::plain::unwritten::must_be_given;
use crate::xml::syntax::document::{Document, Element};
use crate::xml::syntax::name;
use crate::xml::syntax::value::{Mapping, Value};

/// What to give serde, in order: tags, attributes, children, and then what is implied.
pub(super) struct Plan {
    pub slots: &'static Slots,
    pub steps: Vec<Step>,
    /// The elements that are items of `repeated` fields.
    pub repeated: Vec<u32>,
    /// The sorted keys of the steps, once they are asked for.
    keys: OnceCell<Vec<String>>,
}

/// A tag of an enum, and the variant that the document gives it.
struct Tag {
    name: &'static str,
    variant: &'static Variant,
    /// Whether the record's element names the variant, by its own name or by `xsi:type`.
    is_in_start_tag: bool,
}

struct Planner<'a, M> {
    value: Value<'a, M>,
    home: Home<'a>,
    slots: &'a Slots,
    tags: Vec<Tag>,
    steps: Vec<Step>,
    repeated: Vec<u32>,
    /// The slot that was last matched, where the search for the next one starts.
    last_matched: usize,
    has_only_entries: OnceCell<bool>,
}

impl Plan {
    /// `fields` are the names that serde asks for. `guesses` are other layouts of the value.
    pub fn new<M: Mapping>(
        mut value: Value<'_, M>,
        fields: &[&str],
        guesses: &[&'static Layout],
    ) -> Result<Self, ReadError> {
        if M::is_nil(value) {
            return Err(value.unexpected("elements"));
        }
        let mut slots = match value.layout.kind() {
            Kind::Enum(_) if value.is_tagged => Slots::of_tagged_variants(value.layout),
            _ => Slots::of(value.layout),
        };
        let (home, mut tags) = (Home::new(value.element, value.layout), Vec::new());
        while let Some((slot, choices)) = slots.next_tag() {
            let tag = Tag::find(value, &home, slot, choices);
            slots = slots.after_tag(choices, tag.as_ref().map(|tag| tag.variant));
            value.is_type_taken |= tag.as_ref().is_some_and(|tag| tag.is_instance_type(value));
            tags.extend(tag);
        }
        if !guesses.is_empty() {
            slots = slots.with_guesses(guesses);
        }
        let (steps, repeated) = (Vec::with_capacity(slots.all.len() + 8), Vec::new());
        let mut planner = Planner {
            value,
            home,
            slots,
            tags,
            steps,
            repeated,
            last_matched: 0,
            has_only_entries: OnceCell::new(),
        };
        let possible_hint = planner.attributes();
        planner.children(fields)?;
        if let Some((step, hint)) = possible_hint {
            planner.settle_hint(step, hint);
        }
        planner.finish()?;
        let Planner { steps, repeated, .. } = planner;
        Ok(Self { slots, steps, repeated, keys: OnceCell::new() })
    }

    /// Whether serde gets this key.
    pub fn has_key<'a>(&self, key: &str, document: &'a Document<'a>) -> bool {
        let key_of = |step: &Step| match step.key {
            Key::Slot(slot) => self.slots.all[usize::from(slot)].member.name.to_owned(),
            _ => step.name(document).into_owned(),
        };
        let keys = self.keys.get_or_init(|| {
            let mut keys: Vec<_> = self.steps.iter().map(key_of).collect();
            sort_by(&mut keys, Ord::cmp);
            keys
        });
        keys.binary_search_by(|known| known.as_str().cmp(key)).is_ok()
    }
}

impl Tag {
    fn is_instance_type<M>(&self, value: Value<'_, M>) -> bool {
        self.is_in_start_tag && !value.chosen.is_some_and(|it| std::ptr::eq(it, self.variant))
    }

    fn find<M: Mapping>(
        value: Value<'_, M>,
        home: &Home<'_>,
        slot: &Slot,
        choices: &'static Enum,
    ) -> Option<Self> {
        let name = slot.member.name;
        let is_own = marks::needs_instance_type(value.layout);
        let of_element = variant_name::of_element(value, choices)
            .map(|variant| Self { name, variant, is_in_start_tag: true })
            .filter(|tag| is_own || !(value.is_type_taken && tag.is_instance_type(value)));
        // An element has one `xsi:type`. If an outer enum uses it, this enum's tag is a child.
        let has_tag =
            || value.element.children().any(|child| name::unescaped(child.name()) == name);
        if of_element.is_some() && (value.chosen.is_some() || is_own || !has_tag()) {
            return of_element;
        }
        let best_text = |least| {
            let of_children = value.element.children().filter_map(|child| {
                let name =
                    entry::key(child).map_or_else(|| name::unescaped(child.name()), Cow::Borrowed);
                Some((slot.rank_element(home, child, &name, least)?.0, child.text()))
            });
            let of_attributes = value.element.attributes().filter_map(|it| {
                Some((slot.rank_attribute(home, it, &name::unescaped(it.name), least)?, it.value))
            });
            let ranked = of_children.chain(of_attributes);
            Some(ranked.reduce(|best, next| if next.0 > best.0 { next } else { best })?.1)
        };
        let text = best_text(Likeness::Exact).or_else(|| best_text(Likeness::Punctuation));
        let variant = text.and_then(|text| marks::variant_named(choices, text.trim()));
        variant.map(|variant| Self { name, variant, is_in_start_tag: false }).or(of_element)
    }
}

/// The slot that ranks highest for an element or attribute.
struct Best {
    slot: usize,
    rank: Rank,
    /// Another slot with the same rank.
    tie: Option<usize>,
}

impl<M: Mapping> Planner<'_, M> {
    /// The slot that `name` is meant for. Another case or punctuation counts only if it suits one
    /// slot, and `name` cannot be a map's key or a field that is only written.
    fn best(&self, name: &str, rank: &dyn Fn(&Slot, Likeness) -> Option<Rank>) -> Option<Best> {
        let search = |least| {
            let mut best: Option<Best> = None;
            for (index, slot) in self.slots.all.iter().enumerate() {
                // Guessed slots come last, and never take what is named for a declared one.
                if slot.member.origin == Origin::Variant
                    && best.as_ref().is_some_and(|best| {
                        best.rank.likeness == Likeness::Exact
                            && self.slots.all[best.slot].member.origin == Origin::Declared
                    })
                {
                    break;
                }
                match (rank(slot, least), &mut best) {
                    (Some(rank), Some(best)) if rank == best.rank => best.tie = Some(index),
                    (Some(rank), Some(best)) if rank < best.rank => {}
                    (Some(rank), _) => best = Some(Best { slot: index, rank, tie: None }),
                    (None, _) => {}
                }
            }
            best
        };
        if self.slots.is_open || self.slots.unread.contains(&name) {
            return search(Likeness::Exact);
        }
        search(Likeness::Punctuation)
            .filter(|best| best.rank.likeness == Likeness::Exact || best.tie.is_none())
    }

    /// A short cut for [`best`](Self::best), where just one slot can take `name`.
    fn by_exact_name(
        &mut self,
        name: &str,
        rank: impl Fn(&Home<'_>, &Slot) -> Option<Rank>,
    ) -> Option<Best> {
        let slot = self.slots.only_one_named(name, self.last_matched)?;
        self.last_matched = slot;
        Some(Best { slot, rank: rank(&self.home, &self.slots.all[slot])?, tie: None })
    }

    fn push(&mut self, key: Key, source: Source, weight: u8) {
        self.steps.push(Step { key, source, weight });
    }

    /// Adds a step for what fills no slot: a map's entry, or a name for serde to refuse.
    fn push_by_name(&mut self, name: &str, source: Source) {
        let is_taken = self.slots.all.iter().any(|slot| slot.member.names().any(|it| it == name));
        self.push(if is_taken { Key::QualifiedName } else { Key::Name }, source, 0);
    }

    /// Adds a step for each attribute. Returns that of a `type="…"` which may be a field or a hint.
    fn attributes(&mut self) -> Option<(usize, TypeHint)> {
        let (Value { element, is_entry, .. }, mut possible_hint) = (self.value, None);
        if !element.has_attributes() {
            return None;
        }
        // `<stock a="1" b="2"/>` is a map. Beside `<entry>` children, or children that are records,
        // attributes are no entries and are skipped.
        let values = self.slots.rest.1.required(Side::Read);
        let is_entry_element =
            |child| entry::key(child).is_some() || entry::key_and_value(child).is_some();
        let are_entries = self.slots.is_open
            && !element.children().any(is_entry_element)
            && (values.is_scalar() || is_dynamic(values) || !element.has_children());
        for attribute in element.all_attributes() {
            if is_entry && attribute.name == KEY && attribute.namespace.is_empty() {
                continue;
            }
            let (name, source) = (attribute.name, Source::Attribute(attribute.index));
            let best = self
                .by_exact_name(name, |home, it| {
                    it.rank_attribute(home, attribute, name, Likeness::Exact)
                })
                .or_else(|| {
                    let name = name::unescaped(name);
                    self.best(&name, &|slot, least| {
                        slot.rank_attribute(&self.home, attribute, &name, least)
                    })
                });
            if let Some(Best { slot, rank, .. }) = best {
                if name == TypeHint::ATTRIBUTE && attribute.namespace.is_empty() {
                    possible_hint =
                        TypeHint::parse(attribute.value).map(|it| (self.steps.len(), it));
                }
                self.push(Key::Slot(slot as u16), source, rank.weight());
            } else if are_entries && attribute.is_data && M::is_data(self.value, attribute) {
                self.push_by_name(&name::unescaped(name), source);
            }
        }
        possible_hint
    }

    /// Decides whether `type="map"` or `type="array"` is a hint or the value of a field `type`. If
    /// the rest of the element suits the hint, it fills only a field that is required or marked as
    /// an attribute, and only if nothing else does.
    #[cold]
    fn settle_hint(&mut self, at: usize, hint: TypeHint) {
        let member = |step: &Step| match step.key {
            Key::Slot(slot) => Some(&self.slots.all[usize::from(slot)].member),
            _ => None,
        };
        let suits_hint = |step: &Step| match (step.source, member(step)) {
            (_, None) => true,
            (Source::Attribute(_), _) => false,
            (_, Some(member)) => hint == TypeHint::Map || member.is_repeated(),
        };
        let mut others = self.steps[..at].iter().chain(&self.steps[at + 1..]);
        if !matches!(hint, TypeHint::Map | TypeHint::List) || !others.all(suits_hint) {
            return;
        }
        let wants_attribute = member(&self.steps[at])
            .is_some_and(|it| it.is_attribute() || must_be_given(it) || it.name.starts_with('@'));
        if wants_attribute {
            self.steps[at].weight = 0;
        } else {
            self.steps.remove(at);
        }
    }

    fn children(&mut self, fields: &[&str]) -> Result<(), ReadError> {
        self.last_matched = 0;
        for child in self.value.element.children() {
            let (name, source) = (child.name(), Source::Element(child.index));
            let rank = |home: &Home<'_>, slot: &Slot| slot.rank_same_name(home, child);
            if let Some(Best { slot, rank, .. }) = self.by_exact_name(name, rank) {
                self.push(Key::Slot(slot as u16), source, rank.weight());
            } else if let Some(key) =
                entry::key_attribute(child).filter(|_| self.slots.all.is_empty())
            {
                self.push(Key::Attribute(key.index), source, 0);
            } else {
                self.any_child(child, fields)?;
            }
        }
        Ok(())
    }

    fn any_child(&mut self, child: Element<'_>, fields: &[&str]) -> Result<(), ReadError> {
        let (name, source) = (name::unescaped(child.name()), Source::Element(child.index));
        let (key, slots) = (entry::key_attribute(child), &self.slots.all);
        // Whether `<entry key="…">` is an entry, though `slot` is a field named `entry`. Beside a
        // map it always is, since conneg then escapes that field's name.
        let is_entry = |slot: usize| {
            let Some(key) =
                key.filter(|_| slots[slot].member.name.eq_ignore_ascii_case(child.name()))
            else {
                return false;
            };
            // conneg also writes an entry for a member with marks, or one that an enum adds.
            let is_named = |it: &Slot| {
                it.member.name == key.value && it.member.field.is_none_or(Field::has_marks)
            };
            let own = slots[slot].member.element_layout(Side::Read).required(Side::Read);
            self.slots.is_open
                || ((slots.iter().any(is_named) || self.has_only_entries())
                    && !Slots::of(own).could_take(KEY))
        };
        let best = self.best(&name, &|slot, least| {
            Some(slot.rank_element(&self.home, child, &name, least)?.0)
        });
        match (best.filter(|best| !is_entry(best.slot)), key) {
            (Some(Best { slot, tie: Some(other), rank }), _)
                if slots[slot].choices.or(slots[other].choices).is_some() =>
            {
                let mut own =
                    [slot, other].into_iter().filter(|it| slots[*it].is_written_as(&name));
                let (Some(own), None) = (own.next(), own.next()) else {
                    let [one, other] = [slot, other].map(|slot| slots[slot].member.name);
                    let message = format!("<{name}> could be the field \"{one}\" or \"{other}\"");
                    return Err(child.locate(ReadError::mismatch(message)));
                };
                self.push(Key::Slot(own as u16), source, rank.weight());
            }
            (Some(best), _) => self.push(Key::Slot(best.slot as u16), source, best.rank.weight()),
            (None, Some(key)) => {
                let is_it =
                    |it: &Slot| it.member.name == key.value && it.member.origin != Origin::Written;
                match slots.iter().position(is_it) {
                    Some(slot) => self.push(Key::Slot(slot as u16), source, Rank::MOST_WEIGHT),
                    None => self.push(Key::Attribute(key.index), source, 0),
                }
            }
            (None, None) => self.unmatched_child(child, &name, fields),
        }
        Ok(())
    }

    /// Whether each child is an `<entry>` with a slot's name as its key, as in a dynamic value.
    fn has_only_entries(&self) -> bool {
        let is_slot = |key: &str| self.slots.all.iter().any(|slot| slot.member.name == key);
        let is_entry = |child| entry::key(child).is_some_and(is_slot);
        *self.has_only_entries.get_or_init(|| self.value.element.children().all(is_entry))
    }

    /// Adds a step for a child that no slot is named for, unless it is to be skipped.
    fn unmatched_child(&mut self, child: Element<'_>, name: &str, fields: &[&str]) {
        let Slots { all, is_open, denies_unknown, rest: (_, values), .. } = self.slots;
        let source = Source::Element(child.index);
        let is_map = matches!(self.value.layout.kind(), Kind::Map(..));
        // `<entry><key>…</key></entry>` is JAXB's entry, unless the values have a field `key`.
        let pair =
            entry::key_and_value(child).filter(|_| is_map && !Slots::of(values).could_take(KEY));
        if let Some((key, value)) = pair {
            let source = value.map_or(Source::Absent, |value| Source::Element(value.index));
            self.push(Key::Element(key.index), source, 0);
        } else if let Some(slot) = all.iter().position(Slot::takes_any_element)
            && self.home.takes(child)
            && !marks::has_keyed_map(self.value.layout)
            && !self.slots.unread.contains(&name)
        {
            self.push(Key::Slot(slot as u16), source, Rank::MOST_WEIGHT);
        } else if *is_open || *denies_unknown {
            self.push_by_name(name, source);
        } else if fields.contains(&name)
            && !all.iter().any(|slot| slot.member.names().any(|known| known == name))
        {
            // serde asks for a field that the layout lacks, as under a wrong `as` mark.
            self.push(Key::Name, source, 0);
        }
    }
}
