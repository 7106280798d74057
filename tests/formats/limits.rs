//! Deep nesting, on a thread with the stack that tokio gives its workers.

use conneg::formats::{Cbor, Json, MsgPack, Xml};
use conneg::{Formatter, MAX_DEPTH, ReadError, Representable};
use serde::Deserialize;
use serde_json::Value;

use crate::{Product, described, refusal};

#[derive(Deserialize, Representable)]
#[formatters(Json, Xml, NdJson, MsgPack, Cbor)]
struct Chain {
    #[serde(rename = "a")]
    _next: Option<Box<Chain>>,
}

#[derive(Deserialize, Representable)]
#[formatters(Json, Xml, NdJson, MsgPack, Cbor)]
struct Skipping {}

#[derive(Deserialize, Representable)]
#[formatters(Json, Xml, NdJson, MsgPack, Cbor)]
struct Buffering {
    #[serde(flatten)]
    _all: Value,
}

#[derive(Deserialize, Representable)]
#[formatters(Json, Xml, NdJson, MsgPack, Cbor)]
enum Variants {
    #[serde(rename = "a")]
    Next(#[expect(dead_code, reason = "only the nesting matters")] Option<Box<Variants>>),
}

/// `depth` levels, each with the one field `a`.
fn nested(depth: usize) -> [(&'static str, Vec<u8>); 5] {
    let json = format!("{}null{}", r#"{"a":"#.repeat(depth), "}".repeat(depth)).into_bytes();
    let xml =
        format!(r#"{}<a i:nil="true"/>{}"#, "<a>".repeat(depth - 1), "</a>".repeat(depth - 1));
    [
        ("application/json", json.clone()),
        ("application/x-ndjson", json),
        ("application/xml", xml.into_bytes()),
        ("application/msgpack", [b"\x81\xa1a".repeat(depth), vec![0xc0]].concat()),
        ("application/cbor", [b"\xa1\x61a".repeat(depth), vec![0xf6]].concat()),
    ]
}

fn outcomes(depth: usize) -> Vec<(&'static str, Result<(), ReadError>)> {
    let read_all = move || {
        let read = |(media_type, body): (&'static str, Vec<u8>)| {
            let results = [
                conneg::read::<Chain>(media_type, &body).map(drop),
                conneg::read::<Skipping>(media_type, &body).map(drop),
                conneg::read::<Buffering>(media_type, &body).map(drop),
                conneg::read::<Variants>(media_type, &body).map(drop),
            ];
            results.map(|result| (media_type, result))
        };
        nested(depth).into_iter().flat_map(read).collect()
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(read_all).unwrap().join().unwrap()
}

#[test]
fn the_deepest_allowed_body_is_read() {
    for (media_type, outcome) in outcomes(MAX_DEPTH) {
        outcome.unwrap_or_else(|error| panic!("{media_type}: {error}"));
    }
}

#[test]
fn a_deeper_one_is_refused_whatever_would_have_read_it() {
    for (media_type, outcome) in [MAX_DEPTH + 1, 100_000].into_iter().flat_map(outcomes) {
        let refusal = described(&outcome.expect_err(media_type));
        assert!(
            refusal.starts_with("422") && refusal.ends_with("nested more than 128 levels deep"),
            "{media_type}: {refusal}"
        );
    }
}

#[test]
fn brackets_in_text_are_not_nesting() {
    let text = format!("\\\"{}", "[".repeat(500));
    assert_eq!(
        conneg::read::<String>("application/json", format!("\"{text}\"").as_bytes()).unwrap(),
        text[1..]
    );
}

#[test]
fn a_stated_length_reserves_nothing() {
    assert!(
        refusal::<Vec<Product>>("application/msgpack", b"\xdd\xff\xff\xff\xff").starts_with("400")
    );
    assert!(
        refusal::<Vec<Product>>("application/msgpack", b"\xdb\xff\xff\xff\xff").starts_with("400")
    );
    assert!(
        refusal::<Vec<Product>>("application/cbor", b"\x9b\x7f\xff\xff\xff\xff\xff\xff\xff")
            .starts_with("400")
    );
    assert!(
        refusal::<Vec<Product>>("application/cbor", [vec![0xc6; 100_000], vec![0]].concat())
            .starts_with("422")
    );
    assert!(
        refusal::<Vec<Product>>("text/csv", format!("Id,Name,Price\n{}", ",".repeat(100_000)))
            .contains("at most 16384 cells")
    );
}

/// serde_json's `Value` takes this key for a `RawValue`'s, and parses its text to a depth of its own.
#[test]
fn no_key_makes_text_into_more_levels() {
    use std::collections::BTreeMap;

    use serde_json::{Value, json};

    #[derive(Debug, serde::Deserialize, conneg::Representable)]
    #[formatters(Json, Xml, MsgPack, Cbor)]
    #[expect(dead_code, reason = "it is only read")]
    struct Extras {
        direct: Option<Value>,
        #[serde(flatten)]
        set_aside: BTreeMap<String, Value>,
    }

    const KEY: &str = "$serde_json::private::RawValue";
    let inner = json!({KEY: "[".repeat(120) + &"]".repeat(120)});
    for value in [json!({"direct": inner}), json!({"other": inner})] {
        let bodies = [
            ("application/json", conneg::write_with(&Json::DEFAULT, &value)),
            ("application/xml", conneg::write_with(&Xml::DEFAULT, &value)),
            ("application/msgpack", conneg::write_with(&MsgPack::DEFAULT, &value)),
            ("application/cbor", conneg::write_with(&Cbor::DEFAULT, &value)),
        ];
        for (media_type, body) in bodies {
            let error = conneg::read::<Extras>(media_type, &body.unwrap()).unwrap_err();
            assert_eq!(error.detail(), format!("the key \"{KEY}\" is reserved"), "{media_type}");
        }
    }
    // A map of strings takes it as any other key.
    let map: BTreeMap<String, u8> =
        conneg::read("application/json", json!({KEY: 1}).to_string().as_bytes()).unwrap();
    assert_eq!(map[KEY], 1);
}
