//! What .NET has no recording for: serde's own shapes, streams, and shapes that are untrue.

use conneg::formats::DataContract;
use conneg::{Charset, Formatter, Output, Representable, Writes};
use serde::Serialize;

use crate::web_api::{Product, products};
use crate::{MODELS, read, s, text};

contracts! {
    struct Note { text: String }
    struct Signed { zone: u8, #[serde(flatten)] note: Note, author: u8 }
    enum Shape { Dot, Circle { radius: u8 } }
    #[serde(tag = "Kind")]
    enum Event { Paid { when: u8, amount: u8 } }
    struct Id(i32);
}

/// What is inside the root element.
fn content<T: Serialize + Representable>(value: &T) -> String {
    let text = text(value);
    s(&text[text.find('>').unwrap() + 1..text.rfind('<').unwrap()])
}

#[test]
fn flattened_members_and_tags_are_sorted_with_the_others() {
    let signed = Signed { zone: 1, note: Note { text: s("a") }, author: 2 };
    assert_eq!(content(&signed), "<Author>2</Author><Text>a</Text><Zone>1</Zone>");
    let paid = Event::Paid { when: 1, amount: 2 };
    assert_eq!(content(&paid), "<Kind>Paid</Kind><amount>2</amount><when>1</when>");
}

#[test]
fn a_variant_with_data_is_a_member() {
    assert_eq!(content(&Shape::Dot), "Dot");
    assert_eq!(content(&Shape::Circle { radius: 2 }), "<Circle><radius>2</radius></Circle>");
}

#[test]
fn a_newtype_has_the_contract_of_what_it_holds() {
    assert_eq!(text(&[Id(1)]), text(&[1]));
}

#[test]
fn carriage_returns_survive_and_forbidden_characters_do_not() {
    assert_eq!(content(&s("a\r\nb\u{1}")), "a&#xD;\nb\u{fffd}");
    assert_eq!(read::<String>("<string>&#x1;</string>"), "\u{1}");
}

#[test]
fn the_namespace_setting() {
    let root = |formatter: DataContract| {
        String::from_utf8(conneg::write_with(&formatter, &Shape::Dot).unwrap()).unwrap()
    };
    let base = "http://schemas.datacontract.org/2004/07/";
    assert!(root(DataContract::DEFAULT).contains(&format!(r#" xmlns="{base}">"#)));
    assert!(root(MODELS.namespace("Köln.A")).contains(&format!(r#" xmlns="{base}K%C3%B6ln.A">"#)));
    assert!(root(MODELS.namespace("urn:a&b")).contains(r#" xmlns="urn:a&amp;b">"#));
    assert!(!root(MODELS.namespace("")).contains("xmlns="));
}

fn written(parts: &[&[Product]], charset: Charset) -> Vec<u8> {
    let part = |(at, rows): (usize, &&[Product])| {
        let output = Output::new(&DataContract::MEDIA_TYPES[0], Some(charset));
        let mut output = output.part(at == 0, at + 1 == parts.len());
        MODELS.write(*rows, &mut output).unwrap();
        output.finish().unwrap().0
    };
    parts.iter().enumerate().flat_map(part).collect()
}

#[test]
fn the_parts_of_a_stream_make_the_whole_list() {
    let all = products();
    for charset in [Charset::UTF_8, Charset::UTF_16, Charset::ISO_8859_1] {
        let whole = written(&[&all], charset);
        assert_eq!(written(&[&all[..1], &all[1..2], &all[2..]], charset), whole);
        assert_eq!(written(&[&all, &[]], charset), whole);
    }
}

#[test]
fn a_legacy_charset_loses_no_text() {
    let note = Note { text: s("é 日本") };
    let mut output = Output::new(&DataContract::MEDIA_TYPES[0], Some(Charset::ISO_8859_1));
    MODELS.write(&note, &mut output).unwrap();
    let (bytes, charset) = output.finish().unwrap();
    assert_eq!(charset, Some(Charset::ISO_8859_1));
    assert_eq!(conneg::read_with::<Note, _>(&MODELS, &bytes).unwrap(), note);
}

#[test]
fn an_untrue_shape_is_written_as_it_is() {
    macro_rules! read_back {
        ($($value:expr => $real:ty as $claimed:ty;)+) => {$({
            contracts!(struct Liar(#[representable(as = $claimed)] $real, u8););
            let (liar, written) = (Liar($value, 0), text(&Liar($value, 0)));
            roxmltree::Document::parse(&written).unwrap();
            assert_eq!(read::<Liar>(&written), liar, "{written}");
        })+};
    }
    read_back! {
        s("x") => String as i32;
        vec![1] => Vec<u8> as String;
        1 => u8 as Vec<u8>;
        None => Option<u8> as u8;
        Note { text: s("") } => Note as Vec<u8>;
        Note { text: s("") } => Note as Product;
        Shape::Circle { radius: 1 } => Shape as Note;
    }
}

#[test]
fn a_flattened_key_can_have_a_members_name() {
    #[derive(Serialize, Representable)]
    struct Open {
        id: u8,
        #[serde(flatten)]
        rest: std::collections::BTreeMap<String, u8>,
    }
    let written = conneg::write_with(&MODELS, &Open { id: 1, rest: [(s("id"), 2)].into() });
    let written = String::from_utf8(written.unwrap()).unwrap();
    assert!(written.ends_with("><id>1</id><id>2</id></Open>"), "{written}");
}
