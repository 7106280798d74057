//! Splits CSV text into rows of cells, for the table layer.
//!
//! The csv crate's reader is not used: it does not say whether a cell was quoted, which tells a
//! record of empty cells from an empty row, and it reads a quote that never closes as one cell
//! that swallows the rest of the file.

use std::borrow::Cow;

use conneg_core::{ByteSet, ReadError};

use super::Csv;
use super::special::{Special, WIDTH};
use crate::table::{Cell, CellKind, DELIMITERS, PADDING, ReadOptions, Rows};

/// As many as a spreadsheet has. The limit keeps a line of delimiters from filling memory.
const MAX_CELLS: usize = 16_384;

/// `text` without the Ctrl-Z that DOS tools end a file with.
pub(super) fn without_end_mark(text: &str) -> &str {
    text.strip_suffix('\u{1a}').unwrap_or(text)
}

/// The file under each delimiter that it may have: just one, if a `sep=` line names it.
pub(super) fn candidates<'a>(csv: &'a Csv, text: &'a str) -> Vec<Splitter<'a>> {
    let split_at = |delimiter| Splitter::new(csv, text, delimiter, 0);
    let line = text.split(['\r', '\n']).next().unwrap_or_default().trim_matches(['"', ' ']);
    if let Some((key, [delimiter, rest @ ..])) = line.as_bytes().split_at_checked(4)
        && key.eq_ignore_ascii_case(b"sep=")
        && ((delimiter.is_ascii_graphic() && *delimiter != b'"') || *delimiter == b'\t')
        && rest.iter().all(|byte| b"\",;\t".contains(byte))
    {
        let mut rows = Splitter { number: 1, ..split_at(*delimiter) };
        rows.skip_line(0);
        return vec![rows];
    }
    let others = DELIMITERS.into_iter().filter(|other| *other != csv.delimiter);
    [csv.delimiter].into_iter().chain(others).map(split_at).collect()
}

/// A position in the text, from which rows are split at one delimiter.
#[derive(Clone)]
pub(super) struct Splitter<'a> {
    csv: &'a Csv,
    text: &'a str,
    pub offset: usize,
    pub delimiter: u8,
    special: Special,
    /// The number of the last row read.
    pub number: usize,
    /// Whether the last row was refused for a quote that the text does not close.
    pub has_open_quote: bool,
}

impl<'a> Rows<'a> for Splitter<'a> {
    #[inline]
    fn read_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
        let start = self.offset;
        if start >= self.text.len() {
            return Ok(false);
        }
        (self.number, self.has_open_quote) = (self.number + 1, false);
        match self.split_row(cells) {
            Ok(true) => Ok(true),
            unfinished => Err(self.pass_bad_row(start, unfinished, cells)),
        }
    }

    fn row_number(&self) -> usize {
        self.number
    }

    fn options(&self) -> ReadOptions {
        // What this formatter writes must read back. Another delimiter hints at another locale.
        let is_own = self.delimiter == self.csv.delimiter;
        let decimal_mark = match (self.csv.decimal_comma, self.delimiter == b',') {
            (true, is_comma) if is_own || !is_comma => Some(','),
            (_, is_comma) => (is_own || is_comma).then_some('.'),
        };
        let Csv { formula_guard, dates, .. } = *self.csv;
        ReadOptions { delimiter: Some(self.delimiter), decimal_mark, formula_guard, dates }
    }
}

impl<'a> Splitter<'a> {
    /// The rows of `text`, which follow the row `number`.
    pub fn new(csv: &'a Csv, text: &'a str, delimiter: u8, number: usize) -> Self {
        let special = Special::new(delimiter);
        Self { csv, text, offset: 0, delimiter, special, number, has_open_quote: false }
    }

    /// Takes up to [`MAX_CELLS`] cells, and says whether the row ends with them.
    #[inline]
    fn split_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
        let (text, bytes, delimiter) = (self.text, self.text.as_bytes(), self.delimiter);
        let mut start = self.offset;
        // `marks` has a bit for each special byte in the chunk that has not been passed.
        let (mut chunk, mut marks) = (start, self.special.marks_at(bytes, start));
        while cells.len() < MAX_CELLS {
            while marks == 0 {
                chunk += WIDTH;
                marks = self.special.marks_at(bytes, chunk);
            }
            let end = chunk + marks.trailing_zeros() as usize;
            marks &= marks - 1;
            match bytes.get(end) {
                Some(byte) if *byte == delimiter => {
                    cells.push(Cell::new(CellKind::Text, &text[start..end]));
                    start = end + 1;
                }
                Some(b'\r' | b'\n') | None => {
                    cells.push(Cell::new(CellKind::Text, &text[start..end]));
                    self.offset = end;
                    self.pass_line_end();
                    return Ok(true);
                }
                Some(b'"') => {
                    self.offset = start;
                    cells.push(self.cell_with_quote()?);
                    if self.peek() != Some(delimiter) {
                        self.pass_line_end();
                        return Ok(true);
                    }
                    start = self.offset + 1;
                    (chunk, marks) = (start, self.special.marks_at(bytes, start));
                }
                // Any other control character is part of the cell.
                Some(_) => {}
            }
        }
        self.offset = start;
        Ok(false)
    }

    /// Moves past the row that begins at `start`, and says what is wrong with it. One with too many
    /// cells is split to its end, since a line within its quotes is no row.
    #[cold]
    fn pass_bad_row(
        &mut self,
        start: usize,
        mut split: Result<bool, ReadError>,
        cells: &mut Vec<Cell<'a>>,
    ) -> ReadError {
        while matches!(split, Ok(false)) {
            cells.clear();
            split = self.split_row(cells);
        }
        split.inspect_err(|_| self.skip_line(start)).err().unwrap_or_else(|| {
            ReadError::mismatch(format!("a row can have at most {MAX_CELLS} cells"))
                .in_row(self.number)
        })
    }

    /// Moves past the line that begins at `start`, whatever quotes it has.
    #[cold]
    fn skip_line(&mut self, start: usize) {
        let rest = &self.text.as_bytes()[start..];
        self.offset = start + memchr::memchr2(b'\r', b'\n', rest).unwrap_or(rest.len());
        self.pass_line_end();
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

    /// How many bytes of padding come next.
    #[inline]
    fn spaces(&self) -> usize {
        let is_padding =
            |byte: &u8| PADDING.contains(&char::from(*byte)) && *byte != self.delimiter;
        self.text[self.offset..].bytes().take_while(is_padding).count()
    }

    /// Reads a cell that has a quote in it, either around it or as part of its text.
    #[inline(never)]
    fn cell_with_quote(&mut self) -> Result<Cell<'a>, ReadError> {
        let rest = &self.text[self.offset..];
        // No writer leaves a quote unquoted, so one after spaces is padding and then a quoted cell.
        let spaces = self.spaces();
        let (mut cell, padding) = if rest.as_bytes().get(spaces) == Some(&b'"') {
            (self.quoted()?, 0)
        } else {
            let length = ByteSet::of([self.delimiter, b'\n', b'\r']).position(rest.as_bytes());
            self.offset += length;
            (Cell::new(CellKind::Text, &rest[..length]), spaces)
        };
        if self.csv.formula_guard
            && let Some(text) = text_of_formula(&cell.text[padding..])
        {
            (cell.text, cell.is_quoted) = (text.into(), true);
        }
        Ok(cell)
    }

    fn quoted(&mut self) -> Result<Cell<'a>, ReadError> {
        let before = self.spaces();
        self.offset += before;
        let (opening, mut has_quotes) = (self.offset, false);
        loop {
            let rest = &self.text.as_bytes()[self.offset + 1..];
            let Some(length) = memchr::memchr(b'"', rest) else {
                self.has_open_quote = true;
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
        let text = if has_quotes { Cow::Owned(unescaped(inner)) } else { Cow::Borrowed(inner) };
        Ok(Cell {
            text,
            kind: CellKind::Text,
            is_quoted: true,
            has_padded_quotes: before + after > 0,
        })
    }

    #[cold]
    fn malformed(&self, cause: &str, offset: usize) -> ReadError {
        let error = ReadError::malformed(format!("not well-formed CSV: {cause}"));
        error.in_row(self.number).at_offset(self.text, offset)
    }
}

/// Exports write `="00731"` so that a spreadsheet keeps the zeros. `="a"&"b"` is a real formula.
#[inline]
fn text_of_formula(cell: &str) -> Option<String> {
    let inner = cell.strip_prefix("=\"")?.trim_end_matches(PADDING).strip_suffix('"')?;
    inner.split("\"\"").all(|piece| !piece.contains('"')).then(|| unescaped(inner))
}

/// The text between a cell's quotes, with one quote for each pair.
fn unescaped(inner: &str) -> String {
    let (mut text, mut rest) = (String::with_capacity(inner.len()), inner);
    while let Some(quote) = memchr::memchr(b'"', rest.as_bytes()) {
        text.push_str(&rest[..=quote]);
        rest = &rest[quote + 2..];
    }
    text + rest
}
