use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
struct Address {
    lines: Vec<String>,
}

#[derive(Serialize, Representable)]
#[formatters(Csv)]
struct Customer {
    #[representable(columns)]
    address: Address,
}

fn main() {}
