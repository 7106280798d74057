//! The cells of one sheet. Only those with a value are kept, so their place costs nothing.

use conneg_core::{ReadError, ReadErrorKind};

use super::address::{
    ColumnRange, MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS, cell_name, column_number, row_number,
};
use super::archive::{Archive, damaged};
use super::budget::Budget;
use super::markup::{Markup, Tag, too_long, unescape_from};
use super::number_format::NumberFormat;
use super::workbook::{Strings, Tab, Workbook};

/// What an empty cell between two values counts against the cap: the length of `<c/>`.
const GAP_BYTES: usize = 4;

/// What a copy of a merged cell counts against the cap, beside its text.
const COPY_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Sheet {
    pub name: String,
    /// By row, and then by column.
    pub cells: Vec<StoredCell>,
    /// The text of the cells that have no shared string.
    pub texts: Strings,
    /// The columns that have a value in any row, in order.
    pub columns: Vec<u16>,
}

#[derive(Clone, Copy)]
pub(super) struct StoredCell {
    /// From 1.
    pub row: u32,
    /// The index of its column in the sheet's `columns`. Until those are known, the column itself.
    pub place: u16,
    pub kind: Stored,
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
            workbook,
            budget: &mut archive.budget,
        };
        let root = parser.markup.root()?;
        while let Some(section) = parser.markup.child(&root)? {
            match section.name() {
                "sheetData" => parser.rows(&section)?,
                "mergeCells" => parser.merged_ranges(&section)?,
                _ => {}
            }
        }
        let Parser { mut sheet, merged, .. } = parser;
        sheet.sort();
        sheet.fill_merged(&merged, &workbook.strings, &mut archive.budget)?;
        sheet.close_gaps(&mut archive.budget)?;
        Ok(sheet)
    }

    /// A cell that is merged downwards shows its value beside each of those rows, so each gets it.
    fn fill_merged(
        &mut self,
        ranges: &[ColumnRange],
        shared: &Strings,
        budget: &mut Budget,
    ) -> Result<(), ReadError> {
        let (cells, mut copies) = (&self.cells, Vec::new());
        let find = |position| cells.binary_search_by_key(&position, StoredCell::position);
        for range in ranges {
            let Ok(cell) = find((range.first_row, range.column)).map(|at| cells[at]) else {
                continue;
            };
            let texts = if cell.kind == Stored::SharedText { shared } else { &self.texts };
            let mut row = cell.row;
            // A row with no other value stays empty.
            while let Some(next) = cells.get(cells.partition_point(|other| other.row <= row))
                && next.row <= range.last_row
            {
                row = next.row;
                budget.spend(COPY_BYTES + texts.get(cell.text).map_or(0, str::len))?;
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
    merged: Vec<ColumnRange>,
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
                if let Some((kind, text)) =
                    self.value(&cell, kind.unwrap_or("n"), style, (row, column))?
                {
                    let place = column as u16 - 1;
                    self.sheet.cells.push(StoredCell { row, place, kind, text, style });
                }
            }
        }
        Ok(())
    }

    fn merged_ranges(&mut self, ranges: &Tag<'_>) -> Result<(), ReadError> {
        while let Some(element) = self.markup.child(ranges)? {
            let [range] = element.raw(["ref"])?;
            self.merged.extend(range.and_then(ColumnRange::parse));
        }
        Ok(())
    }

    /// What a cell holds, if anything, and the index of its text.
    #[inline]
    fn value(
        &mut self,
        cell: &Tag<'_>,
        kind: &str,
        style: u32,
        (row, column): (u32, usize),
    ) -> Result<Option<(Stored, u32)>, ReadError> {
        let name_if_long = |error: ReadError| match error.kind() {
            ReadErrorKind::TooLarge => {
                let name = cell_name(row as usize, column - 1);
                error.in_row(row as usize).in_cell(&self.sheet.name, Some(name))
            }
            _ => error,
        };
        let text = &mut self.sheet.texts.text;
        let (start, mut has_formula, mut has_value) = (text.len(), false, false);
        while let Some(child) = self.markup.child(cell)? {
            match child.name() {
                "f" => has_formula = true,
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
                return Ok(Some((Stored::SharedText, index)));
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
        Ok(Some((stored, self.sheet.texts.finish())))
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
