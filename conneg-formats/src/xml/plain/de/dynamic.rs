//! Reads values whose layout does not say how: dynamic ones and untagged enums.
//!
//! `<a>5</a>` can be a number or text. conneg's own documents say which, in a [`TypeHint`] such as
//! `type="number"`. Other documents are read by the first of the [`candidates`] that fits. Either
//! way, serde then chooses the variant.

use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Primitive, Visitor};
use conneg_core::shape::{Kind, Layout, Tagging};

use super::candidates::{self, has_tag};
use super::plan::Plan;
use super::record::Entries;
use super::trial::fits;
use super::{Reader, Value, list, variant_name};
use crate::members;
use crate::scalar::read::Text;
use crate::xml::plain::hint::TypeHint;
use crate::xml::plain::marks::{self, KEY};
use crate::xml::syntax::value::Mapping;

/// The `type` attribute as a hint. It is the user's data instead if the element's content does not
/// suit it, as in `<phone type="map">123</phone>`.
fn hint(value: Value<'_>) -> Option<TypeHint> {
    let element = value.element;
    let word = element.attribute(TypeHint::ATTRIBUTE)?;
    let hint = TypeHint::parse(word)?;
    let is_own =
        |name| name == TypeHint::ATTRIBUTE || name == "nil" || (name == KEY && value.is_entry);
    let is_alone = || element.attributes().all(|attribute| is_own(attribute.name));
    let is_alike = || {
        value.session.count_work(|| element.children().count());
        !element.has_children() || candidates::common_child_name(element).is_some()
    };
    let is_likely = match hint {
        TypeHint::List => !element.has_text() && (word == "array" || is_alone()) && is_alike(),
        TypeHint::Map => !element.has_text() && is_alone(),
        _ if element.has_children() => false,
        TypeHint::Bytes => element.has_text() || is_alone(),
        TypeHint::String if !matches!(value.layout.kind(), Kind::Dynamic) => {
            element.has_text() || is_alone()
        }
        TypeHint::String | TypeHint::Number | TypeHint::Boolean => element.has_text(),
    };
    is_likely.then_some(hint)
}

/// Whether the `type` attribute says what the value is, and so is not its data.
pub(super) fn has_hint(value: Value<'_>) -> bool {
    match value.layout.kind() {
        Kind::Record(_) | Kind::Map(..) => {
            matches!(hint(value), Some(TypeHint::Map | TypeHint::List))
        }
        _ => hint(value).is_some(),
    }
}

/// Whether a hint says that the value is not of its layout's kind. conneg writes one where a
/// `serialize_with` function turns, say, a number into a list.
#[inline]
pub(super) fn contradicts_layout(value: Value<'_>) -> bool {
    value.element.has_attributes() && has_other_hint(value)
}

fn has_other_hint(value: Value<'_>) -> bool {
    let is_connegs =
        |hint: &TypeHint| value.element.attribute(TypeHint::ATTRIBUTE) == Some(hint.name());
    match (hint(value).filter(is_connegs), value.layout.kind()) {
        (None, _) | (Some(TypeHint::List), Kind::List(_) | Kind::Tuple(_)) => false,
        (Some(TypeHint::List | TypeHint::Map), _) if value.layout.is_scalar() => true,
        (Some(TypeHint::Map), Kind::Record(_) | Kind::Map(..) | Kind::Enum(_)) => false,
        (Some(_), Kind::Scalar(_)) => false,
        (Some(_), Kind::Enum(choices)) if choices.tagging() == Tagging::External => false,
        _ => {
            !variant_name::is_in_start_tag(value)
                && value.chosen.is_none()
                && !value.has_attribute_field(TypeHint::ATTRIBUTE)
        }
    }
}

/// Reads by the hint, or else by the first layout that fits, or else as text or a map.
pub(super) fn read(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
    let is_trial = value.session.is_trial.get();
    if Reader::is_nil(value) {
        return visitor.primitive(Primitive::Unit);
    }
    let is_field =
        |_: &TypeHint| matches!(value.layout.kind(), Kind::Enum(_)) && is_own_type_field(value);
    let hint = hint(value).filter(|hint| !is_field(hint));
    let fitting = if hint.is_none() { candidates::best(value) } else { None };
    if is_trial {
        let takes_any = hint.is_some() || !matches!(value.layout.kind(), Kind::Enum(_));
        return if takes_any || fitting.is_some() {
            visitor.primitive(Primitive::Unit)
        } else {
            Err(value.unexpected("a variant"))
        };
    }
    if let Some(fitting) = fitting {
        return read_as(value, fitting, visitor);
    }
    // Text that no variant takes. If serde were left to refuse it, a flattened `Option` around it
    // would silently become `None`.
    if hint.is_none() && !value.has_parts() && !value.is_verbatim && takes_no_text(value.layout) {
        return Err(ReadError::no_variant_matches());
    }
    let value = Value { layout: Layout::DYNAMIC, field: None, ..value };
    match hint {
        Some(TypeHint::Number) => value.number(visitor),
        Some(TypeHint::Boolean) => value.visit(Hint::Bool, visitor),
        Some(TypeHint::Bytes) => value.visit(Hint::ByteBuf, visitor),
        Some(TypeHint::List) => list::read(value, visitor),
        Some(TypeHint::Map) => value.visit(Hint::Map, visitor),
        None if value.has_parts() => value.visit(Hint::Map, visitor),
        Some(TypeHint::String) | None => value.visit(Hint::Str, visitor),
    }
}

/// Whether this is an enum of which no variant is read from a string.
fn takes_no_text(layout: &Layout) -> bool {
    matches!(layout.kind(), Kind::Enum(_)) && !members::can_be_text(layout)
}

/// Whether `type` is an attribute field of a variant that fits. conneg writes no hint on such a variant.
fn is_own_type_field(value: Value<'_>) -> bool {
    candidates::all(value).any(|it| {
        marks::is_tailored(it.layout) && it.has_attribute_field(TypeHint::ATTRIBUTE) && fits(it)
    })
}

/// For a member that only some variants have: whether to read it by their layout for it. If not, it
/// is read by `otherwise`, as an unknown key is.
pub(super) fn takes_guess(value: Value<'_>, otherwise: &'static Layout) -> bool {
    matches!(otherwise.kind(), Kind::Dynamic)
        && (hint(value).is_none() || members::is_dynamic(value.layout))
        && fits(value)
}

/// Finds a layout for a child that no field of the record takes, but a flattened map or enum may.
///
/// If one of them takes text there, it is text, since conneg would have put a hint on anything else.
#[inline(never)]
pub(super) fn of_flattened<'a>(plan: &Plan, key: &str, value: Value<'a>) -> Option<Value<'a>> {
    let value = Value { layout: Layout::DYNAMIC, field: None, ..value };
    if hint(value).is_some() || Reader::is_nil(value) {
        return None;
    }
    let has_key = |key: &str| plan.has_key(key, value.element.document);
    let layouts = members::layouts_of_key(plan.slots.declared, key, &has_key);
    // A UUID or a date is text too, but not just any.
    let takes_text = |&layout: &&'static Layout| {
        members::can_be_text(layout)
            && (layout.spelling().is_none()
                || Value { layout, ..value }.text().and_then(Text::check).is_ok())
    };
    if layouts.iter().all(|layout| matches!(layout.kind(), Kind::Dynamic)) {
        return None;
    } else if !value.has_parts() && layouts.iter().any(takes_text) {
        return Some(value);
    }
    layouts.into_iter().map(|layout| Value { layout, ..value }).find(|it| fits(*it))
}

/// Reads `value` by a layout that `fits`.
fn read_as(
    value: Value<'_>,
    fitting: Value<'_>,
    visitor: &mut dyn Visitor<'_>,
) -> Result<(), ReadError> {
    if !matches!(fitting.layout.kind(), Kind::Record(_)) && !has_tag(&fitting) {
        return fitting.visit(Hint::Any, visitor);
    }
    // serde may choose another variant than this one, so it also gets the other variants' fields.
    let others = candidates::all(value)
        .map(|other| other.layout)
        .filter(|other| matches!(other.kind(), Kind::Record(_) | Kind::Map(..) | Kind::Dynamic));
    let is_any = !matches!(value.layout.kind(), Kind::Enum(_));
    let guesses: Vec<_> = others.chain(is_any.then_some(Layout::DYNAMIC)).collect();
    visitor.visit(Found::Map(&mut Entries::with_guesses(fitting, &guesses)?))
}
