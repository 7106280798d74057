//! A refused value's message is conneg's own, whichever crate the field's type is from.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::num::NonZeroU8;

use conneg::formats::{Cbor, MsgPack};
use conneg::{Formatter, Representable, write_with};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

#[derive(Deserialize, Representable)]
#[formatters(Json, MsgPack, Cbor)]
struct Body<T>(T);

/// Asserts that each format refuses `value` with a message that starts as given.
#[track_caller]
fn says<T: DeserializeOwned + Representable>(value: &Value, start: &str) {
    for (media_type, body) in [
        ("application/json", value.to_string().into_bytes()),
        ("application/msgpack", write_with(&MsgPack::DEFAULT, value).unwrap()),
        ("application/cbor", write_with(&Cbor::DEFAULT, value).unwrap()),
    ] {
        let error = conneg::read::<Body<T>>(media_type, &body).map(drop).unwrap_err();
        assert!(error.detail().starts_with(start), "{media_type}, {value}: {error}");
        assert_eq!(error.errors().count(), 1, "{media_type}, {value}");
    }
}

#[test]
fn any_wrong_value_is_told_what_to_send() {
    for value in json!(["soon", "", -7, [1], [2024, 999, 0], {"soon": 1}, null]).as_array().unwrap()
    {
        says::<chrono::NaiveDate>(value, "expected a date such as 2024-03-14, found");
        says::<time::Date>(value, "expected a date such as 2024-03-14, found");
        says::<jiff::Span>(value, "expected a duration such as P1DT1H30M, found");
        says::<uuid::Uuid>(value, "expected a UUID such as");
        says::<url::Url>(value, "expected a URL such as");
        says::<IpAddr>(value, "expected an IP address such as 192.0.2.1, found");
        says::<Ipv4Addr>(value, "expected an IP address such as 192.0.2.1, found");
        says::<SocketAddr>(value, "expected an IP address and port such as");
    }
    says::<NonZeroU8>(&json!(256), "expected a whole number from 1 to 255, found 256");
}

#[test]
fn so_is_a_wrong_key() {
    let value = json!({"soon": 1});
    let date = "expected a date such as 2024-03-14, found the text \"soon\"";
    says::<BTreeMap<chrono::NaiveDate, u8>>(&value, date);
    says::<BTreeMap<uuid::Uuid, u8>>(&value, "expected a UUID such as");
}
