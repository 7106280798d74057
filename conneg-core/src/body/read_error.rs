//! The error of a body that cannot be read, with the list of all that is wrong with it.

use std::mem::{self, ManuallyDrop};
use std::{error, fmt, iter};

use super::finding::{Cause, Trace};
use super::place::{self, Place};
use super::wording::excerpt;

/// The deepest nesting that a reader accepts.
pub const MAX_DEPTH: usize = 128;

/// The most errors that a [`ReadError`] lists.
pub const MAX_ERRORS: usize = 100;

/// A body could not be read. Its text is meant for the client that sent it.
///
/// It describes the first thing that is wrong, and [`errors`](Self::errors) lists them all. As a
/// serde error, it rewords serde's messages so that they name no Rust type and quote only a short
/// piece of the input.
///
/// ```
/// use conneg::ReadError;
///
/// let price = ReadError::expected("a number", "free").in_field("price").in_item(2);
/// let error = price.and(ReadError::mismatch("sold out").in_item(5));
/// assert_eq!(error.to_string(), "field [2].price: expected a number, found \"free\"");
/// assert_eq!(error.errors().map(ReadError::pointer).collect::<Vec<_>>(), ["/2/price", "/5"]);
/// ```
#[derive(Clone)]
pub struct ReadError(Box<ManuallyDrop<Details>>);

/// The compiler would otherwise copy the code that drops the details into every unit that it compiles.
impl Drop for ReadError {
    #[inline(never)]
    fn drop(&mut self) {
        // What is left in their place owns no memory.
        drop(mem::replace(
            &mut **self.0,
            Details::new(ReadErrorKind::Mismatch, String::new(), Cause::Other),
        ));
    }
}

impl fmt::Debug for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("ReadError").field(&**self.0).finish()
    }
}

#[derive(Debug, Clone)]
struct Details {
    kind: ReadErrorKind,
    message: String,
    place: Place,
    /// The errors after this one, which have none of their own.
    later: Vec<ReadError>,
    has_more: bool,
    cause: Cause,
    trace: Trace,
}

impl Details {
    fn new(kind: ReadErrorKind, message: String, cause: Cause) -> Self {
        let (place, later, trace) = (Place::default(), Vec::new(), Trace::default());
        Self { kind, message, place, later, has_more: false, cause, trace }
    }
}

/// The class of a [`ReadError`].
///
/// ```
/// assert_eq!(conneg::ReadError::empty().kind().status(), 400);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// Empty or not well-formed: 400.
    Malformed,
    /// In a media type or charset that nothing reads: 415.
    Unsupported,
    /// Well-formed, but not the expected value: 422.
    Mismatch,
    /// Over a limit on its size: 413.
    TooLarge,
    /// Not the body's fault: other bodies take the memory that it needs. 503.
    Unavailable,
}

impl ReadErrorKind {
    /// The HTTP status.
    pub const fn status(self) -> u16 {
        match self {
            Self::Malformed => 400,
            Self::Unsupported => 415,
            Self::Mismatch => 422,
            Self::TooLarge => 413,
            Self::Unavailable => 503,
        }
    }
}

impl ReadError {
    /// An error with this message.
    #[cold]
    pub fn new(kind: ReadErrorKind, message: impl Into<String>) -> Self {
        Self::with_cause(kind, message.into(), Cause::Other)
    }

    pub(super) fn with_cause(kind: ReadErrorKind, message: String, cause: Cause) -> Self {
        Self(Box::new(ManuallyDrop::new(Details::new(kind, message, cause))))
    }

    /// The body is not well-formed.
    pub fn malformed(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Malformed, message)
    }

    /// The body is well-formed, but not the expected value.
    pub fn mismatch(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Mismatch, message)
    }

    /// The body has the text `found` in place of `expected`, such as "a number".
    #[cold]
    pub fn expected(expected: impl fmt::Display, found: &str) -> Self {
        Self::mismatch(match found {
            "" => format!("expected {expected}, found nothing"),
            _ => format!("expected {expected}, found \"{}\"", excerpt(found)),
        })
    }

    /// The body holds nothing.
    pub fn empty() -> Self {
        Self::malformed("the body is empty")
    }

    /// The body is nested deeper than [`MAX_DEPTH`].
    pub fn too_deep() -> Self {
        Self::mismatch(format!("the body is nested more than {MAX_DEPTH} levels deep"))
    }

    /// The start of a client's text, short and printable enough to quote in a message.
    pub fn excerpt(text: &str) -> String {
        excerpt(text)
    }

    /// Adds the errors of `later` to the [list](Self::errors), as far as it has room.
    #[must_use]
    #[cold]
    pub fn and(mut self, mut later: Self) -> Self {
        let rest = mem::take(&mut later.0.later);
        self.0.has_more |= mem::take(&mut later.0.has_more);
        self.0.later.extend(iter::once(later).chain(rest));
        self.0.has_more |= self.0.later.len() >= MAX_ERRORS;
        self.0.later.truncate(MAX_ERRORS - 1);
        self
    }

    /// Notes that the body has errors beyond those in the list.
    #[must_use]
    pub fn with_more(mut self) -> Self {
        self.0.has_more = true;
        self
    }

    fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        let Details { place, later, .. } = &mut **self.0;
        iter::once(place).chain(later.iter_mut().map(|error| &mut error.0.place))
    }

    #[cold]
    fn for_each_place(mut self, change: impl FnMut(&mut Place)) -> Self {
        self.places().for_each(change);
        self
    }

    /// Puts a field's name in front of each path and pointer, as the error leaves that field.
    #[must_use]
    #[cold]
    pub fn in_field(self, name: &str) -> Self {
        let step = excerpt(name);
        self.for_each_place(|place| place.prepend_to_path(&step)).under(name)
    }

    /// Puts a list index in front of each path and pointer, as the error leaves that item.
    #[must_use]
    #[cold]
    pub fn in_item(self, index: usize) -> Self {
        let step = format!("[{index}]");
        self.for_each_place(|place| place.prepend_to_path(&step)).under(&index.to_string())
    }

    /// Puts a name or an index in front of each pointer, but not of the path: for the index of a
    /// row, or a field that the message names already.
    #[must_use]
    #[cold]
    pub fn under(self, step: &str) -> Self {
        self.for_each_place(|place| place.prepend_to_pointer(step))
    }

    /// Sets the row, counted from 1 as a spreadsheet would.
    #[must_use]
    #[cold]
    pub fn in_row(self, row: usize) -> Self {
        self.for_each_place(|place| place.row = Some(row))
    }

    /// Sets the sheet of a workbook, and the cell, such as `C5`, unless it is set.
    #[must_use]
    #[cold]
    pub fn in_cell(self, sheet: &str, cell: Option<String>) -> Self {
        self.for_each_place(|place| {
            place.sheet = Some(sheet.to_owned());
            place.cell = place.cell.take().or_else(|| cell.clone());
        })
    }

    /// Sets the line and column, unless they are set.
    #[must_use]
    #[cold]
    pub fn at(self, line: usize, column: usize) -> Self {
        self.for_each_place(|place| place.position = place.position.or(Some((line, column))))
    }

    /// Sets the line and column from a byte offset into `text`, unless they are set.
    ///
    /// This counts the lines before it. Where a type may drop the error and read on, use
    /// [`at_byte`](Self::at_byte).
    #[must_use]
    #[cold]
    pub fn at_offset(self, text: &str, offset: usize) -> Self {
        self.at_byte(offset).locate(text)
    }

    /// Notes a byte offset for [`locate`](Self::locate), unless one is noted.
    #[must_use]
    #[cold]
    pub fn at_byte(self, offset: usize) -> Self {
        self.for_each_place(|place| place.offset = place.offset.or(Some(offset)))
    }

    /// Turns the noted offsets into lines and columns of `text`.
    #[must_use]
    #[cold]
    pub fn locate(mut self, text: &str) -> Self {
        place::locate(self.places(), text);
        self
    }

    /// Moves each position, for text that stood after so many whole lines and further columns.
    #[must_use]
    #[cold]
    pub fn after(self, lines: usize, columns: usize) -> Self {
        self.for_each_place(|place| {
            if let Some((line, column)) = &mut place.position {
                *column += if *line == 1 { columns } else { 0 };
                *line += lines;
            }
        })
    }

    /// This error alone, with nothing of where it is.
    #[doc(hidden)]
    #[must_use]
    pub fn without_place(&self) -> Self {
        Self::with_cause(self.0.kind, self.0.message.clone(), self.0.cause.clone())
    }

    /// The field that the message is about, if that is unknown or is given twice.
    #[doc(hidden)]
    pub fn named_field(&self) -> Option<&str> {
        match &self.0.cause {
            Cause::Field(name) => Some(name),
            _ => None,
        }
    }

    pub(crate) fn cause(&self) -> &Cause {
        &self.0.cause
    }

    pub(crate) fn trace(&mut self) -> &mut Trace {
        &mut self.0.trace
    }

    /// See [`Place::adopt`].
    pub(super) fn placed_as(mut self, returned: &Self, inner: &Self) -> Self {
        self.0.place.adopt(&returned.0.place, &inner.0.place);
        self
    }

    pub(crate) fn repeats(&self, other: &Self) -> bool {
        let (own, other) = (&self.0, &other.0);
        own.message == other.message && own.place.is_same_spot(&other.place)
    }

    /// The class of the error.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.kind
    }

    /// What is wrong, without the place.
    pub fn detail(&self) -> &str {
        &self.0.message
    }

    /// Each thing that is wrong with the body, in its order, up to [`MAX_ERRORS`]. The first is
    /// this error itself.
    pub fn errors(&self) -> impl Iterator<Item = &Self> {
        iter::once(self).chain(&self.0.later)
    }

    /// Whether the body has more errors than are [listed](Self::errors).
    pub fn has_more(&self) -> bool {
        self.0.has_more
    }

    /// Where in the value it is, such as `Lines[2].Price`.
    pub fn path(&self) -> Option<String> {
        self.0.place.path()
    }

    /// Where in the value it is, as a JSON pointer such as `/Lines/2/Price`. Empty for the whole.
    pub fn pointer(&self) -> &str {
        self.0.place.pointer()
    }

    /// The sheet that it is in.
    pub fn sheet(&self) -> Option<&str> {
        self.0.place.sheet.as_deref()
    }

    /// The cell that it is in, such as `C5`.
    pub fn cell(&self) -> Option<&str> {
        self.0.place.cell.as_deref()
    }

    /// The row that it is in.
    pub fn row(&self) -> Option<usize> {
        self.0.place.row
    }

    /// The line and column that it is at, counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.position
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.0.place, self.0.message)
    }
}

impl error::Error for ReadError {}
