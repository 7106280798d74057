//! The table that says which field gets a name, for every format and for the search for errors.
//!
//! The members of an object are a record's fields, and what `flatten` and enum tags add to them:
//!
//! ```text
//! struct Order { id: u32, #[serde(flatten)] pay: Pay }
//! #[serde(tag = "by")] enum Pay { Card { last4: String }, Cash }
//! {"id": 7, "by": "Card", "last4": "1234"}
//! ```
//!
//! [`Members::of`] has `id` and `by`, and knows `last4` as tentative. [`Members::select`] gives the
//! table in which `Card` is chosen. Each table is resolved once, and kept for the whole process.

mod buffered;
mod member;
mod walk;

use std::ptr;
use std::sync::OnceLock;

pub use self::buffered::{can_be_text, is_dynamic, layouts_of_key, written_instead};
pub use self::member::{Member, Origin, is_called, is_verbatim};
pub use self::walk::Part;
use super::cache::ShapeCache;
use super::{Enum, Field, Kind, Layout, Scalar, Side, Tagging, Variant};
use crate::sort::sort_by_key;

/// The keys and values of a map about which nothing is known.
const ANY_ENTRIES: (&Layout, &Layout) = (&Layout::new(Kind::Scalar(Scalar::Text)), Layout::DYNAMIC);

/// What a table is the table of.
#[derive(Clone)]
struct Subject {
    layout: &'static Layout,
    side: Side,
    /// Whether the layout is an enum that is taken without its untagged variants.
    is_tagged_only: bool,
    /// The variant that each tag has named, in the order in which they were read.
    chosen: Vec<(&'static Enum, &'static Variant)>,
}

impl Subject {
    /// The position of an enum in `chosen`.
    fn turn_of(&self, choices: &Enum) -> Option<usize> {
        self.chosen.iter().position(|(known, _)| ptr::eq(*known, choices))
    }

    /// Whether serde tries in turn the variants of `choices`, which is the part at `part`.
    fn is_untagged(&self, part: usize, choices: &Enum) -> bool {
        choices.tagging() == Tagging::Untagged && !(self.is_tagged_only && part == 0)
    }
}

/// The members of one layout, on one side, given the variants that tags have named so far.
pub struct Members {
    subject: Subject,
    parts: Vec<Part>,
    possible: Vec<Member>,
    /// See [`iter`](Self::iter).
    named: Vec<Member>,
    /// The layouts of keys and values that are no member's, if there can be any.
    pub rest: Option<(&'static Layout, &'static Layout)>,
    /// Whether a part that is known to be there has `deny_unknown_fields`, and would see such keys.
    pub denies_unknown: bool,
    /// The tags that have not named a variant, with those of tentative parts.
    open_tags: Vec<Member>,
    /// By enum and then by variant, since the compiler can give two enums one list of variants.
    selected: ShapeCache<ShapeCache<Self>>,
    with_written: OnceLock<Box<Self>>,
    unread: OnceLock<Vec<Member>>,
}

impl Members {
    /// The table of `layout`, before any tag is read.
    pub fn of(layout: &'static Layout, side: Side) -> &'static Self {
        static BY_SIDE: [ShapeCache<Members>; 2] = [ShapeCache::new(), ShapeCache::new()];
        BY_SIDE[side as usize].get(layout, || {
            Self::resolve(Subject { layout, side, is_tagged_only: false, chosen: Vec::new() })
        })
    }

    /// The table for reading an enum that has untagged variants, as one of its tagged ones.
    pub fn of_tagged(layout: &'static Layout) -> &'static Self {
        static TAGGED: ShapeCache<Members> = ShapeCache::new();
        let (side, chosen) = (Side::Read, Vec::new());
        TAGGED.get(layout, || Self::resolve(Subject { layout, side, is_tagged_only: true, chosen }))
    }

    #[cold]
    fn resolve(subject: Subject) -> Self {
        let (parts, mut possible) = walk::walk(&subject);
        // serde gives a name to a record's own fields first, and then to each flattened one in turn.
        // What a tag adds comes last, so that a member keeps its position from table to table.
        let mut certain: Vec<_> =
            possible.iter_mut().filter(|it| !it.is_tentative && !it.is_rest).collect();
        sort_by_key(&mut certain, |member| (member.tags_read, member.part));
        let is_plain = matches!(subject.layout.kind(), Kind::Record(it) if !it.has_flattened());
        let mut named = Vec::<Member>::new();
        for member in certain {
            member.is_shadowed = named.iter().any(|earlier| earlier.is_called(member.name));
            if is_plain || named.iter().all(|earlier| earlier.name != member.name) {
                named.push(*member);
            }
        }

        let certain_parts = || parts.iter().filter(|part| !part.common.is_tentative);
        let entries = certain_parts().filter_map(|part| match part.layout.kind() {
            Kind::Map(key, value) => Some((key.on(subject.side), value.on(subject.side))),
            Kind::Enum(it) if subject.is_untagged(part.span.start, it) => Some(ANY_ENTRIES),
            Kind::Dynamic => Some(ANY_ENTRIES),
            _ => None,
        });
        let is_open =
            |it: &Enum| it.tagging() != Tagging::Untagged && subject.turn_of(it).is_none();
        Self {
            // Each flattened map gets every key that is left, so with two the layout is in doubt.
            rest: entries.reduce(|_, _| ANY_ENTRIES),
            denies_unknown: certain_parts().any(|part| part.denies_unknown),
            open_tags: possible
                .iter()
                .filter(|it| it.tag_of.is_some_and(is_open))
                .copied()
                .collect(),
            selected: ShapeCache::new(),
            with_written: OnceLock::new(),
            unread: OnceLock::new(),
            subject,
            parts,
            possible,
            named,
        }
    }

    /// The table in which the tag of `choices` has named the variant `name`, if there is one.
    pub fn select(&self, choices: &'static Enum, name: &str) -> &Self {
        choices.variant(name).map_or(self, |variant| self.select_variant(choices, variant))
    }

    /// The table in which the tag of `choices` has named `variant`. Only its first value counts.
    pub fn select_variant(&self, choices: &'static Enum, variant: &'static Variant) -> &Self {
        if self.subject.turn_of(choices).is_some() {
            return self;
        }
        self.selected.get(choices, ShapeCache::new).get(variant, || {
            let mut subject = self.subject.clone();
            subject.chosen.push((choices, variant));
            Self::resolve(subject)
        })
    }

    /// The table in which every tag has named the variant that `value_of` finds for it.
    pub fn select_all<'t>(
        &self,
        mut value_of: impl FnMut(&Self, Member) -> Option<&'t str>,
    ) -> &Self {
        let mut members = self;
        // Each tag can bring in members, and further tags among them.
        while let Some((choices, variant)) = (members.open_tags.iter())
            .find_map(|tag| Some((tag.tag_of?, tag.tag_of?.variant(value_of(members, *tag)?)?)))
        {
            members = members.select_variant(choices, variant);
        }
        members
    }

    /// The table with the members that its parts write, but read only as keys of a map.
    pub fn with_written(&self) -> &Self {
        if self.rest.is_none() {
            return self;
        }
        self.with_written.get_or_init(|| {
            let written = self.certain_parts().filter_map(|part| part.layout.as_written());
            Box::new(self.with_guesses(&written.collect::<Vec<_>>(), Origin::Written))
        })
    }

    /// A new table that also has the names of other `layouts` that the same value may have.
    #[cold]
    pub fn with_guesses(&self, layouts: &[&'static Layout], origin: Origin) -> Self {
        let (mut named, mut rest) = (self.named.clone(), self.rest);
        for guess in layouts.iter().map(|layout| Self::of(layout, self.subject.side)) {
            rest = rest.or(guess.rest.map(|_| ANY_ENTRIES));
            for member in guess.iter() {
                if named.iter().all(|known| known.name != member.name) {
                    named.push(Member { origin, ..member });
                }
            }
        }
        Self { named, rest, ..Self::resolve(self.subject.clone()) }
    }

    /// The members that are known to be there, in the order in which serde offers them a name. Of
    /// two with one name, `flatten` and tags leave only the first.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Member> + Clone {
        self.named.iter().copied()
    }

    /// Every member that can be there, even a tentative or shadowed one, in the order of declaration.
    #[inline]
    pub fn possible(&self) -> impl Iterator<Item = &Member> + Clone {
        self.possible.iter().filter(|member| !member.is_rest)
    }

    /// What stands for the entries of each map and dynamic value that can be there.
    #[inline]
    pub(crate) fn possible_maps(&self) -> impl Iterator<Item = &Member> {
        self.possible.iter().filter(|member| member.is_rest)
    }

    /// The fields that are known to be there, even shadowed ones, in the order of declaration.
    pub fn fields(&self) -> impl Iterator<Item = (&'static Field, &Member)> {
        self.possible().filter(|it| !it.is_tentative).filter_map(|it| Some((it.field?, it)))
    }

    /// The layout itself and what is merged into it, each before those within it.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    fn certain_parts(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| !part.common.is_tentative)
    }

    /// The member that serde gives `name` to.
    #[inline]
    pub fn get(&self, name: &str) -> Option<Member> {
        self.named.iter().find(|member| member.is_called(name)).copied()
    }

    /// Like [`get`](Self::get), but in any letter case where that can mean only one member.
    pub fn find(&self, name: &str) -> Option<Member> {
        self.get(name).or_else(|| {
            let is_alike =
                |member: &Member| member.names().any(|known| known.eq_ignore_ascii_case(name));
            let mut alike = self.iter().filter(is_alike);
            let found = alike.next().filter(|_| self.rest.is_none() && alike.next().is_none());
            found.filter(|_| !self.unread().iter().any(|member| member.name == name))
        })
    }

    /// Whether this is the tag of a flattened `Option`, beside a map that can have its name as a key.
    #[inline]
    pub fn may_be_key(&self, tag: &Member) -> bool {
        tag.tag_of.is_some() && tag.is_optional && self.rest.is_some()
    }

    /// The fields that its records write but do not read, as with `skip_deserializing`. Their names
    /// are no other spelling of a field that is read.
    pub fn unread(&self) -> &[Member] {
        self.unread.get_or_init(|| {
            let layouts = self.certain_parts().map(|part| part.layout);
            let records = layouts.filter(|layout| matches!(layout.kind(), Kind::Record(_)));
            let written = records.filter_map(Layout::as_written);
            let members = written.flat_map(|layout| Self::of(layout, Side::Written).iter());
            members.filter(|member| self.get(member.name).is_none()).collect()
        })
    }
}
