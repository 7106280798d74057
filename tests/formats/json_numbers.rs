//! JSON's one kind of number, for fields of each kind.

use conneg::Representable;
use rust_decimal::Decimal;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::refusal;

const JSON: &str = "application/json";

#[derive(Debug, Deserialize, Representable)]
#[formatters(Json, NdJson)]
struct Sum {
    amount: Decimal,
}

#[test]
fn a_decimal_keeps_every_digit_wherever_it_stands() {
    #[derive(Deserialize, Representable)]
    struct Flattened {
        #[serde(flatten)]
        sum: Sum,
    }
    #[derive(Deserialize, Representable)]
    #[serde(tag = "kind")]
    enum Tagged {
        Paid(Sum),
    }
    #[derive(Deserialize, Representable)]
    #[serde(untagged)]
    enum Untagged {
        Paid(Sum),
    }
    for digits in [
        "12345678901234567.89",
        "1.50",
        "-0.1000000000000000000000000001",
        "79228162514264337593543950335",
    ] {
        let body = format!(r#"{{"amount":{digits},"kind":"Paid"}}"#).into_bytes();
        let Tagged::Paid(tagged) = conneg::read(JSON, &body).unwrap();
        let Untagged::Paid(untagged) = conneg::read(JSON, &body).unwrap();
        let flattened = conneg::read::<Flattened>(JSON, &body).unwrap().sum;
        let line = conneg::read::<Vec<Sum>>("application/x-ndjson", &body).unwrap().remove(0);
        for sum in [conneg::read(JSON, &body).unwrap(), tagged, untagged, flattened, line] {
            assert_eq!(sum.amount.to_string(), digits);
        }
    }
    assert_eq!(conneg::read::<Decimal>(JSON, b"1.25E+3").unwrap(), 1250.into());
    for digits in
        ["0.12345678901234567890123456789012", "\"0.12345678901234567890123456789012\"", "1e-30"]
    {
        let body = format!(r#"{{"amount":{digits}}}"#);
        assert!(refusal::<Sum>(JSON, &body).contains("at most 28 digits"));
        let error = conneg::read::<Flattened>(JSON, body.as_bytes()).map(drop).unwrap_err();
        assert!(error.detail().contains("at most 28 digits"), "{error}");
    }
}

#[test]
fn a_whole_number_may_have_an_exponent_unless_digits_were_lost() {
    assert_eq!(
        conneg::read::<Vec<i64>>(JSON, b"[5e5, -1.2E1, -0, 0.0]").unwrap(),
        [500_000, -12, 0, 0]
    );
    assert!(refusal::<u64>(JSON, "1.23457E+17").contains("lost its last digits"));
    assert!(refusal::<u64>(JSON, "1e30").contains("from 0 to 18446744073709551615"));
    assert!(refusal::<u64>(JSON, "1e-1").ends_with("expected a whole number, found 0.1"));
}

#[test]
fn a_zero_fraction_is_taken_before_the_tag_is_known() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    #[serde(tag = "type", content = "data")]
    enum Message {
        Ratio(f64),
        Count(u8),
        Counts(Vec<u8>),
        Other { extra: Value },
    }
    let body = br#"[{"data":2.0,"type":"Count"},{"data":2.0,"type":"Ratio"},
        {"data":[3.0],"type":"Counts"},{"data":{"extra":4.0},"type":"Other"}]"#;
    assert_eq!(
        conneg::read::<Vec<Message>>(JSON, body).unwrap(),
        [
            Message::Count(2),
            Message::Ratio(2.0),
            Message::Counts(vec![3]),
            Message::Other { extra: json!(4.0) }
        ]
    );
}

#[test]
fn a_zero_fraction_does_not_empty_a_flattened_option() {
    #[derive(Deserialize, Representable)]
    struct Paging {
        page: u8,
    }
    #[derive(Deserialize, Representable)]
    struct Search {
        #[serde(flatten)]
        paging: Option<Paging>,
    }
    assert_eq!(conneg::read::<Search>(JSON, br#"{"page":2.0}"#).unwrap().paging.unwrap().page, 2);
}
