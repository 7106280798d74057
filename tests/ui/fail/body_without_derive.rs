use axum::Router;
use axum::routing::post;
use conneg::{Content, formatters};
use serde::Deserialize;

#[derive(Deserialize)]
struct Product {
    id: u32,
}

#[formatters(Json, Xml)]
async fn add(Content(product): Content<Product>) -> u32 {
    product.id
}

fn main() {
    let _: Router = Router::new().route("/", post(add));
}
