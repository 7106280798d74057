use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[serde(tag = "type")]
enum Event {
    Count(u32),
    Names(Vec<String>),
    Renamed { name: String },
}

fn main() {}
