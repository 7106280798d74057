//! The rows above the header. They are dropped, so none of them may be a record.
//!
//! Titles are plainly none. A line such as `Account;1234` is harder to tell from one, and the
//! more it is like a record, the more has to speak for its being a label and a value.

use conneg_core::ReadError;

use super::cell::Cell;
use super::record::Row;
use super::rows::{LookAhead, Rows, next_row};
use super::schema::Schema;

/// What a row that looks like a record needs, to pass for a label and its value.
#[derive(PartialEq, PartialOrd)]
enum Needs {
    Nothing,
    /// An empty row between it and the header.
    Gap,
    /// That, and another line that can only be a label and a value.
    GapAndLabels,
    Impossible,
}

/// Checks the `rows` before the row `header`, and says whether there are any.
#[cold]
pub(super) fn check<'a>(
    mut rows: impl Rows<'a>,
    header: usize,
    schema: &Schema,
    ahead: &dyn LookAhead,
    has_no_rows: bool,
) -> Result<bool, ReadError> {
    let (mut cells, mut has_rows, mut has_labels) = (Vec::new(), false, false);
    let (mut lacks_gap, mut lacks_labels) = (None, None);
    loop {
        let before = rows.row_number();
        let read = next_row(&mut rows, &mut cells);
        let is_header = matches!(read, Ok(false)) || rows.row_number() >= header;
        // A sheet does not store its empty rows.
        if rows.row_number() > before + 1 || (read.is_ok() && cells.iter().all(Cell::is_blank)) {
            lacks_gap = None;
        }
        if is_header {
            return lacks_gap.or(lacks_labels.filter(|_| !has_labels)).map_or(Ok(has_rows), Err);
        }
        has_rows = true;
        if read.is_err() || cells.iter().all(Cell::is_blank) {
            continue;
        }
        let row = Row::new(schema, &cells, ahead);
        let is_like_record = row.looks_like_record(has_no_rows);
        let (needs, is_label) = needs(&row, &cells);
        has_labels |= is_label;
        if is_like_record && needs > Needs::Nothing {
            let message =
                "this row could be a record, but stands above the header; move or remove it";
            let error = rows.locate(ReadError::mismatch(message), None);
            match needs {
                Needs::Impossible => return Err(error),
                Needs::GapAndLabels => lacks_labels = lacks_labels.or(Some(error.clone())),
                _ => {}
            }
            lacks_gap = lacks_gap.or(Some(error));
        }
    }
}

/// What the row needs, and whether it shows that the file has lines of a label and a value.
fn needs(row: &Row<'_>, cells: &[Cell<'_>]) -> (Needs, bool) {
    let filled: Vec<_> = cells.iter().filter(|cell| !cell.is_blank()).collect();
    let label = filled.first().map_or("", |cell| cell.text.trim());
    if filled.len() < 2 || !label.starts_with(char::is_alphabetic) {
        return (Needs::Impossible, false);
    }
    if label.ends_with([':', '：']) {
        return (Needs::Nothing, true);
    }
    let (fitting, misfits) = row.typed_cells();
    let is_pair = filled.len() == 2;
    let is_plain_pair = is_pair && !label.contains(char::is_numeric);
    // `31.02.2024` and `12,5O` are slips in a record. `March 2024` and a span of days are not.
    let is_no_slip = |text: &&str| text.starts_with(char::is_alphabetic) || text.contains(" - ");
    match (fitting, misfits.len()) {
        (_, 1..) if is_plain_pair && misfits.iter().any(is_no_slip) => (Needs::Nothing, true),
        (_, 1..) if is_plain_pair => (Needs::Gap, true),
        (0, 0) if is_plain_pair => (Needs::Gap, false),
        (0, 2..) => (Needs::Gap, false),
        (_, 0) if !is_pair => (Needs::Impossible, false),
        _ => (Needs::GapAndLabels, false),
    }
}
