//! The reasons for which a value need not come back. The test counts each, and caps it.

use conneg::shape::{Kind, Layout, Side};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::erased::AnyValue;
use crate::sample::has_no_text;
use crate::shown::{narrowed, without_null_entries};
use crate::trip::Mishap::{Changed, Refused, Unwritten};
use crate::trip::{Mishap, Trip};
use crate::{Loss, WITHOUT_HINTS, hints, keys};

/// Why a trip that did not give its value back is no failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Excuse {
    /// No form says this value, so none was sent.
    NoForm,
    /// [`Loss::EmptyList`].
    EmptyList,
    /// [`Loss::ForbiddenCharacter`]. No sample has U+0000, but it is the default of a `char`.
    ForbiddenCharacter,
    /// [`Loss::BytesAsText`].
    BytesAsText,
    /// [`Loss::SkippedText`].
    SkippedText,
    /// [`Loss::RepeatedKey`]: the writer or the reader gave an error.
    SharedKeyRefused,
    /// [`Loss::RepeatedKey`]: another value came back, as one does from serde_json.
    SharedKeyChanged,
    /// [`Loss::RepeatedKey`]: XML dropped a map's `None` under the name of a field.
    SharedKeyNone,
    /// serde_json changes the value, and makes the same of what came back. The format kept one part
    /// of it, and changed another alike.
    ChangedAlike,
    /// serde_json changes more of the value than its skipped fields, and the reader refused it.
    ChangedAndRefused,
    /// Without hints, the document is as much that of the value that came back: 5 is also "5".
    SameText,
    /// The type is one that only hints explain, as [`Traits`](crate::Traits) says.
    NeedsHints,
    /// Without hints, the reader refused to guess.
    RefusedWithoutHints,
}

impl Excuse {
    /// Those for a document as it was written. A trip counts for the first that covers it.
    const AS_WRITTEN: &[Self] = &[
        Self::NoForm,
        Self::EmptyList,
        Self::ForbiddenCharacter,
        Self::BytesAsText,
        Self::SkippedText,
        Self::SharedKeyRefused,
        Self::SharedKeyChanged,
        Self::SharedKeyNone,
        Self::ChangedAlike,
        Self::ChangedAndRefused,
    ];

    const WITHOUT_HINTS: &[Self] = &[Self::SameText, Self::NeedsHints, Self::RefusedWithoutHints];

    /// The excuse for a mishap in `format`, which is the codec's or [`WITHOUT_HINTS`].
    pub(crate) fn find(format: &str, trip: &Trip<'_>, mishap: Mishap<'_>) -> Option<Self> {
        let all = match format {
            // What serde_json reads back whole, conneg must read too.
            "JSON" => &[Self::ChangedAndRefused],
            WITHOUT_HINTS => Self::WITHOUT_HINTS,
            _ => Self::AS_WRITTEN,
        };
        all.iter().copied().find(|excuse| excuse.covers(trip, mishap))
    }

    fn covers(self, trip: &Trip<'_>, mishap: Mishap<'_>) -> bool {
        let Trip { codec, traits, value, original, expected, as_read } = *trip;
        let has = |loss: Loss| loss.is_in(codec.format);
        match (self, mishap) {
            (Self::NoForm, Unwritten) => codec.format == "Form",
            (Self::EmptyList, Refused { document }) => has(Loss::EmptyList) && document.is_empty(),
            (Self::ForbiddenCharacter, Changed { shown, .. }) => {
                has(Loss::ForbiddenCharacter) && shown == original.replace("'\\0'", "'\u{fffd}'")
            }
            (Self::BytesAsText, Changed { read, .. }) => {
                has(Loss::BytesAsText) && traits.has_untagged_bytes && lists(read) < lists(value)
            }
            (Self::SkippedText, Changed { .. }) => {
                has(Loss::SkippedText)
                    && skips_only_defaults(codec.shape.read())
                    && has_blank_row(value)
            }
            (Self::SharedKeyRefused, Unwritten | Refused { .. }) => shares_key(trip),
            (Self::SharedKeyChanged, Changed { shown, .. }) => {
                (!trip.is_kept() || narrowed(shown) == narrowed(original)) && shares_key(trip)
            }
            (Self::SharedKeyNone, Changed { shown, .. }) => {
                codec.format == "XML"
                    && without_null_entries(shown) == without_null_entries(original)
                    && keys::are_named_like_fields(codec.shape, original)
            }
            (Self::ChangedAlike, Changed { read, .. }) => {
                !trip.is_kept()
                    && codec.through_json(read).is_some_and(|it| format!("{it:?}") == expected)
            }
            // That serde skips a field is no reason to refuse the rest.
            (Self::ChangedAndRefused, Refused { .. }) => !trip.is_kept() && expected != as_read,
            (Self::SameText, Changed { document, read, .. }) => {
                codec.written(read).is_ok_and(|own| hints::says_all(&own, document))
            }
            (Self::NeedsHints, _) => traits.needs_hints,
            (Self::RefusedWithoutHints, Refused { .. }) => true,
            _ => false,
        }
    }
}

/// Whether two fields share a key, in a format that then loses something.
fn shares_key(trip: &Trip<'_>) -> bool {
    let shape = trip.codec.shape;
    Loss::RepeatedKey.is_in(trip.codec.format)
        && (keys::are_repeated(&json(trip.value))
            || keys::has_unread_namesake(shape)
            || keys::are_shared_with_option(shape)
            || keys::are_named_like_fields(shape, trip.original))
}

fn json(value: &dyn AnyValue) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

/// How many lists the value's JSON has. Bytes are one, and text is none.
fn lists(value: &dyn AnyValue) -> usize {
    json(value).matches('[').count()
}

/// Whether each column of a table has both `default` and `skip_serializing_if`.
fn skips_only_defaults(layout: &Layout) -> bool {
    match layout.required(Side::Read).kind() {
        Kind::List(row) => skips_only_defaults(row.read()),
        Kind::Record(record) => record.fields().iter().all(|field| {
            (field.has_default() && field.is_skippable())
                || skips_only_defaults(field.shape().read())
        }),
        _ => false,
    }
}

/// Whether a row has values, and all are empty.
fn has_blank_row(value: &dyn AnyValue) -> bool {
    let is_blank =
        |row: &Value| row.as_object().is_some_and(|it| !it.is_empty()) && has_no_text(row);
    match serde_json::to_value(value) {
        Ok(Value::Array(rows)) => rows.iter().any(is_blank),
        row => row.is_ok_and(|row| is_blank(&row)),
    }
}
