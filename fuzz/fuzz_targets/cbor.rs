//! Any bytes are read or refused, and what is read is what ciborium's own deserializer reads.

#![no_main]

use ciborium::Value;
use conneg::formats::{Cbor, MsgPack};
use conneg::{Formatter, Representable, read_with};
use serde::Deserialize;

#[derive(Deserialize, Representable)]
#[expect(dead_code, reason = "it is only read")]
enum Node {
    A,
    B(Option<i128>, Vec<u8>),
    C { a: Vec<Node>, b: f32 },
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = read_with::<Node, _>(&Cbor::DEFAULT, data).map_err(|error| error.to_string());
    let _ = read_with::<Node, _>(&MsgPack::DEFAULT, data).map_err(|error| error.to_string());
    let Ok(ours) = read_with::<Value, _>(&Cbor::DEFAULT, data) else { return };
    // conneg passes over tags, which ciborium keeps. As text, NaN equals itself.
    if !data.iter().any(|byte| byte >> 5 == 6) {
        let theirs: Value = ciborium::from_reader(data).unwrap();
        assert_eq!(format!("{ours:?}"), format!("{theirs:?}"));
    }
});
