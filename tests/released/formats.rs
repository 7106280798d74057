//! The built-in formatters, and reading and writing with no framework.

use conneg::formats::{
    Card, Cbor, Csv, DataContract, Form, Html, Json, Jsonp, MsgPack, NdJson, ToVCard, VCard, Xml,
};
use conneg::{
    Formatter, Negotiation, Negotiator, ReadErrorKind, Readable, Representable, Representation,
    RequestHead, Writable, Writes, can_read, can_write, read, read_with, write_with,
};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable, utoipa::ToSchema)]
#[formatters(Json, Xml, Csv, NdJson, MsgPack, Cbor, Form, Html, Jsonp, VCard)]
pub struct Item {
    pub id: u32,
    pub name: String,
}

pub fn item(id: u32) -> Item {
    Item { id, name: "Tea".into() }
}

impl ToVCard for Item {
    fn to_vcard(&self) -> Card {
        Card::new(&self.name)
            .name("Grey", "Earl")
            .email("tea@example.org")
            .phone("+1 555 0100")
            .organization("Pot; Ltd")
            .address("1 Lane", "Leeds", "", "LS1", "UK")
            .url("https://example.org/")
            .text("NOTE", "hot")
    }
}

fn text<F: Writes<Item>>(formatter: F) -> String {
    String::from_utf8(write_with(&formatter, &item(1)).unwrap()).unwrap()
}

#[test]
fn each_formatter_writes() {
    assert_eq!(text(Json::DEFAULT), r#"{"id":1,"name":"Tea"}"#);
    assert_eq!(text(NdJson::DEFAULT), "{\"id\":1,\"name\":\"Tea\"}\n");
    assert_eq!(text(Xml::DEFAULT), "<Item><id>1</id><name>Tea</name></Item>");
    assert_eq!(text(Csv::DEFAULT), "id,name\r\n1,Tea\r\n");
    assert!(text(DataContract::DEFAULT.namespace("Shop")).contains("/2004/07/Shop\"><id>1</id>"));
    assert!(text(Html::DEFAULT).contains("Tea"));
    let card = text(VCard::DEFAULT);
    for line in ["FN:Tea", "N:Grey;Earl", "tea@example.org", "ORG:Pot\\; Ltd", "NOTE:hot"] {
        assert!(card.contains(line), "{card}");
    }
    assert_eq!(write_with(&MsgPack::DEFAULT, &item(1)).unwrap(), b"\x82\xa2id\x01\xa4name\xa3Tea");
    assert_eq!(write_with(&Cbor::DEFAULT, &item(1)).unwrap(), b"\xa2\x62id\x01\x64name\x63Tea");
    assert_eq!((Jsonp::NAME, Jsonp::FILE_EXTENSION), ("jsonp", "js"));
}

#[test]
fn these_formatters_need_no_derive() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Bare(u8);
    assert_eq!(write_with(&Json::DEFAULT, &Bare(1)).unwrap(), b"1");
    assert_eq!(write_with(&MsgPack::DEFAULT, &Bare(1)).unwrap(), [1]);
    assert_eq!(write_with(&Cbor::DEFAULT, &Bare(1)).unwrap(), [1]);
    assert_eq!(read_with::<Bare, _>(&Cbor::DEFAULT, &[1]).unwrap(), Bare(1));
    assert!(write_with(&Jsonp::DEFAULT, &Bare(1)).is_err());
}

#[test]
fn bodies_are_read_by_their_media_type() {
    fn form<T: Readable>(body: &str) -> T {
        read("application/x-www-form-urlencoded", body.as_bytes()).unwrap()
    }
    assert_eq!(form::<Item>("id=1&name=Tea"), item(1));
    assert_eq!(read_with::<Item, _>(&Form::DEFAULT, b"name=Tea&id=2").unwrap(), item(2));
    let legacy = Csv::DEFAULT.fallback_charset("windows-1252");
    assert_eq!(read_with::<Item, _>(&legacy, b"id,name\n1,\x80").unwrap().name, "€");

    let refusal = |media_type, body: &str| read::<Item>(media_type, body.as_bytes()).unwrap_err();
    assert_eq!(refusal("image/png", "x").kind(), ReadErrorKind::Unsupported);
    assert_eq!(refusal("application/json", "{").kind(), ReadErrorKind::Malformed);
    let mismatch = refusal("application/ld+json", "{\n\"id\":\"x\",\"name\":\"\"}");
    assert_eq!((mismatch.kind().status(), mismatch.path().as_deref()), (422, Some("id")));
    assert_eq!(mismatch.position().map(|(line, _)| line), Some(2));
    assert_eq!(refusal("text/csv", "id,name\nx,Tea").row(), Some(2));
}

#[test]
fn a_negotiation_writes_a_representation() {
    fn represent<T: Writable>(url: &str, value: &T) -> Representation {
        let request = RequestHead::get(url).with("Accept", "text/csv");
        let negotiation = Negotiation::<T>::new(&Negotiator::new(), &request).unwrap();
        assert!(negotiation.vary().names().any(|name| name == "Accept"));
        assert!(format!("{negotiation:?}").contains(negotiation.choice().name()));
        negotiation.write(value).unwrap()
    }
    let Representation { content_type, body, .. } = represent("/", &item(1)).clone();
    assert_eq!((&*content_type, &*body), ("text/csv; charset=utf-8", &b"id,name\r\n1,Tea\r\n"[..]));
    let script = represent("/?callback=show", &item(1));
    assert_eq!(script.body, br#"/**/show({"id":1,"name":"Tea"});"#);
    assert!(script.headers.contains(&("x-content-type-options", "nosniff")));
}

const _: () = assert!(can_write!(Csv, Vec<Item>) && can_read!(Csv, Vec<Item>));
const _: () = assert!(!can_write!(Csv, Vec<Vec<Item>>) && !can_read!(Html, Item));

/// Compiles only while `conneg::formats` has the types of `conneg-formats`.
#[test]
fn the_formats_crate_has_the_same_items() {
    use conneg_formats as f;
    let _: (f::Json, f::Xml, f::Csv, f::DataContract) =
        (Json::DEFAULT, Xml::DEFAULT, Csv::DEFAULT, DataContract::DEFAULT);
    let _: (f::NdJson, f::MsgPack, f::Cbor, f::Form) =
        (NdJson::DEFAULT, MsgPack::DEFAULT, Cbor::DEFAULT, Form::DEFAULT);
    let _: (f::Html, f::Jsonp, f::VCard) = (Html::DEFAULT, Jsonp::DEFAULT, VCard::DEFAULT);
    let card: f::Card = f::ToVCard::to_vcard(&item(1));
    assert!(format!("{:?}", card.clone()).contains("Tea"));
}
