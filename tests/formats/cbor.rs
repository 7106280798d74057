//! The encodings are those of RFC 8949, appendix A.

use conneg::formats::Cbor;
use conneg::{Formatter, ReadError, read_with};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::described;

fn read<T: DeserializeOwned>(hex: &str) -> Result<T, ReadError> {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    read_with(&Cbor::DEFAULT, &(0..hex.len()).step_by(2).map(byte).collect::<Vec<_>>())
}

#[test]
fn every_way_to_encode_a_value() {
    for (hex, expected) in [
        ("1bffffffffffffffff", json!(u64::MAX)),
        ("3903e7", json!(-1000)),
        ("f93e00", json!(1.5)),
        ("f7", json!(null)),
        ("c11a514b67b0", json!(1_363_896_240)),
        ("7f657374726561646d696e67ff", json!("streaming")),
        ("9f018202039f0405ffff", json!([1, [2, 3], [4, 5]])),
        ("bf6346756ef563416d7421ff", json!({"Fun": true, "Amt": -2})),
    ] {
        assert_eq!(read::<Value>(hex).unwrap(), expected, "{hex}");
    }
    assert_eq!(read::<u128>("c249010000000000000000").unwrap(), 1 << 64);
    assert_eq!(read::<i128>("3bffffffffffffffff").unwrap(), -(1 << 64));
    assert_eq!(read::<i128>("c349010000000000000000").unwrap(), -(1 << 64) - 1);
    assert_eq!(read::<Vec<u8>>("5f42010243030405ff").unwrap(), [1, 2, 3, 4, 5]);
    assert_eq!(read::<Vec<Result<u8, u8>>>("82bf624f6b01ffa1624f6b02").unwrap(), [Ok(1), Ok(2)]);
    assert_eq!(read::<Option<f64>>("c611").unwrap(), Some(17.0));
}

#[test]
fn refusals_name_the_cause() {
    for (hex, expected) in [
        ("83010203", "422 there are too many items"),
        ("9f010203ff", "422 there are too many items"),
        ("82f5", "400 not well-formed CBOR at byte 2: the body ends within a value"),
        ("82010200", "400 not well-formed CBOR at byte 3: more follows the value"),
        ("8201ff", "400 not well-formed CBOR at byte 3: this starts no value"),
        ("7f4101ff", "400 not well-formed CBOR at byte 2: this is no piece of the string"),
        ("61ff", "400 not well-formed CBOR at byte 2: the text before this is not UTF-8"),
    ] {
        assert_eq!(described(&read::<(u8, u8)>(hex).unwrap_err()), expected);
    }
    let too_big = read::<u128>(&format!("c25101{}", "00".repeat(16))).unwrap_err();
    assert_eq!(described(&too_big), "422 the number is out of range");
}

#[test]
fn an_unassigned_simple_value_is_well_formed_but_fills_no_field() {
    for simple in ["e0", "f3", "f820", "f8ff"] {
        assert_eq!(read::<(serde::de::IgnoredAny, u8)>(&format!("82{simple}07")).unwrap().1, 7);
        let refusal = described(&read::<(u8, u8)>(&format!("82{simple}07")).unwrap_err());
        assert!(refusal.starts_with("422") && refusal.contains("simple value"), "{refusal}");
    }
    for malformed in ["f81f", "f8", "fc"] {
        assert_eq!(read::<Value>(malformed).unwrap_err().kind().status(), 400);
    }
}
