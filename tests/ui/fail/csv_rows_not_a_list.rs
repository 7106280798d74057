use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Csv)]
struct Page {
    #[representable(rows)]
    total: u32,
}

fn main() {}
