use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
struct Product {
    #[formatters(Json)]
    id: u32,
}

fn main() {}
