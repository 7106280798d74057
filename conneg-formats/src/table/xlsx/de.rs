//! Reads a workbook in two steps: the sheet with the header is unpacked, which is slow and needs
//! only the type's shape, and the table layer turns its rows into records.
//!
//! calamine is not used: it cannot stop at a cap on what it unpacks, and its cells do not carry
//! their number formats.

use std::rc::Rc;

use conneg_core::ReadError;
use conneg_core::engine::Target;
use conneg_core::shape::{Layout, Shape};

use super::address::cell_name;
use super::archive::Archive;
use super::sheet::{Role, Sheet, Stored, StoredCell};
use super::totals;
use super::value::{self, Wanted};
use super::workbook::{Tab, Workbook};
use crate::table::{self, Cell, CellKind, DateOptions, ReadOptions, Rows};

/// A workbook after the first step.
pub(super) struct Unpacked {
    workbook: Workbook,
    /// The sheet that has the header or, if none has, all that were searched.
    sheets: Vec<Sheet>,
    dates: DateOptions,
}

impl Unpacked {
    /// Searches the sheet called `sheet_name`, or else the visible ones, for the header of `shape`.
    pub fn new(
        mut archive: Archive<'_>,
        shape: &'static Shape,
        sheet_name: Option<&str>,
        dates: DateOptions,
    ) -> Result<Self, ReadError> {
        let is_wanted = |tab: &Tab| match sheet_name {
            Some(name) => tab.name.trim().to_lowercase() == name.trim().to_lowercase(),
            None => tab.is_visible,
        };
        let workbook = Workbook::read(&mut archive, is_wanted)?;
        let mut sheets = Vec::new();
        for tab in workbook.tabs.iter().filter(|tab| is_wanted(tab)) {
            let sheet = Sheet::read(tab, &workbook, &mut archive)?;
            if table::has_header(shape, SheetRows::new(&workbook, &sheet, dates)) {
                sheets = vec![sheet];
                break;
            }
            sheets.push(sheet);
        }
        if sheets.iter().any(|sheet| !sheet.cells.is_empty()) {
            // Found here, a bad header never reaches the runtime's thread.
            table::check_header(
                shape,
                sheets.iter().map(|it| SheetRows::new(&workbook, it, dates)),
            )?;
            return Ok(Self { workbook, sheets, dates });
        }
        let names: Vec<_> = workbook.tabs.iter().take(20).map(|tab| tab.name.as_str()).collect();
        Err(match sheet_name {
            Some(name) if sheets.is_empty() => {
                ReadError::expected(format_args!("a sheet named \"{name}\""), &names.join(", "))
            }
            Some(name) => ReadError::mismatch(format!("the sheet \"{name}\" is empty")),
            None => ReadError::mismatch("the workbook has no visible sheet with cells in it"),
        })
    }

    pub fn read(&self, shape: &'static Shape, target: &mut Target<'_>) -> Result<(), ReadError> {
        let Self { workbook, sheets, dates } = self;
        let tables = sheets.iter().map(|sheet| SheetRows::new(workbook, sheet, *dates));
        table::de::read_into(tables, shape, target)
    }
}

/// A sheet's stored cells, as the rows that the table layer reads.
#[derive(Clone)]
struct SheetRows<'a> {
    workbook: &'a Workbook,
    sheet: &'a Sheet,
    dates: DateOptions,
    unread: &'a [StoredCell],
    /// The number of the last row read.
    number: usize,
    /// The place of the first value in that row.
    first_place: usize,
    /// For each place in the header.
    wanted: Rc<[Wanted]>,
    header_row: u32,
    /// The row in which sums are the table's totals.
    last_row: u32,
    /// For each place in the header, the first currency that a number format has shown there.
    shown_currencies: Vec<Option<&'a str>>,
    /// The same for amounts that were typed as text.
    typed_currencies: Vec<Option<String>>,
}

impl<'a> SheetRows<'a> {
    fn new(workbook: &'a Workbook, sheet: &'a Sheet, dates: DateOptions) -> Self {
        Self {
            workbook,
            sheet,
            dates,
            unread: &sheet.cells,
            number: 0,
            first_place: 0,
            wanted: Rc::default(),
            header_row: 0,
            last_row: 0,
            shown_currencies: Vec::new(),
            typed_currencies: Vec::new(),
        }
    }

    /// Whether the sums in `row` take in rows of the table, and not only figures above it.
    fn sums_records(&self, row: u32) -> bool {
        self.sheet.last_summed.get(&row).is_some_and(|last| *last >= self.header_row)
    }

    fn skip_totals(&mut self) {
        while let Some(row) = self.unread.chunk_by(|one, next| one.row == next.row).next()
            && totals::is_total(
                row,
                &self.wanted,
                row[0].row == self.last_row && self.sums_records(self.last_row),
            )
        {
            self.unread = &self.unread[row.len()..];
        }
    }

    /// Why an amount is refused, if its currency is not that of its column. The table layer
    /// compares those in text with each other, but does not see number formats.
    #[inline]
    fn currency_fault(&mut self, stored: &StoredCell, cell: &Cell<'_>) -> Option<String> {
        let place = usize::from(stored.place);
        let (shown, typed) = (&mut self.shown_currencies[place], &mut self.typed_currencies[place]);
        if stored.kind == Stored::Number {
            let currency = self.workbook.mask(stored.style)?.currency(cell.text())?;
            let first = *shown.get_or_insert(currency);
            table::other_currency(currency, typed.as_deref().unwrap_or(first))
        } else {
            let currency = table::currency_of(cell.text())?;
            let fault = shown.and_then(|first| table::other_currency(&currency, first));
            *typed = typed.take().or(fault.is_none().then_some(currency));
            fault
        }
    }
}

impl<'a> Rows<'a> for SheetRows<'a> {
    fn read_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
        if self.sheet.has_totals && !self.wanted.is_empty() {
            self.skip_totals();
        }
        let Some(&StoredCell { row, place, .. }) = self.unread.first() else { return Ok(false) };
        (self.number, self.first_place) = (row as usize, usize::from(place));
        while let [stored, later @ ..] = self.unread
            && stored.row == row
        {
            let place = usize::from(stored.place);
            let wanted = self.wanted.get(place).copied().unwrap_or(Wanted::Nothing);
            cells.resize_with(place, || Cell::new(CellKind::Empty, ""));
            let mut cell = value::cell(stored, wanted, self.sheet, self.workbook);
            if stored.role == Role::Sum && wanted != Wanted::Nothing && self.sums_records(row) {
                cell = value::error(totals::IN_DOUBT);
            } else if wanted.is_number()
                && let Some(fault) = self.currency_fault(stored, &cell)
            {
                cell = value::error(format!("\"{}\" {fault}", ReadError::excerpt(cell.text())));
            }
            cells.push(cell);
            self.unread = later;
        }
        Ok(true)
    }

    fn row_number(&self) -> usize {
        self.number
    }

    fn locate(&self, error: ReadError, place: Option<usize>) -> ReadError {
        let is_beside_table = (1..=self.first_place).contains(&self.wanted.len());
        let place = place.or(is_beside_table.then_some(self.first_place));
        let column = place.and_then(|place| self.sheet.columns.get(place));
        let cell = column.map(|column| cell_name(self.number, usize::from(*column)));
        error.in_row(self.number).in_cell(&self.sheet.name, cell)
    }

    fn options(&self) -> ReadOptions {
        ReadOptions { dates: self.dates, ..ReadOptions::default() }
    }

    fn layouts(&mut self, layouts: &[Option<&'static Layout>]) {
        let wanted = |layout: &Option<&Layout>| layout.map_or(Wanted::Nothing, Wanted::of);
        self.wanted = layouts.iter().map(wanted).collect();
        self.shown_currencies = vec![None; layouts.len()];
        self.typed_currencies = vec![None; layouts.len()];
        if self.sheet.has_totals {
            self.header_row = self.number as u32;
            self.last_row = totals::last_row(self.unread, layouts.len());
        }
    }
}
