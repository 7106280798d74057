use axum::Router;
use axum::routing::get;
use conneg::{Representable, formatters};
use serde::Serialize;

#[derive(Serialize, Representable)]
struct Order {
    lines: Vec<String>,
}

#[formatters(Json, Csv, Form)]
async fn order() -> Option<Order> {
    None
}

fn main() {
    let _: Router = Router::new().route("/", get(order));
}
