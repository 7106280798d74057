use axum::Router;
use axum::routing::get;
use conneg::formatters;

#[formatters()]
async fn count() -> u32 {
    1
}

fn main() {
    let _: Router = Router::new().route("/", get(count));
}
