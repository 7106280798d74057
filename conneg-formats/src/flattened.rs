//! Finds what a key can stand for among a record's flattened maps and untagged enums.
//!
//! serde buffers such a key's value before it knows its type, so a reader of text has to tell a
//! number from a string first. A wrong guess is no error there: a flattened `Option` becomes `None`.

use conneg_core::shape::{Field, Kind, Layout, Scalar, Side, Tagging, Variant};

use crate::members::{Member, Members, is_called, written_instead};

/// The layouts that any part of a record has for `key`, in the order in which serde tries them.
/// A variant is left out if it needs a key that the record does not have.
pub(crate) fn layouts_of_key(
    record: &Members,
    key: &str,
    has_key: &dyn Fn(&str) -> bool,
) -> Vec<&'static Layout> {
    let mut search =
        Search { key, has_key, chosen: &record.chosen, found: Vec::new(), enums: Vec::new() };
    search.within(record.layout);
    search.found
}

/// Whether a value of this layout can be a string to serde.
pub(crate) fn can_be_text(layout: &Layout) -> bool {
    let is_text = |layout: &Layout| {
        let layout = layout.required(Side::Read);
        layout.has_deserialize_with()
            || match written_instead(layout).unwrap_or(layout).kind() {
                Kind::Scalar(scalar) => {
                    matches!(scalar, Scalar::Text | Scalar::Token | Scalar::Char | Scalar::Decimal)
                }
                kind => matches!(kind, Kind::Dynamic | Kind::Enum(_) | Kind::Option(_)),
            }
    };
    match layout.required(Side::Read).kind() {
        Kind::Enum(choices) => choices.variants().iter().any(|it| match choices.tagging_of(it) {
            Tagging::External => it.is_unit(),
            Tagging::Untagged => is_text(it.layout(Side::Read)),
            Tagging::Internal { .. } | Tagging::Adjacent { .. } => false,
        }),
        _ => is_text(layout),
    }
}

/// Whether a function of the user's may parse the field from text. One for bytes would take the
/// letters of the base64 for those.
fn may_want_text(field: &Field) -> bool {
    let kind = field.shape().read().required(Side::Read).kind();
    field.has_deserialize_with() && !matches!(kind, Kind::Scalar(Scalar::Bytes))
}

struct Search<'k> {
    key: &'k str,
    has_key: &'k dyn Fn(&str) -> bool,
    chosen: &'k [&'static Variant],
    found: Vec<&'static Layout>,
    /// Those that were looked into, since an enum can hold itself.
    enums: Vec<&'static Layout>,
}

impl Search<'_> {
    fn lacks_a_field_of(&self, variant: &Layout) -> bool {
        let Kind::Record(record) = variant.kind() else { return false };
        record.fields().iter().any(|field| {
            let member = Member::of(field, Side::Read);
            !field.has_marks() && member.is_required() && !member.names().any(self.has_key)
        })
    }

    fn within(&mut self, layout: &'static Layout) {
        let layout = layout.required(Side::Read);
        let layout = written_instead(layout).unwrap_or(layout);
        let key = self.key;
        match layout.kind() {
            Kind::Record(record) => {
                let fields = || record.fields().iter();
                // serde gives a name to the record's own field, and then to no flattened one.
                match fields().filter(|it| !it.is_flattened()).find(|it| is_called(it, key)) {
                    Some(field) if may_want_text(field) => self.found.push(Layout::DYNAMIC),
                    Some(field) => self.found.push(field.shape().read()),
                    None => fields()
                        .filter(|it| it.is_flattened())
                        .for_each(|it| self.within(it.shape().read())),
                }
            }
            Kind::Enum(choices) if !self.enums.iter().any(|it| std::ptr::eq(*it, layout)) => {
                self.enums.push(layout);
                let is_chosen =
                    |it: &&Variant| self.chosen.iter().any(|own| std::ptr::eq(*own, *it));
                let chosen = choices.variants().iter().find(is_chosen);
                for variant in chosen.map_or(choices.variants(), std::slice::from_ref) {
                    let data = variant.layout(Side::Read);
                    match choices.tagging_of(variant) {
                        Tagging::Internal { tag } | Tagging::Adjacent { tag, .. } if tag == key => {
                            self.found.push(Layout::DYNAMIC);
                        }
                        Tagging::Adjacent { content, .. } if content == key => {
                            self.found.push(data)
                        }
                        Tagging::External
                            if variant.name() == key || variant.aliases().contains(&key) =>
                        {
                            self.found.push(data);
                        }
                        Tagging::Untagged if self.lacks_a_field_of(data) => {}
                        Tagging::Internal { .. } | Tagging::Untagged => self.within(data),
                        Tagging::Adjacent { .. } | Tagging::External => {}
                    }
                }
            }
            Kind::Map(_, values) => self.found.push(values.read()),
            Kind::Dynamic => self.found.push(Layout::DYNAMIC),
            _ => {}
        }
    }
}
