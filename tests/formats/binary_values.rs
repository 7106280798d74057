//! MessagePack and CBOR as other programs send them. The bytes are those of Python's msgpack 1.2.4
//! and cbor2.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::net::{IpAddr, SocketAddr};
use std::time::{Duration, SystemTime};

use chrono::{DateTime, NaiveDate, Utc};
use conneg::formats::{Cbor, MsgPack};
use conneg::{Formatter, ReadError, Representable, write_with};
use rust_decimal::Decimal;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use uuid::Uuid;

#[derive(Serialize, Deserialize, Representable)]
#[formatters(MsgPack, Cbor)]
struct Body<T>(T);

const MSGPACK: &str = "application/msgpack";
const CBOR: &str = "application/cbor";
const ID: &str = "6f1c2a34-5b6d-4e7f-8a9b-0c1d2e3f4a5b";

fn read<T: DeserializeOwned + Representable>(media_type: &str, hex: &str) -> Result<T, ReadError> {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    let bytes: Vec<_> = (0..hex.len()).step_by(2).map(byte).collect();
    read_bytes(media_type, &bytes)
}

/// A value that is read must also raise no error in the passes that look for another's.
fn read_bytes<T: DeserializeOwned + Representable>(
    media_type: &str,
    bytes: &[u8],
) -> Result<T, ReadError> {
    let value = conneg::read::<Body<T>>(media_type, bytes)?.0;
    let (pair, null) = if media_type == CBOR { (0x82, 0xf6) } else { (0x92, 0xc0) };
    let list = [&[pair], bytes, &[null]].concat();
    let error = conneg::read::<Body<(T, u8)>>(media_type, &list).map(drop).unwrap_err();
    assert_eq!(error.errors().map(ReadError::pointer).collect::<Vec<_>>(), ["/1"], "{error}");
    Ok(value)
}

#[track_caller]
fn shown<T: DeserializeOwned + Representable + ToString>(media_type: &str, hex: &str) -> String {
    read::<T>(media_type, hex).unwrap().to_string()
}

#[test]
fn a_point_in_time_for_each_date_crate() {
    for (media_type, hex, seconds, microseconds) in [
        (MSGPACK, "d6ff65e5db2b", 1_709_562_667, 0),
        (MSGPACK, "d7ff3b9aca0065e5db2b", 1_709_562_667, 250_000),
        (MSGPACK, "c70cff075bca00ffffffffed7dd101", -310_521_599, 123_456),
        (CBOR, "c074323032342d30332d30345431343a33313a30375a", 1_709_562_667, 0),
        (CBOR, "c11a65e5db2b", 1_709_562_667, 0),
        (CBOR, "c1fb41d97976cad00000", 1_709_562_667, 250_000),
        (CBOR, "c1fbc1b2822efee06530", -310_521_599, 123_456),
    ] {
        let expected: i64 = seconds * 1_000_000 + microseconds;
        assert_eq!(read::<DateTime<Utc>>(media_type, hex).unwrap().timestamp_micros(), expected);
        let by_time = read::<time::OffsetDateTime>(media_type, hex).unwrap();
        assert_eq!(by_time.unix_timestamp_nanos(), i128::from(expected) * 1000);
        let by_jiff = read::<jiff::Timestamp>(media_type, hex).unwrap();
        assert_eq!(
            by_jiff,
            DateTime::from_timestamp_micros(expected).unwrap().to_rfc3339().parse().unwrap()
        );
    }
    let since_1970 = Duration::from_millis(1_709_562_667_250);
    assert_eq!(
        read::<SystemTime>(MSGPACK, "d7ff3b9aca0065e5db2b").unwrap(),
        SystemTime::UNIX_EPOCH + since_1970
    );
    let too_late = read::<DateTime<Utc>>(CBOR, "c11b7fffffffffffffff").unwrap_err();
    assert_eq!(too_late.to_string(), "expected a time from the year 0 to the year 9999");
}

#[test]
fn days_since_1970_agree_with_chrono() {
    for hex in ["d903ec6a323032342d30332d3034", "d864194d4a"] {
        assert_eq!(shown::<NaiveDate>(CBOR, hex), "2024-03-04");
        assert_eq!(shown::<time::Date>(CBOR, hex), "2024-03-04");
    }
    for days in (-719_528..=2_932_896).step_by(367).chain(10_900..12_500) {
        let body = [&[0xd8, 100][..], &write_with(&Cbor::DEFAULT, &days).unwrap()].concat();
        let date: NaiveDate = conneg::read_with(&Cbor::DEFAULT, &body).unwrap();
        assert_eq!(Some(date), NaiveDate::from_num_days_from_ce_opt(days + 719_163));
    }
}

#[test]
fn a_decimal_keeps_every_digit() {
    for (media_type, hex, expected) in [
        (CBOR, "c482211907cf", "19.99"),
        (CBOR, "c482223831", "-0.050"),
        (CBOR, "c49f25191dc7ff", "0.007623"),
        (CBOR, "c48228c24c27e41b3246bec9b16e398115", "12345678901234567890.123456789"),
        (CBOR, "c4820301", "1000"),
        (CBOR, "c3493fffffffffffffffff", "-1180591620717411303424"),
        (MSGPACK, "cb4033fd70a3d70a3d", "19.99"),
        (MSGPACK, "ca419feb85", "19.99"),
    ] {
        assert_eq!(shown::<Decimal>(media_type, hex), expected);
    }
    let too_fine = read::<Decimal>(CBOR, "c482381ec24d0f951a9fa3a286c94f0e766c35").unwrap_err();
    assert!(too_fine.detail().starts_with("expected a number of at most 28 digits"), "{too_fine}");
    assert_eq!(read::<f64>(CBOR, "c482211907cf").unwrap(), 19.99);
}

#[test]
fn whole_numbers_in_any_form() {
    assert_eq!(read::<u8>(MSGPACK, "cb4028000000000000").unwrap(), 12);
    assert_eq!(read::<i128>(CBOR, "fb4028000000000000").unwrap(), 12);
    assert_eq!(read::<u16>(CBOR, "c4820301").unwrap(), 1000);
    assert_eq!(read::<u128>(CBOR, "c249400000000000000000").unwrap(), 1 << 70);
    assert_eq!(read::<BTreeSet<u8>>(CBOR, "d90102820102").unwrap(), [1, 2].into());
    // 19.99, 2 to the 62 as a float that has lost digits, and -1.
    for hex in ["cb4033fd70a3d70a3d", "cb43d0000000000000", "ff"] {
        assert_eq!(read::<u128>(MSGPACK, hex).unwrap_err().kind().status(), 422);
    }
}

#[test]
fn uuids_and_addresses_as_text_or_under_a_tag() {
    let text = "d92436663163326133342d356236642d346537662d386139622d306331643265336634613562";
    assert_eq!(shown::<Uuid>(MSGPACK, text), ID);
    assert_eq!(shown::<Uuid>(CBOR, "d825506f1c2a345b6d4e7f8a9b0c1d2e3f4a5b"), ID);
    assert_eq!(shown::<IpAddr>(MSGPACK, "a93139322e302e322e31"), "192.0.2.1");
    assert_eq!(shown::<IpAddr>(CBOR, "d83444c0000201"), "192.0.2.1");
    assert_eq!(shown::<IpAddr>(CBOR, "d8365020010db8000000000000000000000001"), "2001:db8::1");
    let refusal = read::<Uuid>(MSGPACK, "a178").unwrap_err();
    assert!(refusal.detail().starts_with("expected a UUID such as"), "{refusal}");
}

#[test]
fn the_same_in_a_record_a_tagged_enum_and_a_flattened_option() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    struct Payment {
        id: Uuid,
        at: DateTime<Utc>,
        amount: Decimal,
        count: u8,
    }
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    #[serde(tag = "kind")]
    enum Event {
        Paid(Payment),
    }
    #[derive(Deserialize, Representable)]
    struct Maybe {
        #[serde(flatten)]
        payment: Option<Payment>,
    }
    let expected = || Payment {
        id: ID.parse().unwrap(),
        at: "2024-03-04T14:31:07.25Z".parse().unwrap(),
        amount: Decimal::new(1999, 2),
        count: 12,
    };
    for (media_type, hex) in [
        (
            MSGPACK,
            "85a46b696e64a450616964a26964d92436663163326133342d356236642d346537662d386139622d306331643265336634613562a26174d7ff3b9aca0065e5db2ba6616d6f756e74a531392e3939a5636f756e74cb4028000000000000",
        ),
        (
            CBOR,
            "a5626964d825506f1c2a345b6d4e7f8a9b0c1d2e3f4a5b626174c1fb41d97976cad0000066616d6f756e74c482211907cf65636f756e74fb4028000000000000646b696e646450616964",
        ),
    ] {
        assert_eq!(read::<Payment>(media_type, hex).unwrap(), expected());
        assert_eq!(read::<Event>(media_type, hex).unwrap(), Event::Paid(expected()));
        assert_eq!(read::<Maybe>(media_type, hex).unwrap().payment, Some(expected()));
    }
}

#[track_caller]
fn comes_back<T: Serialize + DeserializeOwned + Representable + PartialEq + Debug>(value: T) {
    for (media_type, bytes) in [
        (MSGPACK, write_with(&MsgPack::DEFAULT, &value)),
        (CBOR, write_with(&Cbor::DEFAULT, &value)),
    ] {
        assert_eq!(read_bytes::<T>(media_type, &bytes.unwrap()).unwrap(), value);
    }
}

#[test]
fn compact_forms_come_back_where_serde_sets_them_aside() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    struct Marker;
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    #[serde(untagged)]
    enum Peer {
        Known { id: Uuid, ip: IpAddr, socket: SocketAddr, since: time::Date },
        Hidden(Marker),
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    #[serde(tag = "t", content = "c")]
    enum Wide {
        Number(u128),
    }
    let (ip, socket) = ("::1".parse().unwrap(), "192.0.2.1:80".parse().unwrap());
    let since = time::Date::from_ordinal_date(2024, 64).unwrap();
    comes_back(vec![
        Peer::Known { id: ID.parse().unwrap(), ip, socket, since },
        Peer::Hidden(Marker),
    ]);
    comes_back((ID.parse::<Uuid>().unwrap(), ip, socket, since));
    comes_back([7, u128::MAX].map(Wide::Number));
}

#[test]
fn a_tag_and_a_member_may_differ_only_in_case() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    #[serde(tag = "t", rename_all_fields = "UPPERCASE")]
    enum Reading {
        Air { t: i8 },
    }
    comes_back(Reading::Air { t: -4 });
}

#[test]
fn every_size_of_length_and_number() {
    for length in [0, 15, 16, 23, 24, 31, 32, 255, 256, 65_535, 65_536] {
        let value = ("x".repeat(length), vec![(); length], bytes::Bytes::from(vec![7; length]));
        assert_eq!(
            write_with(&MsgPack::DEFAULT, &value).unwrap(),
            rmp_serde::to_vec(&value).unwrap()
        );
        let displayed = write_with(&MsgPack::DEFAULT, &format_args!("{}", value.0)).unwrap();
        assert_eq!(displayed, rmp_serde::to_vec(&value.0).unwrap());
        comes_back(value);
    }
    let numbers: Vec<_> = (0..63)
        .flat_map(|bits| [-1, 0, 1].map(|near| (1_i64 << bits) + near))
        .flat_map(|number| [number, -number])
        .collect();
    assert_eq!(
        write_with(&MsgPack::DEFAULT, &numbers).unwrap(),
        rmp_serde::to_vec(&numbers).unwrap()
    );
    comes_back(numbers);
}

#[test]
fn each_half_float_is_read_and_written_as_ciborium_does() {
    for bits in 0..=u16::MAX {
        let half = [&[0xf9][..], &bits.to_be_bytes()].concat();
        let number: f64 = conneg::read_with(&Cbor::DEFAULT, &half).unwrap();
        let theirs: f64 = ciborium::from_reader(&half[..]).unwrap();
        assert!(number.to_bits() == theirs.to_bits() || (number.is_nan() && theirs.is_nan()));
        assert!(number.is_nan() || write_with(&Cbor::DEFAULT, &number).unwrap() == half);
    }
}

#[test]
fn extensions_and_tags_of_the_usual_crates_pass() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
    #[serde(rename = "_ExtStruct")]
    struct Extension((i8, bytes::Bytes));
    for length in [2, 3, 300] {
        let extension = Extension((5, vec![1; length].into()));
        assert_eq!(
            write_with(&MsgPack::DEFAULT, &extension).unwrap(),
            rmp_serde::to_vec(&extension).unwrap()
        );
        comes_back(extension);
    }
    let tagged = ciborium::tag::Required::<_, 32>("a");
    assert_eq!(write_with(&Cbor::DEFAULT, &tagged).unwrap(), b"\xd8\x20\x61a");
}

#[test]
fn raw_json_and_numbers_are_written_as_their_values() {
    let text = r#"{"a": [1, -2, 0.5, "x", null], "b": 18446744073709551615}"#;
    let raw = BTreeMap::from([("raw", RawValue::from_string(text.into()).unwrap())]);
    let expected = json!({"raw": {"a": [1, -2, 0.5, "x", null], "b": u64::MAX}});
    for bytes in [write_with(&MsgPack::DEFAULT, &raw), write_with(&MsgPack::DEFAULT, &expected)] {
        assert_eq!(rmp_serde::from_slice::<Value>(bytes.as_ref().unwrap()).unwrap(), expected);
        assert!(!String::from_utf8_lossy(&bytes.unwrap()).contains("private"));
    }
    let bytes = write_with(&Cbor::DEFAULT, &raw).unwrap();
    assert!(!String::from_utf8_lossy(&bytes).contains("private"));
    let read: Box<RawValue> = conneg::read_with(&Cbor::DEFAULT, &bytes).unwrap();
    assert_eq!(read.get(), expected.to_string());
}

#[test]
fn a_tag_cannot_be_put_inside_raw_json() {
    #[derive(Serialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Raw(Box<RawValue>),
    }
    let tagged = Tagged::Raw(RawValue::from_string("[1]".into()).unwrap());
    assert!(write_with(&conneg::formats::Json::DEFAULT, &tagged).is_err());
    assert!(write_with(&MsgPack::DEFAULT, &tagged).is_err());
    assert!(write_with(&Cbor::DEFAULT, &tagged).is_err());
}
