//! The table layer, used as a formatter with typed cells in another crate would use it.

use conneg::table::{self, Cell, CellKind, Reader, RowWriter, Rows};
use conneg::{ReadError, Representable, WriteError};
use serde::{Deserialize, Serialize};

use CellKind::{Bool, Date, Empty, Error, Number, Text};

#[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
struct Sale {
    code: String,
    price: rust_decimal::Decimal,
    day: chrono::NaiveDate,
    paid: Option<bool>,
}

type Line = Vec<(CellKind, String)>;

#[derive(Default)]
struct Grid(Vec<Line>, Line);

impl RowWriter for Grid {
    fn header(&mut self, names: &[String]) -> Result<(), WriteError> {
        self.0.push(names.iter().map(|name| (Text, name.clone())).collect());
        Ok(())
    }

    fn cell(&mut self, _: usize, cell: Cell<'_>) -> Result<(), WriteError> {
        self.1.push((cell.kind(), cell.text().to_owned()));
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), WriteError> {
        self.0.push(std::mem::take(&mut self.1));
        Ok(())
    }
}

/// Lines, and the number of the row before them.
#[derive(Clone)]
struct Sheet<'a>(&'a [Line], usize);

impl<'a> Rows<'a> for Sheet<'a> {
    fn read_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool, ReadError> {
        let Some(line) = self.0.split_off_first() else { return Ok(false) };
        cells.extend(line.iter().map(|(kind, text)| Cell::new(*kind, text)));
        self.1 += 1;
        Ok(true)
    }

    fn row_number(&self) -> usize {
        self.1
    }

    fn locate(&self, error: ReadError, cell: Option<usize>) -> ReadError {
        error.in_row(self.1 * 100 + cell.unwrap_or(99))
    }
}

fn line<const N: usize>(cells: [(CellKind, &str); N]) -> Line {
    cells.map(|(kind, text)| (kind, text.to_owned())).into()
}

fn header() -> Line {
    line(["code", "price", "day", "paid"].map(|name| (Text, name)))
}

fn sale(price: &str, paid: Option<bool>) -> Sale {
    let (price, day) = (price.parse().unwrap(), "2024-03-04".parse().unwrap());
    Sale { code: "007".to_owned(), price, day, paid }
}

fn cells(price: (CellKind, &str), paid: (CellKind, &str)) -> Line {
    line([(Text, "007"), price, (Date, "2024-03-04"), paid])
}

#[test]
fn typed_cells_go_out_and_come_back() {
    let sales = vec![sale("1.234", Some(true)), sale("2", None)];
    let Grid(lines, _) = table::write(&sales, Grid::default()).unwrap();
    let paid = cells((Number, "1.234"), (Bool, "true"));
    assert_eq!(lines, [header(), paid, cells((Number, "2"), (Empty, ""))]);
    assert_eq!(table::read::<Vec<Sale>>([Sheet(&[], 0), Sheet(&lines, 0)]).unwrap(), sales);
}

#[test]
fn a_reader_takes_parts_and_goes_on_after_an_error_cell() {
    let first = [header(), cells((Number, "1"), (Empty, ""))];
    let second = [cells((Number, "2"), (Error, "a fault")), cells((Number, "3"), (Empty, ""))];
    let (mut reader, rest) = Reader::<Sale>::open([Sheet(&first, 0)]).unwrap();
    let mut read = Vec::from_iter(reader.records(rest));
    read.extend(reader.records(Sheet(&second, 2)));
    let read = Vec::from_iter(read.into_iter().map(|sale| sale.map_err(|error| error.to_string())));
    let refused = Err("row 303, field paid: a fault".to_owned());
    assert_eq!(read, [Ok(sale("1", None)), refused, Ok(sale("3", None))]);
}
