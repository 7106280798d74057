//! What a format supplies to have its tables read.

use std::marker::PhantomData;

use conneg_core::ReadError;
use conneg_core::shape::Layout;

use super::cell::Cell;
use crate::scalar::date::DateOptions;

/// The delimiters that files are commonly saved with.
pub(crate) const DELIMITERS: [u8; 4] = *b",;\t|";

/// A position in a table, from which rows are read one at a time.
///
/// The reader looks ahead by reading from a clone: for the header, and for what other rows prove
/// about a value such as `1,234`. It keeps no rows, so a clone should be cheap.
///
/// ```
/// use conneg::ReadError;
/// use conneg::table::{self, Cell, CellKind, Rows};
///
/// #[derive(Clone)]
/// struct Words<'a>(std::str::Lines<'a>, usize);
///
/// impl<'a> Rows<'a> for Words<'a> {
///     fn read_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
///         let Some(line) = self.0.next() else { return Ok(false) };
///         cells.extend(line.split_whitespace().map(|word| Cell::new(CellKind::Text, word)));
///         self.1 += 1;
///         Ok(true)
///     }
///
///     fn row_number(&self) -> usize {
///         self.1
///     }
/// }
///
/// #[derive(serde::Deserialize, conneg::Representable)]
/// struct Stock {
///     code: String,
///     count: u32,
/// }
///
/// let stock: Vec<Stock> = table::read([Words("Inventory\nCOUNT CODE\n1,200 007".lines(), 0)])?;
/// assert_eq!((stock[0].code.as_str(), stock[0].count), ("007", 1200));
/// # Ok::<(), ReadError>(())
/// ```
pub trait Rows<'a>: Clone {
    /// Adds the cells of the next row to `cells`, which is empty, and says whether there was one.
    ///
    /// # Errors
    ///
    /// When the row is not well-formed. It may be a title, so the next call reads on below it.
    fn read_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError>;

    /// The number of the last row read, as a spreadsheet would show it, or 0 before the first.
    fn row_number(&self) -> usize;

    /// Says where an error in the last row read is. `_cell` is the index of the cell at fault.
    fn locate(&self, error: ReadError, _cell: Option<usize>) -> ReadError {
        error.in_row(self.row_number())
    }

    /// How the text in the cells is to be read.
    fn options(&self) -> ReadOptions {
        ReadOptions::default()
    }

    /// Learns, once the header is found, the layout of the field that each cell of a row fills. A
    /// format with typed cells can then spell a value as its field needs it.
    fn layouts(&mut self, _layouts: &[Option<&'static Layout>]) {}
}

/// What a format knows about the text in its cells.
///
/// ```
/// let mut options = conneg::table::ReadOptions::default();
/// options.decimal_mark = Some(',');
/// ```
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// What stands between cells, if anything does. With a delimiter, a row of another length
    /// than the header is checked for values that have moved to another column.
    pub delimiter: Option<u8>,
    /// The decimal mark to expect where the table's numbers show none.
    pub decimal_mark: Option<char>,
    /// Whether to take off the `'` before text that a spreadsheet would run as a formula.
    pub formula_guard: bool,
    /// How to read dates that the table leaves in doubt.
    pub dates: DateOptions,
}

/// The rows under the header that are at hand, which may prove how another row is to be read.
pub(super) trait LookAhead {
    fn for_each_row(&self, visit: &mut dyn FnMut(&[Cell<'_>]));
}

/// Rows, and the lifetime of their cells, as a [`LookAhead`].
pub(super) struct Ahead<'a, R>(pub R, pub PhantomData<Cell<'a>>);

impl<'a, R: Rows<'a>> LookAhead for Ahead<'a, R> {
    fn for_each_row(&self, visit: &mut dyn FnMut(&[Cell<'_>])) {
        let (mut rows, mut cells) = (self.0.clone(), Vec::new());
        while let Ok(true) = next_row(&mut rows, &mut cells) {
            visit(&cells);
        }
    }
}

#[inline]
pub(super) fn next_row<'a>(
    rows: &mut impl Rows<'a>,
    cells: &mut Vec<Cell<'a>>,
) -> Result<bool, ReadError> {
    cells.clear();
    rows.read_row(cells)
}

/// Whether nothing but empty rows is left.
pub(super) fn is_at_end<'a>(rows: &impl Rows<'a>) -> bool {
    let (mut rows, mut cells) = (rows.clone(), Vec::new());
    loop {
        match next_row(&mut rows, &mut cells) {
            Ok(true) if cells.iter().all(Cell::is_blank) => {}
            other => return matches!(other, Ok(false)),
        }
    }
}
