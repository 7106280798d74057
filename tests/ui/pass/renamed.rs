extern crate conneg as negotiation;
// Takes the usual name, so that a path through it would not build.
extern crate core as conneg;

use negotiation::{Content, Representable, formatters, negotiate};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Representable)]
#[representable(crate = negotiation)]
#[formatters(Csv(bom = true), Json)]
struct Product {
    id: u32,
}

#[negotiate(crate = negotiation)]
async fn echo(Content(product): Content<Product>) -> Product {
    product
}

#[formatters(Csv, crate = negotiation)]
mod shop {
    pub async fn all() -> Vec<super::Product> {
        Vec::new()
    }
}

fn main() {
    assert_eq!(echo_endpoint().bodies(), ["text/csv", "application/json", "text/json"]);
    assert_eq!(shop::all_endpoint().answers(), ["text/csv"]);
}
