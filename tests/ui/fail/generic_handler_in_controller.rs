use axum::Router;
use axum::routing::get;
use conneg::formatters;
use serde::Serialize;

struct Lists<T>(T);

#[formatters(Json, Csv)]
impl<T: Serialize + conneg::Representable> Lists<T> {
    pub async fn empty() -> Vec<T> {
        Vec::new()
    }
}

fn main() {
    let _: Router = Router::new().route("/", get(Lists::<u32>::empty));
}
