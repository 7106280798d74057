//! Values whose shape does not say how to read them: dynamic ones and untagged enums.

use std::collections::HashSet;

use conneg_core::ReadError;
use conneg_core::shape::{Enum, Kind, Layout, Scalar, Side, Tagging};
use serde::Deserializer;
use serde::de::{IgnoredAny, Visitor};

use super::document::Element;
use super::reader::Value;
use crate::members::Members;

/// What a dynamic value is, as its `type` attribute says. Text goes without, unless it is a
/// variant of an untagged enum.
#[derive(Clone, Copy)]
pub(super) enum Hint {
    String,
    Number,
    Boolean,
    Bytes,
    List,
    Map,
}

impl Hint {
    pub const ATTRIBUTE: &str = "type";

    pub fn name(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Number => "number",
            Self::Boolean => "boolean",
            Self::Bytes => "bytes",
            Self::List => "list",
            Self::Map => "map",
        }
    }

    pub fn of(element: Element<'_>) -> Option<Self> {
        let name = element.attribute(Self::ATTRIBUTE)?;
        let all = [Self::String, Self::Number, Self::Boolean, Self::Bytes, Self::List, Self::Map];
        all.into_iter().find(|hint| hint.name() == name)
    }
}

#[inline]
pub(super) fn is_dynamic(layout: &Layout) -> bool {
    match layout.kind() {
        Kind::Enum(choices) => choices.tagging() == Tagging::Untagged,
        kind => matches!(kind, Kind::Dynamic),
    }
}

/// Reads by the hint, or, in a document written by hand, by what the element looks like.
pub(super) fn read<'de, V: Visitor<'de>>(
    value: Value<'_>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    let element = value.element;
    if element.is_nil() {
        return visitor.visit_unit();
    }
    let hint = Hint::of(element);
    if let (None, Kind::Enum(choices)) = (hint, value.layout.kind())
        && let Some(layout) = likely_variant(value, choices)
    {
        return Value { layout, ..value }.deserialize_any(visitor);
    }
    let value = Value { layout: Layout::DYNAMIC, ..value };
    match hint {
        Some(Hint::Number) => number(value, visitor),
        Some(Hint::Boolean) => value.deserialize_bool(visitor),
        Some(Hint::Bytes) => value.deserialize_byte_buf(visitor),
        Some(Hint::List) => value.deserialize_seq(visitor),
        Some(Hint::Map) => value.deserialize_map(visitor),
        None if element.has_children()
            || element.attributes().any(|(name, _)| value.owns_attribute(name)) =>
        {
            refuse_repeats(value)?;
            value.deserialize_map(visitor)
        }
        Some(Hint::String) | None => value.deserialize_str(visitor),
    }
}

fn number<'de, V: Visitor<'de>>(value: Value<'_>, visitor: V) -> Result<V::Value, ReadError> {
    let text = value.text()?.text.trim();
    if let Ok(whole) = text.parse() {
        visitor.visit_u64(whole)
    } else if let Ok(whole) = text.parse() {
        visitor.visit_i64(whole)
    } else if let Ok(whole) = text.parse() {
        visitor.visit_u128(whole)
    } else if let Ok(whole) = text.parse() {
        visitor.visit_i128(whole)
    } else {
        value.deserialize_f64(visitor)
    }
}

/// As a map, only the last of several children with one name would be kept.
fn refuse_repeats(value: Value<'_>) -> Result<(), ReadError> {
    let element = value.element;
    let attributes = element.attributes().filter(|(name, _)| value.owns_attribute(name));
    let mut names: HashSet<_> = attributes.map(|(name, _)| name.into()).collect();
    match element.children().find(|child| !names.insert(child.key())) {
        Some(child) => Err(child.locate(ReadError::mismatch(format!(
            "\"{}\" is given twice; if these are the items of a list, add type=\"list\" to their parent",
            ReadError::excerpt(&child.key()),
        )))),
        None => Ok(()),
    }
}

/// The first variant that the element could be, as serde would choose among them.
fn likely_variant(value: Value<'_>, choices: &'static Enum) -> Option<&'static Layout> {
    let element = value.element;
    let layouts =
        choices.variants().iter().map(|variant| variant.layout(Side::Read).required(Side::Read));
    layouts.into_iter().find(|&layout| match layout.kind() {
        Kind::Scalar(Scalar::Bytes) => false,
        Kind::Scalar(_) => Value { layout, ..value }.deserialize_any(IgnoredAny).is_ok(),
        Kind::Map(..) => element.has_children(),
        Kind::Tuple(fields) => element.children().count() == fields.len(),
        Kind::List(_) => element
            .children()
            .next()
            .is_some_and(|first| element.children().all(|child| child.name() == first.name())),
        Kind::Record(_) if element.has_children() => {
            let members = Members::of(layout, Side::Read);
            let mut is_there = element.children().map(|child| members.find(&child.key()).is_some());
            is_there.any(|known| known)
                && members.iter().all(|member| {
                    let is_optional = matches!(member.layout.kind(), Kind::Option(_));
                    is_optional
                        || member.has_default()
                        || member.is_repeated()
                        || element.value_of(&members, member).is_some()
                })
        }
        _ => false,
    })
}
