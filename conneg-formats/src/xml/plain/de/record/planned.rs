//! Hands serde the keys and values that a [`Plan`] lists.

use std::rc::Rc;

use conneg_core::__private::Ignore;
use conneg_core::ReadError;
use conneg_core::engine::{Hint, Primitive, Seed, Visitor};
use conneg_core::shape::{Kind, Layout, Side};

use super::Entries;
use crate::members::Origin;
use crate::xml::plain::de::plan::{Key, Plan, Source};
use crate::xml::plain::de::slot::{Home, Likeness, Slot};
use crate::xml::plain::de::{Value, dynamic, entry, list, trial, variant_name};
use crate::xml::syntax::document::Element;
use crate::xml::syntax::items::Items;
use crate::xml::syntax::name;

impl Entries<'_> {
    pub(super) fn planned_key(&mut self, seed: Seed<'_, '_>) -> Result<bool, ReadError> {
        self.pending = None;
        let Some(plan) = &self.plan else { return Ok(false) };
        let name_of = |slot| plan.slots.all[usize::from(slot)].member.name;
        let step = loop {
            let Some(&step) = plan.steps.get(self.taken) else { return Ok(false) };
            self.taken += 1;
            match (step.key, step.source) {
                // serde is setting the record aside, and may choose a variant that needs no such field.
                (Key::Slot(slot), Source::Missing) if !self.names.contains(&name_of(slot)) => {}
                _ => break step,
            }
        };
        let key = match step.key {
            Key::Slot(slot) => seed(&mut Primitive::Str(name_of(slot))),
            _ => {
                let keys = Value { layout: plan.slots.rest.0, ..self.parent };
                seed(&mut variant_name::text(keys, &step.name(self.parent.element.document)))
            }
        };
        key.map(|()| true).map_err(|error| match step.source {
            Source::Element(index) => self.parent.element.document.element(index).locate(error),
            _ => error,
        })
    }

    pub(super) fn planned_value(&self, seed: Seed<'_, '_>) -> Result<(), ReadError> {
        let parent = self.parent;
        let current = |plan: &Rc<Plan>| plan.steps.get(self.taken.checked_sub(1)?).copied();
        let Some((plan, step)) = self.plan.as_ref().and_then(|it| Some((it, current(it)?))) else {
            return Err(ReadError::mismatch("a key is missing"));
        };
        let slot = match step.key {
            Key::Slot(slot) => Some(&plan.slots.all[usize::from(slot)]),
            _ => None,
        };
        let (layout, field) =
            slot.map_or((plan.slots.rest.1, None), |it| (it.member.layout, it.member.field));
        let own = parent.child(parent.element, layout).of_field(field);
        let is_guess = slot.is_some_and(|slot| slot.member.origin != Origin::Declared);
        let document = parent.element.document;
        let result = match step.source {
            Source::Element(index) => {
                let element = document.element(index);
                let mut value = match slot {
                    Some(slot) => element_value(parent, own, slot, element),
                    None => {
                        Value { element, is_entry: matches!(step.key, Key::Attribute(_)), ..own }
                    }
                };
                // Whether a flattened map or enum of this record could take the child. Its layout then
                // counts before that of a field which only another variant has.
                let is_free = slot.is_none_or(|it| it.member.origin == Origin::Variant)
                    && matches!(plan.slots.rest.1.kind(), Kind::Dynamic)
                    && matches!(parent.layout.kind(), Kind::Record(_) | Kind::Enum(_))
                    && plan.slots.is_open;
                let typed = || dynamic::of_flattened(plan, &step.name(document), value);
                // A tag that names a variant is a `Source::Variant`. So one that comes here may be a map's key.
                let is_key = slot.is_some_and(|it| plan.slots.declared.may_be_key(&it.member));
                if let Some(typed) = is_free.then(typed).flatten() {
                    value = typed;
                } else if is_key || (is_guess && !dynamic::takes_guess(value, plan.slots.rest.1)) {
                    value = Value { layout: plan.slots.rest.1, field: None, ..value };
                }
                value.give(seed)
            }
            Source::Attribute(index) => {
                read_text(own, is_guess, document.attribute(index).value, seed)
            }
            Source::Text => read_text(own, is_guess, parent.element.text(), seed),
            Source::Own => {
                let (is_entry, is_type_taken) = (parent.is_entry, parent.chosen.is_none());
                seed(&mut Value { is_entry, is_type_taken, ..own })
            }
            Source::Variant(variant) => seed(&mut Primitive::Str(variant.name())),
            Source::InstanceType => {
                seed(&mut Primitive::Str(parent.element.instance_type().unwrap_or_default()))
            }
            Source::Repeated(start, end) => {
                let (items, skipped) =
                    (&plan.repeated[start as usize..end as usize], parent.session.skipped());
                let layout = match layout.required(Side::Read).kind() {
                    Kind::List(item) => item.read(),
                    _ => Layout::DYNAMIC,
                };
                let item = |index: &u32| {
                    let (own, element) = (Value { layout, ..own }, document.element(*index));
                    list::expect_item(
                        slot.map_or(own, |it| element_value(parent, own, it, element)),
                    )
                };
                let items = || Items::new(items.iter().skip(skipped).map(item), skipped);
                if parent.session.is_trial.get() {
                    items().visit(&mut Ignore)?;
                }
                seed(&mut items())
            }
            Source::Absent => seed(&mut Absent(None)),
            Source::Missing => seed(&mut Absent(slot)),
        };
        result.map_err(|error| match (step.source, slot) {
            (Source::Element(_), _) | (_, None) => error.in_field(&step.name(document)),
            (Source::Missing, Some(slot)) => error.under(slot.member.name),
            (_, Some(slot)) => error.in_field(slot.name),
        })
    }
}

/// `like`, read from the child of `parent` that fills `slot`.
#[inline]
fn element_value<'a>(
    parent: Value<'a>,
    like: Value<'a>,
    slot: &Slot,
    child: Element<'a>,
) -> Value<'a> {
    let chosen = slot.choices.and_then(|_| {
        let home = Home::around(parent.element, parent.layout, child);
        slot.rank_element(&home, child, &name::unescaped(child.name()), Likeness::Punctuation)?.1
    });
    let is_entry = entry::key(child).is_some_and(|key| {
        let can_be_entry = slot.member.has_default() || slot.is_list || slot.choices.is_some();
        slot.name != child.name() || (key == slot.name && can_be_entry)
    });
    Value { element: child, is_entry: is_entry && chosen.is_none(), chosen, ..like }
}

/// Reads an attribute, or the text of the record's own element.
fn read_text(
    mut value: Value<'_>,
    is_guess: bool,
    text: &str,
    seed: Seed<'_, '_>,
) -> Result<(), ReadError> {
    if is_guess || value.session.is_trial.get() {
        let checked = variant_name::text(value, text).visit(Hint::Any, &mut Ignore);
        match checked.and_then(|_| trial::check_text(value.layout, text)) {
            Err(_) if is_guess => value.layout = Layout::DYNAMIC,
            checked => checked?,
        }
    }
    value.layout = value.buffered_layout();
    seed(&mut variant_name::text(value, text))
}

/// A value that the document does not have: `None`, or else an error for the slot that needs it.
struct Absent<'a>(Option<&'a Slot>);

impl<'de> conneg_core::engine::Source<'de> for Absent<'_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        match self.0 {
            Some(slot) if hint != Hint::Option => Err(slot.missing()),
            _ => visitor.primitive(Primitive::None),
        }
    }
}
