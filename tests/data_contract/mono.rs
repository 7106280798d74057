//! The answers that `Record.cs` recorded from the serializer on Mono.

use std::collections::BTreeMap as Map;

use bytes::Bytes;
use chrono::{DateTime, Utc};
use rust_decimal::Decimal;
use serde_json::{Value, json};
use url::Url;
use uuid::Uuid;

use crate::{Sample, s};

contracts! {
    #[representable(namespace = "Other.Contracts")]
    struct Carrier { code: String }
    #[representable(namespace = "Other.Contracts")]
    struct Depot { address: Address, docks: Vec<i32>, owner: Carrier }
    #[representable(namespace = "http://schemas.datacontract.org/2004/07/Other.Contracts")]
    enum Speed { Slow, Fast }
    #[derive(Eq, PartialOrd, Ord)]
    enum Color { Red, Green }
    struct Address { city: String }
    struct Blank {}
    struct Page<T> { items: Vec<T>, total: i32 }
    struct Pair<A, B> { left: A, right: B }
    struct Tree { name: String, children: Vec<Tree>, next: Option<Box<Tree>> }
    #[representable(namespace = "urn:example:tickets")]
    struct Ticket { id: i32, seat: Address }
    #[representable(namespace = "")]
    struct Bare { id: i32, home: Option<Address> }
    struct HoldsBare { bare: Bare, bares: Vec<Bare> }
    #[representable(namespace = "urn:example:routes")]
    struct Route(Vec<Carrier>);
    struct HoldsRoute { route: Route, no_route: Option<Route> }
    #[derive(Default)]
    struct Casing {
        #[serde(rename = "b")] lower_b: i32, b: i32, #[serde(rename = "a")] a: i32, z: i32,
        #[serde(rename = "_u")] u: i32, #[serde(rename = "a1")] a1: i32,
        #[serde(rename = "a10")] a10: i32, #[serde(rename = "a2")] a2: i32,
        #[serde(rename = "é")] accented: i32, #[serde(rename = "two words")] spaced: i32,
        #[serde(rename = "1st")] first: i32, #[serde(rename = "a_x0041_")] lookalike: i32,
        #[serde(rename = "a-b")] dashed: i32,
    }
    struct Scalars {
        i8: i8, u8: u8, i16: i16, u16: u16, u32: u32, i64: i64, u64: u64, letter: char,
        money: Decimal, link: Url, when: DateTime<Utc>, color: Color, speed: Speed,
        no_speed: Option<Speed>, some_speed: Option<Speed>, no_key: Option<Uuid>,
        no_bytes: Option<Bytes>, no_letter: Option<char>,
    }
    struct Foreign {
        absent: Option<Carrier>, carriers: Vec<Option<Carrier>>, depot: Depot, speeds: Vec<Speed>,
        colors: Vec<Color>, ticket: Ticket, fleets: Vec<Vec<Carrier>>,
    }
    struct Maps {
        homes: Map<String, Address>, words: Map<i32, Vec<String>>, counts: Map<String, Option<i32>>,
        carriers: Map<Color, Carrier>, deep: Map<String, Map<String, i32>>,
        empty: Map<String, String>, absent: Option<Map<String, String>>, many: Vec<Map<String, i32>>,
    }
    struct Holes {
        numbers: Vec<Option<i32>>, colors: Vec<Option<Color>>, homes: Vec<Option<Address>>,
        blobs: Vec<Option<Bytes>>,
    }
    struct Tuples { pair: (i32, String), many: Vec<(String, Address)> }
    struct Anything { flag: Value, nothing: Value, number: Value, real: Value, text: Value }
}

#[track_caller]
fn recorded(name: &str, value: impl Sample) {
    crate::recorded(&format!("mono/{name}"), value);
}

fn oslo() -> Address {
    Address { city: s("Oslo") }
}

fn dhl() -> Carrier {
    Carrier { code: s("DHL") }
}

fn depot() -> Depot {
    Depot { address: oslo(), docks: vec![1], owner: dhl() }
}

fn key() -> Uuid {
    "0f8fad5b-d9cb-469f-a165-70867728950e".parse().unwrap()
}

fn page<T>(item: T) -> Page<T> {
    Page { items: vec![item], total: 1 }
}

#[test]
fn members() {
    recorded("blank", Blank {});
    recorded("casing", Casing::default());
    let leaf = Tree { name: s("b"), children: vec![], next: None };
    recorded("tree", Tree { name: s("a"), children: vec![leaf], next: None });
    let (flag, number, real, text) = (json!(true), json!(2), json!(1.5), json!("a"));
    recorded("anything", Anything { flag, nothing: Value::Null, number, real, text });
}

#[test]
fn single_values() {
    let scalars = Scalars {
        i8: -8,
        u8: 8,
        i16: -16,
        u16: 16,
        u32: 32,
        i64: i64::MIN,
        u64: u64::MAX,
        letter: 'é',
        money: Decimal::new(1250, 2),
        link: "http://example.com/a?b=1&c=2".parse().unwrap(),
        when: "2020-01-02T03:04:05.120Z".parse().unwrap(),
        color: Color::Red,
        speed: Speed::Fast,
        no_speed: None,
        some_speed: Some(Speed::Slow),
        no_key: None,
        no_bytes: None,
        no_letter: None,
    };
    recorded("scalars", scalars);
    recorded("spaces", [s(" a "), s("\t"), s("a\nb")]);
}

#[test]
fn floats() {
    let short = [0.0, 100.0, 123456789012345.0, 1e14, 1e15, 1.5e15, 1e-4, 1e-5, -1.25e-10, 1e100];
    let long = [f64::MAX, 1234567890123456.0, 12345678901234568.0, 0.1 + 0.2];
    recorded("floats", [&short[..], &long].concat());
    recorded("singles", [0.1_f32, 1e6, 1e7, 1.5e10, 1e-4, 1e-5, 16777216.0]);
}

#[test]
fn namespaces_and_prefixes() {
    let foreign = Foreign {
        absent: None,
        carriers: vec![Some(dhl()), None],
        depot: depot(),
        speeds: vec![Speed::Fast],
        colors: vec![Color::Red],
        ticket: Ticket { id: 1, seat: oslo() },
        fleets: vec![vec![dhl()]],
    };
    recorded("foreign", foreign);
    recorded("top-depots", [depot()]);
    let bare = Bare { id: 1, home: Some(oslo()) };
    recorded("bare", bare.clone());
    recorded("holds-bare", HoldsBare { bare, bares: vec![Bare { id: 2, home: None }] });
    recorded("route", Route(vec![dhl()]));
    recorded("holds-route", HoldsRoute { route: Route(vec![dhl()]), no_route: None });
}

#[test]
fn lists() {
    let holes = Holes {
        numbers: vec![Some(1), None],
        colors: vec![Some(Color::Red), None],
        homes: vec![Some(oslo()), None],
        blobs: vec![Some(Bytes::from_static(&[1])), Some(Bytes::new()), None],
    };
    recorded("holes", holes);
    recorded("top-nullables", [Some(1), None]);
    recorded("top-nullable-enums", [Some(Color::Red), None]);
    recorded("top-nullable-grid", [[Some(1)]]);
    recorded("top-enums", [Color::Red]);
    recorded("top-guids", [key()]);
    recorded("top-chars", ['a']);
    recorded("top-grid", [vec![oslo()], vec![]]);
}

#[test]
fn dictionaries() {
    let maps = Maps {
        homes: [(s("ann"), oslo())].into(),
        words: [(1, vec![s("one")])].into(),
        counts: [(s("a"), None)].into(),
        carriers: [(Color::Red, dhl())].into(),
        deep: [(s("a"), [(s("b"), 1)].into())].into(),
        empty: Map::new(),
        absent: None,
        many: vec![[(s("c"), 2)].into()],
    };
    recorded("maps", maps);
    recorded("top-map", Map::from([(s("ann"), oslo())]));
    recorded("top-map-of-lists", Map::from([(key(), [dhl()])]));
    recorded("top-empty-map", Map::<String, i32>::new());
}

#[test]
fn generics_and_tuples() {
    recorded("page-of-address", page(oslo()));
    recorded("page-of-int", page(1));
    recorded("page-of-list", page([s("a")]));
    recorded("pages", [page(Some(1))]);
    recorded("pair", Pair { left: key(), right: page(dhl()) });
    recorded("tuples", Tuples { pair: (1, s("a")), many: vec![(s("b"), oslo())] });
    recorded("top-tuple", (1, s("a")));
    recorded("top-long-tuple", (1, 2, 3, 4, 5, 6, 7));
}

#[test]
fn roots() {
    recorded("top-null", None::<Address>);
    recorded("top-null-list", None::<Vec<i32>>);
    recorded("top-null-string", None::<String>);
    recorded("top-null-int", None::<i32>);
    recorded("top-null-enum", None::<Color>);
    recorded("top-some-int", Some(1));
    recorded("top-empty-string", s(""));
    recorded("top-bool", true);
    recorded("top-char", 'A');
    recorded("top-guid", key());
    recorded("top-decimal", Decimal::new(150, 2));
    recorded("top-bytes", Bytes::from_static(&[1, 2]));
    recorded("top-no-bytes", Bytes::new());
}
