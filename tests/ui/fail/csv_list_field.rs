use axum::Router;
use axum::routing::post;
use conneg::{Content, Representable, negotiate};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Representable)]
#[formatters(Json, Csv)]
struct Order {
    id: u32,
    lines: Vec<String>,
}

#[negotiate]
async fn order(Content(order): Content<Order>) -> Order {
    order
}

fn main() {
    let _: Router = Router::new().route("/", post(order));
}
