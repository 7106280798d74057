//! Forms as programs send them: with labelled fields, encoded names, and lines like a boundary.

use conneg::formats::Xlsx;
use conneg::{Formatter, Representable, Upload};
use rust_decimal::Decimal;
use serde::Deserialize;

use crate::multipart::{CSV, FORM, Stock, field, file, form, kite};
use crate::refusal;
use crate::rows::items;

fn labelled(name: &str, label: &str, content: &[u8]) -> Vec<u8> {
    let head = format!(
        "--cut\r\nContent-Disposition: form-data; name={name}\r\nContent-Type: {label}\r\n\r\n"
    );
    [head.as_bytes(), content, b"\r\n"].concat()
}

fn json(name: &str, value: &str) -> Vec<u8> {
    labelled(name, "application/json; charset=UTF-8", value.as_bytes())
}

#[derive(Debug, Deserialize, Representable)]
#[formatters(Form, Multipart)]
#[serde(deny_unknown_fields)]
struct Post {
    title: String,
    link: Option<String>,
    tags: Vec<String>,
    amount: Option<Decimal>,
}

#[derive(Debug, Deserialize, Representable)]
struct Price {
    amount: Decimal,
}

#[derive(Debug, Deserialize, Representable)]
#[formatters(Multipart)]
struct Offer {
    stock: Stock,
    #[serde(flatten)]
    price: Price,
    photo: Upload,
}

fn post(parts: &[Vec<u8>]) -> Post {
    conneg::read(FORM, &form(parts)).unwrap()
}

#[test]
fn a_field_that_is_labelled_as_json_is_read_as_json() {
    let link = json("link", r#""https://example.com/?a\u003d1""#);
    let read = post(&[
        json("title", "\"Tides\""),
        link,
        json("tags", r#"["a"]"#),
        json("amount", "12.50"),
    ]);
    assert_eq!(
        format!("{read:?}"),
        r#"Post { title: "Tides", link: Some("https://example.com/?a=1"), tags: ["a"], amount: Some(12.50) }"#
    );
    let read = post(&[
        json("title", "{\"a\": 1}"),
        json("link", "null"),
        json("tags", "\"a\""),
        json("tags", "\"b\""),
    ]);
    assert_eq!(
        format!("{read:?}"),
        r#"Post { title: "{\"a\": 1}", link: None, tags: ["a", "b"], amount: None }"#
    );
    assert_eq!(post(&[field("title", ""), json("tags[0]", "\"a\"")]).tags, ["a"]);
    assert_eq!(post(&[file("title", "a.json", "application/json", b"\"a\"")]).title, "\"a\"");

    for (parts, cause) in [
        (vec![json("title", "\"a")], "400 line 1, column 2, field title"),
        (vec![json("title", "null")], "422 field title"),
        (
            vec![json("title", "\"a\""), json("title", "\"b\"")],
            "422 field title: expected one value",
        ),
        (vec![field("title", ""), json("tags", "\"a\""), field("tags", "b")], "422 field tags"),
        (
            vec![field("title", ""), json("tags[1]", "\"a\""), json("tags[0]", "\"b\"")],
            "422 field tags",
        ),
    ] {
        let refusal = refusal::<Post>(FORM, form(&parts));
        assert!(refusal.starts_with(cause), "{refusal}");
    }
}

#[test]
fn a_nested_record_comes_as_json_beside_a_file() {
    let (stock, exact) = (r#"{"name": "Kite", "count": 3}"#, "0.12345678901234567890");
    let with =
        |stock| form(&[stock, json("amount", exact), file("photo", "a.png", "image/png", b"1")]);
    let blob = file("stock", "blob", "application/json", stock.as_bytes());
    for part in [json("stock", stock), blob, field("stock", stock)] {
        let offer: Offer = conneg::read(FORM, &with(part)).unwrap();
        assert_eq!((offer.stock, offer.photo.bytes()), (kite(), &b"1"[..]));
        assert_eq!(offer.price.amount.to_string(), exact);
    }
    let error = conneg::read::<Offer>(FORM, &with(json("stock", r#"{"name": 1, "count": "x"}"#)))
        .unwrap_err();
    assert_eq!(
        Vec::from_iter(error.errors().map(|it| it.pointer())),
        ["/stock/name", "/stock/count"]
    );
    assert!(
        refusal::<Offer>(FORM, with(labelled("stock", "text/xml", b"<a/>")))
            .contains("a part in JSON")
    );
}

/// Checks that the form has `expected`, whole and however it is cut up.
async fn holds(body: &[u8], expected: &[Stock]) {
    assert_eq!(
        conneg::read::<Vec<Stock>>(FORM, body).unwrap(),
        expected,
        "{}",
        body.escape_ascii()
    );
    for size in [1, 2, 3, 7, 999] {
        let rows: Result<Vec<Stock>, _> = items(FORM, body, size).await.into_iter().collect();
        assert_eq!(rows.unwrap(), expected, "{} by {size}", body.escape_ascii());
    }
}

#[tokio::test]
async fn labelled_fields_beside_the_file_are_passed_over() {
    let csv = file("file", "a.csv", "text/csv", CSV);
    holds(&form(&[json("token", " \"1\""), json("empty", ""), csv, json("note", "{}")]), &[kite()])
        .await;
    holds(&form(&[json("token", "1"), json("file", r#"[{"name":"Kite","count":3}]"#)]), &[kite()])
        .await;
    let record = form(&[json("token", "1"), json("file", r#"{"name":"Kite","count":3}"#)]);
    assert_eq!(conneg::read::<Stock>(FORM, &record).unwrap(), kite());
}

#[tokio::test]
async fn a_line_that_only_starts_with_the_boundary_is_content() {
    for name in ["--cut--more", "--cutter", "--cut-", "--cut --", "--cut-- x"] {
        let csv = format!("name,count\r\n{name},1\r\nKite,3");
        let first = conneg::read("text/csv", format!("name,count\n{name},1").as_bytes()).unwrap();
        holds(&form(&[file("file", "a.csv", "text/csv", csv.as_bytes())]), &[first, kite()]).await;
        assert_eq!(post(&[field("title", name)]).title, name);
    }
    let closed_early =
        form(&[file("file", "a.csv", "text/csv", &[CSV, b"--cut--\r\nBall,1"].concat())]);
    assert!(refusal::<Vec<Stock>>(FORM, &closed_early).contains("goes on after its last boundary"));
    assert!(items::<Stock>(FORM, &closed_early, 1).await.pop().unwrap().is_err());
}

#[tokio::test]
async fn what_stands_around_the_parts_is_passed_over() {
    let body = form(&[file("file", "a.csv", "text/csv", CSV)]);
    for preamble in
        ["Parts start with --cut\r\n", "see --cut-- below\r\n--cutting\r\n", "\u{feff}", "\r\n "]
    {
        holds(&[preamble.as_bytes(), &body, b"--cut--\r\nbye"].concat(), &[kite()]).await;
    }
    let folded = "--cut\r\nContent-Disposition: form-data;\r\n name=f;\r\n\tfilename=a.csv\r\n\r\nname,count\nKite,3\r\n--cut--";
    holds(folded.as_bytes(), &[kite()]).await;
}

#[test]
fn a_files_name_is_decoded_as_dotnet_encodes_it() {
    for (sent, name) in [
        ("=?utf-8?B?R2Viw7xocmVuLmNzdg==?=", "Gebühren.csv"),
        ("=?ISO-8859-1?q?f=FCr_5%25?= =?iso-8859-1?B?LmNzdg==?=", "für 5%25.csv"),
        ("=?utf-8?B?Li4vYS5jc3Y=?=", "a.csv"),
        ("=?utf-8?B?*?=", "=?utf-8?B?*?="),
    ] {
        let stock = json("stock", r#"{"name": "a", "count": 3}"#);
        let body = form(&[stock, field("amount", "1"), file("photo", sent, "a/b", b"1")]);
        assert_eq!(conneg::read::<Offer>(FORM, &body).unwrap().photo.file_name(), name);
    }
}

#[test]
fn a_workbook_is_known_by_its_bytes() {
    let workbook = conneg::write_with(&Xlsx::DEFAULT, &[kite()]).unwrap();
    let bare = [b"--cut\r\nContent-Disposition: form-data; name=f\r\n\r\n", &*workbook, b"\r\n"];
    for part in [
        file("f", "file", "", &workbook),
        file("f", "a.tmp", "application/zip", &workbook),
        bare.concat(),
    ] {
        assert_eq!(conneg::read::<Vec<Stock>>(FORM, &form(&[part])).unwrap(), [kite()]);
    }
    let other = crate::xlsx_reading::archive(&[("a.csv".into(), String::new())]);
    assert!(refusal::<Vec<Stock>>(FORM, form(&[file("f", "file", "", &other)])).starts_with("415"));
}

#[test]
fn a_form_states_its_charset_in_a_field() {
    let own = labelled("link", "text/plain; charset=utf-8", "é".as_bytes());
    let read = post(&[
        labelled("title", "text/plain", b"caf\xe9"),
        own,
        field("_charset_", "windows-1252"),
    ]);
    assert_eq!((&*read.title, read.link.as_deref()), ("café", Some("é")));
    let encoded = b"title=caf%E9&_charset_=windows-1252";
    assert_eq!(
        conneg::read::<Post>("application/x-www-form-urlencoded", encoded).unwrap().title,
        "café"
    );
}

#[test]
fn an_empty_field_with_a_label_is_empty() {
    for label in ["application/json", "application/octet-stream", "text/html"] {
        let read = post(&[labelled("title", label, b""), labelled("amount", label, b"")]);
        assert_eq!((&*read.title, read.amount), ("", None));
    }
}
