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
