use axum::Router;
use axum::routing::get;
use conneg::formatters;

struct Reports;

#[formatters(Csv, VCard)]
impl Reports {
    pub async fn matrix() -> Vec<Vec<u32>> {
        Vec::new()
    }
}

fn main() {
    let _: Router = Router::new().route("/", get(Reports::matrix));
}
