//! Reads a value from XML: the [`Mapping`] of `Xml`.
//!
//! A record's attributes and children are matched to its fields by a [`plan`], which [`record`]
//! hands to serde. [`list`], [`variant`] and [`dynamic`] read the other kinds.

mod dynamic;
mod list;
mod plan;
mod record;
mod slot;
mod variant;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use conneg_core::shape::{Field, Kind, Layout, Side, Tagging};
use conneg_core::{ReadError, Representable};
use serde::de::{DeserializeOwned, Visitor};

use self::plan::Plan;
use super::hint::Hint;
use super::marks::{ENTRY, KEY};
use crate::members::{self, Members};
use crate::scalar::date::DateOptions;
use crate::xml_syntax::document::{Attribute, Document, Element};
use crate::xml_syntax::read::read;
use crate::xml_syntax::value::{self, Mapping};

type Value<'a> = value::Value<'a, Reader>;

/// An element's index, and the address of a layout.
type Reading = (u32, usize);

/// What has been worked out about one document, so that nothing is worked out once for each level
/// above it, or for each error before it.
#[derive(Default)]
struct Reader {
    /// Whether an element fits a layout, and so can be that variant of an untagged enum.
    fits: RefCell<HashMap<Reading, bool>>,
    /// The plans of large elements.
    plans: RefCell<HashMap<Reading, Rc<Plan>>>,
}

pub(super) fn root<T>(text: &str, dates: DateOptions) -> Result<T, ReadError>
where
    T: DeserializeOwned + Representable,
{
    read(&Reader::default(), dates, Document::parse(text, 0)?.root(), |_| Ok(()))
}

/// Reads `item` as a child of a root list that starts with `start_tag`.
pub(super) fn item<T>(start_tag: &str, item: &str, dates: DateOptions) -> Result<T, ReadError>
where
    T: DeserializeOwned + Representable,
{
    // The tag is parsed again for every item, for the namespaces that it declares.
    const LONGEST_TAG: usize = 4096;
    let start_tag = if start_tag.contains("xmlns") { start_tag.trim_start() } else { "<list>" };
    if start_tag.len() > LONGEST_TAG {
        return Err(ReadError::mismatch(format!(
            "the root's start tag is over {LONGEST_TAG} bytes long"
        )));
    }
    let name = start_tag.split(['<', '>', ' ', '\t', '\r', '\n']).nth(1).unwrap_or_default();
    let text = [start_tag, item, "</", name, ">"].concat();
    let document = Document::parse(&text, start_tag.len())?;
    let element = document.root().children().next().ok_or_else(ReadError::empty)?;
    read(&Reader::default(), dates, element, list::expect_record)
}

/// The key of an `<entry key="…">`.
fn entry_key(element: Element<'_>) -> Option<&str> {
    if element.has_attributes() && element.name() == ENTRY { element.attribute(KEY) } else { None }
}

impl Value<'_> {
    fn reading(self) -> Reading {
        (self.element.index, std::ptr::from_ref(self.layout).addr() + usize::from(self.is_tagged))
    }

    /// Whether the value has a field that is the attribute of this name.
    fn has_attribute_field(self, name: &str) -> bool {
        let has = |layout: &'static Layout| {
            Members::of(layout, Side::Read)
                .iter()
                .any(|it| it.is_attribute() && it.xml_name() == name)
        };
        let layout = self.layout.required(Side::Read);
        match layout.kind() {
            Kind::Enum(choices) => choices.variants().iter().any(|it| has(it.layout(Side::Read))),
            _ => has(layout),
        }
    }

    /// Whether no value of the layout is written as an empty element.
    fn cannot_be_empty(self) -> bool {
        match self.layout.kind() {
            Kind::Record(_) => Members::of(self.layout, Side::Read).iter().any(|member| {
                let is_unseen = |it: &Field| it.is_repeated() || it.is_text() || it.omits_none();
                member.is_required() && !member.field.is_some_and(is_unseen)
            }),
            Kind::Enum(choices) => {
                choices.tagging() != Tagging::Untagged && choices.variant("").is_none()
            }
            Kind::Tuple(fields) => !fields.is_empty(),
            _ => false,
        }
    }
}

impl Mapping for Reader {
    /// Rails writes `nil="true"` with no prefix.
    #[inline]
    fn is_nil(value: Value<'_>) -> bool {
        let element = value.element;
        let has_bare_nil = || {
            element.attribute("nil") == Some("true")
                && !(element.has_children()
                    || element.has_text()
                    || value.has_attribute_field("nil"))
        };
        // In an element that names a variant, nil is the variant's data.
        (element.is_nil() || (element.has_attributes() && has_bare_nil()))
            && !variant::is_named_by_element(value)
    }

    #[inline]
    fn is_none(value: Value<'_>) -> Result<bool, ReadError> {
        let element = value.element;
        if Self::is_nil(value) {
            Ok(true)
        } else if element.has_children() || variant::is_named_by_element(value) {
            Ok(false)
        } else if value.layout.is_scalar() {
            Ok(!dynamic::contradicts_layout(value) && value.text()?.is_blank())
        } else {
            // Jackson writes null so.
            Ok(!element.has_attributes() && !element.has_text() && value.cannot_be_empty())
        }
    }

    fn is_data(value: Value<'_>, attribute: Attribute<'_>) -> bool {
        match attribute.name {
            _ if !attribute.namespace.is_empty() => true,
            KEY => !value.is_entry,
            Hint::ATTRIBUTE => !dynamic::has_hint(value),
            "nil" => attribute.value != "false" || value.has_attribute_field("nil"),
            _ => true,
        }
    }

    #[inline]
    fn is_dynamic(value: Value<'_>) -> bool {
        (members::is_dynamic(value.layout) && !value.is_tagged)
            || members::written_instead(value.layout).is_some()
            || dynamic::contradicts_layout(value)
    }

    fn dynamic<'de, V: Visitor<'de>>(value: Value<'_>, visitor: V) -> Result<V::Value, ReadError> {
        dynamic::read(value, visitor)
    }

    fn list<'de, V: Visitor<'de>>(value: Value<'_>, visitor: V) -> Result<V::Value, ReadError> {
        if members::written_instead(value.layout).is_some() {
            return dynamic::read(value, visitor);
        }
        list::read(value, visitor)
    }

    #[inline]
    fn map<'de, V: Visitor<'de>>(
        value: Value<'_>,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if members::written_instead(value.layout).is_some() {
            return dynamic::read(value, visitor);
        }
        visitor.visit_map(&mut record::Entries::of(value, fields)?)
    }

    fn check_trial(value: Value<'_>) -> Result<(), ReadError> {
        dynamic::check_text(value.layout, value.element.text())
    }

    fn variant<'de, V: Visitor<'de>>(value: Value<'_>, visitor: V) -> Result<V::Value, ReadError> {
        variant::read(value, visitor)
    }

    fn any_variant<'de, V: Visitor<'de>>(
        value: Value<'_>,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        variant::read_any(value, visitor)
    }
}
