//! Dates and times as a spreadsheet keeps them: a count of days, with the time as its fraction.

const MICROS_PER_DAY: i64 = 86_400_000_000;

/// The serial number of 1970-01-01 in the usual date system.
const UNIX_EPOCH: i64 = 25_569;

/// How many days later the 1904 date system starts.
const START_OF_1904: i64 = 1_462;

/// 1900-03-01. Excel takes 1900 for a leap year and others do not, so they disagree before it.
const FIRST_AGREED_DAY: i64 = 61;

/// 9999-12-31.
const LAST_DAY: i64 = 2_958_465;

/// The first day on which a double is too coarse for microseconds, in 2079.
const FIRST_COARSE_DAY: i64 = 65_536;

/// A date, a time of day or both.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Moment {
    /// The serial number of the day, in the usual date system.
    pub day: Option<i64>,
    /// Microseconds since midnight.
    pub time: Option<i64>,
    /// Minutes east of UTC.
    pub offset: Option<i16>,
}

impl Moment {
    /// Reads what chrono, time and jiff write. `None` if a cell could not hold all of it.
    pub fn parse(text: &str) -> Option<Self> {
        let mut rest = text.as_bytes();
        let mut moment = Self { day: None, time: None, offset: None };
        if rest.get(4) == Some(&b'-') {
            let year = digits(&mut rest, b"", 4)?;
            let (month, day) = (digits(&mut rest, b"-", 2)?, digits(&mut rest, b"-", 2)?);
            let serial = days_from_civil(year, month, day) + UNIX_EPOCH;
            if serial < FIRST_AGREED_DAY || civil(serial) != (year, month, day) {
                return None;
            }
            moment.day = Some(serial);
            rest = match rest {
                [] => return Some(moment),
                [b'T' | b' ', time @ ..] => time,
                _ => return None,
            };
        }
        let time = time_of_day(&mut rest)?;
        // A spreadsheet rounds to milliseconds, and so would show 23:59:59.9999 as the next day.
        let ends_day = time >= MICROS_PER_DAY - 500;
        if ends_day || (time % 1000 != 0 && moment.day >= Some(FIRST_COARSE_DAY)) {
            return None;
        }
        moment.time = Some(time);
        if !rest.is_empty() {
            moment.offset = Some(offset(rest.trim_ascii_start())?);
        }
        Some(moment)
    }

    /// The value of its cell.
    pub fn serial(self) -> f64 {
        self.day.unwrap_or(0) as f64 + self.time.unwrap_or(0) as f64 / MICROS_PER_DAY as f64
    }

    /// The moment of a cell, to the nearest multiple of `step` microseconds. `None` if no calendar
    /// has it.
    pub fn of_serial(serial: f64, is_1904: bool, step: i64) -> Option<Self> {
        if !(0.0..(LAST_DAY + 1) as f64).contains(&serial) {
            return None;
        }
        let time = (serial.fract() * (MICROS_PER_DAY / step) as f64).round() as i64 * step;
        let day = match serial as i64 + time / MICROS_PER_DAY {
            day if is_1904 => Some(day + START_OF_1904),
            0 => None,
            // Excel's 29 February 1900.
            60 => return None,
            day @ ..FIRST_AGREED_DAY => Some(day + 1),
            day => Some(day),
        };
        Some(Self { day, time: Some(time % MICROS_PER_DAY), offset: None })
    }

    /// The parts that it has, as in ISO 8601.
    pub fn to_iso(self) -> String {
        let mut text = String::with_capacity(32);
        if let Some((year, month, day)) = self.day.map(civil) {
            push_digits(&mut text, "", year, 4);
            push_digits(&mut text, "-", month, 2);
            push_digits(&mut text, "-", day, 2);
        }
        let Some(time) = self.time else { return text };
        let (seconds, micros) = (time / 1_000_000, time % 1_000_000);
        push_digits(&mut text, if self.day.is_some() { "T" } else { "" }, seconds / 3600, 2);
        push_digits(&mut text, ":", seconds / 60 % 60, 2);
        push_digits(&mut text, ":", seconds % 60, 2);
        match (micros, micros % 1000) {
            (0, _) => {}
            (_, 0) => push_digits(&mut text, ".", micros / 1000, 3),
            _ => push_digits(&mut text, ".", micros, 6),
        }
        match self.offset {
            None => {}
            Some(0) => text.push('Z'),
            Some(minutes) => push_offset(&mut text, minutes),
        }
        text
    }
}

/// Reads `Z`, `+02:00` or `+02:00:00` as minutes east of UTC.
pub(super) fn offset(text: &[u8]) -> Option<i16> {
    let (sign, mut rest) = match text {
        b"Z" => return Some(0),
        [b'+', rest @ ..] => (1, rest),
        [b'-', rest @ ..] => (-1, rest),
        _ => return None,
    };
    let (hours, minutes) = (digits(&mut rest, b"", 2)?, digits(&mut rest, b":", 2)?);
    (matches!(rest, b"" | b":00") && hours < 24 && minutes < 60)
        .then_some(sign * (hours * 60 + minutes) as i16)
}

/// Appends an offset from UTC, such as `+02:00`.
pub(super) fn push_offset(text: &mut String, minutes: i16) {
    push_digits(text, if minutes < 0 { "-" } else { "+" }, i64::from(minutes.abs() / 60), 2);
    push_digits(text, ":", i64::from(minutes.abs() % 60), 2);
}

fn time_of_day(rest: &mut &[u8]) -> Option<i64> {
    let (hour, minute) = (digits(rest, b"", 2)?, digits(rest, b":", 2)?);
    let second = digits(rest, b":", 2)?;
    let mut nanos = 0;
    if let [b'.', fraction @ ..] = rest {
        let count = fraction.iter().take(9).take_while(|byte| byte.is_ascii_digit()).count();
        nanos = digits(rest, b".", count)? * 10_i64.pow(9 - count as u32);
    }
    (hour < 24 && minute < 60 && second < 60 && nanos % 1000 == 0)
        .then_some((hour * 3600 + minute * 60 + second) * 1_000_000 + nanos / 1000)
}

/// Takes `before` and then `count` digits off the front of `rest`.
fn digits(rest: &mut &[u8], before: &[u8], count: usize) -> Option<i64> {
    let (digits, later) = rest.strip_prefix(before)?.split_at_checked(count)?;
    *rest = later;
    let add = |sum: i64, byte: &u8| Some(sum * 10 + i64::from(char::from(*byte).to_digit(10)?));
    digits.iter().try_fold(0, add)
}

fn push_digits(text: &mut String, before: &str, number: i64, width: usize) {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(number);
    text.push_str(before);
    text.extend(std::iter::repeat_n('0', width.saturating_sub(digits.len())));
    text.push_str(digits);
}

/// Days since 1970-01-01. The year is counted from March, so that a leap day comes last.
fn days_from_civil(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 719_469
}

/// The year, month and day of a serial number.
fn civil(serial: i64) -> (i64, i64, i64) {
    let days = serial - UNIX_EPOCH;
    // A guess from the mean length of a year is at most one too late.
    let guess = (days + 719_470) * 400 / 146_097;
    let year = guess - i64::from(days_from_civil(guess, 3, 1) > days);
    let since_march = days - days_from_civil(year, 3, 1);
    let month = (5 * since_march + 2) / 153;
    let day = since_march - (153 * month + 2) / 5 + 1;
    if month < 10 { (year, month + 3, day) } else { (year + 1, month - 9, day) }
}
