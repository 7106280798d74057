//! Return types that a service had before it had conneg.

use conneg::{Content, Problem, Remote, Reply, Representable, formatters, negotiate};
use serde::{Deserialize, Serialize};

use super::framework::*;
use crate::harness::samples::*;

#[derive(Serialize, Representable)]
struct Denied {
    why: &'static str,
}

const DENIED: Denied = Denied { why: "no" };
const DENIED_XML: &str = "<Denied><why>no</why></Denied>";

own_response!([] Denied, |denied: Denied| (403, "x-why", denied.why.to_owned()));

#[test]
fn a_types_own_status_and_headers_stay_wherever_it_stands() {
    #[negotiate]
    async fn bare() -> Denied {
        DENIED
    }
    #[negotiate]
    async fn wrapped() -> Result<Option<Denied>, Problem> {
        Ok(Some(DENIED))
    }
    #[negotiate]
    async fn with_header() -> ([(&'static str, &'static str); 1], Denied) {
        ([("x-more", "yes")], DENIED)
    }
    #[negotiate]
    async fn in_reply() -> Reply<Denied> {
        Reply::new(DENIED).header("x-more", "yes").version(1)
    }
    let app = App::default().route("/0", bare).route("/1", wrapped);
    let server = app.route("/2", with_header).route("/3", in_reply).serve();
    for (url, more) in [("/0", ""), ("/1", ""), ("/2", "yes"), ("/3", "yes")] {
        let response = server.get(url).accept(XML).send();
        assert_eq!(response.is(403, DENIED_XML).media_type(), XML);
        let headers = ["x-why", "x-more", "etag"].map(|name| response.header(name));
        assert_eq!(headers, ["no", more, ""], "{url}");
        assert_eq!(response.vary(), "accept accept-charset");
    }
    assert_eq!(server.get("/3").with("if-none-match", "*").send().status, 403);
}

#[test]
fn what_the_handler_puts_around_it_wins() {
    #[negotiate]
    async fn tuple() -> (StatusCode, Denied) {
        (StatusCode::OK, DENIED)
    }
    #[negotiate]
    async fn reply() -> Reply<Denied> {
        Reply::new(DENIED).status(200).header("x-why", "yes")
    }
    let server = App::default().route("/tuple", tuple).route("/reply", reply).serve();
    assert_eq!(server.get("/tuple").accept(XML).send().is(200, DENIED_XML).header("x-why"), "no");
    assert_eq!(server.get("/reply").accept(XML).send().is(200, DENIED_XML).header("x-why"), "yes");
}

#[test]
fn a_generic_envelope_keeps_its_status_too() {
    #[derive(Serialize, Representable)]
    struct Envelope<T> {
        data: T,
    }
    own_response!([T] Envelope<T>, |_| (202, "x-wrapped", "yes".to_owned()));
    #[formatters(Json)]
    async fn generic<T: Default>() -> Option<Envelope<T>> {
        Some(Envelope { data: T::default() })
    }
    type Hidden<T> = Result<Envelope<T>, Problem>;
    #[formatters(Json)]
    async fn aliased<T: Default + Representable>() -> Hidden<T> {
        Ok(Envelope { data: T::default() })
    }
    let server = App::default().route("/", generic::<u8>).route("/aliased", aliased::<u8>).serve();
    for url in ["/", "/aliased"] {
        assert_eq!(server.get(url).send().is(202, r#"{"data":0}"#).header("x-wrapped"), "yes");
    }
}

#[test]
fn a_response_type_that_conneg_does_not_know_passes_through() {
    struct Teapot;
    own_response!([] Teapot, |_| (418, "x-tea", "hot".to_owned()));
    #[negotiate]
    async fn brew(_: Option<Content<Item>>) -> Result<Teapot, AppError> {
        Ok(Teapot)
    }
    let server = App::default().route("/", brew).serve();
    assert_eq!(server.get("/").accept(XML).send().is(418, "its own body").header("x-tea"), "hot");
    server.post("/", XML, "<").send().problem(400, "xml");
}

#[test]
fn an_error_can_be_impl_trait() {
    #[negotiate]
    async fn find(id: Path<u32>) -> Result<Item, impl ErrorResponse> {
        if *id == 1 { Ok(kite()) } else { Err(Problem::new(410, "gone")) }
    }
    let server = App::default().route("/{id}", find).serve();
    server.get("/1").accept(CSV).send().is(200, KITE_CSV);
    server.get("/2").accept(XML).send().problem(410, "xml");
}

#[test]
fn another_crates_type_goes_in_a_remote() {
    #[derive(Serialize, Deserialize)]
    struct Theirs {
        count: u8,
        tags: Vec<String>,
    }
    #[negotiate]
    async fn echo(theirs: Content<Remote<Theirs>>) -> Remote<Theirs> {
        theirs.0
    }
    let server = App::default().route("/", echo).serve();
    let json = r#"{"count":7,"tags":["007","a"]}"#;
    let xml = server.post("/", JSON, json).accept(XML).send();
    assert_eq!(xml.member("count"), "7");
    server.post("/", XML, xml.text()).accept(JSON).send().is(200, json);
}
