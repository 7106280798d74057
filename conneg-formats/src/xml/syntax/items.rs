//! Hands the items of a list or tuple to serde, one element each.

use conneg_core::ReadError;
use serde::de::{DeserializeSeed, Deserializer, SeqAccess, Visitor};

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

    pub fn visit<'de, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, ReadError> {
        let list = visitor.visit_seq(&mut self)?;
        let Some(extra) = self.values.next().transpose()? else { return Ok(list) };
        let message = format!("expected a list of {}, found more", self.count);
        Err(extra.element.locate(ReadError::mismatch(message)))
    }
}

impl<'de, 'a, M: Mapping, I> SeqAccess<'de> for Items<I>
where
    I: Iterator<Item = Result<Value<'a, M>, ReadError>>,
{
    type Error = ReadError;

    #[inline]
    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let Some(value) = self.values.next() else { return Ok(None) };
        self.count += 1;
        let item = value.and_then(|value| value.read(seed));
        item.map(Some).map_err(|error| error.in_item(self.count - 1))
    }
}

/// A list with no element of its own.
impl<'de, 'a, M: Mapping, I> Deserializer<'de> for Items<I>
where
    I: Iterator<Item = Result<Value<'a, M>, ReadError>>,
{
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.visit(visitor)
    }

    one_kind!();
}
