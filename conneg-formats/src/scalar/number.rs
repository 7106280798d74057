//! Whole and decimal numbers in plain or exponent form, read so that no digit is lost or made up.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use conneg_core::ReadError;

/// The largest mantissa of rust_decimal, and its most decimal places.
const DECIMAL_MANTISSA: &str = "79228162514264337593543950335";
const DECIMAL_PLACES: i64 = 28;

/// The digits of `u128::MAX`.
const LONGEST_INTEGER: i64 = 39;

/// A number as its digits, without zeros at either end, times a power of ten.
struct Scaled {
    is_negative: bool,
    digits: String,
    exponent: i64,
    /// How many zeros the exponent adds to the digits that were written.
    padding: i64,
}

impl Scaled {
    fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let written = [whole, fraction].concat();
        if written.is_empty() || !written.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let padding = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
        let digits = written.trim_matches('0').to_owned();
        let zeros = written.len() - written.trim_end_matches('0').len();
        let exponent = if digits.is_empty() { 0 } else { padding + zeros as i64 };
        Some(Self { is_negative: text.starts_with('-'), digits, exponent, padding })
    }

    /// How many digits it has before the decimal point.
    fn length(&self) -> i64 {
        self.digits.len() as i64 + self.exponent
    }

    /// Whether it looks like a longer number that was cut off for display. C's `%g` keeps six
    /// digits. A spreadsheet keeps as many as fit in the cell, once a number has twelve.
    fn seems_rounded(&self, text: &str) -> bool {
        let least = if text.contains("E+") && self.length() >= 12 { 3 } else { 6 };
        self.padding > 0 && self.digits.len() >= least
    }
}

/// Reads `number`, such as `12.0` or `5e5`, as an integer. `sent` is the text to quote.
pub(super) fn integer<I>(number: &str, sent: &str, least: I, most: I) -> Result<I, ReadError>
where
    I: FromStr + Display + Ord + Copy,
{
    let out_of_range =
        || ReadError::expected(format_args!("a whole number from {least} to {most}"), sent);
    let digits = whole_digits(number).map_err(|cause| cause.error(sent))?;
    let number = digits.and_then(|digits| digits.parse().ok());
    number.filter(|it| (least..=most).contains(it)).ok_or_else(out_of_range)
}

/// Why a number is not read as an integer.
pub(crate) enum NotWhole {
    /// It has a fraction, or is no number at all.
    Fraction,
    /// It seems to be a longer one that was cut off for display.
    Rounded,
}

impl NotWhole {
    /// `sent` is the text to quote.
    pub fn error(self, sent: &str) -> ReadError {
        match self {
            Self::Fraction => ReadError::expected("a whole number", sent),
            Self::Rounded => ReadError::mismatch(format!(
                "\"{}\" seems to be a long number that has lost its last digits; write them all \
                 (in a spreadsheet, format the column as text and enter them again)",
                ReadError::excerpt(sent)
            )),
        }
    }
}

/// `None` if no integer type is wide enough.
pub(crate) fn whole_digits(number: &str) -> Result<Option<String>, NotWhole> {
    let scaled = Scaled::parse(number).filter(|it| it.exponent >= 0).ok_or(NotWhole::Fraction)?;
    if scaled.length() > LONGEST_INTEGER {
        return Ok(None);
    }
    if scaled.seems_rounded(number) {
        return Err(NotWhole::Rounded);
    }
    let sign = if scaled.is_negative && !scaled.digits.is_empty() { "-" } else { "" };
    Ok(Some(format!("{sign}0{}{}", scaled.digits, "0".repeat(scaled.exponent as usize))))
}

/// Whether text could be a number that [`check_decimal`] refuses: a long one, or one with an exponent.
#[inline]
pub(crate) fn may_be_rounded(text: &str) -> bool {
    let is_numeric = |byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E' | b'_');
    let before_digits = || text.bytes().rfind(|byte| !matches!(byte, b'0'..=b'9' | b'-' | b'+'));
    // No number starts as most words do, or has hyphens where a date or a UUID has.
    let is_other =
        matches!(
            text.as_bytes(),
            [b'A'..=b'Z' | b'a'..=u8::MAX, ..] | [_, _, _, b'0'..=b'9', b'-', ..]
        ) || (text.len() == 36 && text.as_bytes()[8] == b'-' && text.as_bytes()[13] == b'-');
    !is_other
        && (text.len() > DECIMAL_PLACES as usize || matches!(before_digits(), Some(b'e' | b'E')))
        && text.bytes().all(is_numeric)
}

/// Refuses a number that rust_decimal would round without a word. Other text passes.
#[inline]
pub(crate) fn check_decimal(text: &str) -> Result<(), ReadError> {
    let is_short = text.len() <= DECIMAL_PLACES as usize;
    if is_short && text.bytes().all(|byte| byte <= b'9') {
        Ok(())
    } else {
        check_long_decimal(text)
    }
}

#[cold]
fn check_long_decimal(text: &str) -> Result<(), ReadError> {
    let Some(scaled) = Scaled::parse(&text.replace('_', "")) else { return Ok(()) };
    let length = scaled.length().max(scaled.digits.len() as i64);
    let fits =
        (length, scaled.digits.as_str()) <= (DECIMAL_MANTISSA.len() as i64, DECIMAL_MANTISSA);
    if fits && -scaled.exponent <= DECIMAL_PLACES {
        return Ok(());
    }
    Err(ReadError::expected(format_args!("a number of at most {DECIMAL_PLACES} digits"), text))
}

/// East Asian keyboards type digits and signs in full width.
pub(crate) fn narrowed(text: &str) -> Cow<'_, str> {
    let narrow = |letter: char| match letter {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(letter) - 0xfee0) as u8),
        '￡' => '£',
        '￥' => '¥',
        '￦' => '₩',
        _ => letter,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() }
}
