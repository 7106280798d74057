//! Numbers and dates as .NET Framework spells them.

use std::borrow::Cow;

/// The significant digits that .NET tries first, and those it takes when they lose something.
#[derive(Clone, Copy)]
pub(super) struct Precision(usize, usize);

impl Precision {
    pub const SINGLE: Self = Self(7, 9);
    pub const DOUBLE: Self = Self(15, 17);
}

/// The round-trip form of a finite `value`, whose shortest digits are `shortest`.
pub(super) fn float(shortest: &str, value: f64, Precision(usual, full): Precision) -> Cow<'_, str> {
    let size = value.abs();
    if shortest.len() <= usual + 1 && !shortest.contains('e') && (size >= 1e-3 || size == 0.0) {
        return shortest.strip_suffix(".0").unwrap_or(shortest).into();
    }
    let mantissa = shortest.split('e').next().unwrap_or_default();
    let needed = mantissa.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count();
    let (precision, count) = if needed <= usual { (usual, needed.max(1)) } else { (full, full) };

    let scientific = format!("{size:.*e}", count - 1);
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let exponent: i32 = exponent.parse().unwrap_or_default();
    let mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
    let digits = mantissa.replace('.', "");
    let sign = if value < 0.0 { "-" } else { "" };
    let places = exponent.unsigned_abs() as usize;
    Cow::Owned(match exponent {
        -4..0 => format!("{sign}0.{}{digits}", "0".repeat(places - 1)),
        0.. if places < precision => match digits.split_at_checked(places + 1) {
            Some((whole, fraction)) if !fraction.is_empty() => format!("{sign}{whole}.{fraction}"),
            _ => format!("{sign}{digits:0<width$}", width = places + 1),
        },
        _ => format!("{sign}{mantissa}E{exponent:+03}"),
    })
}

/// An ISO 8601 time without the zeros that end its fraction of a second.
pub(super) fn date_time(text: &str) -> Cow<'_, str> {
    let Some((seconds, rest)) = text.split_once('.').filter(|(start, _)| start.contains('T'))
    else {
        return text.into();
    };
    let zone = rest.trim_start_matches(|letter: char| letter.is_ascii_digit());
    match rest[..rest.len() - zone.len()].trim_end_matches('0') {
        "" => format!("{seconds}{zone}").into(),
        fraction => format!("{seconds}.{fraction}{zone}").into(),
    }
}
