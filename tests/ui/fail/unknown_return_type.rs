use axum::Router;
use axum::routing::get;
use conneg::formatters;

#[formatters(Json, Xml)]
async fn product() -> Option<Prodcut> {
    None
}

fn main() {
    let _: Router = Router::new().route("/", get(product));
}
