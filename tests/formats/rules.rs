//! `Valid<T>`: the findings of validator and garde, in the body's names, order and places.

use std::collections::BTreeMap;
use std::fmt::Debug;

use chrono::NaiveDate;
use conneg::formats::{Cbor, Csv, Json, MsgPack, NdJson, Xlsx, Xml};
use conneg::{Formatter, ReadError, Readable, Representable, Valid, read, write_with};
use serde::{Deserialize, Serialize};

const JSON: &str = "application/json";

/// Each error's pointer, with its cell, row or line.
#[track_caller]
fn places<T: Readable + Debug>(content_type: &str, body: impl AsRef<[u8]>) -> Vec<String> {
    let place = |error: &ReadError| {
        let number = error.row().or(error.position().map(|(line, _)| line));
        let place = error.cell().map(str::to_owned).or(number.map(|it| it.to_string()));
        format!("{} {}", error.pointer(), place.unwrap_or_default()).trim().to_owned()
    };
    let all = read::<T>(content_type, body.as_ref()).unwrap_err();
    assert_eq!(all.kind().status(), 422);
    all.errors().map(place).collect()
}

macro_rules! for_both_crates {
    ($($module:ident: $library:ident, $positive:meta, $named:meta, $nested:meta, $free:meta, $long:meta;)+) => {$(
        mod $module {
            use $library::Validate;

            use super::*;

            #[derive(Debug, PartialEq, Serialize, Deserialize, Representable, Validate)]
            #[serde(rename_all = "PascalCase")]
            #[formatters(Json, Xml, Csv, NdJson, MsgPack, Cbor, Form, Xlsx)]
            struct Sale {
                #[$free]
                day: NaiveDate,
                #[$positive]
                #[serde(alias = "Qty")]
                unit_count: u32,
                #[$nested]
                #[serde(flatten)]
                buyer: Buyer,
            }

            #[derive(Debug, PartialEq, Serialize, Deserialize, Representable, Validate)]
            struct Buyer {
                #[$named]
                #[serde(rename = "Buyer", default)]
                r#type: String,
            }

            #[derive(Debug, Deserialize, Representable, Validate)]
            struct Report {
                #[$named]
                title: String,
                #[$nested]
                #[serde(rename = "all/sales")]
                sales: Vec<Sale>,
                #[$long]
                #[serde(default)]
                tags: Vec<u8>,
            }

            fn sale(unit_count: u32, buyer: &str) -> Sale {
                Sale { day: NaiveDate::default(), unit_count, buyer: Buyer { r#type: buyer.into() } }
            }

            #[test]
            fn every_format_gives_the_clients_names_and_its_own_places() {
                let (good, bad) = (vec![sale(1, "Ann")], vec![sale(0, ""), sale(1, "Bo"), sale(0, "Cy")]);
                macro_rules! check {
                    ($formatter:expr, $label:expr, $places:expr) => {
                        let body = write_with(&$formatter, &good).unwrap();
                        assert_eq!(read::<Valid<Vec<Sale>>>($label, &body).unwrap().0, good);
                        let pointers = ["/0/UnitCount", "/0/Buyer", "/2/UnitCount"].iter().zip($places);
                        let expected = pointers.map(|(it, at)| format!("{it} {at}").trim().to_owned());
                        let body = write_with(&$formatter, &bad).unwrap();
                        assert_eq!(places::<Valid<Vec<Sale>>>($label, body), Vec::from_iter(expected));
                    };
                }
                check!(Json::DEFAULT, JSON, [1, 1, 1]);
                check!(Xml::DEFAULT, "application/xml", [1, 1, 1]);
                check!(NdJson::DEFAULT, "application/x-ndjson", [1, 1, 3]);
                check!(Csv::DEFAULT, "text/csv", [2, 2, 4]);
                check!(Xlsx::DEFAULT, Xlsx::MEDIA_TYPES[0].as_str(), ["B2", "C2", "B4"]);
                check!(MsgPack::DEFAULT, "application/msgpack", [""; 3]);
                check!(Cbor::DEFAULT, "application/cbor", [""; 3]);
                let form = "Buyer=&UnitCount=0&Day=2024-03-14";
                let mut of_form = places::<Valid<Sale>>("application/x-www-form-urlencoded", form);
                of_form.sort();
                assert_eq!(of_form, ["/Buyer", "/UnitCount"]);
            }

            #[test]
            fn broken_rules_and_bad_values_come_together_in_the_order_of_the_body() {
                let csv = "Day,UnitCount,Buyer\n2024-03-14,0,A\nsoon,1,B\n2024-03-14,1,C\n2024-03-14,1,\n";
                let expected = ["/0/UnitCount 2", "/1/Day 3", "/3/Buyer 5"];
                assert_eq!(places::<Valid<Vec<Sale>>>("text/csv", csv), expected);
                let json = r#"[{"Buyer": "",
                    "Qty": 0,
                    "Day": "2024-03-14"},
                    {"Day": "soon", "Qty": 1, "Buyer": "B"},
                    {"Day": "2024-03-14", "Qty": 1
                    }]"#;
                let expected = ["/0/Buyer 1", "/0/Qty 2", "/1/Day 4", "/2/Buyer 6"];
                assert_eq!(places::<Valid<Vec<Sale>>>(JSON, json), expected);
                let xml = "<a><Sale>\n<Buyer/>\n<UnitCount>0</UnitCount>\n<Day>2024-03-14</Day></Sale>\n\
                           <Sale><Day>soon</Day><UnitCount>1</UnitCount><Buyer>B</Buyer></Sale></a>";
                let expected = ["/0/Buyer 2", "/0/UnitCount 3", "/1/Day 5"];
                assert_eq!(places::<Valid<Vec<Sale>>>("application/xml", xml), expected);
            }

            #[test]
            fn nested_rules_are_followed_and_never_run_on_part_of_a_value() {
                let json = r#"{"all/sales": [
                    {"Day": "2024-03-14", "Qty": 1, "Buyer": "A"},
                    {"Day": "2024-03-14", "Qty": 0, "Buyer": "B"}],
                    "title": "", "tags": [1, 2]}"#;
                assert_eq!(places::<Valid<Report>>(JSON, json), ["/all~1sales/1/Qty 3", "/title 4"]);
                // The later passes leave the first two tags out, and so have too few.
                let json = r#"{"title": "A", "all/sales": [], "tags": [1, "x", 3]}"#;
                assert_eq!(places::<Valid<Report>>(JSON, json), ["/tags/1 1"]);
            }

            #[test]
            fn the_list_is_bounded_and_other_readers_refuse_too() {
                let many = write_with(&Json::DEFAULT, &Vec::from_iter((0..500).map(|_| sale(0, "A")))).unwrap();
                let error = read::<Valid<Vec<Sale>>>(JSON, &many).unwrap_err();
                assert_eq!((error.errors().count(), error.has_more()), (100, true));
                assert_eq!(error.errors().last().unwrap().pointer(), "/99/UnitCount");
                let sales = Vec::from_iter((0..5000).map(|_| sale(0, "A")));
                let report = serde_json::json!({ "title": "A", "all/sales": sales, "tags": [1, 2] });
                let error = read::<Valid<Report>>(JSON, report.to_string().as_bytes()).unwrap_err();
                assert_eq!((error.errors().count(), error.has_more()), (100, true));
                assert_eq!(error.errors().last().unwrap().pointer(), "/all~1sales/99/UnitCount");
                let error = serde_json::from_slice::<Valid<Vec<Sale>>>(&many).unwrap_err();
                assert!(error.to_string().starts_with("field UnitCount: "), "{error}");
            }
        }
    )+};
}

for_both_crates! {
    with_validator: validator, validate(range(min = 1)), validate(length(min = 1)),
        validate(nested), doc = "No rule.", validate(length(min = 2));
    with_garde: garde, garde(range(min = 1)), garde(length(min = 1)),
        garde(dive), garde(skip), garde(length(min = 2));
}

#[test]
fn validators_findings_are_in_plain_words_that_quote_no_value() {
    use validator::{Validate, ValidationError};

    #[derive(Debug, Deserialize, Representable, Validate)]
    #[validate(schema(function = "differ", skip_on_field_errors = false))]
    struct Account {
        #[validate(length(min = 8, max = 64))]
        password: String,
        #[validate(email)]
        email: String,
        #[validate(range(exclusive_min = 0.0, max = 1.5))]
        share: f64,
        #[validate(required(message = "say how to call you"))]
        name: Option<String>,
    }
    fn differ(account: &Account) -> Result<(), ValidationError> {
        if account.password == account.email { Err(ValidationError::new("differ")) } else { Ok(()) }
    }
    let body = br#"{"password": "secret", "email": "secret", "share": 0}"#;
    let error = read::<Valid<Account>>(JSON, body).unwrap_err();
    assert_eq!(
        Vec::from_iter(error.errors().map(|it| (it.pointer(), it.detail()))),
        [
            ("/password", "expected a length of at least 8 and at most 64"),
            ("/email", "expected an email address"),
            ("/share", "expected more than 0 and at most 1.5"),
            ("/name", "say how to call you"),
            ("", "the value breaks the rule \"differ\""),
        ]
    );
}

#[test]
fn gardes_paths_are_followed_through_maps_newtypes_and_enums() {
    #[derive(Debug, Deserialize, Representable, garde::Validate)]
    struct Code(#[garde(length(min = 2))] String);

    #[derive(Debug, Deserialize, Representable, garde::Validate)]
    #[serde(rename_all_fields = "UPPERCASE")]
    enum Payment {
        Card {
            #[garde(dive)]
            code: Code,
        },
        Bank {
            #[garde(dive)]
            code: Code,
        },
    }

    #[derive(Debug, Deserialize, Representable, garde::Validate)]
    #[serde(tag = "kind")]
    enum Size {
        Box {
            #[garde(range(min = 1))]
            #[serde(rename = "w")]
            width: u8,
        },
    }

    #[derive(Debug, Deserialize, Representable, garde::Validate)]
    struct Order {
        #[garde(dive)]
        payments: BTreeMap<String, Payment>,
        #[garde(dive)]
        size: Size,
    }
    let body = r#"{"size": {"w": 0,
        "kind": "Box"}, "payments": {"a.b": {"Card": {"CODE": "ok"}},
        "c": {"Bank": {"CODE": "x"}}}}"#;
    assert_eq!(places::<Valid<Order>>(JSON, body), ["/size/w 1", "/payments/c/Bank/CODE 3"]);
}

#[test]
fn a_refusal_that_lists_nothing_still_refuses() {
    #[derive(Debug, Deserialize, Representable)]
    struct Never;

    impl validator::Validate for Never {
        fn validate(&self) -> Result<(), validator::ValidationErrors> {
            Err(validator::ValidationErrors::new())
        }
    }
    assert_eq!(read::<Valid<Never>>(JSON, b"null").unwrap_err().detail(), "the value is not valid");
}

#[test]
fn a_valid_that_serde_sets_aside_still_refuses_and_points_at_no_other_field() {
    #[derive(Debug, Deserialize, Representable, garde::Validate)]
    struct Count {
        #[garde(range(min = 1))]
        count: u8,
    }
    #[derive(Debug, Deserialize, Representable)]
    #[serde(tag = "kind")]
    #[expect(dead_code, reason = "it is only refused")]
    enum Event {
        Sold { count: u8, line: Valid<Count> },
    }
    let body = br#"{"kind": "Sold", "count": 5, "line": {"count": 0}}"#;
    let error = read::<Event>(JSON, body).unwrap_err();
    assert_eq!((error.pointer(), error.detail()), ("", "field count: lower than 1"));
}
