//! Matches the attributes, children and text of one element to the members of a record or map.

use std::borrow::Cow;
use std::collections::HashMap;

use conneg_core::ReadError;
use conneg_core::shape::{Enum, Field, Kind, Layout, Scalar, Side, Variant};
use serde::Deserialize;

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

    fn finish(&mut self, tags: &[(&str, (&'static Variant, bool))]) -> Result<(), ReadError> {
        let mut weights = vec![None; self.plan.slots.len()];
        for step in &self.plan.steps {
            if let Target::Slot(slot) = step.target {
                weights[usize::from(slot)] = weights[usize::from(slot)].max(Some(step.weight));
            }
        }
        self.plan.steps.retain(|step| match step.target {
            Target::Slot(slot) => weights[usize::from(slot)] == Some(step.weight),
            _ => true,
        });
        let is_blank = self.plan.steps.is_empty();
        let mut is_text_read = false;
        for (index, is_given) in weights.iter().map(Option::is_some).enumerate() {
            let source = self.settle(index, is_given, tags)?;
            is_text_read |= matches!(source, Some(Source::Text | Source::Own));
            let step =
                source.map(|source| Step { target: Target::Slot(index as u16), source, weight: 0 });
            match step {
                // With its tag first, serde need not buffer a variant's content.
                Some(step @ Step { source: Source::Variant(_) | Source::InstanceType, .. }) => {
                    self.plan.steps.insert(0, step)
                }
                step => self.plan.steps.extend(step),
            }
        }
        if matches!(self.plan.steps.last(), Some(Step { source: Source::Own, .. })) {
            self.plan.steps.retain(|step| matches!(step.source, Source::Variant(_) | Source::Own));
        }
        if !is_text_read && self.value.element.has_text() {
            let found = ReadError::excerpt(self.value.element.text().trim());
            let advice = "; only a field with #[representable(text)] reads a record's text";
            let advice = if self.plan.slots.is_empty() { "" } else { advice };
            return Err(ReadError::mismatch(format!(
                "expected elements, found \"{found}\"{advice}"
            )));
        }
        if is_blank && tags.is_empty() && !self.is_open {
            self.refuse_wrapper()?;
        }
        self.refuse_repeated_keys()
    }

    /// Takes out the steps that give a slot.
    fn take(&mut self, slot: usize) -> Vec<Step> {
        self.plan.steps.extract_if(.., |step| step.target == Target::Slot(slot as u16)).collect()
    }

    /// The source of a slot that is not just one element or attribute.
    fn settle(
        &mut self,
        index: usize,
        is_given: bool,
        tags: &[(&str, (&'static Variant, bool))],
    ) -> Result<Option<Source>, ReadError> {
        let (Slot { member, choices, .. }, element) = (&self.plan.slots[index], self.value.element);
        let (member, is_choice) = (*member, choices.is_some());
        let Some(field) = member.field else {
            if let Some((_, (variant, _))) = tags.iter().find(|(name, _)| *name == member.name) {
                // A tag that is given twice is left for serde to refuse.
                let given = self.take(index);
                self.plan.steps.extend(given.into_iter().skip(1));
                return Ok(Some(Source::Variant(variant)));
            }
            let names_variant = member.tag_of.is_some_and(Enum::is_xsi_type) && !is_given;
            if names_variant && element.instance_type().is_some() {
                return Ok(Some(Source::InstanceType));
            }
            let is_enum = matches!(self.value.layout.kind(), Kind::Enum(_));
            let is_own = member.is_content && is_enum && matches!(tags, [(_, (_, true))]);
            return Ok((is_own && !member.is_optional).then_some(Source::Own));
        };
        // What is written as nothing reads back as it was, unless serde may have left it out too.
        let is_implied =
            member.origin != Origin::Variant && !(field.has_default() && field.is_skippable());
        let is_list = matches!(member.layout.required(Side::Read).kind(), Kind::List(_));
        let is_escaped = || element.children().any(|it| name::unescaped(it.name()) == member.name);
        if field.is_repeated() || (is_choice && is_list && is_given && !is_escaped()) {
            let start = self.plan.repeated.len() as u32;
            for step in self.take(index) {
                let Source::Element(item) = step.source else { continue };
                if entry_key(element.document.element(item)) == Some(member.name) {
                    return Ok(Some(step.source));
                }
                self.plan.repeated.push(item);
            }
            if !is_given {
                self.refuse_misnamed_items(index)?;
            }
            let items = Source::Repeated(start, self.plan.repeated.len() as u32);
            return Ok((is_given || is_implied).then_some(items));
        }
        if is_given {
            return if is_list { self.refuse_repeats(index) } else { Ok(None) };
        }
        let is_optional = matches!(member.layout.kind(), Kind::Option(_) | Kind::Dynamic);
        if holds_text(field) && element.has_text() || field.is_text() && element.has_children() {
            return Ok(Some(Source::Text));
        }
        if field.is_text() && !is_optional {
            let is_text =
                matches!(member.layout.kind(), Kind::Scalar(Scalar::Text | Scalar::Bytes));
            let counts =
                !element.text().is_empty() || !field.has_default() || (is_text && is_implied);
            return Ok(counts.then_some(Source::Text));
        }
        if field.is_text() && !element.text().is_empty() {
            return Ok(Some(Source::Text));
        }
        let omits =
            field.is_attribute() || field.is_text() || field.is_choice() || field.omits_none();
        Ok((omits && is_optional && is_implied).then_some(Source::Absent))
    }

    /// A list's wrapper that is given twice is likely to be its items.
    fn refuse_repeats(&self, slot: usize) -> Result<Option<Source>, ReadError> {
        let mut given = self.plan.steps.iter().filter(|it| it.target == Target::Slot(slot as u16));
        let Some(Step { source: Source::Element(second), .. }) = given.nth(1) else {
            return Ok(None);
        };
        let name = self.plan.slots[slot].name;
        let message = format!("the field \"{name}\" is given twice{}", super::list::advice(name));
        Err(self.value.element.document.element(*second).locate(ReadError::mismatch(message)))
    }

    /// Items that are named for their type, and not for their field, are not an empty list.
    fn refuse_misnamed_items(&self, slot: usize) -> Result<(), ReadError> {
        let Slot { member, name, choices, .. } = &self.plan.slots[slot];
        let item = member.element_layout(Side::Read).required(Side::Read);
        let type_name = marks::type_name(item, Side::Read);
        let is_unknown =
            |child: &Element<'_>| !self.plan.slots.iter().any(|it| it.could_be(child.name()));
        let is_named = |child: &Element<'_>| child.name().eq_ignore_ascii_case(&type_name);
        let mut items =
            self.value.element.children().filter(|it| is_named(it) && self.home.takes(*it));
        match items.find(is_unknown) {
            Some(child) if choices.is_none() && !item.is_scalar() && !self.is_open => {
                let found = child.name();
                Err(child.locate(ReadError::mismatch(format!(
                    "expected one <{name}> for each item, found <{found}>; \
                     the field reads that with #[representable(element = \"{found}\")]"
                ))))
            }
            _ => Ok(()),
        }
    }

    /// Skipping unknown elements must not turn a list of records, or a wrapped one, into a blank record.
    fn refuse_wrapper(&self) -> Result<(), ReadError> {
        let Value { element, layout, field, .. } = self.value;
        let members = Members::of(layout, Side::Read);
        let (type_name, is_item) =
            (marks::type_name(layout, Side::Read), field.is_some_and(Field::is_repeated));
        let mut previous = "";
        let inner = element.children().filter(|child| self.home.takes(*child)).find(|child| {
            let is_like_previous = std::mem::replace(&mut previous, child.name()) == child.name();
            shows_member(*child, &members)
                || (!layout.is_scalar() && child.name() == type_name)
                || (is_item && is_like_previous && (child.has_children() || child.has_attributes()))
        });
        let Some(inner) = inner else { return Ok(()) };
        let name = ReadError::excerpt(inner.name());
        let mut message = format!("expected the fields of one record, found them inside <{name}>");
        if is_item {
            let wrapper = element.name();
            message += &format!(
                "; if <{wrapper}> is the whole list, the field needs #[representable(item = \"{name}\")] \
                 in place of `repeated`"
            );
        }
        Err(inner.locate(ReadError::mismatch(message)))
    }

    /// serde would let the last of a key's values win.
    fn refuse_repeated_keys(&mut self) -> Result<(), ReadError> {
        if !self.is_open {
            return Ok(());
        }
        let (value, keys) = (self.value, self.plan.rest.0);
        let is_text = matches!(keys.kind(), Kind::Scalar(Scalar::Text) | Kind::Dynamic);
        let is_record = matches!(value.layout.kind(), Kind::Record(_));
        let slots = &self.plan.slots;
        let key_of = |step: &Step| match step.target {
            Target::Slot(slot) => {
                let member = &slots[usize::from(slot)].member;
                (member.origin != Origin::Declared && !is_record)
                    .then_some(Cow::Borrowed(member.name))
            }
            _ if is_text => Some(Plan::key(value, *step)),
            // `1` and `01` are one key.
            _ => {
                let key = Plan::key(value, *step);
                let text = variant::scalar(Value { layout: keys, ..value }, &key);
                let read = serde_json::Value::deserialize(text).ok();
                Some(read.map_or(key.clone(), |it| {
                    it.as_str().map_or(it.to_string(), str::to_owned).into()
                }))
            }
        };
        if self.plan.steps.iter().filter_map(key_of).is_sorted_by(|one, other| one < other) {
            return Ok(());
        }
        let mut seen = HashMap::with_capacity(self.plan.steps.len());
        let mut kept = Vec::with_capacity(self.plan.steps.len());
        for step in &self.plan.steps {
            let Some((key, first)) =
                key_of(step).and_then(|key| Some((key.clone(), seen.insert(key, step.source)?)))
            else {
                kept.push(*step);
                continue;
            };
            // Where no layout says that it is a map, equal elements can be the items of a list.
            let is_dynamic = crate::members::is_dynamic(value.layout);
            if is_dynamic || !is_same(value, first, step.source) {
                let advice =
                    "; if these are the items of a list, add type=\"list\" to their parent";
                let (key, advice) =
                    (ReadError::excerpt(&key), if is_dynamic { advice } else { "" });
                let error =
                    ReadError::mismatch(format!("the key \"{key}\" is given twice{advice}"));
                return Err(match step.source {
                    Source::Element(index) => value.element.document.element(index).locate(error),
                    _ => error,
                });
            }
        }
        self.plan.steps = kept;
        Ok(())
    }
}

fn is_same(value: Value<'_>, one: Source, other: Source) -> bool {
    let document = value.element.document;
    let own = |element| {
        let is_key = move |it: &Attribute<'_>| it.name == KEY && entry_key(element).is_some();
        Element::all_attributes(element).filter(move |it| !is_key(it)).map(|it| (it.name, it.value))
    };
    match (one, other) {
        (Source::Element(one), Source::Element(other)) => {
            let (one, other) = (document.element(one), document.element(other));
            own(one).eq(own(other)) && one.has_content_of(other)
        }
        (Source::Attribute(one), Source::Attribute(other)) => {
            document.attribute(one).value == document.attribute(other).value
        }
        (Source::Attribute(one), Source::Element(other)) => {
            let other = document.element(other);
            !other.has_children()
                && !other.is_nil()
                && other.text() == document.attribute(one).value
        }
        _ => false,
    }
}
