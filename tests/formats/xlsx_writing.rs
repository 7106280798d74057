//! The workbooks that conneg writes, as calamine reads them.

use std::io::{Cursor, Read};

use calamine::{Data, Reader};
use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use conneg::formats::Xlsx;
use conneg::{Formatter, Representable, read_with, write_with};
use rust_decimal::Decimal;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
struct One<T> {
    value: T,
}

fn sheet(workbook: &[u8]) -> calamine::Range<Data> {
    calamine::Xlsx::new(Cursor::new(workbook)).unwrap().worksheet_range_at(0).unwrap().unwrap()
}

fn part(workbook: &[u8], name: &str) -> String {
    let (mut archive, mut text) =
        (zip::ZipArchive::new(Cursor::new(workbook)).unwrap(), String::new());
    archive.by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

/// The cell that a value becomes, once it is known to read back.
#[track_caller]
fn cell<T>(value: T) -> Data
where
    T: Serialize + DeserializeOwned + Representable + PartialEq + std::fmt::Debug,
{
    let rows = vec![One { value }];
    let workbook = write_with(&Xlsx::DEFAULT, &rows).unwrap();
    let read: Vec<One<T>> = read_with(&Xlsx::DEFAULT, &workbook).unwrap();
    // Equal values can differ in a decimal's scale or a time's offset.
    assert_eq!(format!("{read:?}"), format!("{rows:?}"));
    sheet(&workbook).get((1, 0)).cloned().unwrap_or_default()
}

fn text(text: &str) -> Data {
    Data::String(text.to_owned())
}

#[track_caller]
fn serial(cell: Data) -> f64 {
    let Data::DateTime(date) = cell else { panic!("{cell:?} is no date") };
    date.as_f64()
}

#[test]
fn text_is_always_text() {
    let texts = [
        "00420",
        "=1+1",
        "'quoted",
        "@SUM(A1)",
        "1e5",
        "TRUE",
        " padded ",
        "2024-03-14",
        "<&>\"",
        "a\r\nb\tc",
        "\u{0}\u{1b}",
        "_x0041_",
        "_x005F_x0041_",
        "日本語 😀",
        "#N/A",
        "<r><t>a</t></r>",
    ];
    for value in texts {
        assert_eq!(cell(value.to_owned()), text(value));
    }
    cell("\u{fffe}\u{ffff}".to_owned());
    let workbook = write_with(&Xlsx::DEFAULT, &[One { value: "=1+1" }]).unwrap();
    assert!(!part(&workbook, "xl/worksheets/sheet1.xml").contains("<f>"));
}

#[test]
fn numbers_are_typed_unless_a_spreadsheet_would_lose_digits() {
    assert_eq!(cell(-17_i8), Data::Float(-17.0));
    assert_eq!(cell(0.1 + 0.2), Data::Float(0.1 + 0.2));
    assert_eq!(cell(1e300), Data::Float(1e300));
    assert_eq!(cell(0.1_f32), Data::Float(0.1));
    assert_eq!(cell(true), Data::Bool(true));
    assert_eq!(cell(f64::INFINITY), text("INF"));
    assert_eq!(cell(999_999_999_999_999_u64), Data::Float(999_999_999_999_999.0));
    assert_eq!(cell(4_111_111_111_111_111_u64), text("4111111111111111"));
    assert_eq!(cell(i128::MIN), text(&i128::MIN.to_string()));
    let decimal = |text: &str| cell(text.parse::<Decimal>().unwrap());
    assert_eq!(decimal("19.90"), Data::Float(19.9));
    assert_eq!(decimal("-0.000000012"), Data::Float(-1.2e-8));
    assert_eq!(decimal("0.30000000000000004"), text("0.30000000000000004"));
    assert_eq!(decimal("12345678901234567.89"), text("12345678901234567.89"));
}

#[test]
fn dates_are_typed_and_keep_their_offset() {
    fn of<T: std::str::FromStr<Err: std::fmt::Debug>>(text: &str) -> T {
        text.parse().unwrap()
    }
    assert_eq!(serial(cell(of::<NaiveDate>("2024-03-14"))), 45365.0);
    assert_eq!(serial(cell(of::<NaiveTime>("18:00:00"))), 0.75);
    assert_eq!(serial(cell(of::<NaiveDateTime>("2024-03-14T00:00:00"))), 45365.0);
    assert_eq!(serial(cell(of::<DateTime<Utc>>("2024-03-14T12:00:00Z"))), 45365.5);
    assert_eq!(serial(cell(of::<DateTime<FixedOffset>>("2024-03-14T06:00:00-03:30"))), 45365.25);
    assert_eq!(serial(cell(of::<jiff::Timestamp>("2024-03-14T12:00:00Z"))), 45365.5);
    assert_eq!(serial(cell(time::OffsetDateTime::UNIX_EPOCH)), 25569.0);
    for precise in ["2024-03-14T23:59:59.999Z", "2078-12-31T23:59:58.999999Z"] {
        serial(cell(of::<DateTime<Utc>>(precise)));
    }
    assert_eq!(cell(of::<NaiveDate>("1900-02-28")), text("1900-02-28"));
    for too_fine in ["2024-03-14T12:00:00.123456789Z", "2024-12-31T23:59:59.999999Z"] {
        assert_eq!(cell(of::<DateTime<Utc>>(too_fine)), text(too_fine));
    }
}

#[test]
fn days_across_the_calendar_have_their_serial_numbers() {
    let first = NaiveDate::from_ymd_opt(1900, 3, 1).unwrap();
    let around_march = (1900..=9999)
        .step_by(25)
        .flat_map(|year| NaiveDate::from_ymd_opt(year, 2, 27).unwrap().iter_days().take(4));
    let days = first.iter_days().take(1500).chain(around_march).filter(|day| *day >= first);
    let rows: Vec<_> = days.map(|value| One { value }).collect();
    let workbook = write_with(&Xlsx::DEFAULT, &rows).unwrap();
    for (row, cells) in rows.iter().zip(sheet(&workbook).rows().skip(1)) {
        assert_eq!(serial(cells[0].clone()), ((row.value - first).num_days() + 61) as f64);
    }
    assert_eq!(read_with::<Vec<One<NaiveDate>>, _>(&Xlsx::DEFAULT, &workbook).unwrap(), rows);
}

#[test]
fn an_empty_list_and_a_record_of_empty_fields_read_back() {
    assert_eq!(cell(None::<u8>), Data::Empty);
    assert_eq!(cell(String::new()), Data::Empty);
    let workbook = write_with(&Xlsx::DEFAULT, &Vec::<One<u8>>::new()).unwrap();
    assert_eq!(read_with::<Vec<One<u8>>, _>(&Xlsx::DEFAULT, &workbook).unwrap(), []);
}

#[test]
fn the_header_is_bold_and_frozen_with_filters_and_columns_fit_their_text() {
    let rows = [One { value: "short" }, One { value: "a text of thirty characters..." }];
    let workbook = write_with(&Xlsx::DEFAULT.sheet("Stock"), &rows).unwrap();
    let xml = part(&workbook, "xl/worksheets/sheet1.xml");
    for piece in ["state=\"frozen\"", "<autoFilter ref=\"A1:A3\"", "width=\"32."] {
        assert!(xml.contains(piece), "{piece} in {xml}");
    }
    assert!(part(&workbook, "xl/styles.xml").contains("<b/>"));
    assert!(part(&workbook, "xl/workbook.xml").contains("name=\"Stock\""));
}

#[test]
fn a_header_stands_over_its_numbers_and_a_row_is_as_high_as_its_lines() {
    let written = |name, workbook: Result<Vec<u8>, _>| part(&workbook.unwrap(), name);
    let styles = written("xl/styles.xml", write_with(&Xlsx::DEFAULT, &[One { value: 7 }]));
    assert!(styles.contains("horizontal=\"right\""), "{styles}");
    let lines = write_with(&Xlsx::DEFAULT, &[One { value: "a\nb\nc" }]);
    assert!(written("xl/worksheets/sheet1.xml", lines).contains("ht=\"45\""));
}

#[test]
fn the_same_value_gives_the_same_bytes_at_any_time() {
    let rows: Vec<_> =
        (0..500).map(|id| super::product(id, &format!("n{}", id % 50), 1.5)).collect();
    let workbook = write_with(&Xlsx::DEFAULT, &rows).unwrap();
    assert_eq!(workbook, write_with(&Xlsx::DEFAULT, &rows).unwrap());
    assert_eq!(part(&workbook, "docProps/core.xml").matches("2000-01-01T00:00:00Z").count(), 2);
}

#[test]
fn what_excel_cannot_hold_is_refused_by_its_limit() {
    cell("😀".repeat(16_383) + "a");
    let long = write_with(&Xlsx::DEFAULT, &[One { value: "😀".repeat(16_384) }]).unwrap_err();
    assert!(
        long.to_string().contains("at most 32767 characters, and A2 (column \"value\")"),
        "{long}"
    );
    let many = write_with(&Xlsx::DEFAULT, &vec![One { value: true }; 1_048_576]).unwrap_err();
    assert!(many.to_string().contains("at most 1048576 rows"), "{many}");
}

#[test]
fn a_time_that_is_always_in_utc_reads_back_whatever_the_zone() {
    for nanos in [0, 250_000_000, 250_001_000] {
        let value = time::UtcDateTime::from_unix_timestamp_nanos(1_709_562_667_000_000_000 + nanos);
        let one = One { value: value.unwrap() };
        for xlsx in [Xlsx::DEFAULT, Xlsx::DEFAULT.zone("+01:00")] {
            let read: One<time::UtcDateTime> =
                read_with(&xlsx, &write_with(&xlsx, &one).unwrap()).unwrap();
            assert_eq!(read, one);
        }
    }
}
