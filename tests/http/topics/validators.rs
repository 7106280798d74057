//! ETag, Last-Modified, and the conditions that a request puts on them.

use std::collections::HashSet;
use std::task::Poll;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use conneg::{
    Content, Language, Negotiation, Policy, Preconditions, Problem, Rendered, Reply, Streamed,
    negotiate,
};

use super::framework::*;
use crate::harness::client::Server;
use crate::harness::samples::*;

const BEFORE: &str = "Sun, 09 Sep 2001 01:46:39 GMT";
const MODIFIED: &str = "Sun, 09 Sep 2001 01:46:40 GMT";

fn modified() -> SystemTime {
    UNIX_EPOCH + Duration::from_millis(1_000_000_000_500)
}

#[negotiate]
async fn versioned(version: Path<String>, _: Language) -> Reply<Vec<Item>> {
    let reply = Reply::new(vec![kite(); 9]).header("cache-control", "max-age=5");
    reply.version(&*version).last_modified(modified())
}

#[negotiate]
async fn write(version: Path<String>, asked: Preconditions) -> Result<(), Problem> {
    if *version == "none" {
        asked.check_absent()
    } else {
        asked.check_modified(&*version, modified())
    }
}

#[negotiate]
async fn guarded(asked: Preconditions, _: Content<Item>) -> Result<(), Problem> {
    asked.required().check(1)
}

fn server() -> Server {
    let app = App::default().route("/read/{version}", versioned).route("/write/{version}", write);
    let app = app.route("/guarded", guarded);
    app.policy(Policy::default().languages(["en", "de"])).compressed().serve()
}

const REPRESENTATIONS: [(&str, &str); 8] = [
    ("accept", JSON),
    ("accept", "text/json"),
    ("accept", XML),
    ("accept", CSV),
    ("accept-charset", "utf-16"),
    ("accept-language", "de"),
    ("accept-encoding", "gzip"),
    ("accept-encoding", "br"),
];

#[test]
fn each_representation_has_a_tag_that_only_it_matches() {
    let server = server();
    let get = |url, (name, value): (&str, &str)| server.get(url).with(name, value);
    let tags = REPRESENTATIONS.map(|asked| get("/read/1", asked).send().header("etag"));
    assert_eq!(tags.iter().collect::<HashSet<_>>().len(), tags.len(), "{tags:?}");
    for (asked, own) in REPRESENTATIONS.into_iter().zip(&tags) {
        for tag in &tags {
            let status = get("/read/1", asked).with("if-none-match", tag).send().status;
            assert_eq!(status, if tag == own { 304 } else { 200 }, "{asked:?} {tag}");
        }
        assert_eq!(get("/read/2", asked).with("if-none-match", own).send().status, 200);
        let put = |url| server.request("PUT", url).with("if-match", own).send();
        assert_eq!(put("/write/1").status, 204);
        put("/write/2").problem(412, "json");
    }
}

#[test]
fn a_304_has_the_headers_of_the_200() {
    let server = server();
    for (method, coding) in [("GET", "identity"), ("GET", "gzip"), ("HEAD", "gzip")] {
        let request = || server.request(method, "/read/1").with("accept-encoding", coding);
        let full = request().send();
        let cached = request().with("if-none-match", full.header("etag")).send();
        assert_eq!((cached.status, full.header("last-modified").as_str()), (304, MODIFIED));
        for name in ["etag", "cache-control", "last-modified"] {
            assert_eq!(cached.header(name), full.header(name), "{name}");
        }
        let names = |vary: String| vary.split(' ').map(str::to_owned).collect::<HashSet<_>>();
        assert_eq!(names(cached.vary()), names(full.vary()));
        assert_eq!(cached.header("content-type") + &cached.header("content-encoding"), "");
    }
}

#[test]
fn conditions_are_read_as_clients_and_proxies_send_them() {
    let server = server();
    let tag = server.get("/read/1").send().header("etag");
    let suffixed = format!("{}-gzip\"", tag.trim_end_matches('"'));
    let (weak, list) = (format!("W/{tag}"), format!("\"a,*,b\", W/\"c\" ,{tag}"));
    let cases: [(&[(&str, &str)], u16); 17] = [
        (&[("if-none-match", "*")], 304),
        (&[("if-none-match", &weak)], 304),
        (&[("if-none-match", &suffixed)], 304),
        (&[("if-none-match", &list)], 304),
        (&[("if-none-match", "\"a\""), ("if-none-match", &tag)], 304),
        (&[("if-none-match", "\"a,*,b\"")], 200),
        (&[("if-none-match", "\"")], 200),
        (&[("if-modified-since", MODIFIED)], 304),
        (&[("if-modified-since", "Sunday, 09-Sep-01 01:46:40 GMT")], 304),
        (&[("if-modified-since", BEFORE)], 200),
        (&[("if-modified-since", "yesterday")], 200),
        (&[("if-none-match", "\"a\""), ("if-modified-since", MODIFIED)], 200),
        (&[("if-match", &tag)], 200),
        (&[("if-match", "\"a\""), ("if-none-match", &tag)], 412),
        (&[("if-unmodified-since", BEFORE)], 412),
        (&[("if-unmodified-since", MODIFIED)], 200),
        (&[("if-match", &tag), ("if-unmodified-since", BEFORE)], 200),
    ];
    for (headers, status) in cases {
        let request = headers
            .iter()
            .fold(server.get("/read/1"), |request, (name, value)| request.with(name, value));
        assert_eq!(request.send().status, status, "{headers:?}");
    }
    let posted = server.request("POST", "/read/1").with("if-none-match", &tag).send();
    assert_eq!((posted.status, posted.header("etag")), (200, tag));
}

#[test]
fn any_version_is_safe_in_the_header_and_told_from_the_others() {
    let server = server();
    let long = ["a".repeat(500), "a".repeat(499) + "b"];
    let versions =
        ["a", "a.b", "a-gzip", "a+b", "%22,%0D%0Ax:%20y", "%E2%82%AC", "*", &long[0], &long[1]];
    for version in versions {
        let tag = server.get(&format!("/read/{version}")).send().header("etag");
        let inner = tag.strip_prefix('"').and_then(|tag| tag.strip_suffix('"')).unwrap();
        assert!(inner.len() < 128 && inner.bytes().all(|b| b.is_ascii_graphic() && b != b'"'));
        for other in versions {
            let put = server.request("PUT", &format!("/write/{other}")).with("if-match", &tag);
            assert_eq!(put.send().status, if other == version { 204 } else { 412 });
        }
    }
}

#[test]
fn a_write_is_checked_against_what_exists() {
    let server = server();
    for (version, name, value, status) in [
        ("1", "if-none-match", "*", 412),
        ("none", "if-none-match", "*", 204),
        ("1", "if-match", "*", 204),
        ("none", "if-match", "*", 412),
        ("1", "if-match", "1", 412),
        ("1", "if-match", "", 412),
        ("1", "if-unmodified-since", BEFORE, 412),
        ("1", "if-unmodified-since", MODIFIED, 204),
        ("1", "x-nothing", "asked", 204),
    ] {
        let put = server.request("PUT", &format!("/write/{version}")).with(name, value);
        assert_eq!(put.send().status, status, "{version} {name}: {value}");
    }
    let put = || server.post("/guarded", XML, KITE_XML);
    put().send().problem(428, "xml");
    put().with("if-none-match", "\"other\"").send().problem(428, "xml");
    // The handler has no time to check this against.
    put().with("if-unmodified-since", BEFORE).send().problem(428, "xml");
    let weakened = format!("W/{}", server.get("/read/1").send().header("etag"));
    assert_eq!(put().with("if-match", weakened).send().status, 204);
}

#[test]
fn for_a_304_nothing_is_written_or_polled() {
    #[negotiate]
    async fn unwritable() -> ([(&'static str, &'static str); 1], Reply<Fragile>) {
        ([("expires", MODIFIED)], Reply::new(Fragile("!written".into())).version(1))
    }
    #[negotiate]
    async fn unpollable() -> Reply<Streamed<Item>> {
        let rows = futures_util::stream::poll_fn(|_| -> Poll<Option<Item>> { panic!("polled") });
        Reply::new(Streamed::new(rows)).version(1)
    }
    #[negotiate]
    async fn missing() -> Reply<Option<Item>> {
        Reply::new(None).version(1)
    }
    let app = App::default().route("/value", unwritable).route("/stream", unpollable);
    let server = app.route("/missing", missing).serve();
    let get = |url| server.get(url).with("if-none-match", "*").send();
    assert_eq!(get("/value").is(304, "").header("expires"), MODIFIED);
    assert_eq!((get("/stream").status, get("/missing").status), (304, 404));
    assert_eq!(server.get("/value").send().header("etag"), "");
}

#[test]
fn a_policy_can_make_tags_from_the_bytes() {
    #[negotiate]
    async fn named(name: Path<String>) -> Item {
        item(1, &name)
    }
    let app = || App::default().route("/{name}", named);
    assert_eq!(app().policy(Policy::default()).serve().get("/a").send().header("etag"), "");
    let server = app().policy(Policy::default().etag_from_body(true)).serve();
    let tag = server.get("/a").send().header("etag");
    let get =
        |url, accept| server.get(url).accept(accept).with("if-none-match", &tag).send().status;
    assert_eq!([get("/a", JSON), get("/b", JSON), get("/a", "text/json")], [304, 200, 200]);
    assert_eq!(server.request("POST", "/a").send().header("etag"), "");
}

#[test]
fn a_tag_set_by_hand_stays() {
    #[negotiate]
    async fn in_reply() -> Reply<Item> {
        Reply::new(kite()).version(1).header("ETag", "\"mine\"")
    }
    #[negotiate]
    async fn in_tuple() -> ([(&'static str, &'static str); 1], Item) {
        ([("etag", "\"mine\"")], kite())
    }
    let app = App::default().route("/reply", in_reply).route("/tuple", in_tuple);
    let server = app.policy(Policy::default().etag_from_body(true)).serve();
    for url in ["/reply", "/tuple"] {
        assert_eq!(server.get(url).send().is(200, KITE_JSON).header("etag"), "\"mine\"");
    }
}

#[test]
fn if_match_is_left_to_a_handler_that_sets_its_own_tag() {
    #[negotiate]
    async fn in_reply() -> Reply<Item> {
        Reply::new(kite()).last_modified(modified()).header("ETag", "\"mine\"")
    }
    #[negotiate]
    async fn in_tuple() -> ([(&'static str, &'static str); 1], Reply<Item>) {
        ([("etag", "\"mine\"")], Reply::new(kite()).last_modified(modified()))
    }
    let server = App::default().route("/reply", in_reply).route("/tuple", in_tuple).serve();
    for url in ["/reply", "/tuple"] {
        server.get(url).with("if-match", "\"mine\"").send().is(200, KITE_JSON);
    }
}

#[test]
fn a_response_with_no_negotiated_value_has_validators_too() {
    #[negotiate]
    async fn saved() -> Reply<()> {
        Reply::new(()).version(8).last_modified(modified())
    }
    #[negotiate]
    async fn by_hand(format: Negotiation<Item>) -> Result<Reply<Rendered>, Problem> {
        Ok(Reply::new(format.respond(&kite())?).version(8))
    }
    let app = App::default().route("/saved", saved).route("/by-hand", by_hand);
    let server = app.route("/write/{version}", write).serve();
    let saved = server.request("PUT", "/saved").send();
    assert_eq!(saved.is(204, "").header("last-modified"), MODIFIED);
    let put = |url| server.request("PUT", url).with("if-match", saved.header("etag")).send().status;
    assert_eq!((put("/write/8"), put("/write/9")), (204, 412));

    let tag = server.get("/by-hand").accept(CSV).send().header("etag");
    let get = |accept| server.get("/by-hand").accept(accept).with("if-none-match", &tag).send();
    get(CSV).is(304, "");
    get(JSON).is(200, KITE_JSON);
}

#[test]
fn a_condition_takes_no_header_from_a_response_that_is_no_success() {
    #[negotiate]
    async fn moved() -> (StatusCode, [(&'static str, &'static str); 1], Reply<Item>) {
        (StatusCode::SEE_OTHER, [("location", "/kite")], Reply::new(kite()).version(1))
    }
    let server = App::default().route("/", moved).serve();
    let response = server.get("/").with("if-none-match", "*").send();
    assert_eq!((response.status, response.header("location").as_str()), (303, "/kite"));
}

#[test]
fn the_bodies_that_a_handler_varies_have_a_tag_each() {
    #[negotiate]
    async fn part(name: Path<String>) -> Reply<Item> {
        Reply::new(item(1, &name)).version(1).vary("HX-Request")
    }
    let server = App::default().route("/{name}", part).serve();
    let page = server.get("/page").send();
    assert!(page.vary().ends_with("hx-request"));
    let get = |url| server.get(url).with("if-none-match", page.header("etag")).send();
    assert_eq!((get("/page").is(304, "").vary(), get("/fragment").status), (page.vary(), 200));
}

#[test]
fn last_modified_is_a_time_that_can_be_sent() {
    #[negotiate]
    async fn dated(is_future: Path<bool>) -> Reply<u8> {
        let ages = Duration::from_secs(1 << 40);
        Reply::new(1).last_modified(if *is_future { UNIX_EPOCH + ages } else { UNIX_EPOCH - ages })
    }
    let server = App::default().route("/{is_future}", dated).serve();
    let time = |url| httpdate::parse_http_date(&server.get(url).send().header("last-modified"));
    assert_eq!(time("/false").unwrap(), UNIX_EPOCH);
    assert!(time("/true").unwrap() <= SystemTime::now());
}

#[test]
fn a_response_with_no_body_states_no_length_of_zero() {
    #[negotiate]
    async fn nothing() {}
    #[negotiate]
    async fn rows() -> Reply<Streamed<Item>> {
        Reply::new(Streamed::new(futures_util::stream::iter([kite(), kite()]))).version(1)
    }
    let csv = conneg::Negotiator::new().mapping(conneg::Mapping::extension("csv", CSV));
    let app = App::default().route("/nothing", nothing).route("/rows", rows);
    let server = app.policy(Policy::new(csv)).serve();
    for (url, tag, status) in [
        ("/rows", "*", 304),
        ("/rows.csv", "*", 304),
        ("/rows.csv", "\"other\"", 200),
        ("/nothing", "*", 204),
        ("/nothing.csv", "*", 204),
    ] {
        let head = server.request("HEAD", url).with("if-none-match", tag).send();
        assert_eq!((head.status, head.header("content-length").as_str()), (status, ""), "{url}");
    }
}

#[test]
fn a_small_body_has_no_tag_for_two_codings() {
    #[negotiate]
    async fn small() -> Reply<u8> {
        Reply::new(1).version(1)
    }
    let server = App::default().route("/", small).compressed().serve();
    let accepted = ["identity", "gzip", "gzip, identity;q=0", "gzip, *;q=0", "br", "br, *;q=0"];
    let responses = accepted.map(|it| server.get("/").with("accept-encoding", it).send());
    for (one, other) in responses.iter().flat_map(|one| responses.iter().map(move |it| (one, it))) {
        assert!(one.header("etag") != other.header("etag") || one.body == other.body);
    }
}

#[test]
fn a_304_names_the_tag_that_the_client_sent() {
    let server = server();
    let get = |coding| server.get("/read/1").with("accept-encoding", coding);
    let tag = get("gzip").send().header("etag");
    let weak = format!("W/{tag}");
    assert_eq!(get("gzip").with("if-none-match", &weak).send().is(304, "").header("etag"), tag);
    for other in ["identity", "br"] {
        assert_eq!(get(other).with("if-none-match", &weak).send().status, 200);
    }
}

#[test]
fn conditions_are_not_applied_to_an_error_however_its_status_is_set() {
    #[derive(serde::Serialize, conneg::Representable)]
    #[serde(transparent)]
    struct Tombstone(Item);
    own_response!([] Tombstone, |_| (410, "x-own", "1".to_owned()));

    #[negotiate]
    async fn in_tuple() -> (StatusCode, Reply<Item>) {
        (StatusCode::GONE, Reply::new(kite()).version(1))
    }
    #[negotiate]
    async fn inner() -> Reply<Reply<Item>> {
        Reply::new(Reply::new(kite()).status(410)).version(1)
    }
    #[negotiate]
    async fn own() -> Reply<Tombstone> {
        Reply::new(Tombstone(kite())).version(1)
    }
    let server =
        App::default().route("/tuple", in_tuple).route("/inner", inner).route("/own", own).serve();
    for url in ["/tuple", "/inner", "/own"] {
        for (name, value) in [("if-none-match", "*"), ("if-match", "\"other\"")] {
            assert_eq!(
                server.get(url).with(name, value).send().is(410, KITE_JSON).header("etag"),
                ""
            );
        }
    }
}
