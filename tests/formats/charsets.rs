//! Charsets of responses and of request bodies.

use conneg::{Negotiation, Negotiator, Representable, RequestHead};
use serde::{Deserialize, Serialize};

use crate::{Product, product, refusal};

const BODIES: [(&str, &str); 3] = [
    ("application/json", r#"{"Id":1,"Name":"café","Price":1}"#),
    ("text/xml", "<P><Id>1</Id><Name>café</Name><Price>1</Price></P>"),
    ("text/csv", "Id,Name,Price\n1,café,1"),
];

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}

#[test]
fn a_mark_decides_and_then_the_parameter() {
    for (media_type, body) in BODIES {
        let marked = format!("\u{feff}{body}");
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        let saved = [
            ("; charset=iso-8859-1", marked.clone().into_bytes()),
            ("; charset=utf-8", utf16(&marked, u16::to_le_bytes)),
            ("", utf16(&marked, u16::to_be_bytes)),
            ("", utf16(body, u16::to_le_bytes)),
            ("; charset=UTF-16", utf16(body, u16::to_be_bytes)),
            ("", marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect()),
            (";charset=\"ISO-8859-1\"", latin1(body)),
            ("; charset=windows-1252", latin1(body)),
        ];
        for (parameter, bytes) in saved {
            let read = conneg::read::<Product>(&format!("{media_type}{parameter}"), &bytes);
            assert_eq!(read.unwrap(), product(1, "café", 1.0), "{media_type}{parameter} {bytes:?}");
        }
    }
}

#[test]
fn an_xml_declaration_comes_last() {
    let body = format!("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>{}", BODIES[1].1);
    assert_eq!(conneg::read::<Product>("text/xml", &latin1(&body)).unwrap().name, "café");
    assert_eq!(
        conneg::read::<Product>("text/xml; charset=utf-8", body.as_bytes()).unwrap().name,
        "café"
    );
}

#[test]
fn bad_bytes_give_their_place_and_the_cure() {
    let expected = "400 line 2, column 6: the text is not valid utf-8; save it as UTF-8, or state its charset, as in \"Content-Type: …; charset=windows-1252\"";
    assert_eq!(refusal::<Product>("text/csv", latin1(BODIES[2].1)), expected);
    assert!(
        refusal::<Product>("text/csv", b"\xff\xfeI\0\x00\xd8").starts_with("400 line 1, column 2")
    );
    assert_eq!(
        refusal::<Product>("text/csv; charset=klingon", "x"),
        "415 the charset \"klingon\" is not supported; send UTF-8"
    );
}

#[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
#[formatters(
    Json(charsets = ["iso-8859-1", "shift_jis", "utf-16"]),
    Xml(charsets = ["iso-8859-1", "shift_jis", "utf-16"]),
    Csv(charsets = ["iso-8859-1", "shift_jis", "utf-16"])
)]
struct Note {
    #[serde(rename = "größe")]
    text: String,
}

/// The Content-Type and body, once they have been seen to read back.
fn written(accept: &str, charset: &str, text: &str) -> (String, Vec<u8>) {
    let request = RequestHead::get("/").with("Accept", accept).with("Accept-Charset", charset);
    let note = Note { text: text.to_owned() };
    let answer =
        Negotiation::<Note>::new(&Negotiator::new(), &request).unwrap().write(&note).unwrap();
    assert_eq!(conneg::read::<Note>(&answer.content_type, &answer.body).unwrap(), note);
    (answer.content_type.into_owned(), answer.body)
}

#[test]
fn no_text_is_lost_to_a_charset() {
    let json = latin1("{\"größe\":\"\\u0080\\u20ac\\ud83d\\ude00\"}");
    assert_eq!(
        written("application/json", "*", "\u{80}€😀"),
        ("application/json; charset=iso-8859-1".into(), json)
    );
    let xml = latin1(
        r#"<?xml version="1.0" encoding="iso-8859-1"?><Note><größe>&#x20AC;</größe></Note>"#,
    );
    assert_eq!(written("text/xml", "*", "€").1, xml);
    assert_eq!(
        written("text/csv", "*", "é"),
        ("text/csv; charset=iso-8859-1".into(), latin1("größe\r\né\r\n"))
    );
    assert_eq!(written("text/csv", "*", "€").0, "text/csv; charset=utf-8");
    // Shift_JIS would send a backslash for the yen sign.
    for accept in ["application/json", "text/xml"] {
        assert_eq!(
            written(accept, "shift_jis", "¥日本\"").0,
            format!("{accept}; charset=shift_jis")
        );
    }
    assert!(written("text/csv", "utf-16", "😀").1.starts_with(b"\xff\xfeg\0r\0"));
}

#[test]
fn utf16_is_recognised_after_a_title_in_another_script() {
    for (title, bytes) in [("Прайс", u16::to_le_bytes as fn(_) -> _), ("商品", u16::to_be_bytes)]
    {
        let text = format!("{title}\r\nId,Name,Price\r\n1,a,2");
        let body: Vec<u8> = text.encode_utf16().flat_map(bytes).collect();
        assert_eq!(conneg::read::<Product>("text/csv", &body).unwrap(), product(1, "a", 2.0));
    }
}

#[test]
fn zeros_within_a_cell_are_not_taken_for_utf16() {
    for name in ["a\0b\0c\0", "a\0b\0c\0d"] {
        let body = format!("Id,Name,Price\r\n1,\"{name}\",2\r\n");
        assert_eq!(
            conneg::read::<Product>("text/csv", body.as_bytes()).unwrap(),
            product(1, name, 2.0)
        );
    }
}

#[test]
fn latin_1_is_read_as_windows_1252() {
    let all: Vec<u8> = (0x80..=0xff).collect();
    let read = |label: &str| {
        let content_type = format!("text/plain; charset={label}");
        conneg::Input::new(&all)
            .with_content_type(content_type.as_bytes())
            .text()
            .unwrap()
            .into_owned()
    };
    // encoding_rs decodes under this label.
    assert_eq!(read("ISO-8859-1"), read("x-cp1252"));
    assert!(read("latin1").starts_with("€\u{81}‚ƒ„…"));
}
