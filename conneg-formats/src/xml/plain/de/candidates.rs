//! Picks the layout to read an element by, where it has no `type` hint and may have several.
//!
//! serde buffers an untagged enum's value, so the reader must say first whether `5` is a number:
//! - `#[serde(untagged)] enum Id { Number(u32), Name(String) }`
//! - `<id>5</id>` has the candidates `u32` and `String`, and is given as a number.

use conneg_core::shape::{Kind, Layout, Scalar, Shape, Side, Tagging};

use super::slots::Slots;
use super::trial::fits;
use super::{Value, entry};
use crate::members;
use crate::scalar::read::Text;
use crate::xml::plain::marks::{self, ENTRY, VALUE};
use crate::xml::syntax::document::Element;

const ANY: &Shape = &Shape::new(*Layout::DYNAMIC);
const ANY_LIST: &Layout = &Layout::new(Kind::List(ANY));

/// The value under each layout that it may have, in the order in which serde tries them.
#[inline(never)]
pub(super) fn all(value: Value<'_>) -> std::vec::IntoIter<Value<'_>> {
    let mut all = Vec::new();
    let as_layout =
        |it: &'static Layout| Value { layout: it.required(Side::Read), field: None, ..value };
    if let Kind::Enum(choices) = value.layout.kind()
        && choices.tagging() == Tagging::Untagged
    {
        // serde requires that untagged variants are declared after all tagged ones.
        let is_tagged = |it: &&_| choices.tagging_of(it) != Tagging::Untagged;
        let count = choices.variants().iter().take_while(is_tagged).count();
        all.extend((count > 0).then_some(Value { is_tagged: true, ..value }));
        all.extend(choices.variants()[count..].iter().map(|it| as_layout(it.layout(Side::Read))));
    }
    all.extend(members::written_instead(value.layout).map(as_layout));
    all.into_iter()
}

/// The first candidate that fits, unless it would lose something that a later one keeps.
pub(super) fn best(value: Value<'_>) -> Option<Value<'_>> {
    let is_enum = matches!(value.layout.kind(), Kind::Enum(_));
    // First a variant that the element names, then one with marks, and then any in declared order.
    let all = all(value);
    let tests: [&dyn Fn(&Value<'_>) -> bool; 3] =
        [&is_named_by_tag, &is_tailored, &|it| !is_enum || looks_like(it)];
    let mut fitting = tests
        .into_iter()
        .flat_map(|test| all.as_slice().iter().filter(move |it| test(it) && fits(**it)))
        .copied();
    // Behind `dyn`, its steps are compiled once and not for each search below.
    let mut fitting = std::iter::from_fn({
        let fitting: &mut dyn Iterator<Item = Value<'_>> = &mut fitting;
        || fitting.next()
    });
    let first = fitting.next()?;
    let better = match first.layout.kind() {
        // A list fits `<a><x>1</x></a>`, but a later variant that has a field `x` fits better.
        Kind::List(_) | Kind::Tuple(_) => fitting.find(|it| names_each_child(*it)),
        _ if !loses_data(&first) => None,
        Kind::Scalar(Scalar::Token | Scalar::Decimal) => fitting
            .find(|it| matches!(it.layout.kind(), Kind::Scalar(Scalar::Text) | Kind::Dynamic)),
        _ => fitting.find_map(if_lossless),
    };
    Some(better.unwrap_or(first))
}

/// Whether the candidate is an enum whose variant is named by a tag or by `xsi:type`.
fn is_named_by_tag(candidate: &Value<'_>) -> bool {
    let has_type = candidate.element.instance_type().is_some();
    matches!(candidate.layout.kind(), Kind::Enum(choices) if choices.is_xsi_type() && has_type)
        || (candidate.is_tagged && has_tag(candidate))
}

fn is_tailored(candidate: &Value<'_>) -> bool {
    matches!(candidate.layout.kind(), Kind::Record(_)) && marks::is_tailored(candidate.layout)
}

/// Whether the element has the form of this candidate. `<a/>` could be any empty value, and is
/// taken only for text.
fn looks_like(candidate: &Value<'_>) -> bool {
    match candidate.layout.kind() {
        Kind::Unit => false,
        Kind::Record(_) | Kind::Map(..) => candidate.has_parts(),
        Kind::Tuple(_) => candidate.element.has_children(),
        Kind::List(_) => common_child_name(candidate.element).is_some(),
        _ => true,
    }
}

/// Whether a candidate that fits would drop something: a record skips unknown children, a map takes
/// equal children as one entry, an integer takes `5.0`, and a token or decimal is trimmed.
fn loses_data(candidate: &Value<'_>) -> bool {
    let element = candidate.element;
    match candidate.layout.kind() {
        Kind::Record(_) | Kind::Map(..) => {
            let slots = Slots::of(candidate.layout);
            let is_unknown = |child: Element<'_>| !slots.know(child.name());
            element.children().any(is_unknown) && (!slots.is_open || has_items(element))
        }
        Kind::Scalar(Scalar::Integer { .. }) => element.text().contains(['.', 'e', 'E']),
        Kind::Scalar(scalar @ (Scalar::Token | Scalar::Decimal)) => {
            let is_unchecked = *scalar == Scalar::Token && candidate.layout.spelling().is_none();
            element.text().trim() != element.text()
                && (is_unchecked || candidate.text().and_then(Text::check).is_err())
        }
        _ => false,
    }
}

/// The candidate, if it keeps what an earlier record, map or integer [would lose](loses_data).
fn if_lossless(candidate: Value<'_>) -> Option<Value<'_>> {
    let is_lossless = match candidate.layout.kind() {
        Kind::Record(_) => !loses_data(&candidate),
        Kind::Scalar(scalar) => matches!(scalar, Scalar::F32 | Scalar::F64 | Scalar::Decimal),
        Kind::Enum(choices) => choices.tagging() != Tagging::Untagged,
        // Given as a map, these `<value>` children would go to the earlier record, so give a list.
        Kind::Dynamic if has_only_values(candidate.element) => {
            return Some(Value { layout: ANY_LIST, ..candidate });
        }
        kind => matches!(kind, Kind::Tuple(_) | Kind::List(_)),
    };
    is_lossless.then_some(candidate)
}

/// Whether the children are named as the items of a dynamic list are.
fn has_only_values(element: Element<'_>) -> bool {
    common_child_name(element) == Some(VALUE)
}

/// Whether a candidate has a field for each child, or takes it as an entry. `<value>` says nothing,
/// since the items of a list have that name.
fn names_each_child(candidate: Value<'_>) -> bool {
    if !matches!(candidate.layout.kind(), Kind::Record(_) | Kind::Map(..) | Kind::Dynamic) {
        return false;
    }
    let (slots, element) = (Slots::of(candidate.layout), candidate.element);
    let is_taken = |child: Element<'_>| match entry::key(child) {
        Some(key) => slots.is_open || slots.know(key),
        None => slots.know(child.name()),
    };
    element.children().all(is_taken) && element.has_children() && !has_only_values(element)
}

/// Whether there are several children, which have one name and are not a map's entries.
fn has_items(element: Element<'_>) -> bool {
    element.children().nth(1).is_some() && common_child_name(element).is_some_and(|it| it != ENTRY)
}

/// The name of the element's children, if it has any and all have the same.
pub(super) fn common_child_name(element: Element<'_>) -> Option<&str> {
    let mut names = element.children().map(Element::name);
    names.next().filter(|first| names.all(|name| name == *first))
}

/// Whether a candidate is an enum that is read by an internal or adjacent tag.
pub(super) fn has_tag(candidate: &Value<'_>) -> bool {
    let Kind::Enum(choices) = candidate.layout.kind() else { return false };
    let first = choices.variants().first().map(|first| choices.tagging_of(first));
    matches!(first, Some(Tagging::Internal { .. } | Tagging::Adjacent { .. }))
        && (candidate.is_tagged || choices.tagging() != Tagging::Untagged)
}
