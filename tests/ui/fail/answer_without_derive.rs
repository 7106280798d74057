use axum::Router;
use axum::routing::get;
use conneg::{Problem, formatters};
use serde::Serialize;

#[derive(Serialize)]
struct Product {
    id: u32,
}

#[formatters(Json, Xml)]
async fn products() -> Result<Vec<Product>, Problem> {
    Ok(Vec::new())
}

fn main() {
    let _: Router = Router::new().route("/", get(products));
}
