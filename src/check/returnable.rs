//! The types that a handler returns as a document. `Option`, `Result`, `()` and tuples are field
//! types too, but mean something else as a return type, so this has no blanket impl.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use super::types::TypeReport;

/// A type that is written as it stands when a handler returns it. The derive implements this.
pub trait Returnable {
    /// What the derive found wrong with the type and its list.
    const REPORT: &'static TypeReport = TypeReport::CLEAN;
}

/// Bounds the type that `#[formatters]` stands on.
#[diagnostic::on_unimplemented(
    message = "`#[formatters]` on `{Self}` needs `#[derive(Representable)]` above it",
    label = "no `#[derive(Representable)]` on this type"
)]
pub trait HasDerive {}

#[diagnostic::do_not_recommend]
impl<T: Returnable + ?Sized> HasDerive for T {}

/// Compiles only for a type that has the derive.
pub const fn needs_derive<T: HasDerive + ?Sized>() {}

macro_rules! returnable {
    ($($([$($generics:tt)*])? for $returned:ty),+ $(,)?) => {$(
        impl$(<$($generics)*>)? Returnable for $returned {}
    )+};
}

returnable! {
    for bool, for char, for String, for f32, for f64,
    for i8, for i16, for i32, for i64, for i128, for isize,
    for u8, for u16, for u32, for u64, for u128, for usize,
    for std::net::IpAddr, for std::net::Ipv4Addr, for std::net::Ipv6Addr, for std::net::SocketAddr,
    for std::path::PathBuf, for std::time::Duration, for std::time::SystemTime,
    for serde_json::Value, for serde_json::Number, for serde_json::Map<String, serde_json::Value>,
    [T: ?Sized] for &T, [T: ?Sized] for Box<T>, [T: ?Sized] for Arc<T>, [T: ?Sized] for Rc<T>,
    [T: ToOwned + ?Sized] for Cow<'_, T>,
    // An array of pairs is headers.
    [T: Returnable, const N: usize] for [T; N], [T, const N: usize] for [Option<T>; N],
    [T] for Vec<T>, [T] for VecDeque<T>, [T] for LinkedList<T>, [T] for BinaryHeap<T>,
    [T] for BTreeSet<T>, [T, S] for HashSet<T, S>,
    [K, V] for BTreeMap<K, V>, [K, V, S] for HashMap<K, V, S>,
}

#[cfg(feature = "bytes")]
returnable!(for bytes::Bytes, for bytes::BytesMut);
#[cfg(feature = "chrono")]
returnable! {
    [Zone: chrono::TimeZone] for chrono::DateTime<Zone>,
    for chrono::NaiveDateTime, for chrono::NaiveDate, for chrono::NaiveTime,
}
#[cfg(feature = "indexmap")]
returnable!([K, V, S] for indexmap::IndexMap<K, V, S>, [T, S] for indexmap::IndexSet<T, S>);
#[cfg(feature = "jiff")]
returnable! {
    for jiff::Timestamp, for jiff::ZonedDateTime,
    for jiff::civil::DateTime, for jiff::civil::Date, for jiff::civil::Time,
}
#[cfg(feature = "rust_decimal")]
returnable!(for rust_decimal::Decimal);
#[cfg(feature = "time")]
returnable! {
    for time::OffsetDateTime, for time::PrimitiveDateTime, for time::UtcDateTime,
    for time::Date, for time::Time,
}
#[cfg(feature = "url")]
returnable!(for url::Url);
#[cfg(feature = "uuid")]
returnable!(for uuid::Uuid);
