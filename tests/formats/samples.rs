//! Awkward types, and values of them.

use std::collections::BTreeMap;

use conneg::Representable;
use proptest::collection::{btree_map, vec};
use proptest::num::{f32, f64};
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use serde::{Deserialize, Serialize};
use serde_json::Value;

macro_rules! samples {
    ($($item:item)+) => {$(#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)] $item)+};
}

samples! {
    pub struct Scalars {
        big: u64, wide: i128, widest: u128, double: f64, single: f32, letter: char, truth: bool,
        text: String, unit: (), id: Id, color: Color,
    }

    pub struct Id(u8);

    pub enum Color { Red, #[serde(rename = "-dark green")] Green, #[serde(rename = "red")] OtherRed }

    pub struct Collections {
        optional: Vec<Option<String>>,
        nested: Vec<Vec<i32>>,
        #[serde(rename = "2 by_x0041_ name")]
        named: BTreeMap<String, Vec<u8>>,
        numbered: BTreeMap<i16, Option<bool>>,
        pair: (String, [u8; 2]),
        maybe_list: Option<Vec<Id>>,
    }

    pub enum External { Unit, Newtype(Option<String>), Tuple(u8, String), #[serde(rename = "a b")] Struct { inner: Box<External> } }

    #[serde(tag = "kind")]
    pub enum Internal { Unit, Code { value: String }, Count { value: u32, colors: Vec<Color> }, Newtype(Inner), Nested { other: External } }

    #[serde(tag = "t", content = "c")]
    pub enum Adjacent { Unit, Text(String), Number(f64), Tuple(String, i8), Struct { map: BTreeMap<String, String> } }

    #[serde(untagged)]
    pub enum Untagged { Nothing, Truth(bool), Whole(i64), Fraction(f64), Text(String), List(Vec<Untagged>), Record { code: String, count: Option<u8> } }

    pub struct Inner { zip: String, count: u32, ratio: f64, note: Option<String> }

    pub struct Flattened {
        entry: String,
        #[serde(flatten)] inner: Inner,
        #[serde(flatten)] tagged: Adjacent,
        #[serde(flatten)] rest: BTreeMap<String, Value>,
    }

    pub struct Marked {
        before: String,
        #[representable(attribute)] key: String,
        #[representable(repeated)] item: Vec<Option<String>>,
        #[representable(attribute)] xmlns: Option<u8>,
        #[serde(skip_serializing_if = "Option::is_none")] after: Option<String>,
        by_name: BTreeMap<String, Marked>,
    }

    pub struct Row {
        #[serde(flatten)] inner: Inner,
        #[representable(columns)] scalars: Scalars,
        #[representable(columns)] maybe: Option<Inner>,
        #[serde(default, skip_serializing_if = "Option::is_none", rename = "=skipped, \"odd\"")] skipped: Option<i8>,
    }

    pub struct Sparse { first: Option<String>, second: Option<u8> }

    pub struct Lone { text: String }
}

pub fn text() -> impl Strategy<Value = String> + Clone {
    let whole = [
        "", " ", "2024", "00420", "net sum", "true", "1.0", "NaN", "key", "null", "text", "sep=;",
        "1,234",
    ];
    let pieces = [
        " ", "\t", "\r", "\n", "\r\n", "]]>", "😀", "=", "'", "-", "+", "@", "\"", ",", ";", "<a>",
        "&amp;", "\\", "é", "\u{feff}", "\u{a0}", "\u{85}", "\u{2028}", "x", "7",
    ];
    prop_oneof![
        select(whole.to_vec()).prop_map(str::to_owned),
        vec(select(pieces.to_vec()), 0..5).prop_map(|pieces| pieces.concat())
    ]
}

fn double() -> impl Strategy<Value = f64> + Clone {
    let finite = f64::POSITIVE | f64::NEGATIVE | f64::NORMAL | f64::SUBNORMAL | f64::ZERO;
    prop_oneof![
        finite,
        (-9999..9999).prop_map(|thousandths| std::primitive::f64::from(thousandths) / 1000.0)
    ]
}

fn color() -> impl Strategy<Value = Color> {
    select(vec![Color::Red, Color::Green, Color::OtherRed])
}

pub fn scalars() -> impl Strategy<Value = Scalars> {
    let integers = (
        prop_oneof![Just(u64::MAX), any::<u64>()],
        prop_oneof![Just(i128::MIN), Just(-1), any::<i128>()],
        any::<u128>(),
    );
    let single = f32::POSITIVE | f32::NEGATIVE | f32::NORMAL | f32::SUBNORMAL | f32::ZERO;
    let letter = select(vec![' ', '\r', '=', '\'', '"', '<', '😀', '7']);
    (integers, double(), single, letter, any::<bool>(), text(), any::<u8>(), color()).prop_map(
        |((big, wide, widest), double, single, letter, truth, text, id, color)| Scalars {
            big,
            wide,
            widest,
            double,
            single,
            letter,
            truth,
            text,
            unit: (),
            id: Id(id),
            color,
        },
    )
}

pub fn collections() -> impl Strategy<Value = Collections> {
    let maps = (
        btree_map(text(), vec(any::<u8>(), 0..2), 0..3),
        btree_map(any::<i16>(), any::<Option<bool>>(), 0..3),
    );
    let ids = option::of(vec(any::<u8>().prop_map(Id), 0..2));
    (
        vec(option::of(text()), 0..3),
        vec(vec(any::<i32>(), 0..3), 0..3),
        maps,
        (text(), any::<[u8; 2]>()),
        ids,
    )
        .prop_map(|(optional, nested, (named, numbered), pair, maybe_list)| Collections {
            optional,
            nested,
            named,
            numbered,
            pair,
            maybe_list,
        })
}

pub fn external() -> impl Strategy<Value = External> {
    let leaf = prop_oneof![
        Just(External::Unit),
        option::of(text()).prop_map(External::Newtype),
        (any::<u8>(), text()).prop_map(|(number, text)| External::Tuple(number, text)),
    ];
    leaf.prop_recursive(3, 4, 1, |inner| {
        inner.prop_map(|inner| External::Struct { inner: Box::new(inner) })
    })
}

fn inner(note: impl Strategy<Value = String>) -> impl Strategy<Value = Inner> {
    (text(), any::<u32>(), double(), option::of(note)).prop_map(|(zip, count, ratio, note)| Inner {
        zip,
        count,
        ratio,
        note,
    })
}

pub fn internal() -> impl Strategy<Value = Internal> {
    prop_oneof![
        Just(Internal::Unit),
        text().prop_map(|value| Internal::Code { value }),
        (any::<u32>(), vec(color(), 0..3))
            .prop_map(|(value, colors)| Internal::Count { value, colors }),
        inner(text()).prop_map(Internal::Newtype),
        external().prop_map(|other| Internal::Nested { other }),
    ]
}

pub fn adjacent() -> impl Strategy<Value = Adjacent> {
    prop_oneof![
        Just(Adjacent::Unit),
        text().prop_map(Adjacent::Text),
        double().prop_map(Adjacent::Number),
        (text(), any::<i8>()).prop_map(|(text, number)| Adjacent::Tuple(text, number)),
        btree_map(text(), text(), 0..3).prop_map(|map| Adjacent::Struct { map }),
    ]
}

pub fn untagged() -> impl Strategy<Value = Untagged> {
    let leaf = prop_oneof![
        Just(Untagged::Nothing),
        any::<bool>().prop_map(Untagged::Truth),
        any::<i64>().prop_map(Untagged::Whole),
        double().prop_map(Untagged::Fraction),
        text().prop_map(Untagged::Text),
        (text(), any::<Option<u8>>()).prop_map(|(code, count)| Untagged::Record { code, count }),
    ];
    leaf.prop_recursive(3, 8, 3, |inner| vec(inner, 0..3).prop_map(Untagged::List))
}

pub fn value() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<u64>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        double().prop_map(Value::from),
        text().prop_map(Value::from),
    ];
    leaf.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..3).prop_map(Value::from),
            btree_map(text(), inner, 0..3).prop_map(Value::from_iter)
        ]
    })
}

pub fn flattened() -> impl Strategy<Value = Flattened> {
    (text(), inner(text()), adjacent(), btree_map(text(), value(), 0..3))
        .prop_map(|(entry, inner, tagged, rest)| Flattened { entry, inner, tagged, rest })
}

pub fn marked() -> impl Strategy<Value = Marked> {
    let leaf =
        (text(), text(), vec(option::of(text()), 0..3), any::<Option<u8>>(), option::of(text()))
            .prop_map(|(before, key, item, xmlns, after)| Marked {
                before,
                key,
                item,
                xmlns,
                after,
                by_name: BTreeMap::new(),
            });
    (leaf.clone(), btree_map(text(), leaf, 0..2))
        .prop_map(|(outer, by_name)| Marked { by_name, ..outer })
}

/// In CSV, `Some("")` reads back as `None`.
fn filled_text() -> impl Strategy<Value = String> {
    text().prop_filter("not empty", |text| !text.is_empty())
}

pub fn row() -> impl Strategy<Value = Row> {
    (inner(filled_text()), scalars(), option::of(inner(filled_text())), any::<Option<i8>>())
        .prop_map(|(inner, scalars, maybe, skipped)| Row { inner, scalars, maybe, skipped })
}

pub fn sparse() -> impl Strategy<Value = Sparse> {
    (option::of(filled_text()), any::<Option<u8>>())
        .prop_map(|(first, second)| Sparse { first, second })
}

pub fn lone() -> impl Strategy<Value = Lone> {
    text().prop_map(|text| Lone { text })
}
