//! Records to cells: a serde `Serializer` that hands each value to a format's [`RowWriter`].

use conneg_core::shape::{Kind, Layout, Side};
use conneg_core::{Representable, WriteError};
use serde::ser::{self, Impossible, Serialize, Serializer};

use super::cell::{Cell, CellKind};
use super::columns::{Column, Columns, Member};
use super::fit;
use crate::scalar::write::{Class, as_text, untrue_shape};

/// What a format supplies to have tables written.
///
/// An error from any method ends the writing.
///
/// ```
/// use conneg::WriteError;
/// use conneg::table::{self, Cell, RowWriter};
///
/// struct Listing(String);
///
/// impl RowWriter for Listing {
///     fn header(&mut self, names: &[String]) -> Result<(), WriteError> {
///         Ok(self.0 += &format!("{names:?}\n"))
///     }
///
///     fn cell(&mut self, _column: usize, cell: Cell<'_>) -> Result<(), WriteError> {
///         Ok(self.0 += &format!("{:?}({}) ", cell.kind(), cell.text()))
///     }
///
///     fn end_row(&mut self) -> Result<(), WriteError> {
///         Ok(self.0 += "\n")
///     }
/// }
///
/// #[derive(serde::Serialize, conneg::Representable)]
/// struct Stock {
///     code: &'static str,
///     count: u32,
/// }
///
/// let listing = table::write(&[Stock { code: "007", count: 3 }], Listing(String::new()))?;
/// assert_eq!(listing.0, "[\"code\", \"count\"]\nText(007) Number(3) \n");
/// # Ok::<(), WriteError>(())
/// ```
pub trait RowWriter {
    /// Takes the names of the columns, before any row.
    fn header(&mut self, names: &[String]) -> Result<(), WriteError>;

    /// Learns the layout of each column's field, after the header.
    fn layouts(&mut self, _layouts: &mut dyn Iterator<Item = &'static Layout>) {}

    /// Takes a cell. Each row has one for every column, in order from 0.
    fn cell(&mut self, column: usize, cell: Cell<'_>) -> Result<(), WriteError>;

    /// Follows the last cell of a row.
    fn end_row(&mut self) -> Result<(), WriteError>;
}

/// Gives `writer` the header and the rows of a value that [fits](super::fit()), and returns it.
///
/// ```
/// use conneg::WriteError;
/// use conneg::table::{self, RowWriter};
///
/// #[derive(serde::Serialize, conneg::Representable)]
/// struct Stock {
///     count: u32,
/// }
///
/// fn report<W: RowWriter>(writer: W) -> Result<W, WriteError> {
///     table::write(&[Stock { count: 3 }], writer)
/// }
/// ```
///
/// # Errors
///
/// When the value fails to serialize or is not a table, or `writer` fails.
pub fn write<T, W>(value: &T, mut writer: W) -> Result<W, WriteError>
where
    T: Serialize + Representable + ?Sized,
    W: RowWriter,
{
    let plan = plan(T::SHAPE.written());
    let (record, role) = plan.ok_or_else(|| WriteError::new("the type is not a table"))?;
    let Columns { all, members } = Columns::of(record, Side::Written);
    writer.header(&all.iter().map(Column::name).collect::<Vec<_>>())?;
    writer.layouts(&mut all.iter().map(|column| column.layout));
    let mut table = Table { writer, width: all.len(), column: 0 };
    match role {
        Role::Record => table.row(&members, value)?,
        role => value.serialize(Part::around(&mut table, &members, role))?,
    }
    Ok(table.writer)
}

/// What the value being serialized is to the table.
#[derive(Clone, Copy)]
enum Role {
    /// The record around the field of this name, which has the rows.
    Envelope(&'static str),
    Rows,
    /// A row, or a `columns` field within one.
    Record,
}

/// The record that makes a row, and the role of the whole value.
fn plan(layout: &'static Layout) -> Option<(&'static Layout, Role)> {
    match layout.required(Side::Written).kind() {
        Kind::List(item) => Some((plan(item.written())?.0, Role::Rows)),
        Kind::Record(record) => Some(match fit::rows_field(record) {
            Some(field) => (plan(field.shape().written())?.0, Role::Envelope(field.name())),
            None => (layout.required(Side::Written), Role::Record),
        }),
        _ => None,
    }
}

/// Gives `writer` one cell for each column, also for those that serde skips.
struct Table<W> {
    writer: W,
    width: usize,
    /// The first column of the current row that has no cell yet.
    column: usize,
}

impl<W: RowWriter> Table<W> {
    #[inline]
    fn row<T: Serialize + ?Sized>(
        &mut self,
        members: &[Member],
        value: &T,
    ) -> Result<(), WriteError> {
        self.column = 0;
        value.serialize(Part::record(self, members))?;
        self.leave_empty_until(self.width)?;
        self.writer.end_row()
    }

    #[inline(always)]
    fn leave_empty_until(&mut self, end: usize) -> Result<(), WriteError> {
        if self.column < end { self.empty_cells(end) } else { Ok(()) }
    }

    #[cold]
    fn empty_cells(&mut self, end: usize) -> Result<(), WriteError> {
        (self.column..end).try_for_each(|at| self.writer.cell(at, Cell::new(CellKind::Empty, "")))
    }

    #[inline(always)]
    fn cell(&mut self, member: &Member, class: Class, text: &str) -> Result<(), WriteError> {
        let kind = match class {
            Class::Integer | Class::Float => CellKind::Number,
            Class::Boolean => CellKind::Bool,
            Class::Nothing => CellKind::Empty,
            // Writers do not escape a number, so a decimal's text has to be checked.
            Class::Text if member.text_kind == CellKind::Number && !is_decimal(text) => {
                CellKind::Text
            }
            Class::Text | Class::Bytes => member.text_kind,
        };
        self.leave_empty_until(member.columns.start)?;
        self.column = member.columns.end;
        let is_quoted = text.is_empty() && member.is_default_when_skipped;
        self.writer.cell(member.columns.start, Cell { is_quoted, ..Cell::new(kind, text) })
    }
}

#[inline]
fn is_decimal(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let marks = digits.iter().filter(|byte| !byte.is_ascii_digit());
    (digits.len() > 1 && marks.eq(b".")) || text.parse::<f64>().is_ok()
}

/// Serializes one part of the value: the envelope, the list of rows or a record.
struct Part<'t, W> {
    table: &'t mut Table<W>,
    /// Within a record, the members that are still to come. Empty elsewhere.
    members: &'t [Member],
    /// Outside a record, the members of a row.
    row: &'t [Member],
    role: Role,
}

impl<'t, W: RowWriter> Part<'t, W> {
    #[inline(always)]
    fn record(table: &'t mut Table<W>, members: &'t [Member]) -> Self {
        Self { table, members, row: &[], role: Role::Record }
    }

    fn around(table: &'t mut Table<W>, row: &'t [Member], role: Role) -> Self {
        Self { table, members: &[], row, role }
    }

    fn put(self, _: Class, _: &str) -> Result<(), WriteError> {
        Err(untrue_shape("a single value"))
    }

    #[inline(always)]
    fn expect(self, is_list: bool) -> Result<Self, WriteError> {
        if matches!(self.role, Role::Rows) == is_list {
            return Ok(self);
        }
        Err(untrue_shape(if is_list { "a list" } else { "a record" }))
    }

    #[inline(always)]
    fn field<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<(), WriteError> {
        if let [member, later @ ..] = self.members
            && member.name == name
        {
            self.members = later;
            return self.member(member, value);
        }
        self.other_field(name, value)
    }

    #[inline(never)]
    fn other_field<T: Serialize + ?Sized>(
        &mut self,
        name: &str,
        value: &T,
    ) -> Result<(), WriteError> {
        match self.role {
            Role::Envelope(rows) if rows == name => {
                value.serialize(Part::around(self.table, self.row, Role::Rows))
            }
            Role::Envelope(_) => Ok(()),
            _ => {
                // Members before it were skipped, and their cells stay empty.
                while let Some(member) = self.members.split_off_first() {
                    if member.name == name {
                        return self.member(member, value);
                    }
                }
                Err(untrue_shape(format_args!("the field {name}")))
            }
        }
    }

    #[inline(always)]
    fn member<T: Serialize + ?Sized>(
        &mut self,
        member: &Member,
        value: &T,
    ) -> Result<(), WriteError> {
        let table = &mut *self.table;
        if let Some(members) = &member.inner {
            value.serialize(Part::record(table, members))?;
            let is_none = table.column <= member.columns.start;
            if is_none && member.is_default_when_skipped {
                let first = member.first_cell();
                table.cell(first, Class::Nothing, "")?;
                table.column = first.columns.start + 1;
            }
            return Ok(());
        }
        as_text(value, |class, text| table.cell(member, class, text))?
    }
}

impl<'t, W: RowWriter> Serializer for Part<'t, W> {
    type Ok = ();
    type Error = WriteError;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Impossible<(), WriteError>;
    type SerializeTupleVariant = Impossible<(), WriteError>;
    type SerializeMap = Flattened<'t, W>;
    type SerializeStruct = Self;
    type SerializeStructVariant = Impossible<(), WriteError>;

    serialize_scalars!();
    refuse_variants!();
    refuse! { "something other than a record":
        serialize_unit() -> Ok;
        serialize_unit_variant(&str, u32, &str) -> Ok;
        serialize_tuple_struct(&str, usize) -> SerializeTupleStruct;
    }

    fn serialize_none(self) -> Result<(), WriteError> {
        Ok(())
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self, WriteError> {
        self.expect(true)
    }

    fn serialize_tuple(self, _: usize) -> Result<Self, WriteError> {
        self.expect(true)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Flattened<'t, W>, WriteError> {
        Ok(Flattened { record: self.expect(false)?, key: String::new() })
    }

    #[inline]
    fn serialize_struct(self, _: &str, _: usize) -> Result<Self, WriteError> {
        self.expect(false)
    }
}

macro_rules! rows {
    ($($kind:ident),+) => {$(
        impl<W: RowWriter> ser::$kind for Part<'_, W> {
            type Ok = ();
            type Error = WriteError;

            #[inline]
            fn serialize_element<T: Serialize + ?Sized>(&mut self, row: &T) -> Result<(), WriteError> {
                self.table.row(self.row, row)
            }

            fn end(self) -> Result<(), WriteError> {
                Ok(())
            }
        }
    )+};
}

rows!(SerializeSeq, SerializeTuple);

impl<W: RowWriter> ser::SerializeStruct for Part<'_, W> {
    type Ok = ();
    type Error = WriteError;

    #[inline(always)]
    fn serialize_field<T>(&mut self, name: &'static str, value: &T) -> Result<(), WriteError>
    where
        T: Serialize + ?Sized,
    {
        self.field(name, value)
    }

    #[inline]
    fn end(self) -> Result<(), WriteError> {
        Ok(())
    }
}

/// serde writes a record with a flattened field as a map.
struct Flattened<'t, W> {
    record: Part<'t, W>,
    key: String,
}

impl<W: RowWriter> ser::SerializeMap for Flattened<'_, W> {
    type Ok = ();
    type Error = WriteError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), WriteError> {
        as_text(key, |_, text| text.clone_into(&mut self.key))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
        self.record.field(&self.key, value)
    }

    fn end(self) -> Result<(), WriteError> {
        Ok(())
    }
}
