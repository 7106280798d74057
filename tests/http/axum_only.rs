//! What has no counterpart under actix-web.

use axum::Router;
use axum::extract::{Path, Request, State};
use axum::middleware::{Next, from_fn};
use axum::routing::{get, post};
use conneg::{Compression, Content, Mapping, Negotiator, Policy, Problem, negotiate};

use crate::harness::axum::serve;
use crate::harness::codings::pack;
use crate::harness::samples::*;

fn with_extension() -> Policy {
    Policy::new(Negotiator::new().mapping(Mapping::extension("csv", CSV)))
}

#[negotiate]
async fn named(Path(name): Path<String>, State(id): State<u32>) -> Item {
    item(id, &name)
}

#[negotiate]
async fn echo(Content(item): Content<Item>) -> Item {
    item
}

#[test]
#[should_panic(expected = "use `policy.around(router)`")]
fn extensions_cannot_be_installed_as_a_layer() {
    let _: Router = Router::new().route("/", post(echo)).layer(with_extension());
}

#[test]
fn a_router_with_extensions_can_be_merged() {
    let items = Router::new().route("/items/{name}", get(named)).with_state(1);
    let others = Router::new().route("/others/{name}", get(named)).with_state(1);
    let server = serve(others.merge(with_extension().around(items)));
    server.get("/items/Kite.csv").send().is(200, KITE_CSV);
    assert_eq!(server.get("/others/Kite.csv").send().member("name"), "Kite.csv");
    assert_eq!(server.request("DELETE", "/items/Kite.csv").send().status, 405);
}

#[test]
fn a_router_with_extensions_keeps_the_parameters_of_its_prefix() {
    #[negotiate]
    async fn both(Path(names): Path<Vec<String>>) -> Vec<String> {
        names
    }
    let items = with_extension().around(Router::new().route("/{name}", get(both)));
    let server = serve(Router::new().nest("/shops/{shop}", items));
    server.get("/shops/a/b.csv").send().is(200, r#"["a","b"]"#);
}

#[test]
fn a_problem_from_middleware_is_negotiated_under_a_policy() {
    let guard = from_fn(|_: Request, _: Next| async { Problem::new(401, "sign in") });
    let server = serve(Router::new().route("/", post(echo)).layer(guard).layer(Policy::default()));
    assert_eq!(server.get("/").accept(XML).send().problem(401, "xml"), "sign in");
}

#[test]
fn a_coded_body_needs_the_layer_which_serves_other_extractors_too() {
    let routes =
        Router::new().route("/", post(echo)).route("/text", post(|text: String| async { text }));
    let (bare, layered) = (serve(routes.clone()), serve(routes.layer(Compression::new())));
    let packed = pack("gzip", KITE_JSON.as_bytes());
    bare.post("/", JSON, &packed).with("content-encoding", "gzip").send().problem(415, "json");
    layered.post("/text", JSON, &packed).with("content-encoding", "gzip").send().is(200, KITE_JSON);
}

#[test]
fn an_uncoded_answer_varies_by_coding_and_keeps_its_status() {
    let server = serve(Router::new().route("/", post(echo)).layer(Compression::new()));
    let response = server.post("/", JSON, KITE_JSON).with("accept-encoding", "*;q=0").send();
    assert_eq!(response.is(200, KITE_JSON).vary(), "accept accept-charset accept-encoding");
}

#[test]
fn a_chunked_body_over_the_limit_of_a_layer_is_a_413() {
    let limit = tower_http::limit::RequestBodyLimitLayer::new(10);
    let routes = Router::new().route("/", post(echo));
    let packed = pack("gzip", KITE_JSON.as_bytes());
    for (routes, coding, body) in [
        (routes.clone(), "identity", KITE_JSON.as_bytes()),
        (routes.layer(Compression::new()), "gzip", &packed),
    ] {
        let server = serve(routes.layer(limit));
        let request = server.request("POST", "/").with("content-type", JSON);
        let response = request.with("content-encoding", coding).chunks([body, b""]).send();
        assert_eq!(response.problem(413, "json"), "the body is too large");
    }
}

#[tokio::test]
async fn head_has_the_headers_of_a_compressed_get_and_no_body() {
    use http_body_util::BodyExt;
    use tower::{Layer, ServiceExt};

    #[negotiate]
    async fn list() -> Vec<Item> {
        vec![kite(); 9]
    }
    let routes = || with_extension().around(Router::new().route("/list", get(list)));
    let layered = routes().layer(Compression::new());
    let wrapped = Router::new().fallback_service(Compression::new().layer(routes()));
    for (app, url) in [(&layered, "/list"), (&layered, "/list.csv"), (&wrapped, "/list")] {
        let request = Request::head(url).header("accept-encoding", "gzip");
        let response = app.clone().oneshot(request.body(axum::body::Body::empty()).unwrap()).await;
        let (head, body) = response.unwrap().into_parts();
        assert_eq!(head.headers["content-encoding"], "gzip");
        assert_eq!(head.headers.get("content-length"), None);
        assert_eq!(body.collect().await.unwrap().to_bytes(), "");
    }
}

#[test]
fn cookies_events_and_typed_paths_work_as_they_did() {
    use axum::http::StatusCode;
    use axum::response::IntoResponseParts;
    use axum::response::sse::{Event, Sse};
    use axum_extra::extract::CookieJar;
    use axum_extra::routing::{RouterExt, TypedPath};
    use futures_util::{Stream, stream};

    #[derive(TypedPath, serde::Deserialize)]
    #[typed_path("/items/{id}")]
    struct ItemPath {
        id: u32,
    }
    #[negotiate]
    async fn typed(ItemPath { id }: ItemPath, Content(sent): Content<Item>) -> Item {
        item(id, &sent.name)
    }
    #[negotiate]
    async fn sign_in(jar: CookieJar) -> (StatusCode, CookieJar) {
        (StatusCode::CREATED, jar.add(("a", "b")))
    }
    #[negotiate]
    async fn with_value(jar: CookieJar) -> (impl IntoResponseParts, Item) {
        (jar.add(("a", "b")), kite())
    }
    #[negotiate]
    async fn events() -> Sse<impl Stream<Item = Result<Event, Problem>>> {
        Sse::new(stream::iter([Ok(Event::default().data("x"))]))
    }
    let routes = Router::new().typed_post(typed).route("/in", get(sign_in));
    let server = serve(routes.route("/value", get(with_value)).route("/events", get(events)));
    server
        .post("/items/1", XML, "<Item><id>9</id><name>Kite</name></Item>")
        .send()
        .is(200, KITE_XML);
    assert_eq!(server.get("/in").send().is(201, "").header("set-cookie"), "a=b");
    assert_eq!(
        server.get("/value").accept(CSV).send().is(200, KITE_CSV).header("set-cookie"),
        "a=b"
    );
    server.get("/events").send().is(200, "data: x\n\n");
}

#[test]
fn a_rejection_an_inner_layer_and_a_405_are_negotiated_under_a_policy() {
    use axum::http::StatusCode;

    struct Admin;

    impl axum::extract::FromRequestParts<()> for Admin {
        type Rejection = (StatusCode, Content<Item>);

        async fn from_request_parts(
            _: &mut axum::http::request::Parts,
            (): &(),
        ) -> Result<Self, Self::Rejection> {
            Err((StatusCode::FORBIDDEN, Content(kite())))
        }
    }
    let guard =
        from_fn(|_: Request, _: Next| async { (StatusCode::UNAUTHORIZED, Content(kite())) });
    let routes = Router::new()
        .route("/layer", post(echo).layer(guard))
        .route("/admin", get(async |Admin| ()));
    let server = serve(routes.layer(Policy::default().errors_as_problems(true)));
    server.get("/layer").accept(XML).send().is(401, KITE_XML);
    server.get("/admin").accept(XML).send().is(403, KITE_XML);
    let refused = server.request("PUT", "/admin").accept(XML).send();
    assert_eq!([refused.problem(405, "xml"), refused.header("allow")], ["", "GET,HEAD"]);
}
