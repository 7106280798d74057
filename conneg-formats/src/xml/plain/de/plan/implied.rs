//! Completes a plan with what no single element or attribute gives: tags, `repeated` lists, text,
//! and what is written as nothing.

use conneg_core::ReadError;
use conneg_core::shape::{Enum, Field, Kind, Scalar};

use super::{Key, Planner, Source, Step, Tag};
use crate::members::Origin;
use crate::xml::plain::de::entry;
use crate::xml::plain::de::slot::Slot;
use crate::xml::plain::unwritten::{must_be_given, omits_none};
use crate::xml::syntax::name;
use crate::xml::syntax::value::Mapping;

impl<M: Mapping> Planner<'_, M> {
    /// Adds the steps that are implied, and refuses what is left over.
    pub(super) fn finish(&mut self) -> Result<(), ReadError> {
        let slots = &self.slots.all;
        let (mut on_stack, mut on_heap) = ([None; 32], Vec::new());
        let weights = on_stack.get_mut(..slots.len()).unwrap_or_else(|| {
            on_heap.resize(slots.len(), None);
            &mut on_heap
        });
        self.keep_heaviest(weights);
        let (is_blank, mut is_text_read) = (self.steps.is_empty(), false);
        for (index, (slot, weight)) in slots.iter().zip(weights).enumerate() {
            let source = match (slot.member.field, weight.is_some()) {
                (None, is_given) => self.tag_or_content(index, is_given),
                (Some(field), is_given) if slot.is_list => self.list(index, field, is_given)?,
                (Some(field), false) => self.absent(index, field)?,
                (Some(_), true) => None,
            };
            let Some(source) = source else { continue };
            is_text_read |= matches!(source, Source::Text | Source::Own);
            let step = Step { key: Key::Slot(index as u16), source, weight: 0 };
            match source {
                // With its tag first, serde need not buffer a variant's content.
                Source::Variant(_) | Source::InstanceType => self.steps.insert(0, step),
                _ => self.steps.push(step),
            }
        }
        if matches!(self.steps.last(), Some(Step { source: Source::Own, .. })) {
            self.steps.retain(|step| matches!(step.source, Source::Variant(_) | Source::Own));
        }
        if !is_text_read && self.value.element.has_text() {
            return Err(self.unexpected_text());
        }
        if self.slots.is_open {
            self.refuse_repeated_keys()
        } else if is_blank && self.tags.is_empty() {
            self.refuse_wrapper()
        } else {
            Ok(())
        }
    }

    /// Fills `weights` with the greatest for each slot, and drops the steps that have less.
    fn keep_heaviest(&mut self, weights: &mut [Option<u8>]) {
        let mut has_lighter = false;
        for step in &self.steps {
            if let Key::Slot(slot) = step.key {
                let known = &mut weights[usize::from(slot)];
                has_lighter |= known.is_some_and(|known| known != step.weight);
                *known = Some(step.weight).max(*known);
            }
        }
        if has_lighter {
            self.steps.retain(|step| match step.key {
                Key::Slot(slot) => weights[usize::from(slot)] == Some(step.weight),
                _ => true,
            });
        }
    }

    /// The source of a slot that is no field: the tag or the content of an enum.
    fn tag_or_content(&mut self, index: usize, is_given: bool) -> Option<Source> {
        let member = &self.slots.all[index].member;
        if let Some(tag) = self.tags.iter().find(|tag| tag.name == member.name) {
            // A tag that is given twice is left for serde to refuse.
            if let Some(first) = self.steps.iter().position(|it| it.key == Key::Slot(index as u16))
            {
                self.steps.remove(first);
            }
            return Some(Source::Variant(tag.variant));
        }
        let names_variant = member.tag_of.is_some_and(Enum::is_xsi_type) && !is_given;
        if names_variant
            && !self.value.is_type_taken
            && self.value.element.instance_type().is_some()
        {
            return Some(Source::InstanceType);
        }
        let is_own = member.is_content
            && !member.is_optional
            && matches!(self.value.layout.kind(), Kind::Enum(_))
            && matches!(self.tags[..], [Tag { is_in_start_tag: true, .. }]);
        is_own.then_some(Source::Own)
    }

    /// The source of a list field, unless that is the one element that wraps it.
    fn list(
        &mut self,
        index: usize,
        field: &Field,
        is_given: bool,
    ) -> Result<Option<Source>, ReadError> {
        let (slot, element) = (&self.slots.all[index], self.value.element);
        let name = slot.member.name;
        // quick-xml writes the items of a `$value` list bare. conneg wraps them, in an escaped name.
        let is_wrapped = || element.children().any(|it| name::unescaped(it.name()) == name);
        let has_items =
            is_given && (slot.choices.is_some() || slot.name == "$value") && !is_wrapped();
        if !is_given && (field.is_repeated() || !must_be_given(&slot.member)) {
            self.refuse_misnamed_items(slot)?;
        }
        if !field.is_repeated() && !has_items {
            return match is_given {
                true => self.refuse_second_wrapper(index).map(|()| None),
                false => self.absent(index, field),
            };
        }
        let (start, mut whole) = (self.repeated.len() as u32, None);
        self.steps.retain(|step| {
            let is_item = step.key == Key::Slot(index as u16);
            if let (true, Source::Element(item)) = (is_item, step.source) {
                self.repeated.push(item);
                // `<entry key="field">` holds the whole list, and is not one of its items.
                if entry::key(element.document.element(item)) == Some(name) {
                    whole = Some(step.source);
                }
            }
            !is_item
        });
        let items = Source::Repeated(start, self.repeated.len() as u32);
        Ok(whole
            .or((is_given || (is_implied(slot, field) && self.is_present(index))).then_some(items)))
    }

    /// False for a field of a flattened `Option` of which the element shows nothing.
    fn is_present(&self, index: usize) -> bool {
        let Some(option) = &self.slots.options[index] else { return true };
        let element = self.value.element;
        let gives_field = |step: &Step| {
            let is_shown = match step.source {
                Source::Repeated(start, end) => start < end,
                source => {
                    matches!(source, Source::Element(_) | Source::Attribute(_) | Source::Text)
                }
            };
            is_shown && matches!(step.key, Key::Slot(slot) if option.has_slot[usize::from(slot)])
        };
        let shows_unread = |&(field, is_shared): &(&str, bool)| {
            let names = element.attributes().map(|it| it.name);
            let names =
                names.chain(element.children().map(|it| entry::key(it).unwrap_or(it.name())));
            names.filter(|it| name::unescaped(it) == field).count() > usize::from(is_shared)
        };
        option.is_always_some
            || self.steps.iter().any(gives_field)
            || option.unread.iter().any(shows_unread)
            || (option.has_text_field && element.states_text())
    }

    /// The source of a field that no element or attribute gives.
    fn absent(&self, index: usize, field: &Field) -> Result<Option<Source>, ReadError> {
        let slot = &self.slots.all[index];
        let (member, element) = (&slot.member, self.value.element);
        // A field named `$text` or `$value` gets the text only if no field is marked `text`.
        let is_marked = |it: &Slot| it.member.field.is_some_and(Field::is_text);
        let has_text = slot.holds_text()
            && element.has_text()
            && (field.is_text() || !self.slots.all.iter().any(is_marked));
        if field.is_text() || has_text {
            self.refuse_markup()?;
        }
        if has_text || (field.is_text() && element.states_text()) {
            return Ok(Some(Source::Text));
        }
        let is_optional = matches!(member.layout.kind(), Kind::Option(_) | Kind::Dynamic);
        if field.is_text() && !is_optional {
            let can_be_empty =
                matches!(member.layout.kind(), Kind::Scalar(Scalar::Text | Scalar::Bytes));
            let counts = !field.has_default() || (can_be_empty && is_implied(slot, field));
            return Ok((counts && self.is_present(index)).then_some(Source::Text));
        }
        if omits_none(field) && is_optional {
            // Leave the `None` to serde: a flattened map beside it would take a null as an entry.
            let is_option = matches!(member.layout.kind(), Kind::Option(_));
            if is_option && field.is_skippable() && !field.has_deserialize_with() {
                return Ok(None);
            }
            return Ok(
                (is_implied(slot, field) && self.is_present(index)).then_some(Source::Absent)
            );
        }
        let has_own_name = field.is_choice() || !field.marks().is_empty();
        let is_of_struct =
            matches!(self.value.layout.kind(), Kind::Record(it) if !it.has_flattened());
        Ok((has_own_name && is_of_struct && member.is_required()).then_some(Source::Missing))
    }
}

/// Whether a field that the document lacks is its empty value. Not so if it may have been skipped,
/// and so takes its default, or if it belongs to a variant that is only guessed.
fn is_implied(slot: &Slot, field: &Field) -> bool {
    slot.member.origin != Origin::Variant && !(field.has_default() && field.is_skippable())
}
