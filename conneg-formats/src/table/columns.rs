//! The columns of a record's shape: one for each field, and for each field of a record that is
//! marked `flatten` or `columns`.

use std::ops::Range;

use conneg_core::shape::{Field, Kind, Layout, Record, Scalar, Side, Syntax};

use super::cell::CellKind;
use crate::scalar::guess::is_verbatim;

use crate::members::{Members, is_called};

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
    /// Whether a record cannot be read without it.
    pub is_required: bool,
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
}

impl Member {
    /// Whether the record that it is a field of cannot be read without it.
    pub fn is_required(&self) -> bool {
        !self.field.has_default() && !matches!(self.layout.kind(), Kind::Option(_))
    }

    /// The member of the first of its columns that is read back.
    pub fn first_cell(&self) -> &Self {
        self.first_read().and_then(|at| self.inner.as_ref()?.get(at)).map_or(self, Self::first_cell)
    }

    fn quote_first_cell(&mut self) {
        self.is_default_when_skipped = true;
        if let (Some(at), Some(inner)) = (self.first_read(), &mut self.inner) {
            inner[at].quote_first_cell();
        }
    }

    fn first_read(&self) -> Option<usize> {
        let inner = self.inner.as_ref()?;
        let read = Members::of(self.field.shape().read().required(Side::Read), Side::Read);
        inner.iter().position(|member| read.get(member.name).is_some())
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
    pub fn of(record: &Record, side: Side) -> Self {
        let mut all = Vec::with_capacity(record.fields().len());
        let members = lay_out(record, side, "", true, &mut all);
        Self { all, members }
    }
}

fn lay_out(
    record: &Record,
    side: Side,
    prefix: &str,
    is_required: bool,
    all: &mut Vec<Column>,
) -> Vec<Member> {
    let mut members = Vec::with_capacity(record.fields().len());
    // serde gives a name to the first of the record's own fields, and only then to a flattened one.
    let own = || record.fields().iter().filter(|field| !field.is_flattened());
    for field in record.fields() {
        let layout = field.shape().on(side);
        let is_optional = matches!(layout.kind(), Kind::Option(_));
        let is_required = is_required && !is_optional && !field.has_default();
        let start = all.len();
        let mark_verbatim = |all: &mut [Column]| {
            all[start..].iter_mut().for_each(|column| column.is_verbatim |= is_verbatim(field));
        };
        let inner = match layout.required(side).kind() {
            Kind::Record(inner) if field.is_flattened() => {
                let inner = lay_out(inner, side, prefix, is_required, all);
                mark_verbatim(all);
                let group = is_optional.then_some(start..all.len());
                let earlier = members.len();
                for mut member in inner {
                    let mut rivals =
                        own().chain(members[..earlier].iter().map(|it: &Member| it.field));
                    member.is_shadowed |= rivals.any(|it| is_called(it, member.name));
                    member.group = member.group.or(group.clone());
                    members.push(member);
                }
                continue;
            }
            Kind::Record(inner) if field.is_columns() => {
                Some(lay_out(inner, side, &format!("{prefix}{}.", field.name()), is_required, all))
            }
            _ => {
                let prefix = prefix.to_owned();
                all.push(Column { prefix, field, layout, is_required, is_verbatim: false });
                None
            }
        };
        mark_verbatim(all);
        let value = layout.required(side);
        let text_kind = match (value.kind(), value.spelling().map(|spelling| spelling.syntax())) {
            (Kind::Scalar(Scalar::Decimal), _) => CellKind::Number,
            (_, Some(Syntax::Date | Syntax::Time | Syntax::DateTime | Syntax::Timestamp)) => {
                CellKind::Date
            }
            _ => CellKind::Text,
        };
        let mut earlier = own().take_while(|it| !std::ptr::eq(*it, field));
        let is_shadowed = earlier.any(|it| is_called(it, field.name()));
        let mut member = Member {
            name: field.name(),
            field,
            layout,
            text_kind,
            columns: start..all.len(),
            inner,
            group: None,
            direct_place: None,
            is_shadowed,
            is_default_when_skipped: false,
        };
        if field.has_default() && field.is_skippable() {
            member.quote_first_cell();
        }
        members.push(member);
    }
    members
}
