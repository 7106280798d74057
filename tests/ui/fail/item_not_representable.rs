use conneg::Representable;
use serde::Serialize;

#[derive(Serialize)]
struct Line {
    count: u32,
}

#[derive(Serialize, Representable)]
struct Order {
    lines: Option<Vec<Line>>,
}

#[derive(Serialize, Representable)]
struct Lines(Vec<Line>);

fn main() {}
