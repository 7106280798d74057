use axum::Router;
use axum::routing::get;
use conneg::{Representable, negotiate};
use serde::Serialize;

type Tags = Vec<String>;

#[derive(Serialize, Representable)]
#[formatters(Csv)]
struct Product {
    id: u32,
    tags: Tags,
}

#[negotiate]
async fn product() -> Option<Product> {
    None
}

fn main() {
    let _: Router = Router::new().route("/", get(product));
}
