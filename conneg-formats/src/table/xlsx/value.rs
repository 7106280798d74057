//! A stored cell as a cell of the table layer, in the spelling that its field needs.

use std::borrow::Cow;

use conneg_core::ReadError;
use conneg_core::shape::{Kind, Layout, Scalar, Side, Syntax};

use super::mask::Mask;
use super::number_format::{KEPT_DIGITS, NumberFormat, Precision, significant_digits};
use super::serial::Moment;
use super::sheet::{Sheet, Stored, StoredCell};
use super::workbook::Workbook;
use crate::scalar::date::has_offset;
use crate::table::{Cell, CellKind};

/// A long number with no more significant digits than this is taken as round, and not as cut
/// short. It is less than [`KEPT_DIGITS`], since the last ones kept of an id can be zeros.
const ROUND_DIGITS: usize = 10;

/// 2^53. Up to here, a double holds every whole number.
const LARGEST_EXACT: f64 = 9_007_199_254_740_992.0;

/// What the field under a column takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// The column fills no field, or the header has not been found yet.
    Nothing,
    Float,
    Integer,
    Decimal,
    Token(Syntax),
    /// A timestamp whose type writes no offset, since it is always in UTC.
    Utc,
    Text,
    /// A type that parses text by rules of its own, and may be a code or a quantity.
    Other,
}

impl Wanted {
    pub fn of(layout: &Layout) -> Self {
        let layout = layout.required(Side::Read);
        match (layout.kind(), layout.spelling()) {
            (Kind::Scalar(Scalar::F32 | Scalar::F64), _) => Self::Float,
            (Kind::Scalar(Scalar::Integer { .. } | Scalar::Bool), _) => Self::Integer,
            (Kind::Scalar(Scalar::Decimal), _) => Self::Decimal,
            (_, Some(it)) if it.syntax() == Syntax::Timestamp && !has_offset(it) => Self::Utc,
            (_, Some(spelling)) => Self::Token(spelling.syntax()),
            (Kind::Scalar(Scalar::Text), _) => Self::Text,
            _ => Self::Other,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Float | Self::Integer | Self::Decimal)
    }
}

#[inline]
pub(super) fn cell<'a>(
    stored: &StoredCell,
    wanted: Wanted,
    sheet: &'a Sheet,
    workbook: &'a Workbook,
) -> Cell<'a> {
    let texts = if stored.kind == Stored::SharedText { &workbook.strings } else { &sheet.texts };
    let text = texts.get(stored.text).unwrap_or_default();
    let has_fraction = || text.trim_ascii().parse().is_ok_and(|it: f64| it.fract() != 0.0);
    let mask = || match wanted {
        Wanted::Text => workbook.mask(stored.style),
        Wanted::Other => {
            workbook.mask(stored.style).filter(|it| it.is_for_codes() && !has_fraction())
        }
        _ => None,
    };
    match stored.kind {
        Stored::SharedText | Stored::Text => {
            if let Some(mask) = mask().filter(|mask| mask.changes_text() && !text.is_empty()) {
                return masked(mask.show_text(text), text);
            }
            let format = workbook.formats.get(stored.style as usize);
            let is_quoted = matches!(format, Some(NumberFormat::Intended));
            Cell { is_quoted, ..Cell::new(CellKind::Text, text) }
        }
        Stored::Number => {
            let format = workbook.formats.get(stored.style as usize).copied().unwrap_or_default();
            number(text.trim_ascii(), format, mask(), wanted, workbook.is_1904)
        }
        Stored::Bool => Cell::new(
            CellKind::Bool,
            match text.trim_ascii() {
                "1" => "true",
                "0" => "false",
                other => other,
            },
        ),
        Stored::Date => Cell::new(CellKind::Date, text),
        Stored::Error => error(format!("the cell holds the error {}", ReadError::excerpt(text))),
        Stored::Uncalculated => error(
            "the cell's formula has no saved result; open the workbook in a spreadsheet and save it",
        ),
        Stored::Intended => Cell { is_quoted: true, ..Cell::new(CellKind::Empty, "") },
    }
}

pub(super) fn error<'a>(message: impl Into<Cow<'a, str>>) -> Cell<'a> {
    Cell::new(CellKind::Error, message)
}

/// The cell for what a mask has `shown` of the `stored` value.
fn masked<'a>(shown: Option<String>, stored: &str) -> Cell<'a> {
    match shown {
        Some(shown) if shown.parse::<f64>().is_ok() => Cell::new(CellKind::Number, shown),
        Some(shown) => Cell::new(CellKind::Text, shown),
        None => error(format!(
            "the cell holds {}, and what its number format shows of that is in doubt; \
             format the column as text and enter it again",
            ReadError::excerpt(stored)
        )),
    }
}

#[inline]
fn number<'a>(
    text: &'a str,
    format: NumberFormat,
    mask: Option<&Mask>,
    wanted: Wanted,
    is_1904: bool,
) -> Cell<'a> {
    let (whole, decimals) = match (format, wanted) {
        (NumberFormat::Date | NumberFormat::Time { .. }, _) => {
            return date(text, format, wanted, is_1904);
        }
        (NumberFormat::TimeOrDate, _) => {
            // The ids of `h:mm:ss` and of a date.
            let id = if text.parse().is_ok_and(|serial: f64| serial < 1.0) { 21 } else { 14 };
            return date(text, NumberFormat::built_in(id), wanted, is_1904);
        }
        (NumberFormat::Elapsed, _) => return elapsed(text, wanted),
        (_, Wanted::Nothing | Wanted::Float) => return Cell::new(CellKind::Number, text),
        // A postcode is often the number 420, shown as 00420.
        (NumberFormat::Digits { whole, decimals }, Wanted::Other) => (whole, decimals),
        (NumberFormat::Digits { decimals, .. }, Wanted::Decimal) => (0, decimals),
        _ => (0, 0),
    };
    match (as_shown(text), mask) {
        (Some(plain), Some(mask)) => masked(mask.show_number(&plain), &plain),
        (Some(shown), None) => {
            Cell::new(CellKind::Number, padded(shown, whole.into(), decimals.into()))
        }
        (None, _) => error(format!(
            "the number {} has lost its last digits, since a spreadsheet keeps {KEPT_DIGITS}; \
             format the column as text and enter it again",
            ReadError::excerpt(text)
        )),
    }
}

/// The digits that a spreadsheet shows of a double: 19.99 for 19.989999999999998. `None` if they
/// end before the decimal point.
#[inline]
fn as_shown(text: &str) -> Option<Cow<'_, str>> {
    let has_exponent = text.bytes().any(|byte| byte | 0x20 == b'e');
    if !has_exponent && !text.contains('.') {
        return (text.len() <= KEPT_DIGITS || is_exact(text)).then_some(text.into());
    }
    if !has_exponent && text.len() <= KEPT_DIGITS {
        // Java's libraries write 7 as 7.0.
        return Some(text.trim_end_matches('0').trim_end_matches('.').into());
    }
    // Spelled out, a number beyond any integer or decimal would take hundreds of digits.
    let number =
        text.parse::<f64>().ok().filter(|it| *it == 0.0 || (1e-30..1e40).contains(&it.abs()));
    let Some(number) = number else { return Some(text.into()) };
    let rounded = format!("{number:.*e}", KEPT_DIGITS - 1);
    if number.abs() >= 1e15 && significant_digits(&rounded) > ROUND_DIGITS {
        return None;
    }
    Some(rounded.parse().unwrap_or(number).to_string().into())
}

/// Whether a whole number that is spelled out can be trusted to its last digit. Excel puts zeros
/// after the first 15, and other programs print the nearest double.
#[cold]
fn is_exact(text: &str) -> bool {
    let number = text.parse::<f64>().unwrap_or_default();
    let significant = significant_digits(text);
    let is_printed_double = number.abs() > LARGEST_EXACT && number.to_string() == text;
    number.abs() < 1e15
        || significant <= ROUND_DIGITS
        || (significant > KEPT_DIGITS && !is_printed_double)
}

/// Adds the zeros that the cell's format shows on either side.
#[inline]
fn padded(number: Cow<'_, str>, whole: usize, decimals: usize) -> Cow<'_, str> {
    if (whole <= 1 && decimals == 0) || number.contains(['e', 'E']) {
        return number;
    }
    let (sign, digits) = number.split_at(usize::from(number.starts_with('-')));
    let (before, after) = digits.split_once('.').unwrap_or((digits, ""));
    if before.len() >= whole && after.len() >= decimals {
        return number;
    }
    let point = if after.len().max(decimals) > 0 { "." } else { "" };
    format!("{sign}{before:0>whole$}{point}{after:0<decimals$}").into()
}

fn date(text: &str, format: NumberFormat, wanted: Wanted, is_1904: bool) -> Cell<'_> {
    // Other programs' rounding leaves a few stray microseconds, so those count only where marked.
    let (shows_date, step, offset) = match format {
        NumberFormat::Time { has_date, precision, offset, is_own } => {
            let offset = offset.or((is_own && wanted == Wanted::Utc).then_some(0));
            (has_date, if precision == Precision::Micros { 1 } else { 1000 }, offset)
        }
        _ => (true, 1000, None),
    };
    let serial = text.parse().unwrap_or(f64::NAN);
    let Some(mut moment) = Moment::of_serial(serial, is_1904, step) else {
        return error("the cell is formatted as a date, but no calendar has its value");
    };
    moment.offset = offset;
    if serial < 1.0 && !shows_date {
        moment.day = None;
    }
    let is_only_a_day = match wanted {
        Wanted::Token(Syntax::Duration) if !shows_date => return elapsed(text, wanted),
        Wanted::Token(syntax) => syntax == Syntax::Date,
        Wanted::Utc => false,
        _ => format == NumberFormat::Date,
    };
    if is_only_a_day && moment.day.is_some() && moment.time == Some(0) {
        moment.time = None;
    }
    Cell::new(CellKind::Date, moment.to_iso())
}

/// A length of time, which a cell holds as a number of days.
fn elapsed(text: &str, wanted: Wanted) -> Cell<'_> {
    let Some(days) = text.parse::<f64>().ok().filter(|days| days.abs() < 1e8) else {
        return error("the cell is formatted as a length of time, but its value is too large");
    };
    let sign = if days < 0.0 { "-" } else { "" };
    let millis = (days.abs() * 86_400_000.0).round() as u64;
    let (hours, minutes, seconds) = (millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
    let fraction = match millis % 1000 {
        0 => String::new(),
        millis => format!(".{millis:03}"),
    };
    let text = match wanted {
        Wanted::Token(Syntax::Duration) => {
            format!("{sign}PT{hours}H{minutes}M{seconds}{fraction}S")
        }
        _ => format!("{sign}{hours:02}:{minutes:02}:{seconds:02}{fraction}"),
    };
    Cell::new(CellKind::Date, text)
}
