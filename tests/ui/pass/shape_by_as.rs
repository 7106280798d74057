use conneg::formats::{Csv, Xml};
use conneg::{Formatter, Representable, can_write};
use serde::{Deserialize, Serialize, Serializer};

struct Foreign;

impl Serialize for Foreign {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str("foreign")
    }
}

#[derive(Representable)]
#[representable(as = u32)]
struct Sum(Vec<u32>);

impl Serialize for Sum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(self.0.iter().sum())
    }
}

#[derive(Serialize, Representable)]
#[formatters(Csv)]
struct Row {
    #[representable(as = Option<String>)]
    name: Option<Foreign>,
    sum: Sum,
}

#[derive(Serialize, Representable)]
struct Open {
    #[representable(as = conneg::Dynamic)]
    marked: Foreign,
    #[serde(serialize_with = "Foreign::serialize")]
    unmarked: Foreign,
    value: serde_json::Value,
}

#[derive(Serialize, Deserialize, Representable)]
#[formatters(Csv)]
struct Lenient {
    #[serde(deserialize_with = "u8::deserialize")]
    count: u8,
}

#[derive(Serialize, Representable)]
struct Wrapped(#[serde(serialize_with = "Foreign::serialize")] Foreign);

const _: () = assert!(conneg::can_read!(Csv, Lenient) && can_write!(Xml, Wrapped));
const _: () = assert!(can_write!(Xml, Open) && !can_write!(Csv, Open));

fn main() {
    let row = Row { name: Some(Foreign), sum: Sum(vec![1, 2]) };
    assert_eq!(conneg::write_with(&Csv::DEFAULT, &row).unwrap(), b"name,sum\r\nforeign,3\r\n");
}
