//! Each of conneg's own problems, in JSON and in XML, and restyled.

use std::collections::BTreeMap;

use conneg::{Content, Negotiator, Policy, Problem, Representable, formatters, negotiate};
use serde::Serialize;

use super::framework::*;
use crate::harness::log;
use crate::harness::samples::*;

const SYNTAXES: [(&str, &str); 2] = [(JSON, "json"), (XML, "xml")];

#[negotiate]
async fn echo(Content(items): Content<Vec<Item>>) -> Vec<Item> {
    items
}

#[test]
fn a_malformed_body_is_a_400_with_its_place() {
    let server = App::default().route("/", echo).serve();
    for (accept, syntax) in SYNTAXES {
        let post =
            |content_type, body: &[u8]| server.post("/", content_type, body).accept(accept).send();
        let json = post(JSON, b"[\n  ?");
        assert!(json.problem(400, syntax).contains("line 2, column 3"));
        assert_eq!([json.member("line"), json.member("column")], ["2", "3"]);
        assert!(post(XML, b"<a>\n</b>").problem(400, syntax).contains("line 2"));
        assert!(post(CSV, b"id,name\n1,\"Kite").problem(400, syntax).contains("row 2"));
        assert!(post(JSON, b"").problem(400, syntax).contains("empty"));
        assert!(post(JSON, b"[\"\xff\"]").problem(400, syntax).contains("charset"));
    }
}

#[test]
fn a_406_lists_what_is_on_offer() {
    let server =
        App::default().route("/", echo).policy(Policy::new(Negotiator::new().strict(true))).serve();
    let detail = server.post("/", XML, "<a/>").accept("image/png").send().problem(406, "json");
    assert!([JSON, XML, CSV].iter().all(|offered| detail.contains(offered)), "{detail}");
}

#[test]
fn a_415_lists_what_can_be_read() {
    let server = App::default().route("/", echo).serve();
    for (accept, syntax) in SYNTAXES {
        let requests = [
            server.post("/", "image/png", "[]"),
            server.post("/", "not a type", "[]"),
            server.post("/", "application/json; charset=klingon", "[]"),
            server.request("POST", "/").body("[]"),
        ];
        for request in requests {
            let response = request.accept(accept).send();
            assert_ne!(response.problem(415, syntax), "");
            assert_eq!(
                response.header("accept"),
                "application/json, text/json, application/xml, text/xml, text/csv"
            );
            assert!(response.text().contains(CSV));
        }
    }
}

#[test]
fn a_wrong_value_is_a_422_with_its_path() {
    #[negotiate]
    async fn anything(_value: Content<serde_json::Value>) {}
    let server = App::default().route("/", echo).route("/anything", anything).serve();
    for (accept, syntax) in SYNTAXES {
        let json = server.post("/", JSON, r#"[{"id":"x","name":""}]"#).accept(accept).send();
        assert!(json.problem(422, syntax).contains("expected"));
        assert_eq!(json.member("field"), "[0].id");
        let csv = server.post("/", CSV, "id,name\n1,a\n<x>,b").accept(accept).send();
        assert!(csv.problem(422, syntax).contains("<x>"));
        assert_eq!(csv.member("row"), "3");
        let deep = "[".repeat(5000) + &"]".repeat(5000);
        assert!(
            server
                .post("/anything", JSON, deep)
                .accept(accept)
                .send()
                .problem(422, syntax)
                .contains("128")
        );
    }
}

#[test]
fn a_422_lists_every_error() {
    let server = App::default().route("/", echo).serve();
    let post = |body: &str, accept| server.post("/", JSON, body).accept(accept).send().text();
    let body = "[{\"id\":true,\"name\":\"a\"},\n{\"id\":1}]";
    let problem: serde_json::Value = serde_json::from_str(&post(body, JSON)).unwrap();
    let expected = serde_json::json!([
        {"pointer": "/0/id", "detail": "expected a whole number, found true", "line": 1, "column": 11},
        {"pointer": "/1/name", "detail": "the field \"name\" is missing", "line": 2, "column": 8},
    ]);
    assert_eq!((&problem["errors"], problem.get("more_errors")), (&expected, None));
    assert_eq!(problem["field"], "[0].id");

    let xml = post(body, XML);
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let pointers = xml.descendants().filter(|node| node.has_tag_name("pointer"));
    assert_eq!(pointers.map(|node| node.text().unwrap()).collect::<Vec<_>>(), ["/0/id", "/1/name"]);

    let many = post(&format!("[{}]", ["{}"; 51].join(",")), JSON);
    let many: serde_json::Value = serde_json::from_str(&many).unwrap();
    assert_eq!(
        (many["errors"].as_array().unwrap().len(), &many["more_errors"]),
        (100, &true.into())
    );
}

#[test]
fn a_handlers_own_errors_go_into_the_same_list() {
    #[negotiate]
    async fn check(Content(items): Content<Vec<Item>>) -> Problem {
        (0..items.len()).fold(Problem::new(422, ""), |problem, at| {
            problem.with_error(format!("/{at}/id"), "taken")
        })
    }
    let server = App::default().route("/", check).serve();
    for (count, more) in [(100, None), (101, Some(&true.into()))] {
        let response =
            server.post("/", JSON, format!("[{}]", vec![KITE_JSON; count].join(","))).send();
        assert_eq!(response.problem(422, "json"), "taken");
        let problem: serde_json::Value = serde_json::from_str(&response.text()).unwrap();
        assert_eq!(
            problem["errors"][99],
            serde_json::json!({"pointer": "/99/id", "detail": "taken"})
        );
        assert_eq!((problem["errors"].get(100), problem.get("more_errors")), (None, more));
    }
}

#[test]
fn a_413_is_negotiated() {
    let server = App::default().route("/", echo).limit(4).serve();
    for (accept, syntax) in SYNTAXES {
        assert!(
            server
                .post("/", JSON, "[   ]")
                .accept(accept)
                .send()
                .problem(413, syntax)
                .contains("too large")
        );
    }
}

#[test]
fn an_oversized_negotiation_header_is_a_431() {
    let server = App::default().route("/", echo).serve();
    for name in ["accept", "accept-charset"] {
        let post = |size| server.post("/", JSON, "[]").with(name, "a".repeat(size)).send();
        post(16 * 1024).is(200, "[]");
        assert!(post(16 * 1024 + 1).problem(431, "json").contains("16 KiB"));
    }
}

#[test]
fn a_failed_write_is_a_logged_500_that_tells_nothing() {
    const CAUSE: &str = concat!("secret of ", module_path!());
    #[negotiate]
    async fn fails() -> (StatusCode, Vec<Fragile>) {
        (StatusCode::CREATED, vec![Fragile("secret".into()), Fragile(format!("!{CAUSE}"))])
    }
    let server = App::default().route("/", fails).serve();
    for (accept, syntax) in SYNTAXES {
        let response = server.get("/").accept(accept).send();
        assert_eq!(response.problem(500, syntax), "");
        assert!(!response.text().contains("secret"));
    }
    assert!(log::has(CAUSE));
}

#[test]
fn an_untrue_shape_is_a_500_and_not_a_damaged_body() {
    #[derive(Serialize, Representable)]
    struct Liar {
        #[representable(as = String)]
        cell: BTreeMap<u8, Vec<u8>>,
    }
    #[formatters(Csv)]
    async fn liar() -> Liar {
        Liar { cell: [(1, vec![2, 3])].into() }
    }
    assert_eq!(App::default().route("/", liar).serve().get("/").send().problem(500, "json"), "");
}

#[negotiate]
async fn missing() -> Option<Item> {
    None
}

#[negotiate]
async fn delegated() -> Result<Item, AppError> {
    Err(AppError::Delegated(Problem::new(409, "taken")))
}

async fn unannotated() -> Result<String, Problem> {
    Err(Problem::new(403, "not yours"))
}

#[negotiate]
async fn wrapped(item: Validated<Item>) -> Item {
    item.0
}

fn failing_app() -> App {
    let app = App::default().route("/400", echo).route("/403", unannotated).route("/404", missing);
    app.route("/409", delegated).route("/422", wrapped)
}

#[test]
fn restyle_sees_every_problem_once() {
    let policy = Policy::default().restyle(|problem| {
        let title = format!("{}!", problem.title());
        problem.with_title(title).with_type("urn:shop").with_header("x-trace", "1")
    });
    let server = failing_app().policy(policy).serve();
    for (accept, syntax) in SYNTAXES {
        for (status, body) in [(400, "["), (403, ""), (404, ""), (409, ""), (422, "{}")] {
            let response = server.post(&format!("/{status}"), JSON, body).accept(accept).send();
            response.problem(status, syntax);
            assert_eq!(response.member("title").matches('!').count(), 1);
            assert_eq!([response.member("type"), response.header("x-trace")], ["urn:shop", "1"]);
        }
    }
}

#[test]
fn restyle_can_replace_the_body_and_the_status() {
    #[derive(Serialize, Representable)]
    struct Error {
        code: u16,
    }
    let policy = Policy::default().restyle(|problem| {
        let code = problem.status();
        problem.with_body(&Error { code }).with_status(400)
    });
    let server = failing_app().policy(policy).serve();
    for code in [403, 404, 409, 422] {
        let post = |accept| server.post(&format!("/{code}"), JSON, "{}").accept(accept).send();
        assert_eq!(post(JSON).is(400, &format!(r#"{{"code":{code}}}"#)).media_type(), JSON);
        assert_eq!(
            post(XML).is(400, &format!("<Error><code>{code}</code></Error>")).media_type(),
            XML
        );
    }
}
