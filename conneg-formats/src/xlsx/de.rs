//! Reads a workbook in two steps: the sheet with the header is unpacked, which is slow and needs
//! only the type's shape, and the table layer turns its rows into records.
//!
//! calamine is not used: it cannot stop at a cap on what it unpacks, and its cells do not carry
//! their number formats.

use std::rc::Rc;

use conneg_core::shape::{Layout, Shape, Side};
use conneg_core::{Fit, Input, ReadError, Reads, Representable};
use serde::de::DeserializeOwned;

use super::archive::Archive;
use super::sheet::{Sheet, StoredCell};
use super::value::{self, Wanted};
use super::workbook::{Tab, Workbook, required};
use super::{Xlsx, cell_name};
use crate::table::{self, Cell, CellKind, ReadOptions, Rows};

impl<T: DeserializeOwned + Representable> Reads<T> for Xlsx {
    const FIT: Fit = table::fit(T::SHAPE, Side::Read);

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        let read = |unpacked: &Unpacked| {
            let Unpacked { workbook, sheets } = unpacked;
            table::read(sheets.iter().map(|sheet| SheetRows::new(self, workbook, sheet)))
        };
        match input.prepared() {
            Some(unpacked) => read(unpacked),
            None => read(&unpack(self, input.bytes(), T::SHAPE)?),
        }
    }
}

pub(super) struct Unpacked {
    workbook: Workbook,
    /// The sheet that has the header or, if none has, all that were searched.
    sheets: Vec<Sheet>,
}

pub(super) fn unpack(xlsx: &Xlsx, bytes: &[u8], shape: &Shape) -> Result<Unpacked, ReadError> {
    let mut archive = Archive::open(bytes, xlsx.unpacked_limit)?;
    let is_wanted = |tab: &Tab| match xlsx.sheet {
        Some(name) => tab.name.trim().to_lowercase() == name.trim().to_lowercase(),
        None => tab.is_visible,
    };
    let workbook = Workbook::read(&mut archive, is_wanted)?;
    let mut sheets = Vec::new();
    for tab in workbook.tabs.iter().filter(|tab| is_wanted(tab)) {
        let text = required(&mut archive, &tab.part)?;
        let sheet = Sheet::parse(&tab.name, &text, &workbook, &mut archive.budget)?;
        if table::has_header(shape, SheetRows::new(xlsx, &workbook, &sheet)) {
            sheets = vec![sheet];
            break;
        }
        sheets.push(sheet);
    }
    if sheets.iter().all(|sheet| sheet.cells.is_empty()) {
        let names: Vec<_> = workbook.tabs.iter().take(20).map(|tab| tab.name.as_str()).collect();
        return Err(match xlsx.sheet {
            Some(name) if sheets.is_empty() => {
                ReadError::expected(format_args!("a sheet named \"{name}\""), &names.join(", "))
            }
            Some(name) => ReadError::mismatch(format!("the sheet \"{name}\" is empty")),
            None => ReadError::mismatch("the workbook has no visible sheet with cells in it"),
        });
    }
    Ok(Unpacked { workbook, sheets })
}

#[derive(Clone)]
struct SheetRows<'a> {
    xlsx: &'a Xlsx,
    workbook: &'a Workbook,
    sheet: &'a Sheet,
    unread: &'a [StoredCell],
    number: usize,
    /// The place of the first value in the last row read.
    first_place: usize,
    /// For each place in the header.
    wanted: Rc<[Wanted]>,
}

impl<'a> SheetRows<'a> {
    fn new(xlsx: &'a Xlsx, workbook: &'a Workbook, sheet: &'a Sheet) -> Self {
        Self {
            xlsx,
            workbook,
            sheet,
            unread: &sheet.cells,
            number: 0,
            first_place: 0,
            wanted: Rc::default(),
        }
    }
}

impl<'a> Rows<'a> for SheetRows<'a> {
    fn read_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
        let Some(&StoredCell { row, place, .. }) = self.unread.first() else { return Ok(false) };
        (self.number, self.first_place) = (row as usize, usize::from(place));
        while let [stored, later @ ..] = self.unread
            && stored.row == row
        {
            let place = usize::from(stored.place);
            let wanted = self.wanted.get(place).copied().unwrap_or(Wanted::Nothing);
            cells.resize_with(place, || Cell::new(CellKind::Empty, ""));
            cells.push(value::cell(stored, wanted, self.sheet, self.workbook));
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
        ReadOptions { dates: self.xlsx.dates, ..ReadOptions::default() }
    }

    fn layouts(&mut self, layouts: &[Option<&'static Layout>]) {
        let wanted = |layout: &Option<&Layout>| layout.map_or(Wanted::Nothing, Wanted::of);
        self.wanted = layouts.iter().map(wanted).collect();
    }
}
