//! `Content<Streamed<T>>`, uploads and workbooks, over a connection.

use std::sync::mpsc::{Sender, channel};
use std::sync::{Mutex, OnceLock};

use conneg::formats::Xlsx;
use conneg::{
    Content, Formatter, Problem, Readable, Reply, Representable, Streamed, formatters, negotiate,
};
use futures_util::StreamExt;
use serde::{Deserialize, Serialize};

use super::framework::*;
use crate::harness::client::{PATIENCE, Server};
use crate::harness::codings::{CODINGS, pack};
use crate::harness::samples::JSON;

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const FORM: &str = "multipart/form-data; boundary=cut";

#[derive(Debug, Clone, Serialize, Deserialize, Representable)]
#[formatters(Json, Xml, Csv, NdJson, Xlsx, Multipart)]
struct Stock {
    name: String,
    count: u32,
}

#[derive(Serialize, Representable)]
#[formatters(Json)]
struct Items(String);

/// Each item: a row's name, or a problem's status and row.
async fn items(rows: Content<Streamed<Stock>>) -> Vec<String> {
    let describe = |problem: Problem| match problem.field("row") {
        Some(row) if problem.status() == 422 => format!("422@{row}"),
        _ => problem.status().to_string(),
    };
    rows.map(|row| row.map_or_else(describe, |stock| stock.name)).collect().await
}

#[negotiate]
async fn list(rows: Content<Streamed<Stock>>) -> Items {
    Items(items(rows).await.join(" "))
}

#[formatters(Json, Csv)]
async fn sum(Content(mut rows): Content<Streamed<Stock>>) -> Result<u64, Problem> {
    rows.limit_total(1_000_000);
    let mut sum = 0;
    while let Some(stock) = rows.next().await {
        sum += u64::from(stock?.count);
    }
    Ok(sum)
}

#[formatters(Json, Csv)]
async fn count<T: Readable + Send + 'static>(rows: Content<Streamed<T>>) -> usize {
    rows.count().await
}

#[negotiate]
async fn optional(rows: Option<Content<Streamed<Stock>>>) -> bool {
    rows.is_some()
}

#[negotiate]
async fn echo(Content(rows): Content<Vec<Stock>>) -> Reply<Vec<Stock>> {
    Reply::new(rows).download("stock")
}

fn server() -> Server {
    let app = App::default().route("/list", list).route("/sum", sum).route("/echo", echo);
    let app = app.route("/count", count::<Stock>);
    app.route("/optional", optional).limit(100_000).compressed().serve()
}

fn form(file_name: &str, content: &[u8]) -> Vec<u8> {
    let head = format!(
        "--cut\r\nContent-Disposition: form-data; name=\"token\"\r\n\r\n1\r\n\
         --cut\r\nContent-Disposition: form-data; name=\"f\"; filename=\"{file_name}\"\r\n\r\n"
    );
    [head.as_bytes(), content, b"\r\n--cut--\r\n"].concat()
}

/// Three rows, of which the second does not fit, and the number that it has.
const BODIES: [(&str, &str, &str, u8); 4] = [
    ("csv", "text/csv", "name,count\na,1\nb,x\nc,3\n", 3),
    ("json", JSON, r#"[{"name":"a","count":1},{"name":"b"},{"name":"c","count":3}]"#, 2),
    (
        "ndjson",
        "application/x-ndjson",
        "{\"name\":\"a\",\"count\":1}\n\n[]\n{\"name\":\"c\",\"count\":3}",
        3,
    ),
    (
        "xml",
        "text/xml",
        "<l><Stock name='a' count='1'/><Stock name='b'/><Stock name='c' count='3'/></l>",
        2,
    ),
];

#[test]
fn a_bad_row_is_an_item_in_each_format_plain_compressed_and_uploaded() {
    let server = server();
    for (extension, label, body, row) in BODIES {
        let expected = format!("\"a 422@{row} c\"");
        let uploaded = form(&format!("a.{extension}"), body.as_bytes());
        for (label, body) in [(label, body.as_bytes()), (FORM, &uploaded)] {
            server.post("/list", label, body).send().is(200, &expected);
            let request = server.request("POST", "/list").with("content-type", label);
            request.chunks(body.chunks(1).chain([&b""[..]])).send().is(200, &expected);
            for coding in CODINGS {
                let request = server.post("/list", label, pack(coding, body));
                request.with("content-encoding", coding).send().is(200, &expected);
            }
        }
    }
}

#[test]
fn what_is_wrong_before_the_first_row_rejects_the_request() {
    let server = server();
    let bodies: [(&str, &[u8], u16); 7] = [
        ("text/csv", b"", 400),
        ("text/csv", b"name\na", 422),
        (JSON, b"{}", 422),
        (XLSX, b"PK", 415),
        (FORM, &form("a.xlsx", b"PK"), 415),
        (FORM, &form("", b""), 422),
        ("text/csv", &[b'\n'; 300_000], 400),
    ];
    for (label, body, status) in bodies {
        server.post("/list", label, body).send().problem(status, "json");
    }
    let unlisted = server.post("/sum", FORM, form("a.csv", b"name,count")).send();
    unlisted.problem(415, "json");
    assert_eq!(unlisted.header("accept"), "application/json, text/json, text/csv");
    server.post("/sum", JSON, "[]").send().is(200, "0");
}

#[test]
fn a_generic_handler_imports_with_its_own_list() {
    let server = server();
    server.post("/count", "text/csv", "name,count\na,1").accept(JSON).send().is(200, "1");
    server.post("/count", "text/xml", "<l/>").send().problem(415, "json");
}

#[test]
fn an_optional_import_is_none_only_without_a_body() {
    let server = server();
    server.request("POST", "/optional").body("").send().is(200, "false");
    server.post("/optional", JSON, "[]").send().is(200, "true");
    server.post("/optional", JSON, "{}").send().problem(422, "json");
}

#[test]
fn the_body_limit_bounds_a_row_and_the_handler_the_total() {
    let server = server();
    let csv = |name: &str, rows| format!("name,count\n{}", format!("{name},1\n").repeat(rows));
    server.post("/sum", "text/csv", csv(&"a".repeat(99_990), 9)).send().is(200, "9");
    let row =
        server.post("/sum", "text/csv", csv(&"a".repeat(100_000), 1)).send().problem(413, "json");
    assert!(row.ends_with("the limit is 100000 bytes"), "{row}");
    let packed = pack("gzip", csv(&"a".repeat(1000), 2000).as_bytes());
    let total = server.post("/sum", "text/csv", packed).with("content-encoding", "gzip").send();
    assert_eq!(total.problem(413, "json"), "the body is too large: the limit is 1000000 bytes");
}

#[test]
fn a_packed_or_uploaded_body_that_is_cut_short_ends_in_an_error() {
    let server = server();
    let rows = "{\"name\":\"a\",\"count\":1}\n".repeat(3);
    let packed = pack("gzip", rows.as_bytes());
    let request = server.post("/list", "application/x-ndjson", &packed[..packed.len() - 4]);
    assert!(request.with("content-encoding", "gzip").send().text().ends_with("400\""));
    let uploaded = form("a.ndjson", rows.as_bytes());
    let cut = server.post("/list", FORM, &uploaded[..uploaded.len() - 5]).send();
    cut.is(200, "\"a a a 400\"");
}

/// Where `watched` reports each item.
static SEEN: OnceLock<Mutex<Sender<Result<String, u16>>>> = OnceLock::new();

#[negotiate]
async fn watched(mut rows: Content<Streamed<Stock>>) {
    let seen = SEEN.get().unwrap().lock().unwrap().clone();
    while let Some(row) = rows.next().await {
        seen.send(row.map(|stock| stock.name).map_err(|problem| problem.status())).unwrap();
    }
    seen.send(Ok("the end".to_owned())).unwrap();
}

#[test]
fn rows_come_before_the_body_ends_and_a_lost_connection_is_an_error() {
    let (sender, seen) = channel();
    SEEN.set(Mutex::new(sender)).unwrap();
    let server = App::default().route("/", watched).serve();
    let request = server.request("POST", "/").with("content-type", "application/x-ndjson");
    let connection = request.chunks([&b"{\"name\":\"a\",\"count\":1}\n"[..]]).start();
    assert_eq!(seen.recv_timeout(PATIENCE).unwrap(), Ok("a".to_owned()));
    connection.shutdown(std::net::Shutdown::Write).unwrap();
    assert_eq!(seen.recv_timeout(PATIENCE).unwrap(), Err(400));
}

#[test]
fn a_workbook_is_downloaded_and_read_back_whole_or_uploaded() {
    let server = server();
    let rows: Vec<_> =
        (0..1000).map(|count| Stock { name: format!("{count:05}"), count }).collect();
    let json = serde_json::to_string(&rows).unwrap();
    let download = server.post("/echo", JSON, &json).accept(XLSX).send();
    assert_eq!(download.body, conneg::write_with(&Xlsx::DEFAULT, &rows).unwrap());
    assert_eq!(download.header("content-type"), XLSX);
    assert_eq!(download.header("content-length"), download.body.len().to_string());
    assert_eq!(download.header("content-disposition"), "attachment; filename=\"stock.xlsx\"");
    server.post("/echo", XLSX, &download.body).accept(JSON).send().is(200, &json);
    server.post("/echo", FORM, form("a.xlsx", &download.body)).send().is(200, &json);

    let long = format!("name,count\n{},1", "a".repeat(40_000));
    let refusal = server.post("/echo", "text/csv", long).accept(XLSX).send().problem(406, "json");
    assert!(refusal.contains("at most 32767 characters"), "{refusal}");
}

#[test]
fn the_handlers_limit_holds_from_the_first_row() {
    #[negotiate]
    async fn limited(limit: Path<u64>, mut rows: Content<Streamed<Stock>>) -> Items {
        rows.limit_row(*limit);
        let lengths = items(rows)
            .await
            .into_iter()
            .map(|it| if it == "413" { it } else { it.len().to_string() });
        Items(lengths.collect::<Vec<_>>().join(" "))
    }
    let server = App::default().route("/{limit}", limited).limit(1000).serve();
    for (extension, label, body, _) in BODIES {
        let first_of = |length| {
            let name = "a".repeat(length);
            let body =
                body.replace("\na,", &format!("\n{name},")).replace("'a'", &format!("'{name}'"));
            body.replace("\"a\"", &format!("\"{name}\""))
        };
        for (limit, length, start) in [
            (100, 200, "413"),
            (300, 200, "200 "),
            (400_000, 300_000, "300000 "),
            (1000, 2000, "413"),
        ] {
            let (body, url) = (first_of(length), format!("/{limit}"));
            let uploaded = form(&format!("a.{extension}"), body.as_bytes());
            for (label, body) in [(label, body.as_bytes()), (FORM, &uploaded)] {
                let items = server.post(&url, label, body).accept(JSON).send().text();
                assert!(items[1..].starts_with(start), "{label}, {limit}: {items}");
                assert_eq!(items.ends_with(" 1\""), start != "413", "{label}, {limit}: {items}");
            }
        }
    }
}

#[test]
fn an_import_whose_client_has_hung_up_is_dropped() {
    static STATE: Mutex<Option<Sender<&str>>> = Mutex::new(None);
    #[negotiate]
    async fn long(rows: Content<Streamed<Stock>>) {
        let state = STATE.lock().unwrap().take().unwrap();
        state.send("started").unwrap();
        rows.count().await;
        state.send("worked to the end").unwrap();
    }
    let (sender, state) = channel();
    *STATE.lock().unwrap() = Some(sender);
    let server = App::default().route("/", long).compressed().seeing_hang_ups().serve();
    let megabyte = pack("zstd", format!("{},1\n", "a".repeat(1000)).repeat(1000).as_bytes());
    let body = [pack("zstd", b"name,count\n"), megabyte.repeat(1000)].concat();
    let connection = server.post("/", "text/csv", body).with("content-encoding", "zstd").start();
    assert_eq!(state.recv_timeout(PATIENCE), Ok("started"));
    drop(connection);
    assert_eq!(state.recv_timeout(PATIENCE), Err(std::sync::mpsc::RecvTimeoutError::Disconnected));
}
