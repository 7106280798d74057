use axum::Router;
use axum::routing::get;
use conneg::formatters;

#[formatters(Json(media_types = ["json", "application/json"]), Xml(also = ["text/*"]))]
async fn count() -> u32 {
    1
}

fn main() {
    let _: Router = Router::new().route("/", get(count));
}
