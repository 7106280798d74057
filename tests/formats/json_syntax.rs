//! The JSON reader and writer, held against serde_json.

use std::collections::BTreeMap;

use conneg::formats::{Json, NdJson};
use conneg::{Formatter, read_with};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::{Product, refusal, text};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "[", "]", "{", "}", ",", ":", "\"", "\"a\"", "\"a\":", "\\", "\\u", "\\ud83d", "\\ude00", "00e9",
    "\\n", "n", "null", "true", "fals", "0", "1", "9007199254740993", "-", "+", ".", "e", "E", "308",
    " ", "\n", "\u{c}", "é", "a long run of plain text",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 5000, rng_seed: RngSeed::Fixed(8259), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn reads_and_refuses_what_serde_json_does(
        pieces in proptest::collection::vec(proptest::sample::select(PIECES), 1..7),
        around in proptest::sample::select(&[("", ""), ("\"", "\""), ("[", "]"), ("{\"a\":", "}")][..]),
    ) {
        let body = format!("{}{}{}", around.0, pieces.concat(), around.1);
        let ours = read_with::<Value, _>(&Json::DEFAULT, body.as_bytes());
        prop_assert_eq!(ours.ok(), serde_json::from_str(&body).ok(), "{}", body);
    }

    #[test]
    fn floats_are_rounded_once(body in "-?(0|[1-9][0-9]{0,20})(\\.[0-9]{1,20})?(e-?[0-9])?") {
        let double: f64 = read_with(&Json::DEFAULT, body.as_bytes()).unwrap();
        prop_assert_eq!(double.to_bits(), body.parse::<f64>().unwrap().to_bits());
        prop_assert_eq!(read_with::<f32, _>(&Json::DEFAULT, body.as_bytes()).unwrap(), body.parse::<f32>().unwrap());
    }
}

#[test]
fn each_special_character_at_each_place_of_a_text() {
    for (length, special) in (0..100).flat_map(|length| {
        ['"', '\\', '\n', '\u{1f}', '\u{7f}', 'é'].map(|special| (length, special))
    }) {
        for at in 0..=length {
            let mut value = "x".repeat(length);
            value.insert(at, special);
            let json = text(&Json::DEFAULT, &value);
            assert_eq!(json, serde_json::to_string(&value).unwrap());
            assert_eq!(text(&Json::DEFAULT, &format_args!("{value}")), json);
            assert_eq!(read_with::<String, _>(&Json::DEFAULT, json.as_bytes()).unwrap(), value);
        }
    }
}

#[test]
fn numbers_of_each_length_are_written_as_serde_json_does() {
    let near_powers = (0..19).flat_map(|power| [-1, 0, 1, 7].map(|near| 10_i64.pow(power) + near));
    let integers: Vec<_> = (0..10_000)
        .flat_map(|number| [number, number * 10_000, number * -1_234_567_891])
        .chain(near_powers)
        .chain([i64::MIN, i64::MAX])
        .collect();
    assert!(text(&Json::DEFAULT, &integers) == serde_json::to_string(&integers).unwrap());
    for divisor in [1.0, -100.0, 1e4, 1e6, 1e7, 3.0] {
        let floats: Vec<_> = integers.iter().map(|number| *number as f64 / divisor).collect();
        assert!(text(&Json::DEFAULT, &floats) == serde_json::to_string(&floats).unwrap());
    }
}

#[test]
fn keys_can_be_numbers_and_truth_values() {
    let read = |body: &str| {
        read_with::<BTreeMap<i128, BTreeMap<bool, u8>>, _>(&Json::DEFAULT, body.as_bytes())
    };
    assert_eq!(read(r#"{"-7":{"true":1}}"#).unwrap(), [(-7, [(true, 1)].into())].into());
    for key in ["1.0", "01", " 1", "", "1x"] {
        assert!(
            read(&format!(r#"{{"{key}":{{}}}}"#))
                .unwrap_err()
                .detail()
                .starts_with("expected a whole number")
        );
    }
}

#[test]
fn faults_of_syntax_are_named_in_plain_words() {
    for (body, expected) in [
        (
            "{'Id':1}",
            "column 2: not well-formed JSON: expected a name in double quotes, found \"'\"",
        ),
        (
            "{\"Id\":1,}",
            "column 9: not well-formed JSON: expected a name in double quotes, found \"}\"",
        ),
        ("{\"Id\" 1}", "column 7: not well-formed JSON: expected a colon, found \"1\""),
        ("{\"Id\":NaN}", "column 7: not well-formed JSON: expected a value, found \"NaN\""),
        (
            "{\"Id\":1 \"a\":2}",
            "column 9: not well-formed JSON: expected a comma or }, found \"\"\"",
        ),
        (
            "{\"Id\":01}",
            "column 7: not well-formed JSON: a number cannot start with a needless zero",
        ),
        (
            "{\"Name\":\"a",
            "column 10: not well-formed JSON: the text ends before the closing quote",
        ),
    ] {
        assert_eq!(refusal::<Product>("application/json", body), format!("400 line 1, {expected}"));
    }
}

#[test]
fn a_code_fence_is_named() {
    for (media_type, body) in [
        ("application/json", "[]"),
        ("application/x-ndjson", "{}"),
        ("application/xml", "<list/>"),
        ("text/csv", "Id,Name,Price\n1,a,2"),
    ] {
        let refusal = refusal::<Vec<Product>>(media_type, format!("\n```text\n{body}\n```\n"));
        assert!(refusal.contains("Markdown code fence"), "{media_type}: {refusal}");
    }
    let form =
        refusal::<Product>("application/x-www-form-urlencoded", "```\nId=1&Name=a&Price=2\n```");
    assert!(form.contains("Markdown code fence"), "{form}");
}

#[test]
fn an_array_sent_as_ndjson_is_named() {
    let record = r#"{"Id":1,"Name":"a","Price":1}"#;
    for body in ["[]".to_owned(), format!("[{record},{record}]\n"), format!("[\n  {record}\n]")] {
        assert!(refusal::<Vec<Product>>("application/x-ndjson", body).contains("one JSON array"));
    }
    let one_row = read_with::<Vec<Vec<u8>>, _>(&NdJson::DEFAULT, b"[1,-2]").unwrap_err();
    assert_eq!(one_row.pointer(), "/0/1");
}

#[test]
fn raw_json_is_read_as_sent_and_kept_on_one_line() {
    #[derive(serde::Serialize, serde::Deserialize, conneg::Representable)]
    struct Event(#[representable(as = conneg::Dynamic)] Box<RawValue>);
    let events: Vec<Event> = read_with(&Json::DEFAULT, b"[ {\"a\":\r\n1.50} ]").unwrap();
    assert_eq!(events[0].0.get(), "{\"a\":\r\n1.50}");
    assert_eq!(text(&NdJson::DEFAULT, &events), "{\"a\":  1.50}\n");
}
