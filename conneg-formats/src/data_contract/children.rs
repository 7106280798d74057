//! Reads the children of a list, tuple, map or record.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashSet;

use conneg_core::ReadError;
use conneg_core::shape::{Field, Kind, Layout, Side, Tagging};
use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};

use super::contract::{self, KEY, TEXT, TUPLE_MEMBER, VALUE};
use super::reader::Value;
use crate::members::{Member, Members};
use crate::scalar::read::Text;
use crate::xml::document::{Children, Element};
use crate::xml::name;
use crate::xml::reader::XmlNotation;

pub(super) fn visit_items<'de, V: Visitor<'de>>(
    parent: Value<'_>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    match parent.layout.kind() {
        Kind::Tuple(fields) => Items::visit(tuple_members(parent, fields)?.into_iter(), visitor),
        Kind::List(item) => {
            expect_collection(parent, item.read().required(Side::Read))?;
            let items = parent.element.children().map(|child| parent.child(child, item.read()));
            Items::visit(items, visitor)
        }
        _ => Err(parent.unexpected(parent.layout.description())),
    }
}

/// Checks that every child is an item. .NET skips the others, and so can read data as no data.
fn expect_collection(parent: Value<'_>, item: &Layout) -> Result<(), ReadError> {
    let Value { body, element, layout } = parent;
    let expected = body.contracts.item_name(layout, Side::Read);
    let what = || format!("a list of <{expected}> elements");
    parent.expect_elements("a list").map_err(|_| parent.unexpected(&what()))?;
    if element.attributes().next().is_some() && !element.has_children() {
        return Err(ReadError::mismatch(format!("expected {}, found only attributes", what())));
    }
    let is_item = |child: &Element<'_>| names_item(child.name(), &expected, item);
    match element.children().find(|child| !is_item(child)) {
        None => Ok(()),
        Some(other) => {
            let found = ReadError::excerpt(other.name());
            Err(other.locate(ReadError::mismatch(format!("expected {}, found <{found}>", what()))))
        }
    }
}

/// A client's `int` may be a `u32` here, which also changes the name of each generic around it.
fn names_item(found: &str, expected: &str, item: &Layout) -> bool {
    let is_class = matches!(item.kind(), Kind::Record(_) | Kind::Enum(_));
    let is_generic = !is_class || !item.arguments().is_empty();
    let stem = expected.find("Of").map(|at| &expected[..at + 2]).filter(|_| is_generic);
    found.eq_ignore_ascii_case(expected)
        || (contract::primitive(item).is_some() && contract::is_primitive_name(found))
        || stem.is_some_and(|stem| found.starts_with(stem))
        // A legacy charset escapes the letters that it lacks.
        || name::unescaped(found) == expected
}

fn tuple_members<'a>(
    parent: Value<'a>,
    fields: &'static [Field],
) -> Result<Vec<Value<'a>>, ReadError> {
    let names: Vec<_> = (1..=fields.len()).map(|at| format!("{TUPLE_MEMBER}{at}")).collect();
    let members = exactly(parent, &names)?.into_iter().zip(fields);
    Ok(members.map(|(child, field)| parent.child(child, field.shape().read())).collect())
}

/// The children with these names, which must be all that there are.
fn exactly<'a>(
    parent: Value<'a>,
    names: &[impl AsRef<str>],
) -> Result<Vec<Element<'a>>, ReadError> {
    parent.expect_elements("elements").map_err(|error| parent.element.locate(error))?;
    let mut found = vec![None; names.len()];
    for child in parent.element.children() {
        let at = names.iter().position(|name| name.as_ref().eq_ignore_ascii_case(child.name()));
        let fault = match at.map(|at| found[at].replace(child)) {
            Some(None) => continue,
            Some(Some(_)) => "is given twice",
            None => "is not allowed here",
        };
        let name = ReadError::excerpt(child.name());
        return Err(child.locate(ReadError::mismatch(format!("<{name}> {fault}"))));
    }
    let missing = |name: &str| ReadError::mismatch(format!("<{name}> is missing"));
    let found = found.into_iter().zip(names);
    found
        .map(|(child, name)| child.ok_or_else(|| parent.element.locate(missing(name.as_ref()))))
        .collect()
}

struct Items<I> {
    values: I,
    count: usize,
}

impl<'a, I: Iterator<Item = Value<'a>>> Items<I> {
    fn visit<'de, V: Visitor<'de>>(values: I, visitor: V) -> Result<V::Value, ReadError> {
        let mut items = Self { values, count: 0 };
        let list = visitor.visit_seq(&mut items)?;
        let Some(extra) = items.values.next() else { return Ok(list) };
        let message = format!("expected a list of {}, found more", items.count);
        Err(extra.element.locate(ReadError::mismatch(message)))
    }
}

impl<'de, 'a, I: Iterator<Item = Value<'a>>> SeqAccess<'de> for Items<I> {
    type Error = ReadError;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let Some(value) = self.values.next() else { return Ok(None) };
        self.count += 1;
        value.read(seed).map(Some).map_err(|error| error.in_item(self.count - 1))
    }
}

/// The entries of a map, or the members of a record.
pub(super) struct Entries<'a> {
    parent: Value<'a>,
    children: Children<'a>,
    form: Form,
    /// The keys so far, since serde would let a map's last value win.
    keys: HashSet<Cow<'a, str>>,
    /// The key that was just given, and its value.
    pending: Option<(Cow<'a, str>, Value<'a>)>,
}

enum Form {
    Dictionary { key: &'static Layout, value: &'static Layout },
    Record(Members),
}

impl<'a> Entries<'a> {
    pub fn of(parent: Value<'a>) -> Result<Self, ReadError> {
        let form = match parent.layout.kind() {
            Kind::Map(key, value) => {
                expect_collection(parent, parent.layout)?;
                Form::Dictionary { key: key.read(), value: value.read() }
            }
            _ => Form::Record(members_of(parent)?),
        };
        let children = parent.element.children();
        Ok(Self { parent, children, form, keys: HashSet::new(), pending: None })
    }

    fn key_of<'de, S: DeserializeSeed<'de>>(
        &mut self,
        child: Element<'a>,
        seed: S,
    ) -> Result<S::Value, ReadError> {
        let (key, text, value, is_of_map) = match &self.form {
            Form::Dictionary { key, value } => {
                let parts = exactly(self.parent.child(child, value), &[KEY, VALUE])?;
                let key = self.parent.child(parts[0], key).read(seed)?;
                (key, parts[0].text().into(), self.parent.child(parts[1], value), true)
            }
            Form::Record(members) => {
                let member = member_named(members, child.name());
                let (layout, value) = match member {
                    Some(member) => (TEXT.read(), member.layout),
                    None => members.rest.unwrap_or((TEXT.read(), Layout::DYNAMIC)),
                };
                let text = member.map_or_else(|| name::unescaped(child.name()), |m| m.name.into());
                let key = seed.deserialize(Text { text: &text, layout, notation: XmlNotation })?;
                (key, text, self.parent.child(child, value), member.is_none())
            }
        };
        if is_of_map && !self.keys.insert(text.clone()) {
            let key = ReadError::excerpt(&text);
            return Err(ReadError::mismatch(format!("the key \"{key}\" is given twice")));
        }
        self.pending = Some((text, value));
        Ok(key)
    }
}

fn member_named(members: &Members, name: &str) -> Option<Member> {
    members.get(name).or_else(|| members.find(&name::unescaped(name)))
}

fn members_of(parent: Value<'_>) -> Result<Members, ReadError> {
    let Value { body, element, layout } = parent;
    parent.expect_elements("elements")?;
    let mut members = Members::of(layout, Side::Read);
    let child_for = |members: &Members, wanted: Member| {
        let is_wanted = |name| member_named(members, name).is_some_and(|m| m.name == wanted.name);
        element.children().find(|child| is_wanted(child.name()))
    };
    members.select_all(|members, tag| child_for(members, tag).map(|tag| tag.text().trim()));
    let as_elements = OnceCell::new();
    for member in element.attributes().filter_map(|(name, _)| member_named(&members, name)) {
        if !as_elements
            .get_or_init(|| element.members_among_children(&members))
            .contains(&member.name)
        {
            let message = format!("send \"{}\" as an element, not as an attribute", member.name);
            return Err(ReadError::mismatch(message));
        }
    }
    // The root can have any name, so a record of optional fields would take any document.
    let is_known = |child: Element<'_>| member_named(&members, child.name()).is_some();
    if element.is_root()
        && element.has_children()
        && members.rest.is_none()
        && matches!(layout.kind(), Kind::Record(_))
        && !element.children().any(is_known)
    {
        let expected = body.contracts.name(layout, Side::Read);
        if !expected.eq_ignore_ascii_case(element.name()) {
            let found = ReadError::excerpt(element.name());
            return Err(ReadError::mismatch(format!("expected <{expected}>, found <{found}>")));
        }
    }
    // An unknown variant is not skipped as an unknown field is: serde words the refusal.
    members.denies_unknown |=
        matches!(layout.kind(), Kind::Enum(choices) if choices.tagging() == Tagging::External);
    Ok(members)
}

impl<'de> MapAccess<'de> for Entries<'_> {
    type Error = ReadError;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let next = self.children.find(|child| match &self.form {
            Form::Record(members) if members.rest.is_none() && !members.denies_unknown => {
                member_named(members, child.name()).is_some()
            }
            _ => true,
        });
        next.map(|child| self.key_of(child, seed).map_err(|error| child.locate(error))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        let (key, value) =
            self.pending.take().ok_or_else(|| ReadError::custom("a key is missing"))?;
        value.read(seed).map_err(|error| error.in_field(&key))
    }
}
