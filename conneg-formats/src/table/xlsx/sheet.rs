//! The cells of one sheet. Only those with a value are kept, so their place costs nothing.

use std::collections::HashMap;

use conneg_core::{ReadError, ReadErrorKind};

use super::address::{
    MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS, Range, cell_name, column_number, row_number,
};
use super::archive::{Archive, damaged};
use super::budget::Budget;
use super::markup::{Markup, Tag, too_long, unescape_from};
use super::number_format::NumberFormat;
use super::totals;
use super::workbook::{Strings, Tab, Workbook};

/// What an empty cell between two values counts against the cap: the length of `<c/>`.
const GAP_BYTES: usize = 4;

/// What a copy of a merged cell counts against the cap, beside its text.
const COPY_BYTES: usize = 64;

/// What each row and cell in a range counts against the cap, since ranges can overlap.
const VISIT_BYTES: usize = 16;

/// What a number format may add to a value without counting against the cap: about the length of
/// the cell's own XML.
const FREE_MASK_BYTES: usize = 32;

#[derive(Default)]
pub(super) struct Sheet {
    pub name: String,
    /// By row, and then by column.
    pub cells: Vec<StoredCell>,
    /// The text of the cells that have no shared string.
    pub texts: Strings,
    /// The columns that have a value in any row, in order.
    pub columns: Vec<u16>,
    /// Whether any cell could be a total.
    pub has_totals: bool,
    /// For each row that sums earlier ones, the last of those.
    pub last_summed: HashMap<u32, u32>,
}

#[derive(Clone, Copy)]
pub(super) struct StoredCell {
    /// From 1.
    pub row: u32,
    /// The index of its column in the sheet's `columns`. Until those are known, the column itself.
    pub place: u16,
    pub kind: Stored,
    pub role: Role,
    /// The index of its text.
    pub text: u32,
    /// Its index in the workbook's `formats`.
    pub style: u32,
}

impl StoredCell {
    fn position(&self) -> (u32, u16) {
        (self.row, self.place)
    }
}

/// What a cell is to the rows around it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Value,
    Formula,
    /// A sum of the cells above it.
    Sum,
    /// Another `SUM` or `SUBTOTAL` of earlier rows, which a record can also have, as its balance.
    Summary,
    /// It is in the totals row of a table.
    Total,
    /// It lies under a merged cell.
    Covered,
}

/// What the text of a [`StoredCell`] stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stored {
    SharedText,
    Text,
    Number,
    Bool,
    /// A date as ISO 8601 text, in a strict workbook.
    Date,
    Error,
    /// A formula with no saved result.
    Uncalculated,
    /// A blank cell that stands for an empty value of a record.
    Intended,
}

impl Sheet {
    pub fn read(
        tab: &Tab,
        workbook: &Workbook,
        archive: &mut Archive<'_>,
    ) -> Result<Self, ReadError> {
        let text = archive.required_part(&tab.part)?;
        let mut parser = Parser {
            markup: Markup::new(&text),
            sheet: Self { name: tab.name.clone(), ..Self::default() },
            merged: Vec::new(),
            formula: String::new(),
            shared_sums: HashMap::new(),
            workbook,
            budget: &mut archive.budget,
        };
        let (root, mut has_tables) = (parser.markup.root()?, false);
        while let Some(section) = parser.markup.child(&root)? {
            match section.name() {
                "sheetData" => parser.rows(&section)?,
                "mergeCells" => parser.merged_ranges(&section)?,
                "tableParts" => has_tables = true,
                _ => {}
            }
        }
        let Parser { mut sheet, merged, .. } = parser;
        sheet.sort();
        if has_tables {
            for range in totals::marked(archive, &tab.part)? {
                sheet.has_totals = true;
                sheet.assign(Role::Total, &range, &mut archive.budget)?;
            }
        }
        for range in &merged {
            sheet.assign(Role::Covered, range, &mut archive.budget)?;
        }
        if !merged.is_empty() {
            sheet.cells.retain(|cell| cell.role != Role::Covered);
        }
        sheet.fill_merged(&merged, workbook, &mut archive.budget)?;
        sheet.close_gaps(&mut archive.budget)?;
        Ok(sheet)
    }

    /// Gives the cells in `range` a role. The first of a merged range is the one that shows.
    fn assign(&mut self, role: Role, range: &Range, budget: &mut Budget) -> Result<(), ReadError> {
        let corner = (range.first_row, range.first_column);
        let mut rest = self.cells.as_mut_slice();
        let mut from = corner;
        loop {
            let passed = rest.partition_point(|cell| cell.position() < from);
            rest = &mut rest[passed..];
            let Some(cell) = rest.first_mut().filter(|cell| cell.row <= range.last_row) else {
                return Ok(());
            };
            budget.spend(VISIT_BYTES)?;
            from = if cell.place < range.first_column {
                (cell.row, range.first_column)
            } else if cell.place > range.last_column {
                (cell.row + 1, range.first_column)
            } else {
                if role != Role::Covered || cell.position() != corner {
                    cell.role = role;
                }
                (cell.row, cell.place + 1)
            };
        }
    }

    /// A cell that is merged downwards shows its value beside each of those rows, so each gets it.
    fn fill_merged(
        &mut self,
        ranges: &[Range],
        workbook: &Workbook,
        budget: &mut Budget,
    ) -> Result<(), ReadError> {
        let (cells, mut copies) = (&self.cells, Vec::new());
        let find = |position| cells.binary_search_by_key(&position, StoredCell::position);
        for range in ranges {
            let Ok(cell) = find((range.first_row, range.first_column)).map(|at| cells[at]) else {
                continue;
            };
            let texts =
                if cell.kind == Stored::SharedText { &workbook.strings } else { &self.texts };
            let mut row = cell.row;
            // A row with no other value stays empty.
            while let Some(next) = cells.get(cells.partition_point(|other| other.row <= row))
                && next.row <= range.last_row
            {
                row = next.row;
                let mask = workbook.mask(cell.style).map_or(0, |mask| mask.width);
                budget.spend(COPY_BYTES + mask + texts.get(cell.text).map_or(0, str::len))?;
                if find((row, cell.place)).is_err() {
                    copies.push(StoredCell { row, ..cell });
                }
            }
        }
        if !copies.is_empty() {
            self.cells.append(&mut copies);
            self.sort();
        }
        Ok(())
    }

    fn sort(&mut self) {
        if !self.cells.is_sorted_by_key(StoredCell::position) {
            self.cells.sort_unstable_by_key(StoredCell::position);
        }
    }

    /// Turns each cell's column into its place among the columns in use.
    fn close_gaps(&mut self, budget: &mut Budget) -> Result<(), ReadError> {
        let mut is_used = [0_u64; MAX_COLUMNS / 64];
        for cell in &self.cells {
            let (word, bit) = (&mut is_used[usize::from(cell.place / 64)], 1 << (cell.place % 64));
            self.columns.extend((*word & bit == 0).then_some(cell.place));
            *word |= bit;
        }
        self.columns.sort_unstable();
        for row in self.cells.chunk_by_mut(|one, next| one.row == next.row) {
            let mut width = 0;
            for cell in &mut *row {
                cell.place = self.columns.partition_point(|column| *column < cell.place) as u16;
                if usize::from(cell.place) < width {
                    return Err(damaged("a cell is in it twice"));
                }
                width = usize::from(cell.place) + 1;
            }
            budget.spend((width - row.len()) * GAP_BYTES)?;
        }
        Ok(())
    }
}

/// Reads the XML of one sheet.
struct Parser<'a> {
    markup: Markup<'a>,
    sheet: Sheet,
    merged: Vec<Range>,
    /// The text of the last formula.
    formula: String,
    /// The sums among the formulas that several cells share, by their `si`.
    shared_sums: HashMap<u32, (Role, u32)>,
    workbook: &'a Workbook,
    budget: &'a mut Budget,
}

impl Parser<'_> {
    /// A row or cell that does not say where it is follows the one before.
    fn rows(&mut self, data: &Tag<'_>) -> Result<(), ReadError> {
        let mut row = 0;
        while let Some(element) = self.markup.child(data)? {
            let [number] = element.raw(["r"])?;
            row = checked_row(number.map_or(Some(row + 1), row_number))?;
            let mut column = 0;
            while let Some(cell) = self.markup.child(&element)? {
                let [name, style, kind] = cell.raw(["r", "s", "t"])?;
                if let (None, Some(name)) = (number, name) {
                    row = checked_row(row_number(name))?;
                }
                column = name.map_or(column + 1, column_number);
                if !(1..=MAX_COLUMNS).contains(&column) {
                    return Err(misplaced());
                }
                let style = style.and_then(|style| style.parse().ok()).unwrap_or(0);
                if let Some((kind, text, role)) =
                    self.value(&cell, kind.unwrap_or("n"), style, (row, column))?
                {
                    if let Some(mask) = self.workbook.mask(style) {
                        self.budget.spend(mask.width.saturating_sub(FREE_MASK_BYTES))?;
                    }
                    let place = column as u16 - 1;
                    self.sheet.cells.push(StoredCell { row, place, kind, role, text, style });
                }
            }
        }
        Ok(())
    }

    fn merged_ranges(&mut self, ranges: &Tag<'_>) -> Result<(), ReadError> {
        while let Some(element) = self.markup.child(ranges)? {
            let [range] = element.raw(["ref"])?;
            self.merged.extend(range.and_then(Range::parse));
        }
        Ok(())
    }

    /// What a cell holds, if anything, the index of its text, and its role.
    #[inline]
    fn value(
        &mut self,
        cell: &Tag<'_>,
        kind: &str,
        style: u32,
        (row, column): (u32, usize),
    ) -> Result<Option<(Stored, u32, Role)>, ReadError> {
        let name_if_long = |error: ReadError| match error.kind() {
            ReadErrorKind::TooLarge => {
                let name = cell_name(row as usize, column - 1);
                error.in_row(row as usize).in_cell(&self.sheet.name, Some(name))
            }
            _ => error,
        };
        let text = &mut self.sheet.texts.text;
        let (start, mut role, mut has_value) = (text.len(), Role::Value, false);
        while let Some(child) = self.markup.child(cell)? {
            match child.name() {
                "f" => {
                    self.formula.clear();
                    self.markup.text(&child, &mut self.formula).map_err(name_if_long)?;
                    self.formula.make_ascii_uppercase();
                    let mut sum = totals::sum_in(&self.formula, row, column);
                    // Of the cells that share a formula, only the first spells it out.
                    if let Some(id) = child.raw(["si"])?[0].and_then(|id| id.parse().ok()) {
                        self.shared_sums.extend(sum.map(|sum| (id, sum)));
                        sum = self.shared_sums.get(&id).copied();
                    }
                    role = sum.map_or(Role::Formula, |(role, _)| role);
                    if let Some((_, distance)) = sum {
                        let reach = self.sheet.last_summed.entry(row).or_default();
                        *reach = row.saturating_sub(distance).max(*reach);
                        self.sheet.has_totals = true;
                    }
                }
                "is" if kind == "inlineStr" => {
                    text.truncate(start);
                    self.markup.string(&child, text).map_err(name_if_long)?;
                    has_value = true;
                }
                "v" if !has_value => {
                    self.markup.text(&child, text).map_err(name_if_long)?;
                    has_value = true;
                }
                _ => {}
            }
        }
        let has_formula = role != Role::Value;
        let stored = match kind {
            _ if text.len() == start => {
                let gives_empty_text = has_value && matches!(kind, "str" | "inlineStr");
                let format = self.workbook.formats.get(style as usize);
                match (has_formula && !gives_empty_text, format) {
                    (true, _) => Stored::Uncalculated,
                    (false, Some(NumberFormat::Intended)) => Stored::Intended,
                    (false, _) => return Ok(None),
                }
            }
            "s" => {
                let index = text[start..].trim_ascii().parse().unwrap_or(u32::MAX);
                text.truncate(start);
                let shared = self.workbook.strings.get(index);
                let shared = shared.ok_or_else(|| damaged("the text of a cell is missing"))?;
                check_length(shared).map_err(name_if_long)?;
                // Each record gets a copy of it.
                self.budget.spend(shared.len())?;
                return Ok(Some((Stored::SharedText, index, role)));
            }
            // XlsxWriter and its like put a zero in place of a result.
            "n" if has_formula && self.workbook.is_uncalculated && &text[start..] == "0" => {
                Stored::Uncalculated
            }
            "n" => Stored::Number,
            "b" => Stored::Bool,
            "d" => Stored::Date,
            "e" => Stored::Error,
            "inlineStr" => Stored::Text,
            _ => {
                unescape_from(text, start);
                Stored::Text
            }
        };
        check_length(&text[start..]).map_err(name_if_long)?;
        Ok(Some((stored, self.sheet.texts.finish(), role)))
    }
}

#[inline]
fn check_length(text: &str) -> Result<(), ReadError> {
    let is_too_long = text.len() > MAX_CELL_LENGTH && text.chars().count() > MAX_CELL_LENGTH;
    if is_too_long { Err(too_long()) } else { Ok(()) }
}

fn checked_row(row: Option<u32>) -> Result<u32, ReadError> {
    row.filter(|row| (1..=MAX_ROWS as u32).contains(row)).ok_or_else(misplaced)
}

#[cold]
fn misplaced() -> ReadError {
    damaged("a cell is outside the sheet")
}
