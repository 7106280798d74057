use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Json, Csv)]
enum Payment {
    Card { number: String },
    Cash,
}

fn main() {}
