//! The values that the frozen documents hold.

use std::collections::BTreeMap;
use std::net::IpAddr;

use conneg::{Remote, Representable};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

macro_rules! types {
    ($($item:item)+) => {$(
        #[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)] $item
    )+};
}

pub const FEED: &str = "urn:example:feed";
const TERMS: &str = "urn:example:terms";

types! {
    #[formatters(Json, NdJson, Xml, MsgPack, Cbor)]
    pub struct Ledger {
        rows: Vec<Row>,
        texts: Vec<String>,
        utc: time::UtcDateTime,
        bytes: bytes::Bytes,
        numbered: BTreeMap<i16, Option<bool>>,
        external: Vec<External>,
        internal: Vec<Internal>,
        adjacent: Vec<Adjacent>,
        untagged: Vec<Untagged>,
        flattened: Flattened,
        remote: Remote<(u8, String)>,
    }

    pub enum External { Unit, Tuple(u8, String), #[serde(untagged)] Other(i64) }

    #[serde(tag = "kind")]
    pub enum Internal { Unit, Paid { amount: rust_decimal::Decimal, day: chrono::NaiveDate, from: IpAddr } }

    #[serde(tag = "t", content = "c")]
    pub enum Adjacent { Unit, Id(uuid::Uuid) }

    #[serde(untagged)]
    pub enum Untagged { Whole(i64), Fraction(f64), Text(String), Record { code: String } }

    pub struct Flattened { #[serde(flatten)] place: Place, #[serde(flatten)] rest: BTreeMap<String, Value> }

    pub struct Place { zip: String, north: f64 }

    pub struct Row {
        id: u64, wide: i128, truth: bool, note: Option<String>,
        amount: rust_decimal::Decimal, uuid: uuid::Uuid,
        #[representable(columns)] chrono: ChronoDates,
        #[representable(columns)] time: TimeDates,
        #[representable(columns)] jiff: JiffDates,
        #[representable(columns)] place: Option<Place>,
    }

    pub struct ChronoDates {
        date: chrono::NaiveDate, time: chrono::NaiveTime, local: chrono::NaiveDateTime,
        utc: chrono::DateTime<chrono::Utc>, offset: chrono::DateTime<chrono::FixedOffset>,
    }

    pub struct TimeDates {
        date: time::Date, time: time::Time, local: time::PrimitiveDateTime,
        offset: time::OffsetDateTime, duration: time::Duration,
    }

    pub struct JiffDates {
        date: jiff::civil::Date, time: jiff::civil::Time, local: jiff::civil::DateTime,
        instant: jiff::Timestamp, zoned: jiff::ZonedDateTime, duration: jiff::SignedDuration,
    }

    pub struct Line {
        text: String,
        #[serde(flatten)] place: Place,
        #[serde(default = "unsaid", skip_serializing_if = "is_unsaid")] remark: String,
    }

    #[representable(element = "feed", namespace = FEED, omit_none)]
    pub struct Feed {
        #[representable(attribute = "xml:lang")] language: String,
        #[representable(attribute = "xsi:schemaLocation")] schema: String,
        #[representable(attribute = "l:href", namespace = "urn:example:link")] link: String,
        #[representable(element = "pubDate")] published: chrono::NaiveDate,
        #[representable(element = "t:creator", namespace = TERMS, repeated)] authors: Vec<String>,
        #[representable(namespace = "")] ratio: f64,
        #[representable(namespace = "urn:example:geo", prefix = "geo")] zip: String,
        absent: Option<u8>,
        #[representable(repeated)] title: Vec<Title>,
        #[representable(item = "module")] modules: Vec<String>,
        tags: Tags,
        #[representable(keyed)] properties: BTreeMap<String, u8>,
        #[representable(choice, repeated)] figures: Vec<Figure>,
        payments: Vec<Payment>,
        #[serde(flatten)] rights: Rights,
        extra: Extra,
    }

    pub struct Title { #[representable(attribute)] key: Option<String>, #[representable(text)] text: Option<String> }

    #[representable(item = "tag")]
    pub struct Tags(Vec<String>);

    #[serde(tag = "kind")]
    pub enum Figure {
        #[representable(element = "circle")] Circle { #[representable(attribute)] r: u8 },
        #[representable(namespace = "urn:example:art", prefix = "art")] Blank,
    }

    #[representable(xsi_type)]
    pub enum Payment { Cash, Card { #[representable(omit_none)] holder: Option<String>, cvc: Option<u16> } }

    #[representable(namespace = TERMS, prefix = "t")]
    pub struct Rights { license: String }

    pub struct Extra {
        #[representable(choice)] figure: Figure,
        #[serde(flatten)] #[representable(keyed)] rest: BTreeMap<String, String>,
    }
}

fn unsaid() -> String {
    "unsaid".into()
}

fn is_unsaid(remark: &str) -> bool {
    remark == "unsaid"
}

pub fn parsed<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

fn place(zip: &str, north: f64) -> Place {
    Place { zip: zip.into(), north }
}

/// A row for 4 March, at 14:31:07 and two hours ahead of UTC.
fn row(year: i32, nanos: u32) -> Row {
    let date = chrono::NaiveDate::from_ymd_opt(year, 3, 4).unwrap();
    let local = date.and_hms_nano_opt(14, 31, 7, nanos).unwrap();
    let offset = local.and_local_timezone(parsed("+02:00")).unwrap();
    let chrono = ChronoDates { date, time: local.time(), local, utc: local.and_utc(), offset };

    let date = time::Date::from_calendar_date(year, time::Month::March, 4).unwrap();
    let local = date.with_hms_nano(14, 31, 7, nanos).unwrap();
    let offset = local.assume_offset(time::UtcOffset::from_hms(2, 0, 0).unwrap());
    let duration = time::Duration::milliseconds(-90_500);
    let time = TimeDates { date, time: local.time(), local, offset, duration };

    let local = jiff::civil::date(year as i16, 3, 4).at(14, 31, 7, nanos as i32);
    let zoned: jiff::ZonedDateTime = parsed(&format!("{local}+02:00[+02:00]"));
    let (instant, duration) = (zoned.timestamp(), jiff::SignedDuration::from_millis(5_400_250));
    let jiff =
        JiffDates { date: local.date(), time: local.time(), local, instant, zoned, duration };

    Row {
        id: 1,
        wide: -1,
        truth: true,
        note: Some("NA".into()),
        amount: parsed("1204.500"),
        uuid: parsed("6f1c2a34-5b6d-4e7f-8a9b-0c1d2e3f4a5b"),
        chrono,
        time,
        jiff,
        place: Some(place("00420", 1.234)),
    }
}

/// A workbook has typed cells for the first row, and text for most of the second.
pub fn rows() -> Vec<Row> {
    let extreme = Row {
        id: u64::MAX,
        wide: i128::MIN,
        truth: false,
        note: None,
        amount: parsed("-7922816251426433759354395.0335"),
        place: None,
        ..row(25, 123_456_789)
    };
    vec![row(2024, 250_000_000), extreme]
}

#[rustfmt::skip]
const AWKWARD: [&str; 16] = [
    "", " padded ", "a,b;c|d", "\"quoted\"", "one\r\ntwo\nthree\r", "\ttab", "=1+1", "'=1", "007", "1e5",
    "true", "3/4/2024", "#N/A", "<a b='c'>&amp;]]>\\", "_x0041_", "Zoë 茶 🍵\u{a0}\u{2028}",
];

pub fn lines() -> Vec<Line> {
    let line = |text: &str| Line {
        text: text.into(),
        place: place("00420", -1e-7),
        remark: if text.len() < 4 { String::new() } else { unsaid() },
    };
    AWKWARD.map(line).into()
}

pub fn ledger() -> Ledger {
    let paid = Internal::Paid {
        amount: parsed("19.90"),
        day: parsed("2024-03-04"),
        from: parsed("192.0.2.1"),
    };
    Ledger {
        rows: rows(),
        texts: AWKWARD.map(String::from).into(),
        utc: time::UtcDateTime::from_unix_timestamp(1_709_562_667).unwrap(),
        bytes: bytes::Bytes::from_static(b"\x00\xff\x10"),
        numbered: [(-1, None), (2, Some(true))].into(),
        external: vec![External::Unit, External::Tuple(1, "2".into()), External::Other(-3)],
        internal: vec![Internal::Unit, paid],
        adjacent: vec![Adjacent::Unit, Adjacent::Id(uuid::Uuid::from_u128(7))],
        untagged: vec![
            Untagged::Whole(5),
            Untagged::Fraction(5.5),
            Untagged::Text("5".into()),
            Untagged::Record { code: "007".into() },
        ],
        flattened: Flattened {
            place: place("00420", 59.9),
            rest: [("1st key".into(), json!({ "a": [1, "1", null, true], "b": {} }))].into(),
        },
        remote: Remote((1, "2".into())),
    }
}

pub fn feed() -> Feed {
    let title = |key: Option<&str>, text: Option<&str>| Title {
        key: key.map(String::from),
        text: text.map(String::from),
    };
    Feed {
        language: "en".into(),
        schema: "urn:example:feed feed.xsd".into(),
        link: "/a?b=c&d".into(),
        published: parsed("2024-03-04"),
        authors: vec!["Zoë".into(), "茶".into()],
        ratio: 1e-7,
        zip: "00420".into(),
        absent: None,
        title: vec![
            title(Some("\"a\"\t<b>\r\n"), Some(" <c> & ]]>\r\n")),
            title(Some(""), Some("")),
            title(None, None),
        ],
        modules: vec!["core".into(), String::new()],
        tags: Tags(vec!["tea".into()]),
        properties: [("java.version".into(), 21), ("1st key".into(), 1)].into(),
        figures: vec![Figure::Circle { r: 2 }, Figure::Blank, Figure::Circle { r: 3 }],
        payments: vec![Payment::Cash, Payment::Card { holder: None, cvc: None }],
        rights: Rights { license: "MIT".into() },
        extra: Extra { figure: Figure::Blank, rest: [("a b".into(), "007".into())].into() },
    }
}
