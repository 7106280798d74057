use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Json, Xml, Csv)]
struct Order {
    id: u32,
    #[serde(flatten)]
    lines: Vec<String>,
}

fn main() {}
