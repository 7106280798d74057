use conneg::Representable;
use serde::Serialize;

type Money = (u32, String);

#[derive(Serialize, Representable)]
#[formatters(Csv)]
struct Invoice {
    lines: Vec<String>,
    number: u32,
    total: Money,
    extra: serde_json::Value,
}

fn main() {}
