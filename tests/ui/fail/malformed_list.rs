use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters("json", Xml(also = "text/plain"), Csv(bom, name = "a", name = "b"), bom = true)]
struct Product {
    id: u32,
}

fn main() {}
