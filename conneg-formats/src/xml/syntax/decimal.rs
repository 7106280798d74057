//! Writes numbers without an exponent, which XML Schema's `decimal` does not allow.

use std::borrow::Cow;

/// More than any `f64` needs. A larger exponent stays, so that a few bytes cannot become millions.
const MOST_ZEROS: i32 = 400;

/// `1.5e-7` as `0.00000015`. Text that is not a number with an exponent stays as it is.
#[inline]
pub(crate) fn without_exponent(text: &str) -> Cow<'_, str> {
    let has_exponent = text.bytes().any(|byte| byte | 0x20 == b'e');
    has_exponent.then(|| expanded(text)).flatten().map_or(Cow::Borrowed(text), Cow::Owned)
}

/// Whether well-formed JSON text is a number.
pub(crate) fn is_json_number(json: &str) -> bool {
    matches!(json.as_bytes(), [b'-' | b'0'..=b'9', ..])
}

#[cold]
fn expanded(text: &str) -> Option<String> {
    let (mantissa, exponent) = text.split_once(['e', 'E'])?;
    let exponent = exponent.parse().ok().filter(|it| (-MOST_ZEROS..=MOST_ZEROS).contains(it))?;
    let (sign, mantissa) = mantissa.strip_prefix('-').map_or(("", mantissa), |rest| ("-", rest));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let point = whole.len() as isize + exponent as isize;
    Some(match point.unsigned_abs() {
        zeros if point <= 0 => format!("{sign}0.{}{digits}", "0".repeat(zeros)),
        point if point < digits.len() => format!("{sign}{}.{}", &digits[..point], &digits[point..]),
        width => format!("{sign}{digits:0<width$}"),
    })
}
