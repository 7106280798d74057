//! Records to cells: a sink that hands each value to a format's [`RowWriter`].

use conneg_core::__private::{FieldSink, untrue_shape};
use conneg_core::engine::{Compound, Primitive, Sink, Value};
use conneg_core::shape::{Kind, Layout, Shape, Side};
use conneg_core::{Representable, WriteError};
use serde::Serialize;

use super::cell::{Cell, CellKind};
use super::columns::{Column, Columns, Member};
use super::fit;
use crate::scalar::name::is_same;
use crate::scalar::write::{Class, as_text, spell};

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
pub fn write<T, W>(value: &T, writer: W) -> Result<W, WriteError>
where
    T: Serialize + Representable + ?Sized,
    W: RowWriter,
{
    write_value(Value::new(&value), Shape::of::<T>().written(), writer)
}

/// The same for a value of any type, which has this `layout`.
pub(crate) fn write_value<W: RowWriter>(
    value: Value<'_>,
    layout: &'static Layout,
    mut writer: W,
) -> Result<W, WriteError> {
    let plan = plan(layout);
    let (record, role) = plan.ok_or_else(|| WriteError::new("the type is not a table"))?;
    let Columns { all, members } = Columns::of(record, Side::Written);
    writer.header(&all.iter().map(Column::name).collect::<Vec<_>>())?;
    writer.layouts(&mut all.iter().map(|column| column.layout));
    let is_flat = members.iter().all(|member| member.inner.is_none());
    let mut table = Table { writer, width: all.len(), is_flat, column: 0, owes_quotes: false };
    match role {
        Role::Record => table.row(&members, value)?,
        role => value.write(&mut Part::around(&mut table, &members, role))?,
    }
    Ok(table.writer)
}

/// What the value being written is to the table.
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
    /// Whether no field is marked `columns`.
    is_flat: bool,
    /// The first column of the current row that has no cell yet.
    column: usize,
    /// Whether the next cell that is read back needs quotes if it is empty. A record whose cells are
    /// all empty and bare would be read as its field's default, and serde may skip its first one.
    owes_quotes: bool,
}

impl<W: RowWriter> Table<W> {
    #[inline]
    fn row(&mut self, members: &[Member], value: Value<'_>) -> Result<(), WriteError> {
        self.column = 0;
        value.write(&mut Part::record(self, members))?;
        self.leave_empty_until(self.width)?;
        self.writer.end_row()
    }

    #[inline]
    fn leave_empty_until(&mut self, end: usize) -> Result<(), WriteError> {
        if self.column < end { self.empty_cells(end) } else { Ok(()) }
    }

    #[cold]
    fn empty_cells(&mut self, end: usize) -> Result<(), WriteError> {
        (self.column..end).try_for_each(|at| self.writer.cell(at, Cell::new(CellKind::Empty, "")))
    }

    #[inline]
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
        let is_quoted = text.is_empty() && (member.is_default_when_skipped || self.owes_quotes);
        self.writer.cell(member.columns.start, Cell { is_quoted, ..Cell::new(kind, text) })
    }
}

#[inline]
fn is_decimal(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let marks = digits.iter().filter(|byte| !byte.is_ascii_digit());
    (digits.len() > 1 && marks.eq(b".")) || text.parse::<f64>().is_ok()
}

/// Writes one part of the value: the envelope, the list of rows or a record.
struct Part<'t, W> {
    table: &'t mut Table<W>,
    /// Within a record, the members that are still to come. Empty elsewhere.
    members: &'t [Member],
    /// Outside a record, the members of a row.
    row: &'t [Member],
    role: Role,
    /// The member whose name has been given, and whose value comes to this same sink.
    named: Option<&'t Member>,
    /// serde writes a record with a flattened field as a map. This is the key whose value comes next.
    key: String,
}

impl<'t, W: RowWriter> Part<'t, W> {
    #[inline]
    fn record(table: &'t mut Table<W>, members: &'t [Member]) -> Self {
        Self { members, ..Self::around(table, &[], Role::Record) }
    }

    #[inline]
    fn around(table: &'t mut Table<W>, row: &'t [Member], role: Role) -> Self {
        Self { table, members: &[], row, role, named: None, key: String::new() }
    }

    fn named_value(&mut self, name: &str, value: Value<'_>) -> Result<(), WriteError> {
        match self.role {
            Role::Envelope(rows) if rows == name => {
                value.write(&mut Part::around(self.table, self.row, Role::Rows))
            }
            Role::Envelope(_) => Ok(()),
            _ => self.next_member(name).and_then(|member| self.member(member, value)),
        }
    }

    #[inline]
    fn next_member(&mut self, name: &str) -> Result<&'t Member, WriteError> {
        // Members before it were skipped, and their cells stay empty.
        while let Some(member) = self.members.split_off_first() {
            if is_same(member.name.as_bytes(), name.as_bytes()) {
                return Ok(member);
            }
        }
        Err(untrue_shape(format_args!("the field {name}")))
    }

    fn member(&mut self, member: &Member, value: Value<'_>) -> Result<(), WriteError> {
        let table = &mut *self.table;
        let owed = table.owes_quotes;
        table.owes_quotes &= member.is_read;
        let Some(members) = &member.inner else {
            as_text(value, |class, text| table.cell(member, class, text))??;
            table.owes_quotes = owed && !member.is_read;
            return Ok(());
        };
        table.owes_quotes |= member.is_default_when_skipped;
        value.write(&mut Part::record(table, members))?;
        table.owes_quotes = owed && (table.owes_quotes || !member.is_read);
        let is_none = table.column <= member.columns.start;
        if is_none && member.is_default_when_skipped {
            let first = member.first_cell();
            table.cell(first, Class::Nothing, "")?;
            table.column = first.columns.start + 1;
        }
        Ok(())
    }
}

impl<W: RowWriter> Sink for Part<'_, W> {
    fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError> {
        match self.named.take() {
            Some(member) => spell(value, |class, text| self.table.cell(member, class, text)),
            None if value == Primitive::None => Ok(()),
            None => Err(untrue_shape("a single value")),
        }
    }

    fn begin(&mut self, compound: Compound) -> Result<(), WriteError> {
        match (compound, self.role, self.named) {
            (Compound::Seq(_), Role::Rows, _)
            | (Compound::Map(_) | Compound::Struct(..), Role::Envelope(_) | Role::Record, None) => {
                Ok(())
            }
            _ => Err(untrue_shape(compound.description())),
        }
    }

    fn item(&mut self, row: Value<'_>) -> Result<(), WriteError> {
        self.table.row(self.row, row)
    }

    fn field(&mut self, name: &'static str, value: Value<'_>) -> Result<(), WriteError> {
        self.named_value(name, value)
    }

    fn key(&mut self, key: Value<'_>) -> Result<(), WriteError> {
        as_text(key, |_, text| text.clone_into(&mut self.key))
    }

    fn value(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        let key = std::mem::take(&mut self.key);
        let written = self.named_value(&key, value);
        self.key = key;
        written
    }

    fn begins_fields(&mut self, _: usize) -> bool {
        matches!(self.role, Role::Record) && self.table.is_flat && self.named.is_none()
    }

    fn as_fields(&mut self) -> Option<&mut dyn FieldSink> {
        Some(self)
    }

    fn raw_json(&mut self, _: &str) -> Result<bool, WriteError> {
        Err(untrue_shape("JSON text"))
    }
}

impl<W: RowWriter> FieldSink for Part<'_, W> {
    fn name(&mut self, name: &'static str) -> Result<(), WriteError> {
        self.next_member(name).map(|member| self.named = Some(member))
    }

    fn none(&mut self, name: &'static str) -> Result<(), WriteError> {
        self.name(name).and_then(|()| self.primitive(Primitive::None))
    }

    fn bool(&mut self, name: &'static str, truth: bool) -> Result<(), WriteError> {
        let member = self.next_member(name)?;
        self.table.cell(member, Class::Boolean, if truth { "true" } else { "false" })
    }

    fn unsigned(&mut self, name: &'static str, number: u64) -> Result<(), WriteError> {
        let member = self.next_member(name)?;
        self.table.cell(member, Class::Integer, itoa::Buffer::new().format(number))
    }

    fn signed(&mut self, name: &'static str, number: i64) -> Result<(), WriteError> {
        let member = self.next_member(name)?;
        self.table.cell(member, Class::Integer, itoa::Buffer::new().format(number))
    }

    fn float(&mut self, name: &'static str, number: f64) -> Result<(), WriteError> {
        self.name(name).and_then(|()| self.primitive(Primitive::F64(number)))
    }

    fn f32(&mut self, name: &'static str, number: f32) -> Result<(), WriteError> {
        self.name(name).and_then(|()| self.primitive(Primitive::F32(number)))
    }

    fn str(&mut self, name: &'static str, text: &str) -> Result<(), WriteError> {
        let member = self.next_member(name)?;
        self.table.cell(member, Class::Text, text)
    }
}
