//! Refuses what would otherwise be read as an empty value, or lose one of two values.

use std::borrow::Cow;

use conneg_core::ReadError;
use conneg_core::shape::{Field, Kind, Side};

use super::{Key, Planner, Source, Step};
use crate::members::{Members, Origin, is_dynamic};
use crate::xml::plain::de::slot::Slot;
use crate::xml::plain::de::{advice, entry, variant_name};
use crate::xml::plain::marks::{self, KEY, XmlMember};
use crate::xml::syntax::document::{Attribute, Document, Element};
use crate::xml::syntax::value::{Mapping, Value};
use crate::xml::syntax::{key, name};

impl<'a, M: Mapping> Planner<'a, M> {
    /// Whether a child is named for a field, even one that is only written.
    fn is_known(&self, child: Element<'_>) -> bool {
        let is_written = |layout| {
            let name = name::unescaped(child.name());
            Members::of(layout, Side::Written).iter().any(|it| it.takes_name(&name))
        };
        let is_slot = |key| self.slots.all.iter().any(|slot| slot.member.name == key);
        self.slots.know(child.name())
            || entry::key(child).is_some_and(is_slot)
            || self.value.layout.as_written().is_some_and(is_written)
    }

    /// The children that would be skipped, but for those of another namespace.
    fn unknown_children(&self) -> impl Iterator<Item = Element<'a>> {
        let children = self.value.element.children();
        children.filter(|child| self.home.takes(*child) && !self.is_known(*child))
    }

    #[cold]
    pub(super) fn unexpected_text(&self) -> ReadError {
        let found = ReadError::excerpt(self.value.element.text().trim());
        let advice = "; only a field with #[representable(text)] reads a record's text";
        let advice = if self.slots.all.is_empty() { "" } else { advice };
        ReadError::mismatch(format!("expected elements, found \"{found}\"{advice}"))
    }

    /// Markup within text, as in `a <b>bold</b> word`, cannot be skipped as an unknown element can.
    #[inline(never)]
    pub(super) fn refuse_markup(&self) -> Result<(), ReadError> {
        let mut children = self.value.element.children().filter(|_| !self.slots.is_open);
        let Some(markup) = children.find(|child| !self.is_known(*child)) else { return Ok(()) };
        let name = ReadError::excerpt(markup.name());
        Err(markup
            .locate(ReadError::mismatch(format!("expected text, found the element <{name}>"))))
    }

    /// Refuses `<tag>a</tag><tag>b</tag>` for `tag: Vec<String>`, and advises `repeated`.
    #[inline(never)]
    pub(super) fn refuse_second_wrapper(&self, slot: usize) -> Result<(), ReadError> {
        let mut given = self.steps.iter().filter(|it| it.key == Key::Slot(slot as u16));
        let Some(Step { source: Source::Element(second), .. }) = given.nth(1) else {
            return Ok(());
        };
        let name = self.slots.all[slot].name;
        let message = format!("the field \"{name}\" is given twice{}", advice::add_repeated(name));
        Err(self.value.element.document.element(*second).locate(ReadError::mismatch(message)))
    }

    /// Refuses `<Order><Line/></Order>` for `lines: Vec<Line>`, which would be read as no lines.
    #[inline(never)]
    pub(super) fn refuse_misnamed_items(&self, slot: &Slot) -> Result<(), ReadError> {
        let Slot { member, name, choices, .. } = slot;
        let list = member.layout.required(Side::Read);
        let (Kind::List(item), None, false) = (list.kind(), choices, self.slots.is_open) else {
            return Ok(());
        };
        let item = item.read().required(Side::Read);
        let Some(item_name) = marks::item_name(member.field, list).or(marks::record_name(item))
        else {
            return Ok(());
        };
        let is_item = |child: &Element<'_>| child.name().eq_ignore_ascii_case(item_name);
        if !self.value.element.children().any(|child| is_item(&child)) {
            return Ok(());
        }
        let Some(child) = self.unknown_children().find(is_item) else { return Ok(()) };
        let found = child.name();
        Err(child.locate(ReadError::mismatch(format!(
            "expected <{name}>, found <{found}>; if each <{found}> is an item, the field needs \
             #[representable(repeated, element = \"{found}\")]"
        ))))
    }

    /// Refuses `<Page><Note><text>a</text></Note></Page>` for `struct Note { text: Option<String> }`,
    /// which would skip the unknown `<Note>` and be read as blank.
    #[inline(never)]
    pub(super) fn refuse_wrapper(&self) -> Result<(), ReadError> {
        let Value { element, layout, field, .. } = self.value;
        let is_item = field.is_some_and(Field::is_repeated);
        let mut previous = "";
        let inner = self.unknown_children().find(|child| {
            let is_like_previous = std::mem::replace(&mut previous, child.name()) == child.name();
            // A child in another namespace is an extension, and an item may well have only those.
            let could_be_item = is_item && child.is_native_to(element);
            self.slots.are_shown_by(*child)
                || marks::record_name(layout) == Some(child.name())
                || (could_be_item
                    && (is_like_previous || child.has_children() || child.has_attributes()))
        });
        let Some(inner) = inner else { return Ok(()) };
        let name = ReadError::excerpt(inner.name());
        let advice = if is_item { advice::remove_repeated(element) } else { String::new() };
        let message =
            format!("expected the fields of one record, found them inside <{name}>{advice}");
        Err(inner.locate(ReadError::mismatch(message)))
    }

    /// Refuses a key that has two values, and keeps one copy of a key whose values are equal.
    #[inline(never)]
    pub(super) fn refuse_repeated_keys(&mut self) -> Result<(), ReadError> {
        let (value, slots, document) = (self.value, self.slots, self.value.element.document);
        let keys = Value { layout: slots.rest.0, ..value };
        let is_record = matches!(value.layout.kind(), Kind::Record(_));
        // A declared field needs no check, since serde refuses it the second time.
        let key_of = |step: &Step| match step.key {
            Key::Slot(slot) => {
                let member = &slots.all[usize::from(slot)].member;
                (member.origin != Origin::Declared && !is_record).then_some(member.name.into())
            }
            _ => Some(match step.name(document) {
                Cow::Borrowed(name) => key::normalized(variant_name::text(keys, name)),
                Cow::Owned(name) => {
                    key::normalized(variant_name::text(keys, &name)).into_owned().into()
                }
            }),
        };
        if self.steps.iter().filter_map(key_of).is_sorted_by(|one, other| one < other) {
            return Ok(());
        }
        // Sorting is quicker than hashing for the few keys that most maps have.
        let mut sorted: Vec<_> =
            self.steps.iter().zip(0..).filter_map(|(step, at)| Some((key_of(step)?, at))).collect();
        sorted.sort_unstable();
        // Where no layout says that it is a map, equal elements can be the items of a list.
        let may_be_list = is_dynamic(value.layout);
        let mut is_kept = vec![true; self.steps.len()];
        for pair in sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let [first, second] = [pair[0].1, pair[1].1].map(|at: usize| self.steps[at].source);
            if may_be_list || !hold_same_value(document, first, second) {
                let advice =
                    "; if these are the items of a list, add type=\"list\" to their parent";
                let error = key::given_twice(&pair[0].0, if may_be_list { advice } else { "" });
                return Err(match second {
                    Source::Element(index) => document.element(index).locate(error),
                    _ => error,
                });
            }
            is_kept[pair[1].1] = false;
        }
        let mut is_kept = is_kept.into_iter();
        self.steps.retain(|_| is_kept.next() == Some(true));
        Ok(())
    }
}

/// Whether two sources hold the same value.
fn hold_same_value<'a>(document: &'a Document<'a>, one: Source, other: Source) -> bool {
    let own = |element| {
        let is_key = move |it: &Attribute<'_>| it.name == KEY && entry::key(element).is_some();
        Element::all_attributes(element).filter(move |it| !is_key(it)).map(|it| (it.name, it.value))
    };
    match (one, other) {
        (Source::Element(one), Source::Element(other)) => {
            let (one, other) = (document.element(one), document.element(other));
            own(one).eq(own(other)) && one.has_content_of(other)
        }
        (Source::Attribute(one), Source::Attribute(other)) => {
            document.attribute(one).value == document.attribute(other).value
        }
        (Source::Attribute(one), Source::Element(other)) => {
            let other = document.element(other);
            !other.has_children()
                && !other.is_nil()
                && other.text() == document.attribute(one).value
        }
        (one, other) => matches!((one, other), (Source::Absent, Source::Absent)),
    }
}
