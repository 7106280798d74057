//! Picks the layout to read an element by, where it may have several and has no hint.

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
pub(super) fn all(value: Value<'_>) -> impl Iterator<Item = Value<'_>> + Clone {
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

/// The first candidate that fits, unless it would lose something that a later one keeps.
pub(super) fn best(value: Value<'_>) -> Option<Value<'_>> {
    let is_enum = matches!(value.layout.kind(), Kind::Enum(_));
    // A tag says more than marks do, and those more than the order of the variants.
    let mut fitting = (all(value).filter(is_named))
        .chain(all(value).filter(is_tailored))
        .chain(all(value).filter(|it| !is_enum || is_likely(it)))
        .filter(|it| fits(*it));
    let first = fitting.next()?;
    let better = match first.layout.kind() {
        // A list takes items of any name, even one that is a field's or a key's in a later variant.
        Kind::List(_) | Kind::Tuple(_) => fitting.find(|it| names_each_child(*it)),
        _ if !is_partial(&first) => None,
        Kind::Scalar(Scalar::Token | Scalar::Decimal) => fitting
            .find(|it| matches!(it.layout.kind(), Kind::Scalar(Scalar::Text) | Kind::Dynamic)),
        _ => fitting.find_map(whole),
    };
    Some(better.unwrap_or(first))
}

/// Whether the element says that it is this candidate.
fn is_named(candidate: &Value<'_>) -> bool {
    let has_type = candidate.element.instance_type().is_some();
    matches!(candidate.layout.kind(), Kind::Enum(choices) if choices.is_xsi_type() && has_type)
        || (candidate.is_tagged && has_tag(candidate))
}

fn is_tailored(candidate: &Value<'_>) -> bool {
    matches!(candidate.layout.kind(), Kind::Record(_)) && marks::is_tailored(candidate.layout)
}

/// An empty element could be any empty value, so it is only taken for text.
fn is_likely(candidate: &Value<'_>) -> bool {
    let mut names = candidate.element.children().map(Element::name);
    match candidate.layout.kind() {
        Kind::Unit => false,
        Kind::Record(_) | Kind::Map(..) => candidate.has_parts(),
        Kind::Tuple(_) => candidate.element.has_children(),
        Kind::List(_) => names.next().is_some_and(|first| names.all(|name| name == first)),
        _ => true,
    }
}

/// A record skips what it does not know, a map takes equal items as one entry, an integer takes
/// `5.0`, and a token or decimal is trimmed even if its type then refuses it.
fn is_partial(candidate: &Value<'_>) -> bool {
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

/// The candidate, if it keeps what a record, a map or an integer would lose.
fn whole(candidate: Value<'_>) -> Option<Value<'_>> {
    let is_whole = match candidate.layout.kind() {
        Kind::Record(_) => !is_partial(&candidate),
        Kind::Scalar(scalar) => matches!(scalar, Scalar::F32 | Scalar::F64 | Scalar::Decimal),
        Kind::Enum(choices) => choices.tagging() != Tagging::Untagged,
        // As a map it would go to the record all the same.
        Kind::Dynamic if has_only_values(candidate.element) => {
            return Some(Value { layout: ANY_LIST, ..candidate });
        }
        kind => matches!(kind, Kind::Tuple(_) | Kind::List(_)),
    };
    is_whole.then_some(candidate)
}

/// Whether the children are named as the items of a dynamic list are.
fn has_only_values(element: Element<'_>) -> bool {
    element.has_children() && element.children().all(|child| child.name() == VALUE)
}

/// Whether a candidate has a field for each child, or takes it as an entry. `<value>` says nothing,
/// since the items of a list have that name.
fn names_each_child(candidate: Value<'_>) -> bool {
    if !matches!(candidate.layout.kind(), Kind::Record(_) | Kind::Map(..) | Kind::Dynamic) {
        return false;
    }
    let (slots, element) = (Slots::of(candidate.layout), candidate.element);
    let is_named = |child: Element<'_>| match entry::key(child) {
        Some(key) => slots.is_open || slots.know(key),
        None => slots.know(child.name()),
    };
    element.children().all(is_named) && element.has_children() && !has_only_values(element)
}

/// Whether there are several children, which have one name and are not a map's entries.
fn has_items(element: Element<'_>) -> bool {
    let mut names = element.children().map(Element::name);
    let Some(first) = names.next().filter(|name| *name != ENTRY) else { return false };
    names.next() == Some(first) && names.all(|name| name == first)
}

/// Whether a candidate is an enum that is read by an internal or adjacent tag.
pub(super) fn has_tag(candidate: &Value<'_>) -> bool {
    let Kind::Enum(choices) = candidate.layout.kind() else { return false };
    let first = choices.variants().first().map(|first| choices.tagging_of(first));
    matches!(first, Some(Tagging::Internal { .. } | Tagging::Adjacent { .. }))
        && (candidate.is_tagged || choices.tagging() != Tagging::Untagged)
}
