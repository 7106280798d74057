//! One row to one record: which cell fills which field, and which fields take their default.

use std::borrow::Cow;
use std::ops::Range;

use conneg_core::ReadError;
use conneg_core::shape::{Kind, Layout, Scalar, Side};

use super::cell::{Cell, CellKind, PADDING, without_formula_guard};
use super::columns::Member;
use super::digits::is_number;
use super::number::Wanted;
use super::rows::{DELIMITERS, LookAhead};
use super::schema::{Schema, Source};
use crate::scalar::date::{DateColumn, DateOptions, Orders};
use crate::scalar::read::{FREE_TEXT, Notation, Text, question};

/// One row, wherever it came from.
pub(super) struct Row<'t> {
    schema: &'t Schema,
    cells: &'t [Cell<'t>],
    ahead: &'t dyn LookAhead,
    /// The place of the cell that could not be read.
    pub place_at_fault: std::cell::Cell<Option<usize>>,
}

pub(super) type CellText<'t> = Text<'t, CellNotation<'t>>;

/// How the text of one cell is read.
#[derive(Clone, Copy)]
pub(super) struct CellNotation<'t> {
    row: &'t Row<'t>,
    source: &'t Source,
}

impl Notation for CellNotation<'_> {
    const EMPTY_TEXT_IS_NONE: bool = true;

    #[inline]
    fn plain_number(self, text: &str, is_whole: bool) -> Result<Cow<'_, str>, ReadError> {
        let Self { row, source } = self;
        let is_typed = || row.cell(source).is_none_or(|cell| cell.kind != CellKind::Text);
        if row.schema.numbers.is_plain(text, is_whole) || is_typed() {
            return Ok(text.into());
        }
        let currency = (!self.is_verbatim()).then_some(&source.currency);
        row.schema.numbers.plain(text, Wanted { is_whole, currency }, row.ahead)
    }

    #[inline]
    fn is_point_decimal(self, text: &str) -> bool {
        self.row.schema.numbers.is_point_decimal(text)
    }

    fn has_null_markers(self) -> bool {
        true
    }

    fn dates(self) -> DateOptions {
        self.row.schema.options.dates
    }

    fn column(&self) -> Option<&dyn DateColumn> {
        Some(self)
    }

    #[inline]
    fn is_verbatim(self) -> bool {
        self.source.verbatim.is_some()
    }
}

impl DateColumn for CellNotation<'_> {
    fn orders(&self, possible: Orders, is_ambiguous: bool) -> Orders {
        let order = &self.source.date_order;
        match self.source.place.filter(|_| is_ambiguous) {
            Some(place) => order.settle(possible, place, self.dates(), self.row.ahead),
            None => order.note(possible),
        }
    }
}

impl<'t> Row<'t> {
    #[inline]
    pub fn new(schema: &'t Schema, cells: &'t [Cell<'t>], ahead: &'t dyn LookAhead) -> Self {
        Self { schema, cells, ahead, place_at_fault: None.into() }
    }

    /// Fails unless the row lines up with the header.
    #[inline]
    pub fn check_alignment(&self) -> Result<(), ReadError> {
        self.schema.alignment.check(self.cells, self.ahead)
    }

    /// What the layouts alone show to be wrong with the cells of `members`, and their places.
    #[cold]
    pub fn cell_errors(&self, members: &[Member]) -> Vec<(ReadError, Option<usize>)> {
        if let Err(error) = self.check_alignment() {
            return vec![(error, None)];
        }
        let mut errors = Vec::new();
        for member in members.iter().filter(|member| self.gives(member)) {
            let column = member.columns.start;
            let found = match &member.inner {
                Some(_) if self.is_none(member) => continue,
                Some(inner) => self.cell_errors(inner),
                None => {
                    let error = self.text(column).and_then(|text| text.check().err());
                    Vec::from_iter(error.map(|error| (error, self.schema.sources[column].place)))
                }
            };
            errors.extend(found.into_iter().map(|(error, at)| (error.in_field(member.name), at)));
        }
        errors
    }

    /// Whether a row above the header could be data, and not a title.
    #[cold]
    pub fn looks_like_record(&self, has_no_rows: bool) -> bool {
        let (all, width) = (&self.schema.columns.all, self.schema.header.width);
        let is_words = !self.cells.iter().any(|cell| cell.text.contains(char::is_numeric));
        let is_value = |index: usize| {
            let Some(text) = self.text(index) else { return true };
            // Headings over groups of columns would otherwise pass for a date or a decimal.
            if is_words && !text.is_blank() && text.check().is_err() {
                return false;
            }
            // A date that cannot be read is still no reason to drop its row.
            matches!(text.layout.required(Side::Read).kind(), Kind::Scalar(Scalar::Token))
                || (!all[index].is_required && text.is_blank())
                || text.parse().is_ok()
        };
        let filled = self.cells.iter().filter(|cell| !cell.is_blank()).count();
        let reads = filled >= width.min(2)
            && self.check_alignment().is_ok()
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

    /// Of the cells for fields that are not free text: how many have a value of the field's type,
    /// and the text of those that it refuses.
    #[cold]
    pub fn typed_cells(&self) -> (usize, Vec<&str>) {
        let (mut fitting, mut misfits) = (0, Vec::new());
        for text in (0..self.schema.sources.len()).filter_map(|column| self.text(column)) {
            match text.layout.required(Side::Read).kind() {
                Kind::Scalar(Scalar::Text) => {}
                _ if text.check().is_err() => misfits.push(text.text.trim()),
                _ => fitting += usize::from(!text.is_blank()),
            }
        }
        (fitting, misfits)
    }

    #[inline]
    fn cell(&self, source: &Source) -> Option<&'t Cell<'t>> {
        self.cells.get(source.place?)
    }

    /// The current row's text for one of the type's columns, if the file has that column.
    #[inline]
    fn text(&self, column: usize) -> Option<CellText<'_>> {
        let source = &self.schema.sources[column];
        let text = match self.cells.get(source.place?) {
            Some(cell) if self.schema.header.is_padded && !cell.is_quoted => {
                cell.text.trim_matches(PADDING)
            }
            Some(cell) => &cell.text,
            None => "",
        };
        let text =
            if self.schema.options.formula_guard { without_formula_guard(text) } else { text };
        let gives_text = |field| self.schema.guesses.gives_text(question(field, text));
        let layout =
            if source.verbatim.is_some_and(gives_text) { FREE_TEXT } else { source.layout };
        Some(Text { text, layout, notation: CellNotation { row: self, source } })
    }

    /// The text of a member's cell, if that can be taken as it stands.
    #[inline]
    pub fn direct_text(&self, member: &Member) -> Option<&'t str> {
        let cell = self.cells.get(member.direct_place?)?;
        (cell.kind != CellKind::Error && !cell.text.starts_with('\'')).then_some(&cell.text)
    }

    /// Such a text, to be read by `layout`.
    #[inline]
    pub fn cell_text<'r>(
        &'r self,
        member: &Member,
        text: &'r str,
        layout: &'static Layout,
    ) -> CellText<'r> {
        let source = &self.schema.sources[member.columns.start];
        Text { text, layout, notation: CellNotation { row: self, source } }
    }

    /// Whether [`checked_text`](Self::checked_text) is sure to succeed for each member.
    #[inline]
    pub fn needs_no_check(&self) -> bool {
        !self.schema.has_groups && self.cells.iter().all(|cell| cell.kind != CellKind::Error)
    }

    /// Notes the cell of a member that could not be read.
    pub fn blame(&self, member: &Member) {
        self.place_at_fault.set(self.schema.sources[member.columns.start].place);
    }

    /// The text for a member whose cell cannot be taken as it stands.
    #[inline(never)]
    pub fn checked_text(&self, member: &Member) -> Result<CellText<'_>, ReadError> {
        let source = &self.schema.sources[member.columns.start];
        match (self.cell(source), self.text(member.columns.start)) {
            (Some(Cell { kind: CellKind::Error, text, .. }), _) => {
                Err(ReadError::mismatch(text.as_ref()))
            }
            // In a flattened `Option`, serde would drop the type's own error and give `None`.
            (_, Some(text)) if member.group.is_some() => text.check().map(|()| text),
            (_, Some(text)) => Ok(text),
            (_, None) => Err(ReadError::mismatch(
                "the header lacks this column, which the row's other values need",
            )),
        }
    }

    fn are_blank(&self, mut columns: Range<usize>) -> bool {
        columns.all(|column| self.text(column).is_none_or(|text| text.is_blank()))
    }

    /// Whether an optional record with these columns is `None`.
    fn are_null(&self, mut columns: Range<usize>) -> bool {
        let is_null = |text: Text<'_, _>| text.is_blank() || text.is_null_marker();
        columns.all(|column| self.text(column).is_none_or(is_null))
    }

    /// Whether a `columns` field is `None`.
    pub fn is_none(&self, member: &Member) -> bool {
        matches!(member.layout.kind(), Kind::Option(_)) && self.are_null(member.columns.clone())
    }

    /// Whether serde should see the member at all, or fill it in itself.
    pub fn gives(&self, member: &Member) -> bool {
        let Member { field, columns, .. } = member;
        if member.is_always_given() {
            return true;
        }

        if member.group.as_ref().is_some_and(|group| self.are_null(group.clone()))
            || (member.is_shadowed && self.are_blank(columns.clone()))
        {
            return false;
        }
        if member.inner.is_none() && self.schema.sources[columns.start].place.is_none() {
            // serde would make the whole optional record `None`, and drop its other values.
            return member.group.is_some() && member.is_required;
        }
        !(field.has_default() && self.takes_default(member))
    }

    /// Whether a member that has a default takes it.
    fn takes_default(&self, member: &Member) -> bool {
        let Member { field, columns, .. } = member;
        let sources = &self.schema.sources[columns.clone()];
        let is_absent = sources.iter().all(|source| source.place.is_none());
        // An empty cell is also how "" and `None` are written, and those must read back.
        let can_be_empty = member.inner.is_some()
            || matches!(
                member.layout.kind(),
                Kind::Option(_) | Kind::Scalar(Scalar::Text | Scalar::Bytes)
            );
        let is_skipped = || field.is_skippable() && !self.has_telling_quotes(sources);
        self.are_blank(columns.clone()) && (is_absent || !can_be_empty || is_skipped())
    }

    /// Whether one of these empty cells is `""`, in a row where that was a choice.
    fn has_telling_quotes(&self, sources: &[Source]) -> bool {
        let Schema { header, options, .. } = self.schema;
        // A sheet's row ends at its last stored cell.
        let is_short = options.delimiter.is_none() && self.cells.len() < header.width;
        sources.iter().any(|source| self.cell(source).is_some_and(|cell| cell.is_quoted))
            && !header.is_quoted
            && (is_short || !self.cells.iter().all(|cell| cell.is_quoted && cell.text.is_empty()))
    }
}
