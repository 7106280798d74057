//! Reads a value from XML: the [`Mapping`] of `Xml`.
//!
//! [`record`], [`list`], [`variant`] and [`dynamic`] each hand one kind of value to serde, and call
//! back into the source for its parts. Below them, a [`plan`] says which attribute or child
//! of a record's element fills which of its [`slots`].

mod advice;
mod candidates;
mod dynamic;
mod entry;
mod list;
mod plan;
mod record;
mod slot;
mod slots;
mod trial;
mod variant;
mod variant_name;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use conneg_core::ReadError;
use conneg_core::engine::{Found, Target, Visitor};
use conneg_core::shape::{Field, Kind, Layout, Side, Tagging};

use self::plan::Plan;
use super::hint::TypeHint;
use super::marks::{KEY, XmlMember};
use super::unwritten::must_be_given;
use crate::members::{self, Members};
use crate::scalar::date::DateOptions;
use crate::xml::syntax::document::{Attribute, Document};
use crate::xml::syntax::namespaces::Declarations;
use crate::xml::syntax::read::read;
use crate::xml::syntax::value::{self, Mapping};

type Value<'a> = value::Value<'a, Reader>;

/// Only for an element with this many others inside it does the [`Reader`] keep what it works out.
const LARGE: u32 = 256;

/// An element's index, and the address of the layout that it is read by.
type Reading = (u32, usize);

/// What has been worked out about the elements of one document. An element can be read many times:
/// for each untagged enum around it, and in each pass that looks for errors.
#[derive(Default)]
struct Reader {
    /// Whether an element fits a layout, and so can be that variant of an untagged enum.
    fits: RefCell<HashMap<Reading, bool>>,
    /// The plans of large elements.
    plans: RefCell<HashMap<Reading, Rc<Plan>>>,
    /// Whether all the children of a large list are in another namespace than its own.
    foreign_lists: RefCell<HashMap<Reading, bool>>,
}

impl Reader {
    fn has_only_foreign_items(&self, list: Value<'_>, find: impl FnOnce() -> bool) -> bool {
        if list.element.descendants() < LARGE {
            return find();
        }
        *self.foreign_lists.borrow_mut().entry(list.reading()).or_insert_with(find)
    }
}

pub(super) fn root(
    text: &str,
    dates: DateOptions,
    target: &mut Target<'_>,
) -> Result<(), ReadError> {
    read(&Reader::default(), dates, Document::parse(text)?.root(), |_| Ok(()), target)
}

/// Reads one item of a root list, whose start tag has these `declarations`.
pub(super) fn item(
    text: &str,
    declarations: &Declarations,
    dates: DateOptions,
    target: &mut Target<'_>,
) -> Result<(), ReadError> {
    let document = Document::parse_within(text, Some(declarations))?;
    read(&Reader::default(), dates, document.root(), list::expect_record, target)
}

impl Value<'_> {
    fn reading(self) -> Reading {
        (self.element.index, std::ptr::from_ref(self.layout).addr() + usize::from(self.is_tagged))
    }

    fn has_parts(self) -> bool {
        self.element.has_children() || self.data_attributes().next().is_some()
    }

    /// Whether the value's type, or any variant of it, has an `attribute` field of this name.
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
                must_be_given(&member) && !member.field.is_some_and(is_unseen)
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
        // `<a xsi:type="Some" xsi:nil="true"/>` is a variant that holds null, and not null itself.
        (element.is_nil() || (element.has_attributes() && has_bare_nil()))
            && !variant_name::is_in_start_tag(value)
    }

    #[inline]
    fn is_none(value: Value<'_>) -> Result<bool, ReadError> {
        let element = value.element;
        if Self::is_nil(value) {
            Ok(true)
        } else if element.has_children() || variant_name::is_in_start_tag(value) {
            Ok(false)
        } else if value.layout.is_scalar() {
            // A no-break space is blank for a number. While variants are tried, it must not make an
            // `Option` of one fit, since a later variant can keep it as text.
            let is_text =
                || value.session.is_trial.get() && !element.text().trim_ascii().is_empty();
            Ok(!dynamic::contradicts_layout(value) && value.text()?.is_blank() && !is_text())
        } else {
            // Jackson writes a null record as an empty element.
            Ok(!element.has_attributes() && !element.has_text() && value.cannot_be_empty())
        }
    }

    fn is_data(value: Value<'_>, attribute: Attribute<'_>) -> bool {
        match attribute.name {
            _ if !attribute.namespace.is_empty() => true,
            KEY => !value.is_entry,
            TypeHint::ATTRIBUTE => !dynamic::has_hint(value),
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

    fn dynamic(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        dynamic::read(value, visitor)
    }

    fn list(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        if members::written_instead(value.layout).is_some() {
            return dynamic::read(value, visitor);
        }
        list::read(value, visitor)
    }

    #[inline]
    fn map(
        value: Value<'_>,
        fields: &'static [&'static str],
        visitor: &mut dyn Visitor<'_>,
    ) -> Result<(), ReadError> {
        if members::written_instead(value.layout).is_some() {
            return dynamic::read(value, visitor);
        }
        visitor.visit(Found::Map(&mut record::Entries::of(value, fields)?))
    }

    fn check_trial(value: Value<'_>) -> Result<(), ReadError> {
        trial::check_text(value.layout, value.element.text())
    }

    fn variant(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        variant::read(value, visitor)
    }

    fn any_variant(value: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        variant::read_any(value, visitor)
    }
}
