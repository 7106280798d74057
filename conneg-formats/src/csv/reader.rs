//! Rows as records.

use std::ops::Range;

use conneg_core::ReadError;
use conneg_core::shape::{Kind, Layout, Side};
use serde::de::value::StrDeserializer;
use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor,
};

use super::alignment::Alignment;
use super::cells::{Cell, PADDING};
use super::columns::{Column, Columns, Member};
use super::header::{self, DELIMITERS, Header};
use super::number::{Numbers, is_number};
use super::{Csv, looks_like_formula};
use crate::scalar::read::{Text, is_free_text};

pub(super) fn table<T: DeserializeOwned>(
    csv: &Csv,
    layout: &'static Layout,
    text: &str,
) -> Result<T, ReadError> {
    let mut table = Table::open(csv, layout, text)?;
    if matches!(layout.kind(), Kind::List(_)) {
        return T::deserialize(&mut table);
    }
    let record = table.next_element()?;
    let record = record
        .ok_or_else(|| ReadError::mismatch("expected one row under the header, found none"))?;
    table.expect_end("one row").map(|()| record)
}

struct Table<'a> {
    columns: Columns,
    header: Header<'a>,
    alignment: Alignment<'a>,
    numbers: Numbers<'a>,
    formula_guard: bool,
    /// Whether a row of quoted empty cells can be a record, and so is not just an empty row.
    takes_empty_record: bool,
    cells: Vec<Cell<'a>>,
}

impl<'a> Table<'a> {
    fn open(csv: &Csv, layout: &'static Layout, text: &'a str) -> Result<Self, ReadError> {
        let row = if let Kind::List(item) = layout.kind() { item.read() } else { layout };
        let Kind::Record(record) = row.kind() else {
            return Err(ReadError::mismatch("this value cannot be sent as a table"));
        };
        let columns = Columns::of(record, Side::Read);
        // DOS tools end a file with Ctrl-Z.
        let header =
            header::find(csv, record, &columns, text.strip_suffix('\u{1a}').unwrap_or(text))?;
        let alignment = Alignment::new(&header, &columns);
        let number_places = header.places_of(&columns, Column::is_number).collect();
        let numbers = Numbers::new(csv, header.rows.clone(), number_places);
        let takes_empty_record = header.places_of(&columns, Column::needs_text).next().is_none();
        let (formula_guard, cells) = (csv.formula_guard, Vec::new());
        let mut table =
            Self { columns, header, numbers, formula_guard, alignment, takes_empty_record, cells };
        table.refuse_records_above_header()?;
        Ok(table)
    }

    /// Rows above the header are dropped as titles, so none of them may look like data.
    fn refuse_records_above_header(&mut self) -> Result<(), ReadError> {
        let mut rows = self.header.from_top.clone();
        let has_no_rows = self.header.rows.is_at_end();
        while rows.number + 1 < self.header.rows.number {
            let before = rows.clone();
            if rows.read(&mut self.cells).is_err() {
                rows = before;
                rows.skip_line();
            } else if self.looks_like_record(has_no_rows) {
                let message =
                    "this row could be a record, but stands above the header; move or remove it";
                return Err(ReadError::mismatch(message).in_row(rows.number));
            }
        }
        Ok(())
    }

    fn looks_like_record(&self, has_no_rows: bool) -> bool {
        let (all, width) = (&self.columns.all, self.header.width);
        let is_value = |index: usize| {
            let Some(text) = self.text(index) else { return true };
            (!all[index].is_required && text.is_blank()) || text.deserialize_any(IgnoredAny).is_ok()
        };
        let filled = self.cells.iter().filter(|cell| !cell.is_blank()).count();
        let reads = filled >= width.min(2)
            && self.alignment.check(&self.cells).is_ok()
            && (0..all.len()).all(is_value);
        // A record with a bad cell, or with another delimiter, is still as wide as the header.
        // Quoted prose has a space after each comma.
        let is_prose = |cell: &Cell<'_>| cell.is_quoted && cell.text.contains(", ");
        let pieces = || {
            self.cells.iter().flat_map(|cell| {
                let most = if is_prose(cell) { 1 } else { usize::MAX };
                cell.text.splitn(most, DELIMITERS.map(char::from))
            })
        };
        let is_full =
            width > 2 && pieces().filter(|piece| !piece.trim().is_empty()).count() >= width;
        let numbers = || (0..all.len()).filter(|at| all[*at].is_number());
        let has_digit = |text: Text<'_, _>| text.text.contains(|c: char| c.is_ascii_digit());
        let has_numbers = pieces().next().is_some_and(is_number)
            || numbers().any(|at| !self.are_blank(at..at + 1) && is_value(at))
            || (numbers().count() > 0 && numbers().all(|at| self.text(at).is_none_or(has_digit)));
        // With nothing under the header, what was dropped would be all that the file holds.
        let is_alone = has_no_rows && filled >= width;
        reads || (is_full && (has_numbers || is_alone))
    }

    /// Reads the next row that is not empty, and says whether there was one.
    #[inline]
    fn advance(&mut self) -> Result<bool, ReadError> {
        while self.header.rows.read(&mut self.cells)? {
            let is_empty = |cell: &Cell<'_>| match self.takes_empty_record {
                true => !cell.is_quoted && cell.text.trim_ascii().is_empty(),
                false => cell.is_blank(),
            };
            if !self.cells.iter().all(is_empty) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn expect_end(&mut self, expected: &str) -> Result<(), ReadError> {
        if self.advance()? {
            let message = format!("expected {expected} under the header, found more");
            return Err(ReadError::mismatch(message).in_row(self.header.rows.number));
        }
        Ok(())
    }

    /// The current row's cell for one of the type's columns, if the file has that column.
    #[inline(always)]
    fn text(&self, column: usize) -> Option<Text<'_, &Numbers<'a>>> {
        let mut text = match self.cells.get(self.header.places[column]?) {
            Some(cell) if self.header.is_padded && !cell.is_quoted => {
                cell.text.trim_matches(PADDING)
            }
            Some(cell) => &cell.text,
            None => "",
        };
        if let Some(unguarded) = text.strip_prefix('\'')
            && self.formula_guard
            && looks_like_formula(unguarded)
        {
            text = unguarded;
        }
        Some(Text { text, layout: self.columns.all[column].layout, notation: &self.numbers })
    }

    fn are_blank(&self, mut columns: Range<usize>) -> bool {
        columns.all(|column| self.text(column).is_none_or(|text| text.is_blank()))
    }

    /// Whether serde should see the member at all, or fill it in itself.
    #[inline(always)]
    fn gives(&self, member: &Member) -> bool {
        let Member { field, columns, .. } = member;
        if member.group.as_ref().is_some_and(|group| self.are_blank(group.clone())) {
            return false;
        }
        if member.inner.is_none() && self.header.places[columns.start].is_none() {
            return false;
        }
        !(field.has_default() && self.takes_default(member))
    }

    fn takes_default(&self, member: &Member) -> bool {
        let Member { field, columns, .. } = member;
        // An empty cell is also how "" and `None` are written, and those must read back.
        let is_absent = self.header.places[columns.clone()].iter().all(Option::is_none);
        let can_be_empty = member.inner.is_some()
            || is_free_text(member.layout)
            || matches!(member.layout.kind(), Kind::Option(_));
        let empty_means_default = is_absent || field.is_skippable() || !can_be_empty;
        empty_means_default && self.are_blank(columns.clone())
    }
}

impl<'de> SeqAccess<'de> for Table<'_> {
    type Error = ReadError;

    #[inline]
    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        if !self.advance()? {
            return Ok(None);
        }
        let record = Fields { table: self, members: &self.columns.members };
        let record = self.alignment.check(&self.cells).and_then(|()| seed.deserialize(record));
        record.map(Some).map_err(|error| error.in_row(self.header.rows.number))
    }
}

impl<'de> Deserializer<'de> for &mut Table<'_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let list = visitor.visit_seq(&mut *self)?;
        self.expect_end("fewer rows").map(|()| list)
    }

    one_kind!();
}

/// A record within the current row.
struct Fields<'t, 'a> {
    table: &'t Table<'a>,
    /// The members whose values have not been given.
    members: &'t [Member],
}

impl<'de> Deserializer<'de> for Fields<'_, '_> {
    type Error = ReadError;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_map(self)
    }

    one_kind!();
}

impl<'de> MapAccess<'de> for Fields<'_, '_> {
    type Error = ReadError;

    #[inline]
    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        while let [member, later @ ..] = self.members {
            if self.table.gives(member) {
                return seed.deserialize(StrDeserializer::new(member.name)).map(Some);
            }
            self.members = later;
        }
        Ok(None)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        let table = self.table;
        let lacking = || ReadError::mismatch("a value is missing");
        let member = self.members.split_off_first().ok_or_else(lacking)?;
        let value = match &member.inner {
            None => seed.deserialize(table.text(member.columns.start).ok_or_else(lacking)?),
            Some(_)
                if matches!(member.layout.kind(), Kind::Option(_))
                    && table.are_blank(member.columns.clone()) =>
            {
                seed.deserialize(serde::de::value::UnitDeserializer::new())
            }
            Some(members) => seed.deserialize(Fields { table, members }),
        };
        value.map_err(|error| error.in_field(member.name))
    }
}
