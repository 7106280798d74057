use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[representable(rows, namespace = shop)]
struct Product {
    #[representable(atribute)]
    id: u32,
    #[representable(attribute, repeated)]
    name: String,
    #[representable(as = "String")]
    code: String,
}

fn main() {}
