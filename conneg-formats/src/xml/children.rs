//! Reads the children of a list, tuple, record or map.

use std::borrow::Cow;
use std::cell::OnceCell;

use conneg_core::ReadError;
use conneg_core::shape::{Field, Kind, Layout, Side};
use serde::de::value::{StrDeserializer, UnitDeserializer};
use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::document::{Attributes, Children, Element};
use super::reader::{Value, XmlNotation};
use super::{dynamic, name};
use crate::members::{Member, Members};
use crate::scalar::read::Text;

pub(super) struct Items<I> {
    elements: I,
    tuple: &'static [Field],
    item: &'static Layout,
    /// What the items of a list of records are called, unless the field names them.
    record_name: Option<&'static str>,
    count: usize,
}

impl<'a> Items<Children<'a>> {
    pub fn of(value: Value<'a>) -> Result<Self, ReadError> {
        let Value { element, layout, .. } = value;
        value.expect_elements("a list of elements")?;
        let mut items = Items::new(element.children(), layout);
        let item = items.item.required(Side::Read);
        items.record_name = item.name().filter(|_| matches!(item.kind(), Kind::Record(_)));
        if element.is_root() && !element.has_children() {
            expect_empty_list(value, items.record_name)?;
        }
        Ok(items)
    }
}

/// The root can have any name, so a record with no child elements could pass for an empty list.
fn expect_empty_list(root: Value<'_>, record_name: Option<&str>) -> Result<(), ReadError> {
    let is_data = |(name, text): (&str, &str)| {
        root.owns_attribute(name) && text != "0" && !name.eq_ignore_ascii_case("version")
    };
    let name = root.element.name();
    let found = if root.element.attributes().any(is_data) {
        "only attributes".to_owned()
    } else if record_name == Some(name) && root.layout.name() != record_name {
        format!("one <{name}>")
    } else {
        return Ok(());
    };
    Err(ReadError::mismatch(format!("expected a list of elements, found {found}")))
}

impl<'a, I: Iterator<Item = Element<'a>>> Items<I> {
    fn new(elements: I, layout: &'static Layout) -> Self {
        let (tuple, item) = match layout.kind() {
            Kind::Tuple(fields) => (*fields, Layout::DYNAMIC),
            Kind::List(item) => (&[][..], item.read()),
            _ => (&[][..], Layout::DYNAMIC),
        };
        Self { elements, tuple, item, record_name: None, count: 0 }
    }

    pub fn visit<'de, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, ReadError> {
        let value = visitor.visit_seq(&mut self)?;
        match self.elements.next() {
            None => Ok(value),
            Some(extra) => {
                let message = format!("expected a list of {}, found more", self.count);
                Err(extra.locate(ReadError::mismatch(message)))
            }
        }
    }
}

impl<'de, 'a, I: Iterator<Item = Element<'a>>> SeqAccess<'de> for Items<I> {
    type Error = ReadError;

    #[inline]
    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let Some(element) = self.elements.next() else { return Ok(None) };
        let layout = self.tuple.split_off_first().map_or(self.item, |field| field.shape().read());
        self.count += 1;
        let value = Value::new(element, layout);
        let checked = match self.record_name {
            Some(name) if name != element.name() => expect_record(value, name),
            _ => Ok(()),
        };
        checked
            .and_then(|()| value.read(seed))
            .map(Some)
            .map_err(|error| error.in_item(self.count - 1))
    }
}

/// An item under another name must show a field, or a record of optional fields would take anything.
fn expect_record(value: Value<'_>, name: &str) -> Result<(), ReadError> {
    let Value { element, layout, .. } = value;
    let members = Members::of(layout.required(Side::Read), Side::Read);
    let mut names =
        element.attributes().map(|(name, _)| name).chain(element.children().map(Element::name));
    let is_item = element.is_nil()
        || members.rest.is_some()
        || name::unescaped(element.name()).eq_ignore_ascii_case(name)
        || names.any(|name| members.find(&name::unescaped(name)).is_some());
    if is_item {
        return Ok(());
    }
    let found = ReadError::excerpt(element.name());
    let message = format!("expected a list with one <{name}> for each item, found <{found}>");
    Err(element.locate(ReadError::mismatch(message)))
}

impl<'de, 'a, I: Iterator<Item = Element<'a>>> Deserializer<'de> for Items<I> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.visit(visitor)
    }

    one_kind!();
}

/// Gives a record or map its attributes, then its children, then its repeated and absent members.
pub(super) struct Entries<'a> {
    parent: Value<'a>,
    members: Members,
    /// The fields of an unmarked record that would come next in a document that conneg wrote.
    expected: &'static [Field],
    attributes: Attributes<'a>,
    children: Children<'a>,
    /// How many listed members have been looked at after the children.
    settled: usize,
    /// The members that are among the children, once an attribute has had to ask.
    as_elements: OnceCell<Vec<&'static str>>,
    pending: Pending<'a>,
}

/// The value of the key that was just given.
#[derive(Clone, Copy)]
enum Pending<'a> {
    Element(Value<'a>),
    Attribute(&'a str, Text<'a, XmlNotation>),
    Repeated(&'static str, &'static Layout),
    Absent,
}

enum Key<'a> {
    Member(&'static str),
    Other(Cow<'a, str>, &'static Layout),
}

impl<'a> Entries<'a> {
    #[inline]
    pub fn of(parent: Value<'a>) -> Result<Self, ReadError> {
        parent.expect_elements("elements")?;
        let element = parent.element;
        let mut members = Members::of(parent.layout, Side::Read);
        members.select_all(|members, tag| element.value_of(members, tag).map(str::trim));
        if element.is_root() {
            refuse_wrapper(&members, element)?;
        }
        let (attributes, children) = (element.attributes(), element.children());
        let expected = members.plain();
        Ok(Self {
            parent,
            members,
            expected,
            attributes,
            children,
            settled: 0,
            as_elements: OnceCell::new(),
            pending: Pending::Absent,
        })
    }

    #[inline]
    fn next(&mut self) -> Option<(Key<'a>, Pending<'a>)> {
        while let Some((name, text)) = self.attributes.next() {
            if let Some(found) = self.attribute(name, text) {
                return Some(found);
            }
        }
        while let Some(child) = self.children.next() {
            if let [field, later @ ..] = self.expected
                && field.name() == child.name()
            {
                self.expected = later;
                let value = Value::new(child, field.shape().read());
                return Some((Key::Member(field.name()), Pending::Element(value)));
            }
            if let Some((key, value)) = self.child(child) {
                return Some((key, Pending::Element(value)));
            }
        }
        while let Some(&member) = self.members.listed().get(self.settled) {
            self.settled += 1;
            if let Some(pending) = self.settle(member) {
                return Some((Key::Member(member.name), pending));
            }
        }
        None
    }

    fn attribute(&self, name: &'a str, text: &'a str) -> Option<(Key<'a>, Pending<'a>)> {
        if !self.parent.owns_attribute(name) {
            return None;
        }
        if dynamic::is_dynamic(self.parent.layout) {
            let text = Text { text, layout: Layout::DYNAMIC, notation: XmlNotation };
            return Some((
                Key::Other(name::unescaped(name), Layout::DYNAMIC),
                Pending::Attribute(name, text),
            ));
        }
        let member = self.members.find(&name::unescaped(name))?;
        let text = Text { text, layout: member.layout, notation: XmlNotation };
        // A field that is an element can come as an attribute. If it comes as both, the element counts.
        let is_element_too = || {
            let as_elements = || self.parent.element.members_among_children(&self.members);
            self.as_elements.get_or_init(as_elements).contains(&member.name)
        };
        let is_field = member.is_attribute()
            || (member.layout.required(Side::Read).is_scalar() && !is_element_too());
        is_field.then_some((Key::Member(member.name), Pending::Attribute(member.name, text)))
    }

    fn member_of(&self, child: Element<'_>) -> Option<Member> {
        let is_entry = self.members.rest.is_some() && child.entry_key().is_some();
        if is_entry { None } else { self.members.find(&name::unescaped(child.name())) }
    }

    fn child(&self, child: Element<'a>) -> Option<(Key<'a>, Value<'a>)> {
        match (self.member_of(child), self.members.rest) {
            (Some(member), _) if member.is_repeated() => None,
            (Some(member), _) => Some((Key::Member(member.name), Value::new(child, member.layout))),
            (None, Some((key, layout))) => {
                let is_entry = child.entry_key().is_some();
                Some((Key::Other(child.key(), key), Value { element: child, layout, is_entry }))
            }
            // serde words the refusal.
            (None, None) if self.members.denies_unknown => {
                let key = Key::Other(name::unescaped(child.name()), Layout::DYNAMIC);
                Some((key, Value::new(child, Layout::DYNAMIC)))
            }
            (None, None) => None,
        }
    }

    /// An empty repeated list and an attribute that is `None` are both written as nothing.
    fn settle(&self, member: Member) -> Option<Pending<'a>> {
        let is_absent = || self.parent.element.value_of(&self.members, member).is_none();
        if member.is_repeated() {
            let list = Pending::Repeated(member.name, member.layout);
            return (!(member.has_default() && is_absent())).then_some(list);
        }
        let is_optional = member.is_attribute() && matches!(member.layout.kind(), Kind::Option(_));
        (is_optional && !member.has_default() && is_absent()).then_some(Pending::Absent)
    }
}

/// Skipping unknown elements must not turn a list of records, or a wrapped one, into a blank record.
fn refuse_wrapper(members: &Members, root: Element<'_>) -> Result<(), ReadError> {
    let is_known = |name: &str| members.find(&name::unescaped(name)).is_some();
    let has_field = |element: &Element<'_>| {
        element
            .attributes()
            .map(|(name, _)| name)
            .chain(element.children().map(Element::name))
            .any(is_known)
    };
    match root.children().find(has_field) {
        Some(child) if members.rest.is_none() && !has_field(&root) => {
            let name = ReadError::excerpt(child.name());
            let message = format!("expected the fields of one record, found them inside <{name}>");
            Err(child.locate(ReadError::mismatch(message)))
        }
        _ => Ok(()),
    }
}

impl<'de> MapAccess<'de> for Entries<'_> {
    type Error = ReadError;

    #[inline]
    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let Some((key, pending)) = self.next() else { return Ok(None) };
        self.pending = pending;
        let key = match key {
            Key::Member(name) => seed.deserialize(StrDeserializer::new(name)),
            Key::Other(text, layout) => {
                seed.deserialize(Text { text: &text, layout, notation: XmlNotation })
            }
        };
        key.map(Some).map_err(|error| match pending {
            Pending::Element(value) => value.element.locate(error),
            _ => error,
        })
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        match self.pending {
            Pending::Element(value) => {
                value.read(seed).map_err(|error| error.in_field(&value.element.key()))
            }
            Pending::Attribute(name, text) => {
                seed.deserialize(text).map_err(|error| error.in_field(name))
            }
            Pending::Repeated(name, layout) => {
                let is_item =
                    |child: &Element<'_>| self.member_of(*child).is_some_and(|m| m.name == name);
                let items = Items::new(self.parent.element.children().filter(is_item), layout);
                seed.deserialize(items).map_err(|error| error.in_field(name))
            }
            Pending::Absent => seed.deserialize(UnitDeserializer::new()),
        }
    }
}
