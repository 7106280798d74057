//! `Streamed`: the bytes of the whole list, as the rows come.

use std::io;
use std::sync::{Mutex, mpsc};

use conneg::formats::{Card, ToVCard};
use conneg::{Negotiator, Policy, Problem, Reply, Representable, Streamed, negotiate};
use futures_util::{StreamExt, stream};
use serde::Serialize;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

use super::framework::*;
use crate::harness::client::PATIENCE;
use crate::harness::codings::unpack;
use crate::harness::log;
use crate::harness::samples::*;

const FORMATS: [&str; 5] = [JSON, XML, CSV, "application/x-ndjson", "text/vcard"];
const ANY_CODING: [&str; 5] = ["identity", "gzip", "deflate", "br", "zstd"];

#[derive(Serialize, Representable)]
#[formatters(
    Json(charsets = ["utf-8", "utf-16", "iso-8859-1"]),
    Xml(charsets = ["utf-8", "utf-16", "windows-1252"]),
    Csv(bom = true, charsets = ["utf-8", "utf-16", "windows-1252"]),
    NdJson,
    VCard,
    Html
)]
struct Person {
    name: Fragile,
    note: Option<u32>,
}

impl ToVCard for Person {
    fn to_vcard(&self) -> Card {
        Card::new(&self.name.0)
    }
}

fn person(name: impl Into<String>) -> Person {
    Person { name: Fragile(name.into()), note: None }
}

fn people(count: u32) -> impl Iterator<Item = Person> {
    (1..=count).map(|id| Person {
        note: (id % 3 == 0).then_some(id),
        ..person(format!("é <凧>, no.{id}."))
    })
}

#[negotiate]
async fn whole(count: Path<u32>) -> Vec<Person> {
    people(*count).collect()
}

#[negotiate]
async fn streamed(count: Path<u32>) -> Streamed<Person> {
    Streamed::new(stream::iter(people(*count)))
}

#[test]
fn a_stream_has_the_bytes_of_the_whole_list() {
    let server = App::default()
        .route("/whole/{count}", whole)
        .route("/streamed/{count}", streamed)
        .compressed()
        .serve();
    let charsets =
        ["utf-8", "utf-16", "iso-8859-1, windows-1252"].map(|charset| (charset, "identity"));
    let codings = ANY_CODING[1..].iter().map(|coding| ("utf-16", *coding));
    for (charset, coding) in charsets.into_iter().chain(codings) {
        for (accept, count) in
            FORMATS.into_iter().flat_map(|accept| [0, 1, 2, 700].map(|count| (accept, count)))
        {
            let get = |route, charset| {
                server
                    .get(&format!("/{route}/{count}"))
                    .accept(accept)
                    .with("accept-charset", charset)
            };
            // CSV cannot escape what a legacy charset lacks, so its stream is UTF-8 from the start.
            let falls_back = accept == CSV && !charset.starts_with("utf");
            let expected = get("whole", if falls_back { "utf-8" } else { charset }).send();
            let response = get("streamed", charset).with("accept-encoding", coding).send();
            let case = format!("{count} rows, {accept}, {charset}, {coding}");
            assert_eq!(response.media_type(), accept);
            assert_eq!(response.header("content-type"), expected.header("content-type"), "{case}");
            assert!(
                unpack(&response.header("content-encoding"), &response.body)
                    == (expected.body, true),
                "{case}"
            );
        }
    }
}

#[test]
fn only_formats_that_stream_are_on_offer() {
    #[negotiate]
    async fn download() -> Reply<Streamed<Person>> {
        Reply::new(Streamed::new(stream::iter(people(3)))).download("people")
    }
    let strict = Policy::new(Negotiator::new().strict(true));
    let server = App::default().route("/", download).policy(strict).serve();
    assert!(!server.get("/").accept("text/html").send().problem(406, "json").contains("html"));
    let head = server.request("HEAD", "/").accept(CSV).with("connection", "close").send();
    assert_eq!(head.header("content-disposition"), r#"attachment; filename="people.csv""#);
    assert_eq!((head.status, head.rest()), (200, Vec::new()));
}

#[test]
fn a_slow_sources_rows_are_not_held_back() {
    static SOURCE: Mutex<Option<UnboundedReceiver<Person>>> = Mutex::new(None);
    #[negotiate]
    async fn slow() -> Streamed<Person> {
        let mut rows = SOURCE.lock().unwrap().take().unwrap();
        Streamed::new(stream::poll_fn(move |context| rows.poll_recv(context)))
    }
    let server = App::default().route("/", slow).compressed().serve();
    for (accept, coding) in
        FORMATS.into_iter().flat_map(|accept| ANY_CODING.map(|coding| (accept, coding)))
    {
        let (source, rows) = unbounded_channel();
        *SOURCE.lock().unwrap() = Some(rows);
        source.send(person("first")).unwrap();
        let mut response = server.get("/").accept(accept).with("accept-encoding", coding).open();
        response.read_until("first");
        for name in ["second", "third"] {
            source.send(person(name)).unwrap();
            response.read_until(name);
        }
        drop(source);
        assert!(response.read_to_end());
    }
}

#[test]
fn an_error_before_the_first_row_is_a_proper_answer() {
    const CAUSE: &str = concat!("no database in ", module_path!());
    #[negotiate]
    async fn early(kind: Path<String>) -> Streamed<Person> {
        match kind.as_str() {
            "problem" => {
                Streamed::new(stream::iter([Err::<Person, _>(Problem::new(403, "not yours"))]))
            }
            "private" => Streamed::new(stream::iter([Err::<Person, _>(io::Error::other(CAUSE))])),
            _ => Streamed::new(stream::iter([person("!unwritable")])),
        }
    }
    let server = App::default().route("/{kind}", early).serve();
    assert_eq!(server.get("/problem").accept(XML).send().problem(403, "xml"), "not yours");
    assert_eq!(server.get("/private").send().problem(500, "json"), "");
    assert_eq!(server.get("/unwritable").send().problem(500, "json"), "");
    assert!(log::has(CAUSE));
}

#[test]
fn a_later_error_breaks_the_transfer_after_the_rows_before_it() {
    const CAUSE: &str = concat!("lost the database in ", module_path!());
    #[negotiate]
    async fn source_fails(count: Path<u32>) -> Streamed<Person> {
        let rest = [Err(io::Error::other(CAUSE)), Ok(person("too late"))];
        Streamed::new(stream::iter(people(*count).map(Ok).chain(rest)))
    }
    #[negotiate]
    async fn write_fails(count: Path<u32>) -> Streamed<Person> {
        Streamed::new(stream::iter(
            people(*count).chain([person("!unwritable"), person("too late")]),
        ))
    }
    let app =
        App::default().route("/source/{count}", source_fails).route("/write/{count}", write_fails);
    let server = app.compressed().serve();
    for (route, count) in
        [("source", 1), ("source", 3), ("source", 900), ("write", 3), ("write", 900)]
    {
        for coding in ANY_CODING {
            let mut response =
                server.get(&format!("/{route}/{count}")).with("accept-encoding", coding).open();
            assert!(response.status == 200 && !response.read_to_end(), "{route}, {coding}");
            let closed = format!("{}]", response.text());
            assert!(
                closed == serde_json::to_string(&people(count).collect::<Vec<_>>()).unwrap(),
                "{route}, {count}, {coding}"
            );
        }
    }
    assert!(log::has(CAUSE));
}

#[test]
fn a_client_that_hangs_up_drops_the_stream() {
    static HELD: Mutex<Option<mpsc::Sender<()>>> = Mutex::new(None);
    #[negotiate]
    async fn endless() -> Streamed<Person> {
        let held = HELD.lock().unwrap().take();
        Streamed::new(stream::iter(people(u32::MAX)).inspect(move |_| assert!(held.is_some())))
    }
    let server = App::default().route("/", endless).compressed().serve();
    for coding in ["identity", "gzip"] {
        let (held, released) = mpsc::channel();
        *HELD.lock().unwrap() = Some(held);
        let mut response = server.get("/").with("accept-encoding", coding).open();
        response.read_until("no.100.");
        assert_eq!(released.try_recv(), Err(mpsc::TryRecvError::Empty));
        drop(response);
        assert_eq!(released.recv_timeout(PATIENCE), Err(mpsc::RecvTimeoutError::Disconnected));
    }
}

#[test]
fn a_panic_leaves_the_list_as_broken_as_an_error_does() {
    #[negotiate]
    async fn breaking(how: Path<String>) -> Streamed<Person> {
        let panics = *how == "panic";
        let last = stream::once(async move {
            assert!(!panics, "the source is meant to panic");
            Err(io::Error::other("failed"))
        });
        Streamed::new(stream::iter(people(3).map(Ok)).chain(last))
    }
    let server = App::default().route("/{how}", breaking).serve();
    for accept in FORMATS {
        let [panicked, failed] = ["/panic", "/error"].map(|url| {
            let mut response = server.get(url).accept(accept).open();
            assert!(!response.read_to_end());
            response.text()
        });
        assert_eq!(panicked, failed);
    }
}

#[test]
fn others_are_served_between_the_rows_of_a_source_that_never_waits() {
    use std::sync::atomic::{AtomicU32, Ordering};

    static MADE: AtomicU32 = AtomicU32::new(0);
    #[negotiate]
    async fn endless() -> Streamed<Person> {
        Streamed::new(
            stream::iter(people(u32::MAX)).inspect(|_| _ = MADE.fetch_add(1, Ordering::Relaxed)),
        )
    }
    /// How many rows are made while the runtime comes round to its timers and sockets once.
    #[negotiate]
    async fn meanwhile() -> u32 {
        let before = MADE.load(Ordering::Relaxed);
        tokio::task::yield_now().await;
        MADE.load(Ordering::Relaxed) - before
    }
    let server =
        App::default().route("/", endless).route("/meanwhile", meanwhile).compressed().serve();
    for coding in ANY_CODING {
        let mut connection = server.get("/").with("accept-encoding", coding).start();
        let hang_up = connection.try_clone().unwrap();
        let reader = std::thread::spawn(move || io::copy(&mut connection, &mut io::sink()));
        for _ in 0..5 {
            let rows: u32 = server.get("/meanwhile").send().text().parse().unwrap();
            assert!(rows < 20_000, "{rows} rows in one turn, as {coding}");
        }
        hang_up.shutdown(std::net::Shutdown::Both).unwrap();
        let _ = reader.join().unwrap();
    }
}
