use conneg::formats::Csv;
use conneg::{Formatter, Representable};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize, Representable)]
#[serde(into = "String", try_from = "String")]
struct Tags(Vec<String>);

impl From<Tags> for String {
    fn from(tags: Tags) -> Self {
        tags.0.join(" ")
    }
}

impl From<String> for Tags {
    fn from(text: String) -> Self {
        Self(text.split(' ').map(str::to_owned).collect())
    }
}

#[derive(Serialize, Deserialize, Representable)]
#[serde(transparent)]
struct Stock {
    count: u32,
}

#[derive(Serialize, Deserialize, Representable)]
struct Size {
    width: u8,
}

#[derive(Serialize, Deserialize, Representable)]
#[serde(rename_all(serialize = "kebab-case", deserialize = "camelCase"), bound = "")]
#[formatters(Json, Xml, Csv)]
struct Product {
    #[serde(rename = "ID", alias = "number", default)]
    id: u32,
    all_tags: Tags,
    in_stock: Stock,
    #[serde(flatten)]
    size: Size,
    #[serde(skip)]
    _cache: Option<std::time::Instant>,
}

fn main() {
    let body = b"number,allTags,inStock,width\n1,a b,2,3";
    let product: Product = conneg::read("text/csv", body).unwrap();
    let written = conneg::write_with(&Csv::DEFAULT, &product).unwrap();
    assert_eq!(written, b"ID,all-tags,in-stock,width\r\n1,a b,2,3\r\n");
}
