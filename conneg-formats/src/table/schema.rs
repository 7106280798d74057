//! What the header and the rows so far say about a table.

use std::cell::OnceCell;

use conneg_core::__private::Guesses;
use conneg_core::__private::sort_by_key;
use conneg_core::shape::{Field, Kind, Layout, Scalar, Side};

use super::alignment::Alignment;
use super::cell::Cell;
use super::columns::{Column, Columns, Member};
use super::header::Header;
use super::number::Numbers;
use super::order::DateOrder;
use super::rows::ReadOptions;

pub(super) struct Schema {
    pub columns: Columns,
    pub header: Header,
    pub options: ReadOptions,
    /// One for each of the type's columns.
    pub sources: Vec<Source>,
    pub alignment: Alignment,
    pub numbers: Numbers,
    /// Which functions of the user's have turned out to want text.
    pub guesses: Guesses,
    /// Whether any member belongs to a flattened `Option`.
    pub has_groups: bool,
    /// Whether a row of quoted empty cells can be a record, and so is not just an empty row.
    takes_empty_record: bool,
    /// The places of the columns that hold a `char`, for which a space is a value.
    char_places: Vec<usize>,
}

/// Where one of the type's columns is in the file, and what its cells have shown.
pub(super) struct Source {
    pub place: Option<usize>,
    pub layout: &'static Layout,
    /// The field, if a function of the user's reads it.
    pub verbatim: Option<&'static Field>,
    pub currency: OnceCell<String>,
    pub date_order: DateOrder,
}

impl Schema {
    #[cold]
    pub fn new(mut columns: Columns, header: Header, options: ReadOptions) -> Self {
        place_members(&mut columns.members, &columns.all, &header);
        let source = |(column, place): (&Column, &Option<usize>)| Source {
            place: *place,
            layout: column.layout,
            verbatim: column.is_verbatim.then_some(column.field),
            currency: OnceCell::new(),
            date_order: DateOrder::new(),
        };
        let is_char = |column: &Column| {
            matches!(column.layout.required(Side::Read).kind(), Kind::Scalar(Scalar::Char))
        };
        let places = |wanted| Vec::from_iter(header.places_of(&columns, wanted));
        let takes_empty_record = places(Column::needs_text).is_empty();
        Self {
            sources: columns.all.iter().zip(&header.places).map(source).collect(),
            alignment: Alignment::new(&header, &columns, options.delimiter),
            numbers: Numbers::new(options, places(Column::is_number), places(Column::is_integer)),
            char_places: places(is_char),
            takes_empty_record,
            guesses: Guesses::default(),
            has_groups: has_groups(&columns.members),
            options,
            columns,
            header,
        }
    }

    /// Drops what the rows above the header seemed to show.
    pub fn restarted(self) -> Self {
        Self::new(self.columns, self.header, self.options)
    }

    /// New rows have arrived, which may settle what was in doubt.
    pub fn start_part(&self) {
        self.numbers.start_part();
        self.sources.iter().for_each(|source| source.date_order.start_part());
    }

    /// The place in a row of the cell for the field at `path`.
    pub fn place_of(&self, path: &[String]) -> Option<usize> {
        let mut members = &self.columns.members;
        for name in path {
            let member = members.iter().find(|member| member.name == name)?;
            match &member.inner {
                Some(inner) => members = inner,
                None => return self.sources[member.columns.start].place,
            }
        }
        None
    }

    #[inline]
    pub fn is_empty_row(&self, cells: &[Cell<'_>]) -> bool {
        let is_empty = |cell: &Cell<'_>| match self.takes_empty_record {
            true => !cell.is_quoted && cell.text.trim_ascii().is_empty(),
            false => cell.is_blank(),
        };
        let is_char = |cell: &Cell<'_>| {
            cell.text.parse::<char>().is_ok() && (cell.is_quoted || !cell.text.is_ascii())
        };
        cells.iter().all(is_empty)
            && !self.char_places.iter().filter_map(|place| cells.get(*place)).any(is_char)
    }
}

/// Sorts the members from left to right, so that errors come in the order of the file, and gives
/// each its [`Member::direct_place`].
fn place_members(members: &mut [Member], all: &[Column], header: &Header) {
    let places = &header.places;
    sort_by_key(members, |member| places[member.columns.clone()].iter().flatten().min().copied());
    for member in members {
        if let Some(inner) = &mut member.inner {
            place_members(inner, all, header);
            continue;
        }
        let column = member.columns.start;
        let is_direct = member.group.is_none()
            && !(all[column].is_verbatim || header.is_padded || member.is_shadowed);
        member.direct_place = places[column].filter(|_| is_direct);
    }
}

fn has_groups(members: &[Member]) -> bool {
    members.iter().any(|it| it.group.is_some() || it.inner.as_deref().is_some_and(has_groups))
}
