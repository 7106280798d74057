//! Enums in the forms that serde_json reads and conneg does not write.

use std::collections::BTreeMap;

use conneg::formats::{Cbor, Json, MsgPack};
use conneg::{Formatter, Representable, read_with};
use rust_decimal::Decimal;
use serde::Deserialize;

#[derive(Debug, PartialEq, Deserialize, Representable)]
#[serde(tag = "type")]
enum Quantity {
    Count { value: u64 },
    Mass { value: f64 },
    Price { value: Decimal },
}

fn quantity(value: &str, kind: &str) -> Quantity {
    read_with(&Json::DEFAULT, format!(r#"{{"value":{value},"type":"{kind}"}}"#).as_bytes()).unwrap()
}

#[test]
fn a_float_is_not_held_to_the_rules_of_another_variants_integer() {
    assert_eq!(quantity("1.98847e10", "Mass"), Quantity::Mass { value: 1.98847e10 });
    assert_eq!(quantity("5e3", "Count"), Quantity::Count { value: 5000 });
}

#[test]
fn nor_is_a_float_in_a_flattened_map() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    #[serde(tag = "type")]
    enum Sample {
        Count {
            value: u64,
        },
        Masses {
            #[serde(flatten)]
            all: BTreeMap<String, f64>,
        },
    }

    let read = |body: &str| read_with::<Sample, _>(&Json::DEFAULT, body.as_bytes()).unwrap();
    let all = BTreeMap::from([("value".to_owned(), 1.98847e10)]);
    assert_eq!(read(r#"{"value":1.98847e10,"type":"Masses"}"#), Sample::Masses { all });
    assert_eq!(read(r#"{"value":5e3,"type":"Count"}"#), Sample::Count { value: 5000 });
}

#[test]
fn a_zero_keeps_its_sign() {
    let Quantity::Mass { value } = quantity("-0", "Mass") else { panic!("another variant") };
    assert_eq!(value.to_bits(), (-0.0_f64).to_bits());
}

#[test]
fn a_struct_variant_can_be_a_list() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    enum Figure {
        Box { wide: u8, high: u8 },
    }

    let expected = Figure::Box { wide: 1, high: 2 };
    assert_eq!(read_with::<Figure, _>(&Json::DEFAULT, br#"{"Box":[1,2]}"#).unwrap(), expected);
    assert_eq!(
        read_with::<Figure, _>(&MsgPack::DEFAULT, b"\x81\xa3Box\x92\x01\x02").unwrap(),
        expected
    );
    assert_eq!(
        read_with::<Figure, _>(&Cbor::DEFAULT, b"\xa1\x63Box\x82\x01\x02").unwrap(),
        expected
    );
}
