use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Csv(delimeter = b';', boom = true), Json(media_type = ["text/plain"]))]
struct Product {
    id: u32,
}

fn main() {}
