//! What the readers of JSON, MessagePack and CBOR use when one plain pass is not enough.
//!
//! Their first pass keeps no path and knows no layout. If it fails, or leaves
//! [doubts](crate::doubts), they read again under [`conneg_core::reread`], with a [`Guide`].

use std::any::type_name;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use conneg_core::shape::{Kind, Layout, Scalar};
use conneg_core::{Pass, ReadError};
use serde::de::{DeserializeOwned, Expected};

/// How serde_json's `RawValue` names itself.
pub(crate) const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// How serde_json's `Number` names itself under the feature `arbitrary_precision`.
pub(crate) const NUMBER: &str = "$serde_json::private::Number";

/// Beyond this a float has lost digits.
pub(crate) const EXACT_FLOAT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The passes over one body may read so many times its size, and [`SPARE_BYTES`]. They stay far
/// below that, unless each has to read a large part again, such as the first item of a tuple.
const MAX_READINGS: usize = 8;
const SPARE_BYTES: usize = 1 << 20;

/// A [`Pass`], and the places that earlier ones got to. A list or map is known by its `start`, the
/// offset of its first part.
///
/// It is a trait so that a reader need not name the lifetimes of the pass.
pub(crate) trait Guide {
    /// The layout of the next value.
    fn expected(&self) -> &'static Layout;

    /// Whether it may also be read by a layout that would mistake a number that comes as text.
    fn may_be_number(&self) -> bool;

    /// Whether any layout that it may have is a float.
    fn may_be_float(&self) -> bool;

    /// Whether any layout that it may have is an IP address.
    #[cfg(any(feature = "cbor", feature = "msgpack"))]
    fn may_be_address(&self) -> bool;

    /// How many parts of the next list or map to leave out.
    fn take_skipped(&self) -> usize;

    /// How far a list or map has been checked. The reader goes on from there.
    fn jump(&self, start: usize) -> Option<Bookmark>;

    fn keep(&self, start: usize, bookmark: Bookmark);

    /// Notes the offset at which the pass ended.
    fn end_pass(&self, offset: usize);
}

/// The offset after the first `count` parts of a list or map.
#[derive(Clone, Copy)]
pub(crate) struct Bookmark {
    pub count: usize,
    pub offset: usize,
}

/// What outlives a pass.
struct Progress {
    bookmarks: RefCell<BTreeMap<usize, Bookmark>>,
    /// How many more bytes the passes may read.
    allowance: Cell<usize>,
}

struct Guided<'a, 'p> {
    pass: &'a Pass<'p>,
    progress: &'a Progress,
    /// How many bytes this pass has not read, thanks to bookmarks.
    jumped: Cell<usize>,
}

impl Guide for Guided<'_, '_> {
    fn expected(&self) -> &'static Layout {
        self.pass.expected()
    }

    fn may_be_number(&self) -> bool {
        self.pass.may_be_number()
    }

    fn may_be_float(&self) -> bool {
        self.pass.may_be_float()
    }

    #[cfg(any(feature = "cbor", feature = "msgpack"))]
    fn may_be_address(&self) -> bool {
        self.pass.may_be_address()
    }

    fn take_skipped(&self) -> usize {
        self.pass.take_skipped()
    }

    fn jump(&self, start: usize) -> Option<Bookmark> {
        let bookmark = *self.progress.bookmarks.borrow().get(&start)?;
        self.jumped.update(|jumped| jumped + (bookmark.offset - start));
        Some(bookmark)
    }

    fn keep(&self, start: usize, bookmark: Bookmark) {
        self.progress.bookmarks.borrow_mut().insert(start, bookmark);
    }

    fn end_pass(&self, offset: usize) {
        let allowance = &self.progress.allowance;
        match allowance.get().checked_sub(offset.saturating_sub(self.jumped.get())) {
            Some(left) => allowance.set(left),
            None => self.pass.stop(),
        }
    }
}

/// A form's later passes guide the JSON reader. Offsets are those of one part, so none is kept.
#[cfg(feature = "multipart")]
impl Guide for Pass<'_> {
    fn expected(&self) -> &'static Layout {
        Pass::expected(self)
    }

    fn may_be_number(&self) -> bool {
        Pass::may_be_number(self)
    }

    fn may_be_float(&self) -> bool {
        Pass::may_be_float(self)
    }

    #[cfg(any(feature = "cbor", feature = "msgpack"))]
    fn may_be_address(&self) -> bool {
        Pass::may_be_address(self)
    }

    fn take_skipped(&self) -> usize {
        Pass::take_skipped(self)
    }

    fn jump(&self, _: usize) -> Option<Bookmark> {
        None
    }

    fn keep(&self, _: usize, _: Bookmark) {}

    fn end_pass(&self, _: usize) {}
}

/// Reads the value in a well-formed body of `size` bytes with a guide, or finds all its errors.
#[cold]
pub(crate) fn reread<T: DeserializeOwned>(
    layout: &'static Layout,
    size: usize,
    first: Option<ReadError>,
    read: &dyn Fn(&Pass<'_>, &dyn Guide) -> Result<(), ReadError>,
) -> Result<T, ReadError> {
    let allowance = Cell::new(size.saturating_mul(MAX_READINGS).saturating_add(SPARE_BYTES));
    let progress = &Progress { bookmarks: RefCell::default(), allowance };
    // The body is well-formed, so any other kind of error comes from a type that dropped one.
    let first =
        ReadError::mismatch(first.as_ref().map_or("the body cannot be read", ReadError::detail));
    conneg_core::reread(layout, first, |pass| {
        read(pass, &Guided { pass, progress, jumped: Cell::new(0) })
    })
}

/// Whether a visitor is one of rust_decimal's. They ask for any value, and keep every digit of a
/// number only if they get it as text.
#[inline(always)]
pub(crate) fn is_decimal<V: Expected>(visitor: &V, guide: Option<&dyn Guide>) -> bool {
    type_name::<V>().starts_with("rust_decimal::")
        || guide.is_some_and(|guide| is_guided_to_decimal(visitor, guide))
}

#[cold]
fn is_guided_to_decimal(visitor: &dyn Expected, guide: &dyn Guide) -> bool {
    match guide.expected().kind() {
        Kind::Scalar(Scalar::Decimal) => true,
        // A field with `#[serde(with = "rust_decimal::serde::float")]` has no known layout.
        Kind::Dynamic => visitor.to_string().starts_with("a Decimal type"),
        _ => false,
    }
}

/// Whether the decimal that a guide expects shares its place with another kind of number, which
/// would refuse it as text.
#[cold]
pub(crate) fn has_rival(guide: &dyn Guide) -> bool {
    guide.may_be_number() && matches!(guide.expected().kind(), Kind::Scalar(Scalar::Decimal))
}

/// Whether a number may be meant for a float, which could not have it back from an integer.
#[cold]
pub(crate) fn must_stay_float(number: f64, guide: Option<&dyn Guide>) -> bool {
    let is_changed = number.abs() > EXACT_FLOAT || (number == 0.0 && number.is_sign_negative());
    is_changed && guide.is_some_and(Guide::may_be_float)
}
