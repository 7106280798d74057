//! Reading what was written gives the same value.

use std::fmt::Debug;

use conneg::formats::{Cbor, Csv, DataContract, Json, MsgPack, NdJson, Xml};
use conneg::{Formatter, Reads, Representable, Writes};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::samples;

#[track_caller]
pub fn round_trip<F: Writes<T> + Reads<T>, T: PartialEq + Debug>(
    formatter: &F,
    value: &T,
) -> Vec<u8> {
    let bytes = conneg::write_with(formatter, value).unwrap();
    let shown = String::from_utf8_lossy(&bytes);
    let read = conneg::read_with(formatter, &bytes)
        .unwrap_or_else(|error| panic!("{}: {error}: {shown}", F::NAME));
    assert_eq!(*value, read, "{}: {shown}", F::NAME);
    bytes
}

#[track_caller]
pub fn in_every_tree_format<
    T: Serialize + DeserializeOwned + Representable + Clone + PartialEq + Debug,
>(
    value: &T,
) {
    assert_eq!(round_trip(&Json::DEFAULT, value), serde_json::to_vec(value).unwrap());
    round_trip(&NdJson::DEFAULT, &vec![value.clone(); 2]);
    // Each binary format's usual crate must read the same from it, and be read in turn.
    assert_eq!(*value, rmp_serde::from_slice::<T>(&round_trip(&MsgPack::DEFAULT, value)).unwrap());
    let theirs = rmp_serde::to_vec_named(value).unwrap();
    assert_eq!(*value, conneg::read_with(&MsgPack::DEFAULT, &theirs).unwrap());
    let mut theirs = Vec::new();
    ciborium::into_writer(value, &mut theirs).unwrap();
    // Under serde_json's `arbitrary_precision`, ciborium writes a `Number`'s private name.
    let leaks = |bytes: &[u8]| String::from_utf8_lossy(bytes).contains("$serde_json::private");
    let ours = round_trip(&Cbor::DEFAULT, value);
    assert!(!leaks(&ours) && (ours == theirs || leaks(&theirs)), "{ours:x?} {theirs:x?}");
    let pretty = serde_json::to_vec_pretty(value).unwrap();
    assert_eq!(*value, conneg::read_with(&Json::DEFAULT, &pretty).unwrap());
    for xml in
        [round_trip(&Xml::DEFAULT, value), round_trip(&Xml::DEFAULT, &vec![value.clone(); 2])]
    {
        roxmltree::Document::parse(str::from_utf8(&xml).unwrap()).unwrap();
    }
    // Bare tags take a short path, which a space in each avoids.
    let spaced = crate::text(&Xml::DEFAULT, value).replace('>', " >").replace("/ >", " />");
    assert_eq!(*value, conneg::read_with(&Xml::DEFAULT, spaced.as_bytes()).unwrap());
}

fn as_a_table<T: Serialize + DeserializeOwned + Representable + PartialEq + Debug>(rows: &Vec<T>) {
    let dialects = [
        (b',', Csv::DEFAULT),
        (b',', Csv::DEFAULT.decimal_comma(true).formula_guard(false)),
        (b';', Csv::DEFAULT.delimiter(b';').bom(true)),
        (b';', Csv::DEFAULT.delimiter(b';').decimal_comma(true)),
        (b'\t', Csv::DEFAULT.delimiter(b'\t')),
    ];
    for (delimiter, dialect) in dialects {
        let bytes = round_trip(&dialect, rows);
        let mut other_reader =
            csv::ReaderBuilder::new().delimiter(delimiter).from_reader(&bytes[..]);
        assert_eq!(other_reader.records().map(Result::unwrap).count(), rows.len());
        rows.iter().take(1).for_each(|row| drop(round_trip(&dialect, row)));
    }
}

macro_rules! properties {
    ($($name:ident: $check:ident($strategy:expr);)+) => {
        proptest! {
            #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(4180), failure_persistence: None, ..ProptestConfig::default() })]
            $(
                #[test]
                fn $name(value in $strategy) {
                    $check(&value);
                }
            )+
        }
    };
}

properties! {
    text_as_the_root: in_every_tree_format(proptest::option::of(samples::text()));
    scalars: in_every_tree_format(samples::scalars());
    collections: in_every_tree_format(samples::collections());
    externally_tagged: in_every_tree_format(samples::external());
    internally_tagged: in_every_tree_format(samples::internal());
    adjacently_tagged: in_every_tree_format(samples::adjacent());
    untagged: in_every_tree_format(samples::untagged());
    dynamic: in_every_tree_format(samples::value());
    flattened: in_every_tree_format(samples::flattened());
    attributes_and_repeats: in_every_tree_format(samples::marked());
    wide_rows: as_a_table(vec(samples::row(), 0..3));
    empty_rows: as_a_table(vec(samples::sparse(), 0..4));
    one_column: as_a_table(vec(samples::lone(), 0..4));
}

#[test]
fn a_field_with_only_deserialize_with_keeps_its_shape() {
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
    struct Inner {
        #[serde(deserialize_with = "u32::deserialize")]
        count: u32,
    }
    #[derive(Debug, Clone, PartialEq, Serialize, Deserialize, Representable)]
    struct Outer {
        id: u8,
        #[serde(flatten)]
        inner: Option<Inner>,
    }
    let value = Outer { id: 1, inner: Some(Inner { count: 2 }) };
    in_every_tree_format(&value);
    as_a_table(&vec![value]);
}

#[test]
fn an_open_enum_can_be_a_key() {
    #[derive(
        Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Representable,
    )]
    enum Key {
        Known,
        #[serde(untagged)]
        Other(String),
    }
    let map = std::collections::BTreeMap::from([(Key::Known, 1), (Key::Other("known".into()), 2)]);
    in_every_tree_format(&map);
    round_trip(&DataContract::DEFAULT, &map);
}

#[test]
fn an_enum_can_write_itself_as_a_number() {
    #[derive(Debug, Clone, PartialEq, Representable)]
    enum Level {
        High,
    }
    impl Serialize for Level {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_u8(9)
        }
    }
    impl<'de> Deserialize<'de> for Level {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            assert_eq!(u8::deserialize(deserializer)?, 9);
            Ok(Self::High)
        }
    }
    in_every_tree_format(&Level::High);
    round_trip(&DataContract::DEFAULT, &Level::High);
}
