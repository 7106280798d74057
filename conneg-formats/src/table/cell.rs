//! One cell of a table, on its way in or out.

use std::borrow::Cow;

/// What people put around a delimiter to line their columns up.
pub(crate) const PADDING: [char; 2] = [' ', '\t'];

/// A value in a row. Cells of every kind carry text, so that no digit is lost on the way.
///
/// ```
/// use conneg::table::{Cell, CellKind};
///
/// let price = Cell::new(CellKind::Number, 1.25.to_string());
/// assert_eq!((price.kind(), price.text()), (CellKind::Number, "1.25"));
/// ```
#[derive(Debug, Clone)]
pub struct Cell<'a> {
    pub(crate) text: Cow<'a, str>,
    pub(crate) kind: CellKind,
    /// Quotes keep a cell's spaces, and tell an empty value from one that was left out.
    pub(crate) is_quoted: bool,
    pub(crate) has_padded_quotes: bool,
}

/// What the text of a [`Cell`] stands for.
///
/// ```
/// use conneg::table::{Cell, CellKind};
///
/// let is_right_aligned = |cell: Cell| matches!(cell.kind(), CellKind::Number | CellKind::Date);
/// assert!(!is_right_aligned(Cell::new(CellKind::Text, "00420")));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellKind {
    /// No value, and no text.
    Empty,
    /// Any text. A format without types reads every cell as this.
    Text,
    /// A number with a decimal point and no thousands marks, or `NaN`, `INF` or `-INF`.
    Number,
    /// `true` or `false`.
    Bool,
    /// A date, a time of day or both, with the year first.
    Date,
    /// What a spreadsheet has in place of a value, which no field takes. The text is the message
    /// to refuse it with, such as "the cell holds the error #DIV/0!". It is never written.
    Error,
}

impl<'a> Cell<'a> {
    /// A cell of this kind.
    #[inline]
    pub fn new(kind: CellKind, text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), kind, is_quoted: false, has_padded_quotes: false }
    }

    /// What the text stands for.
    #[inline]
    pub fn kind(&self) -> CellKind {
        self.kind
    }

    /// The value as text, with nothing escaped.
    #[inline]
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn is_padded(&self) -> bool {
        self.has_padded_quotes || (!self.is_quoted && self.text.trim_matches(PADDING) != self.text)
    }

    #[inline]
    pub(super) fn is_blank(&self) -> bool {
        !self.text.as_bytes().first().is_some_and(u8::is_ascii_graphic)
            && self.text.trim().is_empty()
    }
}

/// Whether a spreadsheet would run `text`, once any leading apostrophes were gone.
#[inline]
pub(crate) fn looks_like_formula(text: &str) -> bool {
    matches!(
        text.bytes().find(|byte| *byte != b'\''),
        Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r')
    )
}

/// `text` without the apostrophe that keeps a spreadsheet from running it.
#[inline]
pub(super) fn without_formula_guard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(text)
}
