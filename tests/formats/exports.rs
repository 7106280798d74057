//! One table with dates and money, as LibreOffice, psql and pandas really saved it.

use chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
use conneg::formats::Csv;
use conneg::{Formatter, ReadError, Representable};
use rust_decimal::Decimal;
use serde::Deserialize;

#[derive(Debug, PartialEq, Deserialize, Representable)]
struct Sale {
    day: NaiveDate,
    at: NaiveDateTime,
    amount: Decimal,
    count: Option<u32>,
    stamp: Option<DateTime<Utc>>,
    wait: Option<jiff::SignedDuration>,
}

fn read(csv: Csv, name: &str) -> Result<Vec<Sale>, ReadError> {
    let path = format!("{}/tests/data/exports/{name}.csv", env!("CARGO_MANIFEST_DIR"));
    conneg::read_with(&csv, &std::fs::read(path).unwrap())
}

fn sales() -> [Sale; 2] {
    [("2024-03-04T14:31:00", 1204, 1200), ("2024-08-25T09:05:00", -3, 7)].map(
        |(at, amount, count)| {
            let at: NaiveDateTime = at.parse().unwrap();
            let (amount, count) = (Decimal::from(amount), Some(count));
            Sale { day: at.date(), at, amount, count, stamp: None, wait: None }
        },
    )
}

#[test]
fn each_locale_reads_alike_with_its_years_in_full() {
    for locale in ["en-US", "en-GB", "de-DE", "fr-FR", "ja-JP", "sv-SE"] {
        assert_eq!(read(Csv::DEFAULT, &format!("calc-{locale}-full-year")).unwrap(), sales());
    }
}

#[test]
fn standard_formats_are_refused_with_advice_or_settled_by_settings() {
    let orders =
        [("en-US", "MDY"), ("en-GB", "DMY"), ("de-DE", "DMY"), ("fr-FR", "DMY"), ("sv-SE", "YMD")];
    for (locale, order) in orders {
        let name = format!("calc-{locale}");
        let refusal = read(Csv::DEFAULT, &name).unwrap_err().to_string();
        assert!(refusal.contains("two-digit year") && refusal.contains("format YYYY-MM-DD"));
        assert_eq!(read(Csv::DEFAULT.century(2000).date_order(order), &name).unwrap(), sales());
    }
    // This one leaves the year out.
    assert_eq!(
        read(Csv::DEFAULT, "calc-ja-JP").unwrap_err().to_string(),
        "row 2, field day: expected a date such as 2024-03-14, found \"3月4日\" \
         (in a spreadsheet, give the column the format YYYY-MM-DD)"
    );
}

#[test]
fn databases_and_data_frames() {
    let [first, second] = sales();
    let with = |sale, stamp: &str, seconds| {
        let wait = Some(jiff::SignedDuration::from_secs(seconds));
        Sale { stamp: stamp.parse().ok(), wait, ..sale }
    };
    let expected = [
        with(first, "2024-03-04T13:31:00Z", 93_784),
        with(Sale { count: None, ..second }, "2024-08-25T07:05:00Z", -3600),
    ];
    for name in ["psql", "psql-sql-style", "pandas"] {
        assert_eq!(read(Csv::DEFAULT, name).unwrap(), expected, "{name}");
    }
}
