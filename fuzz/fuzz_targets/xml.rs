//! Any bytes are read or refused, and what is read is written well-formed and reads the same again.

#![no_main]

use std::collections::BTreeMap;

use conneg::formats::{DataContract, Xml};
use conneg::{Formatter, Representable, read_with, write_with};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Representable)]
struct Record {
    #[representable(attribute)]
    key: Option<String>,
    a: Option<Box<Record>>,
    #[representable(repeated)]
    b: Vec<External>,
    c: Option<(i8, f64, char)>,
    d: Option<Flat>,
    e: Option<BTreeMap<u8, Untagged>>,
}

#[derive(Serialize, Deserialize, Representable)]
#[serde(rename_all = "lowercase")]
enum External {
    A,
    B(Internal),
    C { a: Vec<Record> },
}

#[derive(Serialize, Deserialize, Representable)]
#[serde(tag = "t", rename_all = "lowercase")]
enum Internal {
    A { a: String, b: Option<u8> },
    B(Record),
}

#[derive(Serialize, Deserialize, Representable)]
#[serde(untagged)]
enum Untagged {
    Number(i64),
    Record { a: bool },
    List(Vec<u8>),
    Text(String),
}

#[derive(Serialize, Deserialize, Representable)]
struct Flat {
    a: Option<u8>,
    #[serde(flatten)]
    rest: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize, Representable)]
#[representable(element = "r", namespace = "u", omit_none)]
struct Marked {
    #[representable(attribute = "xml:lang")]
    language: Option<String>,
    #[representable(attribute = "p:a", namespace = "v")]
    link: Option<u8>,
    #[representable(element = "a")]
    label: Option<Label>,
    #[representable(element = "p:a", namespace = "v")]
    twin: Option<Box<Marked>>,
    #[representable(item = "a")]
    b: Option<Vec<Typed>>,
    #[representable(keyed)]
    c: Option<BTreeMap<String, Label>>,
    #[representable(choice, repeated)]
    choices: Vec<Choice>,
    #[representable(element = "t")]
    mixed: Option<Box<Mixed>>,
}

#[derive(Serialize, Deserialize, Representable)]
struct Mixed {
    #[representable(text)]
    text: String,
    #[representable(element = "b")]
    required: u8,
    #[representable(choice)]
    choice: Option<Choice>,
    #[serde(flatten)]
    extension: Extension,
}

#[derive(Serialize, Deserialize, Representable)]
#[representable(namespace = "v", prefix = "p", omit_none)]
struct Extension {
    a: Option<String>,
}

#[derive(Serialize, Deserialize, Representable)]
struct Label {
    #[representable(attribute)]
    key: Option<String>,
    #[representable(attribute = "type")]
    kind: Option<String>,
    #[representable(text)]
    text: String,
}

#[derive(Serialize, Deserialize, Representable)]
enum Choice {
    #[representable(element = "d")]
    Unit,
    #[representable(element = "e")]
    Optional(Option<Typed>),
    #[representable(element = "e", namespace = "v")]
    Pair(u8, Untagged),
}

#[derive(Serialize, Deserialize, Representable)]
#[serde(tag = "t", content = "c", rename_all = "lowercase")]
#[representable(xsi_type)]
enum Typed {
    A,
    B(Label),
    C(Marked),
}

fn check<T: Serialize + DeserializeOwned + Representable>(data: &[u8]) {
    let Ok(value) = read_with::<T, _>(&Xml::DEFAULT, data).map_err(|error| error.to_string())
    else {
        return;
    };
    let Ok(written) = write_with(&Xml::DEFAULT, &value) else { return };
    let text = str::from_utf8(&written).unwrap();
    roxmltree::Document::parse(text).unwrap();
    // Forbidden characters become U+FFFD, which can make two keys one.
    if text.contains('\u{fffd}') {
        return;
    }
    match read_with::<T, _>(&Xml::DEFAULT, &written) {
        Ok(again) => assert_eq!(write_with(&Xml::DEFAULT, &again).unwrap(), written),
        Err(error) => assert!(error.to_string().contains("levels deep"), "{error}: {text}"),
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    check::<Record>(data);
    check::<Vec<Internal>>(data);
    check::<serde_json::Value>(data);
    check::<Marked>(data);
    check::<Mixed>(data);
    check::<BTreeMap<String, Option<Label>>>(data);
    let _ = read_with::<Record, _>(&DataContract::DEFAULT, data).map_err(|error| error.to_string());
});
