//! Tries whether an element can be read by a layout.
//!
//! A *trial* reads it and keeps nothing, and so has to make serde's own checks too.

use conneg_core::__private::Ignore;
use conneg_core::ReadError;
use conneg_core::engine::Hint;
use conneg_core::shape::{Kind, Layout, Scalar, Side, Tagging};

use super::Value;
use super::plan::{Key, Plan, Source, Step};
use super::slot::Slot;
use crate::members;
use crate::xml::plain::marks;

/// Whether the value can be read by its layout.
pub(super) fn fits(value: Value<'_>) -> bool {
    let known = &value.session.mapping.fits;
    if let Some(fits) = known.borrow().get(&value.reading()) {
        return *fits;
    }
    // An enum can hold itself with nothing between.
    let is_kept = value.element.has_children() || members::is_dynamic(value.layout);
    if is_kept {
        known.borrow_mut().insert(value.reading(), false);
    }
    let was_trial = value.session.is_trial.replace(true);
    let fits = value.visit(Hint::Any, &mut Ignore).is_ok();
    value.session.is_trial.set(was_trial);
    if is_kept {
        known.borrow_mut().insert(value.reading(), fits);
    }
    fits
}

/// In a trial, refuses text that names no variant, and a truth value that could be a number or a word.
pub(super) fn check_text(layout: &Layout, text: &str) -> Result<(), ReadError> {
    let is_sound = match layout.required(Side::Read).kind() {
        _ if matches!(layout.kind(), Kind::Option(_)) && text.trim().is_empty() => true,
        Kind::Scalar(Scalar::Bool) => {
            ["true", "false"].iter().any(|it| it.eq_ignore_ascii_case(text.trim()))
        }
        Kind::Enum(choices) => marks::variant_named(choices, text.trim())
            .is_some_and(|variant| choices.tagging_of(variant) == Tagging::External),
        _ => true,
    };
    if is_sound { Ok(()) } else { Err(ReadError::expected("another value", text)) }
}

/// In a trial, refuses what serde would: a field that is missing, unknown or given twice, and a
/// tag that names no variant.
pub(super) fn check_members(value: Value<'_>, plan: &Plan) -> Result<(), ReadError> {
    let is_given = |step: &&Step| !matches!(step.source, Source::Missing);
    let given =
        |slot| plan.steps.iter().filter(is_given).filter(move |it| it.key == Key::Slot(slot));
    let is_sound = |(index, slot): (u16, &Slot)| match given(index).count() {
        0 => !slot.member.is_required(),
        1 if slot.member.tag_of.is_some() => {
            given(index).all(|it| matches!(it.source, Source::Variant(_)))
        }
        count => count == 1,
    };
    let has_unknown =
        plan.slots.denies_unknown && plan.steps.iter().any(|it| !matches!(it.key, Key::Slot(_)));
    if (0..).zip(&plan.slots.all).all(is_sound) && !has_unknown {
        return Ok(());
    }
    Err(value.unexpected("other fields"))
}
