//! Refuses what would otherwise be read as an empty value, or lose one of two values.

use std::borrow::Cow;
use std::collections::HashMap;

use conneg_core::ReadError;
use conneg_core::shape::{Field, Kind, Scalar, Side};
use serde::Deserialize;

use super::{Plan, Planner, Source, Step, Target, shows_member};
use crate::members::{Members, Origin, is_dynamic};
use crate::xml::de::slot::Slot;
use crate::xml::de::{Value, entry_key, list, variant};
use crate::xml::marks::{self, KEY};
use crate::xml_syntax::document::{Attribute, Element};
use crate::xml_syntax::name;

impl<'a> Planner<'a> {
    /// The children that give no field, and that the type does not write either.
    fn unknown_children(&self) -> impl Iterator<Item = Element<'a>> {
        let written = self.value.layout.as_written().map(|it| Members::of(it, Side::Written));
        self.value.element.children().filter(move |child| {
            let name = name::unescaped(child.name());
            let is_written = |members: &Members| members.iter().any(|it| it.takes_name(&name));
            self.home.takes(*child)
                && !written.as_ref().is_some_and(is_written)
                && !self.plan.slots.iter().any(|slot| slot.could_be(&name))
        })
    }

    /// Markup within text, as in `a <b>bold</b> word`, cannot be skipped as an unknown element can.
    pub(super) fn refuse_markup(&self) -> Result<(), ReadError> {
        let element = self.value.element;
        let mut children = element.children().filter(|_| !self.is_open);
        let is_known = |child: &Element<'_>| {
            let name = name::unescaped(child.name());
            let written = self.value.layout.as_written().map(|it| Members::of(it, Side::Written));
            self.plan.slots.iter().any(|slot| slot.could_be(&name))
                || written.is_some_and(|members| members.iter().any(|it| it.takes_name(&name)))
        };
        let Some(markup) = children.find(|child| !is_known(child)) else { return Ok(()) };
        let name = ReadError::excerpt(markup.name());
        Err(markup
            .locate(ReadError::mismatch(format!("expected text, found the element <{name}>"))))
    }

    /// A list's wrapper that is given twice is likely to be its items.
    pub(super) fn refuse_repeats(&self, slot: usize) -> Result<Option<Source>, ReadError> {
        let mut given = self.plan.steps.iter().filter(|it| it.target == Target::Slot(slot as u16));
        let Some(Step { source: Source::Element(second), .. }) = given.nth(1) else {
            return Ok(None);
        };
        let name = self.plan.slots[slot].name;
        let message = format!("the field \"{name}\" is given twice{}", list::advice(name));
        Err(self.value.element.document.element(*second).locate(ReadError::mismatch(message)))
    }

    /// Items that are named for their type, and not for their field, are not an absent list.
    pub(super) fn refuse_misnamed_items(&self, slot: usize) -> Result<(), ReadError> {
        let Slot { member, name, choices, .. } = &self.plan.slots[slot];
        let list = member.layout.required(Side::Read);
        let (Kind::List(item), None, false) = (list.kind(), choices, self.is_open) else {
            return Ok(());
        };
        let item = item.read().required(Side::Read);
        let Some(item_name) = marks::item_name(member.field, list).or(list::record_name(item))
        else {
            return Ok(());
        };
        let is_item = |child: &Element<'_>| child.name().eq_ignore_ascii_case(item_name);
        if !self.value.element.children().any(|child| is_item(&child)) {
            return Ok(());
        }
        let Some(child) = self.unknown_children().find(is_item) else { return Ok(()) };
        let found = child.name();
        Err(child.locate(ReadError::mismatch(format!(
            "expected <{name}>, found <{found}>; if each <{found}> is an item, the field needs \
             #[representable(repeated, element = \"{found}\")]"
        ))))
    }

    /// Skipping unknown elements must not turn a list of records, or a wrapped one, into a blank record.
    pub(super) fn refuse_wrapper(&self) -> Result<(), ReadError> {
        let Value { element, layout, field, .. } = self.value;
        let (members, is_item) =
            (Members::of(layout, Side::Read), field.is_some_and(Field::is_repeated));
        let mut previous = "";
        let inner = self.unknown_children().find(|child| {
            let is_like_previous = std::mem::replace(&mut previous, child.name()) == child.name();
            shows_member(*child, &members)
                || list::record_name(layout) == Some(child.name())
                || (is_item && (is_like_previous || child.has_children() || child.has_attributes()))
        });
        let Some(inner) = inner else { return Ok(()) };
        let name = ReadError::excerpt(inner.name());
        let advice = if is_item { list::wrapper_advice(element) } else { String::new() };
        let message =
            format!("expected the fields of one record, found them inside <{name}>{advice}");
        Err(inner.locate(ReadError::mismatch(message)))
    }

    /// serde would let the last of a key's values win.
    pub(super) fn refuse_repeated_keys(&mut self) -> Result<(), ReadError> {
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
            let is_dynamic = is_dynamic(value.layout);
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
