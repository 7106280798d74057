use axum::Router;
use axum::routing::get;
use conneg::negotiate;

use std::collections::BTreeMap;

#[negotiate]
async fn board() -> BTreeMap<(u8, u8), char> {
    BTreeMap::new()
}

fn main() {
    let _: Router = Router::new().route("/", get(board));
}
