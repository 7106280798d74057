//! The smallest of the generated types that did not come back, each with the value that failed.

use std::collections::BTreeMap;

use bytes::Bytes;
use conneg::formats::{Cbor, DataContract, Form, MsgPack, Xlsx};
use conneg::{Formatter, Input, Reads};
use rust_decimal::Decimal;
use serde_json::{Map, Value, json};

use crate::round_trips::round_trip;
use crate::xml_marks::{read, s, types, written};

#[test]
fn an_empty_value_is_not_a_skipped_default() {
    types! {
        struct Order {
            #[serde(default = "one_tag", skip_serializing_if = "is_one_tag")]
            #[representable(repeated)]
            tags: Vec<u8>,
            #[serde(default = "five", skip_serializing_if = "is_five")]
            #[representable(attribute)]
            days: Option<u8>,
        }
        struct Feed {
            #[serde(default = "one_tag", skip_serializing_if = "is_one_tag")]
            #[representable(repeated)]
            tags: Vec<u8>,
            entry: u8,
        }
        struct Row { #[serde(default = "five", skip_serializing_if = "is_five")] days: Option<u8>, note: String }
    }
    fn one_tag() -> Vec<u8> {
        vec![1]
    }
    fn is_one_tag(tags: &[u8]) -> bool {
        tags == [1]
    }
    fn five() -> Option<u8> {
        Some(5)
    }
    fn is_five(days: &Option<u8>) -> bool {
        *days == five()
    }
    written(&Order { tags: Vec::new(), days: None });
    written(&Feed { tags: Vec::new(), entry: 2 });
    assert_eq!(written(&Order { tags: one_tag(), days: five() }), "<Order></Order>");
    let rows = [(None, ""), (five(), ""), (None, "x"), (five(), " "), (five(), "\n")];
    round_trip(&Xlsx::DEFAULT, &Vec::from(rows.map(|(days, note)| Row { days, note: s(note) })));
}

#[test]
fn empty_text_is_not_none() {
    types! {
        struct Title { #[representable(text)] text: Option<String> }
    }
    assert_eq!(written(&Title { text: Some(s("")) }), "<Title><![CDATA[]]></Title>");
    assert_eq!(written(&Title { text: None }), "<Title/>");
}

#[test]
fn a_variant_with_the_name_of_another_field() {
    types! {
        struct Pair {
            #[representable(choice)] first: Step,
            #[representable(choice, repeated)] rest: Vec<Step>,
            #[serde(rename = "Go")] go: u8,
        }
        #[serde(tag = "t", content = "c")]
        enum Step { Go(u8), Stop(Marker) }
        struct Marker;
        struct Alone { #[representable(choice)] step: Step }
    }
    written(&Pair { first: Step::Go(1), rest: vec![Step::Go(2), Step::Stop(Marker)], go: 3 });
    assert_eq!(written(&Alone { step: Step::Stop(Marker) }), "<Alone><Stop/></Alone>");
}

#[test]
fn an_untagged_variant_without_hints_loses_nothing() {
    types! {
        #[serde(untagged)]
        enum Item { Named { id: String }, Counted { id: u8, count: u8 }, Data(Bytes) }
        #[serde(untagged)]
        enum Number { Whole(i64), Real(f64) }
    }
    assert_eq!(
        read::<Item>("<i><id>5</id><count>2</count></i>"),
        Item::Counted { id: 5, count: 2 }
    );
    assert_eq!(read::<Item>("<i><id>5</id><other/></i>"), Item::Named { id: s("5") });
    assert_eq!(
        read::<Vec<Number>>("<l><n>5</n><n>5.0</n></l>"),
        [Number::Whole(5), Number::Real(5.0)]
    );
    assert_eq!(read::<Item>("<i>AAE=</i>"), Item::Data(Bytes::from_static(&[0, 1])));
}

#[test]
fn a_type_that_is_read_through_a_map_as_an_item_and_beside_a_tag() {
    types! {
        #[serde(try_from = "Map<String, Value>")]
        struct Point { at: Vec<f64> }
        #[serde(tag = "kind")]
        enum Shape { Point(Point), Line { points: Vec<Point> } }
    }
    impl TryFrom<Map<String, Value>> for Point {
        type Error = serde_json::Error;

        fn try_from(mut map: Map<String, Value>) -> serde_json::Result<Self> {
            Ok(Self { at: serde_json::from_value(map.remove("at").unwrap_or_default())? })
        }
    }
    let point = || Point { at: vec![1.5] };
    let shapes = vec![Shape::Point(point()), Shape::Line { points: vec![point()] }];
    written(&shapes);
    round_trip(&DataContract::DEFAULT, &shapes);
}

#[test]
fn a_data_contracts_key_with_the_name_of_a_member() {
    types! {
        struct Open { #[serde(skip_deserializing)] id: u8, #[serde(flatten)] rest: BTreeMap<String, Value> }
    }
    let written =
        crate::text(&DataContract::DEFAULT, &Open { id: 0, rest: [(s("id"), json!([7]))].into() });
    assert_eq!(written.matches("</id>").count(), 2, "{written}");
}

#[test]
fn a_map_is_not_an_earlier_variants_decimal() {
    types! {
        #[serde(untagged)]
        enum Price { One(Option<Decimal>), Several(BTreeMap<String, Vec<bool>>) }
    }
    let price = Price::Several([(s("x"), Vec::new())].into());
    round_trip(&MsgPack::DEFAULT, &price);
    let cbor = conneg::write_with(&Cbor::DEFAULT, &price).unwrap();
    let input = Input::new(&cbor).with_layout(<Price as conneg::Representable>::SHAPE.read());
    assert_eq!(Reads::<Price>::read(&Cbor::DEFAULT, &input).unwrap(), price);
}

#[test]
fn a_blank_field_is_no_bytes() {
    types! {
        struct Signed { #[serde(default = "unsigned")] signature: Bytes }
    }
    fn unsigned() -> Bytes {
        Bytes::from_static(b"none")
    }
    let sent: Signed = conneg::read_with(&Form::DEFAULT, b"signature=").unwrap();
    assert_eq!(sent.signature, Bytes::new());
}

#[test]
fn a_records_text_goes_to_one_field() {
    types! {
        struct Label {
            #[representable(text)] text: String,
            #[representable(attribute)] #[serde(rename = "$value", default, skip_serializing_if = "String::is_empty")] value: String,
        }
        struct Both { #[serde(flatten)] label: Label, #[serde(flatten)] note: Note }
        struct Note { #[representable(text)] note: String }
    }
    let label = Label { text: s("a"), value: s("") };
    assert_eq!(written(&label), "<Label>a</Label>");
    written(&Both { label, note: Note { note: s("b") } });
}

#[test]
fn a_flattened_option_of_what_is_written_as_nothing() {
    types! {
        struct Item { #[serde(flatten)] tags: Option<Tags>, #[serde(flatten)] label: Option<Label> }
        struct Tags { #[representable(repeated)] tag: Vec<u8> }
        struct Label { #[representable(text)] text: String }
        struct Open { #[serde(flatten)] rest: BTreeMap<String, u8>, #[serde(flatten)] size: Option<Size> }
        struct Size { #[representable(attribute)] unit: Option<String>, value: u8 }
    }
    written(&Open { rest: BTreeMap::new(), size: None });
    written(&Item { tags: None, label: None });
    written(&Item { tags: Some(Tags { tag: Vec::new() }), label: Some(Label { text: s("") }) });
}

#[test]
fn an_xsi_type_inside_another() {
    types! {
        #[representable(xsi_type)]
        enum Outer { A(Inner) }
        #[serde(tag = "t")]
        #[representable(xsi_type)]
        enum Inner { A, B }
        #[representable(xsi_type)]
        enum Twice { A(Outer) }
    }
    written(&vec![Outer::A(Inner::A), Outer::A(Inner::B)]);
    const { assert!(!conneg::can_write!(conneg::formats::Xml, Twice)) };
}

#[test]
fn an_address_beside_what_needs_a_second_pass() {
    types! {
        struct Peer { ip: std::net::IpAddr, price: Price }
        #[serde(untagged)]
        enum Price { Exact(Decimal) }
    }
    let peer = Peer { ip: [192, 0, 2, 1].into(), price: Price::Exact(Decimal::ONE) };
    round_trip(&MsgPack::DEFAULT, &peer);
}

#[test]
fn a_structs_tag_is_no_markup_in_its_text() {
    types! {
        #[serde(tag = "kind")]
        struct Note { #[representable(text)] text: String }
    }
    assert_eq!(written(&Note { text: s("a") }), "<Note><kind>Note</kind>a</Note>");
}

#[test]
fn a_field_comes_before_a_flattened_one_of_its_name() {
    types! {
        struct Outer { #[serde(flatten)] inner: Option<Inner>, #[representable(item = "part")] name: Vec<u8> }
        struct Inner { name: bool }
    }
    let value = Outer { inner: None, name: vec![1] };
    assert!(written(&value).ends_with("<name><part>1</part></name></Outer>"));
}

#[test]
fn a_name_that_a_flattened_field_has_too() {
    types! {
        struct Post { #[serde(flatten)] link: Option<Link>, #[representable(attribute = "href")] id: Option<String> }
        struct Link { #[representable(attribute = "href")] target: u8 }
        struct Search { #[serde(flatten)] link: Option<Link>, target: String }
    }
    written(&Post { link: Some(Link { target: 1 }), id: None });
    let sent: Search = conneg::read_with(&Form::DEFAULT, b"target=x").unwrap();
    assert_eq!(sent, Search { link: None, target: s("x") });
}
