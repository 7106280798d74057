//! All of a body's errors at once, in the formats that share JSON's data model.

#![expect(dead_code, reason = "these types are only refused")]

use std::collections::BTreeMap;
use std::fmt::Debug;

use chrono::NaiveDate;
use conneg::formats::{Cbor, MsgPack};
use conneg::{Formatter, MAX_ERRORS, ReadError, Readable, Representable};
use rust_decimal::Decimal;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

macro_rules! types {
    ($($item:item)+) => {$(
        #[derive(Debug, Deserialize, Representable)]
        #[formatters(Json, NdJson, MsgPack, Cbor)]
        $item
    )+};
}

types! {
    struct Sum { name: String, amount: Decimal, count: Option<i64> }

    #[serde(deny_unknown_fields)]
    struct Order {
        #[serde(alias = "number")] id: u8,
        #[serde(default)] lines: Vec<Sum>,
        day: Option<NaiveDate>,
        email: Option<Email>,
        point: Option<(i8, String, bool)>,
        corners: Option<[u8; 3]>,
        stock: Option<BTreeMap<String, u8>>,
        #[serde(default, deserialize_with = "or_zero")] lenient: u8,
    }

    #[serde(try_from = "String")]
    struct Email(String);

    struct Page { title: String, #[serde(flatten)] sum: Sum, day: Option<NaiveDate> }

    #[serde(tag = "kind", deny_unknown_fields)]
    enum Event { Paid { day: NaiveDate, sums: Vec<Sum>, size: Size }, Lost }

    #[serde(tag = "t", content = "c")]
    enum Note { Mail { to: Email, copy: Email, urgent: bool } }

    enum Shape { Dot, Box { wide: u8, high: u8 }, Line(u8, u8) }

    struct Any<T>(T);

    enum Size { Small, Large }

    #[serde(try_from = "Sum")]
    struct Positive(Sum);
}

impl TryFrom<String> for Email {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text.contains('@') { Ok(Self(text)) } else { Err("an address needs an @") }
    }
}

impl TryFrom<Sum> for Positive {
    type Error = &'static str;

    fn try_from(sum: Sum) -> Result<Self, Self::Error> {
        if sum.amount.is_sign_positive() { Ok(Self(sum)) } else { Err("no debts") }
    }
}

fn or_zero<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u8, D::Error> {
    Ok(u8::deserialize(deserializer).unwrap_or(0))
}

fn listed(error: &ReadError) -> Vec<String> {
    error.errors().map(|one| format!("{} {}", one.pointer(), one.detail())).collect()
}

/// The errors of a JSON body, which must be those of its MessagePack and CBOR too.
#[track_caller]
fn errors<T: Readable + Debug>(json: &str) -> Vec<String> {
    let expected = conneg::read::<T>("application/json", json.as_bytes()).unwrap_err();
    let raw: &RawValue = serde_json::from_str(json).unwrap();
    for (media_type, body) in [
        ("application/msgpack", conneg::write_with(&MsgPack::DEFAULT, raw)),
        ("application/cbor", conneg::write_with(&Cbor::DEFAULT, raw)),
    ] {
        let error = conneg::read::<T>(media_type, &body.unwrap()).unwrap_err();
        assert_eq!(listed(&error), listed(&expected), "{media_type}");
    }
    assert_eq!((expected.kind().status(), expected.has_more()), (422, false));
    listed(&expected)
}

#[track_caller]
fn pointers<T: Readable + Debug>(json: &str) -> String {
    let errors = errors::<T>(json);
    errors.iter().map(|error| error.split(' ').next().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn wrong_and_missing_fields_in_order() {
    assert_eq!(
        errors::<Vec<Sum>>(r#"[{"name":1,"amount":"x","count":2},{"amount":"1","count":2},{},7]"#),
        [
            "/0/name expected text, found 1",
            "/0/amount expected a decimal number, found the text \"x\"",
            "/1/name the field \"name\" is missing",
            "/2/name the field \"name\" is missing",
            "/2/amount the field \"amount\" is missing",
            "/3 expected an object, found 7",
        ]
    );
}

#[test]
fn unknown_repeated_and_nested_fields() {
    let body = r#"{"x":{"y":1},"number":300,"lines":[{"name":"a","amount":1},{"name":[1],"count":1.5}],
        "day":"14.3.2024","day":null,"lenient":"x","email":"nobody","stock":{"a/b~":-1,"c":1,"d":{}},"z":0}"#;
    assert_eq!(
        pointers::<Order>(body),
        "/x /number /lines/1/name /lines/1/count /lines/1/amount /day /email /stock/a~1b~0 /stock/d /z"
    );
    assert_eq!(
        errors::<Order>(r#"{"id":1,"id":2,"email":"nobody","day":"14.3.2024"}"#),
        [
            "/id the field \"id\" is given twice",
            "/email an address needs an @",
            "/day expected a date such as 2024-03-14, found the text \"14.3.2024\"",
        ]
    );
}

#[test]
fn tuples_arrays_and_variants() {
    assert_eq!(
        pointers::<Order>(r#"{"point":["a","b",3],"corners":[1,-1,"c"]}"#),
        "/point/0 /point/2 /corners/1 /corners/2 /id"
    );
    assert_eq!(pointers::<Any<(Vec<u8>, Vec<u8>)>>("[[-1],[-2,-3]]"), "/0/0 /1/0 /1/1");
    // As rmp-serde writes a record unless it is asked for names.
    assert_eq!(pointers::<Sum>(r#"[1,"x","y"]"#), "/0 /1 /2");
    assert_eq!(pointers::<Any<(u8, Vec<u8>, u8)>>("[1,[-1,2,-3],-4]"), "/1/0 /1/2 /2");
    assert_eq!(
        pointers::<Vec<Shape>>(
            r#"["Dot","Star",{"Box":{"wide":-1}},{"Line":[-1,-2]},{"Star":1},"Dot"]"#
        ),
        "/1 /2/Box/wide /2/Box/high /3/Line/0 /3/Line/1 /4"
    );
}

#[test]
fn fields_that_serde_sets_aside() {
    assert_eq!(
        pointers::<Vec<Page>>(
            r#"[{"count":"x","title":1,"name":2,"day":5},{"title":"t","amount":"x"}]"#
        ),
        "/0/count /0/title /0/name /0/day /0/amount /1/amount /1/name"
    );
    let body = r#"[{"day":"soon","sums":[{"name":1}],"size":"Huge","x":1,"kind":"Paid"},
        {"kind":"Lost"},{"kind":"Won"},{},{"kind":"Paid"}]"#;
    assert_eq!(
        pointers::<Vec<Event>>(body),
        "/0/day /0/sums/0/name /0/sums/0/amount /0/size /0/x /2/kind /3/kind /4/day /4/sums /4/size"
    );
    assert_eq!(
        pointers::<Note>(r#"{"t":"Mail","c":{"to":"a","copy":"b"}}"#),
        "/c/to /c/copy /c/urgent"
    );
    assert_eq!(pointers::<Note>(r#"{"c":{"to":1,"copy":"@"},"t":"Mail"}"#), "/c/to /c/urgent");
}

#[test]
fn an_error_that_a_type_drops_hides_no_fault_of_syntax() {
    let error = conneg::read::<Order>("application/json", br#"{"lenient":[,"id":1}"#).unwrap_err();
    assert_eq!(error.kind().status(), 400);
}

#[test]
fn a_types_own_check_of_a_whole_record() {
    let body = r#"[{"name":"a","amount":-1},{"name":1,"amount":1},{"name":"c","amount":-1}]"#;
    assert_eq!(
        errors::<Vec<Positive>>(body),
        ["/0 no debts", "/1/name expected text, found 1", "/2 no debts"]
    );
}

#[test]
fn each_has_its_line_and_the_first_speaks_for_all() {
    let rows =
        ["{\"name\":\"a\",\"amount\":true}", "{\"name\":\"b\",\"amount\":1}", "{\"amount\":1}"];
    for (media_type, body) in [
        ("application/json", format!("[\r\n{}]", rows.join(",\r\n"))),
        ("application/x-ndjson", format!("\n{}", rows.join("\r"))),
    ] {
        let error = conneg::read::<Vec<Sum>>(media_type, body.as_bytes()).unwrap_err();
        let places: Vec<_> =
            error.errors().map(|one| (one.pointer(), one.position().unwrap())).collect();
        assert_eq!(places, [("/0/amount", (2, 25)), ("/2/name", (4, 12))]);
        assert_eq!(
            error.to_string(),
            "line 2, column 25, field [0].amount: expected a decimal number, found true"
        );
    }
}

#[test]
fn the_list_is_bounded_and_says_when_it_is_cut() {
    for (count, has_more) in [(MAX_ERRORS, false), (MAX_ERRORS + 1, true), (50_000, true)] {
        for row in [r#"{"name":1,"amount":1}"#, r#"{"amount":1}"#] {
            let body = format!("[{}]", vec![row; count].join(","));
            let error = conneg::read::<Vec<Sum>>("application/json", body.as_bytes()).unwrap_err();
            assert_eq!((error.errors().count(), error.has_more()), (MAX_ERRORS, has_more));
            assert_eq!(error.errors().last().unwrap().pointer(), "/99/name");
        }
    }
}

#[test]
fn a_long_key_is_not_repeated_for_each_error_under_it() {
    let body = format!(r#"{{"a":{{"{}":[-1,-2]}}}}"#, "k".repeat(100_000));
    assert_eq!(pointers::<Any<BTreeMap<String, BTreeMap<String, Vec<u8>>>>>(&body), "/a /a");
}

#[test]
fn the_range_is_named_only_to_a_number_outside_it() {
    assert_eq!(
        errors::<Any<Vec<i8>>>(r#"["1",1.5,null,128]"#),
        [
            "/0 expected a whole number, found the text \"1\"",
            "/1 expected a whole number, found 1.5",
            "/2 expected a whole number, found null",
            "/3 expected a whole number from -128 to 127, found 128",
        ]
    );
}
