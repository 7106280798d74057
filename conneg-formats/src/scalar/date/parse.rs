//! Splits the text of a date into its parts, and decides nothing that the text leaves open.

use super::calendar::{MONTHS, Offset, Time, WEEKDAYS};
use crate::scalar::cursor::Cursor;
use crate::scalar::words;

/// Abbreviations that stand for one offset everywhere, and its hours.
const UNSHARED_ZONES: [(&str, i32); 12] = [
    ("WET", 0),
    ("WEST", 1),
    ("CET", 1),
    ("CEST", 2),
    ("EET", 2),
    ("EEST", 3),
    ("JST", 9),
    ("AWST", 8),
    ("AEST", 10),
    ("AEDT", 11),
    ("NZST", 12),
    ("NZDT", 13),
];

/// A date, perhaps with a time and a zone, as it was written.
pub(super) struct Parsed<'a> {
    /// The day, month and year, in the order of the text.
    pub numbers: [u32; 3],
    pub pattern: Pattern,
    pub has_short_year: bool,
    /// Whether the first number could be a year of two digits.
    pub may_start_with_year: bool,
    /// An index into [`WEEKDAYS`].
    pub weekday: Option<usize>,
    pub time: Option<Time>,
    pub zone: Option<Zone<'a>>,
    /// The name of a zone in brackets, as in RFC 9557.
    pub annotation: &'a str,
}

/// What the look of a date says about the order of its parts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pattern {
    /// `2024-03-04`
    YearFirst,
    /// `March 4, 2024`
    MonthFirst,
    /// `4.3.2024` and `4-Mar-2024`
    DayFirst,
    /// `3/4/2024` and `24/03/04`
    Open,
}

#[derive(Clone, Copy)]
pub(super) enum Zone<'a> {
    Offset(Offset),
    /// An abbreviation such as `IST`, which several zones share.
    Unknown(&'a str),
}

/// One of the three parts of a date.
#[derive(Clone, Copy)]
enum Part {
    Number { value: u32, digits: usize },
    Month(u32),
}

pub(super) fn date(text: &str) -> Option<Parsed<'_>> {
    let mut cursor = Cursor(text);
    let weekday = cursor.attempt(|ahead| name(ahead.word(), &WEEKDAYS));
    if weekday.is_some() {
        cursor.take_while(|letter| matches!(letter, '.' | ',') || letter.is_whitespace());
    }
    let (mut time, mut zone, mut has_dots) = (None, None, false);
    let parts = match cursor.attempt(compact_date) {
        Some(parts) => parts,
        None => {
            let first = part(&mut cursor)?;
            let starts_with_year = matches!(first, Part::Number { digits: 4, .. });
            has_dots = separator(&mut cursor, starts_with_year) == Some('.');
            cursor.attempt(|ahead| ahead.one_of(&["of", "de"]).map(|_| ahead.skip_spaces().0));
            let second = part(&mut cursor)?;
            has_dots &= separator(&mut cursor, starts_with_year) == Some('.');
            cursor.attempt(|ahead| ahead.one_of(&["de", "del"]).map(|_| ahead.skip_spaces().0));
            // C's `asctime` and the `date` command put the year after the time.
            if matches!((first, second), (Part::Month(_), _) | (_, Part::Month(_))) {
                time = cursor.attempt(|ahead| clock(ahead, false));
                zone = time.and_then(|_| cursor.attempt(|ahead| self::zone(ahead, true)));
            }
            let is_spaced = text[..text.len() - cursor.0.len()].ends_with(char::is_whitespace);
            let third = part(cursor.skip_spaces())?;
            // In `3/4 10:12:15` the year is missing, and 10 is the hour.
            if is_spaced && cursor.0.starts_with(':') {
                return None;
            }
            [first, second, third]
        }
    };
    let (pattern, has_short_year) = pattern(parts, has_dots)?;
    // Russian, Bulgarian and Ukrainian put the initial of "year" after it.
    cursor.attempt(|ahead| ahead.skip_spaces().eat(&['г', 'р']).then_some(()));
    cursor.eat(&['日', '일', '.']);
    if time.is_none() {
        time = cursor.attempt(time_after_date);
    }
    if zone.is_none() {
        let has_month_name = parts.iter().any(|part| matches!(part, Part::Month(_)));
        zone = cursor.attempt(|ahead| match time {
            Some(_) => self::zone(ahead, has_month_name),
            None => zone_of_day(ahead),
        });
    }
    let annotation = cursor.skip_spaces().0;
    let may_start_with_year = has_short_year && matches!(parts[0], Part::Number { digits: 2, .. });
    let numbers = parts.map(|(Part::Number { value, .. } | Part::Month(value))| value);
    let is_zone_name =
        annotation.starts_with('[') && annotation.ends_with(']') && !annotation.contains(' ');
    if !annotation.is_empty() && !is_zone_name {
        return None;
    }
    Some(Parsed {
        numbers,
        pattern,
        has_short_year,
        may_start_with_year,
        weekday,
        time,
        zone,
        annotation,
    })
}

/// A time of day alone, perhaps with a zone.
pub(super) fn time(text: &str) -> Option<(Time, Option<Zone<'_>>)> {
    let mut cursor = Cursor(text);
    let time = clock(&mut cursor, false)?;
    let zone = cursor.attempt(|ahead| zone(ahead, false));
    cursor.0.is_empty().then_some((time, zone))
}

/// The pattern of a date with these parts, and whether its year has two digits.
fn pattern(parts: [Part; 3], has_dots: bool) -> Option<(Pattern, bool)> {
    use Part::{Month, Number};
    let pattern = match parts {
        [Number { digits: 4, .. }, Month(_) | Number { digits: ..=2, .. }, last] => {
            return matches!(last, Number { digits: ..=2, .. })
                .then_some((Pattern::YearFirst, false));
        }
        // No year has one digit, so `24/3/4` can only start with it.
        [
            Number { digits: 2, .. },
            Month(_) | Number { digits: ..=2, .. },
            Number { digits: 1, .. },
        ] => {
            return Some((Pattern::YearFirst, true));
        }
        [Month(_), Number { digits: ..=2, .. }, _] => Pattern::MonthFirst,
        [Number { digits: ..=2, .. }, Month(_), _] => Pattern::DayFirst,
        [Number { digits: ..=2, .. }, Number { digits: ..=2, .. }, _] if has_dots => {
            Pattern::DayFirst
        }
        [Number { digits: ..=2, .. }, Number { digits: ..=2, .. }, _] => Pattern::Open,
        _ => return None,
    };
    match parts[2] {
        Number { digits: digits @ (2 | 4), .. } => Some((pattern, digits == 2)),
        _ => None,
    }
}

/// `20240304`
fn compact_date(cursor: &mut Cursor<'_>) -> Option<[Part; 3]> {
    let all: u32 = Some(cursor.digits()).filter(|digits| digits.len() == 8)?.parse().ok()?;
    let parts = [(all / 10_000, 4), (all / 100 % 100, 2), (all % 100, 2)];
    Some(parts.map(|(value, digits)| Part::Number { value, digits }))
}

fn part(cursor: &mut Cursor<'_>) -> Option<Part> {
    let digits = cursor.digits();
    if digits.is_empty() {
        let word = cursor.take_while(|letter| letter.is_lowercase() || letter.is_uppercase());
        cursor.eat(&['.']);
        let month = name(word, &MONTHS).map(|index| index as u32 + 1).or_else(|| {
            let mut months = words::months(word);
            months.next().filter(|_| months.next().is_none())
        });
        return month.map(Part::Month);
    }
    cursor.one_of(&["st", "nd", "rd", "th", "er"]);
    cursor.eat(&['º']);
    Some(Part::Number { value: digits.parse().ok()?, digits: digits.len() })
}

/// The index of the name that `word` is, or is the start of.
fn name(word: &str, names: &[&str]) -> Option<usize> {
    let word = Some(word).filter(|word| word.len() >= 3)?;
    let is_named =
        |name: &&str| name.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
    names.iter().position(is_named)
}

/// Skips what stands between two parts, and returns its punctuation.
fn separator(cursor: &mut Cursor<'_>, takes_any: bool) -> Option<char> {
    let is_separator = |mark: &char| {
        matches!(mark, '-' | '/' | '.' | ',' | '\u{2010}'..='\u{2013}')
            || (takes_any && (mark.is_ascii_punctuation() || "年月년월·".contains(*mark)))
    };
    let mark = cursor.skip_spaces().0.chars().next().filter(is_separator);
    cursor.eat(mark.as_slice());
    cursor.skip_spaces();
    mark
}

fn time_after_date(cursor: &mut Cursor<'_>) -> Option<Time> {
    if cursor.skip_spaces().eat(&['T', 't']) {
        return clock(cursor.skip_spaces(), true);
    }
    cursor.eat(&[',', ':', '_']);
    cursor.skip_spaces().one_of(&["at"]);
    clock(cursor.skip_spaces(), false)
}

/// `14:31`, `14:31:07.25` or `2:31 PM`. After ISO 8601's `T`, also `14`, `1431` and `143107`.
fn clock(cursor: &mut Cursor<'_>, is_after_t: bool) -> Option<Time> {
    let digits = cursor.digits();
    let number: u32 = digits.parse().ok()?;
    let mut next = |marks: &[char]| {
        cursor.attempt(|ahead| {
            ahead.skip_spaces().eat(marks).then(|| ahead.skip_spaces().small_number())?
        })
    };
    let (hour, minute, second) = match digits.len() {
        1 | 2 => {
            let minute = next(&[':', '時']);
            (number, minute, minute.and_then(|_| next(&[':', '分'])))
        }
        4 if is_after_t => (number / 100, Some(number % 100), None),
        6 if is_after_t => (number / 10_000, Some(number / 100 % 100), Some(number % 100)),
        _ => return None,
    };
    let nanosecond = second.map_or(0, |_| cursor.nanoseconds());
    cursor.eat(&['分', '秒']);
    let hour = match cursor.attempt(is_afternoon) {
        Some(is_afternoon) if hour <= 12 => hour % 12 + if is_afternoon { 12 } else { 0 },
        Some(true) => hour,
        None if minute.is_some() || is_after_t => hour,
        _ => return None,
    };
    Some(Time { hour, minute: minute.unwrap_or(0), second: second.unwrap_or(0), nanosecond })
}

/// `AM`, `pm` or `p.m.`
fn is_afternoon(cursor: &mut Cursor<'_>) -> Option<bool> {
    let index = cursor.skip_spaces().one_of(&["am", "pm", "a", "p"])?;
    if index >= 2 {
        cursor.eat(&['.']).then(|| cursor.skip_spaces().one_of(&["m"]))??;
    }
    cursor.eat(&['.']);
    Some(index % 2 == 1)
}

/// RFC 822 defines North America's abbreviations, for its own form of date with a month's name.
/// Elsewhere `CST` is as likely China's.
fn zone<'a>(cursor: &mut Cursor<'a>, is_rfc_822: bool) -> Option<Zone<'a>> {
    const AMERICAN: [&str; 8] = ["EDT", "EST", "CDT", "CST", "MDT", "MST", "PDT", "PST"];
    let is_utc = cursor.skip_spaces().one_of(&["Z", "UTC", "GMT", "UT"]).is_some();
    if let Some(offset) = cursor.attempt(offset) {
        // Go and JavaScript repeat the offset as a name, which says nothing more.
        cursor.attempt(|ahead| {
            if ahead.skip_spaces().eat(&['(']) {
                ahead.take_while(|letter| letter != ')');
                return ahead.eat(&[')']).then_some(());
            }
            is_abbreviation(ahead.word()).then_some(())
        });
        return Some(Zone::Offset(offset));
    }
    if is_utc {
        return Some(Zone::Offset(Offset(0)));
    }
    if is_rfc_822 && let Some(index) = cursor.one_of(&AMERICAN) {
        return Some(Zone::Offset(Offset(-3600 * (4 + index.div_ceil(2) as i32))));
    }
    let word = cursor.word();
    if let Some((_, hours)) = UNSHARED_ZONES.iter().find(|(name, _)| *name == word) {
        return Some(Zone::Offset(Offset(hours * 3600)));
    }
    is_abbreviation(word).then_some(Zone::Unknown(word))
}

fn is_abbreviation(word: &str) -> bool {
    matches!(word.len(), 3..=5) && word.bytes().all(|letter| letter.is_ascii_uppercase())
}

/// The zone of a date with no time, as XML Schema has it. Anything else may change the date's
/// meaning, as in `0044-03-15 BCE` and the two days `2024-03-04-05`.
fn zone_of_day<'a>(cursor: &mut Cursor<'a>) -> Option<Zone<'a>> {
    match cursor.skip_spaces().one_of(&["Z", "UTC", "GMT"]) {
        Some(_) => Some(Zone::Offset(Offset(0))),
        None if cursor.0.starts_with('-') && cursor.0.len() <= "-05".len() => None,
        None => offset(cursor).map(Zone::Offset),
    }
}

/// `+02`, `+0200`, `+02:00` or `+02:00:00`
fn offset(cursor: &mut Cursor<'_>) -> Option<Offset> {
    let is_east = cursor.eat(&['+']);
    if !is_east && !cursor.eat(&['-', '\u{2212}']) {
        return None;
    }
    let digits = cursor.digits();
    let number: u32 = digits.parse().ok()?;
    let mut next = || cursor.attempt(|ahead| ahead.eat(&[':']).then(|| ahead.small_number())?);
    let (hours, minutes, seconds) = match digits.len() {
        1 | 2 => (number, next().unwrap_or(0), next().unwrap_or(0)),
        4 => (number / 100, number % 100, 0),
        6 => (number / 10_000, number / 100 % 100, number % 100),
        _ => return None,
    };
    let size = (hours * 3600 + minutes * 60 + seconds) as i32;
    (hours < 24 && minutes < 60 && seconds < 60).then_some(Offset(if is_east {
        size
    } else {
        -size
    }))
}
