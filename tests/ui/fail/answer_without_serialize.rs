use axum::Router;
use axum::routing::get;
use conneg::{Representable, negotiate};
use serde::Deserialize;

#[derive(Deserialize, Representable)]
struct Product {
    id: u32,
}

#[negotiate]
async fn product() -> Option<Product> {
    None
}

fn main() {
    let _: Router = Router::new().route("/", get(product));
}
