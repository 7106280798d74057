use axum::Router;
use axum::routing::get;
use conneg::negotiate;

#[negotiate]
async fn pair() -> (u32, String) {
    (1, String::new())
}

fn main() {
    let _: Router = Router::new().route("/", get(pair));
}
