use axum::Router;
use axum::routing::post;
use conneg::{Content, Representable, negotiate};
use serde::Serialize;

#[derive(Serialize, Representable)]
struct Product {
    id: u32,
}

#[negotiate]
async fn add(Content(_product): Content<Product>) {}

fn main() {
    let _: Router = Router::new().route("/", post(add));
}
