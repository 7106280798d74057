//! Other crates' everyday field types, each behind the feature of the crate's name.
//!
//! The names are those of XML Schema and .NET, since XML calls a list's items after their type.
//! Readers respell dates after the samples: a `T` or a space, an offset or none, days or none.

#![allow(unused_imports, reason = "each feature uses a different few")]

use super::Representable;
use super::standard::{scalar, token};
use crate::shape::{Kind, Layout, Scalar, Shape, Spelling, Syntax};

#[cfg(feature = "bytes")]
leaves!(scalar(Scalar::Bytes) => bytes::Bytes, bytes::BytesMut);

#[cfg(feature = "chrono")]
const _: () = {
    leaves!(token!(DateTime, "2024-03-14T09:30:00").named("dateTime") => chrono::NaiveDateTime);
    leaves!(token!(Date, "2024-03-14").named("date") => chrono::NaiveDate);
    leaves!(token!(Time, "09:30:00").named("time") => chrono::NaiveTime);
    leaves!(token!(Weekday, "Monday") => chrono::Weekday);
    leaves!(token!(Month, "March") => chrono::Month);

    #[diagnostic::do_not_recommend]
    impl<Zone: chrono::TimeZone> Representable for chrono::DateTime<Zone> {
        const SHAPE: &'static Shape =
            &Shape::new(token!(Timestamp, "2024-03-14T09:30:00Z").named("dateTime"));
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
    leaves!(token!(Timestamp, "2024-03-14T09:30:00Z").named("dateTime") => jiff::Timestamp);
    leaves!(
        token!(Zoned, "2024-03-14T09:30:00+01:00[+01:00]").named("dateTime") => jiff::ZonedDateTime
    );
    leaves!(token!(DateTime, "2024-03-14T09:30:00").named("dateTime") => jiff::civil::DateTime);
    leaves!(token!(Date, "2024-03-14").named("date") => jiff::civil::Date);
    leaves!(token!(WeekDate, "2024-W11-4").named("date") => jiff::civil::ISOWeekDate);
    leaves!(token!(Time, "09:30:00").named("time") => jiff::civil::Time);
    leaves!(token!(Duration, "PT1H30M").named("duration") => jiff::SignedDuration);
    leaves!(token!(Duration, "P1DT1H30M").named("duration") => jiff::Span);
};

#[cfg(feature = "rust_decimal")]
leaves!(
    scalar(Scalar::Decimal).spelled(&const { Spelling::new(Syntax::Decimal, "19.99") })
        => rust_decimal::Decimal
);

#[cfg(feature = "time")]
const _: () = {
    leaves!(
        token!(Timestamp, "2024-03-14 09:30:00.0 +00:00:00").named("dateTime") => time::OffsetDateTime
    );
    leaves!(token!(Timestamp, "2024-03-14 09:30:00.0").named("dateTime") => time::UtcDateTime);
    leaves!(token!(DateTime, "2024-03-14 09:30:00.0").named("dateTime") => time::PrimitiveDateTime);
    leaves!(token!(Date, "2024-03-14").named("date") => time::Date);
    leaves!(token!(Time, "09:30:00.0").named("time") => time::Time);
    leaves!(token!(Duration, "5400.0") => time::Duration);
    leaves!(token!(Offset, "+02:00:00") => time::UtcOffset);
    leaves!(token!(Weekday, "Monday") => time::Weekday);
    leaves!(token!(Month, "March") => time::Month);
};

#[cfg(feature = "url")]
leaves!(token!(Url, "https://example.com/").named("anyURI") => url::Url);

#[cfg(feature = "uuid")]
leaves!(token!(Uuid, "0f8fad5b-d9cb-469f-a165-70867728950e").named("guid") => uuid::Uuid);
