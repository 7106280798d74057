use std::collections::BTreeMap;

use conneg::formats::{Csv, Xml};
use conneg::{Representable, can_read, can_write};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Representable)]
#[formatters(Json, Xml)]
struct Folder {
    parent: Option<Box<Self>>,
    entries: BTreeMap<String, Entry>,
}

#[derive(Serialize, Deserialize, Representable)]
enum Entry {
    File(u64),
    Folder(Folder),
}

#[derive(Serialize, Deserialize, Representable)]
struct Tree<T> {
    value: T,
    children: Vec<Tree<T>>,
}

const _: () = assert!(can_read!(Xml, Folder) && !can_write!(Csv, Tree<u8>));

fn main() {
    let body = b"<t><value>1</value><children><t><value>2</value><children/></t></children></t>";
    let tree: Tree<u8> = conneg::read("text/xml", body).unwrap();
    assert_eq!(tree.children[0].value, 2);
}
