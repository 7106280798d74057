//! Seconds and days since 1970 as the text of RFC 3339, which every date crate reads.

use conneg_core::ReadError;

const DAY: i64 = 86_400;

#[derive(Clone, Copy)]
pub(super) struct Instant {
    pub seconds: i64,
    pub nanoseconds: u32,
}

impl Instant {
    /// From the data of MessagePack's timestamp, which has three sizes.
    pub fn of_timestamp(data: &[u8]) -> Option<Self> {
        let number = data.iter().fold(0, |number, byte| number << 8 | u128::from(*byte));
        let (seconds, nanoseconds) = match data.len() {
            4 => (number as i64, 0),
            8 => ((number & ((1 << 34) - 1)) as i64, (number >> 34) as u32),
            12 => (number as i64, (number >> 64) as u32),
            _ => return None,
        };
        (nanoseconds < 1_000_000_000).then_some(Self { seconds, nanoseconds })
    }

    /// An `f64` holds the present to a quarter of a microsecond, so finer digits are noise.
    pub fn of_seconds(seconds: f64) -> Option<Self> {
        let microseconds = ((seconds - seconds.floor()) * 1e6).round() as u32;
        (seconds.abs() < 1e15).then(|| Self {
            seconds: seconds.floor() as i64 + i64::from(microseconds / 1_000_000),
            nanoseconds: microseconds % 1_000_000 * 1000,
        })
    }

    pub fn text(self) -> Result<String, ReadError> {
        let (date, time) = (date(self.seconds.div_euclid(DAY))?, self.seconds.rem_euclid(DAY));
        let fraction = format!(".{:09}", self.nanoseconds);
        let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
        Ok(format!("{date}T{:02}:{:02}:{:02}{fraction}Z", time / 3600, time / 60 % 60, time % 60))
    }
}

pub(super) fn out_of_range() -> ReadError {
    ReadError::mismatch("expected a time from the year 0 to the year 9999")
}

pub(super) fn date(days_since_1970: i64) -> Result<String, ReadError> {
    let is_leap = |year: i64| year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days_before =
        |year: i64| 365 * year + (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
    let days = days_since_1970.saturating_add(days_before(1970));
    if !(0..days_before(10_000)).contains(&days) {
        return Err(out_of_range());
    }
    // 400 years have 146,097 days, so this is at most one year off.
    let guess = days * 400 / 146_097;
    let year = (guess..=guess + 1).rfind(|year| days_before(*year) <= days).unwrap_or(guess - 1);
    let (mut month, mut day) = (1, days - days_before(year));
    for length in [31, 28 + i64::from(is_leap(year)), 31, 30, 31, 30, 31, 31, 30, 31, 30] {
        if day < length {
            break;
        }
        (month, day) = (month + 1, day - length);
    }
    Ok(format!("{year:04}-{month:02}-{:02}", day + 1))
}
