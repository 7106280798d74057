//! Reading URL-encoded forms.

use conneg::Representable;
use serde::Deserialize;

use crate::{Product, product, refusal};

const FORM: &str = "application/x-www-form-urlencoded";

#[derive(Debug, PartialEq, Deserialize, Representable)]
#[formatters(Form)]
struct Survey {
    sizes: Vec<u8>,
    age: Option<u8>,
    note: Option<String>,
    agreed: bool,
    #[serde(flatten)]
    product: Product,
}

#[test]
fn forms_as_browsers_send_them() {
    let read = |start: &str| {
        conneg::read::<Survey>(FORM, format!("{start}&Id=1&Name=007+%C3%A9&Price=1.5\n").as_bytes())
            .unwrap()
    };
    let blank = || Survey {
        sizes: vec![],
        age: None,
        note: None,
        agreed: false,
        product: product(1, "007 é", 1.5),
    };
    assert_eq!(read("age=&note=&submit=Send"), blank());
    assert_eq!(
        read("sizes=1&agreed=on&sizes%5B%5D=2"),
        Survey { sizes: vec![1, 2], agreed: true, ..blank() }
    );
    assert_eq!(
        read("agreed=true&agreed=false&age=+7"),
        Survey { agreed: true, age: Some(7), ..blank() }
    );
}

#[test]
fn a_stated_charset_applies_to_the_escapes() {
    let read = conneg::read::<Product>(
        &format!("{FORM}; charset=iso-8859-1"),
        b"Id=1&Name=%FF%FE&Price=1",
    );
    assert_eq!(read.unwrap(), product(1, "ÿþ", 1.0));
}

#[test]
fn refusals_name_the_field() {
    let cases = [
        ("Id=1&Id=2", "422 field Id: expected one value, found several"),
        ("Id=1&Name=a&Price=", "422 field Price: expected a number, found nothing"),
        ("Id=1", r#"422 the field "Name" is missing"#),
        (
            "Name=%E9",
            "400 field Name: the form's text is not valid utf-8; encode it as UTF-8, or state its charset in Content-Type",
        ),
        (r#"{"Id":1}"#, r#"422 expected the form fields Id, Name, Price, found "{"Id":1}""#),
    ];
    for (body, expected) in cases {
        assert_eq!(refusal::<Product>(FORM, body), expected);
    }
}

#[derive(Debug, Default, PartialEq, Deserialize, Representable)]
#[formatters(Form)]
struct Preferences {
    news: bool,
    tags: Vec<String>,
    at: Option<chrono::NaiveDateTime>,
}

#[test]
fn an_empty_body_has_every_box_cleared() {
    assert_eq!(conneg::read::<Preferences>(FORM, b"").unwrap(), Preferences::default());
    assert_eq!(refusal::<Product>(FORM, ""), r#"422 the field "Id" is missing"#);
    assert_eq!(refusal::<Product>("text/csv", ""), "400 the body is empty");
}

#[test]
fn indexed_keys_and_a_local_time() {
    let body = b"tags%5B10%5D=c&tags[0]=a&tags[2]=b&at=2026-03-09T14%3A30&tagsx=1";
    let at = Some("2026-03-09T14:30:00".parse().unwrap());
    let tags = ["a", "b", "c"].map(String::from).into();
    assert_eq!(
        conneg::read::<Preferences>(FORM, body).unwrap(),
        Preferences { news: false, tags, at }
    );
}

#[test]
fn a_key_that_names_a_field_is_never_skipped() {
    let cases = [
        ("tags[red]=on", "tags[red]"),
        ("tags[0][name]=a", "tags[0][name]"),
        ("tags[99999999999999999999]=a", "tags[9"),
        ("tags.first=a", "tags.first"),
        ("news.x=3", "news.x"),
        ("news[0]=on", "one value under the key news"),
        ("tags[0]=a&tags[0]=b", "the index 0 is given twice"),
        ("tags[0]=a&tags=b", "some items have an index"),
    ];
    for (body, words) in cases {
        let refusal = refusal::<Preferences>(FORM, body);
        assert!(refusal.starts_with("422 field") && refusal.contains(words), "{refusal}");
    }
}
