//! Refuses, at compile time, a mark that does not suit its field's type. XML takes every shape.

use conneg_core::__private::is_same;
use conneg_core::Fit;
use conneg_core::shape::{Field, Kind, Layout, Side, Tagging};

use super::marks;

/// Whether the marks in a layout, and in its outline, suit the types that they are on.
pub(super) const fn marks(layout: &Layout, side: Side) -> Fit {
    match layout.kind() {
        Kind::Record(record) if !record.has_marks() => Fit::YES,
        Kind::Option(inner) | Kind::List(inner) => marks(inner.on(side), side),
        _ if marks::item(layout.marks()).is_some() => not_a_list(layout),
        Kind::Map(_, inner) => marks(inner.on(side), side),
        Kind::Record(record) => {
            let (mut fit, mut index) = (Fit::YES, 0);
            while index < record.fields().len() {
                let field = &record.fields()[index];
                if field.has_marks() {
                    let name = unique_name(field, index, record.fields(), side);
                    let own = suits_type(field, side);
                    fit = fit.and(if own.is_yes() { name } else { own }.at(field));
                }
                index += 1;
            }
            fit
        }
        Kind::Enum(choices) => {
            let (mut fit, mut variants) = (Fit::YES, choices.variants());
            while let [variant, later @ ..] = variants {
                let data = variant.outline(side);
                if marks::needs_instance_type(layout)
                    && marks::needs_instance_type(data.required(side))
                {
                    let advice =
                        "An element has one `xsi:type`. Remove `xsi_type` from one of the two";
                    fit =
                        fit.and(Fit::no("an `xsi_type` enum that directly holds another", advice));
                }
                fit = fit.and(marks(data, side));
                variants = later;
            }
            fit
        }
        _ => Fit::YES,
    }
}

const fn not_a_list(layout: &Layout) -> Fit {
    Fit::no(layout.description(), "Only a list has items. Remove `item`")
}

/// Whether the field's marks suit its type.
const fn suits_type(field: &Field, side: Side) -> Fit {
    let layout = field.outline().on(side);
    let required = layout.required(side);
    let (found, advice) = match (layout.kind(), required.kind()) {
        _ if field.is_attribute() && !required.is_scalar() => {
            (required, "An attribute holds one value. Remove `#[representable(attribute)]`")
        }
        _ if field.is_text() && !required.is_scalar() => {
            (required, "An element's text is one value. Remove `#[representable(text)]`")
        }
        (Kind::List(item), _) if field.is_repeated() && field.is_choice() => {
            return choice(item.on(side));
        }
        (Kind::List(_), _) if field.is_choice() => {
            (layout, "`choice` leaves out a list's wrapper. Add `repeated` beside it")
        }
        _ if field.is_repeated() && !matches!(layout.kind(), Kind::List(_)) => {
            (layout, "Only a list can be repeated. Remove `#[representable(repeated)]`")
        }
        _ if field.is_choice() => return choice(required),
        _ if field.is_keyed() && !matches!(required.kind(), Kind::Map(..)) => {
            (required, "Only a map has keys. Remove `#[representable(keyed)]`")
        }
        (_, kind) if marks::item(field.marks()).is_some() && !matches!(kind, Kind::List(_)) => {
            return not_a_list(required);
        }
        (kind, _) if field.omits_none() && !matches!(kind, Kind::Option(_) | Kind::Dynamic) => {
            match side {
                Side::Written => (layout, "Only an `Option` can be `None`. Remove `omit_none`"),
                Side::Read => return Fit::YES,
            }
        }
        _ => return Fit::YES,
    };
    Fit::no(found.description(), advice)
}

/// Whether a `choice` field or item has variants that can name its element.
const fn choice(layout: &Layout) -> Fit {
    match layout.kind() {
        Kind::Enum(choices) if matches!(choices.tagging(), Tagging::Untagged) => Fit::no(
            "an untagged enum",
            "serde does not say which variant it writes. Remove `#[serde(untagged)]` or `choice`",
        ),
        Kind::Enum(_) => Fit::YES,
        _ => Fit::no(
            layout.description(),
            "Only an enum has variants to choose from. Remove `#[representable(choice)]`",
        ),
    }
}

/// Refuses the field at `index` if a mark gives it the name and namespace of another.
const fn unique_name(field: &Field, index: usize, fields: &[Field], side: Side) -> Fit {
    let mut at = 0;
    while at < fields.len() {
        let other = &fields[at];
        // The error goes to the field that a mark renames, or to the later one if both are.
        let gets_error =
            name_in_mark(field).is_some() && (at < index || name_in_mark(other).is_none());
        if at != index && gets_error && clashes_with(field, other, side) {
            return Fit::no("named as another field is", "Give one another name or namespace");
        }
        at += 1;
    }
    Fit::YES
}

/// The name that `element = "…"` or `attribute = "…"` gives a field.
const fn name_in_mark(field: &Field) -> Option<&'static str> {
    or(marks::element(field.marks()), marks::attribute(field.marks()))
}

/// Whether a document could not tell `one`, which is renamed, from `other`.
const fn clashes_with(one: &Field, other: &Field, side: Side) -> bool {
    let (Some(name), Some(other_name)) =
        (name_in_mark(one), or(name_in_mark(other), Some(other.name())))
    else {
        return false;
    };
    let has_no_name = other.is_flattened() || other.is_text() || other.is_choice();
    if has_no_name || one.is_attribute() != other.is_attribute() || !is_same(name, other_name) {
        return false;
    }
    match (namespace(one, side), namespace(other, side)) {
        (Some(one), Some(other)) => is_same(one, other),
        (one, other) => one.is_none() && other.is_none(),
    }
}

const fn namespace(field: &Field, side: Side) -> Option<&'static str> {
    let layout = match field.outline().on(side).kind() {
        _ if field.is_attribute() => Layout::DYNAMIC,
        Kind::List(item) if field.is_repeated() => item.on(side),
        _ => field.outline().on(side),
    };
    or(marks::uri(field.marks()), layout.required(side).namespace())
}

/// `Option::or`, which is not `const`.
const fn or(one: Option<&'static str>, other: Option<&'static str>) -> Option<&'static str> {
    if one.is_some() { one } else { other }
}
