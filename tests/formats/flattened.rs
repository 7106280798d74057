//! Generated types that did not come back, where `flatten` or a tag brings several types into one element.

use std::collections::BTreeMap;

use conneg::formats::{Cbor, Csv, DataContract, Form, Json};
use conneg::{Formatter, Input, Reads, Representable};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::round_trips::round_trip;
use crate::xml_marks::{read, s, types, written};

/// Reads by the type's shape, as a handler does.
pub fn read_cbor<T: DeserializeOwned + Representable>(value: &impl Serialize) -> T {
    let bytes = conneg::write_with(&Cbor::DEFAULT, value).unwrap();
    Cbor::DEFAULT.read(&Input::new(&bytes).with_layout(T::SHAPE.read())).unwrap()
}

#[test]
fn a_flattened_map_beside_a_type_that_is_read_through_one() {
    types! {
        struct Stock { #[serde(flatten)] counts: BTreeMap<String, u8>, #[serde(flatten)] at: Option<Place> }
        #[serde(try_from = "Map<String, Value>")]
        struct Place { shelf: u64 }
    }
    impl TryFrom<Map<String, Value>> for Place {
        type Error = &'static str;

        fn try_from(map: Map<String, Value>) -> Result<Self, &'static str> {
            Ok(Self { shelf: map.get("shelf").and_then(Value::as_u64).ok_or("no shelf")? })
        }
    }
    let stock = Stock { counts: [(s("red"), 5)].into(), at: None };
    written(&stock);
    round_trip(&DataContract::DEFAULT, &stock);
}

#[test]
fn a_skipped_attribute_is_no_entry_of_a_flattened_map() {
    types! {
        struct Stock { #[serde(flatten)] counts: BTreeMap<String, u8>, #[serde(flatten)] note: Note }
        struct Note {
            #[representable(attribute)] #[serde(skip_serializing_if = "Option::is_none")] by: Option<String>,
        }
    }
    written(&Stock { counts: BTreeMap::new(), note: Note { by: None } });
}

#[test]
fn an_adjacent_tag_inside_an_xsi_type() {
    types! {
        #[serde(tag = "type")]
        #[representable(xsi_type)]
        enum Beside { Paid(Payment) }
        #[serde(tag = "kind", content = "data")]
        #[representable(xsi_type)]
        enum Around { Cash(u8), Paid(Payment) }
        #[serde(tag = "kind", content = "cents")]
        enum Payment { Cash(u8) }
    }
    assert_eq!(
        written(&Beside::Paid(Payment::Cash(5))),
        r#"<Beside~ xsi:type="Paid"><kind>Cash</kind><cents>5</cents></Beside>"#
    );
    written(&Around::Paid(Payment::Cash(5)));
}

#[test]
fn a_choice_before_the_tag_that_brings_its_rival() {
    types! {
        struct Order { #[representable(choice)] first: Step, #[serde(flatten)] state: State }
        #[serde(tag = "kind")]
        enum State { Open { #[representable(choice)] next: Option<Step> } }
        enum Step { Go(u8) }
    }
    written(&Order { first: Step::Go(1), state: State::Open { next: None } });
    written(&Order { first: Step::Go(1), state: State::Open { next: Some(Step::Go(2)) } });
}

#[test]
fn entries_are_not_the_field_named_entry() {
    types! {
        struct Line { entry: String, count: u8 }
    }
    let line = read::<Line>(r#"<l><entry key="entry">x</entry><entry key="count">5</entry></l>"#);
    assert_eq!(line, Line { entry: s("x"), count: 5 });
}

#[test]
fn a_dynamic_list_as_the_content_of_an_xsi_type() {
    types! {
        struct Outer { #[serde(flatten)] inner: Inner }
        struct Inner { data: Data }
        #[serde(tag = "t", content = "c")]
        #[representable(xsi_type)]
        enum Data { Any(Value) }
    }
    written(&Outer { inner: Inner { data: Data::Any(vec!["x", "y"].into()) } });
}

#[test]
fn a_list_named_entry_that_is_written_as_one() {
    types! {
        struct Feed { #[representable(choice, repeated)] entry: Vec<Step>, #[representable(choice)] last: Step }
        enum Step { Go(u8) }
    }
    written(&Feed { entry: Vec::new(), last: Step::Go(1) });
    written(&Feed { entry: vec![Step::Go(2)], last: Step::Go(1) });
}

#[test]
fn a_blank_item_in_a_forms_flattened_option() {
    types! {
        struct Survey { #[serde(flatten)] part: Option<Part> }
        struct Part { score: Vec<Option<u8>> }
    }
    let sent: Survey = conneg::read_with(&Form::DEFAULT, b"score=").unwrap();
    assert_eq!(sent.part, Some(Part { score: vec![None] }));
}

#[test]
fn variants_that_only_a_namespace_tells_apart_have_serdes_names_as_text() {
    types! {
        enum Link { #[representable(element = "link")] Plain, #[representable(element = "link", namespace = "urn:a")] Atom }
    }
    assert!(
        written(&vec![Link::Plain, Link::Atom]).contains("<Link>Plain</Link><Link>Atom</Link>")
    );
}

#[test]
fn a_mark_ends_the_meaning_of_quick_xmls_name() {
    types! {
        struct Pair { #[serde(rename = "$value")] #[representable(element = "steps")] all: [Step; 2] }
        enum Step { Go, Stop }
    }
    written(&Pair { all: [Step::Go, Step::Stop] });
}

#[test]
fn a_number_stays_one_for_the_first_of_two_flattened_maps() {
    types! {
        struct Both { #[serde(flatten)] any: BTreeMap<String, Value>, #[serde(flatten)] exact: BTreeMap<String, rust_decimal::Decimal> }
    }
    let both: Both = conneg::read_with(&Json::DEFAULT, br#"{"n":1e+21}"#).unwrap();
    assert_eq!(both.any["n"].as_f64(), Some(1e21));
    let both: Both = read_cbor(&BTreeMap::from([("n", 1e21)]));
    assert_eq!(both.any["n"].as_f64(), Some(1e21));
}

#[test]
fn a_flattened_option_that_shows_nothing_gets_its_defaults() {
    types! {
        struct Job { #[serde(flatten)] plan: Option<Plan> }
        #[serde(default)]
        struct Plan { #[representable(repeated)] step: Vec<u8>, retries: u8 }
    }
    impl Default for Plan {
        fn default() -> Self {
            Self { step: vec![1], retries: 3 }
        }
    }
    assert_eq!(read::<Job>("<Job/>"), serde_json::from_str("{}").unwrap());
    written(&Job { plan: Some(Plan { step: vec![], retries: 0 }) });
}

#[test]
fn a_cleared_box_whose_name_an_outer_field_has() {
    types! {
        struct Post { note: Vec<u8>, #[serde(flatten)] more: Option<More> }
        struct More { note: bool }
    }
    let post: Post = conneg::read_with(&Form::DEFAULT, b"").unwrap();
    assert_eq!(post, Post { note: vec![], more: None });
}

#[test]
fn an_entry_is_no_other_spelling_of_a_field() {
    types! {
        #[serde(rename_all = "UPPERCASE")]
        struct Log { entry: u8, #[representable(choice)] from: End, #[representable(choice)] to: End }
        enum End { Near, Far }
    }
    written(&Log { entry: 1, from: End::Near, to: End::Far });
}

#[test]
fn a_flattened_variant_beside_a_field_named_entry() {
    types! {
        struct Log { #[serde(flatten)] state: State, entry: u8, #[representable(choice, repeated)] #[serde(default)] all: Vec<State> }
        enum State { Open(u8), Shut(u8) }
        struct Query { #[serde(flatten)] by: Option<By> }
        #[serde(untagged)]
        enum By { Page { page: u8, #[serde(flatten)] rest: BTreeMap<String, String> } }
    }
    written(&Log { state: State::Open(1), entry: 2, all: vec![] });
    assert_eq!(
        read::<Query>("<q><page>5</page></q>").by,
        Some(By::Page { page: 5, rest: [].into() })
    );
}

#[test]
fn an_inner_record_of_empty_values_is_not_taken_for_an_absent_one() {
    types! {
        struct Row { id: u8, #[representable(columns)] #[serde(default = "usual", skip_serializing_if = "is_usual")] by: Name }
        struct Name { first: String }
        struct Post { #[serde(flatten)] blob: Option<Blob> }
        struct Blob { name: String, data: bytes::Bytes }
    }
    fn usual() -> Name {
        Name { first: s("Ann") }
    }
    fn is_usual(name: &Name) -> bool {
        *name == usual()
    }
    round_trip(&Csv::DEFAULT, &Row { id: 1, by: Name { first: s("") } });
    round_trip(&Csv::DEFAULT, &Row { id: 1, by: usual() });
    let post: Post = conneg::read_with(&Form::DEFAULT, b"name=+&data=").unwrap();
    assert_eq!(post.blob, Some(Blob { name: s(" "), data: bytes::Bytes::new() }));
}

#[test]
fn a_flattened_option_that_is_always_some_needs_no_entry() {
    types! {
        struct Item { #[serde(flatten)] tags: Option<Tags> }
        struct Tags { #[representable(repeated)] #[serde(default = "one")] tag: Vec<u8> }
    }
    fn one() -> Vec<u8> {
        vec![1]
    }
    assert_eq!(written(&Item { tags: Some(Tags { tag: vec![] }) }), "<Item~></Item>");
}

#[test]
fn a_float_before_its_tag_is_no_integer_of_another_variant() {
    types! {
        #[serde(tag = "kind")]
        enum Reading { Count { n: u64 }, Level { n: f64, of: u8 } }
    }
    // `1.0` for an integer takes a pass in which numbers are read by the type's shape.
    for n in [-0.0, 1e21, 9_007_199_254_740_994.0, 5.0] {
        let json = format!(r#"{{"n":{n:?},"of":1.0,"kind":"Level"}}"#);
        let expected = format!("{:?}", Reading::Level { n, of: 1 });
        let read: Reading = conneg::read_with(&Json::DEFAULT, json.as_bytes()).unwrap();
        assert_eq!(format!("{read:?}"), expected);
        let read: Reading = read_cbor(&Sent { n, of: 1.0, kind: "Level" });
        assert_eq!(format!("{read:?}"), expected);
    }
    assert_eq!(
        read_cbor::<Reading>(&Sent { n: 5.0, of: 1.0, kind: "Count" }),
        Reading::Count { n: 5 }
    );

    #[derive(Serialize, Representable)]
    struct Sent {
        n: f64,
        of: f64,
        kind: &'static str,
    }
}

#[test]
fn an_xsi_type_names_one_variant() {
    types! {
        #[serde(tag = "type")]
        #[representable(xsi_type)]
        enum Beside { Card { #[serde(flatten)] counts: BTreeMap<String, u8>, #[serde(flatten)] by: Option<By> }, Cash(Paid) }
        #[representable(xsi_type)]
        enum Around { Cash(Paid) }
        #[serde(tag = "type", content = "data")]
        #[representable(xsi_type)]
        enum Adjacent { Cash(Paid) }
        struct Paid { #[serde(flatten)] by: Option<By> }
        #[serde(tag = "kind")]
        #[representable(xsi_type)]
        enum By { Cash }
    }
    written(&Beside::Card { counts: BTreeMap::new(), by: None });
    for by in [None, Some(By::Cash)] {
        written(&Beside::Cash(Paid { by: by.clone() }));
        written(&Around::Cash(Paid { by: by.clone() }));
        written(&Adjacent::Cash(Paid { by }));
    }
}

#[test]
fn a_maps_key_with_the_name_of_an_absent_tag() {
    types! {
        struct Item { #[serde(flatten)] state: Option<State>, #[serde(flatten)] rest: BTreeMap<String, Value> }
        struct Lists { #[serde(flatten)] state: Option<State>, #[serde(flatten)] rest: BTreeMap<String, Vec<u8>> }
        #[serde(tag = "kind")]
        enum State { Open }
    }
    for value in [vec![1, 2].into(), 5.into(), true.into(), "5".into(), Value::Null] {
        let item = Item { state: None, rest: [(s("kind"), value)].into() };
        written(&item);
        round_trip(&DataContract::DEFAULT, &item);
    }
    let lists = Lists { state: None, rest: [(s("kind"), vec![1, 2])].into() };
    written(&lists);
    round_trip(&DataContract::DEFAULT, &lists);
}

#[test]
fn the_items_of_another_record_do_not_show_a_flattened_option() {
    types! {
        struct Post { #[representable(repeated)] id: Vec<u8>, #[serde(flatten)] tags: Option<Tags> }
        struct Tags { #[representable(repeated)] tag: Vec<u8> }
    }
    written(&Post { id: vec![1], tags: None });
    written(&Post { id: vec![1], tags: Some(Tags { tag: vec![] }) });
}

#[test]
fn a_field_of_an_inner_record_shows_the_flattened_option_around_it() {
    types! {
        struct Post { #[serde(flatten)] more: Option<More> }
        struct More { #[representable(repeated)] tag: Vec<u8>, #[serde(flatten)] size: Size }
        struct Size { width: u8 }
        struct Page { #[serde(flatten)] part: Option<Part> }
        struct Part { id: u8, #[serde(flatten)] tags: Tags }
        struct Tags { #[representable(repeated)] tag: Vec<u8> }
    }
    let more = Some(More { tag: vec![], size: Size { width: 1 } });
    assert_eq!(read::<Post>("<Post><width>1</width></Post>").more, more);
    written(&Post { more });
    written(&Post { more: None });
    let page = Page { part: Some(Part { id: 1, tags: Tags { tag: vec![] } }) };
    assert_eq!(written(&page), "<Page~><id>1</id></Page>");
}

#[test]
fn a_variants_name_counts_before_one_that_is_only_read() {
    types! {
        struct Job { #[serde(flatten)] state: State, #[representable(choice, repeated)] steps: Vec<Step> }
        enum State { #[serde(alias = "Wait")] Idle(u8) }
        enum Step { Wait(u8) }
        struct Plan { #[serde(rename = "Wait", skip_serializing, default)] wait: u8, #[representable(choice, repeated)] steps: Vec<Step> }
    }
    written(&Job { state: State::Idle(1), steps: vec![Step::Wait(2)] });
    written(&Plan { wait: 0, steps: vec![Step::Wait(2)] });
}

#[test]
fn a_flattened_value_takes_the_char_keys_of_another_flattened_field() {
    types! {
        struct Post { #[serde(flatten)] all: Option<Value>, #[serde(flatten)] marks: Marks }
        struct Marks { by_letter: BTreeMap<char, char> }
    }
    let marks = Marks { by_letter: [('a', 'b')].into() };
    let expected = Post { all: serde_json::to_value(&marks).ok(), marks: marks.clone() };
    let sent = Post { all: None, marks };
    assert_eq!(read::<Post>(&crate::text(&conneg::formats::Xml::DEFAULT, &sent)), expected);
    let contract = conneg::write_with(&DataContract::DEFAULT, &sent).unwrap();
    assert_eq!(conneg::read_with::<Post, _>(&DataContract::DEFAULT, &contract).unwrap(), expected);
}

#[test]
fn an_alias_hides_a_flattened_column_and_no_outer_one() {
    types! {
        struct Row { #[serde(flatten)] old: Old, #[serde(default = "ann", skip_serializing_if = "is_ann")] id: String }
        struct Old { #[serde(alias = "id")] key: u8 }
        struct Line { #[serde(flatten)] new: New, #[serde(alias = "id")] key: u8 }
        struct New { #[serde(skip_serializing_if = "Option::is_none")] id: Option<u8> }
    }
    fn ann() -> String {
        s("Ann")
    }
    fn is_ann(name: &str) -> bool {
        name == "Ann"
    }
    round_trip(&Csv::DEFAULT, &Row { old: Old { key: 1 }, id: s("") });
    round_trip(&Csv::DEFAULT, &Line { new: New { id: None }, key: 1 });
}

#[test]
fn a_keyed_map_keeps_its_elements_from_quick_xmls_list() {
    types! {
        struct Rates {
            #[serde(flatten)] #[representable(keyed)] by_name: BTreeMap<String, u8>,
            #[serde(rename = "$value")] #[representable(repeated)] notes: Vec<String>,
        }
    }
    written(&Rates { by_name: [(s("eur"), 5)].into(), notes: vec![s("x")] });
}
