//! Writes CSV: quotes and joins the table layer's cells, straight into the output buffer.

use conneg_core::engine::Value;
use conneg_core::shape::{Layout, Shape, Side};
use conneg_core::{Fit, Output, Representable, WriteError, Writes};
use serde::Serialize;

use super::Csv;
use super::special::Special;
use crate::table::{self, Cell, CellKind, RowWriter, looks_like_formula};

impl<T: Serialize + Representable + ?Sized> Writes<T> for Csv {
    const FIT: Fit = table::fit(T::SHAPE, Side::Written);

    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        self.write_value(Value::new(&value), Shape::of::<T>().written(), output)
    }
}

impl Csv {
    fn write_value(
        &self,
        value: Value<'_>,
        layout: &'static Layout,
        output: &mut Output<'_>,
    ) -> Result<(), WriteError> {
        if self.bom {
            output.mark_utf8();
        }
        let writer = Writer {
            out: std::mem::take(output.buffer()),
            csv: *self,
            needs_quotes: Special::new(self.delimiter),
            writes_header: output.opens(),
            width: 0,
            row_start: 0,
        };
        *output.buffer() = table::write_value(value, layout, writer)?.out;
        Ok(())
    }
}

struct Writer {
    out: Vec<u8>,
    csv: Csv,
    needs_quotes: Special,
    writes_header: bool,
    width: usize,
    /// Where in `out` the current row begins.
    row_start: usize,
}

impl RowWriter for Writer {
    fn header(&mut self, names: &[String]) -> Result<(), WriteError> {
        (self.width, self.row_start) = (names.len(), self.out.len());
        if !self.writes_header {
            return Ok(());
        }
        for (column, name) in names.iter().enumerate() {
            self.cell(column, Cell::new(CellKind::Text, name))?;
        }
        self.end_row()
    }

    #[inline]
    fn cell(&mut self, column: usize, cell: Cell<'_>) -> Result<(), WriteError> {
        if column > 0 {
            self.out.push(self.csv.delimiter);
        }
        match cell.kind {
            // An empty value that must not read back as one that was left out.
            _ if cell.is_quoted => self.out.extend_from_slice(b"\"\""),
            CellKind::Text | CellKind::Date => self.text(&cell.text),
            _ => self.out.extend_from_slice(cell.text.as_bytes()),
        }
        if cell.kind == CellKind::Number && self.csv.decimal_comma {
            self.swap_point(&cell.text);
        }
        Ok(())
    }

    #[inline]
    fn end_row(&mut self) -> Result<(), WriteError> {
        if self.out.len() - self.row_start < self.width {
            self.quote_empty_row();
        }
        self.out.extend_from_slice(b"\r\n");
        self.row_start = self.out.len();
        Ok(())
    }
}

impl Writer {
    /// Without quotes, readers would take a row of empty cells for an empty line and drop it.
    #[cold]
    fn quote_empty_row(&mut self) {
        self.out.truncate(self.row_start);
        self.out.extend(vec![&b"\"\""[..]; self.width].join(&self.csv.delimiter));
    }

    /// Gives the number that was just written a decimal comma.
    fn swap_point(&mut self, number: &str) {
        let start = self.out.len() - number.len();
        if let Some(point) = number.find('.') {
            self.out[start + point] = b',';
            if self.csv.delimiter == b',' {
                self.out.insert(start, b'"');
                self.out.push(b'"');
            }
        }
    }

    #[inline]
    fn text(&mut self, text: &str) {
        let bytes = text.as_bytes();
        let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return };
        // Padding is quoted so that it is not taken for a file's layout.
        let quoted = first == b' ' || last == b' ' || self.needs_quotes.is_in(bytes);
        if quoted || matches!(first, b'\'' | b'=' | b'+' | b'-' | b'@') {
            self.escaped_text(text, quoted);
        } else {
            self.out.extend_from_slice(bytes);
        }
    }

    /// Writes text that needs quotes, or may need the apostrophe that stops a formula.
    fn escaped_text(&mut self, text: &str, quoted: bool) {
        let guarded = self.csv.formula_guard && looks_like_formula(text);
        self.out.extend(quoted.then_some(b'"'));
        self.out.extend(guarded.then_some(b'\''));
        let mut rest = text.as_bytes();
        while quoted && let Some(quote) = memchr::memchr(b'"', rest) {
            self.out.extend_from_slice(&rest[..=quote]);
            self.out.push(b'"');
            rest = &rest[quote + 1..];
        }
        self.out.extend_from_slice(rest);
        self.out.extend(quoted.then_some(b'"'));
    }
}
