//! Reads what the release wrote, and compares it with the values.

use std::fmt::Debug;
use std::path::Path;

use conneg::formats::{Csv, DataContract, NdJson, Xlsx, Xml};
use conneg::{Formatter, Reads, read, read_with};

use crate::values::{Ledger, feed, ledger, lines, rows};

pub fn document(file: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/second/documents");
    std::fs::read(folder.join(file)).unwrap()
}

/// `formatter` has the settings that the file was written with.
#[track_caller]
fn check<T: PartialEq + Debug, F: Reads<T>>(file: &str, formatter: &F, expected: &T) {
    let read = read_with(formatter, &document(file));
    assert_eq!(&read.unwrap_or_else(|error| panic!("{file}: {error}")), expected, "{file}");
}

const CONTRACT: DataContract = DataContract::DEFAULT.namespace("Shop.Models");

#[test]
fn nested_values() {
    for (file, media_type) in [
        ("ledger.json", "application/json"),
        ("ledger.ndjson", "application/x-ndjson"),
        ("ledger.xml", "application/xml"),
        ("ledger.msgpack", "application/msgpack"),
        ("ledger.cbor", "application/cbor"),
    ] {
        assert_eq!(read::<Ledger>(media_type, &document(file)).expect(file), ledger(), "{file}");
    }
    check("ledger-contract.xml", &CONTRACT, &ledger());
}

#[test]
fn xml_with_each_mark_and_setting() {
    check("feed.xml", &Xml::DEFAULT, &feed());
    check("feed-declared.xml", &Xml::DEFAULT.declaration(true).root("channel"), &feed());
    check("feed-utf-16.xml", &Xml::DEFAULT.declaration(true), &feed());
    let xml = Xml::DEFAULT.root("rows").date_order("DMY").century(1950).zone("+01:00");
    check("rows-settings.xml", &xml, &rows());
}

/// A streamed list had the same bytes as a whole one.
#[test]
fn lists() {
    check("rows.ndjson", &NdJson::DEFAULT, &rows());
    let contract = CONTRACT.date_order("DMY").century(1950).zone("+01:00");
    check("rows-settings-contract.xml", &contract, &rows());
}

#[test]
fn tables() {
    check("rows.csv", &Csv::DEFAULT, &rows());
    check(
        "rows-settings.csv",
        &Csv::DEFAULT.date_order("DMY").century(1950).zone("+01:00"),
        &rows(),
    );
    check("lines.csv", &Csv::DEFAULT, &lines());
    // From a struct that holds the lines in a field marked `rows`.
    check("page.csv", &Csv::DEFAULT, &lines()[..2].to_vec());
}

#[test]
fn workbooks() {
    check("rows.xlsx", &Xlsx::DEFAULT, &rows());
    let xlsx = Xlsx::DEFAULT.sheet("Stock & more").unpacked_limit(1 << 20);
    check("rows-settings.xlsx", &xlsx.date_order("DMY").century(1950).zone("+01:00"), &rows());
    check("no-rows.xlsx", &Xlsx::DEFAULT, &rows()[..0].to_vec());
    check("lines.xlsx", &Xlsx::DEFAULT, &lines());
    check("page.xlsx", &Xlsx::DEFAULT, &lines()[..2].to_vec());
}
