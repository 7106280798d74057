//! Random values of any type, with the awkward ones well represented.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::time::Duration;

use serde::Serialize;
use serde_json::Value;

use crate::{Loss, Random};

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "", "", "5", "true", " ", "007", "-1", "1.5", "1e3", "1,234", "null", "NaN", "INF", " a ", "a b",
    "a\nb", "\r\n", "\t", "<&>\"'", "]]>", "a,b;c", "=1", "'=1", "'", "é😀", "\u{a0}", "\u{feff}",
    "\u{1}", "A", "B", "id", "name", "kind", "type", "entry", "number", "_x0020_", "2024-02-29", "AAE=",
];

/// Where the parts of one value come from.
pub struct Source {
    random: Random,
    /// How many more items and `Some`s the value can have. This is what ends a recursive one.
    room: usize,
    format: &'static str,
    is_plain: bool,
    /// Whether a field that serde skips gets its default.
    is_as_read: bool,
}

impl Source {
    /// For a value that meets none of the losses of `format`.
    pub(crate) fn new(seed: u64, room: usize, format: &'static str) -> Self {
        let mut random = Random(seed);
        Self { is_plain: random.percent(30), random, room, format, is_as_read: false }
    }

    /// For the same value as it is read back, with the default in each field that serde skips.
    pub(crate) fn as_read(&self) -> Self {
        Self { random: Random(self.random.0), is_as_read: true, ..*self }
    }

    /// The position of one of `count` variants.
    pub fn variant(&mut self, count: usize) -> usize {
        self.random.below(count)
    }

    /// In a plain value, most parts are the first of `all`, so that an awkward one stands out.
    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        if self.is_plain && self.random.percent(75) {
            all[0].clone()
        } else {
            self.random.pick(all)
        }
    }

    fn items<T: Sample, C: FromIterator<T>>(&mut self, counts: &[usize]) -> C {
        let count = self.random.pick(counts).min(self.room);
        self.room -= count;
        (0..count).map(|_| T::sample(self)).collect()
    }
}

/// A type that can make up values of itself.
pub trait Sample: Serialize + Debug + Sized {
    /// A random value.
    fn sample(source: &mut Source) -> Self;
}

/// A random value.
pub fn any<T: Sample>(source: &mut Source) -> T {
    T::sample(source)
}

/// A random value for a field that serde does not write, or does not read.
pub fn unkept<T: Sample>(source: &mut Source) -> T {
    let value = T::sample(source);
    if source.is_as_read { usual() } else { value }
}

/// For `#[serde(default = "usual")]`: always the same value, and seldom an empty one.
pub fn usual<T: Sample>() -> T {
    T::sample(&mut Source {
        random: Random(3),
        room: 2,
        format: "Xml",
        is_plain: true,
        is_as_read: false,
    })
}

/// For `#[serde(skip_serializing_if = "is_usual")]`.
pub fn is_usual<T: Sample>(value: &T) -> bool {
    format!("{value:?}") == format!("{:?}", usual::<T>())
}

macro_rules! samples {
    ($($ty:ty: |$source:ident| $value:expr;)+) => {$(
        impl Sample for $ty {
            fn sample($source: &mut Source) -> Self {
                $value
            }
        }
    )+};
}

macro_rules! integers {
    ($($ty:ty),+) => {
        samples! { $($ty: |source| source.pick(&[5, 0, 1, 42, <$ty>::MIN, <$ty>::MAX]);)+ }
    };
}

integers!(u8, u32, u64, u128, i8, i32, i64, i128);

samples! {
    (): |_source| ();
    bool: |source| source.random.percent(50);
    f32: |source| source.pick(&[1.5, 0.0, 5.0, 0.1, -1.234, f32::MAX, 1e-7]);
    f64: |source| source.pick(&[1.5, 0.0, -0.0, 5.0, 0.1, 1.234, 1e21, f64::MIN, 5e-324]);
    char: |source| source.pick(&['x', ' ', '5', '\n', '\t', ',', '"', '<', '=', '\'', '😀']);
    String: |source| match source.pick(&[false, true, true, true]).then(|| source.random.pick(TEXTS)) {
        None => "x".into(),
        Some("\u{1}") if Loss::ForbiddenCharacter.is_in(source.format) => "\u{85}".into(),
        Some(text) => text.into(),
    };
    bytes::Bytes: |source| source.pick(&[&b"x"[..], b"", b"\0\xff\xfe", b"5"]).into();
    Duration: |source| Duration::new(source.pick(&[5, 0, 86_400]), source.pick(&[0, 1]));
    std::net::IpAddr: |source| source.pick(&["192.0.2.1", "2001:db8::1"]).parse().unwrap();
    uuid::Uuid: |source| Self::from_u128(any(source));
    rust_decimal::Decimal: |source| source.pick(&["1.5", "0", "5", "1.500", "-1234.567"]).parse().unwrap();
    chrono::NaiveDate: |source| source.pick(&["2024-02-29", "1899-01-02"]).parse().unwrap();
    chrono::DateTime<chrono::Utc>: |source| {
        source.pick(&["2024-02-29T12:30:00Z", "1970-01-01T00:00:00.125Z"]).parse().unwrap()
    };
    Value: |source| match source.random.below(9) {
        0 => Self::Null,
        1 => bool::sample(source).into(),
        2 => i64::sample(source).into(),
        3 => u64::sample(source).into(),
        4 => f64::sample(source).into(),
        5 => Self::Array(any(source)),
        6 => Self::Object(BTreeMap::sample(source).into_iter().collect()),
        _ => String::sample(source).into(),
    };
}

const COUNTS: &[usize] = &[0, 1, 1, 2, 3];

impl<T: Sample> Sample for Option<T> {
    fn sample(source: &mut Source) -> Self {
        let value = source.items::<T, Vec<T>>(&[0, 1, 1]).pop();
        // A form's blank field is `None`, as a blank cell is.
        let has_no_blank = Loss::BlankSome.is_in(source.format) || source.format == "Form";
        value.filter(|value| !(has_no_blank && is_blank(value)))
    }
}

fn is_blank(value: &dyn erased_serde::Serialize) -> bool {
    serde_json::to_value(value).is_ok_and(|value| has_no_text(&value))
}

/// Whether a table or a form would show nothing of it.
pub(crate) fn has_no_text(value: &Value) -> bool {
    match value {
        // `kind` is a struct's tag, and none of its fields.
        Value::Object(fields) => fields.iter().all(|(name, it)| name == "kind" || has_no_text(it)),
        _ => value.is_null() || value == "" || *value == Value::Array(Vec::new()),
    }
}

impl<T: Sample> Sample for Vec<T> {
    fn sample(source: &mut Source) -> Self {
        source.items::<T, _>(COUNTS)
    }
}

impl<T: Sample + Ord> Sample for BTreeSet<T> {
    fn sample(source: &mut Source) -> Self {
        source.items::<T, _>(COUNTS)
    }
}

impl<K: Sample + Ord, V: Sample> Sample for BTreeMap<K, V> {
    fn sample(source: &mut Source) -> Self {
        source.items::<(K, V), _>(COUNTS)
    }
}

impl<T: Sample> Sample for Box<T> {
    fn sample(source: &mut Source) -> Self {
        Self::new(any(source))
    }
}

impl<T: Sample> Sample for [T; 2] {
    fn sample(source: &mut Source) -> Self {
        [any(source), any(source)]
    }
}

impl<A: Sample, B: Sample> Sample for (A, B) {
    fn sample(source: &mut Source) -> Self {
        (any(source), any(source))
    }
}

impl<A: Sample, B: Sample> Sample for Result<A, B> {
    fn sample(source: &mut Source) -> Self {
        if any(source) { Ok(any(source)) } else { Err(any(source)) }
    }
}
