//! Any text is read or refused as a date, a time, a duration or an amount. What is read is the
//! same in chrono, time and jiff, and the same as their own parsers make of it.

#![no_main]

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike, Utc};
use conneg::formats::Csv;
use conneg::{Formatter, Representable, read_with};
use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Deserialize, Representable)]
struct Row<T> {
    value: T,
}

/// The first line of `text`, read in a column of all its lines.
fn read<T: DeserializeOwned + Representable>(csv: Csv, text: &str) -> Option<T> {
    let cells: String = text.split('\n').map(|line| format!("x,\"{line}\"\n")).collect();
    let rows: Vec<Row<T>> = read_with(&csv, format!("name,value\n{cells}").as_bytes()).ok()?;
    rows.into_iter().next().map(|row| row.value)
}

#[track_caller]
fn agree<T: PartialEq + std::fmt::Debug, const N: usize>(readings: [Option<T>; N]) {
    let readings: Vec<T> = readings.into_iter().flatten().collect();
    assert!(readings.windows(2).all(|pair| pair[0] == pair[1]), "{readings:?}");
}

fn check(csv: Csv, text: &str) {
    let day = |date: NaiveDate| (date.year(), date.ordinal());
    let ours = read::<NaiveDate>(csv, text).map(day);
    let in_time = read::<time::Date>(csv, text).map(|date| (date.year(), date.ordinal().into()));
    let in_jiff = read::<jiff::civil::Date>(csv, text);
    agree([ours, in_time, in_jiff.map(|date| (date.year().into(), date.day_of_year() as u32))]);
    // chrono alone takes `25-08-21` for the year 25. Whatever else it reads must still be read.
    if let Ok(own) = text.parse::<NaiveDate>()
        && text.bytes().take_while(u8::is_ascii_digit).count() == 4
        && !text.contains('\n')
    {
        assert_eq!(ours, Some(day(own)));
    }
    agree([
        read::<NaiveDateTime>(csv, text).map(|at| (day(at.date()), at.hour(), at.minute())),
        read::<time::PrimitiveDateTime>(csv, text)
            .map(|at| ((at.year(), at.ordinal().into()), at.hour().into(), at.minute().into())),
        text.parse::<NaiveDateTime>().ok().map(|at| (day(at.date()), at.hour(), at.minute())),
    ]);
    agree([
        read::<DateTime<Utc>>(csv, text).map(|at| at.timestamp()),
        read::<time::OffsetDateTime>(csv, text).map(time::OffsetDateTime::unix_timestamp),
        read::<jiff::Timestamp>(csv, text)
            .map(|at| at.as_nanosecond().div_euclid(1_000_000_000) as i64),
        text.parse::<DateTime<Utc>>().ok().filter(|at| at.year() > 999).map(|at| at.timestamp()),
    ]);
    agree([
        read::<NaiveTime>(csv, text).map(|time| (time.hour(), time.minute())),
        read::<time::Time>(csv, text).map(|time| (time.hour().into(), time.minute().into())),
    ]);
    read::<time::UtcDateTime>(csv, text);
    read::<jiff::ZonedDateTime>(csv, text);
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    if text.contains('"') {
        return;
    }
    check(Csv::DEFAULT, text);
    check(Csv::DEFAULT.century(1950).zone("-03:30"), text);
    agree([
        read::<time::Duration>(Csv::DEFAULT, text).map(time::Duration::whole_nanoseconds),
        read::<jiff::SignedDuration>(Csv::DEFAULT, text).map(|length| length.as_nanos()),
    ]);
    agree([
        read::<i64>(Csv::DEFAULT, text).filter(|_| !text.contains(['.', ','])).map(Into::into),
        read::<rust_decimal::Decimal>(Csv::DEFAULT, text),
    ]);
});
