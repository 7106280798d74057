use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
#[representable(text, item = "post", xsi_type, prefix = "atom")]
struct Post {
    #[representable(element = "pub date")]
    date: String,
    #[representable(element = "dc:creator")]
    creator: String,
    #[representable(attribute = "xmlns:dc")]
    declaration: String,
    #[representable(attribute, element = "id")]
    id: u32,
    #[representable(text)]
    title: String,
    #[representable(text)]
    subtitle: String,
    #[serde(flatten)]
    #[representable(element = "more")]
    more: std::time::Duration,
}

#[derive(Serialize, Representable)]
#[serde(untagged)]
enum Loose {
    #[representable(element = "number")]
    Number(#[representable(attribute)] u8),
    Price {
        #[representable(text)]
        amount: u8,
    },
}

#[derive(Serialize, Representable)]
enum Link {
    Next(String),
    #[representable(element = "Next")]
    Previous(String),
}

fn main() {}
