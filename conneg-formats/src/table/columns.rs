//! The columns of a record's shape: one for each field, and for each field of a record that is
//! marked `flatten` or `columns`.

use std::ops::Range;

use conneg_core::shape::{Field, Kind, Layout, Scalar, Side, Syntax};

use super::cell::CellKind;
use crate::members::Members;

pub(super) struct Columns {
    /// In the order in which they are written.
    pub all: Vec<Column>,
    /// The record's fields, with those of flattened records among them.
    pub members: Vec<Member>,
}

pub(super) struct Column {
    /// The names of the `columns` fields around it, each with a dot.
    prefix: String,
    pub field: &'static Field,
    pub layout: &'static Layout,
    /// Whether every record has a value for it.
    pub is_required: bool,
    /// Whether a record cannot be read unless the header has it, though its cells may be empty.
    pub must_be_named: bool,
    /// Whether a function of the user's reads it, or a record around it.
    pub is_verbatim: bool,
}

/// A key that serde sees in a record, and the columns that hold its value.
pub(super) struct Member {
    pub name: &'static str,
    pub field: &'static Field,
    pub layout: &'static Layout,
    /// The kind of its cell when serde writes it as a string.
    pub text_kind: CellKind,
    pub columns: Range<usize>,
    /// The members of a `columns` field.
    pub inner: Option<Vec<Member>>,
    /// If it belongs to a flattened `Option` of a record, all the columns of that record.
    pub group: Option<Range<usize>>,
    /// For reading: the place in a row of its cell, if nothing but that cell decides its value.
    pub direct_place: Option<usize>,
    /// Whether serde takes its name for the name or an alias of another field.
    pub is_shadowed: bool,
    /// Whether empty cells stand for a default, its own or that of a `columns` field that it opens.
    /// `None` and `""` then need quotes.
    pub is_default_when_skipped: bool,
    /// Whether the record that it is a field of cannot be read without it.
    pub is_required: bool,
    /// False for a member of a `columns` field that is written and never read.
    pub is_read: bool,
}

impl Member {
    /// Whether serde gets it from every row, whatever the cells hold.
    #[inline]
    pub fn is_always_given(&self) -> bool {
        self.direct_place.is_some() && !self.field.has_default()
    }

    /// The member of the first of its columns that is read back.
    pub fn first_cell(&self) -> &Self {
        self.inner.iter().flatten().find(|it| it.is_read).map_or(self, Self::first_cell)
    }

    fn quote_first_cell(&mut self) {
        self.is_default_when_skipped = true;
        if let Some(first) = self.inner.iter_mut().flatten().find(|it| it.is_read) {
            first.quote_first_cell();
        }
    }
}

impl Column {
    pub fn name(&self) -> String {
        format!("{}{}", self.prefix, self.field.name())
    }

    pub fn is_number(&self) -> bool {
        matches!(
            self.layout.required(Side::Read).kind(),
            Kind::Scalar(Scalar::Integer { .. } | Scalar::F32 | Scalar::F64 | Scalar::Decimal)
        )
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.layout.required(Side::Read).kind(), Kind::Scalar(Scalar::Integer { .. }))
    }

    /// Whether an empty cell is an error.
    pub fn needs_text(&self) -> bool {
        self.is_required
            && !matches!(
                self.layout.kind(),
                Kind::Unit | Kind::Scalar(Scalar::Text | Scalar::Bytes)
            )
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        let aliases = self.field.aliases().iter().map(|alias| format!("{}{alias}", self.prefix));
        [self.name()].into_iter().chain(aliases)
    }
}

impl Columns {
    pub fn of(record: &'static Layout, side: Side) -> Self {
        let mut all = Vec::new();
        let members = lay_out(record, side, "", true, &mut all);
        Self { all, members }
    }
}

/// Adds the columns of `record` to `all`. `is_required` says whether every row has that record.
#[cold]
fn lay_out(
    record: &'static Layout,
    side: Side,
    prefix: &str,
    is_required: bool,
    all: &mut Vec<Column>,
) -> Vec<Member> {
    let table = Members::of(record, side);
    let mut members = Vec::with_capacity(table.iter().count());
    for (field, member) in table.fields() {
        let (layout, start) = (member.layout, all.len());
        let around = table.parts().iter().filter(|part| part.span.contains(&member.part));
        let in_default = around.filter_map(|part| part.field).any(Field::has_default);
        let must_be_named = is_required && member.is_required() && !in_default;
        let is_required = must_be_named && !matches!(layout.kind(), Kind::Option(_));
        let value = layout.required(side);
        let mut inner = if field.is_columns() && matches!(value.kind(), Kind::Record(_)) {
            Some(lay_out(value, side, &format!("{prefix}{}.", member.name), is_required, all))
        } else {
            let (prefix, is_verbatim) = (prefix.to_owned(), false);
            all.push(Column { prefix, field, layout, is_required, must_be_named, is_verbatim });
            None
        };
        all[start..].iter_mut().for_each(|column| column.is_verbatim |= member.is_verbatim);
        for inner in inner.iter_mut().flatten() {
            let read = Members::of(field.shape().read().required(Side::Read), Side::Read);
            inner.is_read = read.get(inner.name).is_some();
        }
        let mut member = Member {
            name: member.name,
            field,
            layout,
            text_kind: text_kind(value),
            columns: start..all.len(),
            inner,
            group: None,
            direct_place: None,
            is_shadowed: member.is_shadowed,
            is_default_when_skipped: false,
            is_required: member.is_required_by_owner(),
            is_read: true,
        };
        if field.has_default() && field.is_skippable() {
            member.quote_first_cell();
        }
        members.push(member);
    }
    // An inner `Option` comes later, and so has the last word.
    for option in table.parts().iter().filter(|part| part.is_option) {
        let within = members.iter_mut().zip(table.fields());
        let within: Vec<_> = within.filter(|(_, (_, it))| option.span.contains(&it.part)).collect();
        let ends = within.first().zip(within.last());
        let group = ends.map(|((first, _), (last, _))| first.columns.start..last.columns.end);
        within.into_iter().for_each(|(member, _)| member.group = group.clone());
    }
    members
}

fn text_kind(value: &Layout) -> CellKind {
    match (value.kind(), value.spelling().map(|spelling| spelling.syntax())) {
        (Kind::Scalar(Scalar::Decimal), _) => CellKind::Number,
        (_, Some(Syntax::Date | Syntax::Time | Syntax::DateTime | Syntax::Timestamp)) => {
            CellKind::Date
        }
        _ => CellKind::Text,
    }
}
