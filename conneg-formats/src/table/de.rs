//! Rows to a list of records: finds the header, then reads the rows under it one at a time.

use std::marker::PhantomData;

use conneg_core::__private::sort_by_key;
use conneg_core::__private::{Body, RuleError, take_to_locate};
use conneg_core::engine::{self, Found, Hint, Parts, Seed, Source, Target, Visitor};
use conneg_core::shape::{Kind, Shape, Side};
use conneg_core::{ReadError, Representable};
use serde::de::DeserializeOwned;

use super::cell::Cell;
use super::columns::Columns;
use super::header;

use super::preamble;
use super::record::Row;
use super::rows::{Ahead, Rows, is_at_end, next_row};
use super::schema::Schema;
use super::source::Record;

/// Reads a value that [fits](super::fit()) from the first of `tables` whose header names the most
/// of its columns. The tables may be a workbook's sheets, or one text split in several ways.
///
/// ```
/// use conneg::ReadError;
/// use conneg::table::{self, Rows};
///
/// #[derive(serde::Deserialize, conneg::Representable)]
/// struct Stock {
///     count: u32,
/// }
///
/// fn stock<'a>(sheets: Vec<impl Rows<'a>>) -> Result<Vec<Stock>, ReadError> {
///     table::read(sheets)
/// }
/// ```
///
/// # Errors
///
/// When no table has the header, or rows are not records of the type. The error
/// [lists](ReadError::errors) each cell at fault.
pub fn read<'a, T: DeserializeOwned + Representable>(
    tables: impl IntoIterator<Item: Rows<'a>>,
) -> Result<T, ReadError> {
    let mut tables = tables.into_iter();
    engine::read(Shape::of::<T>().read(), &mut |target| {
        read_into(&mut tables, Shape::of::<T>(), target)
    })
}

/// The same for a value of any type, which has this `shape`.
pub(super) fn read_into<'a>(
    tables: impl IntoIterator<Item: Rows<'a>>,
    shape: &'static Shape,
    target: &mut Target<'_>,
) -> Result<(), ReadError> {
    let (row, is_list) = row_of(shape);
    let (schema, rows) = open(row, is_list, tables)?;
    if let Some(errors) = take_to_locate() {
        return Err(Table::new(&schema, rows).locate(errors, is_list));
    }
    if is_list {
        return read_list(&schema, &rows, target);
    }
    let mut table = Table::new(&schema, rows);
    if !table.advance()? {
        return Err(ReadError::mismatch("expected one row under the header, found none"));
    }
    table.record(target).and_then(|()| table.expect_end("one row"))
}

/// Reads all the rows in one pass. After a bad row, it goes on only to list the other errors.
fn read_list<'a>(
    schema: &Schema,
    rows: &impl Rows<'a>,
    list: &mut Target<'_>,
) -> Result<(), ReadError> {
    loop {
        let mut table = Table::new(schema, rows.clone());
        let first = match list.read_once(&mut table) {
            Err(first) if table.is_at_bad_row => first,
            outcome => return outcome,
        };
        let settled = schema.guesses.settled();
        let own = list.with_item(|item| table.record(item));
        // A guess is revised for good, so the list starts again at most twice for each column.
        if own.is_err() || schema.guesses.settled() == settled {
            return Err(
                list.with_item(|item| table.add_later_errors(own.err().unwrap_or(first), item))
            );
        }
    }
}

/// Reads records of type `T` from a table that arrives in parts, and keeps no rows.
///
/// What [`read`] infers from a whole table, such as the decimal mark, comes from the parts so far.
/// A later value that contradicts it is an error.
///
/// ```
/// use conneg::ReadError;
/// use conneg::table::{Reader, Rows};
///
/// #[derive(serde::Deserialize, conneg::Representable)]
/// struct Stock {
///     count: u64,
/// }
///
/// fn total<'a, R: Rows<'a>>(first: R, later: Vec<R>) -> Result<u64, ReadError> {
///     let (mut reader, under_header) = Reader::<Stock>::open([first])?;
///     let mut total = 0;
///     for part in [under_header].into_iter().chain(later) {
///         for stock in reader.records(part) {
///             total += stock?.count;
///         }
///     }
///     Ok(total)
/// }
/// ```
pub struct Reader<T> {
    schema: Schema,
    record: PhantomData<fn() -> T>,
}

impl<T: DeserializeOwned + Representable> Reader<T> {
    /// Finds the header in the first part, as [`read`] does, and returns the rows under it.
    ///
    /// # Errors
    ///
    /// When no table has the header.
    #[cold]
    pub fn open<'a, R: Rows<'a>>(
        tables: impl IntoIterator<Item = R>,
    ) -> Result<(Self, R), ReadError> {
        let (schema, rows) = open(Shape::of::<T>(), true, tables)?;
        schema.numbers.look_ahead(&Ahead(rows.clone(), PhantomData));
        Ok((Self { schema, record: PhantomData }, rows))
    }

    /// The records of one part, which ends with a whole row. They go on after an error,
    /// whose pointers start at the record.
    pub fn records<'a, R: Rows<'a>>(
        &mut self,
        part: R,
    ) -> impl Iterator<Item = Result<T, ReadError>> {
        self.schema.start_part();
        let mut table = Table::new(&self.schema, part);
        std::iter::from_fn(move || match table.advance() {
            Ok(true) => {
                Some(engine::read(Shape::of::<T>().read(), &mut |record| table.record(record)))
            }
            Ok(false) => None,
            Err(error) => Some(Err(error)),
        })
    }
}

/// Whether `rows` have a header that names every column that a value of this shape needs.
#[cfg(feature = "xlsx")]
pub(crate) fn has_header<'a>(shape: &'static Shape, rows: impl Rows<'a>) -> bool {
    let row = row_of(shape).0.read();
    matches!(row.kind(), Kind::Record(_) if header::is_in(rows, &Columns::of(row, Side::Read)))
}

/// Fails as [`read`] would before the first record, and needs no type to do so.
#[cfg(feature = "xlsx")]
pub(crate) fn check_header<'a>(
    shape: &'static Shape,
    tables: impl IntoIterator<Item: Rows<'a>>,
) -> Result<(), ReadError> {
    let (row, is_list) = row_of(shape);
    open(row, is_list, tables).map(drop)
}

/// The shape of one row, and whether the value is a list of those.
fn row_of(shape: &'static Shape) -> (&'static Shape, bool) {
    match shape.read().kind() {
        Kind::List(item) => (item, true),
        _ => (shape, false),
    }
}

/// Returns what the header says, and the rows under it.
fn open<'a, R: Rows<'a>>(
    row: &'static Shape,
    is_list: bool,
    tables: impl IntoIterator<Item = R>,
) -> Result<(Schema, R), ReadError> {
    let Kind::Record(record) = row.read().kind() else {
        return Err(ReadError::mismatch("this value cannot be sent as a table"));
    };
    let columns = Columns::of(row.read(), Side::Read);
    let (header, [above, mut body]) = header::find(tables, record, &columns, row.written())?;
    body.layouts(&header.layouts(&columns));
    let schema = Schema::new(columns, header, body.options());
    if let Some(faults) = schema.header.faults.clone() {
        return Err(Table::new(&schema, body).add_cell_errors(faults, is_list));
    }
    let ahead = Ahead(body.clone(), PhantomData);
    let has_titles = preamble::check(above, body.row_number(), &schema, &ahead, is_at_end(&body))?;
    Ok((if has_titles { schema.restarted() } else { schema }, body))
}

/// Rows under the header, as a list.
struct Table<'t, 'a, R> {
    schema: &'t Schema,
    rows: R,
    ahead: Ahead<'a, R>,
    cells: Vec<Cell<'a>>,
    /// How many rows that are not empty have been read.
    count: usize,
    /// Whether `cells` are those of a row that was refused.
    is_at_bad_row: bool,
}

impl<'t, 'a, R: Rows<'a>> Table<'t, 'a, R> {
    fn new(schema: &'t Schema, rows: R) -> Self {
        let ahead = Ahead(rows.clone(), PhantomData);
        Self { schema, ahead, rows, cells: Vec::new(), count: 0, is_at_bad_row: false }
    }

    /// Reads the next row that is not empty, and says whether there was one.
    #[inline]
    fn advance(&mut self) -> Result<bool, ReadError> {
        while next_row(&mut self.rows, &mut self.cells)? {
            if !self.schema.is_empty_row(&self.cells) {
                self.count += 1;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Has `read` read the current row, and places any error there.
    #[inline]
    fn give(
        &self,
        read: impl FnOnce(&mut Record<'_>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let row = Row::new(self.schema, &self.cells, &self.ahead);
        let members = &self.schema.columns.members;
        let outcome = row.check_alignment().and_then(|()| read(&mut Record { row: &row, members }));
        outcome.map_err(|error| self.rows.locate(error, row.place_at_fault.get()))
    }

    /// Reads the current row, or finds all that is wrong with it.
    fn record(&self, target: &mut Target<'_>) -> Result<(), ReadError> {
        let size = self.cells.iter().map(|cell| cell.text.len()).sum();
        let body = Body { size, guesses: Some(&self.schema.guesses), check_syntax: None };
        target.read_body(body, &mut |pass| self.give(|record| pass.read_source(record)))
    }

    /// The current row's `own` errors, and those of the rows below it.
    #[cold]
    fn add_later_errors(&mut self, own: ReadError, item: &mut Target<'_>) -> ReadError {
        let mut all = self.in_current_item(own);
        while !all.has_more() {
            match self.advance() {
                Ok(true) => {}
                Ok(false) => break,
                // Where the next row begins is in doubt after a fault of syntax.
                Err(error) => return all.and(error),
            }
            if let Err(error) = self.record(item) {
                all = all.and(self.in_current_item(error));
            }
        }
        all
    }

    /// Adds what is wrong with the cells to the errors of a header, under which serde cannot read.
    #[cold]
    fn add_cell_errors(mut self, mut all: ReadError, is_list: bool) -> ReadError {
        while !all.has_more() && matches!(self.advance(), Ok(true)) {
            let row = Row::new(self.schema, &self.cells, &self.ahead);
            for (error, place) in row.cell_errors(&self.schema.columns.members) {
                let error = self.rows.locate(error, place);
                all = all.and(if is_list { self.in_current_item(error) } else { error });
            }
        }
        all
    }

    /// Gives the application's errors their rows and cells, and the order of those.
    #[cold]
    fn locate(mut self, mut errors: Vec<RuleError>, is_list: bool) -> ReadError {
        let (schema, start) = (self.schema, usize::from(is_list));
        let position = |error: &RuleError| {
            let index =
                if is_list { error.path.first().and_then(|it| it.parse().ok()) } else { Some(0) };
            (index.unwrap_or(usize::MAX), schema.place_of(error.path.get(start..).unwrap_or(&[])))
        };
        sort_by_key(&mut errors, position);
        let located = errors.iter().map(|error| {
            let (index, place) = position(error);
            while self.count <= index && matches!(self.advance(), Ok(true)) {}
            if self.count <= index {
                return error.to_read_error(0);
            }
            let error = self.rows.locate(error.to_read_error(start), place);
            if is_list { self.in_current_item(error) } else { error }
        });
        located.reduce(ReadError::and).unwrap_or_else(ReadError::empty)
    }

    fn in_current_item(&self, error: ReadError) -> ReadError {
        error.under(&(self.count - 1).to_string())
    }

    fn expect_end(&mut self, expected: &str) -> Result<(), ReadError> {
        if self.advance()? {
            let message = format!("expected {expected} under the header, found more");
            return Err(self.rows.locate(ReadError::mismatch(message), None));
        }
        Ok(())
    }
}

impl<'de, 'a, R: Rows<'a>> Parts<'de> for Table<'_, 'a, R> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        if !self.advance()? {
            return Ok(false);
        }
        let record = self.give(|record| seed(record));
        self.is_at_bad_row = record.is_err();
        record.map(|()| true)
    }
}

impl<'de, 'a, R: Rows<'a>> Source<'de> for Table<'_, 'a, R> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        visitor.visit(Found::Seq(self))?;
        self.expect_end("fewer rows")
    }
}
