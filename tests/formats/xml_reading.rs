//! Reading XML into types that have no marks.

use std::collections::BTreeMap;

use conneg::{Readable, Representable};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Product, product, refusal};

#[track_caller]
fn read<T: Readable>(body: &str) -> T {
    conneg::read("application/xml", body.as_bytes()).unwrap()
}

#[derive(Debug, Default, PartialEq, Deserialize, Representable)]
struct Patch {
    note: Option<String>,
    count: Option<u8>,
}

#[test]
fn documents_as_people_write_them() {
    let bodies = [
        "\n<?xml version='1.0' encoding='utf-16'?>\r\n<!-- c --><!DOCTYPE x SYSTEM 'http://unfetched.invalid/x.dtd'>\n<x>\n  <p>\n    <Price>\n 1.5 </Price>\n    <Name>a &amp; b</Name>\n    <Id> +1 </Id>\n  </p>\n</x>\n",
        r#"<s:L xmlns:s="urn:s"><s:P><s:Id>1.0</s:Id><s:Name>a <![CDATA[&]]><!-- c --> &#98;</s:Name><s:Price>15e-1</s:Price></s:P></s:L>"#,
        "<L><P><Extra><Id>9</Id></Extra><ID>1</ID><name>a &amp; b</name><PRICE>1.5</PRICE><Extra/></P></L>",
        r#"<L><P id="p1"><id>1</id><name lang="en">a &amp; b</name><price>1.5</price></P></L>"#,
        r#"<L count="1"><P Id="1" Name="a &amp; b" Price="1.5" unknown=""/></L>"#,
    ];
    for body in bodies {
        assert_eq!(read::<Vec<Product>>(body), [product(1, "a & b", 1.5)], "{body}");
    }
}

#[test]
fn strings_keep_their_spaces_and_any_line_end_is_one() {
    assert_eq!(
        read::<Vec<String>>("<l><s> a\r\nb\rc&#13; </s><s>  </s><s/></l>"),
        [" a\nb\nc\r ", "  ", ""]
    );
}

#[test]
fn nil_and_empty() {
    let patch = read::<Patch>("<p><note/><count> </count></p>");
    assert_eq!(patch, Patch { note: Some(String::new()), count: None });
    assert_eq!(
        read::<Patch>(r#"<p xmlns:i="x"><note i:nil="1"/><other>1</other></p>"#),
        Patch::default()
    );
}

#[test]
fn repeats_need_not_be_adjacent_nor_tags_first() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    #[serde(tag = "kind")]
    enum Event {
        Sale {
            #[representable(repeated)]
            item: Vec<u8>,
            zip: String,
        },
    }
    let body = "<e><item>1</item><zip>00420</zip><item>2</item><kind> Sale </kind></e>";
    assert_eq!(read::<Event>(body), Event::Sale { item: vec![1, 2], zip: "00420".into() });
}

#[test]
fn values_of_no_fixed_shape_are_read_without_hints_too() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    #[serde(untagged)]
    enum Loose {
        Number(u8),
        Point { x: u8 },
        Text(String),
    }
    let loose = read::<Vec<Loose>>("<l><i>7</i><i>seven</i><i><x>1</x></i></l>");
    assert_eq!(loose, [Loose::Number(7), Loose::Text("seven".into()), Loose::Point { x: 1 }]);
    assert_eq!(read::<Value>("<v><a>1</a><b><c/></b></v>"), json!({"a": "1", "b": {"c": ""}}));
    assert_eq!(
        read::<Value>(r#"<v id="7"><a unit="kg"><b>1</b></a></v>"#),
        json!({"id": "7", "a": {"unit": "kg", "b": "1"}})
    );
    assert_eq!(
        read::<BTreeMap<String, u8>>("<m><a>1</a><entry key='b c'>2</entry></m>"),
        [("a".into(), 1), ("b c".into(), 2)].into()
    );
    assert!(
        refusal::<Value>("text/xml", "<v><a>1</a><a>2</a></v>").contains("\"a\" is given twice")
    );
}

#[test]
fn data_is_never_read_as_an_empty_or_hollow_list() {
    let bodies = [
        "<Product><Id>1</Id><Name>a</Name><Price>1</Price></Product>",
        r#"<Product Id="1" Name="a" Price="1"/>"#,
        "<L>1,a,1</L>",
        r#"<Item sku="1"/>"#,
        "<L><Wrapper><Product><Id>1</Id></Product></Wrapper></L>",
        "<Patch><note/></Patch>",
    ];
    for body in bodies {
        assert!(refusal::<Vec<Product>>("text/xml", body).starts_with("422"), "{body}");
        assert!(refusal::<Vec<Patch>>("text/xml", body).starts_with("422"), "{body}");
    }
    assert!(
        refusal::<Patch>("text/xml", "<ArrayOfPatch><Patch><note>a</note></Patch></ArrayOfPatch>")
            .starts_with("422")
    );
    assert!(refusal::<Vec<Product>>("text/xml", "<Product/>").ends_with("found one <Product>"));
    for attributes in ["xmlns='urn:x'", "version='1.0' count='0'", "z:Id='1' z:Size='0'"] {
        assert_eq!(read::<Vec<Product>>(&format!("<L {attributes}>\n</L>")), []);
    }
}

#[test]
fn refusals_name_the_place_and_the_cause() {
    let cases = [
        (
            "<P>\n <Id>x</Id></P>",
            r#"422 line 2, column 2, field Id: expected a whole number, found "x""#,
        ),
        (
            "<P><Name value='a'/></P>",
            r#"422 line 1, column 4, field Name: expected the value between the tags, found only the attribute "value""#,
        ),
        (
            "<P z:Id='7'><Name/><Price>1</Price></P>",
            r#"422 line 1, column 1: the field "Id" is missing"#,
        ),
        (
            "<P z:Ref='7'/>",
            "422 line 1, column 1: a reference (z:Ref) cannot be read; send the value itself",
        ),
        ("<P><Id>1</Id></P>", r#"422 line 1, column 1: the field "Name" is missing"#),
        ("<P><Id>1</Id><Id>2</Id></P>", r#"422 line 1, column 1: the field "Id" is given twice"#),
        (
            "<P><Name>a<b>c</b></Name></P>",
            "422 line 1, column 4, field Name: expected a single value, found the element <b>",
        ),
        (
            "<P><Price>1,5</Price></P>",
            r#"422 line 1, column 4, field Price: expected a number, found "1,5""#,
        ),
        (
            "<P><Id>x</Id></Q>",
            "400 line 1, column 14: not well-formed XML: expected </P>, found </Q>",
        ),
        ("<P><Id>1</Id>", "400 line 1, column 14: not well-formed XML: the body ends before </P>"),
        ("<P/><P/>", "400 line 1, column 5: not well-formed XML: a second root element"),
        ("<P/>x", "400 line 1, column 5: not well-formed XML: text outside the root element"),
        (
            "<P>a & b</P>",
            "400 line 1, column 6: not well-formed XML: a bad reference; write a plain & as &amp;",
        ),
        (
            "<P>&nbsp;</P>",
            "400 line 1, column 4: not well-formed XML: the entity &nbsp; is not defined",
        ),
        (
            "<!DOCTYPE P [<!ENTITY e 'x'>]><P/>",
            "400 line 1, column 1: a DOCTYPE that defines entities is not accepted",
        ),
        (" \n", "400 the body is empty"),
    ];
    for (body, expected) in cases {
        assert_eq!(refusal::<Product>("text/xml", body), expected);
    }
}

#[test]
fn unknown_elements_are_refused_where_serde_denies_them() {
    #[derive(Debug, Deserialize, Representable)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        _a: Option<u8>,
    }
    let expected = r#"422 line 1, column 4: the field "b" is not allowed; expected "_a""#;
    assert_eq!(refusal::<Strict>("text/xml", "<s><b/></s>"), expected);
}

#[test]
fn a_record_can_leave_the_usual_order_at_any_child() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    #[serde(tag = "kind")]
    enum Event {
        Sale { count: u8, zip: String },
    }
    for body in [
        "<e><kind>Sale</kind><count>1</count><zip>007</zip></e>",
        "<e><kind>Sale</kind><Count>1</Count><zip>007</zip></e>",
        "<e><kind>Sale</kind><zip>007</zip><other/><count>1</count></e>",
    ] {
        assert_eq!(read::<Event>(body), Event::Sale { count: 1, zip: "007".into() }, "{body}");
    }
    let twice = "<e><kind>Sale</kind><count>1</count><kind>Sale</kind><zip/></e>";
    assert!(refusal::<Event>("text/xml", twice).contains("\"kind\" is given twice"));
    for name in
        ["<Name>a</Name>", "<name>a</name>", "<_Name>a</_Name>", "<entry key='Name'>a</entry>"]
    {
        let body = format!("<P><Id>1</Id><x/><y><Id>2</Id></y>{name}<z/><Price>2</Price></P>");
        assert_eq!(read::<Product>(&body), product(1, "a", 2.0), "{body}");
    }
}

#[test]
fn attributes_are_well_formed_and_normalized() {
    let note = |value: &str| read::<Patch>(&format!(r#"<p a="" note="{value}" />"#)).note.unwrap();
    assert_eq!(["é>/", "a\tb\n", "&lt;"].map(note), ["é>/", "a b ", "<"]);
    for tag in [r#"<p a="1" a="2"/>"#, r#"<p a="<"/>"#, r#"<p a="&"/>"#, r#"<p a="1/>"#, "<p a/>"] {
        assert!(refusal::<Patch>("text/xml", tag).starts_with("400"), "{tag}");
    }
}

#[test]
fn a_name_in_another_case_counts_where_it_can_mean_one_field() {
    crate::xml_marks::types! {
        struct Pair { id: u8, count: u8 }
        struct Rivals { #[serde(rename = "ID")] upper: Option<u8>, id: Option<u8> }
    }
    use crate::xml_marks::{read, refused};
    assert_eq!(read::<Pair>("<p><Id>1</Id><COUNT>2</COUNT></p>"), Pair { id: 1, count: 2 });
    refused::<Pair>("<p><Id>1</Id><id>3</id><count>2</count></p>", &["twice"]);
    refused::<Pair>("<p><Id>x</Id><count>2</count></p>", &["field Id"]);
    assert_eq!(read::<Rivals>("<r><id>1</id></r>"), Rivals { upper: None, id: Some(1) });
    assert_eq!(read::<Rivals>("<r><Id>1</Id></r>"), Rivals { upper: None, id: None });
}
