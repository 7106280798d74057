//! Shapes, built by hand and taken apart, as a formatter's crate does it.

use conneg_core::shape::{
    Enum, Field, Kind, Layout, Record, Scalar, Shape, Side, Tagging, Variant,
};
use conneg_core::{Dynamic, Fit, Misfit, Representable};

use crate::formats::{Item, item};

const FIELDS: &[Field] = &[
    Field::of::<u8>("label", "name").with_aliases(&["alias"]).attribute().with_default(),
    Field::inlining::<Item>("flat", "flat").flatten(),
    Field::inlining::<Item>("columns", "columns").columns().skippable(),
    Field::inlining::<Vec<Item>>("rows", "rows").rows().repeated(),
];

const RECORD: Layout = Layout::new(Kind::Record(Record::new(FIELDS).deny_unknown()))
    .named("Made")
    .in_namespace("urn:made")
    .with_arguments(&[u8::SHAPE]);

#[test]
fn a_record() {
    assert_eq!((RECORD.name(), RECORD.namespace()), (Some("Made"), Some("urn:made")));
    assert!(RECORD.arguments()[0].written().is_scalar() && !RECORD.description().is_empty());
    let Kind::Record(record) = *RECORD.kind() else { panic!("not a record") };
    assert!(record.has_marks() && record.denies_unknown() && !record.is_flat());
    let [first, flat, columns, rows] = record.fields() else { panic!("not four fields") };
    assert_eq!((first.label(), first.name(), first.aliases()), ("label", "name", &["alias"][..]));
    assert!(first.is_attribute() && first.has_default() && !first.is_flattened());
    assert!(flat.is_flattened() && columns.is_columns() && columns.is_skippable());
    assert!(rows.is_rows() && rows.is_repeated());
    assert_eq!(flat.shape().read().name(), Some("Item"));
    assert!(matches!(flat.outline().written().kind(), Kind::Record(inner) if inner.is_flat()));
}

#[test]
fn an_enum() {
    const VARIANTS: &[Variant] = &[
        Variant::new("None", Kind::Unit).with_aliases(&["Nil"]),
        Variant::newtype("Some", Field::of::<bool>("0", "0")),
    ];
    let choices = Enum::new(Tagging::Adjacent { tag: "t", content: "c" }, VARIANTS);
    match choices.tagging() {
        Tagging::Adjacent { tag, content } => assert_eq!((tag, content), ("t", "c")),
        Tagging::External | Tagging::Internal { tag: _ } | Tagging::Untagged => panic!("retagged"),
    }
    assert!(!choices.is_text() && Enum::text(&VARIANTS[..1]).is_text());
    let none = choices.variant("Nil").unwrap();
    assert_eq!((none.name(), none.aliases()), ("None", &["Nil"][..]));
    let some = choices.variants()[1];
    assert!(some.layout(Side::Read).is_scalar() && some.outline(Side::Written).is_scalar());
    assert!(matches!(Result::<u8, u8>::SHAPE.read().kind(), Kind::Enum(_)));
}

#[test]
fn the_kinds_of_common_types() {
    fn kind<T: Representable + ?Sized>() -> Kind {
        *T::SHAPE.on(Side::Written).kind()
    }
    for (kind, expected) in [
        (kind::<bool>(), Scalar::Bool),
        (kind::<i16>(), Scalar::Integer { signed: true, bits: 16 }),
        (kind::<f32>(), Scalar::F32),
        (kind::<f64>(), Scalar::F64),
        (kind::<rust_decimal::Decimal>(), Scalar::Decimal),
        (kind::<char>(), Scalar::Char),
        (kind::<str>(), Scalar::Text),
        (kind::<uuid::Uuid>(), Scalar::Token),
        (kind::<chrono::NaiveDate>(), Scalar::Token),
        (kind::<bytes::Bytes>(), Scalar::Bytes),
    ] {
        assert!(matches!(kind, Kind::Scalar(scalar) if scalar == expected), "{kind:?}");
    }
    assert!(matches!(
        (kind::<()>(), kind::<Option<u8>>(), kind::<Vec<u8>>(), kind::<(u8,)>(), kind::<Dynamic>()),
        (Kind::Unit, Kind::Option(_), Kind::List(_), Kind::Tuple([_]), Kind::Dynamic)
    ));
    assert!(matches!(kind::<std::collections::BTreeMap<u8, u8>>(), Kind::Map(_, _)));
    assert!(Option::<u8>::SHAPE.read().required(Side::Read).is_scalar());

    let sided = Shape::sided(RECORD, *Layout::DYNAMIC);
    for side in [Side::Written, Side::Read] {
        let expected = match side {
            Side::Written => Some("Made"),
            Side::Read => None,
        };
        assert_eq!(sided.on(side).name(), expected);
        assert_eq!(Shape::new(RECORD).on(side).name(), Some("Made"));
    }
}

#[test]
fn items_are_visited() {
    let mut sum = 0;
    vec![Some(item(1)), None, Some(item(2))].for_each_item(&mut |item: &Item| sum += item.id);
    assert_eq!(sum, 3);
}

#[test]
fn a_misfit_names_its_field() {
    const FIT: Fit = Fit::YES.and(Fit::no("a list", "use text").at(&FIELDS[0]));
    assert!(Fit::YES.is_yes() && !FIT.is_yes());
    let misfit: Misfit = FIT.misfits()[0];
    assert_eq!((misfit.field(), misfit.inner_field()), (Some("label"), None));
    assert_eq!((misfit.found(), misfit.advice()), ("a list", "use text"));
}
