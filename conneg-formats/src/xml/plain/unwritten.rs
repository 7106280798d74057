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

/// Whether a flattened `Option` of this record is `Some` to serde when nothing is written for it.
/// Then nothing stands for its empty value, and need not be kept for `None`.
pub(super) fn is_always_some(record: &Layout) -> bool {
    let Kind::Record(record) = record.as_written().unwrap_or(record).kind() else { return false };
    record.fields().iter().all(|field| {
        let is_option = matches!(field.outline().read().kind(), Kind::Option(_));
        (field.has_default() || is_option) && can_be_unwritten(field)
    })
}

/// Whether writing nothing for a member's empty value would stand for something else: a skipped
/// default, or the `None` of a flattened `Option` that has no field to show that it is `Some`.
pub(super) fn must_be_stated(member: &Member) -> bool {
    let Some(field) = member.field else { return false };
    let can_be_unseen = |field: &Field| {
        let is_option = matches!(field.outline().written().kind(), Kind::Option(_));
        let omits = field.is_attribute() || field.is_choice() || field.omits_none();
        field.is_repeated() || field.is_skippable() || field.is_flattened() || (is_option && omits)
    };
    let may_be_none = |group: &'static Layout| {
        let Kind::Record(record) = group.kind() else { return false };
        record.fields().iter().all(can_be_unseen) && !is_always_some(group)
    };
    (field.is_repeated() && member.group.is_some_and(may_be_none))
        || (field.has_default() && field.is_skippable())
}

fn can_be_unwritten(field: &Field) -> bool {
    let can_be_none = matches!(field.outline().written().kind(), Kind::Option(_) | Kind::Dynamic);
    field.is_skippable()
        || field.is_repeated()
        || field.is_flattened()
        || field.is_text()
        || (can_be_none && omits_none(field))
}
