//! serde's `SeqAccess` and `MapAccess` for the deserializer in `de`.

use conneg_core::ReadError;
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{DeserializeSeed, MapAccess, SeqAccess};

use super::de::Reader;
use super::syntax::Syntax;
use super::text::{is_same, text_bytes};

/// The items of an array, or the entries of a map.
pub(super) struct Parts<'r, 'de, 'g, S> {
    pub reader: &'r mut Reader<'de, 'g, S>,
    /// How many are still to be read.
    pub left: usize,
    /// The fields that are likely to come next.
    pub fields: &'static [&'static str],
}

impl<'de, S: Syntax> SeqAccess<'de> for Parts<'_, 'de, '_, S> {
    type Error = ReadError;

    #[inline]
    fn next_element_seed<T>(&mut self, seed: T) -> Result<Option<T::Value>, ReadError>
    where
        T: DeserializeSeed<'de>,
    {
        match self.reader.cursor.has_part(&mut self.left) {
            true => seed.deserialize(&mut *self.reader).map(Some),
            false => Ok(None),
        }
    }

    /// A length that the body cannot hold reserves nothing.
    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.left).filter(|left| *left <= self.reader.cursor.rest.len())
    }
}

impl<'de, S: Syntax> MapAccess<'de> for Parts<'_, 'de, '_, S> {
    type Error = ReadError;

    #[inline(always)]
    fn next_key_seed<T>(&mut self, seed: T) -> Result<Option<T::Value>, ReadError>
    where
        T: DeserializeSeed<'de>,
    {
        let cursor = &mut self.reader.cursor;
        if !cursor.has_part(&mut self.left) {
            return Ok(None);
        }
        // A key that equals the next field's name needs no check for UTF-8.
        if let [field, later @ ..] = self.fields
            && let Some((key, rest)) = text_bytes::<S>(cursor.rest)
            && is_same(key, field.as_bytes())
        {
            (cursor.rest, self.fields) = (rest, later);
            return seed.deserialize(BorrowedStrDeserializer::new(field)).map(Some);
        }
        self.other_key(seed).map(Some)
    }

    #[inline]
    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, ReadError> {
        seed.deserialize(&mut *self.reader)
    }

    fn size_hint(&self) -> Option<usize> {
        SeqAccess::size_hint(self)
    }
}

impl<'de, S: Syntax> Parts<'_, 'de, '_, S> {
    /// Reads a key that is not the expected field's name.
    #[inline(never)]
    fn other_key<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, ReadError> {
        // A field was left out, or has an alias: expect the one after this.
        if let Some((key, _)) = text_bytes::<S>(self.reader.cursor.rest)
            && let Some(at) =
                self.fields.iter().take(4).position(|field| is_same(key, field.as_bytes()))
        {
            self.fields = &self.fields[at + 1..];
        }
        seed.deserialize(&mut *self.reader)
    }
}
