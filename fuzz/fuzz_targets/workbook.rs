//! Any workbook is read or refused, and what is read is written and reads the same again.
//!
//! Checksums would hide nearly every change to an archive, so input that is no archive is taken as
//! the XML of a workbook's parts, with zero bytes between them.

#![no_main]

use std::io::{Cursor, Write};

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveTime};
use conneg::formats::Xlsx;
use conneg::{Formatter, Representable, read_with, write_with};
use serde::{Deserialize, Serialize};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

#[derive(Debug, Serialize, Deserialize, Representable)]
struct Row {
    a: Option<String>,
    b: Option<f64>,
    c: Option<i64>,
    d: Option<bool>,
    e: Option<rust_decimal::Decimal>,
    f: Option<NaiveDate>,
    g: Option<NaiveTime>,
    h: Option<DateTime<FixedOffset>>,
}

/// Each part's name, and its text where the input has none for it.
const PARTS: [(&str, &str); 6] = [
    ("sheet", ""),
    ("styles", "<s><cellXfs><xf/><xf numFmtId='14'/><xf numFmtId='22'/></cellXfs></s>"),
    ("strings", "<sst><si><t>a</t></si><si><t>b</t></si></sst>"),
    ("book", "<workbook><sheets><sheet name='a' id='1'/></sheets></workbook>"),
    (
        "_rels/book.rels",
        "<r><r Id='1' Type='worksheet' Target='sheet'/><r Id='2' Type='styles' Target='styles'/>\
         <r Id='3' Type='sharedStrings' Target='strings'/></r>",
    ),
    ("_rels/.rels", "<r><r Id='1' Type='officeDocument' Target='book'/></r>"),
];

fn archive(data: &[u8]) -> Vec<u8> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let (mut zip, mut texts) = (ZipWriter::new(Cursor::new(Vec::new())), data.split(|it| *it == 0));
    for (name, usual) in PARTS {
        zip.start_file(name, options).unwrap();
        zip.write_all(texts.next().unwrap_or(usual.as_bytes())).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let workbook = if data.starts_with(b"PK") { data.to_vec() } else { archive(data) };
    let xlsx = Xlsx::DEFAULT.unpacked_limit(1 << 20);
    let Ok(rows) = read_with::<Vec<Row>, _>(&xlsx, &workbook) else { return };
    let Ok(written) = write_with(&xlsx, &rows) else { return };
    let again: Vec<Row> = read_with(&Xlsx::DEFAULT, &written).unwrap();
    // As text, so that NaN equals itself and a decimal's scale counts.
    assert_eq!(format!("{again:?}"), format!("{rows:?}"));
});
