//! Recognises a date that is spelled as its type writes it, so that it needs no rewriting.

use conneg_core::shape::{Spelling, Syntax};

use super::calendar::Date;

/// Whether the type is the time crate's, which has a space for ISO 8601's `T` and always a fraction.
#[inline]
pub(super) fn needs_fraction(spelling: &Spelling) -> bool {
    let sample = spelling.sample().as_bytes();
    sample.get(if spelling.syntax() == Syntax::Time { 8 } else { 19 }) == Some(&b'.')
}

/// Whether a timestamp's type reads an offset. The one that does not is always in UTC.
#[inline]
pub(super) fn has_offset(spelling: &Spelling) -> bool {
    !spelling.sample().ends_with(".0")
}

/// Whether `text` is a date or time that exists, in the form of the sample.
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
        (Syntax::Timestamp, [b'+' | b'-', a, b, b':', c, d], false) => {
            pair(*a, *b) < 24 && pair(*c, *d) < 60
        }
        (Syntax::Timestamp, [b' ', b'+' | b'-', offset @ ..], true) => {
            has_offset(spelling) && after_time(offset, false).is_some_and(<[u8]>::is_empty)
        }
        (Syntax::Timestamp, [], true) => !has_offset(spelling),
        _ => false,
    }
}

/// The value of two digits, or more than 99 for anything else.
#[inline(always)]
fn pair(tens: u8, ones: u8) -> u32 {
    let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
    if ones > 9 { 100 } else { u32::from(tens) * 10 + u32::from(ones) }
}

#[inline(always)]
fn after_date(text: &[u8]) -> Option<&[u8]> {
    let [a, b, c, d, b'-', e, f, b'-', g, h, ref rest @ ..] = *text else { return None };
    let (hundreds, years) = (pair(a, b), pair(c, d));
    let date = Date::new((hundreds * 100 + years) as i32, pair(e, f), pair(g, h));
    (hundreds < 100 && years < 100 && date.is_some()).then_some(rest)
}

#[inline(always)]
fn after_time(text: &[u8], needs_fraction: bool) -> Option<&[u8]> {
    let [a, b, b':', c, d, b':', e, f, ref rest @ ..] = *text else { return None };
    if pair(a, b) >= 24 || pair(c, d) >= 60 || pair(e, f) >= 60 {
        return None;
    }
    let [b'.', fraction @ ..] = rest else { return (!needs_fraction).then_some(rest) };
    let digits = fraction.iter().take_while(|byte| byte.is_ascii_digit()).count();
    matches!(digits, 1..=9).then(|| &fraction[digits..])
}
