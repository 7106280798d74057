//! Writes the children of a list, tuple, map or record.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use conneg_core::__private::untrue_shape;
use conneg_core::WriteError;
use conneg_core::engine::Value;
use conneg_core::shape::{Field, Kind, Layout, Side};

use super::Element;
use crate::members::{Member, Members};
use crate::scalar::write::{as_text, is_text};
use crate::xml::data_contract::contract::{self, KEY, TUPLE_MEMBER, VALUE};
use crate::xml::syntax::name;

pub(super) struct Items<'w, 'o> {
    parent: Element<'w, 'o>,
    sequence: Sequence,
}

enum Sequence {
    List { name: Rc<str>, item: &'static Layout },
    Tuple { fields: &'static [Field], count: usize },
}

impl<'w, 'o> Items<'w, 'o> {
    pub fn start(parent: Element<'w, 'o>) -> Self {
        let sequence = match parent.layout.kind() {
            Kind::List(item) => {
                parent.writer.declare_children(item.written().required(Side::Written));
                let name = parent.writer.contracts.item_name(parent.layout, Side::Written);
                Sequence::List { name, item: item.written() }
            }
            Kind::Tuple(fields) => Sequence::Tuple { fields, count: 0 },
            _ => Sequence::Tuple { fields: &[], count: 0 },
        };
        Self { parent, sequence }
    }

    pub fn item(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        let Element { writer, namespace, .. } = &mut self.parent;
        match &mut self.sequence {
            Sequence::List { name, item } => writer.element(*namespace, name, item, value),
            Sequence::Tuple { fields, count } => {
                let layout = fields.get(*count).map_or(Layout::DYNAMIC, |it| it.shape().written());
                *count += 1;
                let name = format!("{TUPLE_MEMBER}{count}");
                writer.element(*namespace, &name, layout, value)
            }
        }
    }
}

/// A member in the output, which is moved to its place when the record ends.
pub(super) struct Written {
    /// `None` for an entry of a flattened map. Those go last, in the map's order.
    name: Option<Cow<'static, str>>,
    bytes: Range<usize>,
}

/// The named parts of a value.
pub(super) struct Parts<'w, 'o> {
    parent: Element<'w, 'o>,
    form: Form,
    depth: usize,
    /// The key whose value comes next.
    key: Option<String>,
}

enum Form {
    Dictionary { entry: Rc<str>, key: &'static Layout, value: &'static Layout },
    Record { members: &'static Members, first: usize },
}

impl<'w, 'o> Parts<'w, 'o> {
    pub fn start(parent: Element<'w, 'o>) -> Self {
        let Element { writer, layout, .. } = &parent;
        let form = match layout.kind() {
            Kind::Map(key, value) => {
                let entry = writer.contracts.item_name(layout, Side::Written);
                Form::Dictionary { entry, key: key.written(), value: value.written() }
            }
            _ => {
                let members = Members::of(layout, Side::Written);
                Form::Record { members, first: writer.members.len() }
            }
        };
        Self { depth: writer.markup.depth(), parent, form, key: None }
    }

    pub fn key(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        let Element { writer, namespace, .. } = &mut self.parent;
        if self.key.is_some() {
            return Err(untrue_shape("a key without a value"));
        }
        self.key = Some(match &self.form {
            Form::Record { .. } => as_text(value, |_, text| text.to_owned())?,
            Form::Dictionary { entry, key, .. } => {
                writer.markup.open(*namespace, entry);
                writer.element(*namespace, KEY, key, value)?;
                String::new()
            }
        });
        Ok(())
    }

    pub fn value_of_key(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        let key = self.key.take().ok_or_else(|| untrue_shape("a value without a key"))?;
        self.value(&key, value)
    }

    fn value(&mut self, key: &str, value: Value<'_>) -> Result<(), WriteError> {
        let Element { writer, namespace, .. } = &mut self.parent;
        let (members, first) = match &mut self.form {
            Form::Record { members, first } => (members, first),
            Form::Dictionary { value: layout, .. } => {
                writer.element(*namespace, VALUE, layout, value)?;
                writer.markup.close_to(self.depth);
                return Ok(());
            }
        };
        writer.markup.content();
        let start = writer.markup.out.len();
        // A flattened map can have a member's name as a key.
        let is_written = |member: &Member| {
            let name = Some(contract::local_name(member.name));
            writer.members[*first..].iter().any(|written| written.name == name)
        };
        let member = members.get(key).filter(|it| members.rest.is_none() || !is_written(it));
        let member = member.filter(|it| !members.may_be_key(it) || is_text(value));
        let name = match (member, members.rest) {
            (Some(member), _) => {
                if let Some(choices) = member.tag_of {
                    *members = as_text(value, |_, variant| members.select(choices, variant))?;
                }
                let name = contract::local_name(member.name);
                writer.element(*namespace, &name, member.layout, value)?;
                Some(name)
            }
            (None, rest) => {
                let layout = rest.map_or(Layout::DYNAMIC, |(_, values)| values);
                writer.element(*namespace, &ascii_name(key), layout, value)?;
                None
            }
        };
        writer.members.push(Written { name, bytes: start..writer.markup.out.len() });
        Ok(())
    }

    pub fn field(&mut self, name: &str, value: Value<'_>) -> Result<(), WriteError> {
        match self.form {
            Form::Record { .. } => self.value(name, value),
            Form::Dictionary { .. } => {
                self.key(Value::new(&name)).and_then(|()| self.value_of_key(value))
            }
        }
    }

    /// Puts a record's members in ordinal order. .NET skips any that it finds out of order.
    pub fn finish(&mut self) -> Result<(), WriteError> {
        if self.key.is_some() {
            return Err(untrue_shape("a key without a value"));
        }
        let Form::Record { first, .. } = self.form else { return Ok(()) };
        let writer = &mut *self.parent.writer;
        let (out, members) = (&mut *writer.markup.out, &mut writer.members[first..]);
        let Some(start) = members.first().map(|member| member.bytes.start) else { return Ok(()) };
        members.sort_by(|a, b| (a.name.is_none(), &a.name).cmp(&(b.name.is_none(), &b.name)));
        let twice = members.windows(2).find(|pair| pair[0].name == pair[1].name);
        if let Some(name) = twice.and_then(|pair| pair[0].name.as_ref()) {
            return Err(WriteError::new(format_args!("the field {name} was written twice")));
        }
        if !members.is_sorted_by_key(|member| member.bytes.start) {
            let end = out.len();
            members.iter().for_each(|member| out.extend_from_within(member.bytes.clone()));
            out.drain(start..end);
        }
        writer.members.truncate(first);
        Ok(())
    }
}

/// A name for any text. .NET's parser allows fewer letters in names than XML now does.
fn ascii_name(key: &str) -> String {
    name::escaped(key).chars().fold(String::new(), |mut ascii, letter| {
        if letter.is_ascii() {
            ascii.push(letter);
        } else {
            name::push_escape(letter, &mut ascii);
        }
        ascii
    })
}
