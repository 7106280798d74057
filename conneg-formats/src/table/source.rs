//! One row as the source of a record, and of each of its fields in turn.

use conneg_core::__private::{FieldSource, Integer, Str};
use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Parts, Primitive, Seed, Source, Visitor};
use conneg_core::shape::{Kind, Layout, Scalar};

use super::columns::Member;
use super::record::{CellText, Row};
use crate::scalar::plain;

/// A record within a row.
pub(super) struct Record<'t> {
    pub row: &'t Row<'t>,
    pub members: &'t [Member],
}

impl<'de> Source<'de> for Record<'_> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let Self { row, members } = *self;
        let mut entries =
            Entries { row, members, member: None, text: None, layout: Layout::DYNAMIC };
        // On the short path, a type could drop the error of a cell that no field may take.
        visitor.visit(if row.needs_no_check() {
            Found::Fields(&mut entries)
        } else {
            Found::Map(&mut entries)
        })
    }
}

struct Entries<'t> {
    row: &'t Row<'t>,
    /// The members whose names have not been given.
    members: &'t [Member],
    /// The last one whose name has, and its text if its cell can be taken as it stands.
    member: Option<&'t Member>,
    text: Option<&'t str>,
    /// That member's layout, or the one inside it once its `Option` has been asked for.
    layout: &'static Layout,
}

impl<'t> Entries<'t> {
    #[inline]
    fn cell_text(&self) -> Option<CellText<'t>> {
        Some(self.row.cell_text(self.member?, self.text?, self.layout))
    }

    /// Makes `member` the last one, and returns its name.
    #[inline]
    fn start(&mut self, member: &'t Member) -> &'static str {
        (self.member, self.layout) = (Some(member), member.layout);
        self.text = self.row.direct_text(member);
        member.name
    }

    /// Passes the members that this row leaves out, and starts the next.
    #[inline(never)]
    fn optional_name(&mut self) -> Option<&'static str> {
        loop {
            let member = self.members.split_off_first()?;
            if self.row.gives(member) {
                return Some(self.start(member));
            }
        }
    }

    /// Gives `seed` the value of the last member.
    fn give(&self, seed: Seed<'_, '_>) -> Result<(), ReadError> {
        let row = self.row;
        let member = self.member.ok_or_else(|| ReadError::mismatch("a value is missing"))?;
        match (self.cell_text(), &member.inner) {
            (Some(mut text), _) => seed(&mut text),
            (_, None) => seed(&mut row.checked_text(member)?),
            (_, Some(_)) if row.is_none(member) => seed(&mut Primitive::Unit),
            (_, Some(members)) => seed(&mut Record { row, members }),
        }
    }
}

impl<'de> Parts<'de> for Entries<'_> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        self.plain_name().map_or(Ok(false), |name| seed(&mut Primitive::Str(name)).map(|()| true))
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        self.give(seed).map_err(|error| {
            let Some(member) = self.member else { return error };
            if member.inner.is_none() {
                self.row.blame(member);
            }
            error.in_field(member.name)
        })
    }
}

impl<'de> FieldSource<'de> for Entries<'_> {
    fn plain_name(&mut self) -> Option<&'de str> {
        let (member, later) = self.members.split_first()?;
        if !member.is_always_given() {
            return self.optional_name();
        }
        self.members = later;
        Some(self.start(member))
    }

    fn takes_end(&mut self) -> bool {
        self.members.is_empty()
    }
}

impl<'de> Source<'de> for Entries<'_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        match self.cell_text() {
            Some(text) => text.visit(hint, visitor),
            None => self.give(&mut |value| value.read(hint, visitor)),
        }
    }

    fn plain_bool(&mut self) -> Option<bool> {
        self.text?.parse().ok()
    }

    fn plain_unsigned(&mut self, most: u64) -> Option<u64> {
        plain::unsigned(self.text?, most)
    }

    fn plain_signed(&mut self, most: i64) -> Option<Integer> {
        plain::signed(self.text?, most).map(Integer::I64)
    }

    fn plain_float(&mut self) -> Option<f64> {
        self.cell_text()?.plain_float()
    }

    fn plain_f32(&mut self) -> Option<f32> {
        self.cell_text()?.plain_f32()
    }

    fn plain_string(&mut self) -> Option<Str<'de, '_>> {
        self.text
            .filter(|_| matches!(self.layout.kind(), Kind::Scalar(Scalar::Text)))
            .map(Str::Transient)
    }

    fn plain_option(&mut self) -> Option<bool> {
        Some(self.cell_text()?.inside_option().map(|inner| self.layout = inner.layout).is_some())
    }
}
