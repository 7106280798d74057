//! Which layout a part of a body has, where `flatten` and enum tags stand in between.

use std::borrow::Cow;
use std::ptr;

use crate::engine::guide::Possibilities;
use crate::shape::cache::ShapeCache;
use crate::shape::members::{Member, Members};
use crate::shape::{Kind, Layout, Scalar, Side, Spelling, Syntax, Tagging};

const TEXT: &Layout = &Layout::new(Kind::Scalar(Scalar::Text));

/// The variant that each tag of an object names, as far as they have been read.
pub(super) type Tags = Vec<(&'static str, String)>;

/// The layouts that a value may have: several, while a tag is still to come or there is none.
#[derive(Clone, Default)]
pub(super) struct Candidates {
    first: Option<&'static Layout>,
    others: Cow<'static, [&'static Layout]>,
    is_untagged: bool,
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
    /// Whether any member, or a flattened map, takes the name, even in a variant that is in doubt.
    pub is_known: bool,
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
        let layout = as_read(layout, is_custom);
        match layout.kind() {
            Kind::Enum(choices) if choices.tagging() == Tagging::Untagged => {
                static UNTAGGED: ShapeCache<Candidates> = ShapeCache::new();
                let all = UNTAGGED.get(layout, || Self::default().with_variants(layout));
                self.is_untagged = true;
                match self.first {
                    None => (self.first, self.others) = (all.first, Cow::Borrowed(&*all.others)),
                    Some(_) => all.iter().for_each(|layout| _ = self.insert(layout)),
                }
            }
            _ => _ = self.insert(layout),
        }
    }

    /// Says whether the layout is new.
    fn insert(&mut self, layout: &'static Layout) -> bool {
        let is_new = !self.iter().any(|known| ptr::eq(known, layout));
        match self.first {
            None => self.first = Some(layout),
            Some(_) if is_new => self.others.to_mut().push(layout),
            Some(_) => {}
        }
        is_new
    }

    /// Adds a layout, and those of its untagged variants at any depth.
    fn with_variants(mut self, layout: &'static Layout) -> Self {
        if self.insert(layout)
            && let Kind::Enum(choices) = layout.kind()
        {
            for variant in choices.variants() {
                if choices.tagging_of(variant) == Tagging::Untagged {
                    self = self.with_variants(as_read(variant.layout(Side::Read), false));
                }
            }
        }
        self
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

    /// The table of each layout that has members, given the tags that have been read.
    fn tables(&self, tags: &Tags) -> impl Iterator<Item = &'static Members> {
        let value_of = |_: &_, tag: Member| Some(&*tags.iter().find(|it| it.0 == tag.name)?.1);
        let objects = self.iter().filter(|layout| !matches!(layout.kind(), Kind::Scalar(_)));
        objects.map(move |layout| Members::of(layout, Side::Read).select_all(value_of))
    }

    pub fn member(&self, name: &str, tags: &Tags) -> Named {
        let mut named = Named::default();
        named.candidates.is_untagged = self.is_untagged;
        for members in self.tables(tags) {
            let (mut is_member, mut is_certain) = (false, false);
            for member in members.possible().filter(|member| member.is_called(name)) {
                (is_member, is_certain) = (true, is_certain || !member.is_tentative);
                named.name = named.name.or(Some(member.name));
                named.add(member);
            }
            // Each flattened map gets every name that is left. Until the tag is read, that can also be
            // the name of one variant's integer, whose rules must not apply to another's float.
            let is_float = |map: &Member| {
                matches!(
                    map.layout.required(Side::Read).kind(),
                    Kind::Scalar(Scalar::F32 | Scalar::F64)
                )
            };
            let maps =
                members.possible_maps().filter(|map| !is_member || (!is_certain && is_float(map)));
            maps.for_each(|map| named.add(map));
        }
        named
    }

    /// Whether serde could refuse a name that is not [known](Named::is_known), in any layout or
    /// variant that the object may have. If not, leaving that name out changes nothing.
    pub fn denies_unknown(&self, tags: &Tags) -> bool {
        self.tables(tags).flat_map(Members::parts).any(|part| match part.layout.kind() {
            // An unknown name is an unknown variant, and the shape does not say whether an
            // adjacently tagged enum has `deny_unknown_fields`.
            Kind::Enum(choices) if part.field.is_none() => choices.variants().iter().any(|it| {
                matches!(choices.tagging_of(it), Tagging::External | Tagging::Adjacent { .. })
            }),
            _ => part.denies_unknown,
        })
    }
}

impl Named {
    fn add(&mut self, member: &Member) {
        let layout = if member.tag_of.is_some() { TEXT } else { member.layout };
        self.candidates.is_untagged |= member.is_untagged;
        self.candidates.add(layout, member.has_deserialize_with());
        self.is_buffered |= member.is_buffered;
        self.is_known = true;
        // Beside untagged variants, a tag does not settle which variant serde reads.
        if member.tag_of.is_some_and(|choices| choices.tagging() != Tagging::Untagged) {
            self.tag = self.tag.or(Some(member.name));
        }
    }
}

/// What is known of a value of this layout. `is_custom` says that a function of the user's reads it.
fn as_read(layout: &'static Layout, is_custom: bool) -> &'static Layout {
    let layout = layout.required(Side::Read);
    // Whatever reads a whole number takes it without its `.0`. Nothing else is known of it.
    let is_whole = matches!(layout.kind(), Kind::Scalar(Scalar::Integer { .. }));
    if (is_custom || layout.has_deserialize_with()) && !is_whole { Layout::DYNAMIC } else { layout }
}
