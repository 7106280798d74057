//! The members that one layout can write. They depend on no value, and so are worked out once.

use std::cell::RefCell;
use std::rc::Rc;

use conneg_core::shape::{Enum, Field, Kind, Layout, Scalar, Side, Variant};

use super::rivals;
use crate::members::{Member, Members};
use crate::xml::plain::cache::LayoutCache;
use crate::xml::plain::marks::ENTRY;
use crate::xml::syntax::name;

thread_local! {
    static OF_LAYOUTS: LayoutCache<MemberList> = const { LayoutCache::new() };
}

pub(super) struct MemberList {
    pub members: Members,
    /// Each member, and whether it [is a leaf](is_leaf).
    all: Vec<(Member, bool)>,
    /// The enums whose tags have been written.
    settled: Vec<&'static Enum>,
    /// The members that any variant of the other enums would add.
    later: Vec<Member>,
    /// The lists that follow from each variant that a tag has named.
    after_tag: RefCell<Vec<(&'static Enum, &'static Variant, Rc<Self>)>>,
}

impl MemberList {
    pub fn of(layout: &'static Layout) -> Rc<Self> {
        LayoutCache::get(&OF_LAYOUTS, layout, || {
            Self::new(Members::of(layout, Side::Written), Vec::new())
        })
    }

    #[cold]
    fn new(members: Members, settled: Vec<&'static Enum>) -> Self {
        let all = members.iter().map(|member| (member, is_leaf(&member))).collect();
        let mut later = Vec::new();
        let is_open = |it: &&Enum| !settled.iter().any(|known| std::ptr::eq(*known, *it));
        for choices in members.iter().filter_map(|member| member.tag_of).filter(is_open) {
            add_variants(&members, choices, &mut later);
        }
        Self { members, all, settled, later, after_tag: RefCell::default() }
    }

    /// The member of this name, and whether it [is a leaf](is_leaf).
    pub fn get(&self, name: &str) -> Option<&(Member, bool)> {
        self.all.iter().find(|(member, _)| member.is_called(name))
    }

    /// Each member that can be in the element, whichever variants are still to be named.
    pub fn possible(&self) -> impl Iterator<Item = Member> {
        self.members.iter().chain(self.later.iter().copied())
    }

    /// Whether a reader could take the element or attribute of `member` for another's.
    pub fn has_rival_of(&self, member: &Member) -> bool {
        // Of two fields with one name a reader takes the first, but it does not pick among choices.
        let is_choice = |it: &Member| it.field.is_some_and(Field::is_choice);
        let later =
            self.later.iter().copied().filter(|other| is_choice(member) || is_choice(other));
        rivals::has_one(member, self.members.iter().chain(later))
    }

    /// These members, and those of the variant that a tag names.
    pub fn after_tag(&self, choices: &'static Enum, variant: &'static Variant) -> Rc<Self> {
        let mut known = self.after_tag.borrow_mut();
        let found =
            known.iter().find(|it| std::ptr::eq(it.0, choices) && std::ptr::eq(it.1, variant));
        if let Some((.., list)) = found {
            return Rc::clone(list);
        }
        let mut members = self.members.clone();
        members.select(choices, variant.name());
        let list = Rc::new(Self::new(members, [&self.settled[..], &[choices]].concat()));
        known.push((choices, variant, Rc::clone(&list)));
        list
    }
}

/// Collects what each variant of `choices` adds to `members`, and each enum within those.
fn add_variants(members: &Members, choices: &'static Enum, added: &mut Vec<Member>) {
    for variant in choices.variants() {
        let mut selected = members.clone();
        selected.select(choices, variant.name());
        for member in selected.iter().skip(members.iter().count()) {
            added.push(member);
            member.tag_of.into_iter().for_each(|inner| add_variants(&selected, inner, added));
        }
    }
}

/// Whether a member is a single value in an element of serde's name, with no namespace of its own.
fn is_leaf(member: &Member) -> bool {
    matches!(member.layout.kind(), Kind::Scalar(scalar) if *scalar != Scalar::Decimal)
        && !(member.is_content || member.tag_of.is_some())
        && !member.field.is_some_and(Field::has_marks)
        && member.layout.namespace().is_none()
        && member.namespace(Side::Written).is_none()
        && member.name != ENTRY
        && name::is_plain(member.name)
}
