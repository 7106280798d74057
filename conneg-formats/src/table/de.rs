//! Rows to a list of records: finds the header, then reads the rows under it one at a time.

use std::marker::PhantomData;

use conneg_core::__private::{RuleError, take_to_locate};
use conneg_core::shape::{Kind, Layout, Shape, Side};
use conneg_core::{ReadError, Representable, reread};
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, SeqAccess, Visitor};

use super::cell::Cell;
use super::columns::Columns;
use super::header;
use super::item::ItemOf;
use super::preamble;
use super::record::Row;
use super::rows::{Ahead, Rows, is_at_end, next_row};
use super::schema::Schema;
use crate::scalar::guess;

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
    let (shape, is_list) = row_of(T::SHAPE);
    let ((schema, rows), row) = (open(shape, is_list, tables)?, shape.read());
    if let Some(errors) = take_to_locate() {
        return Err(Table::new(&schema, rows).locate(errors, is_list));
    }
    if is_list {
        return read_list(&schema, &rows, row);
    }
    let mut table = Table::new(&schema, rows);
    let none = || ReadError::mismatch("expected one row under the header, found none");
    let record = table.next_record(row).ok_or_else(none)??;
    table.expect_end("one row").map(|()| record)
}

/// Reads all the rows in one pass. After a bad row, it goes on only to list the other errors.
fn read_list<'a, T: DeserializeOwned>(
    schema: &Schema,
    rows: &impl Rows<'a>,
    layout: &'static Layout,
) -> Result<T, ReadError> {
    loop {
        let mut table = Table::new(schema, rows.clone());
        let first = match T::deserialize(&mut table) {
            Err(first) if table.is_at_bad_row => first,
            outcome => return outcome,
        };
        // Each revision is for good, so the list starts again at most twice for each column.
        if !table.revises_guesses::<ItemOf<T>>() {
            return Err(table.errors_from_here::<ItemOf<T>>(layout, first));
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
    pub fn open<'a, R: Rows<'a>>(
        tables: impl IntoIterator<Item = R>,
    ) -> Result<(Self, R), ReadError> {
        let (schema, rows) = open(T::SHAPE, true, tables)?;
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
        std::iter::from_fn(move || table.next_record(T::SHAPE.read()))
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

/// Rows under the header, as a serde sequence.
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

    /// Reads the current row.
    #[inline]
    fn read<'de, S: DeserializeSeed<'de>>(&self, seed: S) -> Result<S::Value, ReadError> {
        let row = Row::new(self.schema, &self.cells, &self.ahead);
        let record = row.fields().and_then(|fields| seed.deserialize(fields));
        record.map_err(|error| self.rows.locate(error, row.place_at_fault.get()))
    }

    /// Reads the current row, or finds all that is wrong with it.
    #[inline]
    fn record<T: DeserializeOwned>(&self, layout: &'static Layout) -> Result<T, ReadError> {
        self.read(PhantomData).or_else(|first| self.reread(layout, first))
    }

    #[inline]
    fn next_record<T: DeserializeOwned>(
        &mut self,
        layout: &'static Layout,
    ) -> Option<Result<T, ReadError>> {
        match self.advance() {
            Ok(has_row) => has_row.then(|| self.record(layout)),
            Err(error) => Some(Err(error)),
        }
    }

    /// Reads the current row again after it failed with `first`, to find its other errors.
    #[cold]
    fn reread<T: DeserializeOwned>(
        &self,
        layout: &'static Layout,
        first: ReadError,
    ) -> Result<T, ReadError> {
        let row = Row::new(self.schema, &self.cells, &self.ahead);
        if row.fields().is_err() {
            return Err(first);
        }
        if self.revises_guesses::<T>() {
            return self.read(PhantomData);
        }
        reread(layout, first, |pass| {
            row.place_at_fault.set(None);
            let outcome = pass.read(row.fields()?);
            outcome.map_err(|error| self.rows.locate(error, row.place_at_fault.get()))
        })
    }

    /// Whether the current row reads if `deserialize_with` functions get text: see [`guess`].
    fn revises_guesses<T: DeserializeOwned>(&self) -> bool {
        let guesses = Row::new(self.schema, &self.cells, &self.ahead).guesses();
        guess::revise(guesses, &|| self.read(PhantomData::<T>).is_ok())
    }

    /// The errors of the current row, which failed with `first`, and of those below it.
    #[cold]
    fn errors_from_here<T: DeserializeOwned>(
        &mut self,
        layout: &'static Layout,
        first: ReadError,
    ) -> ReadError {
        let own = self.reread::<T>(layout, first.clone()).err().unwrap_or(first);
        let mut all = self.in_current_item(own);
        while !all.has_more() {
            match self.advance() {
                Ok(true) => {}
                Ok(false) => break,
                // Where the next row begins is in doubt after a fault of syntax.
                Err(error) => return all.and(error),
            }
            if let Err(error) = self.record::<T>(layout) {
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
        errors.sort_by_cached_key(position);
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

impl<'de, 'a, R: Rows<'a>> SeqAccess<'de> for Table<'_, 'a, R> {
    type Error = ReadError;

    #[inline]
    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        if !self.advance()? {
            return Ok(None);
        }
        let record = self.read(seed);
        self.is_at_bad_row = record.is_err();
        record.map(Some)
    }
}

impl<'de, 'a, R: Rows<'a>> Deserializer<'de> for &mut Table<'_, 'a, R> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let list = visitor.visit_seq(&mut *self)?;
        self.expect_end("fewer rows").map(|()| list)
    }

    one_kind!();
}
