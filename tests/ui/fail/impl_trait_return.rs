use axum::Router;
use axum::routing::get;
use conneg::negotiate;
use serde::Serialize;

#[negotiate]
async fn count() -> impl Serialize {
    1
}

fn main() {
    let _: Router = Router::new().route("/", get(count));
}
