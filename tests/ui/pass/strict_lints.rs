//! The macros' output adds no warning to a strict crate.

#![deny(warnings, clippy::pedantic, missing_docs, unused_qualifications, unreachable_pub)]

use axum::Router;
use axum::extract::Path;
use axum::routing::get;
use conneg::{Content, Problem, Reply, Representable, formatters, negotiate};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Representable)]
#[formatters(Json, Xml, Csv(delimiter = b';', name = "excel", also = ["text/plain"]))]
struct Product {
    id: u32,
    state: State,
}

#[derive(Serialize, Deserialize, Representable)]
enum State {
    Listed,
    Sold,
}

#[derive(Serialize, Representable)]
#[formatters(Json, Xml)]
struct Page<'a, T> {
    title: &'a str,
    items: Vec<T>,
}

/// Finds a product.
#[negotiate]
async fn product(Path(id): Path<u32>) -> Option<Product> {
    (id == 1).then_some(Product { id, state: State::Listed })
}

struct Shop;

#[formatters(Json, Csv, Form)]
impl Shop {
    pub(crate) async fn add(Content(product): Content<Product>) -> Result<Reply<Product>, Problem> {
        match product.state {
            State::Listed => Ok(Reply::created("/1", product)),
            State::Sold => Err(Problem::new(409, "it is sold")),
        }
    }
}

#[negotiate]
mod pages {
    pub(super) async fn first() -> super::Page<'static, u8> {
        super::Page { title: "first", items: vec![1] }
    }
}

fn main() {
    let _: Router =
        Router::new().route("/", get(pages::first).post(Shop::add)).route("/{id}", get(product));
    assert_eq!(Shop::add_endpoint().answers(), ["application/json", "text/json", "text/csv"]);
}
