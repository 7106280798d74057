//! Small sources and visitors that the formats and the engine share.

use std::fmt;

use serde::de::{Deserialize, Error, Expected};

use super::deserializer::Deserializer;
use super::source::out_of_turn;
use super::{Found, Hint, Parts, Primitive, Seed, Source, Visitor};
use crate::ReadError;

impl<'de> Source<'de> for Primitive<'_> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        visitor.primitive(*self)
    }
}

/// A value that has been found already, as a source again.
pub struct Replay<'a, 'de>(pub Option<Found<'a, 'de>>);

impl<'de> Source<'de> for Replay<'_, 'de> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        visitor.visit(self.0.take().ok_or_else(out_of_turn)?)
    }
}

/// Reads a `T` in one plain pass.
pub fn deserialize<'de, T: Deserialize<'de>>(source: &mut dyn Source<'de>) -> Result<T, ReadError> {
    T::deserialize(Deserializer(source))
}

/// A visitor that reads every part and keeps nothing, as serde's `IgnoredAny` does.
pub struct Ignore;

/// The same as a [`Seed`].
pub(super) fn ignore(source: &mut dyn Source<'_>) -> Result<(), ReadError> {
    source.read(Hint::Ignored, &mut Ignore)
}

impl Expected for Ignore {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("anything at all")
    }
}

impl<'de> Visitor<'de> for Ignore {
    fn visit(&mut self, found: Found<'_, 'de>) -> Result<(), ReadError> {
        match found.into_plain() {
            Found::Some(inner) | Found::Newtype(inner) => ignore(inner)?,
            Found::Seq(items) => while items.next(&mut ignore)? {},
            Found::Map(entries) => {
                while entries.next(&mut ignore)? {
                    entries.value(&mut ignore)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Sources in a row: the items of a list, or keys and values in turn.
struct Each<I>(I);

impl<'de, I: ExactSizeIterator<Item: Source<'de>>> Parts<'de> for Each<I> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        self.0.next().map_or(Ok(false), |mut part| seed(&mut part).map(|()| true))
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        seed(&mut self.0.next().ok_or_else(out_of_turn)?)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

/// Gives `visitor` a list, and fails unless it takes all of that.
pub fn visit_items<'de>(
    items: impl ExactSizeIterator<Item: Source<'de>>,
    visitor: &mut dyn Visitor<'de>,
) -> Result<(), ReadError> {
    let (length, mut items) = (items.len(), Each(items));
    visitor.visit(Found::Seq(&mut items))?;
    match items.0.len() {
        0 => Ok(()),
        left => Err(ReadError::invalid_length(length, &&*format!("a list of {}", length - left))),
    }
}

/// Gives `visitor` a map of one entry.
pub fn visit_entry<'de>(
    key: &str,
    value: Found<'_, 'de>,
    visitor: &mut dyn Visitor<'de>,
) -> Result<(), ReadError> {
    struct Entry<'k, 'a, 'de>(Option<&'k str>, Replay<'a, 'de>);

    impl<'de> Parts<'de> for Entry<'_, '_, 'de> {
        fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
            self.0.take().map_or(Ok(false), |key| seed(&mut Primitive::Str(key)).map(|()| true))
        }

        fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
            seed(&mut self.1)
        }
    }

    visitor.visit(Found::Map(&mut Entry(Some(key), Replay(Some(value)))))
}
