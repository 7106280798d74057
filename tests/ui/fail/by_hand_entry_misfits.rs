use axum::Router;
use axum::routing::get;
use conneg::{Negotiation, formatters};

#[formatters(Json, Csv)]
async fn count(_negotiation: Negotiation<u32>) {}

fn main() {
    let _: Router = Router::new().route("/", get(count));
}
