use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Json, Csv)]
struct Product {
    id: u32,
    prices: std::collections::HashMap<String, f64>,
}

fn main() {}
