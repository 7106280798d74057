//! Reads the children of a list, tuple, map or record.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use conneg_core::ReadError;
use conneg_core::engine::{Parts, Primitive, Seed, Visitor};
use conneg_core::shape::{Field, Kind, Layout, Side, Tagging};

use super::Value;
use crate::members::{Member, Members, is_called, is_dynamic, layouts_of_key};
use crate::xml::data_contract::contract::{self, KEY, TEXT, TUPLE_MEMBER, VALUE};
use crate::xml::syntax::document::{Children, Element};
use crate::xml::syntax::items::Items;
use crate::xml::syntax::{key, name};

pub(super) fn visit_list(
    list: Value<'_>,
    item: &'static Layout,
    visitor: &mut dyn Visitor<'_>,
) -> Result<(), ReadError> {
    let collection = Collection::of(list, item.required(Side::Read))?;
    let (children, skipped) = list.session.resume(list.element, &|_| true);
    let items = children.map(|child| collection.check(child).map(|()| list.child(child, item)));
    Items::new(items, skipped).visit(visitor)
}

pub(super) fn visit_tuple(
    tuple: Value<'_>,
    fields: &'static [Field],
    visitor: &mut dyn Visitor<'_>,
) -> Result<(), ReadError> {
    let names: Vec<_> = (1..=fields.len()).map(|at| format!("{TUPLE_MEMBER}{at}")).collect();
    let members = exactly(tuple, &names)?.into_iter().zip(fields);
    let items = members
        .map(|(child, field)| Ok(tuple.child(child, field.shape().read()).of_field(Some(field))));
    Items::new(items, 0).visit(visitor)
}

/// Checks that every child is an item. .NET skips the others, and so can read data as no data.
struct Collection {
    name: Rc<str>,
    item: &'static Layout,
    /// What the items are written as, where they are read through another type.
    written_name: Option<String>,
}

impl Collection {
    fn of(parent: Value<'_>, item: &'static Layout) -> Result<Self, ReadError> {
        let Value { session, element, layout, .. } = parent;
        let name = session.mapping.item_name(layout, Side::Read);
        let written_name = item.as_written().map(|it| session.mapping.name(it, Side::Written));
        let collection = Self { name, item, written_name };
        parent.expect_elements("a list").map_err(|_| parent.unexpected(&collection.expected()))?;
        if element.attributes().next().is_some() && !element.has_children() {
            let expected = collection.expected();
            return Err(ReadError::mismatch(format!("expected {expected}, found only attributes")));
        }
        Ok(collection)
    }

    fn expected(&self) -> String {
        format!("a list of <{}> elements", self.name)
    }

    /// A client's `int` may be a `u32` here, which also changes the name of each generic around it.
    fn check(&self, child: Element<'_>) -> Result<(), ReadError> {
        let (found, Self { name, item, written_name }) = (child.name(), self);
        if found == &**name {
            return Ok(());
        }
        let is_class = matches!(item.kind(), Kind::Record(_) | Kind::Enum(_));
        let is_generic = !is_class || !item.arguments().is_empty();
        let stem = || name.find("Of").map(|at| &name[..at + 2]).filter(|_| is_generic);
        if found.eq_ignore_ascii_case(name)
            || written_name.as_deref() == Some(found)
            || (contract::primitive(item).is_some() && contract::is_primitive_name(found))
            || stem().is_some_and(|stem| found.starts_with(stem))
            // A legacy charset escapes the letters that it lacks.
            || name::unescaped(found) == **name
        {
            return Ok(());
        }
        let (expected, found) = (self.expected(), ReadError::excerpt(found));
        Err(child.locate(ReadError::mismatch(format!("expected {expected}, found <{found}>"))))
    }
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

/// The entries of a map, or the members of a record.
pub(super) struct Entries<'a> {
    parent: Value<'a>,
    children: Children<'a>,
    form: Form,
    /// The fields of a record with nothing flattened, whose exact names need no [`Members`].
    plain: &'static [Field],
    /// The element of an enum's tag. With that first, serde need not buffer the content.
    tag: Option<Element<'a>>,
    is_tag_read: bool,
    /// A map's keys so far, with the elements of their values.
    keys: HashMap<Cow<'a, str>, Element<'a>>,
    /// The key that was just given, and its value.
    pending: Option<(Cow<'a, str>, Value<'a>)>,
}

enum Form {
    Dictionary {
        entries: Collection,
        key: &'static Layout,
        value: &'static Layout,
    },
    /// With the names that serde asks for, which an untrue layout can lack.
    Record(&'static Members, &'static [&'static str]),
}

impl<'a> Entries<'a> {
    pub fn of(parent: Value<'a>, fields: &'static [&'static str]) -> Result<Self, ReadError> {
        let (mut children, mut tag) = (parent.element.children(), None);
        let form = match parent.layout.kind() {
            Kind::Map(key, value) => {
                let entries = Collection::of(parent, parent.layout)?;
                children = parent.session.resume(parent.element, &|_| true).0;
                Form::Dictionary { entries, key: key.read(), value: value.read() }
            }
            _ => Form::Record(members_of(parent, &mut tag)?, fields),
        };
        let plain = match parent.layout.kind() {
            Kind::Record(record) if !record.has_flattened() => record.fields(),
            _ => &[],
        };
        Ok(Self {
            parent,
            children,
            form,
            plain,
            tag,
            is_tag_read: false,
            keys: HashMap::new(),
            pending: None,
        })
    }

    /// The next child and its field, if it has just the name of a plain one.
    #[inline]
    fn next_plain(&mut self) -> Option<(Element<'a>, &'static Field)> {
        let mut children = self.children.clone();
        let (child, name) = children.next().map(|child| (child, child.name()))?;
        let field = self.plain.iter().find(|it| is_called(it, name))?;
        self.children = children;
        Some((child, field))
    }

    /// The next child that is not skipped, and the member that it names.
    fn next_child(&mut self) -> Option<(Element<'a>, Option<Member>)> {
        let Form::Record(members, fields) = &self.form else {
            return self.children.next().map(|child| (child, None));
        };
        let named = |child: Element<'a>| (child, member_named(members, child.name()));
        if self.tag.is_some() && !std::mem::replace(&mut self.is_tag_read, true) {
            return self.tag.map(named);
        }
        // An unknown variant is not skipped as an unknown field is: serde words the refusal.
        let kind = self.parent.layout.kind();
        let is_external = matches!(kind, Kind::Enum(it) if it.tagging() == Tagging::External);
        let skips_unknown = members.rest.is_none() && !members.denies_unknown && !is_external;
        self.children.by_ref().map(named).find(|(child, member)| {
            self.tag.is_none_or(|tag| tag.index != child.index)
                && (member.is_some() || !skips_unknown || fields.contains(&child.name()))
        })
    }

    fn key_of(
        &mut self,
        child: Element<'a>,
        member: Option<Member>,
        seed: Seed<'_, '_>,
    ) -> Result<(), ReadError> {
        let parent = self.parent;
        // `keys` is the layout of the key, if that is a map's and not the name of a member.
        let (text, value, keys) = match &self.form {
            Form::Dictionary { entries, key, value } => {
                entries.check(child)?;
                let parts = exactly(parent.child(child, value), &[KEY, VALUE])?;
                parent.child(parts[0], key).give(seed)?;
                (parts[0].text().into(), parent.child(parts[1], value), Some(*key))
            }
            Form::Record(members, _) => {
                let names_variant = |tag: &Member| {
                    tag.tag_of.and_then(|it| it.variant(child.text().trim())).is_some()
                };
                let member = member.filter(|it| !members.may_be_key(it) || names_variant(it));
                let (keys, mut value) = match member {
                    Some(member) => (TEXT.read(), member.layout),
                    None => members.rest.unwrap_or((TEXT.read(), Layout::DYNAMIC)),
                };
                let text = member.map_or_else(|| name::unescaped(child.name()), |m| m.name.into());
                // A value of no fixed shape would have its `i:type`.
                if member.is_none() && is_dynamic(value) && child.instance_type().is_none() {
                    let layouts = layouts_of_key(members, &text, &|_| true);
                    value = if let [only] = layouts[..] { only } else { value };
                }
                seed(&mut parent.child(child, keys).scalar(&text))?;
                let value = parent.child(child, value).of_field(member.and_then(|it| it.field));
                (text, value, member.is_none().then_some(keys))
            }
        };
        if let Some(keys) = keys.map(|keys| parent.child(child, keys)) {
            let key = match &text {
                Cow::Borrowed(text) => key::normalized(keys.scalar(text)),
                Cow::Owned(text) => key::normalized(keys.scalar(text)).into_owned().into(),
            };
            let is_same = |earlier: Element<'_>| {
                earlier.instance_type() == value.element.instance_type()
                    && earlier.has_content_of(value.element)
            };
            if !self.keys.insert(key, value.element).is_none_or(is_same) {
                return Err(key::given_twice(&text, ""));
            }
        }
        self.pending = Some((text, value));
        Ok(())
    }
}

fn member_named(members: &Members, name: &str) -> Option<Member> {
    members.get(name).or_else(|| members.find(&name::unescaped(name)))
}

/// Also finds the element of the first `tag`.
fn members_of<'a>(
    parent: Value<'a>,
    tag: &mut Option<Element<'a>>,
) -> Result<&'static Members, ReadError> {
    let Value { session, element, layout, .. } = parent;
    parent.expect_elements("elements")?;
    session.count_work(|| 4 * element.children().count());
    let mut members = Members::of(layout, Side::Read);
    let child_for = |members: &Members, wanted: &str| {
        let is_alike = |name| member_named(members, name).is_some_and(|it| it.name == wanted);
        let exact = element.children().find(|child| name::unescaped(child.name()) == wanted);
        exact.or_else(|| element.children().find(|child| is_alike(child.name())))
    };
    members = members.select_all(|members, wanted| {
        let is_certain = !(wanted.is_tentative || wanted.is_shadowed);
        let child = is_certain.then(|| child_for(members, wanted.name))??;
        tag.get_or_insert(child);
        Some(child.text().trim())
    });
    if members.rest.is_some_and(|(_, values)| matches!(values.kind(), Kind::Dynamic)) {
        members = members.with_written();
    }
    for member in element.has_attributes().then(|| members.iter()).into_iter().flatten() {
        let is_it = |name| member_named(members, name).is_some_and(|it| it.name == member.name);
        if element.attributes().any(|it| is_it(it.name))
            && child_for(members, member.name).is_none()
        {
            let message = format!("send \"{}\" as an element, not as an attribute", member.name);
            return Err(ReadError::mismatch(message));
        }
    }
    // A record of optional fields would take any element, as a blank one.
    let is_known = |child: Element<'_>| member_named(members, child.name()).is_some();
    if element.has_children()
        && members.rest.is_none()
        && matches!(layout.kind(), Kind::Record(_))
        && !element.children().any(is_known)
    {
        let expected = session.mapping.name(layout, Side::Read);
        if element.is_root() && !expected.eq_ignore_ascii_case(element.name()) {
            let found = ReadError::excerpt(element.name());
            return Err(ReadError::mismatch(format!("expected <{expected}>, found <{found}>")));
        }
        let unread = members.unread();
        let is_unread =
            |child: Element<'_>| unread.iter().any(|it| it.name == name::unescaped(child.name()));
        let mut wrappers = element.children().filter(|child| child.children().any(is_known));
        if let Some(inner) = wrappers.find(|child| !is_unread(*child)) {
            let name = ReadError::excerpt(inner.name());
            let message = format!("expected the fields of one record, found them inside <{name}>");
            return Err(inner.locate(ReadError::mismatch(message)));
        }
    }
    Ok(members)
}

impl<'de> Parts<'de> for Entries<'_> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        if let Some((child, field)) = self.next_plain() {
            let value = self.parent.child(child, field.shape().read()).of_field(Some(field));
            self.pending = Some((field.name().into(), value));
            let key = seed(&mut Primitive::Str(field.name()));
            return key.map(|()| true).map_err(|error| child.locate(error));
        }
        let Some((child, member)) = self.next_child() else { return Ok(false) };
        self.key_of(child, member, seed).map(|()| true).map_err(|error| child.locate(error))
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        let (key, value) =
            self.pending.take().ok_or_else(|| ReadError::mismatch("a key is missing"))?;
        value.give(seed).map_err(|error| error.in_field(&key))
    }
}
