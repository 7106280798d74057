use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
struct Address {
    city: String,
}

#[derive(Serialize, Representable)]
#[formatters(Json, Csv)]
struct Customer {
    name: String,
    address: Option<Address>,
}

fn main() {}
