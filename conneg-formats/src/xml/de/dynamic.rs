//! Reads values whose layout does not say how: dynamic ones and untagged enums.
//!
//! conneg's own documents have a [`Hint`]. In others, each variant is tried in serde's order. The
//! first that fits tells numbers from text, and serde still makes the choice. Such a *trial* reads the
//! element by the variant's layout into `IgnoredAny`, and so has to make serde's own checks too.

use conneg_core::ReadError;
use conneg_core::shape::{Kind, Layout, Scalar, Side, Tagging};
use serde::Deserializer;
use serde::de::{Error, IgnoredAny, Visitor};

use super::plan::{Key, Plan, Source, Step};
use super::record::Entries;
use super::slot::Slot;
use super::slots::Slots;
use super::{Reader, Value, entry, list, variant_name};
use crate::flattened;
use crate::members;
use crate::scalar::read::Text;
use crate::xml::hint::Hint;
use crate::xml::marks::{self, ENTRY, KEY, VALUE};
use crate::xml_syntax::document::Element;
use crate::xml_syntax::value::Mapping;

/// The `type` attribute, if the element is one that conneg or Rails would have written it on.
fn hint(value: Value<'_>) -> Option<Hint> {
    let element = value.element;
    let word = element.attribute(Hint::ATTRIBUTE)?;
    let hint = Hint::parse(word)?;
    let is_own = |name| name == Hint::ATTRIBUTE || name == "nil" || (name == KEY && value.is_entry);
    let is_alone = || element.attributes().all(|attribute| is_own(attribute.name));
    let is_alike = || {
        value.session.count_work(|| element.children().count());
        let mut names = element.children().map(|child| child.name());
        names.next().is_none_or(|first| names.all(|name| name == first))
    };
    let is_likely = match hint {
        Hint::List => !element.has_text() && (word == "array" || is_alone()) && is_alike(),
        Hint::Map => !element.has_text() && is_alone(),
        _ if element.has_children() => false,
        Hint::Bytes => element.has_text() || is_alone(),
        Hint::String if !matches!(value.layout.kind(), Kind::Dynamic) => {
            element.has_text() || is_alone()
        }
        Hint::String | Hint::Number | Hint::Boolean => element.has_text(),
    };
    is_likely.then_some(hint)
}

/// Whether the `type` attribute says what the value is, and so is not its data.
pub(super) fn has_hint(value: Value<'_>) -> bool {
    match value.layout.kind() {
        Kind::Record(_) | Kind::Map(..) => matches!(hint(value), Some(Hint::Map | Hint::List)),
        _ => hint(value).is_some(),
    }
}

/// Whether conneg wrote a hint because the value is not what its layout says.
#[inline]
pub(super) fn contradicts_layout(value: Value<'_>) -> bool {
    value.element.has_attributes() && has_other_hint(value)
}

fn has_other_hint(value: Value<'_>) -> bool {
    let is_connegs = |hint: &Hint| value.element.attribute(Hint::ATTRIBUTE) == Some(hint.name());
    match (hint(value).filter(is_connegs), value.layout.kind()) {
        (None, _) | (Some(Hint::List), Kind::List(_) | Kind::Tuple(_)) => false,
        (Some(Hint::List | Hint::Map), _) if value.layout.is_scalar() => true,
        (Some(Hint::Map), Kind::Record(_) | Kind::Map(..) | Kind::Enum(_)) => false,
        (Some(_), Kind::Scalar(_)) => false,
        (Some(_), Kind::Enum(choices)) if choices.tagging() == Tagging::External => false,
        _ => {
            !variant_name::is_in_start_tag(value)
                && value.chosen.is_none()
                && !value.has_attribute_field(Hint::ATTRIBUTE)
        }
    }
}

/// Reads by the hint, or else by the first layout that fits, or else as text or a map.
pub(super) fn read<'de, V: Visitor<'de>>(
    value: Value<'_>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    let is_trial = value.session.is_trial.get();
    if Reader::is_nil(value) {
        return visitor.visit_unit();
    }
    let is_field =
        |_: &Hint| matches!(value.layout.kind(), Kind::Enum(_)) && is_own_type_field(value);
    let hint = hint(value).filter(|hint| !is_field(hint));
    let fitting = if hint.is_none() { first_fit(value) } else { None };
    if is_trial {
        let takes_any = hint.is_some() || !matches!(value.layout.kind(), Kind::Enum(_));
        return if takes_any || fitting.is_some() {
            visitor.visit_unit()
        } else {
            Err(value.unexpected("a variant"))
        };
    }
    if let Some(fitting) = fitting {
        return read_as(value, fitting, visitor);
    }
    // serde would refuse it in these words, but a flattened `Option` around it would drop that error.
    if hint.is_none() && !has_parts(value) && !value.is_verbatim && takes_no_text(value.layout) {
        return Err(ReadError::custom("data did not match any variant"));
    }
    let value = Value { layout: Layout::DYNAMIC, field: None, ..value };
    match hint {
        Some(Hint::Number) => value.number(visitor),
        Some(Hint::Boolean) => value.deserialize_bool(visitor),
        Some(Hint::Bytes) => value.deserialize_byte_buf(visitor),
        Some(Hint::List) => list::read(value, visitor),
        Some(Hint::Map) => value.deserialize_map(visitor),
        None if has_parts(value) => value.deserialize_map(visitor),
        Some(Hint::String) | None => value.deserialize_str(visitor),
    }
}

fn has_parts(value: Value<'_>) -> bool {
    value.element.has_children() || value.data_attributes().next().is_some()
}

/// Whether this is an enum of which no variant is read from a string.
fn takes_no_text(layout: &Layout) -> bool {
    matches!(layout.kind(), Kind::Enum(_)) && !flattened::can_be_text(layout)
}

/// Whether a variant that is written with its marks, and so with no hint, has an attribute `type`.
fn is_own_type_field(value: Value<'_>) -> bool {
    candidates(value).any(|it| {
        marks::is_tailored(it.layout) && it.has_attribute_field(Hint::ATTRIBUTE) && fits(it)
    })
}

/// The value under each layout that it may have, in the order in which serde tries them.
fn candidates(value: Value<'_>) -> impl Iterator<Item = Value<'_>> + Clone {
    let (variants, tagged) = match value.layout.kind() {
        Kind::Enum(choices) if choices.tagging() == Tagging::Untagged => {
            // serde wants the untagged variants last.
            let is_tagged = |it: &&_| choices.tagging_of(it) != Tagging::Untagged;
            let count = choices.variants().iter().take_while(is_tagged).count();
            (
                &choices.variants()[count..],
                (count > 0).then_some(Value { is_tagged: true, ..value }),
            )
        }
        _ => (&[][..], None),
    };
    let layouts = variants.iter().map(|variant| variant.layout(Side::Read));
    let layouts = layouts.chain(members::written_instead(value.layout));
    let untagged =
        layouts.map(move |it| Value { layout: it.required(Side::Read), field: None, ..value });
    tagged.into_iter().chain(untagged)
}

/// The value under the first of its [`candidates`] that it can be read by.
fn first_fit(value: Value<'_>) -> Option<Value<'_>> {
    let element = value.element;
    // An empty element could be any empty value, so it is only taken for text.
    let is_likely = |candidate: &Value<'_>| match candidate.layout.kind() {
        _ if !matches!(value.layout.kind(), Kind::Enum(_)) => true,
        Kind::Unit => false,
        Kind::Record(_) | Kind::Map(..) => has_parts(value),
        Kind::Tuple(_) => element.has_children(),
        Kind::List(_) => {
            let mut names = element.children().map(|child| child.name());
            names.next().is_some_and(|first| names.all(|name| name == first))
        }
        _ => true,
    };
    let is_tailored = |it: &Value<'_>| {
        matches!(it.layout.kind(), Kind::Record(_)) && marks::is_tailored(it.layout)
    };
    // A tag says more than marks do, and those more than the order of the variants.
    let is_named = |it: &Value<'_>| match it.layout.kind() {
        Kind::Enum(choices) if choices.is_xsi_type() && element.instance_type().is_some() => true,
        _ => it.is_tagged && has_tag(it),
    };
    let preferred = candidates(value).filter(is_named).chain(candidates(value).filter(is_tailored));
    let mut fitting = preferred.chain(candidates(value).filter(is_likely)).filter(|it| fits(*it));
    let first = fitting.next()?;
    // A list takes items of any name, even one that is a field's or a key's in a later variant.
    if matches!(first.layout.kind(), Kind::List(_) | Kind::Tuple(_)) {
        return Some(fitting.find(|it| names_each_child(*it)).unwrap_or(first));
    }
    // A record skips what it does not know, a map takes equal items as one entry, an integer takes
    // `5.0`, and a token is trimmed even if its type then refuses it. Another variant may fit better.
    let is_partial = |candidate: &Value<'_>| match candidate.layout.kind() {
        Kind::Record(_) | Kind::Map(..) => {
            let slots = Slots::of(candidate.layout);
            let is_unknown = |child: Element<'_>| !slots.could_take(child.name());
            element.children().any(is_unknown) && (!slots.is_open || has_items(element))
        }
        Kind::Scalar(Scalar::Integer { .. }) => element.text().contains(['.', 'e', 'E']),
        Kind::Scalar(Scalar::Token) => {
            element.text().trim() != element.text()
                && (candidate.layout.spelling().is_none()
                    || candidate.text().and_then(Text::check).is_err())
        }
        _ => false,
    };
    let is_token = matches!(first.layout.kind(), Kind::Scalar(Scalar::Token));
    let is_whole = |candidate: &Value<'_>| match candidate.layout.kind() {
        Kind::Scalar(Scalar::Text) | Kind::Dynamic => is_token,
        _ if is_token => false,
        Kind::Record(_) => !is_partial(candidate),
        Kind::Scalar(scalar) => matches!(scalar, Scalar::F32 | Scalar::F64 | Scalar::Decimal),
        Kind::Enum(choices) => choices.tagging() != Tagging::Untagged,
        kind => matches!(kind, Kind::Tuple(_) | Kind::List(_)),
    };
    Some(if is_partial(&first) { fitting.find(is_whole).unwrap_or(first) } else { first })
}

/// Whether a candidate has a field for each child, or takes it as an entry. `<value>` says nothing,
/// since the items of a list have that name.
fn names_each_child(candidate: Value<'_>) -> bool {
    if !matches!(candidate.layout.kind(), Kind::Record(_) | Kind::Map(..) | Kind::Dynamic) {
        return false;
    }
    let (slots, element) = (Slots::of(candidate.layout), candidate.element);
    let is_named = |child: Element<'_>| match entry::key(child) {
        Some(key) => slots.is_open || slots.could_take(key),
        None => slots.could_take(child.name()),
    };
    element.children().all(is_named) && element.children().any(|child| child.name() != VALUE)
}

/// Whether there are several children, which have one name and are not a map's entries.
fn has_items(element: Element<'_>) -> bool {
    let mut names = element.children().map(Element::name);
    let Some(first) = names.next().filter(|name| *name != ENTRY) else { return false };
    names.next() == Some(first) && names.all(|name| name == first)
}

/// Whether the value can be read by its layout.
fn fits(value: Value<'_>) -> bool {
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
    let fits = value.deserialize_any(IgnoredAny).is_ok();
    value.session.is_trial.set(was_trial);
    if is_kept {
        known.borrow_mut().insert(value.reading(), fits);
    }
    fits
}

/// Whether a member that was only guessed is read by its layout, and not by `otherwise`.
pub(super) fn takes_guess(value: Value<'_>, otherwise: &'static Layout) -> bool {
    matches!(otherwise.kind(), Kind::Dynamic)
        && (hint(value).is_none() || members::is_dynamic(value.layout))
        && fits(value)
}

/// The value of a key that only the flattened parts of a record can take, by the layout that one of
/// them has for it. conneg would have written a hint on anything but text.
#[inline(never)]
pub(super) fn of_flattened<'a>(plan: &Plan, key: &str, value: Value<'a>) -> Value<'a> {
    if hint(value).is_some() || Reader::is_nil(value) {
        return value;
    }
    let has_key = |key: &str| plan.has_key(key, value.element.document);
    let layouts = flattened::layouts_of_key(&plan.slots.declared, key, &has_key);
    if !has_parts(value) && layouts.iter().any(|layout| flattened::can_be_text(layout)) {
        return value;
    }
    let mut typed = layouts.into_iter().map(|layout| Value { layout, ..value });
    typed.find(|it| fits(*it)).unwrap_or(value)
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

/// Whether a candidate is an enum that is read by an internal or adjacent tag.
fn has_tag(candidate: &Value<'_>) -> bool {
    let Kind::Enum(choices) = candidate.layout.kind() else { return false };
    let first = choices.variants().first().map(|first| choices.tagging_of(first));
    matches!(first, Some(Tagging::Internal { .. } | Tagging::Adjacent { .. }))
        && (candidate.is_tagged || choices.tagging() != Tagging::Untagged)
}

/// Reads `value` by a layout that `fits`.
fn read_as<'de, V: Visitor<'de>>(
    value: Value<'_>,
    fitting: Value<'_>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    if !matches!(fitting.layout.kind(), Kind::Record(_)) && !has_tag(&fitting) {
        return fitting.deserialize_any(visitor);
    }
    // serde may choose another variant, so it must also see what only the others have a field for.
    let others = candidates(value)
        .map(|other| other.layout)
        .filter(|other| matches!(other.kind(), Kind::Record(_) | Kind::Map(..) | Kind::Dynamic));
    let is_any = !matches!(value.layout.kind(), Kind::Enum(_));
    let guesses: Vec<_> = others.chain(is_any.then_some(Layout::DYNAMIC)).collect();
    visitor.visit_map(&mut Entries::with_guesses(fitting, &guesses)?)
}
