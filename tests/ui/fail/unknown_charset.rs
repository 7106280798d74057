use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Json, Xml(charsets = ["utf-9", "utf-8"]))]
struct Product {
    id: u32,
}

fn main() {}
