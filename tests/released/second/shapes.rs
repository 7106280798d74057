//! What the release added to shapes, built by hand and taken apart.

use conneg::Representable;
use conneg::shape::{Enum, Field, Kind, Layout, Mark, Record, Spelling, Syntax, Tagging, Variant};

use crate::values::{FEED, Feed};

#[test]
fn fields() {
    const PLAIN: Field = Field::of::<Option<u8>>("a", "a");
    const MARKS: &[Mark] = &[Mark::Attribute("b"), Mark::Namespace("urn:c"), Mark::Prefix("c")];
    const FIELDS: &[Field] = &[PLAIN.with_marks(MARKS)];
    assert!(FIELDS[0].has_marks() && !PLAIN.has_marks());
    assert_eq!(FIELDS[0].marks(), MARKS);
    assert!(PLAIN.text().is_text() && PLAIN.keyed().is_keyed() && PLAIN.choice().is_choice());
    assert!(PLAIN.omit_none().omits_none() && PLAIN.deserialize_with().has_deserialize_with());
    assert!(!Record::new(FIELDS).has_flattened());
}

#[test]
fn the_derive_records_marks() {
    let layout = Feed::SHAPE.written();
    assert!(layout.marks().contains(&Mark::Element("feed")) && layout.namespace() == Some(FEED));
    let Kind::Record(record) = layout.kind() else { panic!("not a record") };
    let field = |label| record.fields().iter().find(|field| field.label() == label).unwrap();
    assert!(field("modules").marks().contains(&Mark::Item("module")));
    assert!(record.has_flattened() && field("absent").omits_none() && field("figures").is_choice());
}

#[test]
fn layouts() {
    const PLAIN: Layout = Layout::new(Kind::Dynamic);
    assert_eq!(PLAIN.with_marks(&[Mark::Item("a")]).marks(), [Mark::Item("a")]);
    assert!(PLAIN.deserialize_with().has_deserialize_with() && !PLAIN.has_deserialize_with());
    assert!(PLAIN.written_by::<u8>().as_written().unwrap().is_scalar());
    assert!(PLAIN.as_written().is_none() && PLAIN.spelling().is_none());
}

#[test]
fn enums() {
    const VARIANTS: &[Variant] = &[
        Variant::new("A", Kind::Unit).other().with_marks(&[Mark::Element("a")]),
        Variant::newtype("B", Field::of::<u8>("0", "0")).untagged(),
    ];
    let (choices, [a, b]) = (Enum::new(Tagging::External, VARIANTS).partly_untagged(), VARIANTS)
    else {
        panic!("not two variants")
    };
    assert!(matches!(choices.tagging_of(a), Tagging::External));
    assert!(matches!(choices.tagging_of(b), Tagging::Untagged));
    assert!(choices.takes_any_name() && !choices.is_xsi_type() && choices.xsi_type().is_xsi_type());
    assert!(a.is_unit() && !b.is_unit() && a.marks() == [Mark::Element("a")]);
}

#[test]
fn spellings() {
    macro_rules! each {
        ($($type:ty => $syntax:ident),+ $(,)?) => {$(
            let spelling: &Spelling = <$type>::SHAPE.read().spelling().unwrap();
            assert_eq!(spelling.syntax(), Syntax::$syntax);
            assert!(!spelling.sample().is_empty() && !spelling.syntax().description().is_empty());
        )+};
    }
    each! {
        chrono::NaiveDate => Date, time::Time => Time, jiff::civil::DateTime => DateTime,
        jiff::Timestamp => Timestamp, jiff::ZonedDateTime => Zoned, jiff::Span => Duration,
        jiff::civil::ISOWeekDate => WeekDate, chrono::Weekday => Weekday, time::Month => Month,
        time::UtcOffset => Offset, uuid::Uuid => Uuid, url::Url => Url, std::net::IpAddr => IpAddress,
        std::net::SocketAddr => SocketAddress, rust_decimal::Decimal => Decimal,
    }
}
