//! Reads what the release wrote, and compares it with the values.

use std::fmt::Debug;
use std::path::Path;

use conneg::formats::{Cbor, Csv, DataContract, Json, MsgPack, NdJson, Xml};
use conneg::{Formatter, Input, Reads};

use crate::values::{archive, awkward_lines, japanese_lines, rows, western_lines, windows_lines};

/// Reads `name.charset.extension`, or `name.extension` where no charset is stated.
#[track_caller]
fn check<T: PartialEq + Debug, F: Reads<T>>(file: &str, formatter: &F, expected: &T) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/documents").join(file);
    let content_type = match file.split('.').collect::<Vec<_>>()[..] {
        [_, charset, _] => format!("{}; charset={charset}", F::MEDIA_TYPES[0]),
        _ => F::MEDIA_TYPES[0].to_string(),
    };
    let bytes = std::fs::read(path).unwrap();
    let read = formatter.read(&Input::new(&bytes).with_content_type(content_type.as_bytes()));
    assert_eq!(&read.unwrap_or_else(|error| panic!("{file}: {error}")), expected, "{file}");
}

const CONTRACT: DataContract = DataContract::DEFAULT.namespace("Shop.Models");

#[test]
fn every_kind_of_shape() {
    let archive = archive();
    check("archive.json", &Json::DEFAULT, &archive);
    check("archive.ndjson", &NdJson::DEFAULT, &archive);
    check("archive.xml", &Xml::DEFAULT, &archive);
    check("archive-contract.xml", &CONTRACT, &archive);
    check("archive.msgpack", &MsgPack::DEFAULT, &archive);
    check("archive.cbor", &Cbor::DEFAULT, &archive);
}

#[test]
fn tables_with_each_setting() {
    let csv = Csv::DEFAULT;
    for (name, formatter) in [
        ("plain", csv),
        ("excel", csv.delimiter(b';').decimal_comma(true).bom(true)),
        ("decimal-comma", csv.decimal_comma(true)),
        ("semicolons", csv.delimiter(b';')),
        ("tabs", csv.delimiter(b'\t')),
        ("unguarded", csv.formula_guard(false)),
    ] {
        check(&format!("rows-{name}.csv"), &formatter, &rows());
        check(&format!("awkward-{name}.csv"), &formatter, &awkward_lines());
    }
    check("no-rows.csv", &csv, &rows()[..0].to_vec());
}

#[test]
fn awkward_text() {
    let lines = awkward_lines();
    check("awkward.ndjson", &NdJson::DEFAULT, &lines);
    check("awkward.msgpack", &MsgPack::DEFAULT, &lines);
    check("awkward.cbor", &Cbor::DEFAULT, &lines);
    check("awkward.utf-16.csv", &Csv::DEFAULT, &lines);
    for charset in ["utf-8", "utf-16", "us-ascii", "windows-1252", "shift_jis"] {
        check(&format!("awkward.{charset}.json"), &Json::DEFAULT, &lines);
        check(&format!("awkward.{charset}.xml"), &Xml::DEFAULT, &lines);
        check(&format!("awkward-contract.{charset}.xml"), &CONTRACT, &lines);
    }
}

#[test]
fn legacy_charsets() {
    for (name, charset, lines) in [
        ("western", "iso-8859-1", western_lines()),
        ("windows", "windows-1252", windows_lines()),
        ("japanese", "shift_jis", japanese_lines()),
    ] {
        check(&format!("{name}.{charset}.json"), &Json::DEFAULT, &lines);
        check(&format!("{name}.{charset}.xml"), &Xml::DEFAULT, &lines);
        check(&format!("{name}.{charset}.csv"), &Csv::DEFAULT, &lines);
    }
}
