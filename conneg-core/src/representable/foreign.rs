//! Other crates' everyday field types, each behind the feature of the crate's name.
//!
//! The names are those of XML Schema and .NET, since XML calls a list's items after their type.

#![allow(unused_imports, dead_code, reason = "each feature uses a different few")]

use super::Representable;
use super::standard::scalar;
use crate::shape::{Kind, Layout, Scalar, Shape};

const fn token(name: &'static str) -> Layout {
    scalar(Scalar::Token).named(name)
}

#[cfg(feature = "bytes")]
leaves!(scalar(Scalar::Bytes) => bytes::Bytes, bytes::BytesMut);

#[cfg(feature = "chrono")]
const _: () = {
    leaves!(token("dateTime") => chrono::NaiveDateTime);
    leaves!(token("date") => chrono::NaiveDate);
    leaves!(token("time") => chrono::NaiveTime);
    leaves!(scalar(Scalar::Token) => chrono::Weekday, chrono::Month);

    #[diagnostic::do_not_recommend]
    impl<Zone: chrono::TimeZone> Representable for chrono::DateTime<Zone> {
        const SHAPE: &'static Shape = chrono::NaiveDateTime::SHAPE;
        single!();
    }

    #[diagnostic::do_not_recommend]
    impl Representable for chrono::TimeDelta {
        const SHAPE: &'static Shape = <(i64, i32)>::SHAPE;
        single!();
    }
};

#[cfg(feature = "indexmap")]
const _: () = {
    collections!(List => [S] indexmap::IndexSet<T, S>);
    maps!([S] indexmap::IndexMap<K, V, S>);
};

#[cfg(feature = "jiff")]
const _: () = {
    leaves!(token("dateTime") => jiff::Timestamp, jiff::ZonedDateTime, jiff::civil::DateTime);
    leaves!(token("date") => jiff::civil::Date, jiff::civil::ISOWeekDate);
    leaves!(token("time") => jiff::civil::Time);
    leaves!(token("duration") => jiff::Span, jiff::SignedDuration);
};

#[cfg(feature = "rust_decimal")]
leaves!(scalar(Scalar::Decimal) => rust_decimal::Decimal);

#[cfg(feature = "time")]
const _: () = {
    leaves!(token("dateTime") => time::OffsetDateTime, time::PrimitiveDateTime, time::UtcDateTime);
    leaves!(token("date") => time::Date);
    leaves!(token("time") => time::Time);
    leaves!(scalar(Scalar::Token) => time::Duration, time::UtcOffset, time::Weekday, time::Month);
};

#[cfg(feature = "url")]
leaves!(token("anyURI") => url::Url);

#[cfg(feature = "uuid")]
leaves!(token("guid") => uuid::Uuid);
