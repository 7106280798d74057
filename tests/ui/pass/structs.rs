use conneg::formats::{Csv, Xml};
use conneg::{Representable, can_read, can_write};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Representable)]
struct Unit;

#[derive(Serialize, Deserialize, Representable)]
struct Empty {}

#[derive(Serialize, Deserialize, Representable)]
struct Id(u32);

#[derive(Serialize, Deserialize, Representable)]
struct Point(f32, f32);

#[derive(Serialize, Deserialize, Representable)]
#[formatters(Json, Xml, Csv)]
struct Row {
    id: Id,
    r#type: Option<char>,
}

const _: () = assert!(can_write!(Xml, Unit) && can_read!(Xml, Empty) && can_read!(Xml, Point));
const _: () = assert!(can_write!(Csv, Vec<Row>) && !can_write!(Csv, Point));

fn main() {
    let row: Row = conneg::read("text/csv", b"id,type\n7,x").unwrap();
    assert_eq!((row.id.0, row.r#type), (7, Some('x')));
}
