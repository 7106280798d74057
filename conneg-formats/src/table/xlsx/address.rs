//! The size of a sheet, and the names of its cells and ranges, such as `C5` and `B2:C4`.

pub(super) const MAX_ROWS: usize = 1_048_576;
pub(super) const MAX_COLUMNS: usize = 16_384;
/// The most UTF-16 units in a cell.
pub(super) const MAX_CELL_LENGTH: usize = 32_767;

/// The name of a cell, such as `C5`. Rows count from 1, and columns from 0.
pub(super) fn cell_name(row: usize, column: usize) -> String {
    rust_xlsxwriter::utility::row_col_to_cell(row.saturating_sub(1) as u32, column as u16)
}

/// The column of a cell such as `AB7`, from 1. It is 0 for a name with no letters.
#[inline]
pub(super) fn column_number(name: &str) -> usize {
    let letters = name.bytes().take_while(u8::is_ascii_alphabetic).take(4);
    letters.fold(0, |sum, letter| sum * 26 + usize::from(letter.to_ascii_uppercase() - b'A') + 1)
}

/// The row of a cell such as `AB7`, from 1.
pub(super) fn row_number(name: &str) -> Option<u32> {
    name.trim_start_matches(char::is_alphabetic).parse().ok()
}

/// A rectangle of cells. Columns count from 0.
pub(super) struct Range {
    pub first_column: u16,
    pub last_column: u16,
    pub first_row: u32,
    pub last_row: u32,
}

impl Range {
    /// Reads a range such as `B2:C4`.
    pub fn parse(range: &str) -> Option<Self> {
        let (first, last) = range.split_once(':')?;
        let column = |name| column_number(name).checked_sub(1)?.try_into().ok();
        Some(Self {
            first_column: column(first)?,
            last_column: column(last)?,
            first_row: row_number(first)?,
            last_row: row_number(last)?,
        })
    }
}
