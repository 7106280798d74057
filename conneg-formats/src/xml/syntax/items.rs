//! The items of a list or tuple, one element each.

use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Parts, Primitive, Seed, Source, Visitor};

use super::value::{Mapping, Value};

/// `values` gives each item with the layout that is expected of it, or why the element is no item.
pub(crate) struct Items<I> {
    values: I,
    count: usize,
}

impl<'a, M: Mapping, I: Iterator<Item = Result<Value<'a, M>, ReadError>>> Items<I> {
    /// `skipped` items come before the first of `values`.
    pub fn new(values: I, skipped: usize) -> Self {
        Self { values, count: skipped }
    }

    pub fn visit(&mut self, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        visitor.visit(Found::Seq(self))?;
        let Some(extra) = self.values.next().transpose()? else { return Ok(()) };
        let message = format!("expected a list of {}, found more", self.count);
        Err(extra.element.locate(ReadError::mismatch(message)))
    }
}

impl<'de, 'a, M: Mapping, I> Parts<'de> for Items<I>
where
    I: Iterator<Item = Result<Value<'a, M>, ReadError>>,
{
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        let Some(value) = self.values.next() else { return Ok(false) };
        self.count += 1;
        let item = value.and_then(|value| value.give(seed));
        item.map(|()| true).map_err(|error| error.in_item(self.count - 1))
    }
}

/// A list with no element of its own.
impl<'de, 'a, M: Mapping, I> Source<'de> for Items<I>
where
    I: Iterator<Item = Result<Value<'a, M>, ReadError>>,
{
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        if hint == Hint::Ignored { visitor.primitive(Primitive::Unit) } else { self.visit(visitor) }
    }
}
