//! The handlers under axum.

use axum::body::{Body, to_bytes};
use axum::http::{Request, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::{Router, routing::post};
use conneg::{Compression, Content, Policy, Problem, negotiate};
use tower::ServiceExt;

use crate::handlers::{self, CASES};

#[negotiate]
async fn tuple() -> (StatusCode, [(&'static str, &'static str); 1], u8) {
    (StatusCode::ACCEPTED, [("x-a", "b")], 1)
}

#[negotiate]
async fn own() -> Response {
    Problem::new(StatusCode::IM_A_TEAPOT, "tea").into_response()
}

#[tokio::test]
async fn each_case() {
    let routes = Router::new()
        .route("/create", post(handlers::create))
        .route("/maybe", post(handlers::maybe))
        .route("/nothing", post(handlers::nothing))
        .route("/greet", post(handlers::greet))
        .route("/export", post(handlers::export))
        .route("/fail", post(handlers::fail))
        .route("/by-hand", post(handlers::by_hand))
        .route("/tuple", post(tuple))
        .route("/own", post(own));
    let app: Router = handlers::policy().around(routes);
    for case in CASES {
        let request = Request::post(case.path).header(case.header.0, case.header.1);
        let response = app.clone().oneshot(request.body(Body::from(case.body)).unwrap()).await;
        let (head, body) = response.unwrap().into_parts();
        let headers = head.headers.iter().map(|(name, value)| (name.as_str(), value.as_bytes()));
        case.check(head.status.as_u16(), headers, &to_bytes(body, usize::MAX).await.unwrap());
    }
}

#[tokio::test]
async fn layers_around_a_handler_with_no_attribute() {
    let repeat = async |Content(times): Content<usize>| "tea ".repeat(times);
    let app = Router::new().route("/", post(repeat)).layer(Policy::default());
    let request = Request::post("/").header("content-type", "text/json");
    let request = request.header("accept-encoding", "gzip").body(Body::from("1000")).unwrap();
    let response = app.layer(Compression::new()).oneshot(request).await.unwrap();
    assert_eq!(response.status(), 200);
    assert_eq!(response.headers()["content-encoding"], "gzip");
}
