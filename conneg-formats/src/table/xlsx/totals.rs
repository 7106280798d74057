//! Tells a row of totals from a record: by its table's mark, or by its formulas.

use conneg_core::ReadError;

use super::address::{Range, column_number, row_number};
use super::archive::Archive;
use super::markup::Markup;
use super::sheet::{Role, Stored, StoredCell};
use super::value::Wanted;
use super::workbook::relationships;

pub(super) const IN_DOUBT: &str = "this cell sums the rows above it, so its row could be a total \
    or a record; remove the row, or enter the value without a formula";

/// The totals rows of the tables on the sheet in `part`.
pub(super) fn marked(archive: &mut Archive<'_>, part: &str) -> Result<Vec<Range>, ReadError> {
    let mut ranges = Vec::new();
    for link in relationships(archive, part)?.values().filter(|link| link.kind == "table") {
        let Some(text) = archive.part(&link.part)? else { continue };
        let table = Markup::new(&text).root()?;
        let [range, count] = table.raw(["ref", "totalsRowCount"])?;
        if let (Some(range), Some(count @ 1..)) =
            (range.and_then(Range::parse), count.and_then(|count| count.parse::<u32>().ok()))
        {
            let first_row = range.last_row.saturating_sub(count - 1).max(range.first_row);
            ranges.push(Range { first_row, ..range });
        }
    }
    Ok(ranges)
}

/// If a cell's formula sums earlier rows: its role, and how far above it the nearest of them is.
/// The formula is in capitals, and `column` counts from 1.
pub(super) fn sum_in(formula: &str, row: u32, column: usize) -> Option<(Role, u32)> {
    let formula = formula.trim_start_matches(['=', '+', ' ']);
    if !formula.starts_with(['S', 'R']) {
        return None;
    }
    let rounded = formula.strip_prefix("ROUND(").and_then(|inner| inner.rsplit_once(','));
    let formula = rounded.map_or(formula, |(inner, _)| inner);
    let (mut role, mut distance) = (Role::Sum, row);
    for call in formula.split('+') {
        let call = call.trim().strip_suffix(')').and_then(|call| call.split_once('('));
        let (function, ranges) = match call {
            Some(("SUM", ranges)) => ("9", ranges),
            Some(("SUBTOTAL", arguments)) => arguments.split_once(',').unwrap_or_default(),
            _ => return None,
        };
        // `Stock[price]` is a whole column of a table, and `Stock[[#This Row],[price]]` is not.
        if ranges.ends_with(']') && !ranges.contains(['@', '#', '(']) {
            (role, distance) = (Role::Summary, 1);
            continue;
        }
        for range in ranges.split(',').map(|range| range.trim().replace('$', "")) {
            let (first, last) = range.split_once(':').unwrap_or((&range, &range));
            for cell in [first, last] {
                let summed = row_number(cell).filter(|it| *it < row && column_number(cell) > 0)?;
                distance = distance.min(row - summed);
            }
            let is_own = (column_number(first)..=column_number(last)).contains(&column);
            if !is_own || !matches!(function.trim(), "9" | "109") {
                role = Role::Summary;
            }
        }
    }
    Some((role, distance))
}

/// The cells of a row that have a number, or a formula for one, under a header of `width` cells.
fn numbers(row: &[StoredCell], width: usize) -> impl Iterator<Item = &StoredCell> {
    row.iter().filter(move |cell| {
        usize::from(cell.place) < width
            && (matches!(cell.kind, Stored::Number | Stored::Uncalculated)
                || matches!(cell.role, Role::Sum | Role::Summary))
    })
}

/// The number of the last row that has numbers, which only footnotes can follow. It is 0 if that
/// row sums nothing but other columns, as earlier rows do too.
pub(super) fn last_row(cells: &[StoredCell], width: usize) -> u32 {
    let last = numbers(cells, width).last().map_or(0, |cell| cell.row);
    let has = |role, is_last| {
        numbers(cells, width).any(|it| it.role == role && (it.row == last) == is_last)
    };
    if has(Role::Summary, false) && !has(Role::Sum, true) { 0 } else { last }
}

/// Whether `row` holds totals, and so is no record.
pub(super) fn is_total(row: &[StoredCell], wanted: &[Wanted], is_last: bool) -> bool {
    let is_read = |cell: &&StoredCell| {
        wanted.get(usize::from(cell.place)).is_some_and(|wanted| *wanted != Wanted::Nothing)
    };
    // The totals of a table that stands beside this one do not count.
    let is_marked = |cell: &StoredCell| cell.role == Role::Total;
    if row.iter().any(is_marked) && row.iter().filter(is_read).all(is_marked) {
        return true;
    }
    let has = |role| numbers(row, wanted.len()).any(|cell| cell.role == role);
    // Beside a sum, another formula is an average or a ratio.
    is_last && !has(Role::Value) && (has(Role::Sum) || (has(Role::Summary) && !has(Role::Formula)))
}
