//! Errors planted at random in nested values are listed, each once and in order.

#![expect(dead_code, reason = "these types are only refused")]

use std::collections::BTreeMap;

use conneg::formats::{Cbor, MsgPack};
use conneg::{Formatter, MAX_ERRORS, ReadError, Representable, write_with};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Debug, Deserialize, Representable)]
#[formatters(Json, MsgPack, Cbor)]
enum Node {
    Leaf(u8),
    List(Vec<Node>),
    Map(BTreeMap<String, Node>),
    Pair(Box<Node>, Box<Node>),
    Lists((Vec<Node>, Vec<u8>, Vec<Node>)),
    Record { a: Option<Box<Node>>, b: Vec<Node> },
    Adjacent(Box<Adjacent>),
    Internal(Box<Internal>),
    Flattened(Box<Flattened>),
}

#[derive(Debug, Deserialize, Representable)]
#[serde(tag = "t", content = "u")]
enum Adjacent {
    A(Vec<Node>),
}

#[derive(Debug, Deserialize, Representable)]
#[serde(tag = "t")]
enum Internal {
    A { a: Node, b: u8 },
}

#[derive(Debug, Deserialize, Representable)]
struct Flattened {
    a: Node,
    #[serde(flatten)]
    rest: BTreeMap<String, Node>,
}

/// A `Node` in which some numbers are -1. Keys are in the order that any map keeps.
fn nodes() -> impl Strategy<Value = Value> {
    let number = || prop_oneof![2 => Just(1), 1 => Just(-1)];
    number().prop_map(|number| json!({"Leaf": number})).prop_recursive(5, 24, 3, move |node| {
        let list = || proptest::collection::vec(node.clone(), 0..3);
        let parts = (0..8, node.clone(), node.clone(), list(), list(), number(), number());
        parts.prop_map(|(kind, a, b, some, more, one, two)| match kind {
            0 => json!({"List": some}),
            1 => json!({"Map": {"a": a, "b": b}}),
            2 => json!({"Pair": [a, b]}),
            3 => json!({"Lists": [some, [one, two], more]}),
            4 => json!({"Record": {"a": a, "b": some}}),
            5 => json!({"Adjacent": {"t": "A", "u": some}}),
            6 => json!({"Internal": {"a": a, "b": one, "t": "A"}}),
            _ => json!({"Flattened": {"a": a, "b": b}}),
        })
    })
}

fn planted(value: &Value, pointer: &str) -> Vec<String> {
    let below = |(step, part): (String, &Value)| planted(part, &format!("{pointer}/{step}"));
    match value {
        Value::Array(items) => (0..).map(|at| at.to_string()).zip(items).flat_map(below).collect(),
        Value::Object(map) => map.keys().cloned().zip(map.values()).flat_map(below).collect(),
        _ => (*value == -1).then(|| pointer.to_owned()).into_iter().collect(),
    }
}

/// The outcome in each format.
fn read(value: &Value) -> [(&'static str, Option<ReadError>); 3] {
    let bodies = [
        ("application/json", value.to_string().into_bytes()),
        ("application/msgpack", write_with(&MsgPack::DEFAULT, value).unwrap()),
        ("application/cbor", write_with(&Cbor::DEFAULT, value).unwrap()),
    ];
    bodies.map(|(media_type, body)| (media_type, conneg::read::<Node>(media_type, &body).err()))
}

fn pointers(error: Option<&ReadError>) -> Vec<&str> {
    error.into_iter().flat_map(ReadError::errors).map(ReadError::pointer).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(9457), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn each_is_listed_once(value in nodes()) {
        let mut expected = planted(&value, "");
        expected.truncate(MAX_ERRORS);
        for (media_type, error) in read(&value) {
            prop_assert_eq!(pointers(error.as_ref()), expected.clone(), "{}: {}", media_type, value);
        }
    }
}

#[test]
fn depth_does_not_cut_the_list_of_a_large_body_short() {
    let mut items = vec![json!({"Leaf": 1}); 20_000];
    items.push(json!({"Leaf": -1}));
    let nest = |inner, _| json!({"Record": {"a": {"List": [inner]}, "b": [{"Leaf": -1}]}});
    let value = (0..28).fold(json!({"List": items}), nest);
    for (media_type, error) in read(&value) {
        assert_eq!(pointers(error.as_ref()), planted(&value, ""), "{media_type}");
        assert!(!error.unwrap().has_more());
    }
}

#[test]
fn a_large_item_of_a_tuple_is_not_read_again_for_each_error_after_it() {
    let large = json!({"Map": {"x".repeat(500_000): {"Leaf": 1}}});
    let value = json!({"Lists": [[large], vec![-1; 50], []]});
    for (media_type, error) in read(&value) {
        let listed = pointers(error.as_ref());
        assert!((5..20).contains(&listed.len()), "{media_type}: {}", listed.len());
        assert_eq!(listed, planted(&value, "")[..listed.len()]);
        assert!(error.unwrap().has_more());
    }
}
