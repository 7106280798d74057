use axum::Router;
use axum::routing::get;
use conneg::negotiate;
use serde::Serialize;

#[negotiate]
async fn empty<T: Serialize + conneg::Representable>() -> Vec<T> {
    Vec::new()
}

fn main() {
    let _: Router = Router::new().route("/", get(empty::<u32>));
}
