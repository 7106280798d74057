//! `DataContract`, against what .NET's serializer writes.

/// Types with the member names of C#.
macro_rules! contracts {
    ($($item:item)+) => {$(
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize, conneg::Representable)]
        #[serde(rename_all = "PascalCase")]
        $item
    )+};
}

mod mono;
mod reading;
mod round_trips;
#[path = "../formats/samples.rs"]
#[expect(dead_code, reason = "the samples for CSV are not needed here")]
mod samples;
mod web_api;
mod writing;

use std::fmt::Debug;

use conneg::formats::DataContract;
use conneg::{Formatter, Representable};
use serde::Serialize;
use serde::de::DeserializeOwned;

const MODELS: DataContract = DataContract::DEFAULT.namespace("WebApiDemo.Models");

trait Sample: Serialize + DeserializeOwned + Representable + PartialEq + Debug {}

impl<T: Serialize + DeserializeOwned + Representable + PartialEq + Debug> Sample for T {}

fn text<T: Serialize + Representable>(value: &T) -> String {
    String::from_utf8(conneg::write_with(&MODELS, value).unwrap()).unwrap()
}

#[track_caller]
fn read<T: Sample>(body: &str) -> T {
    conneg::read_with(&MODELS, body.as_bytes()).unwrap_or_else(|error| panic!("{error}: {body}"))
}

fn recording(name: &str) -> Vec<u8> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/datacontract");
    std::fs::read(format!("{folder}/{name}.xml")).unwrap()
}

/// Checks that `value` is written as the recording, and read back from it.
#[track_caller]
fn recorded<T: Sample>(name: &str, value: T) {
    let recording = String::from_utf8(recording(name)).unwrap();
    assert_eq!(text(&value), recording, "{name}");
    // As text, so that NaN equals itself and -0 does not equal 0.
    assert_eq!(format!("{:?}", read::<T>(&recording)), format!("{value:?}"), "{name}");
}

fn s(text: &str) -> String {
    text.to_owned()
}
