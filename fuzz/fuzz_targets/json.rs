//! JSON is read as serde_json reads it, and a typed read lists its errors without a panic.

#![no_main]

mod typed;

use conneg::formats::Json;
use conneg::{Formatter, read_with, write_with};
use serde_json::Value;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    typed::check("application/x-ndjson", data);
    let ours = typed::check("application/json", data);
    // Other bytes can be a byte order mark or UTF-16, and serde_json stops one level earlier.
    let brackets = data.iter().filter(|byte| b"[{".contains(byte)).count();
    if data.contains(&0) || !data.first().is_some_and(u8::is_ascii) || brackets >= 128 {
        return;
    }
    if let Ok(theirs) = serde_json::from_slice::<typed::Node>(data)
        && str::from_utf8(data).is_ok()
        && !theirs.has_decimal()
    {
        assert_eq!(ours, Some(theirs));
    }
    let ours = read_with::<Value, _>(&Json::DEFAULT, data).ok();
    assert_eq!(ours, serde_json::from_slice(data).ok());
    if let Some(value) = ours {
        assert_eq!(write_with(&Json::DEFAULT, &value).unwrap(), value.to_string().as_bytes());
    }
});
