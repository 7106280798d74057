//! A serde `Deserializer` for JSON. It reads what serde_json does, in one pass that also counts
//! the depth, and it takes `12.0` for an integer and gives a decimal all its digits.

use std::iter;

use conneg_core::ReadError;
use conneg_core::shape::{Kind, Scalar};
use serde::de::value::{BorrowedStrDeserializer, MapAccessDeserializer, MapDeserializer};
use serde::de::{
    DeserializeSeed, Deserializer, Error, Expected, IntoDeserializer, MapAccess, SeqAccess,
    Unexpected, Visitor,
};

use super::key::Key;
use super::number::{Number, Wanted, is_exact, is_narrow, too_large};
use super::resume::resume;
use super::scanner::{Content, Scanner};
use crate::doubts::{Doubts, is_long_number};
use crate::guide::{Guide, RAW_VALUE, has_rival, is_decimal, must_stay_float};
use crate::scalar::number::check_decimal;

/// The deserializer. It has a `guide` in every pass but the first.
pub(super) struct Reader<'de, 'g> {
    pub scanner: Scanner<'de>,
    pub guide: Option<&'g dyn Guide>,
    pub doubts: Doubts,
}

impl<'de, 'g> Reader<'de, 'g> {
    #[inline]
    pub fn new(text: &'de str, guide: Option<&'g dyn Guide>) -> Self {
        Self { scanner: Scanner::new(text), guide, doubts: Doubts::default() }
    }

    /// The error for the next value, which is not of the kind that was `expected`.
    #[cold]
    fn mismatch(&mut self, expected: &dyn Expected) -> ReadError {
        let refuse = |found: Unexpected<'_>| ReadError::invalid_type(found, expected);
        let scanner = &mut self.scanner;
        let refusal = match scanner.peek() {
            b't' => scanner.word("true").map(|()| refuse(Unexpected::Bool(true))),
            b'f' => scanner.word("false").map(|()| refuse(Unexpected::Bool(false))),
            b'-' | b'0'..=b'9' => {
                scanner.number().map(|text| refuse(Unexpected::Other(&format!("number `{text}`"))))
            }
            b'"' => {
                scanner.at += 1;
                scanner.string().map(|text| refuse(Unexpected::Str(text.as_str())))
            }
            // The bracket stays, or a type that drops this error would leave it unmatched.
            b'[' => Ok(refuse(Unexpected::Seq).at_byte(scanner.at)),
            b'{' => Ok(refuse(Unexpected::Map).at_byte(scanner.at)),
            _ => scanner.word("null").map(|()| refuse(Unexpected::Unit)),
        };
        refusal.unwrap_or_else(|malformed| malformed)
    }

    #[inline(never)]
    fn number(
        &mut self,
        wanted: Wanted,
        expected: &dyn Expected,
    ) -> Result<Number<'de>, ReadError> {
        if !matches!(self.scanner.peek(), b'-' | b'0'..=b'9') {
            return Err(self.mismatch(expected));
        }
        let text = self.scanner.number()?;
        let wanted = match (wanted, self.guide.map(|guide| guide.expected().kind())) {
            (Wanted::Decimal, Some(_)) if self.guide.is_some_and(has_rival) && is_exact(text) => {
                if is_narrow(text) {
                    Wanted::Any
                } else {
                    Wanted::Float
                }
            }
            (Wanted::Any, Some(Kind::Scalar(Scalar::Integer { .. }))) => {
                let is_float = |number| must_stay_float(number, self.guide) && !is_narrow(text);
                if text.parse().is_ok_and(is_float) { Wanted::Float } else { Wanted::Integer }
            }
            // serde makes a float of an integer by itself, and another variant may need it whole.
            (Wanted::Any, Some(Kind::Scalar(Scalar::F32 | Scalar::F64))) if !is_narrow(text) => {
                Wanted::Float
            }
            _ => wanted,
        };
        self.doubts.number |= wanted == Wanted::Any
            && (text.len() > 15 || text.ends_with('0') || text.contains(['e', 'E']));
        Number::parse(text, wanted)
    }

    #[inline]
    fn integer<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value, ReadError> {
        if self.scanner.peek() != b'-' {
            if let Some(number) = self.scanner.plain_integer(0) {
                return visitor.visit_u64(number);
            }
        } else if let Some(size) = self.scanner.plain_integer(1) {
            return visitor.visit_i64(-size.cast_signed());
        }
        self.any_number(Wanted::Integer, visitor)
    }

    #[inline(never)]
    fn any_number<V: Visitor<'de>>(
        &mut self,
        wanted: Wanted,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        let wanted = if is_decimal(&visitor, self.guide) { Wanted::Decimal } else { wanted };
        self.number(wanted, &visitor)?.visit(visitor)
    }

    #[inline(never)]
    fn float32(&mut self, expected: &dyn Expected) -> Result<f32, ReadError> {
        if !matches!(self.scanner.peek(), b'-' | b'0'..=b'9') {
            return Err(self.mismatch(expected));
        }
        // By way of an `f64` it would be rounded twice.
        let text = self.scanner.number()?;
        text.parse().ok().filter(|float: &f32| float.is_finite()).ok_or_else(|| too_large(text))
    }

    /// Reads a list or an object, whose opening bracket is next.
    #[inline(always)]
    fn within<R, const CLOSING: u8>(
        &mut self,
        visit: impl FnOnce(&mut Parts<'_, 'de, 'g, CLOSING>) -> Result<R, ReadError>,
    ) -> Result<R, ReadError> {
        self.scanner.enter()?;
        let is_first = match self.guide {
            None => true,
            Some(guide) => resume(&mut self.scanner, guide, CLOSING)?,
        };
        let mut parts = Parts { reader: self, is_first, is_closed: false };
        let value = visit(&mut parts);
        parts.reader.scanner.depth -= 1;
        if parts.is_closed || value.is_err() {
            return value;
        }
        let is_first = parts.is_first;
        self.close(is_first, CLOSING).and(value)
    }

    /// Passes the closing bracket after a visitor that takes only so many parts.
    fn close(&mut self, is_first: bool, closing: u8) -> Result<(), ReadError> {
        match self.scanner.has_part(is_first, closing)? {
            false => Ok(()),
            true if closing == b']' => Err(ReadError::mismatch("the list has too many items")),
            true => Err(ReadError::mismatch("the object has too many names")),
        }
    }
}

macro_rules! integers {
    ($($method:ident)+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            self.integer(visitor)
        }
    )+};
}

impl<'de> Deserializer<'de> for &mut Reader<'de, '_> {
    type Error = ReadError;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.scanner.peek() {
            b'"' if is_decimal(&visitor, self.guide) => self.deserialize_str(visitor),
            b'"' => {
                self.scanner.at += 1;
                let content = self.scanner.string()?;
                self.doubts.number |= is_long_number(content.as_str());
                content.visit(visitor)
            }
            b'-' | b'0'..=b'9' => match self.scanner.plain_integer(0) {
                Some(number) => visitor.visit_u64(number),
                None => self.any_number(Wanted::Any, visitor),
            },
            b'[' => self.deserialize_seq(visitor),
            b'{' => self.deserialize_map(visitor),
            b't' | b'f' => self.deserialize_bool(visitor),
            _ => self.deserialize_unit(visitor),
        }
    }

    integers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let number = self.float32(&visitor)?;
        visitor.visit_f32(number)
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.scanner.peek();
        if !is_decimal(&visitor, self.guide)
            && let Some(number) = self.scanner.plain_float()
        {
            return visitor.visit_f64(number);
        }
        self.any_number(Wanted::Float, visitor)
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.scanner.peek() {
            b't' => self.scanner.word("true").and_then(|()| visitor.visit_bool(true)),
            b'f' => self.scanner.word("false").and_then(|()| visitor.visit_bool(false)),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if !self.scanner.takes(b'"') {
            return Err(self.mismatch(&visitor));
        }
        let content = self.scanner.string()?;
        if is_decimal(&visitor, self.guide) {
            check_decimal(content.as_str())?;
        }
        content.visit(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if !self.scanner.takes(b'"') {
            return self.deserialize_seq(visitor);
        }
        match self.scanner.string()? {
            Content::Borrowed(text) => visitor.visit_borrowed_bytes(text.as_bytes()),
            Content::Unescaped(text) => visitor.visit_bytes(text.as_bytes()),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.scanner.peek() {
            b'n' => self.scanner.word("null").and_then(|()| visitor.visit_none()),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.scanner.peek() {
            b'n' => self.scanner.word("null").and_then(|()| visitor.visit_unit()),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if name != RAW_VALUE {
            return visitor.visit_newtype_struct(self);
        }
        self.scanner.peek();
        let start = self.scanner.at;
        self.scanner.skip()?;
        let raw = BorrowedStrDeserializer::new(&self.scanner.text[start..self.scanner.at]);
        visitor.visit_map(MapDeserializer::new(iter::once((RAW_VALUE, raw))))
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.scanner.peek() {
            b'[' => self.within::<_, b']'>(|items| visitor.visit_seq(items)),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.scanner.peek() {
            b'{' => self.within::<_, b'}'>(|entries| visitor.visit_map(entries)),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        #[cold]
        fn as_list<'de, V: Visitor<'de>>(
            reader: &mut Reader<'de, '_>,
            visitor: V,
        ) -> Result<V::Value, ReadError> {
            reader.deserialize_seq(visitor)
        }
        if self.scanner.peek() == b'{' {
            self.deserialize_map(visitor)
        } else {
            as_list(self, visitor)
        }
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if self.scanner.takes(b'"') {
            return visitor.visit_enum(self.scanner.string()?.as_str().into_deserializer());
        }
        match self.scanner.peek() {
            b'{' => self
                .within::<_, b'}'>(|entry| visitor.visit_enum(MapAccessDeserializer::new(entry))),
            _ => Err(self.mismatch(&"a name, or an object with one name")),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.scanner.skip().and_then(|()| visitor.visit_unit())
    }

    same_as! {
        deserialize_char() => deserialize_str;
        deserialize_string() => deserialize_str;
        deserialize_identifier() => deserialize_str;
        deserialize_byte_buf() => deserialize_bytes;
        deserialize_unit_struct(&str) => deserialize_unit;
        deserialize_tuple(usize) => deserialize_seq;
        deserialize_tuple_struct(&str, usize) => deserialize_seq;
    }
}

/// The items of a list or the entries of an object, up to the `CLOSING` bracket.
struct Parts<'r, 'de, 'g, const CLOSING: u8> {
    reader: &'r mut Reader<'de, 'g>,
    is_first: bool,
    is_closed: bool,
}

impl<const CLOSING: u8> Parts<'_, '_, '_, CLOSING> {
    #[inline(always)]
    fn advance(&mut self) -> Result<bool, ReadError> {
        if !self.is_closed {
            self.is_closed =
                !self.reader.scanner.has_part(std::mem::take(&mut self.is_first), CLOSING)?;
        }
        Ok(!self.is_closed)
    }
}

impl<'de> SeqAccess<'de> for Parts<'_, 'de, '_, b']'> {
    type Error = ReadError;

    #[inline]
    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        if self.advance()? { seed.deserialize(&mut *self.reader).map(Some) } else { Ok(None) }
    }
}

impl<'de> MapAccess<'de> for Parts<'_, 'de, '_, b'}'> {
    type Error = ReadError;

    #[inline(always)]
    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        if !self.advance()? {
            return Ok(None);
        }
        self.reader.scanner.open_key()?;
        seed.deserialize(Key(self.reader.scanner.string()?)).map(Some)
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        self.reader.scanner.colon()?;
        seed.deserialize(&mut *self.reader)
    }
}
