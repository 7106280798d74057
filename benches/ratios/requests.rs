//! A whole request with a browser's ten headers through an axum router, in process.

use std::pin::pin;
use std::sync::LazyLock;
use std::task::{Context, Poll, Waker};

use axum::body::{Body, Bytes};
use axum::http::header::{CONTENT_TYPE, ETAG, IF_NONE_MATCH};
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, Request, Uri};
use axum::response::Response;
use axum::routing::{get, post};
use axum::{Json, Router};
use benches::{Product, products, work};
use conneg::{Content, Mapping, Negotiator, Policy, Reply, Valid, negotiate};
use tower_service::Service;
use validator::Validate;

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

#[negotiate]
async fn versioned() -> Reply<&'static [Product]> {
    Reply::new(&PRODUCTS[..]).version(7)
}

#[negotiate]
async fn echo(Content(product): Content<Product>) -> Product {
    product
}

#[negotiate]
async fn echo_all(Content(products): Content<Vec<Product>>) -> Vec<Product> {
    products
}

/// As a page's script sends them.
const HEADERS: [(&str, &str); 10] = [
    ("host", "shop.example.org"),
    (
        "user-agent",
        "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36",
    ),
    ("accept", "application/json, text/plain, */*"),
    ("accept-encoding", "gzip, deflate, br, zstd"),
    ("accept-language", "en-GB,en;q=0.9"),
    ("connection", "keep-alive"),
    ("cookie", "session=4f1c2a345b6d4e7f"),
    ("referer", "https://shop.example.org/products"),
    ("sec-fetch-mode", "cors"),
    ("sec-fetch-site", "same-origin"),
];

/// Nothing here waits, so no runtime is needed, and none is measured.
fn now<F: Future>(future: F) -> F::Output {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => unreachable!("an in-process request never waits"),
    }
}

/// Sends a POST if there is a body, and else a GET.
fn client(router: &Router, path: &'static str, body: &Bytes) -> impl FnMut() -> Bytes + use<> {
    let json =
        (!body.is_empty()).then_some((CONTENT_TYPE, HeaderValue::from_static("application/json")));
    let mut send = sender(router, path, body, json);
    move || {
        let response = send();
        assert!(response.status().is_success());
        whole_body(response)
    }
}

fn whole_body(response: Response) -> Bytes {
    now(axum::body::to_bytes(response.into_body(), usize::MAX)).unwrap()
}

/// A client that has the list already, against one that asks for one record.
fn not_modified(router: &Router) -> Row {
    let none = Bytes::new();
    let tag = sender(router, "/versioned", &none, None)().headers()[ETAG].clone();
    let mut revalidate = sender(router, "/versioned", &none, Some((IF_NONE_MATCH, tag)));
    assert_eq!(revalidate().status(), 304);
    let peers = vec![("conneg, GET one record", work(client(router, "/one", &none)))];
    Row::new("Request: 304 for 1,000 records", work(move || whole_body(revalidate())), peers)
}

/// A handler with no attribute that returns `Content`, against an annotated one.
fn unnamed(governed: &Router) -> Row {
    let [mut ours, mut annotated] =
        ["/unnamed", "/one"].map(|path| client(governed, path, &Bytes::new()));
    assert_eq!(ours(), annotated());
    let peers = vec![("an annotated handler under it", work(annotated))];
    Row::new("Request: GET one as `Content` under a `Policy`", work(ours), peers)
}

/// A valid body as `Valid`, against one whose handler runs the same rules.
fn valid() -> Row {
    #[derive(serde::Deserialize, conneg::Representable, Validate)]
    #[serde(rename_all = "PascalCase")]
    struct Priced {
        #[validate(length(min = 1))]
        name: String,
        #[validate(range(min = 0.0))]
        price: f64,
    }
    #[negotiate]
    async fn checked(Content(Valid(all)): Content<Valid<Vec<Priced>>>) -> usize {
        all.len()
    }
    #[negotiate]
    async fn checking(Content(all): Content<Vec<Priced>>) -> usize {
        all.iter().filter(|one| one.validate().is_ok()).count()
    }
    let router = Router::new().route("/valid", post(checked)).route("/plain", post(checking));
    let body = Bytes::from(serde_json::to_vec(&*PRODUCTS).unwrap());
    let [mut ours, mut plain] = ["/valid", "/plain"].map(|path| client(&router, path, &body));
    assert_eq!(ours(), plain());
    let peers = vec![("a handler that runs the rules", work(plain))];
    Row::new("Request: POST 1,000 records as `Valid`", work(ours), peers)
}

fn sender(
    router: &Router,
    path: &'static str,
    body: &Bytes,
    extra: Option<(HeaderName, HeaderValue)>,
) -> impl FnMut() -> Response + use<> {
    let (mut router, body) = (router.clone().with_state::<()>(()), body.clone());
    let header = |(name, value)| (HeaderName::from_static(name), HeaderValue::from_static(value));
    let headers: HeaderMap = HEADERS.into_iter().map(header).chain(extra).collect();
    move || {
        let mut request = Request::new(Body::from(body.clone()));
        *request.method_mut() = if body.is_empty() { Method::GET } else { Method::POST };
        *request.uri_mut() = Uri::from_static(path);
        *request.headers_mut() = headers.clone();
        let Ok(response) = now(router.call(request));
        response
    }
}

pub fn rows() -> Vec<Row> {
    let ours = Router::new()
        .route("/one", get(one).post(echo))
        .route("/unnamed", get(async || Content(one_plain().await)))
        .route("/all", get(all))
        .route("/versioned", get(versioned))
        .route("/many", post(echo_all));
    let bare = Router::new()
        .route("/one", get(async || Json(one_plain().await)).post(async |body: Json<Product>| body))
        .route("/all", get(async || Json(all_plain().await)))
        .route("/versioned", get(async || ()))
        .route("/many", post(async |body: Json<Vec<Product>>| body));
    let policy = |mapping| Policy::new(Negotiator::new().mapping(mapping));
    let governed = ours.clone().layer(policy(Mapping::query_name("format")));
    let with_extensions = policy(Mapping::extension("csv", "text/csv")).around(ours.clone());
    // What axum itself charges for any layer.
    let layered = bare.clone().layer(tower_layer::Identity::new());

    let row = |name: &str, router: &Router, path, body: Vec<u8>| {
        let body = Bytes::from(body);
        let (mut ours, mut bare) = (client(router, path, &body), client(&bare, path, &body));
        assert!(ours() == bare() && ours().len() > 50);
        let mut peers = vec![("`axum::Json`", work(bare))];
        if name.contains("Policy") {
            peers.push(("`axum::Json` under an empty layer", work(client(&layered, path, &body))));
        }
        Row::new(format!("Request: {name}"), work(ours), peers)
    };
    vec![
        row("GET one record", &ours, "/one", Vec::new()),
        row("GET one under a `Policy`", &governed, "/one", Vec::new()),
        row("GET one under a `Policy` with extensions", &with_extensions, "/one", Vec::new()),
        unnamed(&governed),
        row("GET 1,000 records", &ours, "/all", Vec::new()),
        not_modified(&ours),
        row("POST one record", &ours, "/one", serde_json::to_vec(&PRODUCTS[0]).unwrap()),
        row("POST 1,000 records", &ours, "/many", serde_json::to_vec(&*PRODUCTS).unwrap()),
        valid(),
    ]
}
