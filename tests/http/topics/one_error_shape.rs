//! Every error as a problem: the framework's own, a query's, and a format that the URL names in vain.

use conneg::{Mapping, Negotiator, Policy, Problem, Representable, formatters, negotiate};
use serde_json::json;

use super::framework::*;
use crate::harness::log;
use crate::harness::samples::*;

#[test]
fn a_plain_or_empty_error_becomes_a_problem_with_its_status_and_headers() {
    #[derive(serde::Serialize, Representable)]
    struct Note;

    impl conneg::formats::ToText for Note {
        fn to_text(&self) -> Result<String, Box<dyn std::error::Error>> {
            Ok("a note".to_owned())
        }
    }
    #[formatters(TextPage)]
    async fn page() -> (StatusCode, Note) {
        (StatusCode::GONE, Note)
    }
    const LONG: &str = "a text that is long enough for a compressor to take";
    let app = || {
        App::default()
            .route("/number/{number}", |number: Path<u8>| async move { number.to_string() })
            .route("/text", || async { plain_text(StatusCode::IM_A_TEAPOT, LONG) })
            .route("/empty", || async {
                respond(429, &[("retry-after", "5")], plain_text(StatusCode::OK, ""))
            })
            .route("/json", || async { respond(409, &[], conneg::Content(kite())) })
            .route("/page", page)
            .compressed()
    };
    let before = app().policy(Policy::default()).serve();
    let policy = Policy::default().errors_as_problems(true).restyle(|it| it.with_field("id", 7));
    let server = app().policy(policy).serve();
    for url in ["/number/x", "/text", "/empty", "/nowhere"] {
        let plain = before.get(url).send();
        assert!(!plain.media_type().contains("problem"));
        for (accept, syntax) in [(JSON, "json"), (XML, "xml")] {
            let response = server.get(url).accept(accept).with("accept-encoding", "gzip").send();
            assert_eq!(response.problem(plain.status, syntax), plain.text(), "{url}");
            assert_eq!(
                [response.member("id"), response.header("retry-after")],
                ["7".into(), plain.header("retry-after")]
            );
            assert!(response.vary().starts_with("accept "));
        }
    }
    server.get("/number/7").send().is(200, "7");
    server.get("/json").send().is(409, KITE_JSON);
    server.get("/page").send().is(410, "a note");
}

#[derive(Debug, serde::Deserialize, Representable)]
#[serde(deny_unknown_fields)]
struct Filter {
    tag: Vec<String>,
    since: Option<chrono::NaiveDate>,
    page: u8,
}

#[negotiate]
async fn search(filter: conneg::Query<Filter>) -> String {
    format!("{:?} {:?} {}", filter.tag, filter.since, filter.page)
}

#[test]
fn a_query_is_read_as_a_form_is_without_the_policys_keys() {
    #[derive(serde::Deserialize, Representable)]
    struct Own {
        format: String,
    }
    let policy = Policy::new(Negotiator::new().mapping(Mapping::query_name("format")));
    let app = App::default()
        .route("/", search)
        .route("/own", |own: conneg::Query<Own>| async { own.0.format });
    let server = app.policy(policy).serve();
    let found = |query| server.get(query).send().text();
    assert_eq!(found("/?page=1&since="), r#""[] None 1""#);
    assert_eq!(
        found("/?tag=a+b&tag[]=%C3%A9&since=14.03.2024&page=2&Format=json"),
        r#""[\"a b\", \"é\"] Some(2024-03-14) 2""#
    );
    assert_eq!(found("/own?format=xml"), "xml");

    for accept in [JSON, XML] {
        let refused = server.get("/?since=never&typo=1").accept(accept).send();
        let problem: Problem =
            conneg::read(&refused.header("content-type"), &refused.body).unwrap();
        let errors = problem.field("errors").unwrap().as_array().unwrap();
        let parameters: Vec<_> = errors.iter().map(|error| &error["parameter"]).collect();
        assert_eq!((refused.status, json!(parameters)), (400, json!(["since", "typo", "page"])));
    }
}

#[test]
fn a_problem_reads_back_from_json_and_xml() {
    #[negotiate]
    async fn take(_: conneg::Content<Vec<Item>>) -> Result<Item, Problem> {
        let problem = Problem::new(409, "a < b").with_title("Taken").with_type("urn:taken");
        Err(problem
            .with_instance("/7")
            .with_field("by", json!({ "names": ["Ann"], "city": "Oslo" })))
    }
    let server = App::default().route("/", take).serve();
    for (label, body) in
        [(JSON, "[]"), (CSV, "id,name\nx,a"), (CSV, "id,name\nx,a\ny,b"), ("a/b", "")]
    {
        let [from_json, from_xml] = [JSON, XML].map(|accept| {
            let response = server.post("/", label, body).accept(accept).send();
            let problem: Problem =
                conneg::read(&response.header("content-type"), &response.body).unwrap();
            assert_eq!(
                (problem.status(), problem.detail()),
                (response.status, &*response.member("detail"))
            );
            let fields = ["by", "errors", "row", "supported"].map(|name| problem.field(name));
            assert!(fields.iter().any(Option::is_some));
            format!(
                "{} {} {:?} {}",
                problem.title(),
                problem.type_uri(),
                problem.instance(),
                json!(fields.map(sorted))
            )
        });
        assert_eq!(from_json, from_xml);
    }
    assert!(conneg::read::<Problem>(JSON, br#"{"title":"no status"}"#).is_err());
}

fn sorted(field: Option<&serde_json::Value>) -> serde_json::Value {
    let mut field = field.cloned().unwrap_or_default();
    field.sort_all_objects();
    field
}

#[test]
fn a_format_that_the_url_names_in_vain_is_logged_and_can_be_refused() {
    #[derive(serde::Serialize, Representable)]
    struct Order {
        lines_of_this_order: Vec<u8>,
    }
    struct Orders;

    #[formatters(Json, Xml, Csv)]
    impl Orders {
        pub async fn one() -> Order {
            Order { lines_of_this_order: Vec::new() }
        }
    }
    let serve = |strict_url| {
        let negotiator =
            Negotiator::new().mapping(Mapping::extension("csv", CSV)).strict_url(strict_url);
        let app = App::default()
            .route("/order", Orders::one)
            .route("/any", || async { conneg::Content(1) });
        app.policy(Policy::new(negotiator.mapping(Mapping::query_name("format")))).serve()
    };
    assert_eq!(serve(false).get("/order.csv").send().media_type(), JSON);
    assert!(log::has("field `lines_of_this_order` is a list"));
    let server = serve(true);
    for url in ["/order.csv", "/order?format=csv", "/any.csv"] {
        let detail = server.get(url).send().problem(406, "json");
        assert!(detail.contains(XML) && !detail.contains(CSV), "{detail}");
    }
    assert_eq!(server.get("/order").accept(CSV).send().media_type(), JSON);
    assert_eq!(server.get("/order?format=xml").send().media_type(), XML);
}
