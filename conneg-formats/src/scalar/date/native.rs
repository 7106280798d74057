//! Recognises a date that is spelled as its type writes it, so that it needs no rewriting.

use conneg_core::shape::{Spelling, Syntax};

/// Whether the type is the time crate's, which has a space for ISO 8601's `T` and always a fraction.
#[inline]
pub(super) fn needs_fraction(spelling: &Spelling) -> bool {
    let sample = spelling.sample().as_bytes();
    sample.get(if spelling.syntax() == Syntax::Time { 8 } else { 19 }) == Some(&b'.')
}

/// Whether a timestamp's type reads an offset. The one that does not is always in UTC.
#[inline]
pub(crate) fn has_offset(spelling: &Spelling) -> bool {
    !spelling.sample().ends_with(".0")
}

/// Whether `text` has the form of the sample, so that its type either reads it rightly or refuses
/// it. The digits are left to the type, since nearly every date in a body comes this way.
#[inline]
pub(crate) fn is_native(text: &str, spelling: &Spelling) -> bool {
    let syntax = spelling.syntax();
    match syntax {
        Syntax::Date => return after_date(text.as_bytes()).is_some_and(<[u8]>::is_empty),
        Syntax::Time | Syntax::DateTime | Syntax::Timestamp => {}
        _ => return false,
    }
    let is_spaced = needs_fraction(spelling);
    let time = match (syntax, after_date(text.as_bytes()), is_spaced) {
        (Syntax::Time, ..) => text.as_bytes(),
        (_, Some([b'T', time @ ..]), false) | (_, Some([b' ', time @ ..]), true) => time,
        _ => return false,
    };
    let Some(zone) = after_time(time, is_spaced) else { return false };
    match (syntax, zone, is_spaced) {
        (Syntax::Time | Syntax::DateTime, [], _) | (Syntax::Timestamp, [b'Z'], false) => true,
        (Syntax::Timestamp, [b'+' | b'-', b'0' | b'1', _, b':', _, _], false) => true,
        (Syntax::Timestamp, [b' ', b'+' | b'-', offset @ ..], true) => {
            has_offset(spelling) && after_time(offset, false).is_some_and(<[u8]>::is_empty)
        }
        (Syntax::Timestamp, [], true) => !has_offset(spelling),
        _ => false,
    }
}

/// What follows `2024-03-14`. The year must have all its digits, since chrono takes fewer too.
#[inline]
fn after_date(text: &[u8]) -> Option<&[u8]> {
    let [a, b, c, d, b'-', _, _, b'-', _, b'0'..=b'9', ref rest @ ..] = *text else { return None };
    // Of the characters that a type takes in a year, only digits have 3 as their upper half.
    (u32::from_ne_bytes([a, b, c, d]) & 0xf0f0_f0f0 == 0x3030_3030).then_some(rest)
}

/// What follows `09:30:00` and its fraction. No type reads the hour 24, so that is rewritten.
#[inline]
fn after_time(text: &[u8], needs_fraction: bool) -> Option<&[u8]> {
    let [a, b, b':', _, _, b':', _, b'0'..=b'9', ref rest @ ..] = *text else { return None };
    if [a, b] == *b"24" {
        return None;
    }
    let [b'.', fraction @ ..] = rest else { return (!needs_fraction).then_some(rest) };
    let digits = fraction.iter().take_while(|byte| byte.is_ascii_digit()).count();
    matches!(digits, 1..=9).then(|| &fraction[digits..])
}
