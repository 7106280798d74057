//! A whole request through an axum router, in process.

use std::pin::pin;
use std::sync::LazyLock;
use std::task::{Context, Poll, Waker};

use axum::Router;
use axum::body::{Body, Bytes};
use axum::http::Request;
use axum::routing::get;
use benches::{Product, products, work};
use conneg::{Mapping, Negotiator, Policy, negotiate};
use tower_service::Service;

use crate::Row;

static PRODUCTS: LazyLock<Vec<Product>> = LazyLock::new(|| products(1000));

#[negotiate]
async fn one() -> Product {
    PRODUCTS[0].clone()
}

#[negotiate]
async fn all() -> &'static [Product] {
    &PRODUCTS
}

/// Nothing here waits, so no runtime is needed, and none is measured.
fn now<F: Future>(future: F) -> F::Output {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => unreachable!("an in-process request never waits"),
    }
}

fn client(router: Router, path: &'static str) -> impl FnMut() -> Bytes {
    let mut router = router.with_state::<()>(());
    move || {
        let request = Request::get(path).header("accept", "application/json").body(Body::empty());
        let Ok(response) = now(router.call(request.unwrap()));
        now(axum::body::to_bytes(response.into_body(), usize::MAX)).unwrap()
    }
}

pub fn rows() -> Vec<Row> {
    let ours = Router::new().route("/one", get(one)).route("/all", get(all));
    let governed =
        ours.clone().layer(Policy::new(Negotiator::new().mapping(Mapping::query_name("format"))));
    let bare = Router::new()
        .route("/one", get(async || axum::Json(one_plain().await)))
        .route("/all", get(async || axum::Json(all_plain().await)));
    let row = |name: &str, router: &Router, path| {
        let (mut ours, mut bare) = (client(router.clone(), path), client(bare.clone(), path));
        assert!(ours() == bare() && ours().len() > 50);
        Row::new(name, work(ours), vec![("`axum::Json`", work(bare))])
    };
    vec![
        row("Request for one product", &ours, "/one"),
        row("Request for 1,000 products", &ours, "/all"),
        row("Request for one, under a `Policy` layer", &governed, "/one"),
    ]
}
