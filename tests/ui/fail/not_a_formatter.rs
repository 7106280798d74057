use axum::Router;
use axum::routing::get;
use conneg::formatters;

struct Yaml;

#[formatters(Json, Yaml)]
async fn count() -> u32 {
    1
}

fn main() {
    let _: Router = Router::new().route("/", get(count));
}
