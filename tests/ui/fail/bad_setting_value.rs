use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Csv(delimiter = ';'), Csv(name = "quoted", delimiter = b'"'))]
struct Product {
    id: u32,
}

fn main() {}
