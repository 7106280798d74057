//! JSON, and the formats that share its data model.

use std::collections::BTreeMap;

use conneg::formats::{Cbor, MsgPack, NdJson};
use conneg::{Formatter, Representable};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Product, product, refusal, text};

#[test]
fn a_whole_number_may_have_a_zero_fraction() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    #[serde(tag = "kind")]
    enum Stock {
        Counted { by_size: BTreeMap<String, Option<u64>>, extra: Value },
    }
    let body =
        br#" [{"by_size": {"1.0": 18446744073709551615.00}, "extra": 2.0, "kind": "Counted"}]"#;
    let expected =
        Stock::Counted { by_size: [("1.0".into(), Some(u64::MAX))].into(), extra: json!(2.0) };
    assert_eq!(conneg::read::<Vec<Stock>>("application/json", body).unwrap(), [expected]);
    assert!(
        refusal::<Vec<u8>>("application/json", "[1.0, 1.5]")
            .contains("field [1]: expected a whole number")
    );
}

#[test]
fn refusals_name_the_place_and_no_rust_type() {
    let cases = [
        (
            r#"[{"Id":-1}]"#,
            "422 line 1, column 9, field [0].Id: expected a whole number from 0 to 4294967295, found -1",
        ),
        (
            "[{\"Name\":\"é\",\r\"Price\":true}]",
            "422 line 2, column 12, field [0].Price: expected a number, found true",
        ),
        (r#"[{"Id":1}]"#, r#"422 line 1, column 9, field [0]: the field "Name" is missing"#),
        (r#"[7]"#, "422 line 1, column 2, field [0]: expected an object, found 7"),
        (r#"{"Id":1}"#, "422 line 1, column 1: expected a list, found an object"),
        (
            r#"[{"Id":"x"},"#,
            "400 line 1, column 12: not well-formed JSON: the text ends within a value",
        ),
        ("[] []", "400 line 1, column 4: not well-formed JSON: more follows the value"),
        ("", "400 the body is empty"),
    ];
    for (body, expected) in cases {
        assert_eq!(refusal::<Vec<Product>>("application/json", body), expected);
    }
}

#[test]
fn only_a_short_piece_of_the_input_is_quoted() {
    let long = "x".repeat(10_000);
    let refusals = [
        refusal::<Product>("application/json", format!(r#"{{"Id":"{long}, expected u8"}}"#)),
        refusal::<BTreeMap<String, u8>>("application/json", format!(r#"{{"{long}":""}}"#)),
        refusal::<Product>("text/xml", format!("<{long}></a>")),
        refusal::<Product>("text/xml", format!("<a>&{long};</a>")),
        refusal::<Product>("text/csv", format!("Id,Name,Price\n{long},,")),
        refusal::<Product>("text/csv", &long),
        refusal::<Product>(&format!("text/{long}"), "x"),
        refusal::<Product>(&format!("text/csv; charset={long}"), "x"),
    ];
    for refusal in refusals {
        assert!(refusal.contains("xxx…") && refusal.len() < 300, "{refusal}");
    }
}

#[test]
fn ndjson_is_one_value_a_line() {
    assert_eq!(text(&NdJson::DEFAULT, &[vec![1, 2], vec![]]), "[1,2]\n[]\n");
    assert_eq!(text(&NdJson::DEFAULT, &json!([1, 2])), "[1,2]\n");
    assert_eq!(
        conneg::read_with::<Vec<u8>, _>(&NdJson::DEFAULT, b"\r\n1\r\n\r\n 2\r3").unwrap(),
        [1, 2, 3]
    );
    let line = r#"{"Id":1,"Name":"a","Price":1}"#;
    let refusal = |body: String| refusal::<Vec<Product>>("application/x-ndjson", body);
    assert_eq!(
        refusal(format!("{line}\n\n{{\"Id\":null}}")),
        "422 line 3, column 10, field [1].Id: expected a whole number, found null"
    );
    assert_eq!(
        refusal(format!("{line},{line}")),
        "400 line 1, column 30: not well-formed JSON: more follows the value"
    );
    assert_eq!(refusal("\n".to_owned()), "400 the body is empty");
}

#[test]
fn binary_formats_take_a_whole_number_for_a_float_and_name_the_field() {
    let both = |value: Value| {
        let msgpack =
            ("application/msgpack", conneg::write_with(&MsgPack::DEFAULT, &value).unwrap());
        [msgpack, ("application/cbor", conneg::write_with(&Cbor::DEFAULT, &value).unwrap())]
    };
    for (media_type, body) in both(json!({"Id": 1, "Name": "a", "Price": 17})) {
        assert_eq!(conneg::read::<Product>(media_type, &body).unwrap(), product(1, "a", 17.0));
        assert!(
            refusal::<Product>(media_type, &body[..body.len() - 1])
                .ends_with("the body ends within a value")
        );
        assert!(
            refusal::<Product>(media_type, [&body[..], &[0]].concat())
                .ends_with("more follows the value")
        );
        assert!(refusal::<Vec<Product>>(media_type, &body).starts_with("422"));
    }
    for (media_type, body) in both(json!([{"Price": "a"}])) {
        assert!(
            refusal::<Vec<Product>>(media_type, body)
                .starts_with("422 field [0].Price: expected a number")
        );
    }
}

#[test]
fn the_rest_of_serdes_data_model_is_written_as_serde_json_does() {
    #[derive(serde::Serialize)]
    struct Rest {
        raw: Box<serde_json::value::RawValue>,
        #[serde(rename = "a name that is too long to be joined in one piece")]
        numbers: (f64, f32, f64),
        a_word_that_is_too_long_to_be_joined: BTreeMap<bool, char>,
    }
    let raw = serde_json::value::RawValue::from_string("[1,  2]".to_owned()).unwrap();
    let rest = Rest {
        raw,
        numbers: (f64::NAN, f32::INFINITY, 1e21),
        a_word_that_is_too_long_to_be_joined: [(true, '\u{1}')].into(),
    };
    assert_eq!(text(&conneg::formats::Json::DEFAULT, &rest), serde_json::to_string(&rest).unwrap());
}
