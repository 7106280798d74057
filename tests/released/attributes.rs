//! The derive, its marks, and formatter lists in each place that they can stand.

use std::collections::{BTreeMap, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::sync::{Arc, Mutex, RwLock};
use std::{borrow::Cow, cell, cmp, marker, net, num, ops, path, rc};

use conneg as renamed;
use conneg::formats::{Csv, Xml};
use conneg::{
    Content, Dynamic, Endpoint, Formatter, Representable, formatters, negotiate, write_with,
};
use serde::{Deserialize, Serialize, Serializer};

use crate::formats::Item;

fn hex<S: Serializer>(byte: &u8, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&format_args!("{byte:02x}"))
}

#[derive(Serialize, Representable)]
#[representable(crate = renamed, namespace = "urn:example")]
#[formatters(Json, Csv(delimiter = b';', bom = false, decimal_comma = true, formula_guard = true))]
struct Report<'a> {
    #[representable(attribute)]
    title: &'a str,
    #[representable(repeated)]
    tag: Vec<u8>,
    #[representable(as = Dynamic)]
    extra: bool,
    #[representable(rows)]
    paints: Vec<Paint>,
}

#[derive(Serialize, Representable)]
#[serde(rename_all = "UPPERCASE")]
struct Paint {
    #[serde(serialize_with = "hex")]
    #[representable(as = String)]
    shade: u8,
    #[representable(columns)]
    item: Item,
    code: Code,
    #[serde(skip)]
    _hidden: fn(),
}

#[derive(Representable)]
#[representable(as = String)]
struct Code;

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str("c")
    }
}

#[test]
fn marks_shape_xml_and_csv() {
    let paint = Paint { shade: 255, item: crate::formats::item(1), code: Code, _hidden: || () };
    let report = Report { title: "t", tag: vec![1, 2], extra: true, paints: vec![paint] };
    let csv = write_with(&Csv::DEFAULT, &report).unwrap();
    assert_eq!(csv, b"SHADE,ITEM.id,ITEM.name,CODE\r\nff,1,Tea,c\r\n");
    let xml = String::from_utf8(write_with(&Xml::DEFAULT, &report).unwrap()).unwrap();
    for piece in ["xmlns=\"urn:example\"", " title=\"t\"", "<tag>1</tag><tag>2</tag>", ">ff<"] {
        assert!(xml.contains(piece), "{xml}");
    }
}

#[derive(Debug, PartialEq, Clone, Serialize, Deserialize, Representable)]
#[serde(transparent)]
struct Name(String);

#[derive(Debug, PartialEq, Clone, Serialize, Deserialize, Representable)]
#[serde(from = "u8", into = "u8")]
struct Level {
    number: u8,
}

impl From<u8> for Level {
    fn from(number: u8) -> Self {
        Self { number }
    }
}

impl From<Level> for u8 {
    fn from(level: Level) -> Self {
        level.number
    }
}

#[derive(Debug, PartialEq, Deserialize, Representable)]
#[serde(deny_unknown_fields, rename_all_fields = "camelCase")]
enum Command {
    #[serde(alias = "Put")]
    Set {
        #[serde(alias = "who")]
        full_name: Name,
        top_level: Level,
        #[serde(default)]
        quietly: bool,
    },
}

#[test]
fn serdes_attributes_are_followed() {
    let body = b"<c><Put><who>7</who><topLevel>3</topLevel></Put></c>";
    let set = Command::Set { full_name: Name("7".into()), top_level: 3.into(), quietly: false };
    assert_eq!(conneg::read::<Command>("text/xml", body).unwrap(), set);
}

macro_rules! representable {
    ($($type:ty),+ $(,)?) => {$(const _: &conneg::shape::Shape = <$type>::SHAPE;)+};
}

representable! {
    (), bool, char, f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize,
    num::NonZero<u8>, num::Wrapping<u8>, num::Saturating<u8>, str, [u8], [u8; 3], &mut u8,
    path::Path, path::PathBuf, net::Ipv4Addr, net::Ipv6Addr, net::SocketAddrV4, net::SocketAddrV6,
    VecDeque<u8>, LinkedList<u8>, BinaryHeap<u8>, HashSet<u8>, HashMap<u8, u8>, BTreeMap<u8, u8>,
    Box<str>, rc::Rc<u8>, Arc<u8>, Cow<'static, str>, cell::Cell<u8>, cell::RefCell<u8>, Mutex<u8>,
    RwLock<u8>, cmp::Reverse<u8>, ops::RangeInclusive<u8>, marker::PhantomData<fn()>, (u8,),
    (u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8),
    serde_json::Number, serde_json::Map<String, serde_json::Value>, bytes::BytesMut,
    indexmap::IndexSet<u8>, jiff::Span, jiff::civil::ISOWeekDate,
}

struct Shop;

#[formatters(
    Csv(name = "excel", charsets = ["utf-16", "windows-1252"], fallback_charset = "windows-1252"),
    Json(media_types = ["application/json"], also = ["text/plain"]),
)]
impl Shop {
    pub async fn count(Content(items): Content<Vec<Item>>) -> usize {
        items.len() + Self::spare().await
    }

    #[formatters(DataContract(namespace = "Shop"))]
    pub async fn legacy() -> u8 {
        1
    }

    #[negotiate(skip)]
    pub async fn spare() -> usize {
        10
    }
}

#[formatters(NdJson, crate = ::conneg)]
mod lines {
    pub async fn all() -> Vec<u8> {
        vec![1]
    }
}

#[negotiate(crate = ::conneg)]
mod own {
    pub async fn unlisted() -> u8 {
        2
    }
}

#[formatters(Json)]
async fn generic<T: Serialize + Representable + Default>() -> Vec<T> {
    vec![T::default()]
}

#[tokio::test]
async fn the_nearest_list_applies() {
    let count: &Endpoint = Shop::count_endpoint();
    assert_eq!(count.answers(), ["application/json", "text/plain"]);
    assert_eq!(count.bodies(), ["text/csv", "application/json", "text/plain"]);
    assert_eq!(Shop::legacy_endpoint().answers(), ["application/xml", "text/xml"]);
    assert_eq!(lines::all_endpoint().answers(), ["application/x-ndjson", "application/jsonl"]);
    let default = ["application/json", "text/json", "application/xml", "text/xml"];
    assert_eq!(own::unlisted_endpoint().answers(), default);

    assert_eq!(Shop::count_plain(Content(Vec::new())).await, 10);
    assert_eq!(Shop::legacy_plain().await + own::unlisted_plain().await, 3);
    assert_eq!((lines::all_plain().await, generic_plain::<u8>().await), (vec![1], vec![0]));
    let _: axum::routing::MethodRouter = axum::routing::get(generic::<u8>).post(Shop::count);
}
