//! Each mark of XML: what it writes, that this reads back, and that other formats ignore it.

use std::collections::BTreeMap;
use std::fmt::Debug;

use conneg::formats::{DataContract, Xml};
use conneg::{Charset, Formatter, Output, Representable, Writes};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub trait Sample: Serialize + DeserializeOwned + Representable + PartialEq + Debug {}

impl<T: Serialize + DeserializeOwned + Representable + PartialEq + Debug> Sample for T {}

macro_rules! types {
    ($($item:item)+) => {$(
        #[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize, conneg::Representable)]
        $item
    )+};
}
pub(crate) use types;

const XSI: &str = r#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;

#[track_caller]
pub fn read<T: Sample>(body: &str) -> T {
    conneg::read_with(&Xml::DEFAULT, body.as_bytes())
        .unwrap_or_else(|error| panic!("{error}: {body}"))
}

/// Checks that `body` is a 422 that has each of `words`.
#[track_caller]
pub fn refused<T: Sample>(body: &str, words: &[&str]) {
    let error = conneg::read_with::<T, _>(&Xml::DEFAULT, body.as_bytes()).unwrap_err();
    let message = error.to_string();
    assert!(
        error.kind().status() == 422 && words.iter().all(|it| message.contains(it)),
        "{message}"
    );
}

/// The document, with `~` for the declaration of `xsi`. It is well-formed, and reads back.
#[track_caller]
pub fn written<T: Sample>(value: &T) -> String {
    let text = crate::text(&Xml::DEFAULT, value);
    roxmltree::Document::parse(&text).unwrap_or_else(|error| panic!("{error}: {text}"));
    assert_eq!(read::<T>(&text), *value, "{text}");
    text.replace(XSI, "~")
}

pub fn s(text: &str) -> String {
    text.to_owned()
}

#[test]
fn names_of_types_fields_and_variants() {
    types! {
        #[representable(element = "item")]
        struct Post {
            #[representable(element = "pubDate")] date: u8,
            #[representable(attribute = "xml:lang")] language: String,
            #[representable(attribute = "is-new")] state: State,
            states: BTreeMap<State, State>,
            change: Change,
        }
        #[derive(Eq, PartialOrd, Ord)]
        enum State { #[representable(element = "Old")] New, #[representable(element = "New")] Old }
        enum Change { #[representable(element = "moved-by")] Moved(u8) }
    }
    let states = [(State::New, State::Old)].into();
    let post =
        Post { date: 1, language: s("nb"), state: State::New, states, change: Change::Moved(2) };
    assert_eq!(
        written(&vec![post.clone()]),
        r#"<ArrayOfItem><item xml:lang="nb" is-new="Old"><pubDate>1</pubDate><states><entry key="Old">New</entry></states><change><moved-by>2</moved-by></change></item></ArrayOfItem>"#
    );
    let contract = crate::text(&DataContract::DEFAULT, &post);
    assert!(
        contract.starts_with("<Post ")
            && contract.contains("<date>1</date><language>nb</language><state>New</state>")
    );
    refused::<Post>(&written(&post).replace("pubDate", "date"), &["<pubDate> is missing"]);
}

#[test]
fn text_beside_attributes() {
    types! {
        struct Price { #[representable(text)] amount: f64, #[representable(attribute)] currency: String }
        struct Label { #[representable(attribute)] r#type: Option<String>, #[representable(text)] text: String }
        struct Maybe { #[representable(text)] count: Option<u8> }
    }
    assert_eq!(
        written(&Price { amount: 1e-7, currency: s("EUR") }),
        r#"<Price currency="EUR">0.0000001</Price>"#
    );
    for text in ["", " ", " <a> &\r\n"] {
        for kind in [None, Some(s("list")), Some(s("map")), Some(s("number"))] {
            written(&vec![Some(Label { r#type: kind, text: s(text) }), None]);
        }
    }
    assert_eq!(
        written(&vec![Maybe { count: None }, Maybe { count: Some(1) }]),
        "<ArrayOfMaybe><Maybe/><Maybe>1</Maybe></ArrayOfMaybe>"
    );
    refused::<Label>("<Label><b>bold</b></Label>", &["<b>"]);
    refused::<Price>(r#"<Price currency="EUR"/>"#, &["amount", "number"]);
}

#[test]
fn text_beside_elements() {
    types! {
        struct Before { #[representable(text)] text: String, n: u8 }
        struct After { n: u8, #[representable(text)] text: String }
    }
    for text in ["", " ", "\r\n", "a", " & & "] {
        written(&(Before { text: s(text), n: 1 }, After { n: 1, text: s(text) }));
    }
    assert_eq!(read::<After>("<a>b<n>1</n>c</a>").text, "bc");
    assert_eq!(read::<After>("<a>\n  <n>1</n>\n</a>").text, "");
    refused::<After>("<a>b<n>1</n><em>c</em></a>", &["<em>"]);
}

#[test]
fn namespaces_and_prefixes() {
    const LINKS: &str = "urn:links";
    types! {
        #[representable(namespace = "urn:a", prefix = "a")]
        struct Outer {
            plain: Plain,
            #[representable(namespace = "urn:b")] other: Plain,
            #[representable(namespace = "urn:c", prefix = "a")] clash: u8,
            #[representable(namespace = "")] bare: u8,
            #[representable(element = "a:typed")] typed: Typed,
            #[serde(flatten)] extension: Extension,
            #[representable(attribute = "l:type", namespace = LINKS)] link: u8,
            #[representable(attribute, namespace = "urn:f")] unprefixed: u8,
        }
        struct Plain { n: u8 }
        #[representable(namespace = "urn:d")]
        struct Typed { n: u8 }
        #[representable(namespace = "urn:e", prefix = "e")]
        struct Extension { creator: u8 }
    }
    let (plain, typed, extension) = (Plain { n: 1 }, Typed { n: 2 }, Extension { creator: 3 });
    let outer = Outer {
        other: plain.clone(),
        plain,
        clash: 4,
        bare: 5,
        typed,
        extension,
        link: 6,
        unprefixed: 7,
    };
    assert_eq!(
        written(&outer),
        concat!(
            r#"<a:Outer xmlns:a="urn:a" xmlns:a2="urn:c" xmlns:e="urn:e" xmlns:l="urn:links" xmlns:ns="urn:f" l:type="6" ns:unprefixed="7">"#,
            r#"<a:plain><a:n>1</a:n></a:plain><other xmlns="urn:b"><n>1</n></other><a2:clash>4</a2:clash><bare>5</bare>"#,
            r#"<a:typed><n xmlns="urn:d">2</n></a:typed><e:creator>3</e:creator></a:Outer>"#
        )
    );
    let renamed = written(&outer).replace("e:creator", "z:creator").replace("xmlns:e", "xmlns:z");
    assert_eq!(read::<Outer>(&renamed), outer);
    refused::<Outer>(&written(&outer).replace("urn:e", "urn:other"), &["creator", "missing"]);
}

#[test]
fn items_keys_and_roots() {
    types! {
        struct Build {
            #[representable(item = "module")] modules: Option<Vec<String>>,
            #[representable(keyed)] properties: BTreeMap<String, u8>,
            urls: Urls,
            #[serde(flatten)] #[representable(keyed)] rest: BTreeMap<String, u8>,
        }
        #[representable(element = "urlset", item = "url")]
        struct Urls(Vec<u8>);
    }
    let properties = [(s("1 a"), 1), (s("entry"), 2), (s("java.version"), 3)].into();
    let build = Build {
        modules: Some(vec![s("a")]),
        properties,
        urls: Urls(vec![1]),
        rest: [(s("x"), 4)].into(),
    };
    assert_eq!(
        written(&build),
        "<Build~><modules><module>a</module></modules><properties><_x0031__x0020_a>1</_x0031__x0020_a><entry>2</entry>\
         <java.version>3</java.version></properties><urls><url>1</url></urls><x>4</x></Build>"
    );
    assert_eq!(written(&build.urls), "<urlset><url>1</url></urlset>");
    refused::<Urls>("<urlset><sitemap>1</sitemap></urlset>", &["<url>", "<sitemap>"]);
    assert_eq!(crate::text(&Xml::DEFAULT.root("ids"), &[1]), "<ids><int>1</int></ids>");
}

#[test]
fn a_choice_in_each_tagging() {
    macro_rules! drawing {
        ($($tagging:tt)*) => {{
            types! {
                struct Drawing {
                    #[representable(choice)] first: Option<Mark>,
                    #[representable(choice, repeated)] shapes: Vec<Shape>,
                    title: String,
                }
                enum Mark { Star, Note(Option<u8>) }
                #[serde($($tagging)*)]
                enum Shape {
                    Dot,
                    #[representable(element = "circle")] Circle { #[representable(attribute)] r: u8 },
                    #[representable(element = "x:circle", namespace = "urn:x")] Other(Size),
                }
                struct Size { n: u8 }
                struct Buffered { #[serde(flatten)] drawing: Drawing }
            }
            let shapes = vec![Shape::Circle { r: 1 }, Shape::Dot, Shape::Other(Size { n: 2 }), Shape::Dot];
            let drawing = Drawing { first: None, shapes, title: s("t") };
            for first in [None, Some(Mark::Star), Some(Mark::Note(None)), Some(Mark::Note(Some(1)))] {
                let drawing = Drawing { first, ..drawing.clone() };
                written(&drawing);
                written(&Buffered { drawing });
            }
            written(&drawing)
        }};
    }
    let expected = r#"<Drawing~ xmlns:x="urn:x"><circle r="1"/><Dot/><x:circle><x:n>2</x:n></x:circle><Dot/><title>t</title></Drawing>"#;
    assert_eq!(
        [drawing!(), drawing!(tag = "t"), drawing!(tag = "t", content = "c")],
        [expected; 3]
    );
}

#[test]
fn xsi_type_in_each_tagging() {
    macro_rules! payments {
        ($($tagging:tt)*) => {{
            types! {
                #[serde($($tagging)*)]
                #[representable(xsi_type, namespace = "urn:pay", prefix = "p")]
                enum Payment { Cash, #[representable(element = "CardType")] Card { last: u8 } }
            }
            refused::<Payment>(r#"<Payment xsi:type="Cheque"><last>1</last></Payment>"#, &["Cheque"]);
            written(&vec![Some(Payment::Cash), Some(Payment::Card { last: 1 }), None])
        }};
    }
    let expected = concat!(
        r#"<p:ArrayOfPayment~ xmlns:p="urn:pay"><p:Payment xsi:type="p:Cash"/>"#,
        r#"<p:Payment xsi:type="p:CardType"><p:last>1</p:last></p:Payment><p:Payment xsi:nil="true"/></p:ArrayOfPayment>"#
    );
    assert_eq!(
        [payments!(), payments!(tag = "t"), payments!(tag = "t", content = "c")],
        [expected; 3]
    );
}

#[test]
fn none_can_be_left_out() {
    fn seven() -> Option<u8> {
        Some(7)
    }
    types! {
        #[representable(omit_none)]
        struct All { a: Option<u8>, #[serde(default = "seven")] b: Option<u8>, c: u8, d: serde_json::Value }
        struct One { #[representable(omit_none)] a: Option<u8>, b: Option<u8> }
    }
    assert_eq!(
        written(&All { a: None, b: None, c: 1, d: serde_json::Value::Null }),
        "<All><c>1</c></All>"
    );
    assert_eq!(written(&One { a: None, b: None }), r#"<One~><b xsi:nil="true"/></One>"#);
}

#[test]
fn a_struct_in_an_untagged_enum_keeps_its_marks() {
    types! {
        #[serde(untagged)]
        enum Title { Count(u8), Rich(Rich) }
        struct Rich { #[representable(attribute)] r#type: Option<String>, #[representable(text)] text: String }
    }
    let rich = |kind: Option<&str>| Title::Rich(Rich { r#type: kind.map(s), text: s("5") });
    assert_eq!(written(&rich(Some("html"))), r#"<Title~ type="html">5</Title>"#);
    written(&rich(None));
}

#[test]
fn a_declaration_names_the_real_charset() {
    let start = |charset, opens| {
        let mut output = Output::new(&Xml::MEDIA_TYPES[0], Some(charset)).part(opens, true);
        Xml::DEFAULT.declaration(true).write(&["é"], &mut output).unwrap();
        let bytes = output.finish().unwrap().0;
        conneg::Input::new(&bytes).text_or(Some(&charset.to_string())).unwrap().into_owned()
    };
    for charset in [Charset::UTF_8, Charset::UTF_16, Charset::ISO_8859_1] {
        let expected =
            format!(r#"<?xml version="1.0" encoding="{charset}"?><ArrayOfString><string>é<"#);
        assert!(start(charset, true).starts_with(&expected), "{}", start(charset, true));
    }
    assert!(start(Charset::UTF_8, false).starts_with("<string>"));
}

#[test]
fn a_decimal_has_no_exponent() {
    #[derive(Serialize, Representable)]
    struct Sums {
        #[representable(as = rust_decimal::Decimal)]
        small: f64,
        #[representable(as = rust_decimal::Decimal, attribute)]
        large: &'static str,
        double: f64,
    }
    let sums = Sums { small: -1.5e-7, large: "1.25E+3", double: 1e-7 };
    let expected = r#"<Sums large="1250"><small>-0.00000015</small><double>1e-7</double></Sums>"#;
    assert_eq!(crate::text(&Xml::DEFAULT, &sums), expected);
    assert!(
        crate::text(&DataContract::DEFAULT, &sums)
            .contains("<large>1250</large><small>-0.00000015<")
    );
}
