//! Generated types that did not come back, where `flatten` or a tag brings several types into one element.

use std::collections::BTreeMap;

use conneg::formats::{Cbor, Csv, DataContract, Form, Json, Xml};
use conneg::{Formatter, Input, Reads, Representable};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use uuid::Uuid;

use crate::round_trips::round_trip;
use crate::xml_marks::{read, s, types, written};

/// Reads by the type's shape, as a handler does.
fn read_cbor<T: DeserializeOwned + Representable>(value: &impl Serialize) -> T {
    let bytes = conneg::write_with(&Cbor::DEFAULT, value).unwrap();
    Cbor::DEFAULT.read(&Input::new(&bytes).with_layout(T::SHAPE.read())).unwrap()
}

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
fn entries_are_not_the_field_named_entry() {
    types! {
        struct Line { entry: String, count: u8 }
    }
    let line = read::<Line>(r#"<l><entry key="entry">x</entry><entry key="count">5</entry></l>"#);
    assert_eq!(line, Line { entry: s("x"), count: 5 });
}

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
fn variants_that_only_a_namespace_tells_apart_have_serdes_names_as_text() {
    types! {
        enum Link { #[representable(element = "link")] Plain, #[representable(element = "link", namespace = "urn:a")] Atom }
    }
    assert!(
        written(&vec![Link::Plain, Link::Atom]).contains("<Link>Plain</Link><Link>Atom</Link>")
    );
}

#[test]
#[allow(unreachable_patterns, reason = "serde matches the name `id` twice")]
fn a_column_that_is_only_written_or_that_an_alias_hides() {
    types! {
        struct Like { #[serde(skip_deserializing, rename = "due-on")] shown: u8, due_on: Option<u8> }
        struct Hidden { #[serde(alias = "id")] key: u8, #[serde(skip_serializing_if = "Option::is_none")] id: Option<u8> }
    }
    round_trip(&Csv::DEFAULT, &Like { shown: 0, due_on: Some(3) });
    round_trip(&Csv::DEFAULT, &Hidden { key: 1, id: None });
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
fn a_cleared_box_whose_name_an_outer_field_has() {
    types! {
        struct Post { note: Vec<u8>, #[serde(flatten)] more: Option<More> }
        struct More { note: bool }
    }
    let post: Post = conneg::read_with(&Form::DEFAULT, b"").unwrap();
    assert_eq!(post, Post { note: vec![], more: None });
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
fn a_field_that_is_only_written_is_no_wrapper_in_a_data_contract() {
    types! {
        struct Node { #[serde(skip_deserializing)] parent: Link, #[serde(default, skip_serializing_if = "Vec::is_empty")] id: Vec<u8> }
        #[derive(Default)]
        struct Link { id: u8 }
    }
    round_trip(&DataContract::DEFAULT, &Node { parent: Link::default(), id: vec![] });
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
fn an_entry_is_no_other_spelling_of_a_field() {
    types! {
        #[serde(rename_all = "UPPERCASE")]
        struct Log { entry: u8, #[representable(choice)] from: End, #[representable(choice)] to: End }
        enum End { Near, Far }
    }
    written(&Log { entry: 1, from: End::Near, to: End::Far });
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
