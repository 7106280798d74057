//! A type with each way in which serde reads a value, and what must hold for its errors.

use std::collections::BTreeMap;
use std::net::IpAddr;

use conneg::{MAX_ERRORS, Representable};
use serde::Deserialize;

#[derive(Debug, PartialEq, Deserialize, Representable)]
#[formatters(Json, NdJson, MsgPack, Cbor)]
#[serde(deny_unknown_fields)]
pub struct Node {
    a: Option<Vec<Node>>,
    b: Option<(i8, Box<Node>, String)>,
    c: Option<BTreeMap<i16, Variant>>,
    d: Option<Box<Tagged>>,
    e: Option<Adjacent>,
    f: Option<Flattened>,
    g: Option<Special>,
}

#[derive(Debug, PartialEq, Deserialize, Representable)]
enum Variant {
    A,
    B(Option<i128>, Vec<u8>),
    C { a: char, b: u64 },
}

#[derive(Debug, PartialEq, Deserialize, Representable)]
#[serde(tag = "t")]
enum Tagged {
    A { a: Vec<Variant>, b: u8 },
    B(Node),
}

#[derive(Debug, PartialEq, Deserialize, Representable)]
#[serde(tag = "t", content = "c")]
enum Adjacent {
    A,
    B(Vec<Adjacent>),
    C([u8; 2]),
}

#[derive(Debug, PartialEq, Deserialize, Representable)]
struct Flattened {
    a: bool,
    #[serde(flatten)]
    rest: BTreeMap<String, Special>,
}

#[derive(Debug, PartialEq, Deserialize, Representable)]
struct Special {
    a: Option<rust_decimal::Decimal>,
    b: Option<chrono::DateTime<chrono::Utc>>,
    c: Option<chrono::NaiveDate>,
    d: Option<IpAddr>,
}

impl Node {
    /// Whether it may have one. serde_json rounds a decimal that conneg keeps or refuses.
    #[allow(dead_code, reason = "only one target compares values")]
    pub fn has_decimal(&self) -> bool {
        format!("{self:?}").contains("Special { a: Some")
    }
}

/// Reads `data` as a list and as one value, which it returns.
pub fn check(media_type: &str, data: &[u8]) -> Option<Node> {
    let one = conneg::read::<Node>(media_type, data);
    let list = conneg::read::<Vec<Node>>(media_type, data);
    for error in [one.as_ref().err(), list.as_ref().err()].into_iter().flatten() {
        assert!(error.errors().count() <= MAX_ERRORS);
        for error in error.errors() {
            assert!(error.pointer().is_empty() || error.pointer().starts_with('/'));
            // These would mean that a pass lost its place in the body.
            let is_lost = error.detail().starts_with("a value was asked for")
                || error.detail().starts_with("the body cannot be read");
            assert!(!is_lost, "{error}");
        }
        assert!(error.errors().all(|one| one.kind() == error.kind()), "{error:?}");
    }
    one.ok()
}
