//! Any bytes are read or refused, and what is read is written and reads the same again.

#![no_main]

use conneg::formats::{Csv, Form, Json, NdJson};
use conneg::{Formatter, Reads, Representable, Writes, read_with, write_with};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Representable)]
struct Row {
    a: Option<String>,
    b: Option<f64>,
    c: Option<i32>,
    #[serde(default)]
    d: bool,
    #[representable(columns)]
    e: Option<Inner>,
}

#[derive(Serialize, Deserialize, Representable)]
struct Inner {
    a: String,
    b: Option<char>,
}

fn check<T>(csv: Csv, data: &[u8])
where
    Csv: Reads<T> + Writes<T>,
{
    let Ok(value) = read_with::<T, _>(&csv, data).map_err(|error| error.to_string()) else {
        return;
    };
    let written = write_with(&csv, &value).unwrap();
    let again: T = read_with(&csv, &written).unwrap();
    assert_eq!(write_with(&csv, &again).unwrap(), written);
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    check::<Vec<Row>>(Csv::DEFAULT, data);
    check::<Vec<Inner>>(
        Csv::DEFAULT.delimiter(b';').decimal_comma(true).fallback_charset("shift_jis"),
        data,
    );
    // The other readers with text handling of their own.
    let _ = read_with::<Inner, _>(&Form::DEFAULT, data);
    let _ = read_with::<Vec<Row>, _>(&Json::DEFAULT, data);
    let _ = read_with::<Vec<Row>, _>(&NdJson::DEFAULT, data);
});
