//! Combinations of serde's attributes that both XML formats must bring back.

use std::collections::BTreeMap;

use conneg::formats::{DataContract, Xml};
use conneg::{Formatter, Representable, can_write};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value, json};

use crate::xml_marks::{Sample, read, refused, s, types, written};

#[track_caller]
fn in_both<T: Sample>(value: &T) {
    written(value);
    let text = crate::text(&DataContract::DEFAULT, value);
    let back = conneg::read_with::<T, _>(&DataContract::DEFAULT, text.as_bytes());
    assert_eq!(back.unwrap_or_else(|error| panic!("{error}: {text}")), *value, "{text}");
}

#[test]
fn untagged_values_without_hints() {
    types! {
        #[serde(tag = "kind")]
        enum Ev { A { n: u32 }, #[serde(untagged)] Other(Value) }
        #[serde(untagged)]
        enum Pay { Cash { kind: K1, cents: u32 }, Card { kind: K2, cents: u32, note: Option<String> } }
        enum K1 { Cash }
        enum K2 { Card }
        #[serde(untagged)]
        enum Opaque { Cash { #[representable(as = String)] kind: K1 }, Card { kind: K2, tip: Option<u8> } }
        #[serde(untagged)]
        enum Id { N { id: u32 }, S { id: String } }
        #[serde(untagged)]
        enum Row { Pair(bool, String), Numbers(Vec<u32>) }
    }
    assert_eq!(read::<Ev>("<Ev><kind>A</kind><n>5</n></Ev>"), Ev::A { n: 5 });
    assert_eq!(
        read::<Ev>("<Ev><kind>B</kind><n>5</n></Ev>"),
        Ev::Other(json!({"kind": "B", "n": "5"}))
    );
    let card = Pay::Card { kind: K2::Card, cents: 5, note: Some(s("7")) };
    assert_eq!(read::<Pay>("<P><kind>Card</kind><cents>5</cents><note>7</note></P>"), card);
    assert_eq!(
        read::<Opaque>("<P><kind>Card</kind><tip>7</tip></P>"),
        Opaque::Card { kind: K2::Card, tip: Some(7) }
    );
    assert_eq!(
        read::<Vec<Id>>(r#"<l><P><id>x</id></P><P id="5"/></l>"#),
        [Id::S { id: s("x") }, Id::N { id: 5 }]
    );
    assert_eq!(read::<Row>("<r><v>1</v><v>5</v></r>"), Row::Numbers(vec![1, 5]));
    refused::<Id>("<P><other>1</other></P>", &["none of the forms"]);
    in_both(&(Ev::A { n: 5 }, card, Id::S { id: s("5") }));
}

#[test]
fn a_type_that_is_read_through_any_value() {
    macro_rules! point {
        ($through:literal, $source:ty) => {{
            #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
            #[serde(try_from = $through)]
            struct Point {
                name: String,
                at: Vec<f64>,
            }
            impl TryFrom<$source> for Point {
                type Error = serde_json::Error;

                fn try_from(source: $source) -> serde_json::Result<Self> {
                    let part = |name| source.get(name).cloned().unwrap_or_default();
                    Ok(Self {
                        name: serde_json::from_value(part("name"))?,
                        at: serde_json::from_value(part("at"))?,
                    })
                }
            }
            #[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
            struct Place {
                field: Option<Point>,
                #[serde(flatten)]
                flattened: Point,
            }
            let point = || Point { name: s("7"), at: vec![1.5] };
            in_both(&point());
            in_both(&Place { field: Some(point()), flattened: point() });
        }};
    }
    point!("Value", Value);
    point!("Map<String, Value>", Map<String, Value>);
}

#[test]
fn a_key_with_the_name_of_a_field_that_is_only_written() {
    types! {
        struct Open { #[serde(skip_deserializing)] id: u8, #[serde(flatten)] rest: BTreeMap<String, Value> }
    }
    written(&serde_json::from_str::<Open>(r#"{"id":[7]}"#).unwrap());
    assert_eq!(read::<Open>("<o><id>7</id></o>").rest["id"], 7);
}

#[test]
fn one_name_twice_does_not_fit_a_data_contract() {
    types! {
        struct Outer { id: u8, #[serde(flatten)] inner: Inner }
        struct Inner { id: u8 }
    }
    assert_eq!((can_write!(DataContract, Outer), can_write!(DataContract, Inner)), (false, true));
}

#[test]
fn a_flattened_field_that_parses_text() {
    fn parsed<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
    types! {
        struct Search { q: String, #[serde(flatten)] paging: Paging }
        struct Paging {
            #[serde(deserialize_with = "parsed")] page: u32,
            #[serde(deserialize_with = "u32::deserialize")] size: u32,
        }
    }
    in_both(&Search { q: s("x"), paging: Paging { page: 2, size: 3 } });
}

#[test]
fn what_is_written_as_nothing_is_not_the_default() {
    types! {
        #[serde(default)]
        struct Options { #[representable(repeated)] tag: Vec<u8>, #[representable(attribute)] size: Size, other: u8 }
        struct Size(Option<u8>);
    }
    impl Default for Options {
        fn default() -> Self {
            Self { tag: vec![1], size: Size(Some(2)), other: 3 }
        }
    }
    written(&Options { tag: Vec::new(), size: Size(None), other: 0 });
    assert_eq!(read::<Options>("<o/>").other, 3);
}

#[test]
fn tags_come_first_and_keep_their_case() {
    types! {
        #[serde(tag = "t", content = "c")]
        enum Adjacent { Wide(u128) }
        #[serde(tag = "t")]
        enum Internal { A { #[serde(rename = "T")] upper: String } }
        #[serde(untagged)]
        enum Untagged { Marked { marker: Marker } }
        struct Marker;
    }
    in_both(&(
        Adjacent::Wide(u128::MAX),
        Internal::A { upper: s("B") },
        Untagged::Marked { marker: Marker },
    ));
    assert_eq!(read::<Adjacent>("<a><c>1</c><t>Wide</t></a>"), Adjacent::Wide(1));
}

#[test]
fn an_untrue_shape_is_written_as_serde_gives_it() {
    types! {
        struct Liar {
            #[representable(as = String)] list: Vec<Other>,
            #[representable(as = String)] empty: Option<Vec<u8>>,
            #[representable(as = String)] none: Option<u8>,
            #[representable(as = String)] variant: Shape,
            #[representable(as = Vec<String>)] number: u8,
            #[representable(as = Vec<String>)] record: Other,
            #[representable(as = std::time::Duration)] renamed: Other,
            #[representable(as = String, attribute)] attribute: Vec<u8>,
            #[representable(as = Vec<u8>, repeated)] no_list: Option<Vec<u8>>,
            #[representable(as = Vec<u8>, repeated)] single: u8,
        }
        struct Other { n: Option<u8> }
        enum Shape { Circle(u8) }
        struct Buffered { #[serde(flatten)] inner: Inner }
        struct Inner { #[representable(as = String)] list: Vec<u8>, #[representable(as = Vec<u8>)] number: u8 }
    }
    let other = Other { n: Some(1) };
    in_both(&Liar {
        list: vec![other.clone()],
        empty: Some(Vec::new()),
        none: None,
        variant: Shape::Circle(1),
        number: 1,
        record: other.clone(),
        renamed: other,
        attribute: vec![1],
        no_list: None,
        single: 3,
    });
    in_both(&Buffered { inner: Inner { list: vec![1], number: 2 } });

    types!(
        struct Chosen {
            #[representable(as = Shape, choice)]
            shape: u8,
        }
    );
    let text = crate::text(&Xml::DEFAULT, &Chosen { shape: 7 });
    assert_eq!(text, r#"<Chosen><shape type="number">7</shape></Chosen>"#);
}

#[test]
fn raw_json_is_written_as_its_value() {
    #[derive(Serialize, Deserialize, Representable)]
    struct Raw {
        json: Box<RawValue>,
    }
    let json = r#"{"a":[1.5,true,null,"<"],"b":12345678901234567890.125}"#;
    let raw = Raw { json: RawValue::from_string(s(json)).unwrap() };
    let (xml, contract) =
        (crate::text(&Xml::DEFAULT, &raw), crate::text(&DataContract::DEFAULT, &raw));
    for text in [&xml, &contract] {
        assert!(!text.contains("serde") && text.contains(">12345678901234567890.125<"), "{text}");
    }
    let from_contract = conneg::read_with::<Raw, _>(&DataContract::DEFAULT, contract.as_bytes());
    for back in [conneg::read_with::<Raw, _>(&Xml::DEFAULT, xml.as_bytes()), from_contract] {
        assert!(back.unwrap().json.get().starts_with(r#"{"a":[1.5,true,null,"<"],"b":1"#));
    }
}
