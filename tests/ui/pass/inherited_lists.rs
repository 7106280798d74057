use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use conneg::{Representable, negotiate};
use serde::Serialize;

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Representable)]
#[formatters(Csv, NdJson(media_types = ["application/jsonl"]))]
struct Product {
    id: u32,
}

macro_rules! answers {
    ($returned:ty) => {{
        #[negotiate]
        async fn handler() -> Option<$returned> {
            None
        }
        handler_endpoint().answers().join(" ")
    }};
}

fn main() {
    let own = "text/csv application/jsonl";
    assert_eq!(answers!(Vec<Product>), own);
    assert_eq!(answers!(Arc<[Box<Product>]>), own);
    assert_eq!(answers!(&'static [Product; 2]), own);
    assert_eq!(answers!(BTreeSet<Product>), own);
    assert_eq!(answers!(Vec<Vec<Product>>), "application/jsonl");
    let usual = "application/json text/json application/xml text/xml";
    assert_eq!(answers!(BTreeMap<u32, Product>), usual);
    assert_eq!(answers!(String), usual);
}
