use axum::Router;
use axum::routing::get;
use conneg::{Representable, negotiate};
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Json, HtmlPage)]
struct Contact {
    name: String,
}

#[negotiate]
async fn contact() -> Option<Contact> {
    None
}

fn main() {
    let _: Router = Router::new().route("/", get(contact));
}
