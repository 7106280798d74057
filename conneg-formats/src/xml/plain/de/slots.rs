//! What the XML reader adds to a table of [`Members`]: a [`Slot`] for each. It depends on no
//! document, and so is kept.

use std::ptr;
use std::sync::OnceLock;

use conneg_core::__private::ShapeCache;
use conneg_core::shape::{Enum, Kind, Layout, Side, Variant};

use super::slot::Slot;
use crate::members::{Member, Members, Origin};
use crate::xml::plain::marks::{ENTRY, XmlMember};
use crate::xml::plain::unwritten::is_always_some;
use crate::xml::syntax::document::Element;
use crate::xml::syntax::name;

pub(super) struct Slots {
    pub all: Vec<Slot>,
    /// Whether names that are no slot's are a map's keys.
    pub is_open: bool,
    /// The layouts of a flattened or plain map's keys and values.
    pub rest: (&'static Layout, &'static Layout),
    pub denies_unknown: bool,
    /// The names of the fields that are written but not read.
    pub unread: Vec<&'static str>,
    /// Whether all are unmarked fields with no namespace, each filled by the child of its own name.
    pub are_plain: bool,
    /// For each slot, the innermost flattened `Option` that it is in.
    pub options: Vec<Option<FlattenedOption>>,
    /// For each slot, whether no other slot could take an element or attribute of its exact name.
    is_unambiguous: Vec<bool>,
    layout: &'static Layout,
    /// The members that the layout itself has, without any that are guessed.
    pub declared: &'static Members,
    /// The position of the first tag whose variant has not been looked for.
    next_tag: Option<usize>,
    /// The slots that follow from each variant that the next tag can name, or from none.
    after_tag: ShapeCache<Self>,
    guessed: Guessed,
}

/// The slots that follow from one list of guesses, and from each list that starts with that one.
#[derive(Default)]
struct Guessed {
    slots: OnceLock<Box<Slots>>,
    longer: ShapeCache<Self>,
}

/// What in an element would show that a flattened `Option` is `Some`.
pub(super) struct FlattenedOption {
    /// For each slot, whether it is one of its fields.
    pub has_slot: Vec<bool>,
    /// The name of each field that it writes and nothing reads, and whether the record around it
    /// writes that name too, as when both have a tag.
    pub unread: Vec<(&'static str, bool)>,
    pub has_text_field: bool,
    pub is_always_some: bool,
}

impl FlattenedOption {
    fn new(held: &'static Layout, around: &Layout, slots: &[Slot], unread: &[&str]) -> Self {
        let fields = || Members::of(held, Side::Read).fields().map(|(field, _)| field);
        let is_own = |slot: &Slot| {
            slot.member.field.is_some_and(|field| fields().any(|own| ptr::eq(own, field)))
        };
        let written = |layout: &Layout| Some(Members::of(layout.as_written()?, Side::Written));
        let is_shared = |name| written(around)?.get(name).filter(|it| it.group.is_none());
        let names = written(held).into_iter().flat_map(Members::iter).map(|it| it.xml_name());
        let names = names.filter(|name| unread.contains(name));
        Self {
            has_slot: slots.iter().map(is_own).collect(),
            unread: names.map(|name| (name, is_shared(name).is_some())).collect(),
            has_text_field: fields().any(|field| field.is_text()),
            is_always_some: is_always_some(held),
        }
    }
}

impl Slots {
    #[inline]
    pub fn of(layout: &'static Layout) -> &'static Self {
        static ALL: ShapeCache<Slots> = ShapeCache::new();
        ALL.get(layout, || Self::new(layout, Members::of(layout, Side::Read), 0, &[]))
    }

    /// The slots of an enum that has untagged variants, when it is read as one of its tagged ones.
    pub fn of_tagged_variants(layout: &'static Layout) -> &'static Self {
        static ALL: ShapeCache<Slots> = ShapeCache::new();
        ALL.get(layout, || Self::new(layout, Members::of_tagged(layout), 0, &[]))
    }

    /// The tags among the first `settled` members have had their variants looked for.
    #[cold]
    fn new(
        layout: &'static Layout,
        declared: &'static Members,
        settled: usize,
        guesses: &[&'static Layout],
    ) -> Self {
        let written = declared.with_written();
        let may_guess = written.rest.is_none_or(|(_, it)| matches!(it.kind(), Kind::Dynamic));
        let members = written.with_guesses(if may_guess { guesses } else { &[] }, Origin::Variant);
        let all: Vec<_> = members.iter().map(Slot::new).collect();
        let is_unambiguous = |slot: &Slot| {
            let could_take_it = |other: &&Slot| {
                other.choices.is_some() || other.name.starts_with('@') || other.could_be(slot.name)
            };
            slot.name != ENTRY
                && name::unescaped(slot.name) == slot.name
                && all.iter().filter(could_take_it).count() == 1
        };
        let next_tag = declared.iter().skip(settled).position(|member| member.tag_of.is_some());
        let is_plain = |slot: &Slot| {
            let Member { field, owner, layout: own, .. } = slot.member;
            let layouts = [Some(layout), owner, Some(own.required(Side::Read))];
            field.is_some_and(|it| !it.has_marks())
                && layouts.into_iter().flatten().all(|it| it.namespace().is_none())
                && is_unambiguous(slot)
        };
        let unread: Vec<_> = declared.unread().iter().map(Member::xml_name).collect();
        let option =
            |slot: &Slot| Some(FlattenedOption::new(slot.member.group?, layout, &all, &unread));
        Self {
            are_plain: members.rest.is_none() && all.iter().all(is_plain),
            options: all.iter().map(option).collect(),
            unread,
            is_unambiguous: all.iter().map(is_unambiguous).collect(),
            all,
            is_open: members.rest.is_some(),
            rest: members.rest.unwrap_or((Layout::DYNAMIC, Layout::DYNAMIC)),
            denies_unknown: members.denies_unknown,
            layout,
            declared,
            next_tag: next_tag.map(|at| settled + at),
            after_tag: ShapeCache::new(),
            guessed: Guessed::default(),
        }
    }

    /// The tag that must be read before the other slots are known, and its enum.
    #[inline]
    pub fn next_tag(&self) -> Option<(&Slot, &'static Enum)> {
        let slot = &self.all[self.next_tag?];
        Some((slot, slot.member.tag_of?))
    }

    /// These slots, and those of the variant that the [next tag](Self::next_tag) names.
    pub fn after_tag(&self, choices: &'static Enum, variant: Option<&'static Variant>) -> &Self {
        let settled = self.next_tag.map_or(self.all.len(), |at| at + 1);
        let with = |declared| Self::new(self.layout, declared, settled, &[]);
        match variant {
            Some(it) => self.after_tag.get(it, || with(self.declared.select_variant(choices, it))),
            None => self.after_tag.get(choices, || with(self.declared)),
        }
    }

    /// These slots, and those of other layouts that the same value may have.
    pub fn with_guesses(&self, guesses: &[&'static Layout]) -> &Self {
        let known =
            guesses.iter().fold(&self.guessed, |it, guess| it.longer.get(*guess, Guessed::default));
        let new = || Box::new(Self::new(self.layout, self.declared, self.all.len(), guesses));
        known.slots.get_or_init(new)
    }

    /// The slot of exactly this name, if no other could take it. Documents mostly keep the order
    /// of the fields, so the search starts at `from`.
    #[inline]
    pub fn only_one_named(&self, name: &str, from: usize) -> Option<usize> {
        let is_named = |slot: &Slot| slot.name == name;
        let (earlier, later) = self.all.split_at(from);
        let later = later.iter().position(is_named).map(|at| from + at);
        later.or_else(|| earlier.iter().position(is_named)).filter(|at| self.is_unambiguous[*at])
    }

    /// Whether any slot could be called `name`.
    pub fn could_take(&self, name: &str) -> bool {
        self.only_one_named(name, 0).is_some() || {
            let name = name::unescaped(name);
            self.all.iter().any(|slot| slot.could_be(&name))
        }
    }

    /// Whether `name` could be a slot's, or is that of a field that is only written.
    pub fn know(&self, name: &str) -> bool {
        self.could_take(name) || self.unread.contains(&&*name::unescaped(name))
    }

    /// Whether an attribute, a child or the text of `element` could fill a slot.
    pub fn are_shown_by(&self, element: Element<'_>) -> bool {
        let mut names =
            element.attributes().map(|it| it.name).chain(element.children().map(Element::name));
        names.any(|name| self.could_take(name))
            || (element.has_text() && self.all.iter().any(Slot::holds_text))
    }
}
