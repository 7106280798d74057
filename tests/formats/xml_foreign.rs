//! XML from other programs is read rightly or refused, and never misread.

use std::collections::BTreeMap;

use chrono::{DateTime, FixedOffset, NaiveDate, TimeDelta, Utc};
use conneg::Formatter;
use conneg::formats::{DataContract, Xml};
use serde_json::{Value, json};

use crate::xml_marks::{read, refused, s, types, written};

types! {
    struct Post { title: String, link: Option<String> }
    struct Point { x: i32, y: i32 }
    struct Book { title: Option<String> }
    struct Owner { login: String }
    struct Task { due_on: Option<NaiveDate>, owner: Option<Owner>, hours: Option<u32> }
}

type Stock = BTreeMap<String, u8>;

#[test]
fn an_element_of_another_namespace_is_another_element() {
    let post = |link: Option<&str>| Post { title: s("T"), link: link.map(s) };
    let cases = [
        (r#"<i xmlns:a="urn:a"><a:link href="x"/><title>T</title><link>L</link></i>"#, Some("L")),
        (r#"<i xmlns:m="urn:m"><title>T</title><m:link>M</m:link></i>"#, None),
        (r#"<i xmlns="urn:i"><title>T</title><link xmlns="urn:m">M</link></i>"#, None),
        (r#"<i xmlns:m="urn:m" m:link="M"><title>T</title></i>"#, None),
        (r#"<j:i xmlns:j="urn:j"><title>T</title><j:link>L</j:link></j:i>"#, Some("L")),
        (r#"<i xmlns:m="urn:m"><m:title>T</m:title><m:link>L</m:link></i>"#, Some("L")),
        (
            r#"<i xmlns="urn:i" xmlns:same="urn:i"><title>T</title><same:link>L</same:link></i>"#,
            Some("L"),
        ),
        (r#"<i xmlns:p="urn:m"><x xmlns:p=""/><title>T</title><p:link>M</p:link></i>"#, None),
    ];
    for (body, link) in cases {
        assert_eq!(read::<Post>(body), post(link), "{body}");
    }
    assert_eq!(read::<Vec<u8>>(r#"<l xmlns:a="urn:a"><a:link/><n>1</n></l>"#), [1]);

    types! {
        struct Open { link: Option<String>, #[serde(flatten)] rest: BTreeMap<String, String> }
        #[representable(namespace = "urn:i")]
        struct Named { title: Option<String> }
    }
    let open = read::<Open>(r#"<i xmlns:m="urn:m"><a>1</a><m:link>M</m:link></i>"#);
    assert_eq!(
        open,
        Open { link: None, rest: [(s("a"), s("1")), (s("{urn:m}link"), s("M"))].into() }
    );
    assert_eq!(read::<Named>(r#"<i xmlns="urn:i"><title xmlns="urn:m">M</title></i>"#).title, None);
    assert_eq!(read::<Named>("<i><title>T</title></i>").title, Some(s("T")));
    let twins = r#"<i xmlns:n="urn:i"><title>none</title><n:title>T</n:title></i>"#;
    assert_eq!(read::<Named>(twins).title, Some(s("T")));

    types! {
        struct Item { title: String, credit: Option<Credit> }
        #[representable(namespace = "urn:m", prefix = "m")]
        struct Credit(String);
    }
    assert_eq!(read::<Item>("<i><title>T</title><credit>C</credit></i>").credit, None);
    assert_eq!(read::<Post>(r#"<i xmlns:s="urn:s" s:Ref="A1"><title>T</title></i>"#), post(None));
}

#[test]
fn data_is_not_read_as_an_empty_value() {
    types! {
        struct Plot { point: Vec<Point> }
        struct Tags { tag: Vec<String> }
        struct Shelf { #[representable(repeated)] books: Vec<Book> }
        struct Loan { book: Book }
    }
    for points in [
        r#"<point x="1" y="2"/>"#,
        r#"<point x="0" y="0"/>"#,
        "<point><x>1</x><y>2</y></point>",
        "<point/><point/>",
    ] {
        refused::<Plot>(&format!("<plot>{points}</plot>"), &["point", "repeated"]);
    }
    refused::<Tags>("<t><tag>a</tag></t>", &["tag", "repeated"]);
    refused::<Tags>(r#"<t><tag name="a"/></t>"#, &["tag", "repeated"]);
    refused::<Tags>(r#"<t><tag value="0"/></t>"#, &["tag", "repeated"]);
    assert_eq!(read::<Tags>(r#"<t><tag totalCount="0"/></t>"#).tag, [""; 0]);
    refused::<Book>("<b><title value='A'>\n</title></b>", &["title", "value"]);
    refused::<Shelf>(
        "<s><books><Book><title>A</title></Book></books></s>",
        &["books", r#"item = "Book""#],
    );
    refused::<Shelf>(
        r#"<s><books><b isbn="1"/><b isbn="2"/></books></s>"#,
        &["books", r#"item = "b""#],
    );
    let extended = r#"<s xmlns:m="urn:m"><books><m:cover url="a"/></books></s>"#;
    assert_eq!(read::<Shelf>(extended).books, [Book { title: None }]);
    refused::<Shelf>("<s><book><title>A</title></book></s>", &[r#"element = "book""#]);
    refused::<Loan>("<l><book><Book><title>A</title></Book></book></l>", &["inside <Book>"]);
    refused::<Loan>("<l><book>A</book></l>", &["text"]);
    refused::<Book>(r#"<b><title value="A"> </title><title value="B"/></b>"#, &["title"]);
    assert_eq!(read::<Plot>(r#"<plot><point type="array" page="1"/></plot>"#).point, []);

    types! {
        struct Words { #[representable(repeated)] words: Vec<String> }
        struct Line { #[serde(default)] points: Vec<Point> }
        struct Latest { #[serde(skip_deserializing)] book: Option<Book>, #[representable(repeated)] books: Vec<Book> }
    }
    refused::<Words>("<w><words><word>a</word></words></w>", &[r#"item = "word""#]);
    refused::<Shelf>(r#"<s><books type="array"/></s>"#, &["repeated"]);
    refused::<Line>(r#"<l><point x="1" y="2"/></l>"#, &[r#"repeated, element = "point""#]);
    let latest = Latest { book: Some(Book { title: None }), books: Vec::new() };
    assert_eq!(read::<Latest>(&crate::text(&Xml::DEFAULT, &latest)).books, []);

    let in_contract = |body: &str| {
        conneg::read_with::<Loan, _>(&DataContract::DEFAULT, body.as_bytes())
            .unwrap_err()
            .to_string()
    };
    assert!(
        in_contract(r#"<l><book><title value="A"/></book></l>"#).ends_with("attribute \"value\"")
    );
    assert!(
        in_contract("<l><book><Book><title>A</title></Book></book></l>").ends_with("inside <Book>")
    );
}

#[test]
fn maps_take_attributes_and_no_key_twice() {
    assert_eq!(read::<Stock>(r#"<m a="1"><b>2</b></m>"#), [(s("a"), 1), (s("b"), 2)].into());
    assert_eq!(read::<Stock>(r#"<m count="1"><entry key="b">2</entry></m>"#), [(s("b"), 2)].into());
    assert_eq!(
        read::<Stock>(r#"<m a="1"><a>1</a><entry key="a">1</entry></m>"#),
        [(s("a"), 1)].into()
    );
    for body in [r#"<m a="1"><a>2</a></m>"#, r#"<m><a>1</a><b>1</b><entry key="a">2</entry></m>"#] {
        refused::<Stock>(body, &["\"a\" is given twice"]);
    }
    let numbered = r#"<m><entry key="1">1</entry><entry key="01">2</entry></m>"#;
    refused::<BTreeMap<u8, u8>>(numbered, &["given twice"]);
    refused::<BTreeMap<String, Point>>(
        r#"<m><a x="1" y="1"/><a x="1" y="2"/></m>"#,
        &["given twice"],
    );
    assert_eq!(read::<Stock>(r#"<m type="array"/>"#), Stock::new());
    let typed = read::<BTreeMap<String, String>>(r#"<m type="list" a="1"/>"#);
    assert_eq!(typed, [(s("type"), s("list")), (s("a"), s("1"))].into());
    let id = "67e55044-10b1-426f-9247-bb680e5fe0c8";
    let ids =
        format!("<m><entry key='{id}'>1</entry><entry key='{}'>2</entry></m>", id.to_uppercase());
    refused::<BTreeMap<uuid::Uuid, u8>>(&ids, &["given twice"]);

    let in_contract = |entries: [(&str, u8); 2]| {
        let entry = |(key, value)| {
            format!("<KeyValueOfintint><Key>{key}</Key><Value>{value}</Value></KeyValueOfintint>")
        };
        let body = format!("<m>{}</m>", entries.map(entry).concat());
        conneg::read_with::<BTreeMap<u8, u8>, _>(&DataContract::DEFAULT, body.as_bytes()).ok()
    };
    assert_eq!(in_contract([("1", 1), ("1", 1)]), Some([(1, 1)].into()));
    assert_eq!(in_contract([("1", 1), ("1", 2)]), None);
    assert_eq!(in_contract([("1", 1), ("01", 2)]), None);
}

#[test]
fn maps_as_jaxb_writes_them() {
    let body =
        "<m>\n<entry><key>a b</key><value>1</value></entry>\n<entry><key>c</key></entry></m>";
    assert_eq!(
        read::<BTreeMap<String, Option<u8>>>(body),
        [(s("a b"), Some(1)), (s("c"), None)].into()
    );
    refused::<Stock>(body, &["field c"]);
    let books = "<m><entry><key>7</key><value><title>A</title></value></entry></m>";
    assert_eq!(read::<BTreeMap<u8, Book>>(books), [(7, Book { title: Some(s("A")) })].into());
    refused::<Stock>(&body.replace("<key>c</key>", "<key>a b</key><value>2</value>"), &["twice"]);
}

#[test]
fn what_rails_and_jackson_send() {
    let task = Task { due_on: NaiveDate::from_ymd_opt(2024, 3, 4), owner: None, hours: None };
    for body in [
        r#"<task><due-on type="date">2024-03-04</due-on><owner nil="true"/><hours type="integer" nil="true"/></task>"#,
        "<Task><dueOn>2024-03-04</dueOn><owner/><hours/></Task>",
        "<Task><due-on>1999-01-01</due-on><due_on>2024-03-04</due_on></Task>",
    ] {
        assert_eq!(read::<Task>(body), task);
    }
    assert_eq!(read::<Vec<Task>>(r#"<tasks type="array"/>"#), []);
    assert_eq!(read::<Vec<Option<Book>>>("<l><Book/></l>"), [Some(Book { title: None })]);
    assert_eq!(read::<Book>(r#"<b><title nil="true"/></b>"#).title, None);
    refused::<Owner>(r#"<o><login nil="true"/></o>"#, &["nil"]);
    let hash = r#"<hash><n type="integer">1</n><l type="array"><l>a</l><l>b</l></l><x nil="true"/></hash>"#;
    assert_eq!(read::<Value>(hash), json!({"n": 1, "l": ["a", "b"], "x": null}));

    types!(
        struct Own {
            #[representable(attribute)]
            nil: bool,
        }
    );
    written(&Some(Own { nil: true }));
}

#[test]
fn type_is_a_hint_only_where_one_would_be_written() {
    types!(
        struct Pet {
            r#type: Option<String>,
            name: String,
        }
    );
    let kind = |word: &str| read::<Pet>(&format!(r#"<p type="{word}"><name>a</name></p>"#)).r#type;
    assert_eq!(
        ["dog", "list", "array", "map"].map(kind),
        [Some(s("dog")), Some(s("list")), Some(s("array")), None]
    );
    assert_eq!(read::<Pet>(r#"<p type="map" name="a"/>"#).r#type, Some(s("map")));
    assert_eq!(read::<Pet>(r#"<p xsi:type="Dog"><name>a</name></p>"#).r#type, None);
    types!(
        struct Pets {
            r#type: Option<String>,
            #[representable(repeated)]
            pet: Vec<String>,
        }
    );
    assert_eq!(read::<Pets>(r#"<p type="array"><pet>a</pet></p>"#).r#type, None);
    for (body, value) in [
        (r#"<v type="number"><name>a</name></v>"#, json!({"type": "number", "name": "a"})),
        (r#"<v type="list" name="a"/>"#, json!({"type": "list", "name": "a"})),
        (r#"<v type="boolean"/>"#, json!({"type": "boolean"})),
        (r#"<v type="list"/>"#, json!([])),
    ] {
        assert_eq!(read::<Value>(body), value);
    }
}

#[test]
fn an_attribute_default_is_refused() {
    let body =
        |list: &str| format!("<!DOCTYPE b [<!ATTLIST b title CDATA {list}><!ELEMENT b ANY>]><b/>");
    assert!(
        crate::refusal::<Book>("text/xml", body("'A'")).contains("gives an attribute a default")
    );
    assert_eq!(read::<Book>(&body("#IMPLIED")).title, None);
}

#[test]
fn fields_named_for_quick_xml() {
    types! {
        struct Link {
            #[serde(rename = "@id")] id: u8,
            #[serde(rename = "@xml:lang")] language: Option<String>,
            #[serde(rename = "$text")] text: String,
        }
        struct Count { #[serde(rename = "$value")] count: u8 }
        struct Path { #[serde(rename = "$value")] steps: Vec<Step> }
        enum Step { Up, Right(u8) }
        struct Shelf { #[serde(rename = "$value", default)] books: Vec<Book> }
    }
    let link = Link { id: 1, language: Some(s("nb")), text: s("a") };
    assert!(written(&link).starts_with("<Link~><_x0040_id>1</_x0040_id>"));
    assert_eq!(read::<Vec<Link>>(r#"<l><a id="1" xml:lang="nb">a</a></l>"#), [link]);
    assert_eq!(read::<Count>("<c>2</c>").count, 2);
    let path = Path { steps: vec![Step::Up, Step::Right(2)] };
    assert_eq!(read::<Path>("<p><Up/><Right>2</Right></p>"), path);
    written(&path);
    let shelf = Shelf { books: vec![Book { title: Some(s("A")) }] };
    assert_eq!(read::<Shelf>("<s><novel><title>A</title></novel></s>"), shelf);
    written(&shelf);
}

#[test]
fn dates_as_feeds_schemas_and_dotnet_write_them() {
    types! {
        struct Times { day: NaiveDate, at: DateTime<Utc> }
        struct Visit { at: DateTime<FixedOffset>, stay: std::time::Duration, early: TimeDelta }
    }
    let expected =
        Times { day: "2024-03-04".parse().unwrap(), at: "2024-03-04T14:31:07Z".parse().unwrap() };
    assert_eq!(
        read::<Times>(r#"<t at="Mon, 04 Mar 2024 14:31:07 GMT"><day>2024-03-04+02:00</day></t>"#),
        expected
    );
    let unsettled = "<t><day>4/3/24</day><at>2024-03-04 16:31:07</at></t>";
    refused::<Times>(unsettled, &["4/3/24"]);
    let xml = Xml::DEFAULT.date_order("DMY").century(2000).zone("+02:00");
    assert_eq!(conneg::read_with::<Times, _>(&xml, unsettled.as_bytes()).unwrap(), expected);
    let contract = DataContract::DEFAULT.date_order("DMY").century(2000).zone("+02:00");
    assert_eq!(conneg::read_with::<Times, _>(&contract, unsettled.as_bytes()).unwrap(), expected);

    let body = "<v><at><a:DateTime>2024-03-04T14:31:07Z</a:DateTime><a:OffsetMinutes>120</a:OffsetMinutes></at>\
        <early>-PT0.5S</early><stay>P1DT2H</stay></v>";
    let visit: Visit = conneg::read_with(&DataContract::DEFAULT, body.as_bytes()).unwrap();
    assert_eq!(visit.at.to_rfc3339(), "2024-03-04T16:31:07+02:00");
    assert_eq!((visit.stay.as_secs(), visit.early.num_milliseconds()), (26 * 3600, -500));
}
