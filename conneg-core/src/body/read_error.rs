use std::{error, fmt};

use super::MAX_DEPTH;
use super::wording::{excerpt, for_clients, shorten};

/// The most characters of a path that a message shows.
const PATH_LIMIT: usize = 160;

/// A body could not be read. Its text is meant for the client that sent it.
///
/// As a serde error, it rewords serde's messages so that they name no Rust type and quote
/// only a short piece of the input.
#[derive(Debug, Clone)]
pub struct ReadError(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    kind: ReadErrorKind,
    message: String,
    path: String,
    row: Option<usize>,
    position: Option<(usize, usize)>,
}

/// The class of a [`ReadError`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// Empty or not well-formed: 400.
    Malformed,
    /// In a media type or charset that nothing reads: 415.
    Unsupported,
    /// Well-formed, but not the expected value: 422.
    Mismatch,
}

impl ReadErrorKind {
    /// The HTTP status.
    pub const fn status(self) -> u16 {
        match self {
            Self::Malformed => 400,
            Self::Unsupported => 415,
            Self::Mismatch => 422,
        }
    }
}

impl ReadError {
    /// An error with this message.
    #[cold]
    pub fn new(kind: ReadErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details { kind, message, path: String::new(), row: None, position: None }))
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

    /// Puts a field's name in front of the path, as the error leaves that field.
    #[must_use]
    #[cold]
    pub fn in_field(self, name: &str) -> Self {
        self.under(excerpt(name))
    }

    /// Puts a list index in front of the path, as the error leaves that item.
    #[must_use]
    #[cold]
    pub fn in_item(self, index: usize) -> Self {
        self.under(format!("[{index}]"))
    }

    fn under(mut self, mut step: String) -> Self {
        if !self.0.path.is_empty() && !self.0.path.starts_with('[') {
            step.push('.');
        }
        self.0.path.insert_str(0, &step);
        self
    }

    /// Sets the row, counted from 1 as a spreadsheet would.
    #[must_use]
    pub fn in_row(mut self, row: usize) -> Self {
        self.0.row = Some(row);
        self
    }

    /// Sets the line and column from a byte offset into `text`, unless they are set.
    #[must_use]
    #[cold]
    pub fn at_offset(mut self, text: &str, offset: usize) -> Self {
        self.0.position.get_or_insert_with(|| {
            let before = &text[..text.floor_char_boundary(offset)];
            let breaks = before.matches(['\r', '\n']).count() - before.matches("\r\n").count();
            (breaks + 1, before.chars().rev().take_while(|c| !matches!(c, '\r' | '\n')).count() + 1)
        });
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.kind
    }

    /// Where in the value it is, such as `Lines[2].Price`.
    pub fn path(&self) -> Option<String> {
        (!self.0.path.is_empty()).then(|| shorten(&self.0.path, PATH_LIMIT))
    }

    /// The row that it is in.
    pub fn row(&self) -> Option<usize> {
        self.0.row
    }

    /// The line and column that it is at, counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place: Vec<String> = [
            self.row().map(|row| format!("row {row}")),
            self.position().map(|(line, column)| format!("line {line}, column {column}")),
            self.path().map(|path| format!("field {path}")),
        ]
        .into_iter()
        .flatten()
        .collect();
        if !place.is_empty() {
            write!(formatter, "{}: ", place.join(", "))?;
        }
        formatter.write_str(&self.0.message)
    }
}

impl error::Error for ReadError {}

impl serde::de::Error for ReadError {
    #[cold]
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::mismatch(for_clients(&message.to_string()))
    }
}
