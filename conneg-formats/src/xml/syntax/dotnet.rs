//! The values that .NET writes in another form than serde's types have.

use conneg_core::shape::{Field, Kind, Layout, Scalar, Syntax};

use super::document::Element;
use crate::scalar::{date, duration};

/// A `DateTimeOffset`, which is a time in UTC beside an offset, as one piece of text.
#[cold]
pub(super) fn date_time_offset(element: Element<'_>, layout: &Layout) -> Option<String> {
    let part = |name| element.children().find(|child| child.name() == name).map(Element::text);
    if !matches!(layout.spelling()?.syntax(), Syntax::Timestamp | Syntax::Zoned) {
        return None;
    }
    date::with_offset(part("DateTime")?.trim(), part("OffsetMinutes")?.trim().parse().ok()?)
}

/// A `TimeSpan`, as the seconds and nanoseconds of a `std::time::Duration` or chrono's `TimeDelta`.
#[cold]
pub(super) fn time_span(element: Element<'_>, layout: &Layout) -> Option<[i64; 2]> {
    const SECOND: i128 = 1_000_000_000;
    let is_integer = |field: &Field, width| matches!(field.shape().read().kind(), Kind::Scalar(Scalar::Integer { bits, .. }) if *bits == width);
    let fields = match layout.kind() {
        Kind::Record(record) if record.fields().last()?.name() == "nanos" => record.fields(),
        Kind::Tuple(fields) => fields,
        _ => return None,
    };
    let [seconds, nanos] = fields else { return None };
    if element.has_children() || !is_integer(seconds, 64) || !is_integer(nanos, 32) {
        return None;
    }
    let length = duration::parse(element.text())?;
    Some([length.div_euclid(SECOND).try_into().ok()?, length.rem_euclid(SECOND) as i64])
}
