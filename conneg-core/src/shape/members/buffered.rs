//! Finds what a value can be read as, where serde buffers it before it knows its type.
//!
//! That is so for the keys of a flattened map and of an untagged enum. A reader of text has to tell
//! a number from a string first, and a wrong guess is no error: a flattened `Option` becomes `None`.

use std::ptr;

use super::{Member, Members, Part, is_called};
use crate::shape::{Kind, Layout, Scalar, Side, Tagging};

/// The layouts that any part of a record has for `key`, in the order in which serde tries them.
/// An untagged variant is left out if it needs a key that the object does not have.
pub fn layouts_of_key(
    record: &Members,
    key: &str,
    has_key: &dyn Fn(&str) -> bool,
) -> Vec<&'static Layout> {
    let mut takers = Vec::new();
    add_takers(record, key, has_key, &[], &mut takers);
    let layout_of = |member: Member| {
        // A function may parse text. One for bytes would take the letters of the base64 for those.
        let kind = member.layout.required(Side::Read).kind();
        let may_want_text =
            member.has_deserialize_with() && !matches!(kind, Kind::Scalar(Scalar::Bytes));
        if may_want_text || member.tag_of.is_some() { Layout::DYNAMIC } else { member.layout }
    };
    takers.into_iter().map(layout_of).collect()
}

/// `path` has the layouts that [`written_instead`] has led to, since one can lead to itself.
#[cold]
fn add_takers(
    table: &Members,
    key: &str,
    has_key: &dyn Fn(&str) -> bool,
    path: &[*const Layout],
    takers: &mut Vec<Member>,
) {
    let keeps_from = |part: &Part, member: &Member| {
        let Kind::Record(record) = part.layout.kind() else { return false };
        let mut own = record.fields().iter().filter(|field| !field.is_flattened());
        let is_lacking = |field| {
            let member = Member::of(field, Side::Read);
            !field.has_marks() && member.is_required() && !member.names().any(has_key)
        };
        (part.is_untagged_variant && !part.is_option && record.fields().iter().any(is_lacking))
            || (part.span.start < member.part && own.any(|field| is_called(field, key)))
    };
    for member in table.possible.iter().filter(|it| it.is_rest || it.is_called(key)) {
        let mut around = table.parts.iter().filter(|part| part.span.contains(&member.part));
        // Two variants can flatten one type.
        let is_known = |it: &Member| it.field.zip(member.field).is_some_and(|(a, b)| ptr::eq(a, b));
        if takers.iter().any(is_known) || around.any(|part| keeps_from(part, member)) {
            continue;
        }
        match written_instead(table.parts[member.part].layout) {
            Some(written) if path.contains(&ptr::from_ref(written)) => {}
            Some(written) => {
                let path = [path, &[written]].concat();
                add_takers(Members::of(written, Side::Read), key, has_key, &path, takers);
            }
            None => takers.push(*member),
        }
    }
}

/// Whether a value of this layout can be a string to serde.
pub fn can_be_text(layout: &Layout) -> bool {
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

/// Whether only a value can say what it is.
#[inline]
pub fn is_dynamic(layout: &Layout) -> bool {
    match layout.kind() {
        Kind::Enum(choices) => choices.tagging() == Tagging::Untagged,
        kind => matches!(kind, Kind::Dynamic),
    }
}

/// What a type writes, if it is read through any value, or through a map or list of any values.
#[inline]
pub fn written_instead(layout: &Layout) -> Option<&'static Layout> {
    let written = layout.as_written()?;
    let inner = match layout.kind() {
        Kind::List(inner) | Kind::Map(_, inner) => inner.read(),
        _ => layout,
    };
    (matches!(inner.kind(), Kind::Dynamic) && !is_dynamic(written)).then_some(written)
}
