//! The names that can stand inside one element or object: a record's fields, and what `flatten` and enum
//! tags add to them.

use conneg_core::shape::{Enum, Field, Kind, Layout, Scalar, Side, Tagging, Variant};

const TEXT: &Layout = &Layout::new(Kind::Scalar(Scalar::Text));
const TAG: &Layout = &Layout::new(Kind::Scalar(Scalar::Token));

/// Why a name is expected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The layout has it.
    Declared,
    /// The type writes it, and reads it among names of any kind.
    Written,
    /// It belongs to one variant of an untagged enum, which may not be the one that was sent.
    Variant,
}

#[derive(Clone, Copy)]
pub(crate) struct Member {
    pub name: &'static str,
    pub layout: &'static Layout,
    pub aliases: &'static [&'static str],
    pub field: Option<&'static Field>,
    /// The variant of a flattened enum that it is.
    pub variant: Option<&'static Variant>,
    /// The flattened record that it is a field of.
    pub owner: Option<&'static Layout>,
    /// What the innermost flattened `Option` around it holds.
    pub group: Option<&'static Layout>,
    /// Whether it is within a flattened `Option` or enum, and so can be absent.
    pub is_optional: bool,
    /// Whether it is the `content` of an adjacently tagged enum.
    pub is_content: bool,
    pub origin: Origin,
    /// The enum whose variant this member names.
    pub tag_of: Option<&'static Enum>,
}

impl Member {
    #[inline]
    pub fn of(field: &'static Field, side: Side) -> Self {
        let layout = field.shape().on(side);
        Self { aliases: field.aliases(), field: Some(field), ..Self::named(field.name(), layout) }
    }

    #[inline]
    fn named(name: &'static str, layout: &'static Layout) -> Self {
        Self {
            name,
            layout,
            aliases: &[],
            field: None,
            variant: None,
            owner: None,
            group: None,
            is_optional: false,
            is_content: false,
            origin: Origin::Declared,
            tag_of: None,
        }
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

    /// Whether serde refuses a value that lacks it.
    pub fn is_required(&self) -> bool {
        let is_option = matches!(self.layout.kind(), Kind::Option(_));
        self.origin == Origin::Declared && !(is_option || self.is_optional || self.has_default())
    }

    #[inline]
    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.aliases.contains(&name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.aliases.iter().copied())
    }
}

/// What the members that are being added have in common.
#[derive(Clone, Copy)]
struct Within {
    is_flattened: bool,
    is_optional: bool,
    group: Option<&'static Layout>,
    origin: Origin,
}

impl Within {
    const OWN: Self =
        Self { is_flattened: false, is_optional: false, group: None, origin: Origin::Declared };
}

#[derive(Clone)]
pub(crate) struct Members {
    side: Side,
    pub layout: &'static Layout,
    /// The fields of a record with nothing flattened, which need no list of their own.
    plain: &'static [Field],
    listed: Vec<Member>,
    /// The layouts of keys and values that are no member's, if there can be any.
    pub rest: Option<(&'static Layout, &'static Layout)>,
    pub denies_unknown: bool,
    /// The data of the internally tagged variants that were selected.
    selected: Vec<&'static Layout>,
    /// Every variant that a tag has named.
    pub chosen: Vec<&'static Variant>,
}

impl Members {
    #[inline]
    pub fn of(layout: &'static Layout, side: Side) -> Self {
        let (listed, selected) = (Vec::new(), Vec::new());
        let mut members = Self {
            side,
            layout,
            plain: &[],
            listed,
            rest: None,
            denies_unknown: false,
            selected,
            chosen: Vec::new(),
        };
        match layout.kind() {
            Kind::Record(record) if !record.has_flattened() => {
                members.plain = record.fields();
                members.denies_unknown = record.denies_unknown();
            }
            _ => members.add(layout, Within::OWN),
        }
        members
    }

    /// Those of an enum's variants that have a tag, though it has untagged ones too.
    pub fn of_tagged(choices: &'static Enum, side: Side) -> Self {
        let mut members = Self::of(&const { Layout::new(Kind::Unit) }, side);
        members.add_variants(choices, Within::OWN);
        members
    }

    fn add(&mut self, layout: &'static Layout, mut within: Within) {
        let side = self.side;
        if matches!(layout.kind(), Kind::Option(_)) {
            (within.is_optional, within.group) = (true, Some(layout.required(side)));
        }
        let layout = layout.required(side);
        let is_declared = within.origin == Origin::Declared;
        match layout.kind() {
            Kind::Record(record) => {
                self.denies_unknown |= record.denies_unknown() && is_declared;
                // serde gives a name to the record's own field before any flattened one.
                let own = record.fields().iter().filter(|field| !field.is_flattened());
                for field in own.chain(record.fields().iter().filter(|field| field.is_flattened()))
                {
                    if field.is_flattened() {
                        let (inner, denied) = (field.shape().on(side), self.denies_unknown);
                        self.add(inner, Within { is_flattened: true, ..within });
                        // serde shows a flattened struct only its own fields, so it denies none.
                        if matches!(inner.required(side).kind(), Kind::Record(it) if !it.has_flattened())
                        {
                            self.denies_unknown = denied;
                        }
                    } else {
                        let owner = within.is_flattened.then_some(layout);
                        self.push(Member { owner, ..Member::of(field, side) }, within);
                    }
                }
            }
            Kind::Enum(choices) if choices.tagging() != Tagging::Untagged => {
                self.add_variants(choices, within);
            }
            Kind::Map(key, value) if is_declared => self.open(key.on(side), value.on(side)),
            Kind::Map(..) | Kind::Enum(_) | Kind::Dynamic if is_declared || self.rest.is_none() => {
                self.open(TEXT, Layout::DYNAMIC);
            }
            _ => {}
        }
    }

    fn add_variants(&mut self, choices: &'static Enum, within: Within) {
        for variant in choices.variants() {
            match choices.tagging_of(variant) {
                Tagging::External => {
                    let member = Member::named(variant.name(), variant.layout(self.side));
                    let member =
                        Member { aliases: variant.aliases(), variant: Some(variant), ..member };
                    self.push(member, Within { is_optional: true, ..within });
                }
                Tagging::Internal { tag } | Tagging::Adjacent { tag, .. } => {
                    return self
                        .push(Member { tag_of: Some(choices), ..Member::named(tag, TAG) }, within);
                }
                Tagging::Untagged => {}
            }
        }
    }

    /// Adds the names of another layout that the same value may have. Those that are known stay.
    pub fn add_guesses(&mut self, layout: &'static Layout, origin: Origin) {
        let side = self.side;
        self.listed.extend(std::mem::take(&mut self.plain).iter().map(|it| Member::of(it, side)));
        self.add(layout, Within { origin, ..Within::OWN });
    }

    /// Adds what the type, its selected variants, and each type flattened into those, write but read
    /// by no name of their own.
    pub fn add_written(&mut self, layout: &'static Layout) {
        for variant in std::mem::take(&mut self.selected) {
            self.add_written(variant);
        }
        let (layout, Some(_)) = (layout.required(self.side), self.rest) else { return };
        if let Some(written) = layout.as_written() {
            self.add_guesses(written, Origin::Written);
        }
        if let Kind::Record(record) = layout.kind() {
            for field in record.fields().iter().filter(|field| field.is_flattened()) {
                self.add_written(field.shape().on(self.side));
            }
        }
    }

    /// A name counts once, which also ends the search for tags in an enum that holds itself.
    fn push(&mut self, member: Member, Within { is_optional, group, origin, .. }: Within) {
        if self.listed.iter().all(|known| known.name != member.name) {
            self.listed.push(Member { is_optional, group, origin, ..member });
        }
    }

    fn open(&mut self, key: &'static Layout, value: &'static Layout) {
        self.rest = Some(if self.rest.is_none() { (key, value) } else { (TEXT, Layout::DYNAMIC) });
    }

    /// Adds the members of the variant that a tag names.
    pub fn select(&mut self, choices: &'static Enum, name: &str) {
        let Some(variant) = choices.variant(name) else { return };
        self.chosen.push(variant);
        let is_tag = |member: &&Member| member.tag_of.is_some_and(|it| std::ptr::eq(it, choices));
        let origin = self.listed.iter().find(is_tag).map_or(Origin::Declared, |tag| tag.origin);
        let (layout, within) = (variant.layout(self.side), Within { origin, ..Within::OWN });
        match choices.tagging_of(variant) {
            Tagging::Adjacent { content, .. } => {
                let is_optional = variant.is_unit();
                let content = Member { is_content: true, ..Member::named(content, layout) };
                self.push(content, Within { is_optional, ..within });
            }
            Tagging::Internal { .. } => {
                self.add(layout, Within { is_flattened: true, ..within });
                self.selected.extend(self.rest.map(|_| layout));
            }
            Tagging::External | Tagging::Untagged => {}
        }
    }

    /// Whether this is the tag of a flattened `Option`, beside a map that can have its name as a key.
    pub fn may_be_key(&self, tag: &Member) -> bool {
        tag.tag_of.is_some() && tag.is_optional && self.rest.is_some()
    }

    /// Looks ahead for each tag, since the layouts of its siblings depend on it.
    #[inline]
    pub fn select_all<'t>(&mut self, mut value_of: impl FnMut(&Self, Member) -> Option<&'t str>) {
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

    pub fn iter(&self) -> impl Iterator<Item = Member> + Clone {
        let plain = self.plain.iter().map(|field| Member::of(field, self.side));
        plain.chain(self.listed.iter().copied())
    }

    pub fn get(&self, name: &str) -> Option<Member> {
        match self.plain.iter().find(|field| is_called(field, name)) {
            Some(field) => Some(Member::of(field, self.side)),
            None => self.listed.iter().find(|member| member.is_called(name)).copied(),
        }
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

    /// The fields that the record, or one flattened into it, writes but does not read. Their names
    /// are no other spelling of a field that it does read.
    pub fn unread(&self) -> Vec<Member> {
        fn add(layout: &'static Layout, all: &mut Vec<Member>) {
            let Kind::Record(record) = layout.kind() else { return };
            if let Some(written) = layout.as_written() {
                all.extend(Members::of(written, Side::Written).iter());
            }
            for field in record.fields().iter().filter(|field| field.is_flattened()) {
                add(field.shape().read().required(Side::Read), all);
            }
        }
        let mut all = Vec::new();
        add(self.layout, &mut all);
        self.chosen.iter().for_each(|it| add(it.layout(Side::Read), &mut all));
        all.retain(|member| self.get(member.name).is_none());
        all
    }
}

/// The fields of a record, with those of each flattened record in its place.
pub(crate) fn fields_within(layout: &'static Layout, side: Side) -> Vec<&'static Field> {
    let Kind::Record(record) = layout.kind() else { return Vec::new() };
    let of_field = |field: &'static Field| {
        let inner = field.is_flattened().then(|| field.shape().on(side).required(side));
        match inner.filter(|inner| matches!(inner.kind(), Kind::Record(_))) {
            Some(inner) => fields_within(inner, side),
            None => vec![field],
        }
    };
    record.fields().iter().flat_map(of_field).collect()
}

/// Whether serde reads `name` into this field.
#[inline]
pub(crate) fn is_called(field: &Field, name: &str) -> bool {
    field.name() == name || field.aliases().contains(&name)
}

/// Whether only a value can say what it is.
#[inline]
pub(crate) fn is_dynamic(layout: &Layout) -> bool {
    match layout.kind() {
        Kind::Enum(choices) => choices.tagging() == Tagging::Untagged,
        kind => matches!(kind, Kind::Dynamic),
    }
}

/// What a type writes, if it is read through any value, or through a map or list of any values.
pub(crate) fn written_instead(layout: &Layout) -> Option<&'static Layout> {
    let written = layout.as_written()?;
    let inner = match layout.kind() {
        Kind::List(inner) | Kind::Map(_, inner) => inner.read(),
        _ => layout,
    };
    (matches!(inner.kind(), Kind::Dynamic) && !is_dynamic(written)).then_some(written)
}
