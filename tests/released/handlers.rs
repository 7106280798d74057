//! Handlers that both frameworks serve, and the responses that they give.

use conneg::{
    Content, IntoStatus, Language, Mapping, Negotiation, Negotiator, Policy, Problem, ReadError,
    Rendered, Reply, Streamed, WriteError, formatters, negotiate,
};
use futures_util::{StreamExt, stream};

use crate::formats::{Item, item};

#[formatters(Json, Csv)]
pub async fn create(Content(item): Content<Item>) -> Reply<Item> {
    Reply::created("/items/1", item).header("x-shop", "open")
}

#[formatters(Json)]
pub async fn maybe(body: Option<Content<u8>>) -> Option<u8> {
    body.map(|body| *body)
}

#[negotiate]
pub async fn nothing() {}

#[negotiate]
pub async fn greet(language: Language) -> String {
    format!("{language} {}", language.as_str().len() + language.len())
}

#[formatters(Csv)]
pub async fn export() -> Reply<Streamed<Item>> {
    Reply::new(Streamed::new(stream::iter([item(1), item(2)]))).status(202).download("items")
}

#[negotiate]
pub async fn fail() -> Result<u8, Problem> {
    Err(Problem::new(409, "taken").with_header("retry-after", "5"))
}

pub async fn by_hand(negotiation: Negotiation<u8>) -> Result<Rendered, Problem> {
    negotiation.respond(&7)
}

pub fn policy() -> Policy {
    let negotiator = Negotiator::new().mapping(Mapping::extension("csv", "text/csv"));
    Policy::new(negotiator).languages(["en", "de"]).restyle(|problem| problem.with_field("shop", 1))
}

pub struct Case {
    pub path: &'static str,
    pub header: (&'static str, &'static str),
    pub body: &'static str,
    /// Pieces of the response as [`Case::check`] prints it.
    expected: &'static [&'static str],
}

impl Case {
    pub fn check<'a>(
        &self,
        status: u16,
        headers: impl Iterator<Item = (&'a str, &'a [u8])>,
        body: &[u8],
    ) {
        let text = String::from_utf8_lossy;
        let headers: String =
            headers.map(|(name, value)| format!("{name}: {}\n", text(value))).collect();
        let response = format!("status {status}\n{headers}\n{}", text(body));
        for piece in self.expected {
            assert!(response.contains(piece), "{}: no {piece:?} in {response}", self.path);
        }
    }
}

const fn case(
    path: &'static str,
    header: (&'static str, &'static str),
    body: &'static str,
    expected: &'static [&'static str],
) -> Case {
    Case { path, header, body, expected }
}

const JSON: (&str, &str) = ("content-type", "application/json");
const XML: (&str, &str) = ("accept", "application/xml");

/// Each is a POST.
#[rustfmt::skip]
pub const CASES: &[Case] = &[
    case("/create.csv", JSON, r#"{"id":1,"name":"Tea"}"#,
        &["status 201", "location: /items/1", "x-shop: open", "vary: Accept", "\nid,name\r\n1,Tea\r\n"]),
    case("/create", JSON, r#"{"id":"x","name":""}"#,
        &["status 422", "application/problem+json", r#""field":"id""#, r#""line":1"#, r#""shop":1"#]),
    case("/create", JSON, "{", &["status 400"]),
    case("/create", ("content-type", "image/png"), "x", &["status 415", r#""supported":["#]),
    case("/maybe", JSON, "5", &["status 200", "\n\n5"]),
    case("/maybe", JSON, "", &["status 404"]),
    case("/nothing", XML, "", &["status 204"]),
    case("/greet", ("accept-language", "de-AT"), "", &["content-language: de", "\"de 4\""]),
    case("/export", XML, "", &["status 202", "items.csv", "\nid,name\r\n1,Tea\r\n2,Tea\r\n"]),
    case("/fail", XML, "", &["status 409", "application/problem+xml", "retry-after: 5", ">taken<"]),
    case("/by-hand", XML, "", &["status 200", "application/xml", ">7<"]),
    case("/tuple", JSON, "", &["status 202", "x-a: b", "\n\n1"]),
    case("/own", XML, "", &["status 418"]),
];

#[test]
fn a_problem_is_built_and_inspected() {
    struct Gone;
    impl IntoStatus for Gone {
        fn into_status(self) -> u16 {
            410
        }
    }
    let problem = Problem::new(http::StatusCode::CONFLICT, "a")
        .with_status(Gone)
        .with_detail("b")
        .with_title("c")
        .with_type("urn:d")
        .with_instance("/e")
        .with_field("f", 1)
        .with_body(&item(1));
    assert_eq!((problem.status(), problem.detail(), problem.title()), (410, "b", "c"));
    assert_eq!(problem.clone().field("f"), Some(&1.into()));
    assert!((&problem as &dyn std::error::Error).to_string().contains('b'));
    assert!(!Problem::internal("secret").detail().contains("secret"));
    assert_eq!(Problem::from(ReadError::empty()).status(), 400);
    assert_eq!(Problem::from(WriteError::new("a")).status(), 500);
}

#[tokio::test]
async fn plain_functions_give_plain_values() {
    let mut content = Content(item(1));
    content.id += 1;
    assert_eq!(create_plain(content.clone()).await.value(), &item(2));
    assert_eq!(maybe_plain(Some(Content::default())).await, Some(0));
    assert_eq!(greet_plain(Language::new("en")).await, "en 4");
    let rows = stream::iter([Ok(1), Err(std::io::Error::other("lost"))]);
    let rows: Vec<_> = Streamed::<u8>::new(rows).collect().await;
    assert!(matches!(rows[..], [Ok(1), Err(_)]));
    assert!(
        !format!("{:?}", [Policy::default(), Policy::new(crate::negotiation::Last)]).is_empty()
    );
}
