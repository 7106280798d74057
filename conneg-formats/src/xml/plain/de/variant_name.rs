//! Finds which variant of an enum a start tag or a piece of text names.

use conneg_core::shape::{Enum, Kind, Side, Variant};

use crate::scalar::read::Text;
use crate::xml::plain::marks;
use crate::xml::syntax::name;
use crate::xml::syntax::session::XmlNotation;
use crate::xml::syntax::value::{Mapping, Value};

/// Whether the element says which variant it holds, by its name or by `xsi:type`.
#[inline]
pub(super) fn is_in_start_tag<M>(value: Value<'_, M>) -> bool {
    let Kind::Enum(choices) = value.layout.required(Side::Read).kind() else { return false };
    value.chosen.is_some() || (choices.is_xsi_type() && value.element.instance_type().is_some())
}

/// The variant of `choices` that the element's own name or its `xsi:type` names.
pub(super) fn of_element<M>(value: Value<'_, M>, choices: &Enum) -> Option<&'static Variant> {
    let is_among = |chosen: &&Variant| {
        choices.variants().as_ptr_range().contains(&std::ptr::from_ref(*chosen))
    };
    value.chosen.filter(is_among).or_else(|| {
        let name = value.element.instance_type().filter(|_| choices.is_xsi_type())?;
        marks::variant_named(choices, &name::unescaped(name))
    })
}

/// Text to be read by the layout of `value`, with a renamed variant under the name that serde knows.
#[inline(never)]
pub(super) fn text<'a, 't, M: Mapping>(
    value: Value<'a, M>,
    text: &'t str,
) -> Text<'t, XmlNotation<'a>> {
    let Kind::Enum(choices) = value.layout.required(Side::Read).kind() else {
        return value.scalar(text);
    };
    let mut renamed = choices.variants().iter().filter(|variant| !variant.marks().is_empty());
    let exact = renamed.clone().find(|variant| marks::variant_name(variant) == text.trim());
    let is_alike = |variant: &&Variant| {
        marks::variant_name(variant).eq_ignore_ascii_case(text.trim())
            && choices.variant(text).is_none()
    };
    value.scalar(exact.or_else(|| renamed.find(is_alike)).map_or(text, |variant| variant.name()))
}
