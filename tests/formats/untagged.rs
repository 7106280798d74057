//! Generated types that did not come back, where no tag says which variant a value is.

use std::collections::BTreeMap;

use conneg::Formatter;
use conneg::formats::{Json, Xml};
use serde_json::Value;
use uuid::Uuid;

use crate::flattened::read_cbor;
use crate::round_trips::round_trip;
use crate::xml_marks::{read, s, types, written};

#[test]
fn a_flattened_untagged_enum_without_hints() {
    types! {
        struct Query { #[serde(flatten)] filter: Option<Filter> }
        #[serde(untagged)]
        enum Filter { Range { from: u8, to: u8 }, Flags(BTreeMap<String, bool>) }
        struct Lookup { #[serde(flatten)] by: By }
        #[serde(untagged)]
        enum By { Number { id: u8 }, Name { id: String } }
    }
    assert_eq!(
        read::<Query>("<q><from>1</from><to>2</to></q>").filter,
        Some(Filter::Range { from: 1, to: 2 })
    );
    assert_eq!(
        read::<Query>("<q><new>true</new></q>").filter,
        Some(Filter::Flags([(s("new"), true)].into()))
    );
    // Text has no hint, so digits stay text where a variant could have written them so.
    written(&Lookup { by: By::Name { id: s("5") } });
}

#[test]
fn text_keeps_its_spaces_after_a_variant_that_would_trim_them() {
    types! {
        #[serde(untagged)]
        enum Key { Id(Uuid), Name(String) }
    }
    assert_eq!(read::<Key>("<k> a </k>"), Key::Name(s(" a ")));
    assert_eq!(read::<Key>(&format!("<k> {} </k>", Uuid::nil())), Key::Id(Uuid::nil()));
}

#[test]
fn equal_items_are_no_entry_of_an_earlier_variants_map() {
    types! {
        #[serde(untagged)]
        enum Counts { Named(BTreeMap<String, u8>), Pair(u8, u8) }
    }
    assert_eq!(read::<Counts>("<c><n>5</n><n>5</n></c>"), Counts::Pair(5, 5));
    assert_eq!(read::<Counts>("<c><n>5</n></c>"), Counts::Named([(s("n"), 5)].into()));
}

#[test]
fn another_variant_lends_no_type_and_no_alias() {
    types! {
        #[serde(tag = "t")]
        enum Tagged { Lists(BTreeMap<String, Vec<u8>>), Loose(Loose) }
        #[serde(untagged)]
        enum Loose { Map { all: BTreeMap<String, u8> } }
        #[serde(untagged)]
        enum Item {
            One { #[representable(attribute)] id: Option<u8> },
            Other { #[serde(alias = "id")] ids: Vec<u8> },
        }
    }
    let empty = Tagged::Loose(Loose::Map { all: BTreeMap::new() });
    assert_eq!(read::<Tagged>("<r><t>Loose</t><all/></r>"), empty);
    assert_eq!(read::<Item>("<i><id>5</id></i>"), Item::One { id: Some(5) });
}

#[test]
fn a_number_is_not_made_text_for_a_decimal_of_another_variant() {
    types! {
        #[serde(untagged)]
        enum Entry { Paid { amount: rust_decimal::Decimal, by: String }, Guess { amount: f64, odds: u8 }, Other(Value) }
    }
    for value in
        [Entry::Guess { amount: 2.0, odds: 1 }, Entry::Other(serde_json::json!({"amount": 10.0}))]
    {
        round_trip(&Json::DEFAULT, &value);
        assert_eq!(read_cbor::<Entry>(&value), value);
    }
    round_trip(
        &Json::DEFAULT,
        &Entry::Other(serde_json::json!({"amount": u64::MAX, "odds": i64::MIN})),
    );
    let long = br#"{"amount":12345678901234567.89,"by":"card"}"#;
    let paid: Entry = conneg::read_with(&Json::DEFAULT, long).unwrap();
    assert_eq!(
        paid,
        Entry::Paid { amount: "12345678901234567.89".parse().unwrap(), by: s("card") }
    );
}

#[test]
fn a_uuid_after_a_variant_for_text_is_its_usual_text() {
    types! {
        #[serde(untagged)]
        enum Key { Name(String), Id(Uuid) }
    }
    let id = Uuid::from_u128(42);
    assert_eq!(read_cbor::<Key>(&Key::Id(id)), Key::Name(id.to_string()));
}

#[test]
fn an_address_after_other_variants() {
    types! {
        #[serde(untagged)]
        enum Peer { Weight(f64), Id(Uuid), Address(std::net::IpAddr) }
    }
    let peer = Peer::Address([192, 0, 2, 1].into());
    assert_eq!(read_cbor::<Peer>(&peer), peer);
}

#[test]
fn a_tag_counts_before_a_variant_that_takes_anything() {
    types! {
        #[serde(tag = "kind")]
        enum Event { Stop, #[serde(untagged)] Other(Loose) }
        struct Loose { #[representable(repeated)] id: Vec<u8> }
        #[serde(untagged)]
        enum Any { Loose(Loose), Typed(Typed) }
        #[serde(tag = "kind")]
        #[representable(xsi_type)]
        enum Typed { Move { to: u8 } }
    }
    assert_eq!(read::<Event>("<Event><kind>Stop</kind></Event>"), Event::Stop);
    written(&Event::Other(Loose { id: vec![] }));
    written(&Any::Typed(Typed::Move { to: 1 }));
}

#[test]
fn a_flattened_option_does_not_hide_a_value_that_fits_no_variant() {
    types! {
        struct Form { #[serde(flatten)] part: Option<Part> }
        struct Part { size: Size }
        #[serde(untagged)]
        enum Size { One(u8), Many(Vec<u8>) }
    }
    let read = conneg::read_with::<Form, _>(&Xml::DEFAULT, b"<Form><size>big</size></Form>");
    assert!(read.unwrap_err().to_string().contains("none of the forms"));
}

#[test]
fn a_list_does_not_take_the_fields_or_entries_of_a_later_variant() {
    types! {
        #[serde(untagged)]
        enum Input { Pair(u8, u8), Many(Vec<u8>), Range { from: u8, to: u8 }, One { id: u8 }, Keyed(BTreeMap<String, u8>) }
    }
    assert_eq!(read::<Input>("<i><from>1</from><to>2</to></i>"), Input::Range { from: 1, to: 2 });
    assert_eq!(read::<Input>("<i><id>1</id></i>"), Input::One { id: 1 });
    assert_eq!(
        read::<Input>("<i><entry key='a'>1</entry></i>"),
        Input::Keyed([(s("a"), 1)].into())
    );
    assert_eq!(read::<Input>("<i><n>1</n><n>2</n></i>"), Input::Pair(1, 2));
}

#[test]
fn a_variant_that_lacks_a_field_has_no_say_in_the_others() {
    types! {
        struct Query { #[serde(flatten)] by: Option<By> }
        #[serde(untagged)]
        enum By { Name { id: String, shop: String }, Number { id: u8 } }
        #[serde(untagged)]
        enum Reply { Done(Result<u8, u8>), Loose(Loose) }
        struct Loose { #[representable(omit_none)] note: Option<u8> }
    }
    assert_eq!(read::<Query>("<q><id>5</id></q>").by, Some(By::Number { id: 5 }));
    assert_eq!(read::<Reply>("<r><Ok>5</Ok></r>"), Reply::Done(Ok(5)));
}

#[test]
fn a_record_that_takes_nothing_does_not_swallow_a_later_variants_item() {
    types! {
        #[serde(untagged)]
        enum Reply { Note { name: Option<String> }, Other(Value) }
    }
    assert_eq!(read::<Reply>("<r><value>a</value></r>"), Reply::Other(vec!["a"].into()));
    assert_eq!(read::<Reply>("<r><more>a</more></r>"), Reply::Note { name: None });
}

#[test]
fn a_variant_that_was_passed_over_lends_no_type_to_a_flattened_field() {
    types! {
        #[serde(untagged)]
        enum Post { Tags { name: Vec<u8> }, Other { #[serde(flatten)] inner: Inner } }
        #[serde(untagged)]
        enum Inner { Named { name: String, note: String } }
    }
    let inner = Inner::Named { name: s(" "), note: s("x") };
    assert_eq!(read::<Post>("<p><note>x</note><name> </name></p>"), Post::Other { inner });
}

#[test]
fn base64_is_no_text_for_a_later_variants_uuid() {
    types! {
        struct Post { #[serde(flatten)] file: File }
        #[serde(untagged)]
        enum File { Inline { data: bytes::Bytes }, Stored { data: Uuid } }
    }
    assert_eq!(read::<Post>("<p><data>eA==</data></p>").file, File::Inline { data: "x".into() });
}

#[test]
fn spaces_are_kept_after_a_variant_for_a_number() {
    types! {
        #[serde(untagged)]
        enum Price { Exact(rust_decimal::Decimal), Words(String) }
        #[serde(untagged)]
        enum Cells { Counts(Vec<Option<u8>>), Words(Vec<String>) }
    }
    assert_eq!(read::<Price>("<p> on request </p>"), Price::Words(s(" on request ")));
    assert_eq!(read::<Price>("<p> 5 </p>"), Price::Exact(5.into()));
    assert_eq!(read::<Cells>("<c><n>\u{a0}</n></c>"), Cells::Words(vec![s("\u{a0}")]));
    assert_eq!(read::<Cells>("<c><n> </n></c>"), Cells::Counts(vec![None]));
}

#[test]
fn a_function_for_bytes_gets_them_decoded() {
    types! {
        struct Post { #[serde(flatten)] file: File }
        #[serde(untagged)]
        enum File { Inline { #[serde(deserialize_with = "checked")] data: bytes::Bytes } }
    }
    fn checked<'de, D: serde::Deserializer<'de>>(sent: D) -> Result<bytes::Bytes, D::Error> {
        serde::Deserialize::deserialize(sent)
    }
    assert_eq!(read::<Post>("<p><data>eA==</data></p>").file, File::Inline { data: "x".into() });
}
