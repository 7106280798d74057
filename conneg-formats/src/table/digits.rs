//! The digits of one number, and the marks between them: what they mean under each decimal mark.

use super::amount::Amount;
use crate::scalar::number::narrowed;

/// Marks that only ever group thousands.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// What the points mean in a number that has nothing else between its digits.
#[derive(Clone, Copy)]
pub(super) enum Points {
    /// `1234`
    Absent,
    /// `12.5`
    Decimal,
    /// `1.234`
    Ambiguous,
    /// `1.234.567`
    Thousands,
}

impl Points {
    /// `None` if `text` has anything but a leading minus, digits and points.
    #[inline]
    pub fn of(text: &str) -> Option<Self> {
        let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
        let mut count = 0;
        for byte in digits.iter().filter(|byte| !byte.is_ascii_digit()) {
            count += (*byte == b'.').then_some(1_usize)?;
        }
        Some(match (count, digits) {
            (0, _) => Self::Absent,
            (1, [b'1'..=b'9', whole @ .., b'.', _, _, _]) if whole.len() < 3 => Self::Ambiguous,
            (1, _) => Self::Decimal,
            _ => Self::Thousands,
        })
    }
}

/// Whether `text` is a number under either decimal mark, perhaps with a currency.
pub(super) fn is_amount(text: &str) -> bool {
    Amount::parse(&narrowed(text.trim())).is_some_and(|amount| is_number(amount.digits))
}

/// Whether `text` is a number under either decimal mark.
pub(super) fn is_number(text: &str) -> bool {
    let text = narrowed(text.trim());
    let digits = text.strip_prefix(['-', '\u{2212}', '+']).unwrap_or(&text);
    let is_decimal = |mark| read_with(digits, mark).is_some_and(|n| n.parse::<f64>().is_ok());
    ['.', ','].into_iter().any(is_decimal)
}

/// `unsigned` in plain notation, if it is a number when `decimal` is the decimal mark.
pub(super) fn read_with(unsigned: &str, decimal: char) -> Option<String> {
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let whole = match whole.chars().find(|letter| !letter.is_ascii_digit()) {
        None => whole.to_owned(),
        Some(mark)
            if exponent.is_empty() && (GROUPING.contains(&mark) || matches!(mark, '.' | ',')) =>
        {
            ungrouped(whole, mark)?
        }
        Some(_) => return None,
    };
    let point = if fraction.is_empty() { "" } else { "." };
    (is_digits(&whole) && is_digits(fraction) && whole.len() + fraction.len() > 0)
        .then(|| format!("{whole}{point}{fraction}{exponent}"))
}

/// Groups are of three, or, with commas, of two and then a last three, as in India.
fn ungrouped(whole: &str, mark: char) -> Option<String> {
    let (first, rest) = whole.split_once(mark)?;
    let mut groups = rest.rsplit(mark);
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.next()?.len() == 3
        && (groups.clone().all(|group| group.len() == 3)
            || (mark == ',' && groups.all(|group| group.len() == 2)));
    is_grouped.then(|| whole.replace(mark, ""))
}
