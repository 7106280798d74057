//! Hands an enum to serde. Its variant is named by text, by a child, or by the element itself.

use std::borrow::Cow;

use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Parts, Primitive, Seed, Visitor};
use conneg_core::shape::{Enum, Kind, Layout, Side, Tagging, Variant};

use super::slot::{Likeness, likeness};
use super::{Value, entry, record, trial, variant_name};
use crate::xml::plain::marks;
use crate::xml::syntax::name;

/// For a type that has asked for an enum.
pub(super) fn read(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
    let is_named = variant_name::is_in_start_tag(value);
    if !is_named && !value.element.has_children() {
        return variant_name::text(value, value.text()?.text).visit(Hint::Enum("", &[]), visitor);
    }
    let mut data = match Data::plain(value).filter(|_| !is_named) {
        Some(data) => data,
        None => Data::of(value)?,
    };
    visitor.visit(Found::Map(&mut data))
}

/// For a value that serde sets aside, whose layout is an enum's. It is given as JSON would have it.
pub(super) fn read_any(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
    let is_external = |choices: &Enum| {
        let mut variants = choices.variants().iter();
        choices.is_text()
            || variants.any(|variant| choices.tagging_of(variant) == Tagging::External)
    };
    if !matches!(value.layout.kind(), Kind::Enum(choices) if is_external(choices)) {
        return visitor.visit(Found::Map(&mut record::Entries::of(value, &[])?));
    }
    let has_data = variant_name::is_in_start_tag(value) || value.element.has_children();
    let data = has_data.then(|| Data::of(value)).transpose()?;
    if value.session.is_trial.get() {
        trial::check_text(
            value.layout,
            data.as_ref().map_or(value.element.text(), |data| &data.name),
        )?;
    }
    match data {
        Some(data) if data.is_unit => visitor.primitive(Primitive::Str(&data.name)),
        Some(mut data) => visitor.visit(Found::Map(&mut data)),
        None => variant_name::text(value, value.text()?.text).visit(Hint::Any, visitor),
    }
}

/// A variant's name and its data, as a map of one entry.
struct Data<'a> {
    name: Cow<'a, str>,
    value: Value<'a>,
    /// Whether it is a unit variant that an empty element stands for.
    is_unit: bool,
    is_read: bool,
}

impl<'a> Data<'a> {
    /// The usual case: the only child has just the name of an unmarked variant.
    #[inline]
    fn plain(outer: Value<'a>) -> Option<Self> {
        let (Kind::Enum(choices), element) = (outer.layout.kind(), outer.element) else {
            return None;
        };
        let mut children = element.children();
        let child = children.next().filter(|_| children.next().is_none())?;
        let variant = choices
            .variants()
            .iter()
            .find(|it| !it.marks().is_empty() || it.name() == child.name())?;
        let is_plain = variant.marks().is_empty()
            && child.namespace().is_empty()
            && !(element.has_text() || element.is_nil() || child.has_attributes())
            && matches!(name::unescaped(child.name()), Cow::Borrowed(_));
        is_plain.then(|| Self {
            name: variant.name().into(),
            value: outer.child(child, variant.layout(Side::Read)),
            is_unit: false,
            is_read: false,
        })
    }

    /// For an element that names its variant, or has children.
    fn of(outer: Value<'a>) -> Result<Self, ReadError> {
        let choices = match outer.layout.kind() {
            Kind::Enum(choices) => Some(choices),
            _ => None,
        };
        let (element, name, variant) = if variant_name::is_in_start_tag(outer) {
            let name = name::unescaped(outer.element.instance_type().unwrap_or_default());
            (
                outer.element,
                name,
                choices.and_then(|choices| variant_name::of_element(outer, choices)),
            )
        } else {
            let child = outer.variant_element()?;
            let name =
                entry::key(child).map_or_else(|| name::unescaped(child.name()), Cow::Borrowed);
            let variant =
                choices.and_then(|choices| variant_like(choices, &name, child.namespace()));
            (child, name, variant)
        };
        let layout = variant.map_or(Layout::DYNAMIC, |variant| variant.layout(Side::Read));
        let is_own = element.index == outer.element.index;
        let is_entry = if is_own {
            outer.is_entry
        } else {
            entry::key(element).is_some()
                && variant.is_none_or(|it| marks::variant_name(it) != element.name())
        };
        let is_type_taken = is_own && outer.chosen.is_none();
        let is_empty = !(element.has_children() || element.has_text());
        Ok(Self {
            name: variant.map_or(name, |variant| variant.name().into()),
            value: Value { is_entry, is_type_taken, ..outer.child(element, layout) },
            is_unit: is_own && is_empty && variant.is_some_and(Variant::is_unit),
            is_read: false,
        })
    }
}

/// The variant that an element stands for. Two can differ only by their namespace.
fn variant_like(choices: &Enum, name: &str, namespace: &str) -> Option<&'static Variant> {
    let variants = choices.variants().iter();
    let mut named = variants.clone().filter(|variant| marks::variant_name(variant) == name);
    let is_in = |variant: &&Variant| marks::uri(variant.marks()) == Some(namespace);
    let found =
        named.clone().find(is_in).or_else(|| named.find(|it| marks::uri(it.marks()).is_none()));
    found.or_else(|| marks::variant_named(choices, name)).or_else(|| {
        let mut alike = variants
            .filter(|it| likeness(marks::variant_name(it), name, Likeness::Punctuation).is_some());
        alike.next().filter(|_| alike.next().is_none())
    })
}

impl<'de> Parts<'de> for Data<'_> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        if std::mem::replace(&mut self.is_read, true) {
            return Ok(false);
        }
        let name = seed(&mut Primitive::Str(&self.name));
        name.map(|()| true).map_err(|error| self.value.element.locate(error).in_field(&self.name))
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        self.value.give(seed).map_err(|error| error.in_field(&self.name))
    }
}
