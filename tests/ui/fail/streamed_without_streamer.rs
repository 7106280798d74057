use axum::Router;
use axum::routing::get;
use conneg::{Streamed, formatters};

#[formatters(Html)]
async fn numbers() -> Option<Streamed<u32>> {
    None
}

fn main() {
    let _: Router = Router::new().route("/", get(numbers));
}
