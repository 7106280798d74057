use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
struct Board {
    cells: std::collections::BTreeMap<(u8, u8), char>,
}

fn main() {}
