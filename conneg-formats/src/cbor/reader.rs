//! serde over ciborium's headers.
//!
//! ciborium's own deserializer refuses a whole number for a float, which is how JavaScript sends
//! 17.0, and its tree of values takes 32 times the memory of a body of tiny ones.

use std::borrow::Cow;

use ciborium_ll::{Decoder, Error as DecodeError, Header, simple, tag};
use conneg_core::{MAX_DEPTH, ReadError};
use serde::de::value::{MapAccessDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, IntoDeserializer, MapAccess, SeqAccess, Visitor};

const CUT_SHORT: &str = "the body ends within a value";
const NO_VALUE: &str = "this starts no value";

#[derive(Clone)]
pub(super) struct Reader<'de> {
    rest: &'de [u8],
    length: usize,
    depth: usize,
}

impl<'de> Reader<'de> {
    pub fn new(bytes: &'de [u8]) -> Self {
        Self { rest: bytes, length: bytes.len(), depth: 0 }
    }

    pub fn end(&self) -> Result<(), ReadError> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.malformed("more follows the value")) }
    }

    fn malformed(&self, cause: &str) -> ReadError {
        let offset = self.length - self.rest.len();
        ReadError::malformed(format!("not well-formed CBOR at byte {offset}: {cause}"))
    }

    /// The next header, past any tags that do not change the value.
    fn header(&mut self) -> Result<Header, ReadError> {
        loop {
            match Decoder::from(&mut self.rest).pull() {
                Ok(Header::Tag(number)) if !matches!(number, tag::BIGPOS | tag::BIGNEG) => {}
                Ok(header) => return Ok(header),
                Err(DecodeError::Io(_)) => return Err(self.malformed(CUT_SHORT)),
                Err(DecodeError::Syntax(_)) => return Err(self.malformed(NO_VALUE)),
            }
        }
    }

    fn peek(&self) -> Result<Header, ReadError> {
        self.clone().header()
    }

    fn takes_break(&mut self) -> bool {
        self.rest.strip_prefix(&[0xff]).map(|rest| self.rest = rest).is_some()
    }

    /// A string of bytes or text. One of no stated length comes in pieces of its own `kind`.
    fn string(
        &mut self,
        kind: fn(Option<usize>) -> Header,
        length: Option<usize>,
    ) -> Result<Cow<'de, [u8]>, ReadError> {
        if let Some(length) = length {
            let bytes = self.rest.split_off(..length);
            return bytes.map(Cow::Borrowed).ok_or_else(|| self.malformed(CUT_SHORT));
        }
        let mut whole = Vec::new();
        while !self.takes_break() {
            match self.header()? {
                header @ (Header::Bytes(piece @ Some(_)) | Header::Text(piece @ Some(_)))
                    if header == kind(piece) =>
                {
                    whole.extend_from_slice(&self.string(kind, piece)?);
                }
                _ => return Err(self.malformed("this is no piece of the string")),
            }
        }
        Ok(whole.into())
    }

    fn text(&mut self, length: Option<usize>) -> Result<Cow<'de, str>, ReadError> {
        let text = match self.string(Header::Text, length)? {
            Cow::Borrowed(bytes) => str::from_utf8(bytes).ok().map(Cow::Borrowed),
            Cow::Owned(bytes) => String::from_utf8(bytes).ok().map(Cow::Owned),
        };
        text.ok_or_else(|| self.malformed("the text before this is not UTF-8"))
    }

    fn big_number<N: TryFrom<u128>>(&mut self) -> Result<N, ReadError> {
        let Header::Bytes(length) = self.header()? else {
            return Err(self.malformed("a big number is not given as bytes"));
        };
        let digits = self.string(Header::Bytes, length)?;
        let add = |sum: u128, digit: &u8| Some(sum.checked_mul(256)? | u128::from(*digit));
        let number = digits.iter().try_fold(0, add).and_then(|sum| N::try_from(sum).ok());
        number.ok_or_else(|| ReadError::mismatch("the number is out of range"))
    }

    fn within<R>(
        &mut self,
        left: Option<usize>,
        visit: impl FnOnce(&mut Items<'_, 'de>) -> Result<R, ReadError>,
    ) -> Result<R, ReadError> {
        if self.depth == MAX_DEPTH {
            return Err(ReadError::too_deep());
        }
        self.depth += 1;
        let mut items = Items { reader: self, left };
        let value = visit(&mut items)?;
        if items.advance() {
            return Err(ReadError::mismatch("there are too many items"));
        }
        self.depth -= 1;
        Ok(value)
    }
}

/// The items of an array, or the entries of a map.
struct Items<'r, 'de> {
    reader: &'r mut Reader<'de>,
    /// `None` until a break ends them.
    left: Option<usize>,
}

impl Items<'_, '_> {
    fn advance(&mut self) -> bool {
        if self.left.is_none() && self.reader.takes_break() {
            self.left = Some(0);
        }
        let has_next = self.left != Some(0);
        self.left = self.left.map(|left| left.saturating_sub(1));
        has_next
    }
}

impl<'de> SeqAccess<'de> for Items<'_, 'de> {
    type Error = ReadError;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, ReadError> {
        self.advance().then(|| seed.deserialize(&mut *self.reader)).transpose()
    }
}

impl<'de> MapAccess<'de> for Items<'_, 'de> {
    type Error = ReadError;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, ReadError> {
        self.next_element_seed(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        seed.deserialize(&mut *self.reader)
    }
}

impl<'de> Deserializer<'de> for &mut Reader<'de> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.header()? {
            Header::Positive(whole) => visitor.visit_u64(whole),
            Header::Negative(inverse) => match i64::try_from(inverse) {
                Ok(inverse) => visitor.visit_i64(!inverse),
                Err(_) => visitor.visit_i128(!i128::from(inverse)),
            },
            Header::Tag(tag::BIGPOS) => visitor.visit_u128(self.big_number()?),
            Header::Tag(_) => visitor.visit_i128(!self.big_number::<i128>()?),
            Header::Float(number) => visitor.visit_f64(number),
            Header::Simple(simple::FALSE) => visitor.visit_bool(false),
            Header::Simple(simple::TRUE) => visitor.visit_bool(true),
            Header::Simple(simple::NULL | simple::UNDEFINED) => visitor.visit_unit(),
            Header::Text(length) => visitor.visit_str(&self.text(length)?),
            Header::Bytes(length) => visitor.visit_bytes(&self.string(Header::Bytes, length)?),
            Header::Array(length) => self.within(length, |items| visitor.visit_seq(items)),
            Header::Map(length) => self.within(length, |entries| visitor.visit_map(entries)),
            Header::Simple(_) | Header::Break => Err(self.malformed(NO_VALUE)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.peek()? {
            Header::Simple(simple::NULL | simple::UNDEFINED) => {
                self.header().and_then(|_| visitor.visit_none())
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let Header::Bytes(length) = self.peek()? else { return self.deserialize_any(visitor) };
        self.header()?;
        let bytes = self.string(Header::Bytes, length)?;
        SeqDeserializer::new(bytes.iter().copied()).deserialize_any(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        match self.header()? {
            Header::Text(length) => visitor.visit_enum(self.text(length)?.into_deserializer()),
            Header::Map(length @ (Some(1) | None)) => {
                self.within(length, |entry| visitor.visit_enum(MapAccessDeserializer::new(entry)))
            }
            _ => Err(ReadError::mismatch("expected a name, or a map with one name")),
        }
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit unit_struct tuple tuple_struct map struct identifier ignored_any
    }
}
