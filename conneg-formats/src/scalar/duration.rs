//! Lengths of time as XML Schema, .NET, PostgreSQL and Python write them.

use std::borrow::Cow;

use conneg_core::shape::Spelling;

use super::cursor::Cursor;

const SECOND: i128 = 1_000_000_000;
const DAY: i128 = 24 * 3600 * SECOND;

/// The text as a field with this `spelling` reads it. What is not known here is left to its type.
pub(super) fn respell<'a>(text: &'a str, spelling: &Spelling) -> Cow<'a, str> {
    let sample = spelling.sample();
    // jiff's `Span` keeps days apart from hours, so it is left the forms that it reads rightly.
    // It does not know .NET's `1.02:03:04`, and takes Python's `-1 day, 23:00:00` for -47 hours.
    let keeps_days = sample.contains('D');
    let is_foreign = text.split_once(':').is_some_and(|(start, _)| {
        start.contains('.') || (start.contains("day") && start.contains('-'))
    });
    let Some(length) = parse(text).filter(|_| !keeps_days || is_foreign) else {
        return text.into();
    };
    let sign = if length < 0 { "-" } else { "" };
    let (seconds, fraction) = (length.abs() / SECOND, length.abs() % SECOND);
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    let rest = format!("{minutes}M{}.{fraction:09}S", seconds % 60);
    Cow::Owned(match sample.starts_with('P') {
        true if keeps_days => format!("{sign}P{}DT{}H{rest}", hours / 24, hours % 24),
        true => format!("{sign}PT{hours}H{rest}"),
        false => format!("{sign}{seconds}.{fraction:09}"),
    })
}

/// The nanoseconds in `P1DT2H3M4.5S`, `1.02:03:04.5` or `1 day, 2:03:04`. A day has 24 hours.
pub(crate) fn parse(text: &str) -> Option<i128> {
    let mut cursor = Cursor(text.trim());
    let sign = if cursor.eat(&['-']) { -1 } else { 1 };
    let length = if cursor.eat(&['P']) {
        sign * iso(&mut cursor)?
    } else if let Some(days) = cursor.attempt(named_days) {
        // Here the sign belongs to the days alone: `-1 day, 23:00:00` is minus one hour.
        cursor.eat(&[',']);
        let clock_sign = if cursor.skip_spaces().eat(&['-']) { -1 } else { 1 };
        cursor.eat(&['+']);
        sign * days + if cursor.0.is_empty() { 0 } else { clock_sign * clock(&mut cursor)? }
    } else {
        let days = cursor.attempt(|ahead| number(ahead).filter(|_| ahead.eat(&['.'])));
        sign * (days.unwrap_or(0) * DAY + clock(&mut cursor)?)
    };
    cursor.0.is_empty().then_some(length)
}

fn number(cursor: &mut Cursor<'_>) -> Option<i128> {
    cursor.digits().parse::<u64>().ok().map(i128::from)
}

fn named_days(cursor: &mut Cursor<'_>) -> Option<i128> {
    let days = number(cursor)?;
    cursor.skip_spaces().one_of(&["day", "days"]).map(|_| days * DAY)
}

fn clock(cursor: &mut Cursor<'_>) -> Option<i128> {
    let hours = number(cursor)?;
    let mut next = || cursor.eat(&[':']).then(|| cursor.small_number())?.filter(|n| *n < 60);
    let seconds = hours * 3600 + i128::from(next()? * 60 + next()?);
    Some(seconds * SECOND + i128::from(cursor.nanoseconds()))
}

/// What follows the `P`. Years and months have no fixed length, so they must be zero.
fn iso(cursor: &mut Cursor<'_>) -> Option<i128> {
    let count = |cursor: &mut Cursor<'_>, unit: char| {
        cursor.attempt(|ahead| number(ahead).filter(|_| ahead.eat(&[unit]))).unwrap_or(0)
    };
    if !cursor.0.ends_with(['D', 'H', 'M', 'S']) || count(cursor, 'Y') + count(cursor, 'M') > 0 {
        return None;
    }
    let days = count(cursor, 'D') * DAY;
    if !cursor.eat(&['T']) {
        return Some(days);
    }
    let minutes = count(cursor, 'H') * 60 + count(cursor, 'M');
    let seconds = cursor.attempt(|ahead| {
        let length = number(ahead)? * SECOND + i128::from(ahead.nanoseconds());
        ahead.eat(&['S']).then_some(length)
    });
    Some(days + minutes * 60 * SECOND + seconds.unwrap_or(0))
}
