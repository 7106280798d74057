//! What a handler can return, and which list writes it.

use conneg::{Negotiation, Negotiator, Policy, Problem, Reply, formatters, negotiate};

use super::framework::*;
use crate::harness::samples::*;

#[negotiate]
async fn one() -> Item {
    kite()
}

#[test]
fn a_value_is_written_by_its_own_list_with_no_policy() {
    let server = App::default().route("/", one).serve();
    let response = server.get("/").send();
    assert_eq!(
        response.is(200, KITE_JSON).header("content-type"),
        "application/json; charset=utf-8"
    );
    assert_eq!(response.header("content-length"), KITE_JSON.len().to_string());
    assert_eq!(
        server.get("/").accept("text/xml").send().is(200, KITE_XML).media_type(),
        "text/xml"
    );
    server.get("/").accept("application/json;q=0.5, text/csv").send().is(200, KITE_CSV);
    server.get("/").accept("image/png").send().is(200, KITE_JSON);
    server.get("/").with("accept", b"\xff;;,\"=/").accept(CSV).send().is(200, KITE_CSV);
}

#[test]
fn head_has_the_headers_of_get_and_no_body() {
    let server = App::default().route("/", one).serve();
    let get = server.get("/").accept(XML).send();
    let head = server.request("HEAD", "/").accept(XML).with("connection", "close").send();
    for name in ["content-type", "content-length", "vary"] {
        assert_eq!(head.header(name), get.header(name));
    }
    assert_eq!((head.status, head.rest()), (200, Vec::new()));
}

#[test]
fn none_is_a_404_problem() {
    #[negotiate]
    async fn find(id: Path<u32>) -> Option<Item> {
        (*id == 1).then(kite)
    }
    let server = App::default().route("/{id}", find).serve();
    server.get("/1").send().is(200, KITE_JSON);
    server.get("/2").accept(CSV).send().problem(404, "json");
    server.get("/2").accept("text/xml").send().problem(404, "xml");
}

#[test]
fn unit_is_a_204_even_in_strict_mode() {
    #[negotiate]
    async fn nothing() {}
    let strict = Policy::new(Negotiator::new().strict(true));
    let server = App::default().route("/", nothing).policy(strict).serve();
    let response = server.get("/").accept("image/png").with("connection", "close").send();
    assert_eq!(response.is(204, "").header("content-type"), "");
    assert_eq!(response.rest(), b"");
}

#[test]
fn the_value_in_a_tuple_is_negotiated() {
    type Headers = [(&'static str, &'static str); 1];
    #[negotiate]
    async fn accepted(id: Path<u32>) -> (StatusCode, Headers, Option<Item>) {
        (StatusCode::ACCEPTED, [("x-job", "7")], (*id == 1).then(kite))
    }
    #[negotiate]
    async fn bad_header() -> (StatusCode, Headers, Item) {
        (StatusCode::ACCEPTED, [("x-job", "a\nb")], kite())
    }
    let server = App::default().route("/bad", bad_header).route("/{id}", accepted).serve();
    assert_eq!(server.get("/1").accept(CSV).send().is(202, KITE_CSV).header("x-job"), "7");
    let missing = server.get("/2").send();
    missing.problem(404, "json");
    assert_eq!(missing.header("x-job"), "");
    assert_eq!(server.get("/bad").send().status, 500);
}

#[test]
fn headers_and_problems_at_the_end_of_a_tuple_are_no_value() {
    #[negotiate]
    async fn moved() -> (StatusCode, [(&'static str, &'static str); 1]) {
        (StatusCode::FOUND, [("location", "/there")])
    }
    #[negotiate]
    async fn refused() -> (StatusCode, Problem) {
        (StatusCode::CONFLICT, Problem::new(400, "no"))
    }
    let server = App::default().route("/moved", moved).route("/refused", refused).serve();
    assert_eq!(server.get("/moved").send().is(302, "").header("location"), "/there");
    server.get("/refused").accept(XML).send().problem(409, "xml");
}

#[test]
fn a_value_is_never_sent_under_a_false_label() {
    type Labelled = ([(&'static str, String); 1], Vec<u8>);
    #[negotiate]
    async fn bytes(subtype: Path<String>) -> Result<Labelled, Problem> {
        match subtype.as_str() {
            "none" => Err(Problem::new(404, "")),
            subtype => Ok(([("content-type", format!("application/{subtype}"))], vec![1])),
        }
    }
    let server = App::default().route("/{subtype}", bytes).serve();
    server.get("/pdf").send().problem(500, "json");
    assert_eq!(server.get("/ld+json").send().is(200, "[1]").media_type(), "application/ld+json");
    server.get("/ld+json").accept(XML).send().problem(500, "xml");
    server.get("/none").send().problem(404, "json");
}

#[test]
fn the_frameworks_own_answers_pass_through() {
    #[formatters(Json)]
    impl Passed {
        pub async fn text() -> Response {
            plain_text(StatusCode::OK, "as it is")
        }

        pub async fn moved() -> Redirect {
            see_other("/there")
        }

        pub async fn status() -> StatusCode {
            StatusCode::GONE
        }
    }
    struct Passed;
    let app = App::default()
        .route("/text", Passed::text)
        .route("/moved", Passed::moved)
        .route("/status", Passed::status);
    let server = app.policy(Policy::new(Negotiator::new().strict(true))).serve();
    let get = |url| server.get(url).accept("image/png").send();
    assert_eq!(get("/text").is(200, "as it is").media_type(), "text/plain");
    assert_eq!(get("/moved").is(303, "").header("location"), "/there");
    get("/status").is(410, "");
}

#[test]
fn a_reply_sets_status_headers_and_a_file_name() {
    #[negotiate]
    async fn reply(kind: Path<String>) -> Reply<Item> {
        match kind.as_str() {
            "created" => Reply::created("/items/é 1", kite()),
            "marked" => Reply::new(kite())
                .status(StatusCode::ACCEPTED)
                .header("x-a", "1")
                .header("x-a", "2"),
            "plain" => Reply::new(kite()).download("items"),
            "odd" => Reply::new(kite()).download("a/\"é\"\n"),
            _ => Reply::new(kite()).header("x-a", "1\r\nx-b: 2"),
        }
    }
    let server = App::default().route("/{kind}", reply).serve();
    assert_eq!(
        server.get("/created").accept(XML).send().is(201, KITE_XML).header("location"),
        "/items/%C3%A9%201"
    );
    assert_eq!(server.get("/marked").send().is(202, KITE_JSON).header("x-a"), "1, 2");
    let disposition =
        |url, accept| server.get(url).accept(accept).send().header("content-disposition");
    assert_eq!(disposition("/plain", CSV), r#"attachment; filename="items.csv""#);
    assert_eq!(
        disposition("/odd", XML),
        r#"attachment; filename="a_____.xml"; filename*=UTF-8''a_%22%C3%A9%22_.xml"#
    );
    server.get("/split").send().problem(500, "json");
}

#[test]
fn an_error_is_negotiated_if_it_delegates_to_a_problem() {
    type AppResult<T> = Result<T, AppError>;
    #[negotiate]
    async fn own(id: Path<u32>) -> AppResult<Option<Item>> {
        match *id {
            1 => Ok(Some(kite())),
            2 => Ok(None),
            3 => {
                Err(AppError::Delegated(Problem::new(409, "taken").with_header("retry-after", "5")))
            }
            _ => Err(AppError::Teapot),
        }
    }
    #[negotiate]
    async fn direct() -> Result<(), Problem> {
        Err(Problem::new(StatusCode::FORBIDDEN, "not yours").with_field("owner", "Ann"))
    }
    let server = App::default().route("/direct", direct).route("/{id}", own).serve();
    server.get("/1").accept(CSV).send().is(200, KITE_CSV);
    for (accept, syntax) in [(JSON, "json"), (XML, "xml"), (CSV, "json")] {
        let get = |url| server.get(url).accept(accept).send();
        get("/2").problem(404, syntax);
        let taken = get("/3");
        assert_eq!(taken.problem(409, syntax), "taken");
        assert_eq!([taken.header("x-app"), taken.header("retry-after")], ["seen", "5"]);
        get("/4").is(418, "teapot");
        let refused = get("/direct");
        assert_eq!([refused.problem(403, syntax), refused.member("owner")], ["not yours", "Ann"]);
    }
}

#[formatters(Csv(delimiter = b';'), Json)]
mod reports {
    use crate::harness::samples::{Item, kite};

    pub async fn flat() -> Vec<Item> {
        vec![kite()]
    }

    pub async fn nested() -> Vec<Vec<Item>> {
        vec![vec![kite()]]
    }

    #[formatters(Xml)]
    pub async fn own() -> Item {
        kite()
    }
}

#[test]
fn the_nearest_list_writes() {
    #[negotiate]
    async fn unlisted() -> u8 {
        7
    }
    let app = App::default().route("/flat", reports::flat).route("/nested", reports::nested);
    let server = app.route("/own", reports::own).route("/unlisted", unlisted).serve();
    server.get("/flat").accept(XML).send().is(200, "id;name\r\n1;Kite\r\n");
    server.get("/nested").accept(CSV).send().is(200, &format!("[[{KITE_JSON}]]"));
    server.get("/own").accept(JSON).send().is(200, KITE_XML);
    server.get("/unlisted").accept(CSV).send().is(200, "7");
    assert_eq!(server.get("/unlisted").accept(XML).send().media_type(), XML);
    assert_eq!(reports::nested_endpoint().answers(), [JSON, "text/json"]);
}

#[test]
fn a_handler_can_answer_by_hand() {
    async fn own_list(negotiation: Negotiation<Item>) -> Result<conneg::Rendered, Problem> {
        negotiation.respond(&item(1, negotiation.choice().name()))
    }
    #[formatters(Csv(delimiter = b';'))]
    async fn listed(negotiation: Negotiation<Item>) -> Result<conneg::Rendered, Problem> {
        negotiation.respond(&kite())
    }
    let app = App::default().route("/own", own_list).route("/listed", listed);
    let server = app.policy(Policy::new(Negotiator::new().strict(true))).serve();
    assert_eq!(
        server.get("/own").accept(CSV).send().is(200, "id,name\r\n1,csv\r\n").vary(),
        "accept accept-charset"
    );
    server.get("/own").accept("image/png").send().problem(406, "json");
    server.get("/listed").send().is(200, "id;name\r\n1;Kite\r\n");
    server.get("/listed").accept(JSON).send().problem(406, "json");
}

#[test]
fn jsonp_needs_a_get_with_a_good_callback() {
    #[formatters(Json, Jsonp)]
    async fn script() -> Item {
        item(1, "\u{2028}")
    }
    let server = App::default().route("/", script).serve();
    let response = server.get("/?callback=app.on_1").accept(JSON).send();
    response.is(200, r#"/**/app.on_1({"id":1,"name":"\u2028"});"#);
    assert_eq!(
        [response.media_type(), response.header("x-content-type-options")],
        ["text/javascript", "nosniff"]
    );
    assert_eq!(server.get("/").accept("text/javascript, */*; q=0.01").send().media_type(), JSON);
    assert_eq!(server.request("POST", "/?callback=f").body("").send().media_type(), JSON);
    for callback in ["alert(1)", "", "1a", "a..b", &"a".repeat(129)] {
        assert!(
            server
                .get(&format!("/?callback={callback}"))
                .send()
                .problem(400, "json")
                .contains("callback")
        );
    }
}
