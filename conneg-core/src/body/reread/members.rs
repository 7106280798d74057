//! Which layout a part of a body has, where `flatten` and enum tags stand in between.

use std::ptr;

use crate::shape::{Enum, Field, Kind, Layout, Scalar, Side, Spelling, Syntax, Tagging};

const TAG: &Layout = &Layout::new(Kind::Scalar(Scalar::Text));

/// The variant that each tag of an object names, as far as they have been read.
pub(super) type Tags = Vec<(&'static str, String)>;

/// Something that can stand in an object.
#[derive(Clone, Copy)]
pub(super) struct Member {
    /// `None` takes every name that no other member has.
    pub name: Option<&'static str>,
    aliases: &'static [&'static str],
    pub layout: &'static Layout,
    pub is_required: bool,
    /// The enum whose variant it names.
    pub tag_of: Option<&'static Enum>,
    /// Whether serde sets it aside, and reads it only after the whole object.
    pub is_buffered: bool,
    /// Whether the object is wrong if this is: not so in a variant that may not be the one.
    pub is_binding: bool,
    /// Whether it has a function of its own for reading, which may take more than its layout.
    pub is_custom: bool,
    is_untagged: bool,
}

impl Member {
    const ANY: Self = Self {
        name: None,
        aliases: &[],
        layout: Layout::DYNAMIC,
        is_required: false,
        tag_of: None,
        is_buffered: false,
        is_binding: true,
        is_custom: false,
        is_untagged: false,
    };

    pub fn is_called(&self, name: &str) -> bool {
        self.name == Some(name) || self.aliases.contains(&name)
    }

    fn with_field(self, field: &'static Field) -> Self {
        let layout = field.shape().read();
        let is_custom = self.is_custom || field.has_deserialize_with();
        let is_optional = matches!(layout.kind(), Kind::Option(_)) && !field.has_deserialize_with();
        let is_required = !(is_optional || field.has_default());
        Self {
            name: Some(field.name()),
            aliases: field.aliases(),
            layout,
            is_required,
            is_custom,
            ..self
        }
    }
}

/// Calls `visit` with each member of an object, and says whether it refuses other names.
pub(super) fn for_each_member(
    layout: &'static Layout,
    tags: &Tags,
    visit: &mut dyn FnMut(Member),
) -> bool {
    let mut walk = Walk { tags, visit, enums: Vec::new(), denies_unknown: false };
    walk.members(layout, Member::ANY);
    walk.denies_unknown
}

struct Walk<'a> {
    tags: &'a Tags,
    visit: &'a mut dyn FnMut(Member),
    /// The enums that have been entered, since one can hold itself.
    enums: Vec<&'static Layout>,
    denies_unknown: bool,
}

impl Walk<'_> {
    /// `outer` has the flags that the members inherit.
    fn members(&mut self, layout: &'static Layout, outer: Member) {
        let layout = layout.required(Side::Read);
        match layout.kind() {
            Kind::Record(record) => {
                self.denies_unknown |= record.denies_unknown() && outer.is_binding;
                for field in record.fields() {
                    let member = outer.with_field(field);
                    if field.is_flattened() {
                        // A flattened `Option` is `None` if anything is wrong with it.
                        let is_lenient = matches!(member.layout.kind(), Kind::Option(_));
                        let is_binding = outer.is_binding && !is_lenient && !member.is_custom;
                        self.members(
                            member.layout,
                            Member { is_buffered: true, is_binding, ..outer },
                        );
                    } else {
                        (self.visit)(member);
                    }
                }
            }
            Kind::Enum(choices) if !self.enums.iter().any(|known| ptr::eq(*known, layout)) => {
                self.enums.push(layout);
                self.variants(choices, outer);
            }
            Kind::Map(_, value) => (self.visit)(Member { layout: value.read(), ..outer }),
            Kind::Dynamic => (self.visit)(outer),
            _ => {}
        }
    }

    fn variants(&mut self, choices: &'static Enum, outer: Member) {
        let mut chosen = None;
        if let Tagging::Internal { tag } | Tagging::Adjacent { tag, .. } = choices.tagging() {
            let (name, tag_of) = (Some(tag), Some(choices));
            (self.visit)(Member { name, layout: TAG, is_required: true, tag_of, ..outer });
            let named = self.tags.iter().find(|(name, _)| *name == tag);
            chosen = named.and_then(|(_, variant)| choices.variant(variant));
        }
        let is_untagged = outer.is_untagged || choices.tagging() == Tagging::Untagged;
        let outer = Member { is_untagged, is_binding: outer.is_binding && !is_untagged, ..outer };
        let inner = Member { is_binding: outer.is_binding && chosen.is_some(), ..outer };
        for variant in chosen.map_or(choices.variants(), std::slice::from_ref) {
            let layout = variant.layout(Side::Read);
            match choices.tagging_of(variant) {
                Tagging::External => {
                    let (name, aliases) = (Some(variant.name()), variant.aliases());
                    (self.visit)(Member { name, aliases, layout, ..outer });
                }
                Tagging::Internal { .. } => {
                    self.members(layout, Member { is_buffered: true, ..inner })
                }
                Tagging::Adjacent { content, .. } => (self.visit)(Member {
                    name: Some(content),
                    layout,
                    is_required: !matches!(layout.kind(), Kind::Unit | Kind::Option(_)),
                    is_buffered: outer.is_buffered || chosen.is_none(),
                    ..inner
                }),
                Tagging::Untagged => self.members(layout, inner),
            }
        }
    }
}

/// The layouts that a value may have: several, while a tag is still to come or there is none.
#[derive(Clone, Default)]
pub(super) struct Candidates {
    first: Option<&'static Layout>,
    others: Vec<&'static Layout>,
    is_untagged: bool,
}

/// What a value may be read as, in any of the variants that serde may choose.
#[derive(Clone, Copy, Default)]
pub(super) struct Possibilities {
    /// An integer, a float or a dynamic value.
    pub number: bool,
    pub float: bool,
    /// An IP address, with a port or without.
    pub address: bool,
}

/// What the layouts of an object say about one of its names.
#[derive(Default)]
pub(super) struct Named {
    pub candidates: Candidates,
    pub is_buffered: bool,
    /// The field's own name, where the body may have an alias.
    pub name: Option<&'static str>,
    /// The name, if it is that of a tag.
    pub tag: Option<&'static str>,
}

impl Candidates {
    pub fn of(layout: &'static Layout) -> Self {
        let mut candidates = Self::default();
        candidates.add(layout, false);
        candidates
    }

    fn iter(&self) -> impl Iterator<Item = &'static Layout> {
        self.first.into_iter().chain(self.others.iter().copied())
    }

    fn add(&mut self, layout: &'static Layout, is_custom: bool) {
        let layout = layout.required(Side::Read);
        // Whatever reads a whole number takes it without its `.0`. Nothing else is known of it.
        let is_whole = matches!(layout.kind(), Kind::Scalar(Scalar::Integer { .. }));
        let is_unknown = (is_custom || layout.has_deserialize_with()) && !is_whole;
        let layout = if is_unknown { Layout::DYNAMIC } else { layout };
        if self.iter().any(|known| ptr::eq(known, layout)) {
            return;
        }
        match self.first {
            None => self.first = Some(layout),
            Some(_) => self.others.push(layout),
        }
        if let Kind::Enum(choices) = layout.kind()
            && choices.tagging() == Tagging::Untagged
        {
            self.is_untagged = true;
            for variant in choices.variants() {
                if choices.tagging_of(variant) == Tagging::Untagged {
                    self.add(variant.layout(Side::Read), false);
                }
            }
        }
    }

    /// The layout, if there is no doubt about it.
    pub fn only(&self) -> Option<&'static Layout> {
        self.first.filter(|_| self.others.is_empty() && !self.is_untagged)
    }

    /// The layout by which a number, or a format's own kind of value, is best read.
    pub fn of_single_value(&self) -> &'static Layout {
        let is_whole =
            |layout: &&Layout| matches!(layout.kind(), Kind::Scalar(Scalar::Integer { .. }));
        let mut takers = self.iter().filter(|layout| {
            use Scalar::{Decimal, F32, F64, Text, Token};
            matches!(
                layout.kind(),
                Kind::Dynamic | Kind::Scalar(Decimal | F32 | F64 | Text | Token)
            )
        });
        let best = if self.is_untagged {
            // serde tries the variants in order. Text is made of a token's compact form by its layout.
            let (first, second) = (takers.next(), takers.next());
            match (first.map(Layout::kind), second.map(Layout::kind)) {
                (Some(Kind::Scalar(Scalar::Text)), Some(Kind::Scalar(Scalar::Token))) => second,
                _ => first,
            }
        } else if self.iter().any(|layout| matches!(layout.kind(), Kind::Dynamic)) {
            None
        } else {
            let is_float =
                |layout: &&Layout| matches!(layout.kind(), Kind::Scalar(Scalar::F32 | Scalar::F64));
            let is_text = |layout: &&Layout| matches!(layout.kind(), Kind::Scalar(Scalar::Text));
            let number = self.iter().find(is_whole).or_else(|| self.iter().find(is_float));
            number.or_else(|| takers.find(|layout| !is_text(layout)))
        };
        self.only().or(best).unwrap_or(Layout::DYNAMIC)
    }

    /// What any of them could make of a value.
    pub fn possibilities(&self) -> Possibilities {
        use Scalar::{F32, F64, Integer};
        let is_number = |it: &Layout| {
            matches!(it.kind(), Kind::Dynamic | Kind::Scalar(Integer { .. } | F32 | F64))
        };
        let is_address = |it: &Layout| {
            matches!(
                it.spelling().map(Spelling::syntax),
                Some(Syntax::IpAddress | Syntax::SocketAddress)
            )
        };
        // serde never gets past a variant that takes anything.
        let mut reached = self.iter().take_while(|it| !matches!(it.kind(), Kind::Dynamic));
        Possibilities {
            number: self.iter().any(is_number),
            float: self.iter().any(|it| matches!(it.kind(), Kind::Scalar(F32 | F64))),
            address: reached.any(is_address),
        }
    }

    pub fn item(&self, index: usize) -> Self {
        let mut items = Self { is_untagged: self.is_untagged, ..Self::default() };
        for layout in self.iter() {
            let fields = match layout.kind() {
                Kind::List(item) => {
                    items.add(item.read(), false);
                    continue;
                }
                Kind::Tuple(fields) => fields,
                Kind::Record(record) if self.others.is_empty() => record.fields(),
                _ => continue,
            };
            if let Some(field) = fields.get(index) {
                items.add(field.shape().read(), field.has_deserialize_with());
            }
        }
        items
    }

    pub fn member(&self, name: &str, tags: &Tags) -> Named {
        let mut named = Named::default();
        named.candidates.is_untagged = self.is_untagged;
        let mut add = |member: Member| {
            named.candidates.is_untagged |= member.is_untagged;
            named.candidates.add(member.layout, member.is_custom);
            named.is_buffered |= member.is_buffered;
            named.name = named.name.or(member.name);
            named.tag = named.tag.or(member.tag_of.and(member.name));
        };
        for layout in self.iter() {
            // Each flattened map gets every name that is left.
            let (mut is_known, mut first_map, mut other_maps) = (false, None, Vec::new());
            for_each_member(layout, tags, &mut |member| {
                if member.is_called(name) {
                    is_known = true;
                    add(member);
                } else if member.name.is_none() && first_map.is_none() {
                    first_map = Some(member);
                } else if member.name.is_none() {
                    other_maps.push(member);
                }
            });
            if !is_known {
                first_map.into_iter().chain(other_maps).for_each(&mut add);
            }
        }
        named
    }
}
