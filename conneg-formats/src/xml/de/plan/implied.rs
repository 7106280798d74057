//! Completes a plan with what no single element or attribute gives: tags, `repeated` lists, text,
//! and what is written as nothing.

use conneg_core::ReadError;
use conneg_core::shape::{Enum, Kind, Scalar, Side, Variant};

use super::{Planner, Source, Step, Target, holds_text};
use crate::members::Origin;
use crate::xml::de::entry_key;
use crate::xml::de::slot::Slot;
use crate::xml_syntax::name;

impl Planner<'_> {
    /// `tags` has the variant that each tag names, and whether the element itself names it.
    pub(super) fn finish(
        &mut self,
        tags: &[(&str, (&'static Variant, bool))],
    ) -> Result<(), ReadError> {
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
        if is_list && !member.is_required() {
            self.refuse_misnamed_items(index)?;
        }
        if field.is_text() || (holds_text(field) && element.has_text()) {
            self.refuse_markup()?;
        }
        if holds_text(field) && element.has_text() {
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
}
