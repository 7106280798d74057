use conneg::{Representable, formatters};
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Json, Csv, Csv(delimiter = b';'))]
struct Product {
    id: u32,
}

#[formatters(Json, Xml, Json)]
async fn count() -> u32 {
    1
}

fn main() {}
