//! Any bytes are read or refused as CBOR, and what is read is what ciborium reads.

#![no_main]

mod typed;

use ciborium::Value;
use conneg::formats::Cbor;
use conneg::{Formatter, read_with};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    typed::check("application/cbor", data);
    let Ok(ours) = read_with::<Value, _>(&Cbor::DEFAULT, data) else { return };
    // conneg passes over tags, which ciborium keeps.
    if !data.iter().any(|byte| byte >> 5 == 6) {
        let theirs: Value = ciborium::from_reader(data).unwrap();
        // As text, NaN equals itself.
        assert_eq!(format!("{ours:?}"), format!("{theirs:?}"));
    }
});
