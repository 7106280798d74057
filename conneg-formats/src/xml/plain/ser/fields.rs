//! Writes the fields of a record and the entries of a map: as elements, attributes or text.

use conneg_core::WriteError;
use conneg_core::engine::Value;
use conneg_core::shape::{Enum, Field, Kind, Layout, Record, Scalar, Side, Tagging};

use super::element::{Element, Tag};
use super::items::Repeated;
use super::member_list::MemberList;
use super::name_clash;
use super::writer::{Ending, Writer};
use crate::members::{Member, is_dynamic};
use crate::scalar::append::between;
use crate::scalar::write::{Class, as_text, is_text};
use crate::xml::plain::marks::{self, ENTRY, KEY, XmlMember};
use crate::xml::plain::unwritten::must_be_stated;
use crate::xml::syntax::{decimal, escape, name};

pub(super) struct Fields<'w, 'o> {
    writer: &'w mut Writer<'o>,
    layout: &'static Layout,
    /// The field that holds this value, if that has marks.
    field: Option<&'static Field>,
    /// The fields that are still to come, unless some are flattened.
    expected: &'static [Field],
    /// Where the start tag ends, which is where the next attribute goes.
    tag_end: usize,
    is_nested: bool,
    /// Set by a value that has taken over the element.
    ending: Option<Ending>,
    /// The key whose value comes next.
    key: String,
    /// Made when a field is not the expected one.
    lookup: Option<Box<Lookup>>,
}

struct Lookup {
    list: &'static MemberList,
    /// The members so far. A flattened map can have one of their names as a key.
    written: Vec<&'static str>,
}

impl<'w, 'o> Fields<'w, 'o> {
    #[inline]
    pub fn start(element: Element<'w, 'o>, is_nested: bool) -> Self {
        let expected = match element.layout.kind() {
            Kind::Record(record) if !record.has_marks() || are_in_order(record) => record.fields(),
            _ => &[],
        };
        let Element { writer, layout, field } = element;
        let (tag_end, key) = (writer.out.len(), String::new());
        writer.out.push(b'>');
        Self {
            writer,
            layout,
            field,
            expected,
            tag_end,
            is_nested,
            ending: None,
            key,
            lookup: None,
        }
    }

    fn lookup(&mut self) -> &mut Lookup {
        self.lookup.get_or_insert_with(|| {
            Box::new(Lookup { list: MemberList::of(self.layout), written: Vec::new() })
        })
    }

    #[inline]
    pub fn field(&mut self, name: &str, value: Value<'_>) -> Result<(), WriteError> {
        let field = self.expected.split_off_first().filter(|field| field.name() == name);
        if let Some(field) = field.filter(|_| name::is_plain(name)) {
            if field.is_plain_scalar() && self.leaf(name, value) {
                return Ok(());
            } else if !field.has_marks() {
                return self.writer.element(name, field.shape().written(), value);
            }
        }
        self.any_field(field, name, value)
    }

    pub fn skip(&mut self) {
        self.expected.split_off_first();
    }

    pub fn key(&mut self, key: Value<'_>) -> Result<(), WriteError> {
        as_text(key, |_, text| text.clone_into(&mut self.key))
    }

    pub fn value(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        let key = std::mem::take(&mut self.key);
        let written = self.keyed(&key, value);
        self.key = key;
        written
    }

    /// The short path for a field that is declared as a single value. It says whether the value
    /// was one; if not, it writes nothing.
    #[inline]
    fn leaf(&mut self, name: &str, value: Value<'_>) -> bool {
        let (start, writer) = (self.writer.out.len(), &mut *self.writer);
        if writer.scope.inherited.is_some() {
            return false;
        }
        between(writer.out, "<", name, ">");
        let written = as_text(value, |class, text| {
            writer.text(class, text, false);
            class
        });
        let is_written = matches!(written, Ok(class) if class != Class::Nothing);
        if is_written {
            between(writer.out, "</", name, ">");
        } else {
            writer.out.truncate(start);
        }
        is_written
    }

    #[inline(never)]
    fn any_field(
        &mut self,
        field: Option<&'static Field>,
        name: &str,
        value: Value<'_>,
    ) -> Result<(), WriteError> {
        match field {
            Some(field) => self.member(&Member::of(field, Side::Written), value),
            None if is_dynamic(self.layout) => {
                self.writer.element(&name::escaped(name), Layout::DYNAMIC, value)
            }
            None => self.keyed(name, value),
        }
    }

    /// Writes a member under its name, and anything else as an entry.
    fn keyed(&mut self, key: &str, value: Value<'_>) -> Result<(), WriteError> {
        match self.layout.kind() {
            Kind::Map(keys, values) if !self.is_keyed() => {
                let key = marks::written_text(keys.written(), key);
                return self.writer.entry(key, values.written(), value);
            }
            Kind::Dynamic if !self.is_keyed() => {
                return self.writer.entry(key, Layout::DYNAMIC, value);
            }
            _ => {}
        }
        let Lookup { list, written, .. } = self.lookup();
        let (list, rest) = (*list, list.members.rest);
        let is_new = |(member, _): &&(Member, bool)| {
            rest.is_none()
                || (!written.contains(&member.name)
                    && (!list.members.may_be_key(member) || is_text(value)))
        };
        if let Some((member, is_leaf)) = list.get(key).filter(is_new) {
            written.extend(rest.map(|_| member.name));
            // With marks in the document, two members can share a name, which only `member` checks.
            let is_written =
                *is_leaf && !self.writer.survey.is_tailored && self.leaf(member.name, value);
            return if is_written { Ok(()) } else { self.member(member, value) };
        }
        let (keys, layout) = rest.unwrap_or((Layout::DYNAMIC, Layout::DYNAMIC));
        let key = marks::written_text(keys, key);
        if !self.is_keyed() || list.possible().any(|it| it.takes_name(key)) {
            return self.writer.entry(key, layout, value);
        }
        // A record in an element named `entry` could have an attribute `key`, and be read as a map's entry.
        let is_taken = key == ENTRY && !layout.required(Side::Written).is_scalar();
        let name = if is_taken { name::disguised(key) } else { name::escaped(key) };
        self.writer.element(&name, layout, value)
    }

    fn is_keyed(&self) -> bool {
        match self.layout.kind() {
            Kind::Record(_) => marks::has_keyed_map(self.layout),
            _ => self.field.is_some_and(Field::is_keyed),
        }
    }

    fn member(&mut self, member: &Member, value: Value<'_>) -> Result<(), WriteError> {
        if let Some(choices) = member.tag_of {
            return as_text(value, |_, variant| self.tag(member, choices, variant))?;
        }
        if self.lookup.as_ref().is_some_and(|lookup| lookup.list.has_name_clash(member)) {
            return self.entry(member, value);
        }
        let start = self.writer.out.len();
        self.place(member, value)?;
        if self.writer.out.len() == start && must_be_stated(member) {
            return self.entry(member, value);
        }
        Ok(())
    }

    /// Writes a member as `<entry key="…">`, where its own form would be read as something else.
    #[cold]
    fn entry(&mut self, member: &Member, value: Value<'_>) -> Result<(), WriteError> {
        let field = member.field.filter(|field| !field.is_choice() && !field.omits_none());
        let tag = Tag { key: Some(member.name), field, ..Tag::new(ENTRY) };
        self.writer.tagged(tag, member.layout, value)
    }

    /// Writes a member where its marks say.
    fn place(&mut self, member: &Member, value: Value<'_>) -> Result<(), WriteError> {
        // What turns out not to be a single value becomes an element.
        if (member.is_attribute() || member.field.is_some_and(Field::is_text))
            && as_text(value, |class, text| self.single(member, class, text)).unwrap_or(false)
        {
            return Ok(());
        }
        if member.is_content && self.names_variant() {
            self.writer.out.truncate(self.tag_end);
            self.ending = Some(Element::new(self.writer, member.layout).data(value)?);
            return Ok(());
        }
        let has_entries = self.lookup.as_ref().is_some_and(|it| it.list.members.rest.is_some());
        let name = match member.xml_name() {
            ENTRY if has_entries && member.name == ENTRY => name::disguised(ENTRY),
            name => name::escaped(name),
        };
        let namespace = member.namespace(Side::Written);
        let tag = Tag { namespace, field: member.field, ..Tag::new(&name) };
        if !member.is_repeated() {
            return self.writer.tagged(tag, member.layout, value);
        }
        let item = member.element_layout(Side::Written);
        let mut items = Repeated { writer: self.writer, tag, item, is_list: false };
        match value.write(&mut items) {
            // The value is no list, whatever its `as` mark says. Under the field's name it would be read
            // as a list of one.
            Err(_) if !items.is_list => self.entry(member, value),
            written => written,
        }
    }

    /// Whether this is the element of an adjacently tagged enum, and says which variant it holds.
    fn names_variant(&self) -> bool {
        let is_choice = self.field.is_some_and(Field::is_choice);
        let Kind::Enum(choices) = self.layout.kind() else { return false };
        matches!(choices.tagging(), Tagging::Adjacent { .. })
            && (is_choice || choices.is_xsi_type())
    }

    /// Writes the tag of an internally or adjacently tagged enum.
    fn tag(&mut self, tag: &Member, choices: &'static Enum, name: &str) -> Result<(), WriteError> {
        let (variant, list) = (choices.variant(name), &mut self.lookup().list);
        if let Some(variant) = variant {
            *list = list.after_tag(choices, variant);
        }
        let name = variant.map_or(name, |variant| marks::variant_text(choices, variant));
        let is_own = matches!(self.layout.kind(), Kind::Enum(own) if std::ptr::eq(own, choices));
        if is_own && self.field.is_some_and(Field::is_choice) {
            return Ok(());
        }
        if choices.is_xsi_type() && !self.writer.tag_has(self.tag_end, "xsi:type") {
            let own = variant.and_then(|variant| marks::namespace(variant.marks()));
            self.in_tag(|writer| writer.instance_type(name, own));
            return Ok(());
        }
        let is_taken = tag.name == ENTRY && self.lookup().list.members.rest.is_some();
        let element = if is_taken { name::disguised(tag.name) } else { name::escaped(tag.name) };
        self.writer.element(&element, tag.layout, Value::new(&name))
    }

    /// Writes an `attribute` or `text` field, unless the attribute is there already.
    fn single(&mut self, member: &Member, class: Class, text: &str) -> bool {
        let layout = member.layout.required(Side::Written);
        let is_decimal = matches!(layout.kind(), Kind::Scalar(Scalar::Decimal));
        let text = marks::written_text(layout, text);
        if class == Class::Nothing {
            return true;
        } else if !member.is_attribute() {
            // An empty CDATA section is no text to any parser, but tells conneg `Some("")` from `None`.
            if text.is_empty()
                && (member.is_optional || matches!(member.layout.kind(), Kind::Option(_)))
            {
                self.writer.push("<![CDATA[]]>");
            }
            self.writer.own_text(class, text, is_decimal);
            return true;
        }
        let is_plain = self.writer.avoids_exponent(class, is_decimal);
        let text = if is_plain { decimal::without_exponent(text) } else { text.into() };
        let (name, namespace) = (member.xml_name(), marks::namespace(member.marks()));
        let is_taken = name == "xmlns" || (name == KEY && namespace.is_none() && self.is_entry());
        let name = if is_taken { name::disguised(name) } else { name::escaped(name) };
        let name = self.writer.qualified(name, namespace);
        // Only through `flatten` can two fields have one name.
        if self.lookup.is_some() && self.writer.tag_has(self.tag_end, &name) {
            return false;
        }
        self.in_tag(|writer| escape::attribute(writer.out, &name, &text));
        true
    }

    /// Whether this element is an `<entry key="…">`.
    fn is_entry(&self) -> bool {
        let tag = &self.writer.out[..self.tag_end];
        let tag = &tag[memchr::memrchr(b'<', tag).map_or(0, |start| start + 1)..];
        let mut words = tag.split(|byte| *byte == b' ');
        let name = words.next().and_then(|name| name.rsplit(|byte| *byte == b':').next());
        name == Some(ENTRY.as_bytes()) && words.next().is_some_and(|it| it.starts_with(b"key="))
    }

    /// Moves what `write` appends into the start tag. serde gives fields in their declared order,
    /// so children may already follow that.
    fn in_tag(&mut self, write: impl FnOnce(&mut Writer<'o>)) {
        let length = self.writer.out.len();
        write(self.writer);
        let added = self.writer.out.len() - length;
        self.writer.out[self.tag_end..].rotate_right(added);
        self.tag_end += added;
    }

    #[inline]
    pub fn finish(self) -> Ending {
        let mut ending = self.ending.unwrap_or(Ending::InContent);
        if self.writer.out.len() == self.tag_end + 1 && self.writer.survey.is_tailored {
            self.writer.out.pop();
            ending = Ending::InStartTag;
        }
        self.writer.leave(self.is_nested, ending)
    }
}

/// Whether serde gives just the record's own fields, and each can be written without regard to the others.
#[inline(never)]
fn are_in_order(record: &Record) -> bool {
    !record.has_flattened() && !name_clash::is_in(record)
}
