//! The [`Slot`]s of one layout. They depend on no document, and so are worked out once.

use std::cell::RefCell;
use std::rc::Rc;

use conneg_core::shape::{Enum, Kind, Layout, Side, Variant};

use super::slot::Slot;
use crate::members::{Member, Members, Origin};
use crate::xml::plain::cache::LayoutCache;
use crate::xml::plain::marks::ENTRY;
use crate::xml::syntax::document::Element;
use crate::xml::syntax::name;

thread_local! {
    static OF_LAYOUTS: LayoutCache<Slots> = const { LayoutCache::new() };
    static OF_TAGGED_VARIANTS: LayoutCache<Slots> = const { LayoutCache::new() };
}

pub(super) struct Slots {
    pub all: Vec<Slot>,
    /// Whether names that are no slot's are a map's keys.
    pub is_open: bool,
    /// The layouts of such keys and their values.
    pub rest: (&'static Layout, &'static Layout),
    pub denies_unknown: bool,
    /// The names of the fields that are written but not read.
    pub unread: Vec<&'static str>,
    /// Whether all are unmarked fields with no namespace, each filled by the child of its own name.
    pub are_plain: bool,
    /// For each slot, whether an element or attribute of just its name can be meant for no other.
    is_unrivalled: Vec<bool>,
    layout: &'static Layout,
    pub declared: Members,
    /// The position of the first tag whose variant has not been looked for.
    next_tag: Option<usize>,
    /// The slots that follow from each variant that this tag has named, or from none.
    after_tag: RefCell<Vec<(Option<&'static Variant>, Rc<Self>)>>,
}

impl Slots {
    #[inline]
    pub fn of(layout: &'static Layout) -> Rc<Self> {
        LayoutCache::get(&OF_LAYOUTS, layout, || {
            Self::new(layout, Members::of(layout, Side::Read), 0, &[])
        })
    }

    /// Those of an enum that has untagged variants, when it is read as one of its others.
    pub fn of_tagged_variants(layout: &'static Layout, choices: &'static Enum) -> Rc<Self> {
        LayoutCache::get(&OF_TAGGED_VARIANTS, layout, || {
            Self::new(layout, Members::of_tagged(choices, Side::Read), 0, &[])
        })
    }

    /// The tags among the first `settled` members have had their variants looked for.
    #[cold]
    fn new(
        layout: &'static Layout,
        declared: Members,
        settled: usize,
        guesses: &[&'static Layout],
    ) -> Self {
        let mut members = declared.clone();
        members.add_written(layout);
        if members.rest.is_none_or(|(_, values)| matches!(values.kind(), Kind::Dynamic)) {
            guesses.iter().for_each(|guess| members.add_guesses(guess, Origin::Variant));
        }
        let all: Vec<_> = members.iter().map(Slot::new).collect();
        let is_unrivalled = |slot: &Slot| {
            let is_rival = |other: &&Slot| {
                other.choices.is_some() || other.name.starts_with('@') || other.could_be(slot.name)
            };
            slot.name != ENTRY
                && name::unescaped(slot.name) == slot.name
                && all.iter().filter(is_rival).count() == 1
        };
        let next_tag = declared.iter().skip(settled).position(|member| member.tag_of.is_some());
        let is_plain = |slot: &Slot| {
            let Member { field, owner, layout: own, .. } = slot.member;
            let layouts = [Some(layout), owner, Some(own.required(Side::Read))];
            field.is_some_and(|it| !it.has_marks())
                && layouts.into_iter().flatten().all(|it| it.namespace().is_none())
                && is_unrivalled(slot)
        };
        Self {
            are_plain: members.rest.is_none() && all.iter().all(is_plain),
            unread: declared.unread().iter().map(Member::xml_name).collect(),
            is_unrivalled: all.iter().map(is_unrivalled).collect(),
            all,
            is_open: members.rest.is_some(),
            rest: members.rest.unwrap_or((Layout::DYNAMIC, Layout::DYNAMIC)),
            denies_unknown: members.denies_unknown,
            layout,
            declared,
            next_tag: next_tag.map(|at| settled + at),
            after_tag: RefCell::default(),
        }
    }

    /// The tag that must be read before the other slots are known, and its enum.
    #[inline]
    pub fn next_tag(&self) -> Option<(&Slot, &'static Enum)> {
        let slot = &self.all[self.next_tag?];
        Some((slot, slot.member.tag_of?))
    }

    /// These slots, and those of the variant that the [next tag](Self::next_tag) names.
    pub fn after_tag(&self, variant: Option<&'static Variant>) -> Rc<Self> {
        let mut known = self.after_tag.borrow_mut();
        let address = |variant: Option<&Variant>| variant.map(std::ptr::from_ref);
        if let Some((_, slots)) = known.iter().find(|(it, _)| address(*it) == address(variant)) {
            return Rc::clone(slots);
        }
        let mut declared = self.declared.clone();
        if let (Some((_, choices)), Some(variant)) = (self.next_tag(), variant) {
            declared.select(choices, variant.name());
        }
        let settled = self.next_tag.map_or(self.all.len(), |at| at + 1);
        let slots = Rc::new(Self::new(self.layout, declared, settled, &[]));
        known.push((variant, Rc::clone(&slots)));
        slots
    }

    /// These slots, and those of other layouts that the same value may have.
    pub fn with_guesses(&self, guesses: &[&'static Layout]) -> Self {
        Self::new(self.layout, self.declared.clone(), self.all.len(), guesses)
    }

    /// The one slot that `name` can be meant for, if that is plain to see. Documents mostly keep
    /// the order of the fields, so the search starts at `from`.
    #[inline]
    pub fn only_one_named(&self, name: &str, from: usize) -> Option<usize> {
        let is_named = |slot: &Slot| slot.name == name;
        let (earlier, later) = self.all.split_at(from);
        let later = later.iter().position(is_named).map(|at| from + at);
        later.or_else(|| earlier.iter().position(is_named)).filter(|at| self.is_unrivalled[*at])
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
