//! Hands the members of a record or map to serde.

use std::rc::Rc;

use conneg_core::ReadError;
use conneg_core::shape::{Field, Kind, Layout, Record, Side, Tagging, Variant};
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};

use super::plan::{Key, Plan, Source, Step};
use super::slot::{Home, Likeness, Slot};
use super::slots::Slots;
use super::{LARGE, Value, dynamic, entry, list, variant_name};
use crate::members::Origin;
use crate::xml::marks;
use crate::xml_syntax::document::{Children, Element};
use crate::xml_syntax::items::Items;
use crate::xml_syntax::name;

/// serde's `MapAccess` over one element.
///
/// While the children are just the fields of an unmarked record, in order and after any tag, they
/// are handed over as they come. At the first that is not, a [`Plan`] takes over.
pub(super) struct Entries<'a> {
    parent: Value<'a>,
    /// The names that serde asks for.
    names: &'static [&'static str],
    tag: Tag,
    /// The fields that would come next in a document that conneg wrote.
    expected: &'static [Field],
    children: Children<'a>,
    /// The field whose name was just given, and its element.
    pending: Option<(&'static Field, Element<'a>)>,
    plan: Option<Rc<Plan>>,
    /// How many of the plan's steps have been begun.
    taken: usize,
}

/// The tag of an internally tagged enum, where it is read without a plan.
#[derive(Clone, Copy)]
enum Tag {
    None,
    /// Its name comes next, and then that of the variant.
    Ahead(&'static str, &'static Variant),
    Read,
}

impl<'a> Entries<'a> {
    #[inline]
    pub fn of(parent: Value<'a>, names: &'static [&'static str]) -> Result<Self, ReadError> {
        let element = parent.element;
        let mut entries = Self::new(parent, names);
        let is_plain = !(element.has_attributes()
            || element.has_text()
            || element.is_nil()
            || parent.session.is_trial.get());
        let record = match parent.layout.kind() {
            Kind::Record(record) if is_plain && !record.has_marks() => Some(record),
            Kind::Enum(_) if is_plain => entries.take_tag(),
            _ => None,
        };
        match record {
            Some(record) => entries.expected = record.fields(),
            None => entries.make_plan()?,
        }
        Ok(entries)
    }

    /// Passes the first child, if it is a tag that names a variant with unmarked fields.
    fn take_tag(&mut self) -> Option<&'static Record> {
        let Value { element, layout, chosen, .. } = self.parent;
        let Kind::Enum(choices) = layout.kind() else { return None };
        let Tagging::Internal { tag } = choices.tagging() else { return None };
        let mut children = element.children();
        let child = children.next().filter(|it| it.name() == tag && it.is_native_to(element))?;
        let variant = marks::variant_named(choices, child.text().trim())?;
        let data = variant.layout(Side::Read);
        let Kind::Record(record) = data.kind() else { return None };
        let has_namespace = layout.namespace().or(data.namespace()).is_some();
        let has_tag_name = record.fields().iter().any(|field| field.name() == tag);
        if chosen.is_some()
            || record.has_marks()
            || has_namespace
            || has_tag_name
            || child.has_attributes()
        {
            return None;
        }
        (self.children, self.tag) = (children, Tag::Ahead(tag, variant));
        Some(record)
    }

    /// Also reads the members of the other layouts that the value may have.
    pub fn with_guesses(parent: Value<'a>, guesses: &[&'static Layout]) -> Result<Self, ReadError> {
        Ok(Self { plan: Some(Rc::new(Plan::new(parent, &[], guesses)?)), ..Self::new(parent, &[]) })
    }

    #[inline]
    fn new(parent: Value<'a>, names: &'static [&'static str]) -> Self {
        let children = parent.element.children();
        Self {
            parent,
            names,
            tag: Tag::None,
            expected: &[],
            children,
            pending: None,
            plan: None,
            taken: 0,
        }
    }

    #[inline(never)]
    fn make_plan(&mut self) -> Result<(), ReadError> {
        let parent = &mut self.parent;
        if !matches!(parent.layout.kind(), Kind::Record(_) | Kind::Map(..) | Kind::Enum(_)) {
            parent.layout = Layout::DYNAMIC;
        }
        let (parent, plans) = (*parent, &parent.session.mapping.plans);
        let is_large = parent.element.descendants() >= LARGE;
        let known = is_large.then(|| plans.borrow().get(&parent.reading()).cloned()).flatten();
        let plan = match known {
            Some(plan) => plan,
            None => Rc::new(Plan::new(parent, self.names, &[])?),
        };
        if is_large {
            plans.borrow_mut().insert(parent.reading(), Rc::clone(&plan));
        }
        if parent.session.is_trial.get() {
            dynamic::check_members(parent, &plan)?;
        }
        // The plan also has the children that were read without it.
        let first = self.children.position();
        let is_read = |step: &&Step| match step.source {
            Source::Element(index) => index < first,
            Source::Variant(_) => matches!(self.tag, Tag::Read),
            _ => false,
        };
        self.taken = plan.steps.iter().take_while(is_read).count();
        if matches!(parent.layout.kind(), Kind::Map(..)) {
            self.taken += parent.session.skipped();
        } else {
            parent.session.count_work(|| plan.steps.len());
        }
        self.plan = Some(plan);
        Ok(())
    }

    /// The next child and its field, or `Some(None)` at the end. `None` if that takes a plan.
    #[inline(always)]
    fn next_expected(&mut self) -> Option<Option<(&'static Field, Element<'a>)>> {
        let mut children = self.children.clone();
        let Some(child) = children.next() else { return Some(None) };
        let name = child.name();
        let at = self.expected.iter().position(|field| field.name() == name);
        let at = at.or_else(|| self.position_in_any_case(child))?;
        let field = &self.expected[at];
        let named = field.outline().read().required(Side::Read).namespace();
        let is_in_namespace = match named.or(self.parent.layout.namespace()) {
            Some(namespace) => namespace == child.namespace(),
            None => child.is_native_to(self.parent.element),
        };
        if !is_in_namespace {
            return None;
        }
        (self.children, self.expected) = (children, &self.expected[at + 1..]);
        Some(Some((field, child)))
    }

    /// The expected field that `child` names in another case, as .NET's do, if it can mean no other.
    #[inline(never)]
    fn position_in_any_case(&self, child: Element<'_>) -> Option<usize> {
        let (name, layout) = (child.name(), self.parent.layout);
        let at = self.expected.iter().position(|field| field.name().eq_ignore_ascii_case(name))?;
        let is_plain = matches!(layout.kind(), Kind::Record(_)) && !child.has_attributes();
        let is_alone = || {
            let slots = Slots::of(layout);
            slots.unread.is_empty() && slots.only_one_named(self.expected[at].name(), 0).is_some()
        };
        (is_plain && is_alone()).then_some(at)
    }

    /// Passes the next child if a plan would skip it, and would have nothing else to say of it.
    fn skip_unknown(&mut self) -> bool {
        let Kind::Record(record) = self.parent.layout.kind() else { return false };
        let mut children = self.children.clone();
        let has_read_a_field = self.expected.len() < record.fields().len();
        let is_unknown = |child: Element<'_>| {
            !child.has_attributes()
                && !self.names.contains(&&*name::unescaped(child.name()))
                && !Slots::of(self.parent.layout).could_take(child.name())
        };
        let skips = has_read_a_field
            && record.is_flat()
            && !record.denies_unknown()
            && children.next().is_some_and(is_unknown);
        if skips {
            self.children = children;
        }
        skips
    }

    fn planned_key<'de, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, ReadError> {
        self.pending = None;
        let Some(plan) = &self.plan else { return Ok(None) };
        let name_of = |slot| plan.slots.all[usize::from(slot)].member.name;
        let step = loop {
            let Some(&step) = plan.steps.get(self.taken) else { return Ok(None) };
            self.taken += 1;
            match (step.key, step.source) {
                // serde is buffering the record, and only later learns whether it needs the field.
                (Key::Slot(slot), Source::Missing) if !self.names.contains(&name_of(slot)) => {}
                _ => break step,
            }
        };
        let key = match step.key {
            Key::Slot(slot) => seed.deserialize(StrDeserializer::new(name_of(slot))),
            _ => {
                let keys = Value { layout: plan.slots.rest.0, ..self.parent };
                seed.deserialize(variant_name::text(keys, &step.name(self.parent.element.document)))
            }
        };
        key.map(Some).map_err(|error| match step.source {
            Source::Element(index) => self.parent.element.document.element(index).locate(error),
            _ => error,
        })
    }

    fn planned_value<'de, S: DeserializeSeed<'de>>(&self, seed: S) -> Result<S::Value, ReadError> {
        let parent = self.parent;
        let current = |plan: &Rc<Plan>| plan.steps.get(self.taken.checked_sub(1)?).copied();
        let Some((plan, step)) = self.plan.as_ref().and_then(|it| Some((it, current(it)?))) else {
            return Err(ReadError::mismatch("a key is missing"));
        };
        let slot = match step.key {
            Key::Slot(slot) => Some(&plan.slots.all[usize::from(slot)]),
            _ => None,
        };
        let (layout, field) =
            slot.map_or((plan.slots.rest.1, None), |it| (it.member.layout, it.member.field));
        let own = parent.child(parent.element, layout).of_field(field);
        let is_guess = slot.is_some_and(|slot| slot.member.origin != Origin::Declared);
        let document = parent.element.document;
        let result = match step.source {
            Source::Element(index) => {
                let element = document.element(index);
                let mut value = match slot {
                    Some(slot) => element_value(parent, own, slot, element),
                    None => {
                        Value { element, is_entry: matches!(step.key, Key::Attribute(_)), ..own }
                    }
                };
                if slot.is_none()
                    && matches!(layout.kind(), Kind::Dynamic)
                    && matches!(parent.layout.kind(), Kind::Record(_) | Kind::Enum(_))
                    && plan.slots.is_open
                {
                    value =
                        dynamic::of_flattened(&plan.slots.declared, &step.name(document), value);
                }
                if is_guess && !dynamic::takes_guess(value, plan.slots.rest.1) {
                    value = Value { layout: plan.slots.rest.1, field: None, ..value };
                }
                value.read(seed)
            }
            Source::Attribute(index) => {
                read_text(own, is_guess, document.attribute(index).value, seed)
            }
            Source::Text => read_text(own, is_guess, parent.element.text(), seed),
            Source::Own => seed.deserialize(Value { is_entry: parent.is_entry, ..own }),
            Source::Variant(variant) => seed.deserialize(StrDeserializer::new(variant.name())),
            Source::InstanceType => seed.deserialize(StrDeserializer::new(
                parent.element.instance_type().unwrap_or_default(),
            )),
            Source::Repeated(start, end) => {
                let (items, skipped) =
                    (&plan.repeated[start as usize..end as usize], parent.session.skipped());
                let layout = match layout.required(Side::Read).kind() {
                    Kind::List(item) => item.read(),
                    _ => Layout::DYNAMIC,
                };
                let item = |index: &u32| {
                    let (own, element) = (Value { layout, ..own }, document.element(*index));
                    list::expect_item(
                        slot.map_or(own, |it| element_value(parent, own, it, element)),
                    )
                };
                let items = || Items::new(items.iter().skip(skipped).map(item), skipped);
                if parent.session.is_trial.get() {
                    items().visit(IgnoredAny)?;
                }
                seed.deserialize(items())
            }
            Source::Absent => seed.deserialize(Absent(None)),
            Source::Missing => seed.deserialize(Absent(slot)),
        };
        result.map_err(|error| match (step.source, slot) {
            (Source::Element(_), _) | (_, None) => error.in_field(&step.name(document)),
            (Source::Missing, Some(slot)) => error.under(slot.member.name),
            (_, Some(slot)) => error.in_field(slot.name),
        })
    }
}

/// `like`, read from the child of `parent` that fills `slot`.
#[inline]
fn element_value<'a>(
    parent: Value<'a>,
    like: Value<'a>,
    slot: &Slot,
    child: Element<'a>,
) -> Value<'a> {
    let chosen = slot.choices.and_then(|_| {
        let home = Home::around(parent.element, parent.layout, child);
        slot.rank_element(&home, child, &name::unescaped(child.name()), Likeness::Punctuation)?.1
    });
    let is_entry = entry::key(child).is_some_and(|key| {
        let can_be_entry = slot.member.has_default() || slot.is_list || slot.choices.is_some();
        slot.name != child.name() || (key == slot.name && can_be_entry)
    });
    Value { element: child, is_entry: is_entry && chosen.is_none(), chosen, ..like }
}

/// Reads an attribute, or the text of the record's own element.
fn read_text<'de, S: DeserializeSeed<'de>>(
    mut value: Value<'_>,
    is_guess: bool,
    text: &str,
    seed: S,
) -> Result<S::Value, ReadError> {
    if is_guess || value.session.is_trial.get() {
        let checked = variant_name::text(value, text).deserialize_any(IgnoredAny);
        match checked.and_then(|_| dynamic::check_text(value.layout, text)) {
            Err(_) if is_guess => value.layout = Layout::DYNAMIC,
            checked => checked?,
        }
    }
    value.layout = value.buffered_layout();
    seed.deserialize(variant_name::text(value, text))
}

/// A value that the document does not have: `None`, or else an error for the slot that needs it.
struct Absent<'a>(Option<&'a Slot>);

impl<'de> Deserializer<'de> for Absent<'_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.0.map_or_else(|| visitor.visit_none(), |slot| Err(slot.missing()))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_none()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> MapAccess<'de> for Entries<'_> {
    type Error = ReadError;

    #[inline]
    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let name = loop {
            if self.plan.is_some() {
                return self.planned_key(seed);
            } else if let Tag::Ahead(name, _) = self.tag {
                break Some(name);
            } else if let Some(next) = self.next_expected() {
                self.pending = next;
                break next.map(|(field, _)| field.name());
            } else if !self.skip_unknown() {
                self.make_plan()?;
            }
        };
        name.map(|name| seed.deserialize(StrDeserializer::new(name))).transpose()
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        let Some((field, child)) = self.pending else {
            let Tag::Ahead(name, variant) = self.tag else { return self.planned_value(seed) };
            self.tag = Tag::Read;
            let read = seed.deserialize(StrDeserializer::<ReadError>::new(variant.name()));
            return read.map_err(|error| error.in_field(name));
        };
        let value = self.parent.child(child, field.shape().read()).of_field(Some(field));
        value.read(seed).map_err(|error| error.in_field(child.name()))
    }
}
