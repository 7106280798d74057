//! A table, straight into the output buffer.

use conneg_core::shape::{Kind, Layout, Record, Side};
use conneg_core::{ByteSet, Output, WriteError};
use serde::ser::{self, Impossible, Serialize, Serializer};

use super::columns::{Columns, Member};
use super::{Csv, fit, looks_like_formula};
use crate::scalar::write::{Class, as_text, untrue_shape};

pub(super) fn table<T: Serialize + ?Sized>(
    csv: &Csv,
    layout: &'static Layout,
    value: &T,
    output: &mut Output<'_>,
) -> Result<(), WriteError> {
    let (record, role) = plan(layout).ok_or_else(|| WriteError::new("the type is not a table"))?;
    let columns = Columns::of(record, Side::Written);
    let mut table = Table::start(csv, &columns, output);
    let members = &columns.members;
    match role {
        Role::Record => table.row(members, value)?,
        role => value.serialize(Part::around(&mut table, members, role))?,
    }
    *output.buffer() = table.out;
    Ok(())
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

fn plan(layout: &'static Layout) -> Option<(&'static Record, Role)> {
    match layout.required(Side::Written).kind() {
        Kind::List(item) => Some((plan(item.written())?.0, Role::Rows)),
        Kind::Record(record) => Some(match fit::rows_field(record) {
            Some(field) => (plan(field.shape().written())?.0, Role::Envelope(field.name())),
            None => (record, Role::Record),
        }),
        _ => None,
    }
}

struct Table {
    out: Vec<u8>,
    csv: Csv,
    needs_quotes: ByteSet<2, true>,
    width: usize,
    /// The column that the next byte falls in.
    column: usize,
}

impl Table {
    fn start(csv: &Csv, columns: &Columns, output: &mut Output<'_>) -> Self {
        if csv.bom {
            output.mark_utf8();
        }
        let needs_quotes = ByteSet::of([csv.delimiter, b'"']).and_controls();
        let (opens, width) = (output.opens(), columns.all.len());
        let mut table = Self {
            out: std::mem::take(output.buffer()),
            csv: *csv,
            needs_quotes,
            width,
            column: 0,
        };
        if opens {
            for (index, column) in columns.all.iter().enumerate() {
                table.move_to(index);
                table.text(&column.name());
            }
            table.end_row(0);
        }
        table
    }

    #[inline]
    fn row<T: Serialize + ?Sized>(
        &mut self,
        members: &[Member],
        value: &T,
    ) -> Result<(), WriteError> {
        let start = self.out.len();
        value.serialize(Part::record(self, members))?;
        self.end_row(start);
        Ok(())
    }

    #[inline(always)]
    fn move_to(&mut self, column: usize) {
        match column.saturating_sub(std::mem::replace(&mut self.column, column)) {
            0 => {}
            1 => self.out.push(self.csv.delimiter),
            gap => self.skip_cells(gap),
        }
    }

    #[cold]
    fn skip_cells(&mut self, count: usize) {
        self.out.resize(self.out.len() + count, self.csv.delimiter);
    }

    #[inline]
    fn end_row(&mut self, start: usize) {
        self.move_to(self.width.saturating_sub(1));
        if self.out.len() - start == self.column {
            self.quote_empty_row(start);
        }
        self.out.extend_from_slice(b"\r\n");
        self.column = 0;
    }

    /// Without quotes, readers would take it for an empty line and drop the record.
    #[cold]
    fn quote_empty_row(&mut self, start: usize) {
        self.out.truncate(start);
        self.column = 0;
        for column in 0..self.width {
            self.move_to(column);
            self.out.extend_from_slice(b"\"\"");
        }
    }

    #[inline(always)]
    fn cell(&mut self, member: &Member, class: Class, text: &str) {
        match class {
            Class::Float => self.fraction(text),
            Class::Text if member.is_decimal && is_number(text) => self.fraction(text),
            Class::Text | Class::Bytes => self.text(text),
            _ => self.out.extend_from_slice(text.as_bytes()),
        }
    }

    #[inline(always)]
    fn fraction(&mut self, number: &str) {
        self.out.extend_from_slice(number.as_bytes());
        if self.csv.decimal_comma {
            self.swap_point(number);
        }
    }

    /// Gives the number that was just written a decimal comma.
    fn swap_point(&mut self, number: &str) {
        let start = self.out.len() - number.len();
        if let Some(point) = number.find('.') {
            self.out[start + point] = b',';
            if self.csv.delimiter == b',' {
                self.out.insert(start, b'"');
                self.out.push(b'"');
            }
        }
    }

    #[inline(always)]
    fn text(&mut self, text: &str) {
        let bytes = text.as_bytes();
        let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return };
        // Padding is quoted so that it is not taken for a file's layout.
        let quoted = first == b' ' || last == b' ' || self.needs_quotes.is_in(bytes);
        if quoted || first <= b'@' {
            self.marked_text(text, quoted);
        } else {
            self.out.extend_from_slice(bytes);
        }
    }

    fn marked_text(&mut self, text: &str, quoted: bool) {
        let guarded = self.csv.formula_guard && looks_like_formula(text);
        self.out.extend(quoted.then_some(b'"'));
        self.out.extend(guarded.then_some(b'\''));
        let mut rest = text.as_bytes();
        while let Some((piece, later)) =
            rest.split_at_checked(ByteSet::of([b'"']).position(rest) + 1)
        {
            self.out.extend_from_slice(piece);
            self.out.push(b'"');
            rest = later;
        }
        self.out.extend_from_slice(rest);
        self.out.extend(quoted.then_some(b'"'));
    }
}

/// A decimal's text is checked, because a number skips the formula guard.
fn is_number(text: &str) -> bool {
    text.parse::<f64>().is_ok()
}

struct Part<'t> {
    table: &'t mut Table,
    /// Within a record, the members that are still to come. Empty elsewhere.
    members: &'t [Member],
    /// Outside a record, the members of a row.
    row: &'t [Member],
    role: Role,
}

impl<'t> Part<'t> {
    #[inline(always)]
    fn record(table: &'t mut Table, members: &'t [Member]) -> Self {
        Self { table, members, row: &[], role: Role::Record }
    }

    fn around(table: &'t mut Table, row: &'t [Member], role: Role) -> Self {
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
            return value.serialize(Part::record(table, members));
        }
        table.move_to(member.columns.start);
        as_text(value, |class, text| table.cell(member, class, text))
    }
}

impl<'t> Serializer for Part<'t> {
    type Ok = ();
    type Error = WriteError;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Impossible<(), WriteError>;
    type SerializeTupleVariant = Impossible<(), WriteError>;
    type SerializeMap = Flattened<'t>;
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

    fn serialize_map(self, _: Option<usize>) -> Result<Flattened<'t>, WriteError> {
        Ok(Flattened { record: self.expect(false)?, key: String::new() })
    }

    #[inline]
    fn serialize_struct(self, _: &str, _: usize) -> Result<Self, WriteError> {
        self.expect(false)
    }
}

macro_rules! rows {
    ($($kind:ident),+) => {$(
        impl ser::$kind for Part<'_> {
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

impl ser::SerializeStruct for Part<'_> {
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
struct Flattened<'t> {
    record: Part<'t>,
    key: String,
}

impl ser::SerializeMap for Flattened<'_> {
    type Ok = ();
    type Error = WriteError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), WriteError> {
        as_text(key, |_, text| text.clone_into(&mut self.key))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), WriteError> {
        self.record.field(&self.key, value)
    }

    fn serialize_entry<K, V>(&mut self, key: &K, value: &V) -> Result<(), WriteError>
    where
        K: Serialize + ?Sized,
        V: Serialize + ?Sized,
    {
        as_text(key, |_, name| self.record.field(name, value))?
    }

    fn end(self) -> Result<(), WriteError> {
        Ok(())
    }
}
