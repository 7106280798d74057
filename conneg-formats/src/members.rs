//! The names that can stand inside one element or object: a record's fields, and what `flatten` and enum
//! tags add to them.

use conneg_core::shape::{Enum, Field, Kind, Layout, Scalar, Side, Tagging};

const TEXT: &Layout = &Layout::new(Kind::Scalar(Scalar::Text));
const TAG: &Layout = &Layout::new(Kind::Scalar(Scalar::Token));

#[derive(Clone, Copy)]
pub(crate) struct Member {
    pub name: &'static str,
    pub layout: &'static Layout,
    aliases: &'static [&'static str],
    field: Option<&'static Field>,
    /// The enum whose variant this member names.
    pub tag_of: Option<&'static Enum>,
}

impl Member {
    #[inline]
    fn of(field: &'static Field, side: Side) -> Self {
        let layout = field.shape().on(side);
        Self { aliases: field.aliases(), field: Some(field), ..Self::named(field.name(), layout) }
    }

    #[inline]
    fn named(name: &'static str, layout: &'static Layout) -> Self {
        Self { name, layout, aliases: &[], field: None, tag_of: None }
    }

    pub fn is_attribute(&self) -> bool {
        self.field.is_some_and(Field::is_attribute)
    }

    pub fn is_repeated(&self) -> bool {
        self.field.is_some_and(Field::is_repeated)
    }

    pub fn has_default(&self) -> bool {
        self.field.is_some_and(Field::has_default)
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.aliases.iter().copied())
    }
}

pub(crate) struct Members {
    side: Side,
    /// The fields of a record with no marks, which need no list of their own.
    plain: &'static [Field],
    listed: Vec<Member>,
    /// The layouts of keys and values that are no member's, if there can be any.
    pub rest: Option<(&'static Layout, &'static Layout)>,
    pub denies_unknown: bool,
}

impl Members {
    #[inline]
    pub fn of(layout: &'static Layout, side: Side) -> Self {
        let mut members =
            Self { side, plain: &[], listed: Vec::new(), rest: None, denies_unknown: false };
        match layout.kind() {
            Kind::Record(record) if !record.has_marks() => {
                members.plain = record.fields();
                members.denies_unknown = record.denies_unknown();
            }
            _ => members.add(layout),
        }
        members
    }

    /// The fields of a record with no marks; otherwise empty.
    #[inline]
    pub fn plain(&self) -> &'static [Field] {
        self.plain
    }

    /// The members of any other layout.
    #[inline]
    pub fn listed(&self) -> &[Member] {
        &self.listed
    }

    fn add(&mut self, layout: &'static Layout) {
        let side = self.side;
        match layout.required(side).kind() {
            Kind::Record(record) => {
                self.denies_unknown |= record.denies_unknown();
                for field in record.fields() {
                    if field.is_flattened() {
                        self.add(field.shape().on(side));
                    } else {
                        self.push(Member::of(field, side));
                    }
                }
            }
            Kind::Enum(choices) => match choices.tagging() {
                Tagging::External => choices.variants().iter().for_each(|variant| {
                    let member = Member::named(variant.name(), variant.layout(side));
                    self.push(Member { aliases: variant.aliases(), ..member });
                }),
                Tagging::Internal { tag } | Tagging::Adjacent { tag, .. } => {
                    self.push(Member { tag_of: Some(choices), ..Member::named(tag, TAG) });
                }
                Tagging::Untagged => self.open(TEXT, Layout::DYNAMIC),
            },
            Kind::Map(key, value) => self.open(key.on(side), value.on(side)),
            Kind::Dynamic => self.open(TEXT, Layout::DYNAMIC),
            _ => {}
        }
    }

    /// A name counts once, which also ends the search for tags in an enum that holds itself.
    fn push(&mut self, member: Member) {
        if self.listed.iter().all(|known| known.name != member.name) {
            self.listed.push(member);
        }
    }

    fn open(&mut self, key: &'static Layout, value: &'static Layout) {
        self.rest = Some(if self.rest.is_none() { (key, value) } else { (TEXT, Layout::DYNAMIC) });
    }

    /// Adds the members of the variant that a tag names.
    pub fn select(&mut self, choices: &'static Enum, name: &str) {
        let Some(variant) = choices.variant(name) else { return };
        let layout = variant.layout(self.side);
        match choices.tagging() {
            Tagging::Adjacent { content, .. } => self.push(Member::named(content, layout)),
            _ => self.add(layout),
        }
    }

    /// Looks ahead for each tag, since the layouts of its siblings depend on it.
    #[inline]
    pub fn select_all<'t>(&mut self, value_of: impl Fn(&Self, Member) -> Option<&'t str>) {
        let mut index = 0;
        while let Some(&member) = self.listed.get(index) {
            index += 1;
            if let Some(choices) = member.tag_of
                && let Some(variant) = value_of(self, member)
            {
                self.select(choices, variant);
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Member> {
        let plain = self.plain.iter().map(|field| Member::of(field, self.side));
        plain.chain(self.listed.iter().copied())
    }

    pub fn get(&self, name: &str) -> Option<Member> {
        self.iter().find(|member| member.names().any(|known| known == name))
    }

    /// Like [`get`](Self::get), but in any letter case where that can mean only one member.
    pub fn find(&self, name: &str) -> Option<Member> {
        self.get(name).or_else(|| {
            let is_alike =
                |member: &Member| member.names().any(|known| known.eq_ignore_ascii_case(name));
            let mut alike = self.iter().filter(is_alike);
            alike.next().filter(|_| self.rest.is_none() && alike.next().is_none())
        })
    }
}
