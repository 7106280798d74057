use axum::Router;
use axum::routing::get;
use conneg::formatters;

#[formatters(JSON, Xml)]
mod reports {
    pub async fn count() -> u32 {
        1
    }

    pub async fn total() -> u32 {
        2
    }
}

fn main() {
    let _: Router = Router::new().route("/", get(reports::count).post(reports::total));
}
