use conneg::Representable;
use serde::Serialize;

#[derive(Serialize, Representable)]
struct Post {
    #[representable(text)]
    lines: Vec<String>,
    #[representable(item = "tag")]
    title: String,
    #[representable(keyed)]
    tags: Vec<String>,
    #[representable(choice)]
    id: u32,
    #[representable(choice)]
    kinds: Vec<Loose>,
    #[representable(choice)]
    kind: Loose,
    #[representable(omit_none)]
    count: u32,
    #[representable(element = "count")]
    total: u32,
}

#[derive(Serialize, Representable)]
#[serde(untagged)]
enum Loose {
    Number(u8),
}

#[derive(Serialize, Representable)]
#[representable(item = "digit")]
struct Id(u32);

fn main() {}
