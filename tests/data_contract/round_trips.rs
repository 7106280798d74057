//! Reading what was written gives the same value, and another parser accepts the bytes.

use std::collections::BTreeMap;

use bytes::Bytes;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rust_decimal::Decimal;
use uuid::Uuid;

use crate::samples::{self, External, Internal};
use crate::{Sample, read, s, text};

#[track_caller]
fn round_trip<T: Sample + Clone>(value: T) {
    let (alone, list) = (text(&value), vec![value.clone(); 2]);
    roxmltree::Document::parse(&alone).unwrap();
    assert_eq!(read::<T>(&alone), value, "{alone}");
    let listed = text(&list);
    roxmltree::Document::parse(&listed).unwrap();
    assert_eq!(read::<Vec<T>>(&listed), list, "{listed}");
}

macro_rules! properties {
    ($($name:ident: $strategy:expr;)+) => {
        proptest! {
            #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(2004), failure_persistence: None, ..ProptestConfig::default() })]
            $(
                #[test]
                fn $name(value in $strategy) {
                    round_trip(value);
                }
            )+
        }
    };
}

properties! {
    text_as_the_root: proptest::option::of(samples::text());
    scalars: samples::scalars();
    collections: samples::collections();
    externally_tagged: samples::external();
    internally_tagged: samples::internal();
    adjacently_tagged: samples::adjacent();
    untagged: samples::untagged();
    dynamic: samples::value();
    flattened: samples::flattened();
    marks_of_xml: samples::marked();
    marks_of_csv: samples::row();
    any_character: any::<char>();
}

contracts! {
    struct Marker;
    struct Point(i32, Option<i32>);
    struct Nest(Vec<Nest>);
    struct Buffered { key: Uuid, money: Decimal, data: Bytes, letter: char, by_id: BTreeMap<u8, Point> }
    struct Wide {
        #[serde(flatten)] buffered: Buffered,
        #[serde(flatten)] external: External,
        #[serde(flatten)] internal: Internal,
        markers: Vec<Option<Marker>>,
    }
    struct Opaque {
        #[representable(as = conneg::Dynamic)] external: Vec<External>,
        #[representable(as = conneg::Dynamic)] buffered: Buffered,
    }
    struct Counts { #[serde(flatten)] counts: BTreeMap<String, u8> }
}

#[test]
fn rarer_shapes() {
    round_trip(());
    round_trip(Marker);
    round_trip(Nest(vec![Nest(vec![]), Nest(vec![Nest(vec![])])]));
    round_trip(Ok::<_, String>(Point(1, None)));
    round_trip((1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11));
    round_trip(Counts { counts: [(s("😀 1"), 1), (s(""), 2), (s("_x0041_"), 3)].into() });

    let buffered = Buffered {
        key: Uuid::from_u128(7),
        money: Decimal::new(-100, 2),
        data: Bytes::from_static(b"\0\xff"),
        letter: '7',
        by_id: [(1, Point(2, Some(3)))].into(),
    };
    let nested = External::Struct { inner: Box::new(External::Unit) };
    let variants =
        vec![External::Unit, External::Newtype(None), External::Tuple(1, s("2")), nested];
    for external in variants.clone() {
        let (buffered, internal) = (buffered.clone(), Internal::Code { value: s("007") });
        round_trip(Wide { buffered, external, internal, markers: vec![Some(Marker), None] });
    }
    round_trip(Opaque { external: variants, buffered });
}
