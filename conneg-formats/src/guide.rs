//! What the readers of JSON, MessagePack and CBOR use when one plain pass is not enough.
//!
//! Their first pass keeps no path and knows no layout. If it fails, or may have cost a decimal its
//! digits, they read again under [`conneg_core::reread`], with a [`Guide`].

use std::any::type_name;
use std::cell::RefCell;
use std::collections::HashMap;
use std::ptr;

use conneg_core::shape::{Field, Kind, Layout, Scalar, Side, Tagging};
use conneg_core::{Pass, ReadError};
use serde::de::{DeserializeOwned, Expected};

/// How serde_json's `RawValue` names itself.
pub(crate) const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// How serde_json's `Number` names itself under the feature `arbitrary_precision`.
pub(crate) const NUMBER: &str = "$serde_json::private::Number";

/// A [`Pass`], and the places that earlier ones got to.
pub(crate) trait Guide {
    /// The layout of the next value.
    fn expected(&self) -> &'static Layout;

    /// For the list or map whose parts start at `start`: how many to leave out, and how far that
    /// had got in the last pass.
    fn resume(&self, start: usize) -> (usize, Bookmark);

    fn keep(&self, start: usize, bookmark: Bookmark);
}

/// The offset after the first `count` parts of a list or map.
#[derive(Clone, Copy)]
pub(crate) struct Bookmark {
    pub count: usize,
    pub offset: usize,
}

struct Guided<'a, 'p> {
    pass: &'a Pass<'p>,
    bookmarks: &'a RefCell<HashMap<usize, Bookmark>>,
}

impl Guide for Guided<'_, '_> {
    fn expected(&self) -> &'static Layout {
        self.pass.expected()
    }

    fn resume(&self, start: usize) -> (usize, Bookmark) {
        let skipped = self.pass.take_skipped();
        let kept = (skipped > 0).then(|| self.bookmarks.borrow().get(&start).copied()).flatten();
        (skipped, kept.unwrap_or(Bookmark { count: 0, offset: start }))
    }

    fn keep(&self, start: usize, bookmark: Bookmark) {
        if bookmark.count > 0 {
            self.bookmarks.borrow_mut().insert(start, bookmark);
        }
    }
}

/// Reads the value with a guide, or finds all its errors.
#[cold]
pub(crate) fn reread<T: DeserializeOwned>(
    layout: &'static Layout,
    first: Option<ReadError>,
    read: &dyn Fn(&Pass<'_>, &dyn Guide) -> Result<(), ReadError>,
) -> Result<T, ReadError> {
    let bookmarks = RefCell::default();
    // The body is well-formed, so any other kind of error comes from a type that dropped one.
    let first =
        ReadError::mismatch(first.as_ref().map_or("the body cannot be read", ReadError::detail));
    conneg_core::reread(layout, first, |pass| read(pass, &Guided { pass, bookmarks: &bookmarks }))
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

/// Whether text could be a number with more digits than a decimal holds.
#[inline]
pub(crate) fn is_long_number(text: &str) -> bool {
    text.len() > 28
        && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+' | b'e' | b'E'))
}

/// What a plain pass gave to visitors that asked for any value, without knowing its type.
#[derive(Clone, Copy, Default)]
pub(crate) struct Doubts {
    /// A number that a decimal would round, or an integer refuse.
    pub number: bool,
    /// Something that could be a date, a UUID or an address, but not as text.
    pub compact: bool,
}

/// How serde treats a value that it sets aside, to read it later.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Buffering {
    None,
    /// It reports an error.
    Strict,
    /// It tries the next variant.
    Untagged,
    /// It makes a flattened `Option` `None`.
    Optional,
}

impl Doubts {
    /// Whether a value of this layout may have been read wrongly, with no error to show it.
    #[inline]
    pub fn matter(self, layout: &'static Layout) -> bool {
        (self.number || self.compact) && self.find_in(layout)
    }

    #[cold]
    fn find_in(self, layout: &'static Layout) -> bool {
        let (mut seen, mut pending) = (Vec::new(), vec![(layout, Buffering::None)]);
        while let Some((layout, buffering)) = pending.pop() {
            let at_least = |inner| if inner > buffering { inner } else { buffering };
            let of_field = |field: &Field| {
                let layout = field.shape().read();
                match (field.is_flattened(), layout.kind()) {
                    (true, Kind::Option(_)) => (layout, Buffering::Optional),
                    (true, _) => (layout, at_least(Buffering::Strict)),
                    (false, _) => (layout, buffering),
                }
            };
            let matters = match layout.kind() {
                Kind::Scalar(Scalar::Decimal) => {
                    (self.number && buffering >= Buffering::Strict)
                        || buffering >= Buffering::Untagged
                }
                Kind::Scalar(Scalar::Integer { .. }) => {
                    self.number && buffering == Buffering::Optional
                }
                Kind::Scalar(Scalar::Token) => self.compact && buffering >= Buffering::Untagged,
                _ => false,
            };
            if matters {
                return true;
            } else if layout.is_scalar() || seen.contains(&(ptr::from_ref(layout), buffering)) {
                continue;
            }
            seen.push((layout, buffering));
            match layout.kind() {
                Kind::Option(inner) | Kind::List(inner) => pending.push((inner.read(), buffering)),
                Kind::Map(key, value) => {
                    pending.extend([key, value].map(|part| (part.read(), buffering)))
                }
                Kind::Tuple(fields) => pending.extend(fields.iter().map(of_field)),
                Kind::Record(record) => pending.extend(record.fields().iter().map(of_field)),
                Kind::Enum(choices) => {
                    let buffering = at_least(match choices.tagging() {
                        Tagging::External => Buffering::None,
                        Tagging::Untagged => Buffering::Untagged,
                        _ => Buffering::Strict,
                    });
                    let layouts =
                        choices.variants().iter().map(|variant| variant.layout(Side::Read));
                    pending.extend(layouts.map(|layout| (layout, buffering)));
                }
                _ => {}
            }
        }
        false
    }
}
