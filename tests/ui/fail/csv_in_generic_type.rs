use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Json, Csv)]
struct Page<T> {
    first: T,
    items: Vec<T>,
}

fn main() {}
