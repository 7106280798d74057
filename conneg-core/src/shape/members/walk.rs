//! Lists the members of a layout. serde's rules for `flatten` and for enum tags stand here alone.

use std::ops::Range;
use std::ptr;

use super::{Member, Subject, is_verbatim};
use crate::shape::{Enum, Field, Kind, Layout, Record, Scalar, Tagging};

const TAG: &Layout = &Layout::new(Kind::Scalar(Scalar::Token));

/// A type whose members stand in the object: the layout itself, a flattened field, or the data of
/// an internally tagged or untagged variant.
pub struct Part {
    /// Without any `Option` around it.
    pub layout: &'static Layout,
    /// The flattened field that it is.
    pub field: Option<&'static Field>,
    /// The positions of this part and of those within it.
    pub span: Range<usize>,
    /// Whether it is in an `Option` of its own.
    pub is_option: bool,
    /// What its members have in common.
    pub common: Member,
    pub(crate) denies_unknown: bool,
    pub(super) is_untagged_variant: bool,
}

/// The ways in which a part gets into the one around it.
#[derive(Clone, Copy)]
enum Via {
    Root,
    Flatten(&'static Field),
    InternalTag,
    Untagged,
}

/// The parts and members of `subject`, in the order of their declaration.
pub(super) fn walk(subject: &Subject) -> (Vec<Part>, Vec<Member>) {
    let mut walk = Walk { subject, parts: Vec::new(), members: Vec::new(), path: Vec::new() };
    walk.part(subject.layout, Via::Root, Member::OWN);
    (walk.parts, walk.members)
}

/// In each method, `outer` has what the members that are added inherit.
struct Walk<'a> {
    subject: &'a Subject,
    parts: Vec<Part>,
    members: Vec<Member>,
    /// The layouts around the current one, since an enum can hold itself.
    path: Vec<&'static Layout>,
}

impl Walk<'_> {
    #[cold]
    fn part(&mut self, layout: &'static Layout, via: Via, mut outer: Member) {
        let (side, at) = (self.subject.side, self.parts.len());
        let (is_option, layout) = (matches!(layout.kind(), Kind::Option(_)), layout.required(side));
        if self.path.iter().any(|known| ptr::eq(*known, layout)) {
            return;
        }
        let field = if let Via::Flatten(field) = via { Some(field) } else { None };
        outer.is_buffered |= matches!(via, Via::Flatten(_) | Via::InternalTag);
        outer.is_binding &= !field.is_some_and(|it| is_option || it.has_deserialize_with());
        outer.is_verbatim |= field.is_some_and(is_verbatim);
        if is_option {
            (outer.is_optional, outer.group) = (true, Some(layout));
        }
        outer.part = at;
        // serde shows a flattened struct only its own fields, unless it has flattened ones too.
        let denies_unknown = matches!(layout.kind(), Kind::Record(record)
            if record.denies_unknown() && (field.is_none() || record.has_flattened()));
        self.parts.push(Part {
            layout,
            field,
            span: at..at,
            is_option,
            common: outer,
            denies_unknown,
            is_untagged_variant: matches!(via, Via::Untagged),
        });
        self.path.push(layout);
        match layout.kind() {
            Kind::Record(record) => self.fields(record, (at > 0).then_some(layout), outer),
            Kind::Enum(choices) => self.variants(choices, outer),
            Kind::Map(_, value) => {
                self.members.push(Member { layout: value.on(side), is_rest: true, ..outer });
            }
            Kind::Dynamic => self.members.push(Member { is_rest: true, ..outer }),
            _ => {}
        }
        self.path.pop();
        self.parts[at].span.end = self.parts.len();
    }

    fn fields(&mut self, record: &Record, owner: Option<&'static Layout>, outer: Member) {
        for field in record.fields() {
            let member = outer.for_field(field, self.subject.side);
            if field.is_flattened() {
                self.part(member.layout, Via::Flatten(field), outer);
            } else {
                let is_verbatim = outer.is_verbatim || is_verbatim(field);
                self.members.push(Member { owner, is_verbatim, ..member });
            }
        }
    }

    fn variants(&mut self, choices: &'static Enum, mut outer: Member) {
        let Subject { side, chosen, .. } = self.subject;
        let is_untagged = self.subject.is_untagged(outer.part, choices);
        if is_untagged {
            (outer.is_untagged, outer.is_tentative, outer.is_binding) = (true, true, false);
        }
        let tag = choices.variants().iter().find_map(|variant| match choices.tagging_of(variant) {
            Tagging::Internal { tag } | Tagging::Adjacent { tag, .. } => Some(tag),
            Tagging::External | Tagging::Untagged => None,
        });
        let tag = tag.map(|name| Member { name, layout: TAG, tag_of: Some(choices), ..outer });
        self.members.extend(tag);

        let named = self.subject.turn_of(choices);
        // Once its tag is there, a flattened `Option` of the enum is meant to be `Some`.
        let inner = Member {
            is_optional: false,
            group: None,
            is_tentative: outer.is_tentative || named.is_none(),
            is_binding: outer.is_binding && named.is_some(),
            tags_read: outer.tags_read.max(named.map_or(0, |at| at + 1)),
            ..outer
        };
        for variant in named.map_or(choices.variants(), |at| std::slice::from_ref(chosen[at].1)) {
            let layout = variant.layout(*side);
            match choices.tagging_of(variant) {
                Tagging::External => self.members.push(Member {
                    name: variant.name(),
                    aliases: variant.aliases(),
                    layout,
                    variant: Some(variant),
                    is_optional: true,
                    ..outer
                }),
                Tagging::Adjacent { content, .. } => self.members.push(Member {
                    name: content,
                    layout,
                    is_content: true,
                    is_optional: variant.is_unit(),
                    is_buffered: outer.is_buffered || named.is_none(),
                    ..inner
                }),
                Tagging::Internal { .. } => self.part(layout, Via::InternalTag, inner),
                Tagging::Untagged if is_untagged => self.part(layout, Via::Untagged, inner),
                Tagging::Untagged => {}
            }
        }
    }
}
