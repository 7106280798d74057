//! Any bytes are read or refused as CBOR and as MessagePack, and what is read is what ciborium and
//! rmp-serde read.

#![no_main]

mod typed;

use ciborium::Value;
use conneg::formats::{Cbor, MsgPack};
use conneg::{Formatter, read_with};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    typed::check("application/cbor", data);
    typed::check("application/msgpack", data);
    // As text, NaN equals itself.
    if let Ok(ours) = read_with::<serde_json::Value, _>(&MsgPack::DEFAULT, data)
        && let Ok(theirs) = rmp_serde::from_slice::<serde_json::Value>(data)
    {
        assert_eq!(ours.to_string(), theirs.to_string());
    }
    let Ok(ours) = read_with::<Value, _>(&Cbor::DEFAULT, data) else { return };
    // conneg passes over tags, which ciborium keeps.
    if !data.iter().any(|byte| byte >> 5 == 6) {
        let theirs: Value = ciborium::from_reader(data).unwrap();
        assert_eq!(format!("{ours:?}"), format!("{theirs:?}"));
    }
});
