//! Other crates' types, in every format that they fit.

use conneg::formats::{Csv, Form, Xml};
use conneg::{Formatter, Representable};
use serde::{Deserialize, Serialize};

use crate::round_trips::{in_every_tree_format, round_trip};
use crate::text;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
struct Cell<T> {
    value: T,
}

macro_rules! cells {
    ($($name:ident: $value:expr;)+) => {$(
        #[test]
        fn $name() {
            let cell = Cell { value: $value };
            in_every_tree_format(&cell);
            round_trip(&Csv::DEFAULT, &cell);
            round_trip(&Csv::DEFAULT.decimal_comma(true), &vec![Cell { value: Some(cell.value.clone()) }, Cell { value: None }]);
            let plain = text(&Xml::DEFAULT, &cell.value);
            let plain = roxmltree::Document::parse(&plain).unwrap().root_element().text().unwrap().to_owned();
            let form = url::form_urlencoded::Serializer::new(String::new()).append_pair("value", &plain).finish();
            assert_eq!(cell, conneg::read_with(&Form::DEFAULT, form.as_bytes()).unwrap());
        }
    )+};
}

fn parsed<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

fn moment() -> time::OffsetDateTime {
    time::OffsetDateTime::from_unix_timestamp_nanos(1_700_000_000_123_000_000).unwrap()
}

cells! {
    uuid: parsed::<uuid::Uuid>("0f8fad5b-d9cb-469f-a165-70867728950e");
    url: parsed::<url::Url>("https://example.com/a,b?c=d&e");
    decimal: parsed::<rust_decimal::Decimal>("-1234567890123456789.125");
    bytes: bytes::Bytes::from_static(&[0xfb, 0, 255, 65]);
    chrono_utc: parsed::<chrono::DateTime<chrono::Utc>>("2024-02-29T12:30:00.5Z");
    chrono_offset: parsed::<chrono::DateTime<chrono::FixedOffset>>("2024-02-29T12:30:00+05:30");
    chrono_naive: parsed::<chrono::NaiveDateTime>("2024-02-29T12:30:00");
    chrono_date: parsed::<chrono::NaiveDate>("2024-02-29");
    chrono_time: parsed::<chrono::NaiveTime>("12:30:00");
    chrono_weekday: chrono::Weekday::Fri;
    time_offset: moment();
    time_utc: moment().to_utc();
    time_plain: time::PrimitiveDateTime::new(moment().date(), moment().time());
    time_date: moment().date();
    time_time: moment().time();
    time_duration: time::Duration::milliseconds(-1500);
    time_month: time::Month::May;
    jiff_timestamp: parsed::<jiff::Timestamp>("2024-02-29T12:30:00Z");
    jiff_zoned: parsed::<jiff::ZonedDateTime>("2024-02-29T12:30:00+02:00[+02:00]");
    jiff_civil: jiff::civil::date(2024, 2, 29).at(1, 2, 3, 0);
    jiff_date: jiff::civil::date(2024, 2, 29);
    jiff_duration: jiff::SignedDuration::from_secs(-90);
    ip_address: parsed::<std::net::IpAddr>("::1");
}

#[test]
fn indexmap_keeps_its_order() {
    let map = indexmap::IndexMap::from([
        ("z".to_owned(), indexmap::IndexSet::from([2u8, 1])),
        ("a".to_owned(), [].into()),
    ]);
    in_every_tree_format(&map);
    let read: indexmap::IndexMap<String, Vec<u8>> =
        conneg::read("text/xml", text(&Xml::DEFAULT, &map).as_bytes()).unwrap();
    assert_eq!(Vec::from_iter(read), [("z".to_owned(), vec![2, 1]), ("a".to_owned(), vec![])]);
}

#[test]
fn a_decimal_is_a_number_in_a_spreadsheet() {
    let cell = Cell { value: parsed::<rust_decimal::Decimal>("-1234.50") };
    assert_eq!(text(&Csv::DEFAULT, &cell), "value\r\n-1234.50\r\n");
    assert_eq!(cell, conneg::read_with(&Csv::DEFAULT, b"value;x\n -1.234,50 ;").unwrap());
}
