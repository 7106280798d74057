use axum::Router;
use axum::routing::get;
use conneg::negotiate;

#[negotiate]
async fn count() -> Result<u32, std::num::ParseIntError> {
    "1".parse()
}

fn main() {
    let _: Router = Router::new().route("/", get(count));
}
