//! Any bytes are read or refused as MessagePack. What is read is what rmp-serde reads, and is
//! written as rmp-serde writes it.

#![no_main]

mod typed;

use conneg::formats::MsgPack;
use conneg::{Formatter, read_with, write_with};
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    typed::check("application/msgpack", data);
    let Ok(ours) = read_with::<Value, _>(&MsgPack::DEFAULT, data) else { return };
    assert_eq!(write_with(&MsgPack::DEFAULT, &ours).unwrap(), rmp_serde::to_vec(&ours).unwrap());
    // rmp-serde gives no JSON value for a timestamp.
    if let Ok(theirs) = rmp_serde::from_slice::<Value>(data) {
        assert_eq!(ours, theirs);
    }
});
