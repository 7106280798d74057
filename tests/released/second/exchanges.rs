//! Requests to the handlers, and what each framework must answer.

use std::pin::Pin;

use conneg::formats::Xlsx;
use conneg::{Formatter, read_with};

use crate::formats::{FORM_DATA, Sale, form_data, sale};
use crate::handlers::CHANGED;

pub struct Request {
    pub method: &'static str,
    pub path: &'static str,
    pub headers: Vec<(&'static str, String)>,
    pub body: Vec<u8>,
}

fn get(path: &'static str) -> Request {
    Request { method: "GET", path, headers: Vec::new(), body: Vec::new() }
}

fn post(path: &'static str, content_type: &str, body: impl Into<Vec<u8>>) -> Request {
    Request { method: "POST", body: body.into(), ..get(path) }.with("content-type", content_type)
}

impl Request {
    fn with(mut self, name: &'static str, value: &str) -> Self {
        self.headers.push((name, value.into()));
        self
    }
}

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    pub headers: Vec<(String, String)>,
    /// As much as came before any failure.
    pub body: Vec<u8>,
}

impl Response {
    fn header(&self, name: &str) -> String {
        let lines = self.headers.iter().filter(|line| line.0 == name);
        lines.map(|line| &*line.1).collect::<Vec<_>>().join(", ")
    }

    #[track_caller]
    fn has(&self, status: u16, piece: &str) -> &Self {
        let text = String::from_utf8_lossy(&self.body);
        assert!(self.status == status && text.contains(piece), "{} {text}", self.status);
        self
    }
}

pub type Server<'a> = &'a dyn Fn(Request) -> Pin<Box<dyn Future<Output = Response> + 'a>>;

const JSON: &str = "application/json";
const XML: &str = "application/xml";
const CSV: &str = "text/csv";
const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const ONE: &str = r#"{"count":1,"at":"2024-03-04T14:31:00Z"}"#;

pub async fn check(send: Server<'_>) {
    validators(send).await;
    formats(send).await;
    imports(send).await;
    own_formatters(send).await;
}

async fn validators(send: Server<'_>) {
    let shown = send(get("/show")).await;
    let tag = shown.has(200, ONE).header("etag");
    assert_eq!(shown.header("last-modified"), CHANGED);
    send(get("/show").with("if-none-match", &tag)).await.has(304, "");
    send(get("/show").with("if-modified-since", CHANGED)).await.has(304, "");
    let xml = send(get("/show").with("if-none-match", &tag).with("accept", XML)).await;
    let xml_tag = xml.has(200, "<?xml ").has(200, "<sold>").header("etag");

    let saved = send(post("/save", JSON, ONE).with("if-match", &xml_tag)).await;
    let next = saved.has(204, "").header("etag");
    send(post("/save", JSON, ONE).with("if-match", &next)).await.has(412, "");
    send(post("/save", JSON, ONE).with("if-unmodified-since", CHANGED)).await.has(204, "");
    send(post("/save", JSON, ONE)).await.has(428, "");

    let by_hand = send(get("/by-hand")).await;
    assert!(by_hand.has(200, ">7<").header("vary").to_lowercase().contains("hx-request"));
    let digest = send(get("/plain")).await.has(200, "1").header("etag");
    send(get("/plain").with("if-none-match", &digest)).await.has(304, "");
}

async fn formats(send: Server<'_>) {
    let browser = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";
    send(get("/show").with("accept", browser)).await.has(200, "<p>1</p>");
    send(get("/queued").with("accept", browser)).await.has(202, r#"{"place":1}"#);
    let queued = send(get("/queued").with("accept", XML)).await;
    assert_eq!(queued.has(202, "<place>1</place>").header("x-queue"), "long");
    send(get("/own")).await.has(418, "");
    send(get("/show").with("accept", "text/plain")).await.has(200, "1 sold");
    send(get("/show").with("accept", "text/markdown")).await.has(200, "**count:** 1");
    send(post("/remote", JSON, r#"{"code":"007"}"#)).await.has(200, r#"{"code":"007"}"#);

    let book = send(get("/show").with("accept", XLSX)).await.body;
    assert_eq!(read_with::<Sale, _>(&Xlsx::DEFAULT.sheet("Sales"), &book).unwrap(), sale(1));
    send(post("/save", XLSX, &*book).with("if-match", "*")).await.has(204, "");
    let file = form_data(&[("name=file; filename=a.csv", b"count,at\n0,2024-03-04")]);
    let refused = send(post("/save", FORM_DATA, file).with("if-match", "*")).await;
    refused.has(422, r#""pointer":"/count""#).has(422, "sell at least one");

    let form = form_data(&[
        ("name=note", b"late"),
        ("name=sale; filename=a.xlsx", &book),
        ("name=photos; filename=\"dir/a.png\"\r\nContent-Type: image/png", b"\x01\x02"),
    ]);
    send(post("/deliver", FORM_DATA, form)).await.has(200, "late 1 a.png image/png [1, 2]");
}

async fn imports(send: Server<'_>) {
    let csv = "count,at\n1,2024-03-04T14:31Z\nx,2024-03-04T14:31Z\n";
    let xml = "<s><Sale><count>1</count><at>2024-03-04T14:31Z</at></Sale><Sale/></s>";
    for (content_type, body) in [
        (CSV, csv.into()),
        (XML, xml.into()),
        (JSON, format!("[{ONE},{{}}]").into_bytes()),
        ("application/x-ndjson", format!("{ONE}\n{{}}\n").into_bytes()),
        (FORM_DATA, form_data(&[("name=file; filename=a.csv", csv.as_bytes())])),
    ] {
        let request = post("/import", content_type, body).with("accept", JSON);
        send(request).await.has(200, "[1,422]");
    }
    let long = format!("count,at\n{}", "1,2024-03-04T14:31Z\n".repeat(20_000));
    send(post("/import", CSV, long).with("accept", JSON)).await.has(200, "413]");
}

async fn own_formatters(send: Server<'_>) {
    let totals = |body: &[u8]| send(post("/totals", "text/plain", body));
    assert_eq!(totals(b"1\n\xa7 note\n2\n3").await.has(200, "").body, b"1\n3\n6\n");
    assert!(totals(b"1\n0\n").await.has(200, "").body.ends_with(b"broken"));
    assert!(totals(b"1\nx\n").await.has(422, "").header("content-type").starts_with("text/plain"));

    let append = |body: &str| send(post("/append", "application/x-backwards", body));
    assert_eq!(append("ab").await.has(200, "").body, b"!ab");
    assert_eq!(append("").await.has(200, "").body, b"!");
    append("abc").await.has(406, "three bytes at most");
}
