use axum::Router;
use axum::routing::get;
use conneg::{Representable, negotiate};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Money {
    cents: u64,
}

#[derive(Serialize, Deserialize, Representable)]
#[formatters(Json, Xml, Csv)]
struct Product {
    #[serde(alias = "key")]
    id: u32,
    price: Money,
}

#[negotiate]
async fn product() -> Option<Product> {
    None
}

fn main() {
    let _: Router = Router::new().route("/", get(product));
}
