//! One row to one record: which cell fills which field, and which fields take their default.

use std::borrow::Cow;
use std::ops::Range;

use conneg_core::ReadError;
use conneg_core::shape::Kind;
use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};

use super::alignment::Alignment;
use super::cell::{Cell, CellKind, PADDING, without_formula_guard};
use super::columns::{Column, Columns, Member};
use super::header::Header;
use super::number::{Numbers, is_number};
use super::rows::{DELIMITERS, LookAhead, ReadOptions};
use crate::scalar::read::{Notation, Text, is_free_text};

/// What the header and the rows so far say about a table.
pub(super) struct Schema {
    columns: Columns,
    header: Header,
    alignment: Alignment,
    numbers: Numbers,
    formula_guard: bool,
    /// Whether a row of quoted empty cells can be a record, and so is not just an empty row.
    takes_empty_record: bool,
}

impl Schema {
    pub fn new(columns: Columns, header: Header, options: ReadOptions) -> Self {
        let number_places = header.places_of(&columns, Column::is_number).collect();
        let takes_empty_record = header.places_of(&columns, Column::needs_text).next().is_none();
        Self {
            alignment: Alignment::new(&header, &columns, options.delimiter),
            numbers: Numbers::new(options, number_places),
            formula_guard: options.formula_guard,
            takes_empty_record,
            columns,
            header,
        }
    }

    #[inline]
    pub fn is_empty_row(&self, cells: &[Cell<'_>]) -> bool {
        cells.iter().all(|cell| match self.takes_empty_record {
            true => !cell.is_quoted && cell.text.trim_ascii().is_empty(),
            false => cell.is_blank(),
        })
    }
}

/// One row, wherever it came from.
pub(super) struct Row<'t> {
    schema: &'t Schema,
    cells: &'t [Cell<'t>],
    ahead: &'t dyn LookAhead,
    /// The place of the cell that could not be read.
    pub place_at_fault: std::cell::Cell<Option<usize>>,
}

/// How the text of one cell is read. A typed cell has no row: its text is plain already.
#[derive(Clone, Copy)]
struct CellNotation<'t>(Option<&'t Row<'t>>);

impl Notation for CellNotation<'_> {
    const EMPTY_TEXT_IS_NONE: bool = true;

    #[inline]
    fn plain_number(self, text: &str, whole: bool) -> Result<Cow<'_, str>, ReadError> {
        let bytes = text.as_bytes();
        let is_plain = bytes.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-'));
        let may_group = matches!(bytes, [.., b'.', _, _, _]);
        match self.0 {
            Some(row) if may_group || !is_plain => row.schema.numbers.plain(text, whole, row.ahead),
            _ => Ok(text.into()),
        }
    }
}

impl<'t> Row<'t> {
    #[inline]
    pub fn new(schema: &'t Schema, cells: &'t [Cell<'t>], ahead: &'t dyn LookAhead) -> Self {
        Self { schema, cells, ahead, place_at_fault: None.into() }
    }

    #[inline]
    pub fn read<'de, S: DeserializeSeed<'de>>(&self, seed: S) -> Result<S::Value, ReadError> {
        self.schema.alignment.check(self.cells, self.ahead)?;
        seed.deserialize(Fields { row: self, members: &self.schema.columns.members })
    }

    /// Whether a row above the header could be data, and not a title.
    pub fn looks_like_record(&self, has_no_rows: bool) -> bool {
        let (all, width) = (&self.schema.columns.all, self.schema.header.width);
        let is_value = |index: usize| {
            let Some(text) = self.text(index) else { return true };
            (!all[index].is_required && text.is_blank()) || text.deserialize_any(IgnoredAny).is_ok()
        };
        let filled = self.cells.iter().filter(|cell| !cell.is_blank()).count();
        let reads = filled >= width.min(2)
            && self.schema.alignment.check(self.cells, self.ahead).is_ok()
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

    /// The current row's cell for one of the type's columns, if the file has that column.
    #[inline(always)]
    fn text(&self, column: usize) -> Option<Text<'_, CellNotation<'_>>> {
        let cell = self.cells.get(self.schema.header.places[column]?);
        let text = match cell {
            Some(cell) if self.schema.header.is_padded && !cell.is_quoted => {
                cell.text.trim_matches(PADDING)
            }
            Some(cell) => &cell.text,
            None => "",
        };
        let text = if self.schema.formula_guard { without_formula_guard(text) } else { text };
        let notation = CellNotation(cell.filter(|cell| cell.kind == CellKind::Text).map(|_| self));
        Some(Text { text, layout: self.schema.columns.all[column].layout, notation })
    }

    #[inline(always)]
    fn read_cell<'de, S: DeserializeSeed<'de>>(
        &self,
        column: usize,
        seed: S,
    ) -> Result<S::Value, ReadError> {
        let place = self.schema.header.places[column];
        let value = match (place.and_then(|place| self.cells.get(place)), self.text(column)) {
            (Some(Cell { kind: CellKind::Error, text, .. }), _) => {
                Err(ReadError::mismatch(text.as_ref()))
            }
            (_, Some(text)) => seed.deserialize(text),
            (_, None) => Err(ReadError::mismatch("a value is missing")),
        };
        value.inspect_err(|_| self.place_at_fault.set(place))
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
        if member.inner.is_none() && self.schema.header.places[columns.start].is_none() {
            return false;
        }
        !(field.has_default() && self.takes_default(member))
    }

    fn takes_default(&self, member: &Member) -> bool {
        let Member { field, columns, .. } = member;
        // An empty cell is also how "" and `None` are written, and those must read back.
        let is_absent = self.schema.header.places[columns.clone()].iter().all(Option::is_none);
        let can_be_empty = member.inner.is_some()
            || is_free_text(member.layout)
            || matches!(member.layout.kind(), Kind::Option(_));
        let empty_means_default = is_absent || field.is_skippable() || !can_be_empty;
        empty_means_default && self.are_blank(columns.clone())
    }
}

/// A record within the current row.
struct Fields<'t> {
    row: &'t Row<'t>,
    /// The members whose values have not been given.
    members: &'t [Member],
}

impl<'de> Deserializer<'de> for Fields<'_> {
    type Error = ReadError;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_map(self)
    }

    one_kind!();
}

impl<'de> MapAccess<'de> for Fields<'_> {
    type Error = ReadError;

    #[inline]
    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        while let [member, later @ ..] = self.members {
            if self.row.gives(member) {
                return seed.deserialize(StrDeserializer::new(member.name)).map(Some);
            }
            self.members = later;
        }
        Ok(None)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        let row = self.row;
        let lacking = || ReadError::mismatch("a value is missing");
        let member = self.members.split_off_first().ok_or_else(lacking)?;
        let value = match &member.inner {
            None => row.read_cell(member.columns.start, seed),
            Some(_)
                if matches!(member.layout.kind(), Kind::Option(_))
                    && row.are_blank(member.columns.clone()) =>
            {
                seed.deserialize(serde::de::value::UnitDeserializer::new())
            }
            Some(members) => seed.deserialize(Fields { row, members }),
        };
        value.map_err(|error| error.in_field(member.name))
    }
}
