//! `Content`, `Reply` and `Streamed` in handlers whose signatures do not name the value.

use std::sync::Barrier;

use conneg::{
    Content as Json, Formatter, Mapping, Negotiator, Policy, Reply, Representable, Streamed,
    formatters, negotiate,
};
use futures_util::{StreamExt, stream};
use serde_json::json;

use super::framework::*;
use crate::harness::samples::*;

#[derive(serde::Serialize, Representable)]
struct Envelope<T> {
    ok: bool,
    data: T,
}

responds_with!([T: serde::Serialize + Representable] Envelope<T>, |envelope| respond(202, &[("x-own", "1")], Json(&envelope)));

async fn hidden() -> impl Responder {
    Json(kite())
}

async fn with_status(status: Path<u16>) -> Response {
    let headers = [("vary", "Origin"), ("content-type", JSON), ("set-cookie", "a=b")];
    respond(*status, &headers, Json(kite()))
}

async fn enveloped() -> Envelope<Item> {
    Envelope { ok: true, data: kite() }
}

fn app() -> App {
    let app = App::default().route("/hidden", hidden).route("/status/{status}", with_status);
    let app =
        app.route("/envelope", enveloped).route("/any", || async { Json(json!({ "a": [1] })) });
    app.route("/echo", |item: Json<Item>| async { item })
}

#[test]
fn under_a_policy_every_content_is_negotiated() {
    let server = app().policy(Policy::default()).serve();
    for (accept, body) in [(JSON, KITE_JSON), (XML, KITE_XML), (CSV, KITE_CSV)] {
        let hidden = server.get("/hidden").accept(accept).send();
        assert_eq!(hidden.is(200, body).vary(), "accept accept-charset");
        let own = server.get("/status/201").accept(accept).send();
        assert_eq!(own.is(201, body).media_type(), accept);
        assert_eq!([own.vary(), own.header("set-cookie")], ["accept accept-charset origin", "a=b"]);
    }
    server.post("/echo", XML, KITE_XML).send().is(200, KITE_XML);
    let envelope = server.get("/envelope").accept(XML).send();
    assert_eq!([envelope.member("ok"), envelope.header("x-own")], ["true", "1"]);
    assert_eq!((envelope.status, envelope.media_type().as_str()), (202, XML));
    assert_eq!(server.get("/any").accept(XML).send().media_type(), XML);
    server.get("/any").accept(CSV).send().is(200, r#"{"a":[1]}"#);
    let wide = server.get("/status/200").with("accept-charset", "utf-16").send();
    assert_eq!(wide.header("content-type"), "application/json; charset=utf-16");
}

#[test]
fn mappings_and_an_applications_own_negotiator_see_their_headers() {
    struct ByCookie;

    impl conneg::Negotiate for ByCookie {
        fn negotiate<'a>(
            &self,
            request: &dyn conneg::Request,
            offers: conneg::Offers<'a>,
        ) -> Result<conneg::Choice<'a>, conneg::Refusal> {
            let offer =
                offers.iter().find(|it| request.header("cookie") == Some(it.name().as_bytes()));
            Ok(offer.ok_or(conneg::Refusal::NotAcceptable)?.choose(request, conneg::Reason::Custom))
        }

        fn vary(&self, _: conneg::Offers<'_>) -> conneg::Vary {
            conneg::Vary::new()
        }

        fn path_extensions(&self) -> Vec<String> {
            Vec::new()
        }
    }
    app()
        .policy(Policy::new(ByCookie))
        .serve()
        .get("/hidden")
        .with("cookie", "csv")
        .send()
        .is(200, KITE_CSV);

    let negotiator = Negotiator::new().mapping(Mapping::header("X-Format", "a:b", XML));
    let negotiator =
        negotiator.mapping(Mapping::extension("csv", CSV)).mapping(Mapping::query_name("format"));
    let server = app().policy(Policy::new(negotiator)).serve();
    assert!(
        server
            .get("/hidden")
            .with("x-format", "a:b")
            .send()
            .is(200, KITE_XML)
            .vary()
            .ends_with("x-format")
    );
    server.get("/hidden.csv").send().is(200, KITE_CSV);
    server.get("/hidden?format=xml").send().is(200, KITE_XML);
}

#[test]
fn with_no_policy_or_on_another_task_it_gets_the_first_format() {
    async fn elsewhere() -> String {
        std::thread::spawn(|| label_of(&respond(200, &[], Json(kite())))).join().unwrap()
    }
    let alone = app().serve().get("/hidden").accept(XML).send();
    assert_eq!(alone.is(200, KITE_JSON).header("vary"), "");
    let server = App::default().route("/", elsewhere).policy(Policy::default()).serve();
    server.get("/").accept(XML).send().is(200, "application/json; charset=utf-8");
}

#[test]
fn an_attribute_does_the_same_with_no_policy() {
    #[negotiate]
    async fn opaque(item: Json<Item>) -> impl Responder {
        item
    }
    #[negotiate]
    async fn built() -> Result<Response, AppError> {
        tokio::task::yield_now().await;
        Ok(respond(201, &[], Json(kite())))
    }
    #[formatters(Json, Csv, Html)]
    async fn narrowed() -> Result<impl Responder, AppError> {
        Ok(Json(kite()))
    }
    #[negotiate]
    async fn named(is_found: Path<bool>) -> Result<Json<Option<Item>>, AppError> {
        if *is_found { Ok(Json(None)) } else { Err(AppError::Described(kite())) }
    }
    let app =
        App::default().route("/opaque", opaque).route("/built", built).route("/narrowed", narrowed);
    let server = app.route("/named/{is_found}", named).serve();
    server.post("/opaque", JSON, KITE_JSON).accept(CSV).send().is(200, KITE_CSV);
    assert_eq!(
        server.get("/built").accept(XML).send().is(201, KITE_XML).vary(),
        "accept accept-charset"
    );
    server.get("/narrowed").accept(CSV).send().is(200, KITE_CSV);
    server.get("/narrowed").accept(XML).send().is(200, KITE_JSON);
    server.get("/named/true").send().is(200, "null");
    server.get("/named/false").accept(XML).send().is(409, KITE_XML);
    assert!(named_endpoint().answers().contains(&XML) && opaque_endpoint().bodies().contains(&CSV));
}

#[test]
fn an_error_keeps_its_status_and_only_a_success_is_refused() {
    async fn unwritable() -> Response {
        respond(201, &[], Json(Fragile("!".into())))
    }
    async fn failing() -> Result<Response, AppError> {
        Err(AppError::Described(kite()))
    }
    let app = app().route("/unwritable", unwritable).route("/failing", failing);
    let server = app.policy(Policy::new(Negotiator::new().strict(true))).serve();
    server.get("/status/404").accept("image/png").send().is(404, KITE_JSON);
    server.get("/failing").accept("image/png").send().is(409, KITE_JSON);
    server.get("/failing").accept(XML).send().is(409, KITE_XML);
    let refused = server.get("/status/201").accept("image/png").send();
    assert!(refused.problem(406, "json").contains(CSV));
    assert_eq!(refused.header("set-cookie"), "a=b");
    server.get("/unwritable").accept(XML).send().problem(500, "xml");
}

#[test]
fn requests_that_take_turns_on_one_thread_keep_their_own_formats() {
    static ALL_HAVE_COME: tokio::sync::OnceCell<tokio::sync::Barrier> =
        tokio::sync::OnceCell::const_new();
    const ASKED: [(&str, &str, &str); 4] = [
        ("/in/turns", XML, KITE_XML),
        ("/in/turns", CSV, KITE_CSV),
        ("/turns", XML, KITE_JSON),
        ("/in/turns", JSON, KITE_JSON),
    ];
    async fn turns() -> Response {
        let barrier =
            ALL_HAVE_COME.get_or_init(async || tokio::sync::Barrier::new(ASKED.len())).await;
        barrier.wait().await;
        let response = respond(200, &[], Json(kite()));
        barrier.wait().await;
        response
    }
    let inner = App::default().route("/turns", turns).policy(Policy::default());
    let (server, start) = (
        App::default().route("/turns", turns).nest("/in", inner).serve(),
        Barrier::new(ASKED.len()),
    );
    std::thread::scope(|scope| {
        for (url, accept, body) in ASKED {
            let (server, start) = (&server, &start);
            scope.spawn(move || {
                for _ in 0..10 {
                    start.wait();
                    server.get(url).accept(accept).send().is(200, body);
                }
            });
        }
    });
}

#[test]
fn a_reply_has_its_validators_once_its_status_is_known() {
    async fn versioned(status: Path<u16>) -> Response {
        respond(*status, &[], Reply::new(vec![kite(); 9]).version(1).download("kites"))
    }
    let app = App::default().route("/{status}", versioned).compressed();
    let server = app.policy(Policy::default()).serve();
    let get = |url, coding| server.get(url).accept(CSV).with("accept-encoding", coding);
    let (plain, coded) = (get("/200", "identity").send(), get("/200", "gzip").send());
    assert_eq!(plain.header("content-disposition"), r#"attachment; filename="kites.csv""#);
    assert_ne!(plain.header("etag"), coded.header("etag"));
    let cached = get("/200", "gzip").with("if-none-match", coded.header("etag")).send();
    assert_eq!(cached.is(304, "").header("content-encoding"), "");
    get("/200", "gzip").with("if-match", "\"other\"").send().problem(412, "json");
    get("/410", "identity").with("if-none-match", "*").send().is(410, &plain.text());
}

#[test]
fn a_stream_has_the_bytes_of_the_list_whether_or_not_its_first_row_is_ready() {
    async fn rows(shape: Path<(bool, usize)>) -> impl Responder {
        let (waits, count) = *shape;
        let wait = stream::iter(waits.then_some(())).filter_map(|()| async {
            tokio::task::yield_now().await;
            None
        });
        Streamed::<Item>::new(wait.chain(stream::iter(vec![kite(); count])))
    }
    async fn whole(count: Path<usize>) -> impl Responder {
        Json(vec![kite(); *count])
    }
    let app = App::default().route("/rows/{waits}/{count}", rows).route("/whole/{count}", whole);
    let server = app.policy(Policy::default()).serve();
    for (accept, charset) in [(JSON, "utf-8"), (XML, "utf-16"), (CSV, "utf-8")] {
        let get = |url: String| {
            let response = server.get(&url).accept(accept).with("accept-charset", charset).send();
            (response.header("content-type"), response.body)
        };
        for (waits, count) in [(false, 0), (false, 3), (true, 0), (true, 3)] {
            assert_eq!(get(format!("/rows/{waits}/{count}")), get(format!("/whole/{count}")));
        }
    }
}

#[test]
fn a_workbook_is_packed_on_a_worker_thread_here_too() {
    use conneg::formats::Xlsx;

    #[derive(Clone, serde::Serialize, Representable)]
    #[formatters(Xlsx)]
    struct Count {
        count: u32,
    }
    let rows = || vec![Count { count: 1 }; 1000];
    let server = App::default().route("/", move || async move { Json(rows()) }).serve();
    let response = server.get("/").send();
    assert_eq!(response.body, conneg::write_with(&Xlsx::DEFAULT, &rows()).unwrap());
    assert_eq!(response.header("transfer-encoding"), "chunked");
}
