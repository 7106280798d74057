//! Matches the attributes, children and text of one element to the members of a record or map.

mod implied;
mod refusals;

use std::borrow::Cow;

use conneg_core::ReadError;
use conneg_core::shape::{Enum, Field, Kind, Layout, Side, Variant};

use super::slot::{Home, Likeness, Rank, Slot};
use super::{Reader, Value, entry_key, variant};
use crate::members::{Members, Origin};
use crate::xml::hint::Hint;
use crate::xml::marks::{self, KEY};
use crate::xml_syntax::document::{Attribute, Element};
use crate::xml_syntax::name;
use crate::xml_syntax::value::Mapping;

/// Where a member's value is.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Element(u32),
    Attribute(u32),
    /// The text of the record's own element.
    Text,
    /// The record's own element, which holds the content of the variant that it names.
    Own,
    /// The variant that a tag names.
    Variant(&'static Variant),
    /// The record's `xsi:type`, which names no variant that is known.
    InstanceType,
    /// The elements in [`Plan::repeated`] from one index to another.
    Repeated(u32, u32),
    Absent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Slot(u16),
    /// An entry of the map, or a name that serde is left to refuse.
    Other,
    /// The same, under a name with its namespace, since serde would take the bare one for a field.
    Qualified,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub target: Target,
    pub source: Source,
    weight: u8,
}

/// What to give serde, in order: tags, attributes, children, and then what is implied.
pub(super) struct Plan {
    pub slots: Vec<Slot>,
    /// The layouts of the keys and values that are no slot's.
    pub rest: (&'static Layout, &'static Layout),
    pub steps: Vec<Step>,
    pub repeated: Vec<u32>,
    pub denies_unknown: bool,
}

struct Planner<'a> {
    value: Value<'a>,
    home: Home<'a>,
    plan: Plan,
    /// Whether names that are no slot's are a map's keys.
    is_open: bool,
}

impl Plan {
    /// `fields` are the names that serde asks for. `guesses` are other layouts that the value may have.
    pub fn new(
        value: Value<'_>,
        fields: &[&str],
        guesses: &[&'static Layout],
    ) -> Result<Self, ReadError> {
        if Reader::is_nil(value) {
            return Err(value.unexpected("elements"));
        }
        let mut members = match value.layout.kind() {
            Kind::Enum(choices) if value.is_tagged => Members::of_tagged(choices, Side::Read),
            _ => Members::of(value.layout, Side::Read),
        };
        let home = Home::new(value.element, value.layout);
        let plan = Self {
            slots: Vec::new(),
            rest: (Layout::DYNAMIC, Layout::DYNAMIC),
            steps: Vec::new(),
            repeated: Vec::new(),
            denies_unknown: false,
        };
        let mut planner = Planner { value, home, plan, is_open: false };
        let mut tags = Vec::new();
        members.select_all(|_, tag| {
            let variant = planner.variant(&Slot::new(tag), tag.tag_of?)?;
            tags.push((tag.name, variant));
            Some(variant.0.name())
        });
        members.add_written(value.layout);
        if members.rest.is_none_or(|(_, values)| matches!(values.kind(), Kind::Dynamic)) {
            guesses.iter().for_each(|guess| members.add_guesses(guess, Origin::Variant));
        }
        planner.plan.denies_unknown = members.denies_unknown;
        planner.is_open = members.rest.is_some();
        planner.plan.rest = members.rest.unwrap_or(planner.plan.rest);
        planner.plan.slots = members.iter().map(Slot::new).collect();
        planner.attributes();
        planner.children(members.denies_unknown, fields)?;
        planner.finish(&tags)?;
        Ok(planner.plan)
    }

    /// What the document calls the attribute or element of a step.
    pub fn key<'a>(value: Value<'a>, step: Step) -> Cow<'a, str> {
        let (namespace, name) = match step.source {
            Source::Attribute(index) => {
                let attribute = value.element.document.attribute(index);
                (attribute.namespace, attribute.name)
            }
            Source::Element(index) => {
                let child = value.element.document.element(index);
                if let Some(key) = entry_key(child) {
                    return key.into();
                }
                (child.namespace(), child.name())
            }
            _ => ("", ""),
        };
        match step.target {
            Target::Qualified => format!("{{{namespace}}}{}", name::unescaped(name)).into(),
            _ => name::unescaped(name),
        }
    }
}

/// Whether an attribute or a child of `element` is named as one of the members is.
pub(super) fn shows_member(element: Element<'_>, members: &Members) -> bool {
    let mut names =
        element.attributes().map(|it| it.name).chain(element.children().map(Element::name));
    names.any(|name| members.iter().any(|it| Slot::new(it).could_be(&name::unescaped(name))))
        || (element.has_text() && members.iter().any(|it| it.field.is_some_and(holds_text)))
}

/// `$text` and `$value` are quick-xml's names for it.
fn holds_text(field: &Field) -> bool {
    field.is_text() || matches!(field.name(), "$text" | "$value")
}

impl<'a> Planner<'a> {
    /// The variant that a tag names, and whether the element itself does that in the tag's place.
    fn variant(&self, tag: &Slot, choices: &'static Enum) -> Option<(&'static Variant, bool)> {
        let (element, home) = (self.value.element, &self.home);
        if let Some(variant) = variant::named_by_element(self.value, choices) {
            return Some((variant, true));
        }
        let least = Likeness::Punctuation;
        let of_children = element.children().filter_map(|child| {
            let name =
                entry_key(child).map_or_else(|| name::unescaped(child.name()), Cow::Borrowed);
            Some((tag.rank_element(home, child, &name, least)?.0, child.text()))
        });
        let of_attributes = element.attributes().filter_map(|it| {
            Some((tag.rank_attribute(home, it, &name::unescaped(it.name), least)?, it.value))
        });
        let ranked = of_children.chain(of_attributes);
        let best = ranked.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
        Some((marks::variant_named(choices, best.1.trim())?, false))
    }

    /// The slot that ranks highest, and another with the same rank. A name that is only alike
    /// counts where it can mean one member and no key.
    #[inline]
    fn best(
        &self,
        rank: impl Fn(&Slot, Likeness) -> Option<Rank>,
    ) -> Option<(usize, Rank, Option<usize>)> {
        let search = |least| {
            let mut best: Option<(usize, Rank, Option<usize>)> = None;
            for (index, slot) in self.plan.slots.iter().enumerate() {
                match (rank(slot, least), &mut best) {
                    (Some(rank), Some((_, known, tie))) if rank == *known => *tie = Some(index),
                    (Some(rank), Some((_, known, _))) if rank < *known => {}
                    (Some(rank), _) => best = Some((index, rank, None)),
                    (None, _) => {}
                }
            }
            best
        };
        let loosely = || search(Likeness::Punctuation).filter(|(.., tie)| tie.is_none());
        search(Likeness::Exact).or_else(|| if self.is_open { None } else { loosely() })
    }

    fn push(&mut self, target: Target, source: Source, weight: u8) {
        self.plan.steps.push(Step { target, source, weight });
    }

    fn push_other(&mut self, name: &str, source: Source) {
        let is_taken = self.plan.slots.iter().any(|slot| slot.member.names().any(|it| it == name));
        self.push(if is_taken { Target::Qualified } else { Target::Other }, source, 0);
    }

    fn attributes(&mut self) {
        let element = self.value.element;
        if !element.has_attributes() {
            return;
        }
        // Beside `<entry>` elements, or ones that are records, attributes are about the map.
        let holds_text = |layout: &Layout| layout.is_scalar() || crate::members::is_dynamic(layout);
        let are_entries = self.is_open
            && !element.children().any(|child| entry_key(child).is_some())
            && (holds_text(self.plan.rest.1.required(Side::Read)) || !element.has_children());
        for attribute in element.all_attributes() {
            if self.value.is_entry && attribute.name == KEY && attribute.namespace.is_empty() {
                continue;
            }
            let (name, source) =
                (name::unescaped(attribute.name), Source::Attribute(attribute.index));
            match self.best(|slot, least| slot.rank_attribute(&self.home, attribute, &name, least))
            {
                Some((slot, rank, _)) => {
                    if let Some(weight) = self.weight(slot, attribute, rank) {
                        self.push(Target::Slot(slot as u16), source, weight);
                    }
                }
                None if are_entries
                    && attribute.is_data
                    && Reader::is_data(self.value, attribute) =>
                {
                    self.push_other(&name, source);
                }
                None => {}
            }
        }
    }

    /// `type="map"` or `type="array"` may be a hint, so it fills only a field that asks for it.
    fn weight(&self, slot: usize, attribute: Attribute<'_>, rank: Rank) -> Option<u8> {
        let member = &self.plan.slots[slot].member;
        let may_be_hint = attribute.name == Hint::ATTRIBUTE
            && matches!(Hint::parse(attribute.value), Some(Hint::Map | Hint::List));
        let asks = member.is_attribute() || member.is_required() || member.name.starts_with('@');
        if may_be_hint { asks.then_some(0) } else { Some(rank.weight()) }
    }

    fn children(&mut self, denies_unknown: bool, fields: &[&str]) -> Result<(), ReadError> {
        for child in self.value.element.children() {
            let (name, source) = (name::unescaped(child.name()), Source::Element(child.index));
            let key = entry_key(child);
            let rank =
                |slot: &Slot, least| Some(slot.rank_element(&self.home, child, &name, least)?.0);
            // A field named `entry` is written in disguise where it stands beside entries.
            let is_entry = |slot: usize| {
                key.is_some() && self.is_open && self.plan.slots[slot].member.name == child.name()
            };
            match (self.best(rank).filter(|(slot, ..)| !is_entry(*slot)), key) {
                (Some((one, _, Some(other))), _)
                    if [one, other].iter().any(|slot| self.plan.slots[*slot].choices.is_some()) =>
                {
                    let [one, other] = [one, other].map(|slot| self.plan.slots[slot].member.name);
                    let message = format!("<{name}> could be the field \"{one}\" or \"{other}\"");
                    return Err(child.locate(ReadError::mismatch(message)));
                }
                (Some((slot, rank, _)), _) => {
                    self.push(Target::Slot(slot as u16), source, rank.weight())
                }
                (None, Some(key)) => {
                    let is_it =
                        |it: &Slot| it.member.name == key && it.member.origin != Origin::Written;
                    match self.plan.slots.iter().position(is_it) {
                        Some(slot) => self.push(Target::Slot(slot as u16), source, 7),
                        None => self.push(Target::Other, source, 0),
                    }
                }
                (None, None) if self.is_open || denies_unknown => self.push_other(&name, source),
                (None, None) => {
                    let is_known = |slot: &Slot| slot.member.names().any(|known| known == name);
                    if fields.contains(&&*name) && !self.plan.slots.iter().any(is_known) {
                        self.push(Target::Other, source, 0);
                    }
                }
            }
        }
        Ok(())
    }
}
