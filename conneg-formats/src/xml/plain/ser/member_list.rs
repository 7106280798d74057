//! What the XML writer adds to a table of [`Members`]. It depends on no value, and so is kept.

use conneg_core::__private::ShapeCache;
use conneg_core::shape::{Enum, Field, Kind, Layout, Scalar, Side, Variant};

use super::name_clash;
use crate::members::{Member, Members};
use crate::xml::plain::marks::{ENTRY, XmlMember};
use crate::xml::syntax::name;

pub(super) struct MemberList {
    pub members: &'static Members,
    /// Each member, and whether it [is a leaf](is_leaf).
    all: Vec<(Member, bool)>,
    /// The members that a variant would add, of each enum whose tag is not yet written.
    of_variants: Vec<Member>,
}

impl MemberList {
    pub fn of(layout: &'static Layout) -> &'static Self {
        Self::of_table(Members::of(layout, Side::Written))
    }

    fn of_table(members: &'static Members) -> &'static Self {
        static ALL: ShapeCache<MemberList> = ShapeCache::new();
        ALL.get(members, || {
            let is_new = |it: &&Member| members.iter().all(|known| known.name != it.name);
            let of_variants = members.possible().filter(|it| it.is_tentative && !it.is_untagged);
            let all = members.iter().map(|member| (member, is_leaf(&member))).collect();
            Self { members, all, of_variants: of_variants.filter(is_new).copied().collect() }
        })
    }

    /// The member of this name, and whether it [is a leaf](is_leaf).
    pub fn get(&self, name: &str) -> Option<&(Member, bool)> {
        self.all.iter().find(|(member, _)| member.is_called(name))
    }

    /// Each member that can be in the element, whichever variants are still to be named.
    pub fn possible(&self) -> impl Iterator<Item = Member> {
        self.members.iter().chain(self.of_variants.iter().copied())
    }

    /// Whether a reader could take the element or attribute of `member` for another's.
    pub fn has_name_clash(&self, member: &Member) -> bool {
        // A field of a variant that is not yet named clashes only with a `choice`: between two plain
        // fields of one name, the reader takes the first.
        let is_choice = |it: &Member| it.field.is_some_and(Field::is_choice);
        let of_variants =
            self.of_variants.iter().copied().filter(|other| is_choice(member) || is_choice(other));
        name_clash::is_between(member, self.members.iter().chain(of_variants))
    }

    /// These members, and those of the variant that a tag names.
    pub fn after_tag(&self, choices: &'static Enum, variant: &'static Variant) -> &'static Self {
        Self::of_table(self.members.select_variant(choices, variant))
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
