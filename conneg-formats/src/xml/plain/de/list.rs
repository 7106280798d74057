//! Reads the items of a list or tuple from the children of its element.

use std::cell::OnceCell;

use conneg_core::ReadError;
use conneg_core::engine::Visitor;
use conneg_core::shape::{Field, Kind, Layout, Side};

use super::slot::{Likeness, likeness};
use super::slots::Slots;
use super::{Value, advice};
use crate::xml::plain::hint::TypeHint;
use crate::xml::plain::marks;
use crate::xml::syntax::document::{Attribute, Element};
use crate::xml::syntax::items::Items;
use crate::xml::syntax::name;

/// Words in the names of attributes that count a list's items, as in `<users totalCount="0"/>`.
const COUNTS: [&str; 10] =
    ["count", "size", "len", "total", "num", "items", "results", "offset", "start", "page"];

pub(super) fn read(list: Value<'_>, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
    let (mut tuple, item): (&[Field], _) = match list.layout.kind() {
        Kind::Tuple(fields) => (fields, Layout::DYNAMIC),
        Kind::List(item) => (&[], item.read()),
        _ => (&[], Layout::DYNAMIC),
    };
    let required = item.required(Side::Read);
    let given_name = marks::item_name(list.field, list.layout);
    let record_name = marks::record_name(required);
    check_wrapper(list, required).map_err(|error| with_advice(list, error))?;
    if list.session.is_trial.get()
        && !tuple.is_empty()
        && list.element.children().count() != tuple.len()
    {
        return Err(list.unexpected("another number of items"));
    }

    // A child in another namespace is skipped as an extension, unless all the children are so.
    let is_native = |child: Element<'_>| {
        child.is_native_to(list.element)
            || [list.layout.namespace(), required.namespace()].contains(&Some(child.namespace()))
    };
    let (takes_all, is_list) = (OnceCell::new(), matches!(list.layout.kind(), Kind::List(_)));
    let is_item = |child| {
        is_native(child)
            || !is_list
            || *takes_all.get_or_init(|| {
                let find = || !list.element.children().any(is_native);
                list.session.mapping.has_only_foreign_items(list, find)
            })
    };
    let (children, skipped) = list.session.resume(list.element, &is_item);
    tuple = tuple.get(skipped..).unwrap_or_default();
    let value = |child| {
        let value = list.child(child, tuple.split_off_first().map_or(item, |it| it.shape().read()));
        match (given_name, record_name) {
            (Some(name), _) | (None, Some(name)) if name == child.name() => Ok(()),
            (Some(name), _) => expect_name(child, name),
            (None, Some(_)) => expect_record(value),
            (None, None) => Ok(()),
        }
        .map(|()| value)
        .map_err(|error| child.locate(with_advice(list, error)))
    };
    Items::new(children.filter(|child| is_item(*child)).map(value), skipped).visit(visitor)
}

/// Refuses `<tags><tag>a</tag></tags>` for a `repeated` field, which has no element around its items.
#[inline]
pub(super) fn expect_item(item: Value<'_>) -> Result<Value<'_>, ReadError> {
    let (element, layout) = (item.element, item.layout.required(Side::Read));
    let is_list = match layout.kind() {
        Kind::Scalar(_) if element.has_children() => {
            element.attribute(TypeHint::ATTRIBUTE).is_none() && layout.spelling().is_none()
        }
        Kind::Scalar(_) | Kind::Record(_) => {
            element.has_attributes()
                && element.attribute(TypeHint::ATTRIBUTE) == Some("array")
                && !item.has_attribute_field(TypeHint::ATTRIBUTE)
        }
        _ => false,
    };
    if !is_list {
        return Ok(item);
    }
    let message = format!("expected one item, found a list{}", advice::remove_repeated(element));
    Err(element.locate(ReadError::mismatch(message)))
}

/// Adds the advice to mark the field `repeated`, since what was taken for the list may be one item.
fn with_advice(list: Value<'_>, error: ReadError) -> ReadError {
    let is_wrapper = list.field.is_some_and(|field| !field.is_repeated()) && !list.element.is_nil();
    if !is_wrapper || !matches!(list.layout.kind(), Kind::List(_)) {
        return error;
    }
    ReadError::mismatch(
        error.detail().to_owned() + &advice::add_repeated(&ReadError::excerpt(list.element.name())),
    )
}

/// Refuses `<users>ann</users>` and `<user id="1"/>` for a list. With no children, either would be
/// read as an empty one, and its data lost.
#[inline]
fn check_wrapper(list: Value<'_>, item: &'static Layout) -> Result<(), ReadError> {
    list.expect_elements("a list of elements")?;
    let element = list.element;
    if element.has_children() || !(element.has_attributes() || element.is_root()) {
        return Ok(());
    }
    let says_list =
        element.attribute(TypeHint::ATTRIBUTE).and_then(TypeHint::parse) == Some(TypeHint::List);
    let is_data = |attribute: Attribute<'_>| {
        let name = attribute.name.to_ascii_lowercase();
        let may_count = element.is_root() || COUNTS.iter().any(|word| name.contains(word));
        name != "version" && !(may_count && attribute.value == "0")
    };
    let is_record = matches!(item.kind(), Kind::Record(_));
    let name = element.name();
    let found = if says_list {
        return Ok(());
    } else if list.data_attributes().any(is_data)
        || (is_record
            && list.data_attributes().next().is_some()
            && Slots::of(item).are_shown_by(element))
    {
        "only attributes".to_owned()
    } else if element.is_root()
        && marks::record_name(item) == Some(name)
        && marks::type_name(list.layout, Side::Read) != name
    {
        format!("one <{name}>")
    } else {
        return Ok(());
    };
    Err(ReadError::mismatch(format!("expected a list of elements, found {found}")))
}

fn expect_name(item: Element<'_>, name: &str) -> Result<(), ReadError> {
    if likeness(name, &name::unescaped(item.name()), Likeness::Punctuation).is_some() {
        return Ok(());
    }
    let found = ReadError::excerpt(item.name());
    Err(ReadError::mismatch(format!(
        "expected a list with one <{name}> for each item, found <{found}>"
    )))
}

/// Refuses an item that has neither its record's name nor any of its fields. A record of optional
/// fields would otherwise be read from any element.
pub(super) fn expect_record(item: Value<'_>) -> Result<(), ReadError> {
    let layout = item.layout.required(Side::Read);
    let Some(name) = marks::record_name(layout) else { return Ok(()) };
    let slots = Slots::of(layout);
    let is_item = item.element.is_nil()
        || slots.is_open
        || slots.are_shown_by(item.element)
        || item.element.attribute("nil") == Some("true")
        || item.element.attribute(TypeHint::ATTRIBUTE) == Some(TypeHint::Map.name());
    if is_item { Ok(()) } else { expect_name(item.element, name) }
}
