//! The handlers under axum.

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::{Request, StatusCode};
use axum::response::{IntoResponse, IntoResponseParts, Response};
use axum::routing::{get, post};
use axum_extra::routing::{RouterExt, TypedPath};
use conneg::{Problem, formatters, negotiate};
use futures_util::StreamExt;
use tower::ServiceExt;

use crate::exchanges;
use crate::handlers::{self, Queued, Teapot};

impl IntoResponse for Queued {
    fn into_response(self) -> Response {
        (StatusCode::ACCEPTED, [("x-queue", "long")]).into_response()
    }
}

impl IntoResponse for Teapot {
    fn into_response(self) -> Response {
        StatusCode::IM_A_TEAPOT.into_response()
    }
}

#[negotiate]
async fn queued() -> Result<Queued, impl IntoResponse> {
    Ok::<_, Problem>(Queued { place: 1 })
}

async fn send(app: Router, sent: exchanges::Request) -> exchanges::Response {
    let mut request = Request::builder().method(sent.method).uri(sent.path);
    for (name, value) in sent.headers {
        request = request.header(name, value);
    }
    let response = app.oneshot(request.body(Body::from(sent.body)).unwrap()).await.unwrap();
    let status = response.status().as_u16();
    let headers = response.headers().iter();
    let headers =
        headers.map(|(name, value)| (name.to_string(), value.to_str().unwrap().into())).collect();
    let (mut chunks, mut body) = (response.into_body().into_data_stream(), Vec::new());
    while let Some(Ok(chunk)) = chunks.next().await {
        body.extend(chunk);
    }
    exchanges::Response { status, headers, body }
}

#[tokio::test]
async fn each_exchange() {
    let app = Router::new()
        .route("/show", get(handlers::show))
        .route("/plain", get(handlers::plain))
        .route("/save", post(handlers::save))
        .route("/import", post(handlers::import))
        .route("/deliver", post(handlers::deliver))
        .route("/remote", post(handlers::remote))
        .route("/totals", post(handlers::totals))
        .route("/append", post(handlers::append))
        .route("/by-hand", get(handlers::by_hand))
        .route("/own", get(handlers::own))
        .route("/queued", get(queued))
        .layer(handlers::policy());
    exchanges::check(&|request| Box::pin(send(app.clone(), request))).await;
}

#[tokio::test]
async fn a_typed_path_comes_first() {
    #[derive(TypedPath, serde::Deserialize)]
    #[typed_path("/items/{id}")]
    struct ItemPath {
        id: u8,
    }
    #[formatters(Json)]
    async fn item(path: ItemPath) -> (impl IntoResponseParts, u8) {
        ([("x-a", "b")], path.id)
    }
    let request = Request::get("/items/7").body(Body::empty()).unwrap();
    let response = Router::new().typed_get(item).oneshot(request).await.unwrap();
    assert_eq!(response.headers()["x-a"], "b");
    assert_eq!(to_bytes(response.into_body(), 10).await.unwrap(), "7");
}
