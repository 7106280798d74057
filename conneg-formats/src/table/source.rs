//! One row as the source of a record, and of each of its fields in turn.

use conneg_core::__private::Fields;
use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Parts, Primitive, Seed, Source, Visitor};

use super::columns::Member;
use super::record::{CellText, Row};

/// A record within a row.
pub(super) struct Record<'t> {
    pub row: &'t Row<'t>,
    pub members: &'t [Member],
}

impl<'de> Source<'de> for Record<'_> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let Self { row, members } = *self;
        visitor.visit(Found::Map(&mut Entries { row, members, member: None, text: None }))
    }
}

struct Entries<'t> {
    row: &'t Row<'t>,
    /// The members whose names have not been given.
    members: &'t [Member],
    /// The last one whose name has, and its text if its cell can be taken as it stands.
    member: Option<&'t Member>,
    text: Option<CellText<'t>>,
}

impl<'t> Entries<'t> {
    /// Gives `seed` the value of the last member.
    fn give(&mut self, seed: Seed<'_, '_>) -> Result<(), ReadError> {
        let row = self.row;
        let member = self.member.ok_or_else(|| ReadError::mismatch("a value is missing"))?;
        match (&mut self.text, &member.inner) {
            (Some(text), _) => seed(text),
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
        self.give(seed).map_err(|error| self.locate(error))
    }

    /// On the short path, a type could drop the error of a cell that no field may take.
    fn as_fields(&mut self) -> Option<&mut dyn Fields<'de>> {
        if self.row.needs_no_check(self.members) { Some(self) } else { None }
    }
}

impl<'de> Fields<'de> for Entries<'_> {
    fn plain_name(&mut self) -> Option<&'de str> {
        loop {
            let member = self.members.split_off_first()?;
            if self.row.gives(member) {
                (self.member, self.text) = (Some(member), self.row.direct_text(member));
                return Some(member.name);
            }
        }
    }

    fn locate(&mut self, error: ReadError) -> ReadError {
        let Some(member) = self.member else { return error };
        if member.inner.is_none() {
            self.row.blame(member);
        }
        error.in_field(member.name)
    }
}

impl<'de> Source<'de> for Entries<'_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        match &mut self.text {
            Some(text) => text.read(hint, visitor),
            None => self.give(&mut |value| value.read(hint, visitor)),
        }
    }

    fn plain_bool(&mut self) -> Option<bool> {
        self.text.as_mut()?.plain_bool()
    }

    fn plain_unsigned(&mut self, most: u64) -> Option<u64> {
        self.text.as_mut()?.plain_unsigned(most)
    }

    fn plain_signed(&mut self, most: i64) -> Option<i64> {
        self.text.as_mut()?.plain_signed(most)
    }

    fn plain_float(&mut self) -> Option<f64> {
        self.text.as_mut()?.plain_float()
    }

    fn plain_string(&mut self) -> Option<&str> {
        self.text.as_ref()?.free_text()
    }

    fn plain_option(&mut self) -> Option<bool> {
        let text = self.text.as_mut()?;
        Some(text.inside_option().map(|inner| *text = inner).is_some())
    }
}
