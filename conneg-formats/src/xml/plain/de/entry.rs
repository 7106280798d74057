//! Recognises the elements that are a map's entries, in conneg's form and in JAXB's.

use crate::xml::plain::marks::{ENTRY, KEY};
use crate::xml::syntax::document::{Attribute, Element};

/// The attribute `key` of an `<entry key="…">`.
#[inline]
pub(super) fn key_attribute(element: Element<'_>) -> Option<Attribute<'_>> {
    let is_entry = element.has_attributes() && element.name() == ENTRY;
    if is_entry { element.find_attribute(KEY) } else { None }
}

/// The key of an `<entry key="…">`.
#[inline]
pub(super) fn key(element: Element<'_>) -> Option<&str> {
    key_attribute(element).map(|attribute| attribute.value)
}

/// The children of JAXB's `<entry><key>…</key><value>…</value></entry>`. A null has no `<value>`.
pub(super) fn key_and_value(element: Element<'_>) -> Option<(Element<'_>, Option<Element<'_>>)> {
    let mut children = element.children();
    let (key, value) = (children.next()?, children.next());
    let is_entry = element.name() == ENTRY
        && !(element.has_attributes() || element.has_text())
        && key.name() == KEY
        && !(key.has_children() || key.is_nil())
        && value.is_none_or(|value| value.name() == "value")
        && children.next().is_none();
    is_entry.then_some((key, value))
}
