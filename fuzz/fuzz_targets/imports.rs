//! A body that arrives in pieces gives the rows that the whole body gives, or an error.
//!
//! The first byte picks the format, and the second the size of the pieces.

#![no_main]

use conneg::formats::{Csv, Json, NdJson, Xml};
use conneg::{Formatter, ReadError, Reads, Representable, Upload};
use conneg_core::__private::{LOOK_AHEAD, RowStream};
use conneg_formats::__private::FileStream;
use serde::Deserialize;

const FORM: &str = "multipart/form-data; boundary=x";

/// In CSV, this byte stands for a row so long that those after it are in a later part.
const LONG_ROW: u8 = b'~';

#[derive(Debug, Deserialize, Representable)]
#[formatters(Json, NdJson, Xml, Csv, Multipart)]
#[expect(dead_code, reason = "the fields are compared as text")]
struct Row {
    a: Option<String>,
    b: Option<f64>,
    c: Option<i32>,
    d: Option<chrono::NaiveDate>,
}

#[derive(Deserialize, Representable)]
#[formatters(Multipart)]
#[expect(dead_code, reason = "only the names of files are looked at")]
struct Files {
    a: Vec<Upload>,
    b: Option<String>,
    c: Option<Vec<u8>>,
    d: Option<Upload>,
}

fn import(formatter: impl Reads<Row>, body: &[u8], size: usize) -> Result<Vec<Row>, ReadError> {
    let mut stream = RowStream::new(formatter.row_reader().unwrap(), b"");
    body.chunks(size).try_for_each(|piece| stream.push(piece, false, usize::MAX))?;
    stream.push(b"", true, usize::MAX)?;
    std::iter::from_fn(|| stream.pop()).collect()
}

/// The content of a form's one file.
fn file_of(body: &[u8], size: usize) -> Option<Vec<u8>> {
    let (mut form, mut file) = (FileStream::new(FORM.as_bytes()).unwrap(), Vec::new());
    for piece in body.chunks(size).chain([&b""[..]]) {
        let pushed = form.push(piece, piece.is_empty(), |_, content| {
            file.extend_from_slice(content);
            Ok(())
        });
        pushed.ok()?;
    }
    Some(file)
}

fn check_form(body: &[u8], size: usize) {
    assert_eq!(file_of(body, size), file_of(body, usize::MAX));
    let _ = conneg::read::<Row>(FORM, body);
    if conneg::read::<Vec<Row>>(FORM, body).is_ok() {
        assert!(file_of(body, size).is_some());
    }
    for file in conneg::read::<Files>(FORM, body).map_or(Vec::new(), |files| files.a) {
        assert!(!file.file_name().contains(['/', '\\']) && file.file_name() != "..");
    }
}

fn check(formatter: impl Reads<Row>, media_type: &str, body: &[u8], size: usize) {
    let Ok(imported) = import(formatter, body, size) else { return };
    let whole = conneg::read::<Vec<Row>>(media_type, body).unwrap();
    assert!(format!("{imported:?}") == format!("{whole:?}"));
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [format, size, body @ ..] = data else { return };
    let size = usize::from(*size) + 1;
    match format % 6 {
        0 => check(Json::DEFAULT, "application/json", body, size),
        1 => check(NdJson::DEFAULT, "application/x-ndjson", body, size),
        2 => check(Xml::DEFAULT, "application/xml", body, size),
        3 => check(Csv::DEFAULT, "text/csv", body, size),
        4 => {
            let pieces: Vec<_> = body.splitn(4, |byte| *byte == LONG_ROW).collect();
            let long = format!("\n\"{}\"\n", "x".repeat(LOOK_AHEAD - size));
            let body = [b"a,b,c,d\n", &pieces.join(long.as_bytes())[..]].concat();
            check(Csv::DEFAULT, "text/csv", &body, size * 1000);
        }
        _ => check_form(body, size),
    }
});
