//! Reads CSV that arrives in pieces: cuts it into parts of whole rows for the table layer.
//!
//! Parts are cut by their length and not as they arrive, so that the network's timing does not
//! change what is inferred from them.

use std::cell::Cell as Shared;

use conneg_core::__private::{LOOK_AHEAD, row_too_large};
use conneg_core::{ReadError, ReadErrorKind, Representable, RowInput, RowReader};
use serde::de::DeserializeOwned;

use super::Csv;
use super::split::{Splitter, candidates, without_end_mark};
use crate::table::{Cell, ReadOptions, Reader, Rows};

pub(super) struct CsvRows<T> {
    csv: Csv,
    /// Once the header is found: what it says, the delimiter, and the number of the last row read.
    table: Option<(Reader<T>, u8, usize)>,
}

impl<T> CsvRows<T> {
    pub fn new(csv: Csv) -> Self {
        Self { csv, table: None }
    }
}

impl<T: DeserializeOwned + Representable> RowReader<T> for CsvRows<T> {
    fn read(&mut self, input: &mut RowInput<'_, T>) -> Result<(), ReadError> {
        while input.text().len() > LOOK_AHEAD {
            // A row can be longer than a part.
            let length = [LOOK_AHEAD, input.text().len() - 1].into_iter().find_map(|most| {
                let part = whole_lines(input.text(), most)?;
                Some(self.read_part(part, false, input)).filter(|read| !matches!(read, Ok(0)))
            });
            let Some(length) = length.transpose()? else { break };
            input.skip(length);
        }
        if input.is_last() {
            let text = input.text();
            self.read_part(without_end_mark(text), true, input)?;
            input.skip(text.len());
        }
        Ok(())
    }

    fn charset(&self, _: &[u8], is_utf8: bool) -> Option<String> {
        Some(self.csv.fallback_charset.filter(|_| !is_utf8)?.name().to_owned())
    }
}

/// The lines that end within `most` bytes. `text` is longer, so a CRLF is never cut in two.
fn whole_lines(text: &str, most: usize) -> Option<&str> {
    let end = memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..most])? + 1;
    Some(&text[..end + usize::from(text[end - 1..].starts_with("\r\n"))])
}

impl<T: DeserializeOwned + Representable> CsvRows<T> {
    /// Pushes the rows of `text`, and returns the length of those that were whole.
    fn read_part(
        &mut self,
        text: &str,
        is_last: bool,
        input: &mut RowInput<'_, T>,
    ) -> Result<usize, ReadError> {
        let Self { csv, table } = self;
        let (reader, splitter, number) = match table {
            Some((reader, delimiter, number)) => {
                (reader, Splitter::new(csv, text, *delimiter, *number), number)
            }
            None => {
                crate::scalar::fence::refuse(text)?;
                let (reader, splitter) = Reader::open(candidates(csv, text))?;
                let (reader, _, number) = table.insert((reader, splitter.delimiter, 0));
                (reader, splitter, number)
            }
        };
        let end = Shared::new((splitter.offset, splitter.row_number()));
        let part = Part { splitter, is_last, row_limit: input.row_limit(), end: &end };
        for record in reader.records(part) {
            match record {
                // After a stray quote, nothing shows where the next row starts.
                Err(error) if error.kind() != ReadErrorKind::Mismatch => return Err(error),
                record => input.push(0, record)?,
            }
        }
        *number = end.get().1;
        Ok(end.get().0)
    }
}

/// The rows of a part, up to one whose quote is closed in a later part.
#[derive(Clone)]
struct Part<'a> {
    splitter: Splitter<'a>,
    is_last: bool,
    row_limit: usize,
    /// The offset and the row number at which the whole rows end, once a read has got there.
    end: &'a Shared<(usize, usize)>,
}

impl<'a> Rows<'a> for Part<'a> {
    #[inline]
    fn read_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
        let before = (self.splitter.offset, self.splitter.row_number());
        match self.splitter.read_row(cells) {
            Ok(true) if self.splitter.offset - before.0 > self.row_limit => {
                Err(row_too_large(self.row_limit).in_row(self.row_number()))
            }
            Ok(true) => Ok(true),
            Err(error) if self.is_last || !self.splitter.has_open_quote => Err(error),
            Ok(false) | Err(_) => {
                self.end.set(before);
                (self.splitter.offset, self.splitter.number) = before;
                Ok(false)
            }
        }
    }

    fn row_number(&self) -> usize {
        self.splitter.row_number()
    }

    fn options(&self) -> ReadOptions {
        self.splitter.options()
    }
}
