//! Which fields can leave no trace in a document. The writer and the reader must agree on that.

use conneg_core::shape::{Field, Kind, Layout};

use crate::members::Member;

/// Whether `None` is written as nothing.
pub(super) fn omits_none(field: &Field) -> bool {
    field.is_attribute() || field.is_text() || field.is_choice() || field.omits_none()
}

/// Whether a document must have it. serde requires an `Option` that has `deserialize_with`, but
/// where `None` is written as nothing the reader supplies that.
pub(super) fn must_be_given(member: &Member) -> bool {
    let is_option = matches!(member.layout.kind(), Kind::Option(_));
    member.is_required() && !(is_option && member.field.is_some_and(omits_none))
}

/// Whether serde reads a flattened `Option` of this record as `Some` when nothing is written for
/// it, since no field is required. An empty `Some` then needs nothing to tell it from `None`.
pub(super) fn is_always_some(record: &Layout) -> bool {
    let Kind::Record(record) = record.as_written().unwrap_or(record).kind() else { return false };
    record.fields().iter().all(|field| {
        let is_option = matches!(field.outline().read().kind(), Kind::Option(_));
        let is_dynamic = matches!(field.outline().written().kind(), Kind::Dynamic);
        (field.has_default() || is_option)
            && (can_be_unwritten(field) || field.is_text() || (is_dynamic && omits_none(field)))
    })
}

/// Whether a member's empty value must be written as `<entry key="…"/>`, since nothing at all
/// would be read as a skipped field's default, or as the `None` of the flattened `Option` around it.
pub(super) fn must_be_stated(member: &Member) -> bool {
    let Some(field) = member.field else { return false };
    let may_be_none = |group: &'static Layout| {
        let Kind::Record(record) = group.kind() else { return false };
        record.fields().iter().all(can_be_unwritten) && !is_always_some(group)
    };
    (field.is_repeated() && member.group.is_some_and(may_be_none))
        || (field.has_default() && field.is_skippable())
}

/// Whether some value of the field has no element or attribute, where others have one.
fn can_be_unwritten(field: &Field) -> bool {
    let is_option = matches!(field.outline().written().kind(), Kind::Option(_));
    let omits = field.is_attribute() || field.is_choice() || field.omits_none();
    (is_option && omits) || field.is_repeated() || field.is_skippable() || field.is_flattened()
}
