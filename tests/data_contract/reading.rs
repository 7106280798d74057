//! Bodies that conneg did not write.

use std::collections::BTreeMap;

use conneg::MAX_DEPTH;
use serde_json::{Value, json};

use crate::{MODELS, Sample, read, s};

contracts! {
    #[derive(Default)]
    struct Item { id: Option<u32>, name: Option<String> }
    struct Basket { items: Vec<Item> }
    #[serde(tag = "Kind")]
    enum Tagged { Code { value: String }, Count { value: u8 } }
    enum Shape { Dot, Circle(u8) }
    struct Chain { a: Option<Box<Chain>> }
    struct Buffering { #[serde(flatten)] chain: Chain }
}

type Stock = BTreeMap<String, u8>;

#[track_caller]
fn refusal<T: Sample>(body: &str) -> String {
    let error = conneg::read_with::<T, _>(&MODELS, body.as_bytes()).unwrap_err();
    format!("{} {error}", error.kind().status())
}

#[track_caller]
fn refused<T: Sample>(body: &str, message: &str) {
    let refusal = refusal::<T>(body);
    assert!(refusal.starts_with("422 line 1") && refusal.ends_with(message), "{refusal}");
}

#[test]
fn any_order_prefix_and_padding() {
    let body = r#"<?xml version="1.0" encoding="utf-16"?>
        <a:Thing xmlns:a="urn:other" xmlns:x="http://www.w3.org/2001/XMLSchema-instance">
          <a:Name> a </a:Name> <!-- a comment -->
          <a:Newer><a:Id>9</a:Id></a:Newer>
          <a:Id x:nil="false"> 1 </a:Id>
        </a:Thing>"#;
    assert_eq!(read::<Item>(body), Item { id: Some(1), name: Some(s(" a ")) });
    assert_eq!(read::<Item>("<Item><Newer>1</Newer></Item>"), Item::default());
    let late_tag = "<Tagged><value>007</value><Kind>Code</Kind></Tagged>";
    assert_eq!(read::<Tagged>(late_tag), Tagged::Code { value: s("007") });
    assert_eq!(read::<(u8, char)>("<T><m_Item2>65</m_Item2><m_Item1>1</m_Item1></T>"), (1, 'A'));
}

#[test]
fn the_client_may_have_another_number_type() {
    assert_eq!(read::<Vec<u64>>("<ArrayOfint><int>1</int></ArrayOfint>"), [1]);
    let body = "<M><KeyValueOfstringint><Value>2</Value><Key>a</Key></KeyValueOfstringint></M>";
    assert_eq!(read::<Stock>(body), [(s("a"), 2)].into());
}

#[test]
fn dynamic_values_follow_their_instance_type() {
    let body = r#"<L xmlns:type="urn:a"><anyType x:type="b:int">1</anyType><anyType>1</anyType>
        <anyType x:type='char'>65</anyType><anyType x:type="b:decimal">1.5</anyType></L>"#;
    assert_eq!(read::<Vec<Value>>(body), [json!(1), json!("1"), json!("A"), json!(1.5)]);
    refused::<Value>("<V><Id>1</Id></V>", "a list or dictionary with an i:type, found <Id>");
}

#[test]
fn data_is_never_read_as_nothing() {
    let list = "expected a list of <Item> elements, found";
    refused::<Vec<Item>>("<Item><Id>1</Id></Item>", &format!("{list} <Id>"));
    refused::<Vec<Item>>(r#"<Item Id="1"/>"#, &format!("{list} only attributes"));
    refused::<Vec<Item>>("<Items>1</Items>", &format!("{list} \"1\""));
    refused::<Basket>(r#"<Basket><Items i:nil="true"/></Basket>"#, &format!("{list} nil"));
    refused::<Vec<String>>("<Item><Name>a</Name></Item>", "<string> elements, found <Name>");
    refused::<Stock>("<Stock><red>1</red></Stock>", "elements, found <red>");
    refused::<Item>("<Items><Item><Id>1</Id></Item></Items>", "expected <Item>, found <Items>");
    refused::<Item>(r#"<Item Id="1"/>"#, "send \"Id\" as an element, not as an attribute");
    refused::<Item>(r#"<Item><Name z:Ref="2" i:nil="true"/></Item>"#, "send the value itself");
}

#[test]
fn nothing_is_given_twice_or_left_over() {
    let entry = |inside: &str| format!("<KeyValueOfstringint>{inside}</KeyValueOfstringint>");
    let stock = |entries: String| format!("<Stock>{entries}</Stock>");
    let red = entry("<Key>red</Key><Value>1</Value>");
    let twice = stock(red + &entry("<Key>red</Key><Value>2</Value>"));
    refused::<Stock>(&twice, "the key \"red\" is given twice");
    refused::<Stock>(&stock(entry("<Key>red</Key>")), "<Value> is missing");
    refused::<Stock>(&stock(entry("<Key>a</Key><Key>b</Key>")), "<Key> is given twice");
    refused::<Item>("<Item><Id>1</Id><Id>2</Id></Item>", "the field \"Id\" is given twice");
    refused::<(u8,)>("<T><m_Item1>1</m_Item1><m_Item2/></T>", "<m_Item2> is not allowed here");
    refused::<[u8; 1]>("<L><int>1</int><int>2</int></L>", "expected a list of 1, found more");
    refused::<Shape>("<Shape><Dot/><Circle>1</Circle></Shape>", "a variant, found several");
    refused::<Shape>("<Shape><Square>1</Square></Shape>", "found \"Square\"");
}

#[test]
fn a_message_gives_the_place() {
    assert_eq!(
        refusal::<Basket>("<Basket><Items><Item/>\n<Item><Id>x</Id></Item></Items></Basket>"),
        "422 line 2, column 7, field Items[1].Id: \
         expected a whole number, found \"x\""
    );
    refused::<char>("<char>A</char>", "the number of a character, such as 65, found \"A\"");
    assert!(refusal::<Item>("<Item><Id></Item>").starts_with("400 line 1"));
    let entities = r#"<!DOCTYPE a [<!ENTITY b "c">]><Item/>"#;
    assert!(refusal::<Item>(entities).contains("DOCTYPE"));
}

#[test]
fn nesting_is_limited_and_fits_the_stack_of_a_worker() {
    let chain = |depth: usize| {
        format!(r#"{}<A i:nil="true"/>{}"#, "<A>".repeat(depth - 1), "</A>".repeat(depth - 1))
    };
    let lists = |depth: usize| {
        r#"<anyType i:type="ArrayOfanyType">"#.repeat(depth) + &"</anyType>".repeat(depth)
    };
    let check = move || {
        assert!(read::<Chain>(&chain(MAX_DEPTH)).a.is_some());
        assert!(read::<Buffering>(&chain(MAX_DEPTH)).chain.a.is_some());
        assert!(read::<Value>(&lists(MAX_DEPTH)).is_array());
        for depth in [MAX_DEPTH + 1, 100_000] {
            refused::<Chain>(&chain(depth), "nested more than 128 levels deep");
            refused::<Value>(&lists(depth), "nested more than 128 levels deep");
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(check).unwrap().join().unwrap();
}
