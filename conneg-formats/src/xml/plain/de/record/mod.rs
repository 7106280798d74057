//! Hands the members of a record or map to serde.

mod planned;

use std::rc::Rc;

use conneg_core::ReadError;
use conneg_core::engine::{Parts, Primitive, Seed};
use conneg_core::shape::{Field, Kind, Layout, Record, Side, Tagging, Variant};

use super::plan::{Plan, Source, Step};
use super::slots::Slots;
use super::{LARGE, Value, trial};
use crate::xml::plain::marks;
use crate::xml::syntax::document::{Children, Element};
use crate::xml::syntax::name;

/// The keys and values of one element.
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
    /// For a record with flattened fields, which has no `expected`: its slots, and the index of the next.
    flattened: Option<(&'static Slots, usize)>,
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
            None if is_plain && entries.expect_flattened() => {}
            None => entries.make_plan()?,
        }
        Ok(entries)
    }

    /// Sets `flattened` if the record only flattens other records and none has marks. Says whether it did.
    #[inline(never)]
    fn expect_flattened(&mut self) -> bool {
        let layout = self.parent.layout;
        let has_flattened = matches!(layout.kind(), Kind::Record(it) if it.has_flattened());
        let slots = has_flattened.then(|| Slots::of(layout)).filter(|slots| slots.are_plain);
        self.flattened = slots.map(|slots| (slots, 0));
        self.flattened.is_some()
    }

    /// Passes the next child, if its name is exactly that of a later slot in `flattened`.
    #[inline(never)]
    fn next_flattened(&mut self) -> Option<&'static Field> {
        let ((slots, next), mut children) = (self.flattened.as_mut()?, self.children.clone());
        let child = children.next().filter(|it| it.is_native_to(self.parent.element))?;
        let at = *next + slots.all[*next..].iter().position(|slot| slot.name == child.name())?;
        let field = slots.all[at].member.field?;
        (*next, self.children, self.pending) = (at + 1, children, Some((field, child)));
        Some(field)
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
            flattened: None,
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
            trial::check_members(parent, &plan)?;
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
    #[inline]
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

    /// Passes the next child if it is plainly unknown, so that an extra element does not cost a plan.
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
}

impl<'de> Parts<'de> for Entries<'_> {
    #[inline]
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        let name = loop {
            if self.plan.is_some() {
                return self.planned_key(seed);
            } else if let Tag::Ahead(name, _) = self.tag {
                break Some(name);
            } else if let Some(next) = self.next_expected() {
                self.pending = next;
                break next.map(|(field, _)| field.name());
            } else if let Some(field) = self.next_flattened() {
                break Some(field.name());
            } else if !self.skip_unknown() {
                self.make_plan()?;
            }
        };
        name.map_or(Ok(false), |name| seed(&mut Primitive::Str(name)).map(|()| true))
    }

    #[inline]
    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        let Some((field, child)) = self.pending else {
            let Tag::Ahead(name, variant) = self.tag else { return self.planned_value(seed) };
            self.tag = Tag::Read;
            let read = seed(&mut Primitive::Str(variant.name()));
            return read.map_err(|error| error.in_field(name));
        };
        let value = self.parent.child(child, field.shape().read()).of_field(Some(field));
        value.give(seed).map_err(|error| error.in_field(child.name()))
    }
}
