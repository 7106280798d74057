//! Splits text into rows of cells.
//!
//! The csv crate's reader is not used: it does not say whether a cell was quoted, which tells a
//! record of empty cells from an empty row, and it reads a quote that never closes as one cell
//! that swallows the rest of the file.

use std::borrow::Cow;

use conneg_core::{ByteSet, ReadError};

/// As many as a spreadsheet has. The limit keeps a line of delimiters from filling memory.
const MAX_CELLS: usize = 16_384;

pub(super) const PADDING: [char; 2] = [' ', '\t'];

pub(super) struct Cell<'a> {
    pub text: Cow<'a, str>,
    pub is_quoted: bool,
    has_padded_quotes: bool,
}

impl<'a> Cell<'a> {
    #[inline]
    fn bare(text: &'a str) -> Self {
        Self { text: Cow::Borrowed(text), is_quoted: false, has_padded_quotes: false }
    }

    pub fn is_padded(&self) -> bool {
        self.has_padded_quotes || (!self.is_quoted && self.text.trim_matches(PADDING) != self.text)
    }

    #[inline]
    pub fn is_blank(&self) -> bool {
        !self.text.as_bytes().first().is_some_and(u8::is_ascii_graphic)
            && self.text.trim().is_empty()
    }
}

#[derive(Clone)]
pub(super) struct Rows<'a> {
    text: &'a str,
    offset: usize,
    pub delimiter: u8,
    /// The number of the last row read, as a spreadsheet would show it.
    pub number: usize,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, delimiter: u8) -> Self {
        Self { text, offset: 0, delimiter, number: 0 }
    }

    /// Reads the next row into `cells`, and says whether there was one.
    #[inline]
    pub fn read(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
        cells.clear();
        if self.offset >= self.text.len() {
            return Ok(false);
        }
        self.number += 1;
        let (text, delimiter) = (self.text, self.delimiter);
        let special = ByteSet::of([delimiter, b'"', b'\n', b'\r']);
        let mut start = self.offset;
        while cells.len() < MAX_CELLS {
            let mut end = start + special.position(&text.as_bytes()[start..]);
            if text.as_bytes().get(end) == Some(&b'"') {
                self.offset = start;
                cells.push(self.cell_with_quote()?);
                end = self.offset;
            } else {
                cells.push(Cell::bare(&text[start..end]));
            }
            if text.as_bytes().get(end) != Some(&delimiter) {
                self.offset = end;
                self.pass_line_end();
                return Ok(true);
            }
            start = end + 1;
        }
        Err(ReadError::mismatch(format!("a row can have at most {MAX_CELLS} cells"))
            .in_row(self.number))
    }

    /// Whether nothing but empty rows is left.
    pub fn is_at_end(&self) -> bool {
        let mut rest = self.text[self.offset..].bytes();
        rest.all(|byte| byte.is_ascii_whitespace() || byte == self.delimiter || byte == b'"')
    }

    /// Passes over one line, whatever quotes it has.
    pub fn skip_line(&mut self) {
        let rest = &self.text.as_bytes()[self.offset..];
        self.offset += memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len());
        self.pass_line_end();
        self.number += 1;
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    #[inline]
    fn pass_line_end(&mut self) {
        self.offset += usize::from(self.peek() == Some(b'\r'));
        self.offset += usize::from(self.peek() == Some(b'\n'));
    }

    #[inline]
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\r'
    }

    #[inline]
    fn spaces(&self) -> usize {
        let is_padding =
            |byte: &u8| PADDING.contains(&char::from(*byte)) && *byte != self.delimiter;
        self.text[self.offset..].bytes().take_while(is_padding).count()
    }

    #[inline(never)]
    fn cell_with_quote(&mut self) -> Result<Cell<'a>, ReadError> {
        let rest = &self.text[self.offset..];
        // No writer leaves a quote unquoted, so one after spaces is padding and then a quoted cell.
        if rest.as_bytes().get(self.spaces()) == Some(&b'"') {
            return self.quoted();
        }
        let length = ByteSet::of([self.delimiter, b'\n', b'\r']).position(rest.as_bytes());
        self.offset += length;
        Ok(Cell::bare(&rest[..length]))
    }

    fn quoted(&mut self) -> Result<Cell<'a>, ReadError> {
        let before = self.spaces();
        self.offset += before;
        let (opening, mut has_quotes) = (self.offset, false);
        loop {
            let rest = &self.text.as_bytes()[self.offset + 1..];
            let Some(length) = memchr::memchr(b'"', rest) else {
                return Err(self.malformed("a quote is never closed", opening));
            };
            self.offset += length + 2;
            if self.peek() != Some(b'"') {
                break;
            }
            has_quotes = true;
        }
        let inner = &self.text[opening + 1..self.offset - 1];
        let after = self.spaces();
        self.offset += after;
        if self.peek().is_some_and(|byte| !self.ends_cell(byte)) {
            let cause = "text follows a closing quote; write a quote inside quotes as \"\"";
            return Err(self.malformed(cause, self.offset));
        }
        let text = if has_quotes { inner.replace("\"\"", "\"").into() } else { inner.into() };
        Ok(Cell { text, is_quoted: true, has_padded_quotes: before + after > 0 })
    }

    #[cold]
    fn malformed(&self, cause: &str, offset: usize) -> ReadError {
        let error = ReadError::malformed(format!("not well-formed CSV: {cause}"));
        error.in_row(self.number).at_offset(self.text, offset)
    }
}
