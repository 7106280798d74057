//! Responses that HTTP gives rules of their own: those with no body, labels, and broken streams.

use conneg::{Negotiation, Negotiator, Policy, Problem, Reply, Streamed, formatters, negotiate};
use futures_util::stream;

use super::framework::*;
use crate::harness::samples::*;

#[test]
fn some_statuses_never_carry_a_value_or_its_length() {
    #[negotiate]
    async fn tuple(status: Path<u16>) -> (StatusCode, Vec<Item>) {
        (StatusCode::from_u16(*status).unwrap(), vec![kite(); 9])
    }
    #[negotiate]
    async fn streamed(status: Path<u16>) -> Reply<Streamed<Item>> {
        Reply::new(Streamed::new(stream::iter(vec![kite(); 9]))).status(*status)
    }
    async fn problem(status: Path<u16>) -> Problem {
        Problem::new(*status, "no room for this")
    }
    let app = App::default().route("/tuple/{status}", tuple).route("/streamed/{status}", streamed);
    let server = app.route("/problem/{status}", problem).compressed().serve();
    for (route, status) in ["tuple", "streamed", "problem"]
        .into_iter()
        .flat_map(|route| [204, 205, 304].map(|status| (route, status)))
    {
        let request = server.get(&format!("/{route}/{status}")).with("accept-encoding", "gzip");
        let response = request.with("connection", "close").open();
        let names = ["content-length", "content-type", "content-encoding", "transfer-encoding"];
        let length = if status == 205 { "0" } else { "" };
        assert_eq!(
            names.map(|name| response.header(name)),
            [length, "", "", ""],
            "{route} {status}"
        );
        assert_eq!((response.status, response.rest()), (status, Vec::new()), "{route}");
    }
}

#[test]
fn a_handlers_own_label_never_states_a_false_charset() {
    const LABELS: [&str; 4] = [
        "application/ld+json; charset=utf-8",
        "application/ld+json",
        "application/ld+json;CHARSET=\"ISO-8859-1\"",
        "application/ld+json; profile=\"a;charset=b\"",
    ];
    #[negotiate]
    async fn labelled(at: Path<usize>) -> Reply<Item> {
        Reply::new(kite()).header("content-type", LABELS[*at])
    }
    #[negotiate]
    async fn by_hand(
        negotiation: Negotiation<Item>,
    ) -> Result<([(&'static str, &'static str); 1], conneg::Rendered), Problem> {
        Ok(([("content-type", LABELS[0])], negotiation.respond(&kite())?))
    }
    let server = App::default().route("/{at}", labelled).route("/by/hand", by_hand).serve();
    let label = |url, charset| {
        server.get(url).with("accept-charset", charset).send().header("content-type")
    };
    for url in ["/0", "/1", "/2", "/by/hand"] {
        assert_eq!(label(url, "utf-16"), "application/ld+json; charset=utf-16");
    }
    assert_eq!(label("/3", "utf-16"), format!("{}; charset=utf-16", LABELS[3]));
    let in_utf8 = ["/0", "/1", "/2", "/3"].map(|url| label(url, "utf-8"));
    assert_eq!(in_utf8, [LABELS[0], LABELS[1], LABELS[0], LABELS[3]]);
}

#[test]
fn a_client_can_name_the_syntax_of_its_problems() {
    #[negotiate]
    async fn missing() -> Option<Item> {
        None
    }
    let plain = || async { Problem::new(404, "") };
    let app = || App::default().route("/annotated", missing).route("/plain", plain);
    let server = app().policy(Policy::default()).serve();
    for (accept, syntax) in [
        ("application/problem+xml", "xml"),
        ("application/json, Application/Problem+XML;q=0.1", "xml"),
        ("application/xml, application/problem+json", "json"),
        ("application/problem+json;q=0.5, application/problem+xml", "xml"),
        ("application/xml, application/problem+json, application/problem+xml", "xml"),
        ("application/xml, application/problem+xml;q=0", "json"),
    ] {
        for url in ["/annotated", "/plain"] {
            server.get(url).accept(accept).send().problem(404, syntax);
        }
    }
    let strict = app().policy(Policy::new(Negotiator::new().strict(true))).serve();
    strict.get("/annotated").accept("application/problem+xml").send().problem(406, "xml");
}

#[test]
fn a_small_body_is_compressed_for_a_client_that_refuses_identity() {
    #[negotiate]
    async fn small() -> u8 {
        1
    }
    let server = App::default().route("/", small).compressed().serve();
    for asked in ["gzip, identity;q=0", "gzip;q=0.1, *;q=0"] {
        let response = server.get("/").with("accept-encoding", asked).send();
        assert_eq!(response.is(200, "1").header("content-encoding"), "gzip");
    }
}

#[test]
fn what_a_broken_stream_has_sent_is_no_document() {
    #[formatters(Json, Xml, Csv, NdJson)]
    async fn broken() -> Streamed<Item> {
        Streamed::new(stream::iter([Ok(kite()), Ok(kite()), Err(std::io::Error::other("lost"))]))
    }
    #[derive(serde::Deserialize, conneg::Representable, Debug)]
    #[formatters(Json, Xml, Csv, NdJson)]
    struct Row {
        #[serde(rename = "name")]
        _name: Option<String>,
    }
    let server = App::default().route("/", broken).serve();
    for accept in [JSON, XML, CSV, "application/x-ndjson"] {
        for charset in ["utf-8", "utf-16"] {
            let mut response =
                server.get("/").accept(accept).with("accept-charset", charset).open();
            assert!(!response.read_to_end());
            let read = conneg::read::<Vec<Row>>(&response.header("content-type"), &response.body);
            assert_eq!(read.unwrap_err().kind().status(), 400, "{accept} {charset}");
        }
    }
}

#[test]
fn a_formatter_keeps_its_state_between_the_parts_of_a_stream() {
    use conneg::{Formatter, MediaType, Output, Representable, WriteError, WriteOnly, Writes};

    struct Numbered;
    impl Formatter for Numbered {
        type Sides = WriteOnly;
        const DEFAULT: Self = Self;
        const NAME: &'static str = "numbered";
        const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/plain")];
        const STREAMS: bool = true;
    }
    impl<T: Representable + ?Sized> Writes<T> for Numbered {
        fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
            value.for_each_item(&mut |_| {
                *output.state::<u32>() += 1;
                let line = format!("{}\n", output.state::<u32>());
                output.push_str(&line);
            });
            Ok(())
        }
    }
    #[formatters(Numbered)]
    async fn rows() -> Streamed<u8> {
        Streamed::new(stream::iter([0; 2000]))
    }
    let expected: String = (1..=2000).map(|number| format!("{number}\n")).collect();
    App::default().route("/", rows).serve().get("/").send().is(200, &expected);
}
