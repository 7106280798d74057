//! A format with rows and cells, built on `conneg::table`.

use conneg::shape::{Layout, Side};
use conneg::table::{self, Cell, CellKind, DateOptions, ReadOptions, Reader, RowWriter, Rows};
use conneg::{ReadError, Representable, WriteError};

use crate::formats::{Sale, sale};

const _: () = assert!(table::fit(<Vec<Sale>>::SHAPE, Side::Read).is_yes());
const _: () = assert!(!table::fit(<Vec<Vec<Sale>>>::SHAPE, Side::Written).is_yes());

#[derive(Default)]
struct Listing {
    text: String,
    kinds: Vec<CellKind>,
    columns: usize,
}

impl RowWriter for Listing {
    fn header(&mut self, names: &[String]) -> Result<(), WriteError> {
        Ok(self.text += &format!("{}\n", names.join("|")))
    }

    fn layouts(&mut self, layouts: &mut dyn Iterator<Item = &'static Layout>) {
        self.columns = layouts.count();
    }

    fn cell(&mut self, column: usize, cell: Cell<'_>) -> Result<(), WriteError> {
        self.kinds.push(cell.kind());
        Ok(self.text += &format!("{}{}", if column == 0 { "" } else { "|" }, cell.text()))
    }

    fn end_row(&mut self) -> Result<(), WriteError> {
        Ok(self.text += "\n")
    }
}

#[test]
fn a_table_is_written() {
    let listing = table::write(&vec![sale(3)], Listing::default()).unwrap();
    assert_eq!(listing.text, "count|at\n3|2024-03-04T14:31:00Z\n");
    assert_eq!((listing.columns, &listing.kinds[..]), (2, &[CellKind::Number, CellKind::Date][..]));
}

#[derive(Clone)]
struct Cursor<'a> {
    lines: std::str::Lines<'a>,
    number: usize,
    has_layouts: bool,
}

fn cursor(text: &str, number: usize) -> Cursor<'_> {
    Cursor { lines: text.lines(), number, has_layouts: false }
}

impl<'a> Rows<'a> for Cursor<'a> {
    fn read_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
        let Some(line) = self.lines.next() else { return Ok(false) };
        let kind = |text| match text {
            "" => CellKind::Empty,
            "true" => CellKind::Bool,
            "#REF!" => CellKind::Error,
            _ => CellKind::Text,
        };
        cells.extend(line.split('|').map(|text| Cell::new(kind(text), text)));
        self.number += 1;
        Ok(true)
    }

    fn row_number(&self) -> usize {
        self.number
    }

    fn locate(&self, error: ReadError, cell: Option<usize>) -> ReadError {
        error.in_row(self.number).in_cell("only", cell.map(|index| index.to_string()))
    }

    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        assert_eq!(options.dates, DateOptions::default());
        options.delimiter = Some(b'|');
        options.decimal_mark = Some(',');
        options.formula_guard = true;
        options.dates = DateOptions::DEFAULT.date_order("DMY").century(2000).zone("UTC");
        options
    }

    fn layouts(&mut self, layouts: &[Option<&'static Layout>]) {
        self.has_layouts = matches!(layouts, [Some(_), Some(_), None]);
    }
}

const STOCK: &str = "Sales\nAT|Count|Paid\n4/3/24 14:31|1.200|true\n||\n";

#[test]
fn a_table_is_read_whole() {
    let sales: Vec<Sale> = table::read([cursor("a|b", 0), cursor(STOCK, 0)]).unwrap();
    assert_eq!(sales, [sale(1200)]);
}

#[test]
fn a_table_is_read_in_parts() {
    let (mut reader, rest) = Reader::<Sale>::open([cursor(STOCK, 0)]).unwrap();
    assert!(rest.has_layouts);
    assert_eq!(reader.records(rest).map(Result::unwrap).collect::<Vec<_>>(), [sale(1200)]);
    let error = reader.records(cursor("4/3/24 14:31|#REF!|", 4)).next().unwrap().unwrap_err();
    assert_eq!((error.pointer(), error.row(), error.cell()), ("/count", Some(5), Some("1")));
}

/// Compiles only while the traits require no other methods.
#[derive(Clone)]
struct Blank;

impl Rows<'_> for Blank {
    fn read_row(&mut self, _: &mut Vec<Cell<'_>>) -> Result<bool, ReadError> {
        Ok(false)
    }

    fn row_number(&self) -> usize {
        0
    }
}

impl RowWriter for Blank {
    fn header(&mut self, _: &[String]) -> Result<(), WriteError> {
        Ok(())
    }

    fn cell(&mut self, _: usize, _: Cell<'_>) -> Result<(), WriteError> {
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), WriteError> {
        Ok(())
    }
}

#[test]
fn the_other_methods_have_defaults() {
    assert_eq!(Blank.locate(ReadError::empty(), None).row(), Some(0));
    assert_eq!(Blank.options().delimiter, None);
}
