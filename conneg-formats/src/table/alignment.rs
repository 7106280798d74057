//! Whether a row lines up with the header. One that does not may have values in the wrong columns.

use std::cell::OnceCell;

use conneg_core::ReadError;

use super::cell::Cell;
use super::columns::{Column, Columns};
use super::digits::is_amount;
use super::header::Header;
use super::rows::LookAhead;

pub(super) struct Alignment {
    delimiter: Option<u8>,
    /// For each place in the header, whether the type has a number there.
    holds_number: Vec<bool>,
    /// How many cells the header has, with the blank ones at its end.
    header_cells: usize,
    /// How many cells a row needs to reach every required column.
    least_cells: usize,
    last_can_be_blank: bool,
    is_padded: bool,
    /// How many cells every row has, if they all have the same number.
    common_length: OnceCell<Option<usize>>,
}

impl Alignment {
    pub fn new(header: &Header, columns: &Columns, delimiter: Option<u8>) -> Self {
        let mut holds_number = vec![false; header.width];
        header.places_of(columns, Column::is_number).for_each(|place| holds_number[place] = true);
        let last_required = header.places_of(columns, |column| column.is_required).max();
        let last_needed = header.places_of(columns, Column::needs_text).max();
        Self {
            delimiter,
            holds_number,
            header_cells: header.cells,
            least_cells: last_required.map_or(0, |last| last + 1),
            last_can_be_blank: last_needed.is_none_or(|last| last + 1 < header.width),
            is_padded: header.is_padded,
            common_length: OnceCell::new(),
        }
    }

    #[inline]
    pub fn check(&self, cells: &[Cell<'_>], ahead: &dyn LookAhead) -> Result<(), ReadError> {
        if cells.len() == self.holds_number.len() {
            Ok(())
        } else {
            self.check_uneven(cells, ahead)
        }
    }

    /// Empty cells at a row's end can be left out or added, unless a value seems to have moved.
    fn check_uneven(&self, cells: &[Cell<'_>], ahead: &dyn LookAhead) -> Result<(), ReadError> {
        let (found, width) = (cells.len(), self.holds_number.len());
        let has_extra_values = !cells.iter().skip(width).all(Cell::is_blank);
        if self.delimiter.is_none() {
            // Without a delimiter to forget or to repeat, no value can have moved: more are notes.
            let is_beside = has_extra_values && cells.iter().take(width).all(Cell::is_blank);
            let message = "this row has values only beside the table; move or remove them";
            return if is_beside { Err(ReadError::mismatch(message)) } else { Ok(()) };
        }
        let advice = if found < self.least_cells || (found < width && self.may_have_slid(cells)) {
            ""
        } else if has_extra_values
            || (found > self.header_cells
                && self.last_can_be_blank
                && self.may_be_split(cells, ahead))
        {
            "; put quotes around a value that has the delimiter in it"
        } else {
            return Ok(());
        };
        Err(ReadError::mismatch(format!(
            "expected {width} cells as in the header, found {found}{advice}"
        )))
    }

    /// Whether a number stands just left of a column of numbers, as when a cell before it is missing.
    fn may_have_slid(&self, cells: &[Cell<'_>]) -> bool {
        let mut pairs = cells.iter().zip(self.holds_number.windows(2));
        pairs.any(|(cell, holds)| holds == [false, true] && is_amount(&cell.text))
    }

    /// Whether two cells could be one value with the delimiter in it.
    fn may_be_split(&self, cells: &[Cell<'_>], ahead: &dyn LookAhead) -> bool {
        let before_last = &self.holds_number[..self.holds_number.len() - 1];
        cells.windows(2).zip(before_last).any(|(pair, holds_number)| {
            let (left, right) = (&pair[0], &pair[1]);
            if left.is_quoted || right.is_quoted || right.is_blank() {
                false
            } else if *holds_number {
                self.delimiter == Some(b',') && is_amount(&format!("{},{}", left.text, right.text))
            } else {
                (right.text.starts_with(' ') && !self.is_padded)
                    || !self.rows_are_alike(cells, ahead)
            }
        })
    }

    /// Some programs end every row with a delimiter.
    fn rows_are_alike(&self, row: &[Cell<'_>], ahead: &dyn LookAhead) -> bool {
        let common = self.common_length.get_or_init(|| {
            let (mut first, mut are_alike) = (None, true);
            ahead.for_each_row(&mut |cells| {
                are_alike &= cells.iter().all(Cell::is_blank)
                    || *first.get_or_insert(cells.len()) == cells.len();
            });
            first.filter(|_| are_alike)
        });
        *common == Some(row.len())
    }
}
