use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Xml)]
struct Product {
    #[representable(attribute)]
    tags: Vec<String>,
    #[representable(repeated)]
    name: String,
}

fn main() {}
