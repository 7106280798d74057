//! Errors far into a long list or map, whose good parts the search reads without keeping track.

use std::collections::BTreeMap;
use std::fmt::Debug;

use conneg::formats::{Cbor, DataContract, Json, MsgPack, NdJson, Xml};
use conneg::{ReadError, Reads, Representable, Writes};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// It is written with an `i32`, and read with a `u32`.
#[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
struct Count<N> {
    count: N,
}

fn pointers(error: &ReadError) -> Vec<String> {
    error.errors().map(|one| one.pointer().to_owned()).collect()
}

fn check<W, R>(value: &W, expected: &[String])
where
    W: Serialize + Representable,
    R: DeserializeOwned + Representable + Debug,
{
    fn one<F: Writes<W> + Reads<R>, W, R: Debug>(value: &W, expected: &[String]) {
        let body = conneg::write_with(&F::DEFAULT, value).unwrap();
        let error = conneg::read_with::<R, F>(&F::DEFAULT, &body).unwrap_err();
        assert_eq!(pointers(&error), expected, "{}", F::NAME);
        assert!(!error.has_more(), "{}", F::NAME);
    }
    one::<Json, W, R>(value, expected);
    one::<NdJson, W, R>(value, expected);
    one::<Xml, W, R>(value, expected);
    one::<DataContract, W, R>(value, expected);
    one::<MsgPack, W, R>(value, expected);
    one::<Cbor, W, R>(value, expected);
}

fn counts(length: usize, wrong: &[usize]) -> Vec<Count<i32>> {
    (0..length).map(|at| Count { count: if wrong.contains(&at) { -1 } else { 1 } }).collect()
}

#[test]
fn each_wrong_item_is_listed() {
    for wrong in [&[499][..], &[3, 63, 64, 65, 300, 301], &[64, 498, 499]] {
        let expected: Vec<_> = wrong.iter().map(|at| format!("/{at}/count")).collect();
        check::<_, Vec<Count<u32>>>(&counts(500, wrong), &expected);
    }
}

#[test]
fn also_in_a_long_list_within_another() {
    let lists: Vec<_> =
        (0..100).map(|at| counts(100, if at % 45 == 0 { &[2, 99] } else { &[] })).collect();
    let expected = [0, 45, 90].map(|list| [2, 99].map(|item| format!("/{list}/{item}/count")));
    check::<_, Vec<Vec<Count<u32>>>>(&lists, expected.as_flattened());
}

#[test]
fn each_wrong_value_of_a_map_is_listed() {
    let keys = (0..300).map(|at| format!("k{at:03}"));
    let map: BTreeMap<_, _> = keys.zip(counts(300, &[70, 71, 299])).collect();
    let expected = ["/k070/count", "/k071/count", "/k299/count"].map(String::from);
    check::<_, BTreeMap<String, Count<u32>>>(&map, &expected);
}

#[derive(Debug, PartialEq, Deserialize, Representable)]
#[serde(tag = "kind")]
enum Stock {
    Item { count: u32 },
}

/// serde sets `2.0` aside as a float, so only the layout makes it an integer.
fn stock(counts: &[(usize, &str)]) -> Result<Vec<Stock>, ReadError> {
    let count = |at| counts.iter().find(|it| it.0 == at).map_or("1", |it| it.1);
    let items: Vec<_> =
        (0..200).map(|at| format!(r#"{{"kind":"Item","count":{}}}"#, count(at))).collect();
    conneg::read("application/json", format!("[{}]", items.join(",")).as_bytes())
}

#[test]
fn a_good_body_that_needs_its_layout_is_read_whole() {
    for places in [&[5][..], &[150], &[5, 150, 199]] {
        let read = stock(&Vec::from_iter(places.iter().map(|at| (*at, "2.0")))).unwrap();
        let expected =
            (0..200).map(|at| Stock::Item { count: 1 + u32::from(places.contains(&at)) });
        assert_eq!(read, Vec::from_iter(expected));
    }
}

#[test]
fn an_item_that_needs_its_layout_is_no_error_beside_one_that_is() {
    let error = stock(&[(70, "-1"), (100, "2.0"), (150, "2.5")]).unwrap_err();
    assert_eq!(pointers(&error), ["/70/count", "/150/count"]);
}

#[test]
fn errors_keep_their_order_among_unknown_keys() {
    #[derive(Debug, Deserialize, Representable)]
    #[expect(dead_code, reason = "it is only read")]
    struct Record {
        first: u8,
        #[serde(flatten)]
        inner: Count<u8>,
        last: u8,
        needed: u8,
    }

    let body = br#"{"a":0,"b":0,"c":0,"first":-1,"d":0,"count":-1,"e":0,"last":-1,"f":0}"#;
    let error = conneg::read::<Record>("application/json", body).unwrap_err();
    assert_eq!(pointers(&error), ["/first", "/count", "/last", "/needed"]);
}
