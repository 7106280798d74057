//! The custom formatter, by itself and behind a route.

use axum::body::{Body, to_bytes};
use axum::http::Request;
use conneg::Writes;
use tower::ServiceExt;

use super::*;

async fn ask_for_lines(path: &str) -> String {
    let request = Request::get(path).header("accept", "text/plain").body(Body::empty()).unwrap();
    let body = app().oneshot(request).await.unwrap().into_body();
    String::from_utf8(to_bytes(body, usize::MAX).await.unwrap().into()).unwrap()
}

#[tokio::test]
async fn the_controller_writes_lines_with_its_setting() {
    assert_eq!(ask_for_lines("/monitoring/health").await, "status: \"up\"\nworkers: 4\n");
}

#[tokio::test]
async fn other_handlers_do_not_offer_lines() {
    assert_eq!(ask_for_lines("/health").await, r#"{"status":"up","workers":4}"#);
}

#[tokio::test]
async fn a_type_that_does_not_fit_falls_back() {
    assert_eq!(ask_for_lines("/monitoring/queue").await, r#"{"jobs":["resize","mail"]}"#);
    let fit = <Lines as Writes<Queue>>::FIT;
    assert_eq!(fit.misfits()[0].field(), Some("jobs"));
}
