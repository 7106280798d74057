//! Forms with files, as browsers and other clients send them.

use conneg::formats::Xlsx;
use conneg::{Formatter, Representable, Upload};
use serde::{Deserialize, Serialize};

use super::refusal;

pub const FORM: &str = "multipart/form-data; boundary=\"cut\"";
pub const CSV: &[u8] = b"name,count\r\nKite,3\r\n";

#[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
#[formatters(Json, Csv, NdJson, Xlsx, Multipart)]
pub struct Stock {
    name: String,
    count: u32,
    #[serde(default)]
    sold: bool,
}

pub fn kite() -> Stock {
    Stock { name: "Kite".into(), count: 3, sold: false }
}

pub fn field(name: &str, value: &str) -> Vec<u8> {
    format!("--cut\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{value}\r\n").into()
}

pub fn file(name: &str, file_name: &str, label: &str, content: &[u8]) -> Vec<u8> {
    let head = format!(
        "--cut\r\nContent-Disposition: form-data; name=\"{name}\"; filename=\"{file_name}\"\r\nContent-Type: {label}\r\n\r\n"
    );
    [head.as_bytes(), content, b"\r\n"].concat()
}

fn unchosen(name: &str) -> Vec<u8> {
    file(name, "", "application/octet-stream", b"")
}

pub fn form(parts: &[Vec<u8>]) -> Vec<u8> {
    [parts.concat(), b"--cut--\r\n".to_vec()].concat()
}

#[test]
fn one_file_is_read_by_its_label_or_else_by_its_extension() {
    let workbook = conneg::write_with(&Xlsx::DEFAULT, &[kite()]).unwrap();
    let files: [(&str, &str, &[u8]); 8] = [
        ("a.csv", "text/csv", CSV),
        ("a.csv", "application/vnd.ms-excel", CSV),
        ("C:\\Users\\Ann\\March; 1.CSV", "application/octet-stream", CSV),
        ("a.txt", "text/csv; charset=latin1", b"name,count,f\xfcr\nKite,3,"),
        ("a.tsv", "text/tab-separated-values", b"name\tcount\nKite\t3"),
        ("a.csv", "application/json", br#"[{"name":"Kite","count":3}]"#),
        ("a.jsonl", "text/plain", br#"{"name":"Kite","count":3}"#),
        ("a.xlsx", "application/zip", &workbook),
    ];
    for (name, label, content) in files {
        let body =
            form(&[field("token", "1"), unchosen("other"), file("file", name, label, content)]);
        assert_eq!(conneg::read::<Vec<Stock>>(FORM, &body).unwrap(), [kite()], "{name}");
    }
    let record = form(&[field("name", ""), file("file", "a.csv", "text/csv", CSV)]);
    assert_eq!(conneg::read::<Stock>(FORM, &record).unwrap(), kite());
}

#[test]
fn a_body_is_read_as_other_clients_spell_it() {
    let bodies = [
        "preamble\r\n--cut \r\ncontent-disposition: form-data; name=f; filename=a.csv\r\n\r\nname,count\nKite,3\r\n--cut--\r\nepilogue",
        "--cut\nContent-Disposition: form-data; name=f; filename*=utf-8''%C3%A4.csv\n\nname,count\nKite,3\n--cut--",
        "--cut\r\nContent-Type: text/csv\r\nContent-Disposition: form-data; name=\"f\"\r\n\r\nname,count\nKite,3\r\n--cut--",
    ];
    for body in bodies {
        assert_eq!(conneg::read::<Vec<Stock>>(FORM, body.as_bytes()).unwrap(), [kite()], "{body}");
    }
}

#[test]
fn with_no_file_the_fields_are_read_as_a_form() {
    let body = form(&[
        field("name", "a+b%20&\r\n日本"),
        field("count", "3"),
        field("sold", "on"),
        unchosen("f"),
    ]);
    let expected = Stock { name: "a+b%20&\r\n日本".into(), count: 3, sold: true };
    assert_eq!(conneg::read::<Stock>(FORM, &body).unwrap(), expected);
    let error = conneg::read::<Stock>(FORM, &form(&[field("count", "x")])).unwrap_err();
    let mut pointers: Vec<_> = error.errors().map(|error| error.pointer()).collect();
    pointers.sort_unstable();
    assert_eq!(pointers, ["/count", "/name"]);
}

#[test]
fn an_empty_part_needs_no_line_of_its_own() {
    let empty = b"--cut\r\nContent-Disposition: form-data; name=\"name\"\r\n\r\n".to_vec();
    let stock: Stock = conneg::read(FORM, &form(&[empty, field("count", "3")])).unwrap();
    assert_eq!((&*stock.name, stock.count), ("", 3));
}

#[test]
fn no_format_can_put_folders_into_a_files_name() {
    let upload: Upload = serde_json::from_str(r#"{"text/csv\n../../a.csv": "1"}"#).unwrap();
    assert_eq!(upload.file_name(), "a.csv");
}

#[derive(Debug, Deserialize, Representable)]
#[formatters(Multipart)]
struct Delivery {
    supplier: String,
    lines: Upload,
    photos: Vec<Upload>,
    invoice: Option<Upload>,
    #[serde(default)]
    raw: bytes::Bytes,
    #[serde(default)]
    note: String,
}

#[tokio::test]
async fn a_record_takes_fields_and_files() {
    let body = form(&[
        field("supplier", "Acme"),
        file("lines", "../../etc/lines.csv", "application/vnd.ms-excel", CSV),
        file("photos", "a %22b%22.png", "image/png", b"\x89\r\n--cu"),
        file("photos", "..", "image/png", b""),
        unchosen("invoice"),
        file("raw", "r", "a/b", b"\xff"),
        file("note", "note.txt", "text/plain", "\u{feff}für".as_bytes()),
    ]);
    let delivery: Delivery = conneg::read(FORM, &body).unwrap();
    assert_eq!(
        (&*delivery.supplier, &*delivery.note, &*delivery.raw),
        ("Acme", "für", &b"\xff"[..])
    );
    assert_eq!((delivery.lines.file_name(), delivery.invoice), ("lines.csv", None));
    let photos: Vec<_> =
        delivery.photos.iter().map(|it| (it.file_name(), it.content_type(), it.bytes())).collect();
    assert_eq!(
        photos,
        [("a \"b\".png", "image/png", &b"\x89\r\n--cu"[..]), ("__", "image/png", b"")]
    );
    assert_eq!(delivery.lines.read::<Vec<Stock>>().await.unwrap(), [kite()]);
    assert_eq!(delivery.photos[0].read::<Vec<Stock>>().await.unwrap_err().kind().status(), 415);
}

#[test]
fn a_record_that_lacks_its_file_or_has_one_too_many_says_so() {
    let lines = || file("lines", "a.csv", "text/csv", CSV);
    let refused = |parts: &[Vec<u8>]| {
        refusal::<Delivery>(FORM, form(&[&[field("supplier", "A")], parts].concat()))
    };
    assert_eq!(refused(&[unchosen("lines")]), "422 field lines: no file was chosen");
    assert_eq!(refused(&[]), "422 field lines: no file was chosen");
    assert_eq!(refused(&[lines(), lines()]), "422 field lines: expected one file, found several");
    assert!(refused(&[field("lines", "a.csv")]).contains("expected a file, found \"a.csv\""));
    assert!(refused(&[lines(), file("scan", "b.pdf", "a/b", b"1")]).contains("\"b.pdf\""));
}

#[test]
fn a_form_that_cannot_be_read_gets_its_cause() {
    let csv = |name| file("file", name, "text/csv", CSV);
    let forms = [
        (form(&[unchosen("file")]), "422 no file was chosen"),
        (form(&[field("file", "a.csv")]), "422 no file was chosen"),
        (
            form(&[csv("a.csv"), csv("b.csv")]),
            "400 expected one file, found \"a.csv\" and \"b.csv\"",
        ),
        (form(&[file("file", "a.csv", "text/csv", b"")]), "400 the file \"a.csv\" is empty"),
        (
            form(&[file(
                "file",
                "a.xls",
                "application/vnd.ms-excel",
                b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
            )]),
            "400 this is an old .xls",
        ),
        (
            form(&[file("file", "a.xml", "text/xml", b"<a/>")]),
            "415 the file \"a.xml\" cannot be read here; choose one that ends in .json, .csv, .ndjson, .xlsx",
        ),
        (form(&[file("file", "a", FORM, b"--cut2--")]), "415 the file \"a\""),
        (CSV.to_vec(), "400 the body lacks the boundary"),
    ];
    for (body, cause) in forms {
        let refusal = refusal::<Vec<Stock>>(FORM, body);
        assert!(refusal.starts_with(cause), "{refusal}");
    }
    assert_eq!(refusal::<Stock>(FORM, form(&[unchosen("file")])), "422 no file was chosen");
    assert!(
        refusal::<Stock>(FORM, form(&[field("count", "4"), csv("a.csv")]))
            .contains("one or the other")
    );
    assert!(
        refusal::<Stock>("multipart/form-data", form(&[csv("a.csv")])).contains("has no boundary")
    );
}

#[test]
fn a_body_that_is_cut_anywhere_is_refused() {
    let body = form(&[field("token", "1"), file("file", "a.csv", "text/csv", CSV)]);
    for length in "--cut".len()..body.len() - "\r\n".len() {
        let refusal = refusal::<Vec<Stock>>(FORM, &body[..length]);
        assert_eq!(refusal, "400 the upload was cut off before its last boundary", "{length}");
    }
}
