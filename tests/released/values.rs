//! The values that the frozen documents hold.

use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, SocketAddr};
use std::time::{Duration, SystemTime};

use conneg::Representable;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

macro_rules! types {
    ($($item:item)+) => {$(
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)] $item
    )+};
}

types! {
    #[representable(namespace = "urn:example:archive")]
    pub struct Archive {
        rows: Vec<Row>,
        bytes: bytes::Bytes,
        optional: Vec<Option<String>>,
        grid: Vec<Vec<i32>>,
        set: BTreeSet<u8>,
        #[serde(rename = "2 by_x0041_ name")]
        named: indexmap::IndexMap<String, Vec<u8>>,
        numbered: BTreeMap<i16, Option<bool>>,
        pair: (String, [u8; 2]),
        point: Point,
        marker: Marker,
        result: Result<u8, String>,
        range: std::ops::Range<u8>,
        lasting: Duration,
        since: SystemTime,
        delta: chrono::TimeDelta,
        external: Vec<External>,
        internal: Vec<Internal>,
        adjacent: Vec<Adjacent>,
        untagged: Vec<Untagged>,
        flattened: Flattened,
        marked: Marked,
        page: Page<Place>,
        anything: Value,
    }

    pub struct Point(i8, f32);
    pub struct Marker;
    pub struct Id(u64);
    pub struct Page<T> { items: Vec<T>, next: Option<u32> }
    pub struct Place { zip: String, north: f64 }

    pub enum Color { Red, #[serde(rename = "-dark green")] Green }

    pub enum External { Unit, Newtype(Option<String>), Tuple(u8, String), Struct { inner: Box<External> } }

    #[serde(tag = "kind")]
    pub enum Internal { Unit, Count { value: u32, colors: Vec<Color> }, Newtype(Place) }

    #[serde(tag = "t", content = "c")]
    pub enum Adjacent { Unit, Text(String), Tuple(String, i8), Struct { ratio: f64 } }

    #[serde(untagged)]
    pub enum Untagged { Truth(bool), Whole(i64), Fraction(f64), Text(String), List(Vec<u8>), Record { code: String } }

    pub struct Flattened {
        name: String,
        #[serde(flatten)] place: Place,
        #[serde(flatten)] rest: BTreeMap<String, Value>,
    }

    pub struct Marked {
        #[representable(attribute)] key: String,
        #[representable(attribute)] absent: Option<u8>,
        #[representable(repeated)] item: Vec<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")] skipped: Option<String>,
    }

    pub struct Row {
        id: Id, small: i8, wide: i128, widest: u128, double: f64, single: f32, truth: bool,
        letter: char, color: Color, count: Option<i64>, note: Option<String>,
        amount: rust_decimal::Decimal, uuid: uuid::Uuid, url: url::Url, ip: IpAddr, socket: SocketAddr,
        #[representable(columns)] chrono: ChronoDates,
        #[representable(columns)] time: TimeDates,
        #[representable(columns)] jiff: JiffDates,
        #[representable(columns)] place: Option<Place>,
    }

    pub struct ChronoDates {
        date: chrono::NaiveDate, time: chrono::NaiveTime, local: chrono::NaiveDateTime,
        utc: chrono::DateTime<chrono::Utc>, offset: chrono::DateTime<chrono::FixedOffset>,
        weekday: chrono::Weekday, month: chrono::Month,
    }

    pub struct TimeDates {
        date: time::Date, time: time::Time, local: time::PrimitiveDateTime, utc: time::UtcDateTime,
        offset: time::OffsetDateTime, zone: time::UtcOffset, duration: time::Duration,
        weekday: time::Weekday, month: time::Month,
    }

    pub struct JiffDates {
        date: jiff::civil::Date, time: jiff::civil::Time, local: jiff::civil::DateTime,
        instant: jiff::Timestamp, zoned: jiff::ZonedDateTime, duration: jiff::SignedDuration,
    }

    pub struct Line { text: String, #[serde(flatten)] place: Place }
}

fn parsed<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

fn place(zip: &str, north: f64) -> Place {
    Place { zip: zip.into(), north }
}

/// Each crate's dates for one day of March, at 14:31:07.25 and two hours ahead of UTC.
fn dates(year: i32, day: u8) -> (ChronoDates, TimeDates, JiffDates) {
    let date = chrono::NaiveDate::from_ymd_opt(year, 3, day.into()).unwrap();
    let local = date.and_hms_milli_opt(14, 31, 7, 250).unwrap();
    let chrono = ChronoDates {
        date,
        time: local.time(),
        local,
        utc: local.and_utc(),
        offset: local.and_local_timezone(parsed("+02:00")).unwrap(),
        weekday: chrono::Weekday::Mon,
        month: chrono::Month::March,
    };
    let date = time::Date::from_calendar_date(year, time::Month::March, day).unwrap();
    let local = date.with_hms_milli(14, 31, 7, 250).unwrap();
    let zone = time::UtcOffset::from_hms(2, 0, 0).unwrap();
    let time = TimeDates {
        date,
        time: local.time(),
        local,
        utc: local.as_utc(),
        offset: local.assume_offset(zone),
        zone,
        duration: time::Duration::milliseconds(-90_500),
        weekday: time::Weekday::Monday,
        month: time::Month::March,
    };
    let local = jiff::civil::date(year as i16, 3, day as i8).at(14, 31, 7, 250_000_000);
    let zoned: jiff::ZonedDateTime = parsed(&format!("{local}+02:00[+02:00]"));
    let jiff = JiffDates {
        date: local.date(),
        time: local.time(),
        local,
        instant: zoned.timestamp(),
        zoned,
        duration: jiff::SignedDuration::from_millis(5_400_250),
    };
    (chrono, time, jiff)
}

pub fn rows() -> Vec<Row> {
    let (chrono, time, jiff) = dates(2024, 4);
    let usual = Row {
        id: Id(1),
        small: 7,
        wide: -1,
        widest: 0,
        double: 1.234,
        single: 0.1,
        truth: true,
        letter: 'é',
        color: Color::Red,
        count: Some(1234),
        note: Some("NA".into()),
        amount: parsed("1204.500"),
        uuid: parsed("6f1c2a34-5b6d-4e7f-8a9b-0c1d2e3f4a5b"),
        url: parsed("https://example.org/a?b=c&d=%20"),
        ip: parsed("192.0.2.1"),
        socket: parsed("192.0.2.1:80"),
        chrono,
        time,
        jiff,
        place: Some(place("00420", 59.9)),
    };
    let (chrono, time, jiff) = dates(25, 21);
    let extreme = Row {
        id: Id(u64::MAX),
        small: i8::MIN,
        wide: i128::MIN,
        widest: u128::MAX,
        double: -1.23457e17,
        single: f32::MIN_POSITIVE,
        truth: false,
        letter: '=',
        color: Color::Green,
        count: None,
        note: None,
        amount: parsed("-12345678901234567.89012345678"),
        uuid: uuid::Uuid::nil(),
        ip: parsed("2001:db8::1"),
        socket: parsed("[2001:db8::1]:443"),
        chrono,
        time,
        jiff,
        place: None,
        ..usual.clone()
    };
    let (chrono, time, jiff) = dates(-44, 15);
    let ancient = Row { double: 5e-324, amount: parsed("0"), chrono, time, jiff, ..usual.clone() };
    vec![usual, extreme, ancient]
}

pub fn archive() -> Archive {
    let text = String::from;
    Archive {
        rows: rows(),
        bytes: bytes::Bytes::from_static(&[0, 137, 80, 255]),
        optional: vec![Some(text("")), None, Some(text(" a "))],
        grid: vec![vec![], vec![-1, 2]],
        set: [3, 1].into(),
        named: [(text("net sum"), vec![1]), (text(""), vec![])].into_iter().collect(),
        numbered: [(-1, None), (2, Some(true))].into(),
        pair: (text("2024"), [0, 255]),
        point: Point(-3, 17.0),
        marker: Marker,
        result: Err(text("no")),
        range: 1..5,
        lasting: Duration::new(5, 7),
        since: SystemTime::UNIX_EPOCH + Duration::from_secs(1_709_562_667),
        delta: chrono::TimeDelta::milliseconds(-1500),
        external: vec![
            External::Unit,
            External::Newtype(None),
            External::Tuple(1, text("x")),
            External::Struct { inner: Box::new(External::Newtype(Some(text("y")))) },
        ],
        internal: vec![
            Internal::Unit,
            Internal::Count { value: 2, colors: vec![Color::Green] },
            Internal::Newtype(place("007", -0.5)),
        ],
        adjacent: vec![
            Adjacent::Unit,
            Adjacent::Text(text("true")),
            Adjacent::Tuple(text("1.0"), -1),
            Adjacent::Struct { ratio: 2.0 },
        ],
        untagged: vec![
            Untagged::Truth(true),
            Untagged::Whole(-5),
            Untagged::Fraction(2.0),
            Untagged::Text(text("5")),
            Untagged::List(vec![1]),
            Untagged::Record { code: text("01") },
        ],
        flattened: Flattened {
            name: text("n"),
            place: place("0150", 1.0),
            rest: [(text("extra"), json!([1, "2"]))].into(),
        },
        marked: Marked {
            key: text("a \"b\"\n<c>"),
            absent: None,
            item: vec![text("one"), text("")],
            skipped: None,
        },
        page: Page { items: vec![place("a", 0.0)], next: Some(2) },
        anything: json!({"a": [null, true, 1, -2, 0.5, "3", {}], "b c": {"d": []}}),
    }
}

fn lines(texts: &[&str]) -> Vec<Line> {
    texts.iter().map(|text| Line { text: (*text).into(), place: place(text, 1234.5) }).collect()
}

#[rustfmt::skip]
pub fn awkward_lines() -> Vec<Line> {
    lines(&[
        "", " ", " padded ", "00420", "true", "null", "NULL", "N/A", "\\N", "NaN", "1,234", "12%",
        "$5", "(3)", "3/4/2024", "sep=;", "=1+1", "'=1", "-", "+1", "@a", "'", "\t", "\r", "\n",
        "a\r\nb", "\"", "a,b;c|d", "<a>&amp;]]>", "\\", "```", "é€", "日本語", "😀", "\u{feff}x",
        "\u{a0}", "\u{85}", "\u{2028}",
    ])
}

pub fn western_lines() -> Vec<Line> {
    lines(&["Åse", "£5 ÷ 2", "a,\"b\""])
}

pub fn windows_lines() -> Vec<Line> {
    lines(&["€5", "“Œuvre” – à"])
}

pub fn japanese_lines() -> Vec<Line> {
    lines(&["日本語", "表示ソ"])
}
