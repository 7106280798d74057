//! A serde `Deserializer` for a binary format. Each method tries the usual encoding of what it is
//! asked for, and leaves everything else to one slower path.

use std::cell::Cell;
use std::iter;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};

use conneg_core::ReadError;
use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{Deserialize, Deserializer, IntoDeserializer, Visitor};

use super::convert::{self, Wanted};
use super::cursor::Cursor;
use super::parts::Parts;
use super::single::{extension, mismatch, visit_single};
use super::syntax::{EXTENSION, Head, Syntax, Token, UNDEFINED, UNKNOWN_LENGTH};
use super::text::{is_same, text, text_bytes};
use crate::doubts::{Doubts, is_long_number};
use crate::guide::{Guide, RAW_VALUE, has_rival, is_decimal};
use crate::scalar::number::check_decimal;

// The first bytes of CBOR's tags.
const FIRST_TAG: u8 = 0xc0;
const LAST_TAG: u8 = 0xdb;

/// The deserializer. It has a `guide` in every pass but the first.
pub(super) struct Reader<'de, 'g, S> {
    pub cursor: Cursor<'de, S>,
    guide: Option<&'g dyn Guide>,
    /// Whether a type with a compact form and a readable one may get the readable one.
    takes_text: bool,
    /// Whether such a type was told to expect the compact form where the readable one stood.
    pub has_withheld_text: Cell<bool>,
    pub doubts: Doubts,
}

impl<'de, 'g, S: Syntax> Reader<'de, 'g, S> {
    #[inline]
    pub fn new(body: &'de [u8], takes_text: bool, guide: Option<&'g dyn Guide>) -> Self {
        let (cursor, has_withheld_text) = (Cursor::new(body), Cell::new(false));
        Self { cursor, guide, takes_text, has_withheld_text, doubts: Doubts::default() }
    }

    /// The slower path: reads the next token in any encoding, as near to what is `wanted` as it can be.
    #[inline(never)]
    fn token(&mut self, wanted: Wanted) -> Result<Token<'de>, ReadError> {
        let is_tagged = S::IS_CBOR && matches!(self.cursor.rest, [FIRST_TAG..=LAST_TAG, ..]);
        let token = convert::value(&mut self.cursor, wanted, self.guide)?;
        if wanted == Wanted::Any {
            self.doubts.compact |= is_tagged
                || matches!(
                    token,
                    Token::Bytes(_) | Token::Array(_) | Token::Map(1) | Token::Extension(..)
                );
            self.doubts.number |= match &token {
                Token::F32(_) => true,
                Token::F64(number) => number.abs() < 1e-10 || number.fract() == 0.0,
                Token::Text(text) => is_long_number(text),
                _ => false,
            };
        }
        Ok(token)
    }

    /// Reads a single value that is not in its usual encoding.
    #[inline(never)]
    fn single<V: Visitor<'de>>(
        &mut self,
        wanted: Wanted,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        let wanted = if is_decimal(&visitor, self.guide) { Wanted::Decimal } else { wanted };
        visit_single(self.token(wanted)?, visitor)
    }

    /// Reads a value of whatever kind comes next.
    fn any<V: Visitor<'de>>(&mut self, wanted: Wanted, visitor: V) -> Result<V::Value, ReadError> {
        match self.token(wanted)? {
            Token::Array(length) => self.array(length, visitor),
            Token::Map(length) => {
                self.within(Head::Map, length, &[], |entries| visitor.visit_map(entries))
            }
            Token::Extension(number, data) => visitor.visit_newtype_struct(extension(number, data)),
            single => visit_single(single, visitor),
        }
    }

    /// Passes the head of an array or map in its usual encoding, and returns the length.
    #[inline(always)]
    fn head(&mut self, head: Head) -> Option<usize> {
        self.cursor.take(|bytes| S::length(head, bytes))
    }

    /// Reads the parts of an array or map, whose head has been passed.
    #[inline(always)]
    fn within<R>(
        &mut self,
        head: Head,
        mut left: usize,
        fields: &'static [&'static str],
        visit: impl FnOnce(&mut Parts<'_, 'de, 'g, S>) -> Result<R, ReadError>,
    ) -> Result<R, ReadError> {
        self.cursor.enter()?;
        if let Some(guide) = self.guide {
            left = self.cursor.resume(guide, head, left)?;
        }
        let mut parts = Parts { reader: self, left, fields };
        let value = visit(&mut parts);
        let mut left = parts.left;
        self.cursor.depth -= 1;
        if value.is_ok() && self.cursor.has_part(&mut left) {
            return Err(ReadError::mismatch("there are too many items"));
        }
        value
    }

    #[inline(never)]
    fn array<V: Visitor<'de>>(&mut self, length: usize, visitor: V) -> Result<V::Value, ReadError> {
        self.within(Head::Array, length, &[], |items| visitor.visit_seq(items))
    }

    /// The seconds and nanoseconds of a timestamp, as `SystemTime` is read from them.
    #[cold]
    fn system_time(&mut self) -> Result<Option<[i64; 2]>, ReadError> {
        let instant = self.cursor.peek().and_then(|(tag, token)| convert::instant(tag, &token));
        let Some(instant) = instant.transpose()? else { return Ok(None) };
        self.cursor.skip().map(|()| Some([instant.seconds, instant.nanoseconds.into()]))
    }
}

macro_rules! integers {
    ($($method:ident $wanted:ident),+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            if let Some(number) = self.cursor.take(S::unsigned) {
                visitor.visit_u64(number)
            } else if let Some(number) = self.cursor.take(S::negative) {
                visitor.visit_i64(number)
            } else {
                self.single(Wanted::$wanted, visitor)
            }
        }
    )+};
}

impl<'de, S: Syntax> Deserializer<'de> for &mut Reader<'de, '_, S> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        // The decimal that a guide expects may be only one variant of an untagged enum.
        let is_other = |guide| match self.cursor.peek() {
            Some((None, Token::F32(_) | Token::F64(_))) => has_rival(guide),
            Some((None, token)) => matches!(
                token,
                Token::Array(_) | Token::Map(_) | Token::Null | Token::Bool(_) | Token::Bytes(_)
            ),
            _ => false,
        };
        if is_decimal(&visitor, self.guide) && !self.guide.is_some_and(is_other) {
            return self.deserialize_str(visitor);
        }
        if self.guide.is_some_and(Guide::may_be_address)
            && let Some(address) = compact_address(&mut self.cursor)
        {
            return visitor.visit_string(address);
        }
        self.any(Wanted::Any, visitor)
    }

    integers! {
        deserialize_i8 Integer, deserialize_i16 Integer, deserialize_i32 Integer,
        deserialize_i64 Integer, deserialize_i128 I128, deserialize_u8 Integer,
        deserialize_u16 Integer, deserialize_u32 Integer, deserialize_u64 Integer,
        deserialize_u128 U128
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if !is_decimal(&visitor, self.guide)
            && let Some(number) = self.cursor.take(S::float)
        {
            return visitor.visit_f64(number);
        }
        self.single(Wanted::Float, visitor)
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let truth = |bytes: &'de [u8]| {
            let (byte, rest) = bytes.split_first()?;
            (*byte == S::TRUE || *byte == S::FALSE).then_some((*byte == S::TRUE, rest))
        };
        match self.cursor.take(truth) {
            Some(truth) => visitor.visit_bool(truth),
            None => self.single(Wanted::AsSent, visitor),
        }
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let Some(text) = self.cursor.take(text::<S>) else {
            return self.single(Wanted::Text, visitor);
        };
        if is_decimal(&visitor, self.guide) {
            check_decimal(text)?;
        }
        visitor.visit_borrowed_str(text)
    }

    #[inline]
    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let bytes = |bytes| {
            S::length(Head::Bytes, bytes).and_then(|(length, rest)| rest.split_at_checked(length))
        };
        match self.cursor.take(bytes) {
            Some(bytes) => visitor.visit_borrowed_bytes(bytes),
            None => self.any(Wanted::AsSent, visitor),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        // CBOR also has `undefined`, and either can stand under a tag.
        let may_be_null =
            S::IS_CBOR && matches!(self.cursor.rest, [FIRST_TAG..=LAST_TAG | UNDEFINED, ..]);
        if may_be_null && matches!(self.cursor.peek(), Some((_, Token::Null))) {
            return self.cursor.skip().and_then(|()| visitor.visit_none());
        }
        if self.cursor.takes(S::NULL) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.single(Wanted::AsSent, visitor)
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        match self.token(Wanted::AsSent)? {
            // As rmp-serde writes it.
            Token::Array(0) if !S::IS_CBOR => visitor.visit_unit(),
            other => visit_single(other, visitor),
        }
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if name == RAW_VALUE {
            let guide = self.guide.take();
            let json = serde_json::Value::deserialize(&mut *self);
            self.guide = guide;
            return visitor
                .visit_map(MapDeserializer::new(iter::once((RAW_VALUE, json?.to_string()))));
        }
        if name == EXTENSION && !S::IS_CBOR {
            return match self.cursor.token()? {
                Token::Extension(number, data) => {
                    visitor.visit_newtype_struct(extension(number, data))
                }
                other => Err(mismatch(&other, &visitor)),
            };
        }
        visitor.visit_newtype_struct(self)
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let length = match self.head(Head::Array) {
            Some(length) => length,
            None => match self.token(Wanted::AsSent)? {
                Token::Array(length) => length,
                Token::Bytes(bytes) => {
                    return SeqDeserializer::new(bytes.iter().copied()).deserialize_any(visitor);
                }
                other => return Err(mismatch(&other, &visitor)),
            },
        };
        self.array(length, visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if name == "SystemTime"
            && let Some(parts) = self.system_time()?
        {
            return visitor.visit_seq(SeqDeserializer::new(parts.into_iter()));
        }
        let length = match self.head(Head::Map) {
            Some(length) => length,
            None => match self.token(Wanted::AsSent)? {
                Token::Map(length) => length,
                Token::Array(length) => return self.array(length, visitor),
                other => return Err(mismatch(&other, &visitor)),
            },
        };
        self.within(Head::Map, length, fields, |entries| visitor.visit_map(entries))
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.deserialize_struct("", &[], visitor)
    }

    #[inline]
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        names: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        // A name that the enum has needs no check for UTF-8.
        let known = |bytes| {
            let (sent, rest) = text_bytes::<S>(bytes)?;
            Some((*names.iter().take(8).find(|name| is_same(name.as_bytes(), sent))?, rest))
        };
        if let Some(name) = self.cursor.take(known) {
            return visitor.visit_enum(name.into_deserializer());
        }
        match self.token(Wanted::AsSent)? {
            Token::Text(name) => visitor.visit_enum((&*name).into_deserializer()),
            Token::Unsigned(index) if !S::IS_CBOR => {
                visitor.visit_enum(u32::try_from(index).unwrap_or(u32::MAX).into_deserializer())
            }
            Token::Map(length @ (1 | UNKNOWN_LENGTH)) => {
                self.within(Head::Map, length, &[], |entry| {
                    visitor.visit_enum(MapAccessDeserializer::new(entry))
                })
            }
            // An address is an enum only in its compact form.
            other if self.guide.is_some_and(|guide| guide.expected().spelling().is_some()) => {
                Err(mismatch(&other, &visitor))
            }
            other => Err(mismatch(&other, &"a name, or a map with one name")),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.cursor.skip().and_then(|()| visitor.visit_unit())
    }

    /// A UUID or an address asks this to choose its form, so it depends on what was sent.
    #[inline]
    fn is_human_readable(&self) -> bool {
        let is_compact = |head| S::length(head, self.cursor.rest).is_some();
        let is_text = !(is_compact(Head::Bytes) || is_compact(Head::Array))
            && self.cursor.peek().is_some_and(|(tag, token)| convert::is_readable(tag, &token));
        self.has_withheld_text.set(self.has_withheld_text.get() || is_text);
        is_text && self.takes_text
    }

    same_as! {
        deserialize_f32() => deserialize_f64;
        deserialize_char() => deserialize_str;
        deserialize_string() => deserialize_str;
        deserialize_identifier() => deserialize_str;
        deserialize_byte_buf() => deserialize_bytes;
        deserialize_tuple(usize) => deserialize_seq;
        deserialize_tuple_struct(&str, usize) => deserialize_seq;
    }
}

/// An address is written in its compact form, but serde reads what it has set aside as text.
fn compact_address<S: Syntax>(cursor: &mut Cursor<'_, S>) -> Option<String> {
    fn read<'de, S: Syntax, T: Deserialize<'de> + ToString>(
        bytes: &'de [u8],
    ) -> Option<(String, &'de [u8])> {
        let mut reader = Reader::<S>::new(bytes, false, None);
        Some((T::deserialize(&mut reader).ok()?.to_string(), reader.cursor.rest))
    }
    let forms = [
        read::<S, IpAddr>,
        read::<S, Ipv4Addr>,
        read::<S, Ipv6Addr>,
        read::<S, SocketAddr>,
        read::<S, SocketAddrV4>,
        read::<S, SocketAddrV6>,
    ];
    forms.into_iter().find_map(|read| cursor.take(read))
}
