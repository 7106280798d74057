//! Which list reads a body, and when.

use std::sync::atomic::{AtomicU32, Ordering};

use conneg::{Content, Negotiator, Policy, Problem, formatters, negotiate};

use super::framework::*;
use crate::harness::samples::*;

#[negotiate]
async fn echo(Content(item): Content<Item>) -> Item {
    item
}

#[test]
fn a_types_own_list_reads_and_the_answer_follows_the_body() {
    let server = App::default().route("/", echo).serve();
    for (content_type, body) in [(JSON, KITE_JSON), (XML, KITE_XML), (CSV, KITE_CSV)] {
        server.post("/", content_type, body).send().is(200, body);
    }
    server.post("/", FORM, KITE_FORM).send().is(200, KITE_JSON);
    server.post("/", "application/vnd.shop+json", KITE_JSON).accept(CSV).send().is(200, KITE_CSV);
}

#[test]
fn content_needs_no_attribute() {
    async fn name(item: Content<Item>) -> String {
        item.0.name
    }
    let server = App::default().route("/", name).serve();
    server.post("/", FORM, KITE_FORM).send().is(200, "Kite");
    server.post("/", XML, "<Item>").send().problem(400, "xml");
    server.post("/", "text/plain", "Kite").send().problem(415, "json");
}

struct JsonOnly;

type Body<T> = Content<T>;
type ItemBody = Content<Item>;

#[formatters(Json)]
impl JsonOnly {
    pub async fn spelled(item: Content<Item>) -> Item {
        item.0
    }

    pub async fn generic_alias(item: Body<Item>) -> Item {
        item.0
    }

    pub async fn alias(item: ItemBody) -> Item {
        item.0
    }

    pub async fn optional(item: Option<ItemBody>) -> Option<Item> {
        Some(item?.0)
    }

    pub async fn fallible(item: Result<Content<Item>, Problem>) -> Result<Item, Problem> {
        Ok(item?.0)
    }

    pub async fn validated(item: Validated<Item>) -> Item {
        item.0
    }

    pub async fn opaque(item: Opaque) -> Item {
        item.0
    }
}

#[test]
fn a_json_only_controller_never_takes_a_form() {
    let server = App::default()
        .route("/0", JsonOnly::spelled)
        .route("/1", JsonOnly::generic_alias)
        .route("/2", JsonOnly::alias)
        .route("/3", JsonOnly::optional)
        .route("/4", JsonOnly::fallible)
        .route("/5", JsonOnly::validated)
        .route("/6", JsonOnly::opaque)
        .serve();
    for url in (0..7).map(|route| format!("/{route}")) {
        server.post(&url, JSON, KITE_JSON).send().is(200, KITE_JSON);
        let form_by_get = server.get(&url).with("content-type", FORM).body(KITE_FORM);
        let untyped = server.request("POST", &url).body(KITE_FORM);
        for request in [server.post(&url, FORM, KITE_FORM), form_by_get, untyped] {
            let refused = request.send();
            refused.problem(415, "json");
            assert_eq!(refused.header("accept"), "application/json, text/json", "{url}");
        }
    }
}

#[test]
fn the_nearest_list_can_add_a_reader_and_sets_its_settings() {
    #[formatters(Json, NdJson)]
    async fn wider(items: Validated<Vec<Item>>) -> usize {
        items.0.len()
    }
    #[formatters(Json(media_types = ["application/x-shop"]))]
    async fn renamed(item: Opaque) -> Item {
        item.0
    }
    let server = App::default().route("/wider", wider).route("/renamed", renamed).serve();
    let lines = format!("{KITE_JSON}\n{KITE_JSON}\n");
    server.post("/wider", "application/x-ndjson", lines).accept(JSON).send().is(200, "2");
    server.post("/renamed", "application/x-shop", KITE_JSON).send().is(200, KITE_JSON);
    server.post("/renamed", JSON, KITE_JSON).send().problem(415, "json");
}

#[test]
fn an_optional_form_that_is_empty_is_none() {
    #[derive(serde::Serialize, serde::Deserialize, conneg::Representable)]
    struct Boxes {
        news: bool,
    }
    #[conneg::formatters(Json, Form)]
    async fn maybe(boxes: Option<Content<Boxes>>) -> bool {
        boxes.is_some()
    }
    let server = App::default().route("/", maybe).serve();
    let post = |body| server.post("/", "application/x-www-form-urlencoded", body).send();
    post("").is(200, "false");
    post("news=true").is(200, "true");
}

#[test]
fn an_optional_body_is_none_only_when_there_is_none() {
    static RUNS: AtomicU32 = AtomicU32::new(0);
    #[negotiate]
    async fn maybe(item: Option<Content<Item>>) -> bool {
        RUNS.fetch_add(1, Ordering::Relaxed);
        item.is_some()
    }
    let server = App::default().route("/", maybe).limit(100).serve();
    server.post("/", JSON, "{").send().problem(400, "json");
    server.post("/", XML, "<Item/>").send().problem(422, "xml");
    server.post("/", "text/plain", "Kite").send().problem(415, "json");
    server.request("POST", "/").body(KITE_JSON).send().problem(415, "json");
    server.post("/", JSON, " ".repeat(101)).send().problem(413, "json");
    assert_eq!(RUNS.load(Ordering::Relaxed), 0);

    server.post("/", JSON, KITE_JSON).send().is(200, "true");
    server.get("/").send().is(200, "false");
    server.post("/", JSON, "").send().is(200, "false");
    server.post("/", "text/plain", "").send().is(200, "false");
    server.request("POST", "/").chunks([&b""[..]]).send().is(200, "false");
}

#[test]
fn a_refusal_comes_before_any_side_effect() {
    static RUNS: AtomicU32 = AtomicU32::new(0);
    #[negotiate]
    async fn count(_item: Content<Item>) -> u32 {
        RUNS.fetch_add(1, Ordering::Relaxed) + 1
    }
    let strict = Policy::new(Negotiator::new().strict(true));
    let server = App::default().route("/", count).policy(strict).serve();
    server.post("/", JSON, KITE_JSON).accept("image/png").send().problem(406, "json");
    server.post("/", "image/png", KITE_JSON).send().problem(415, "json");
    server.post("/", JSON, KITE_JSON).send().is(200, "1");
}

#[test]
fn another_extractors_rejection_is_left_alone() {
    #[derive(serde::Deserialize)]
    struct Page {
        number: u32,
    }
    #[negotiate]
    async fn annotated(page: Query<Page>) -> u32 {
        page.number
    }
    async fn bare(page: Query<Page>) -> String {
        page.number.to_string()
    }
    let policy = Policy::default().restyle(|problem| problem.with_status(500));
    let server =
        App::default().route("/annotated", annotated).route("/bare", bare).policy(policy).serve();
    let expected = server.get("/bare?number=x").accept(XML).send();
    let rejected = server.get("/annotated?number=x").accept(XML).send();
    assert_eq!(rejected.is(400, &expected.text()).media_type(), "text/plain");
}

#[test]
fn a_415_on_patch_has_accept_patch() {
    #[negotiate]
    async fn change(_: Content<Item>) {}
    let server = App::default().route("/", change).serve();
    let send = |method| server.request(method, "/").with("content-type", "a/b").body("x").send();
    let refused = send("PATCH");
    refused.problem(415, "json");
    assert!(refused.header("accept-patch").contains(JSON));
    assert_eq!(refused.header("accept-patch"), refused.header("accept"));
    assert_eq!(send("POST").header("accept-patch"), "");
}

#[test]
fn message_pack_has_its_registered_name_too() {
    #[conneg::formatters(Json, MsgPack)]
    async fn double(Content(number): Content<u8>) -> u8 {
        number * 2
    }
    const NAME: &str = "application/vnd.msgpack";
    let response =
        App::default().route("/", double).serve().post("/", NAME, [4]).accept(NAME).send();
    assert_eq!((response.media_type().as_str(), response.body), (NAME, vec![8]));
}
