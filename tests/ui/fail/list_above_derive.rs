use conneg::{Representable, formatters};
use serde::Serialize;

#[formatters(Json, Xml)]
#[derive(Serialize, Representable)]
struct Product {
    id: u32,
}

fn main() {}
