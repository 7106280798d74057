use conneg::formatters;
use serde::Serialize;

#[derive(Serialize)]
#[formatters(Json, Xml)]
struct Product {
    id: u32,
}

fn main() {}
