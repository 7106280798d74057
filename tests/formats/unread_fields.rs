//! Generated types that did not come back, where serde writes a field or a tag that it does not read.

use std::collections::BTreeMap;

use conneg::Formatter;
use conneg::formats::{Csv, DataContract, Xml};
use serde_json::Value;

use crate::round_trips::round_trip;
use crate::xml_marks::{read, s, types, written};

#[test]
fn a_field_that_is_only_written_fills_none_with_a_like_name() {
    types! {
        struct Item {
            #[serde(default, skip_serializing_if = "Option::is_none")] id: Option<u8>,
            #[serde(skip_deserializing, rename = "ID")] serial: u8,
        }
        struct Line { #[serde(flatten)] item: Item }
    }
    let item = Item { id: None, serial: 0 };
    written(&item);
    round_trip(&DataContract::DEFAULT, &item);
    written(&Line { item });
}

#[test]
fn a_variants_field_that_is_only_written_keeps_its_type_in_a_flattened_map() {
    types! {
        enum Event { Seen { #[serde(skip_deserializing)] id: u8, #[serde(flatten)] rest: BTreeMap<String, Value> } }
    }
    let text = crate::text(&Xml::DEFAULT, &Event::Seen { id: 7, rest: BTreeMap::new() });
    assert_eq!(read::<Event>(&text), Event::Seen { id: 0, rest: [(s("id"), 7.into())].into() });
}

#[test]
fn a_generic_variant_with_a_field_that_is_only_written() {
    #[derive(serde::Serialize, serde::Deserialize, conneg::Representable)]
    enum Tree<'a, T> {
        Node {
            #[serde(skip_deserializing)]
            label: &'a str,
            value: T,
            children: Vec<Self>,
        },
    }
    let tree = Tree::Node { label: "a", value: 1, children: Vec::new() };
    assert!(crate::text(&Xml::DEFAULT, &tree).contains("<label>a</label><value>1</value>"));
}

#[test]
#[allow(unreachable_patterns, reason = "serde matches the name `id` twice")]
fn a_column_that_is_only_written_or_that_an_alias_hides() {
    types! {
        struct Like { #[serde(skip_deserializing, rename = "due-on")] shown: u8, due_on: Option<u8> }
        struct Twice { id: u8, #[serde(rename = "id", skip_serializing_if = "Option::is_none")] old: Option<u8> }
        struct Hidden { #[serde(alias = "id")] key: u8, #[serde(skip_serializing_if = "Option::is_none")] id: Option<u8> }
    }
    round_trip(&Csv::DEFAULT, &Like { shown: 0, due_on: Some(3) });
    round_trip(&Csv::DEFAULT, &Hidden { key: 1, id: None });
    round_trip(&Csv::DEFAULT, &Twice { id: 1, old: None });
    let both = conneg::read_with::<Twice, _>(&Csv::DEFAULT, b"id,id\n1,2\n").unwrap_err();
    assert!(both.to_string().contains("given twice"), "{both}");
}

#[test]
fn the_tag_of_an_inner_struct_is_no_unknown_name() {
    types! {
        struct Note { #[serde(flatten)] body: Body }
        #[serde(tag = "kind")]
        struct Body { #[representable(text)] text: Option<u8> }
        #[serde(deny_unknown_fields)]
        struct Row { id: u8, #[representable(columns)] at: Place }
        #[serde(tag = "kind")]
        struct Place { shelf: u8 }
    }
    written(&Note { body: Body { text: None } });
    round_trip(&Csv::DEFAULT, &Row { id: 1, at: Place { shelf: 2 } });
    let unknown = conneg::read_with::<Row, _>(&Csv::DEFAULT, b"id,at.shelf,at.bin\n1,2,3\n");
    assert!(unknown.unwrap_err().to_string().contains("\"at.bin\" is not allowed"));
}

#[test]
fn a_field_that_is_only_written_is_no_wrapper_in_a_data_contract() {
    types! {
        struct Node { #[serde(skip_deserializing)] parent: Link, #[serde(default, skip_serializing_if = "Vec::is_empty")] id: Vec<u8> }
        #[derive(Default)]
        struct Link { id: u8 }
    }
    round_trip(&DataContract::DEFAULT, &Node { parent: Link::default(), id: vec![] });
}

#[test]
fn a_flattened_struct_denies_no_field() {
    types! {
        struct Outer { #[serde(flatten)] inner: Inner }
        #[serde(deny_unknown_fields)]
        struct Inner { id: u8, #[serde(skip_deserializing, default = "pair")] shown: Vec<u8> }
    }
    fn pair() -> Vec<u8> {
        vec![1, 2]
    }
    let value = Outer { inner: Inner { id: 1, shown: pair() } };
    written(&value);
    round_trip(&DataContract::DEFAULT, &value);
}

#[test]
fn a_field_that_is_only_written_is_no_item_and_shows_its_record() {
    types! {
        #[serde(tag = "kind")]
        struct Bag { #[serde(rename = "$value")] items: Vec<u8> }
        struct Outer { #[serde(flatten)] inner: Option<Inner> }
        struct Inner { #[representable(repeated)] tag: Vec<u8>, #[serde(skip_deserializing)] count: u8 }
    }
    written(&Bag { items: vec![1] });
    written(&Outer { inner: Some(Inner { tag: vec![], count: 0 }) });
    written(&Outer { inner: None });
}

#[test]
fn an_inner_tag_does_not_show_that_its_record_was_written() {
    types! {
        struct Row { id: u8, #[representable(columns)] #[serde(default = "usual", skip_serializing_if = "is_usual")] by: Option<Name> }
        struct Line { id: u8, #[representable(columns)] #[serde(default = "ann", skip_serializing_if = "is_ann")] by: Name }
        #[serde(tag = "kind")]
        struct Name { first: String }
    }
    fn ann() -> Name {
        Name { first: s("Ann") }
    }
    fn is_ann(name: &Name) -> bool {
        *name == ann()
    }
    fn usual() -> Option<Name> {
        Some(ann())
    }
    fn is_usual(name: &Option<Name>) -> bool {
        *name == usual()
    }
    round_trip(&Csv::DEFAULT, &Line { id: 1, by: Name { first: s("") } });
    round_trip(&Csv::DEFAULT, &Line { id: 1, by: ann() });
    round_trip(&Csv::DEFAULT, &Row { id: 1, by: None });
}

#[test]
fn a_field_that_is_only_written_is_no_item_of_a_later_variant() {
    types! {
        #[serde(untagged)]
        enum Input { Seen { #[serde(skip_deserializing)] count: u8 }, Many(Vec<u8>) }
    }
    assert_eq!(read::<Input>("<i><count>5</count></i>"), Input::Seen { count: 0 });
}

#[test]
fn the_tag_of_the_outer_struct_does_not_show_a_flattened_option() {
    types! {
        #[serde(tag = "kind")]
        struct Post { #[serde(flatten)] tags: Option<Tags> }
        #[serde(tag = "kind")]
        struct Tags { #[representable(repeated)] tag: Vec<u8> }
    }
    written(&Post { tags: None });
    written(&Post { tags: Some(Tags { tag: vec![] }) });
}
