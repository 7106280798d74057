use axum::Router;
use axum::routing::post;
use conneg::{Content, formatters};

#[formatters(Html)]
async fn echo(Content(text): Content<String>) -> String {
    text
}

fn main() {
    let _: Router = Router::new().route("/", post(echo));
}
