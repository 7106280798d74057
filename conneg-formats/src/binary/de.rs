//! MessagePack or CBOR as a [`Source`]. The short paths take each value in its usual encoding, and
//! leave everything else to `read`.

use std::mem;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};

use conneg_core::__private::foreign::{EXTENSION, RAW_VALUE, SYSTEM_TIME};
use conneg_core::__private::{
    Doubts, FieldSource, Guesses, Guide, Integer, Question, Replay, Str, deserialize, is_decimal,
    visit_items,
};
use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Parts, Primitive, Seed, Source, Visitor};
use serde::de::DeserializeOwned;

use super::convert::{self, Wanted};
use super::cursor::Cursor;
use super::syntax::{Head, Syntax, Token, UNDEFINED, UNKNOWN_LENGTH};
use super::text::{after_name, text, text_bytes};
use crate::scalar::name::is_same;
use crate::scalar::number::{check_decimal, may_be_rounded};

// The first bytes of CBOR's tags.
const FIRST_TAG: u8 = 0xc0;
const LAST_TAG: u8 = 0xdb;

/// The source of each value, and the parts of the innermost array or map.
pub(super) struct Reader<'de, 'g, S> {
    pub cursor: Cursor<'de, S>,
    /// There in every pass but the first.
    guide: Option<&'g Guide>,
    guesses: &'g Guesses,
    pub doubts: Doubts,
    /// How many parts are still to be read.
    left: usize,
    /// The fields that are likely to come next.
    fields: &'static [&'static str],
}

impl<'de, 'g, S: Syntax> Reader<'de, 'g, S> {
    pub fn new(body: &'de [u8], guesses: &'g Guesses, guide: Option<&'g Guide>) -> Self {
        let (cursor, doubts) = (Cursor::new(body), Doubts::default());
        Self { cursor, guide, guesses, doubts, left: 0, fields: &[] }
    }

    /// Reads the next token in any encoding, as near to what is `wanted` as it can be.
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
                Token::Text(text) => may_be_rounded(text),
                _ => false,
            };
        }
        Ok(token)
    }

    /// Reads a value that has no parts.
    fn single(&mut self, wanted: Wanted, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let wanted = if is_decimal(visitor, self.guide) { Wanted::Decimal } else { wanted };
        self.token(wanted)?.visit(visitor)
    }

    /// Reads a value of whatever kind comes next.
    fn any(&mut self, wanted: Wanted, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        match self.token(wanted)? {
            Token::Array(length) => self.within(Head::Array, length, &[], visitor),
            Token::Map(length) => self.within(Head::Map, length, &[], visitor),
            Token::Extension(number, data) => {
                visitor.visit(Found::Newtype(&mut Extension(number, data)))
            }
            single => single.visit(visitor),
        }
    }

    /// The same for a type that has not said what it wants.
    fn unknown(&mut self, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        // The decimal that a guide expects may be only one variant of an untagged enum.
        let is_other = |guide: &Guide| match self.cursor.peek() {
            Some((None, Token::F32(_) | Token::F64(_))) => guide.may_be_other_number(),
            Some((None, token)) => matches!(
                token,
                Token::Array(_) | Token::Map(_) | Token::Null | Token::Bool(_) | Token::Bytes(_)
            ),
            _ => false,
        };
        if is_decimal(visitor, self.guide) && !self.guide.is_some_and(is_other) {
            return self.token(Wanted::Decimal)?.visit(visitor);
        }
        if self.guide.is_some_and(|guide| guide.possibilities().address)
            && let Some(address) = compact_address(&mut self.cursor)
        {
            return visitor.primitive(Primitive::Str(&address));
        }
        self.any(Wanted::Any, visitor)
    }

    /// Reads the parts of an array or map, whose head has been passed.
    #[inline]
    fn within(
        &mut self,
        head: Head,
        mut left: usize,
        fields: &'static [&'static str],
        visitor: &mut dyn Visitor<'de>,
    ) -> Result<(), ReadError> {
        self.cursor.enter()?;
        if let Some(guide) = self.guide {
            left = self.cursor.resume(guide, head, left)?;
        }
        let outer = (mem::replace(&mut self.left, left), mem::replace(&mut self.fields, fields));
        let is_map = matches!(head, Head::Map);
        let outcome = visitor.visit(if is_map { Found::Fields(self) } else { Found::Seq(self) });
        left = self.left;
        (self.left, self.fields) = outer;
        self.cursor.depth -= 1;
        outcome?;
        match self.cursor.has_part(&mut left) {
            true => Err(ReadError::mismatch("there are too many items")),
            false => Ok(()),
        }
    }

    /// Reads a value that no short path has taken.
    #[inline(never)]
    fn unusual(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        match hint {
            Hint::I8 | Hint::I16 | Hint::I32 | Hint::I64 => self.single(Wanted::Integer, visitor),
            Hint::U8 | Hint::U16 | Hint::U32 | Hint::U64 => self.single(Wanted::Integer, visitor),
            Hint::I128 => self.single(Wanted::I128, visitor),
            Hint::U128 => self.single(Wanted::U128, visitor),
            Hint::F32 | Hint::F64 => self.single(Wanted::Float, visitor),
            Hint::Bool | Hint::Unit => self.single(Wanted::AsSent, visitor),
            Hint::Str | Hint::String | Hint::Char | Hint::Identifier => {
                match self.cursor.take(text::<S>) {
                    Some(text) if is_decimal(visitor, self.guide) => {
                        check_decimal(text).and_then(|()| visitor.visit(Found::BorrowedStr(text)))
                    }
                    Some(text) => visitor.visit(Found::BorrowedStr(text)),
                    None => self.single(Wanted::Text, visitor),
                }
            }
            Hint::Bytes | Hint::ByteBuf => self.any(Wanted::AsSent, visitor),
            Hint::Ignored => self.cursor.skip().and_then(|()| visitor.primitive(Primitive::Unit)),
            // CBOR also has `undefined`, and either can stand under a tag.
            Hint::Option if matches!(self.cursor.peek(), Some((_, Token::Null))) => {
                self.cursor.skip().and_then(|()| visitor.primitive(Primitive::None))
            }
            Hint::Option => visitor.visit(Found::Some(self)),
            Hint::Newtype(RAW_VALUE) => {
                let guide = self.guide.take();
                let outcome = visitor.visit(Found::Newtype(self));
                self.guide = guide;
                outcome
            }
            Hint::Newtype(EXTENSION) if !S::IS_CBOR => match self.cursor.token()? {
                Token::Extension(number, data) => {
                    visitor.visit(Found::Newtype(&mut Extension(number, data)))
                }
                other => Err(other.mismatch(visitor)),
            },
            Hint::Newtype(_) => visitor.visit(Found::Newtype(self)),
            Hint::Struct(SYSTEM_TIME, _) if self.is_at_timestamp() => self.system_time(visitor),
            Hint::Any => self.unknown(visitor),
            _ => self.compound(hint, visitor),
        }
    }

    /// Reads a list, a map, a struct or an enum in any encoding.
    fn compound(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let is_list = matches!(hint, Hint::Seq | Hint::Tuple(_) | Hint::TupleStruct(..));
        match (hint, self.token(Wanted::AsSent)?) {
            // As rmp-serde writes it.
            (Hint::UnitStruct(_), Token::Array(0)) if !S::IS_CBOR => Token::Null.visit(visitor),
            (Hint::UnitStruct(_), single) | (Hint::Enum(..), single @ Token::Text(_)) => {
                single.visit(visitor)
            }
            (Hint::Enum(..), index @ Token::Unsigned(_)) if !S::IS_CBOR => index.visit(visitor),
            (Hint::Enum(..), Token::Map(length @ (1 | UNKNOWN_LENGTH))) => {
                self.within(Head::Map, length, &[], visitor)
            }
            // An address is an enum only in its compact form.
            (Hint::Enum(..), other)
                if self.guide.is_none_or(|it| it.expected().spelling().is_none()) =>
            {
                Err(other.mismatch(&"a name, or a map with one name"))
            }
            (Hint::Enum(..), other) => Err(other.mismatch(visitor)),
            (_, Token::Array(length)) => self.within(Head::Array, length, &[], visitor),
            (_, Token::Map(length)) if !is_list => self.within(Head::Map, length, &[], visitor),
            (_, Token::Bytes(bytes)) if is_list => {
                visit_items(bytes.iter().copied().map(Primitive::U8), visitor)
            }
            (_, other) => Err(other.mismatch(visitor)),
        }
    }

    /// Reads a key that is not the expected field's name. If a field was left out, or has an alias,
    /// the one after this is expected next.
    #[inline(never)]
    fn other_name(&mut self) -> Option<&'de str> {
        let name = text::<S>(self.cursor.rest)?.0;
        if let Some(at) = self.fields.iter().take(4).position(|field| *field == name) {
            self.fields = &self.fields[at + 1..];
        }
        // Text is no break, so this only counts the entry.
        self.cursor.has_part(&mut self.left);
        self.cursor.take(text_bytes::<S>).map(|_| name)
    }

    fn is_at_timestamp(&self) -> bool {
        self.cursor.peek().is_some_and(|(tag, token)| convert::instant(tag, &token).is_some())
    }

    /// Gives a `SystemTime` the seconds and nanoseconds of a timestamp.
    fn system_time(&mut self, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let (tag, token) = self.cursor.tagged()?;
        let instant = convert::instant(tag, &token).ok_or_else(|| token.mismatch(visitor))??;
        let parts = [instant.seconds, instant.nanoseconds.into()];
        visit_items(parts.map(Primitive::I64).into_iter(), visitor)
    }
}

impl<'de, S: Syntax> Source<'de> for Reader<'de, '_, S> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let mut head = |head| self.cursor.take(|bytes| S::length(head, bytes));
        match hint {
            Hint::Struct(_, fields) => {
                if let Some(length) = head(Head::Map) {
                    return self.within(Head::Map, length, fields, visitor);
                }
            }
            Hint::Seq | Hint::Tuple(_) => {
                if let Some(length) = head(Head::Array) {
                    return self.within(Head::Array, length, &[], visitor);
                }
            }
            Hint::Bytes | Hint::ByteBuf => {
                let bytes = |bytes| {
                    S::length(Head::Bytes, bytes)
                        .and_then(|(size, rest)| rest.split_at_checked(size))
                };
                if let Some(bytes) = self.cursor.take(bytes) {
                    return visitor.visit(Found::BorrowedBytes(bytes));
                }
            }
            // A name that the enum has needs no check for UTF-8.
            Hint::Enum(_, names) => {
                let known = |bytes| {
                    let (sent, rest) = text_bytes::<S>(bytes)?;
                    Some((*names.iter().take(8).find(|name| is_same(name.as_bytes(), sent))?, rest))
                };
                if let Some(name) = self.cursor.take(known) {
                    return visitor.visit(Found::BorrowedStr(name));
                }
            }
            Hint::Any | Hint::Identifier if self.guide.is_none() || hint == Hint::Identifier => {
                if let Some(text) = self.plain_borrowed_str() {
                    return visitor.visit(Found::BorrowedStr(text));
                } else if let Some(number) = self.cursor.take(S::unsigned) {
                    return visitor.primitive(Primitive::U64(number));
                }
            }
            _ => {}
        }
        self.unusual(hint, visitor)
    }

    /// A UUID or an address asks this to choose its form, so it depends on what was sent.
    fn is_human_readable(&self) -> bool {
        let is_compact = |head| S::length(head, self.cursor.rest).is_some();
        !(is_compact(Head::Bytes) || is_compact(Head::Array))
            && self.cursor.peek().is_some_and(|(tag, token)| convert::is_readable(tag, &token))
            && (self.guide.is_some() || self.guesses.gives_text(Question::Readable))
    }

    fn plain_bool(&mut self) -> Option<bool> {
        self.cursor.take(|bytes| {
            let (byte, rest) = bytes.split_first()?;
            (*byte == S::TRUE || *byte == S::FALSE).then_some((*byte == S::TRUE, rest))
        })
    }

    fn plain_unsigned(&mut self, most: u64) -> Option<u64> {
        self.cursor.take(|bytes| S::unsigned(bytes).filter(|(number, _)| *number <= most))
    }

    fn plain_signed(&mut self, most: i64) -> Option<Integer> {
        self.plain_unsigned(most.cast_unsigned()).map(Integer::U64).or_else(|| {
            let negative = |bytes| S::negative(bytes).filter(|(it, _)| (!most..=most).contains(it));
            self.cursor.take(negative).map(Integer::I64)
        })
    }

    fn plain_float(&mut self) -> Option<f64> {
        self.cursor.take(S::float)
    }

    fn plain_f32(&mut self) -> Option<f32> {
        let exact = |bytes| S::float(bytes).filter(|(it, _)| f64::from(*it as f32) == *it);
        self.cursor.take(exact).map(|number| number as f32)
    }

    fn plain_string(&mut self) -> Option<Str<'de, '_>> {
        self.cursor.take(text::<S>).map(Str::Borrowed)
    }

    fn plain_borrowed_str(&mut self) -> Option<&'de str> {
        self.cursor.take(|bytes| text::<S>(bytes).filter(|(text, _)| !may_be_rounded(text)))
    }

    fn plain_option(&mut self) -> Option<bool> {
        let may_be_null =
            S::IS_CBOR && matches!(self.cursor.rest, [FIRST_TAG..=LAST_TAG | UNDEFINED, ..]);
        (!may_be_null).then(|| !self.cursor.takes(S::NULL))
    }
}

impl<'de, S: Syntax> Parts<'de> for Reader<'de, '_, S> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        if self.cursor.has_part(&mut self.left) { seed(self).map(|()| true) } else { Ok(false) }
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        seed(self)
    }

    /// A length that the body cannot hold reserves nothing.
    fn size_hint(&self) -> Option<usize> {
        Some(self.left).filter(|left| *left <= self.cursor.rest.len())
    }
}

impl<'de, S: Syntax> FieldSource<'de> for Reader<'de, '_, S> {
    fn plain_name(&mut self) -> Option<&'de str> {
        // A key that equals the next field's name needs no check for UTF-8.
        if let ([field, later @ ..], 1..UNKNOWN_LENGTH) = (self.fields, self.left)
            && let Some(rest) = after_name::<S>(self.cursor.rest, field)
        {
            (self.cursor.rest, self.fields, self.left) = (rest, later, self.left - 1);
            return Some(field);
        }
        if self.left == 0 { None } else { self.other_name() }
    }

    fn takes_end(&mut self) -> bool {
        self.left == 0
    }
}

/// MessagePack's extension as rmp-serde gives it: a pair of its type and its data.
struct Extension<'de>(i8, &'de [u8]);

impl<'de> Source<'de> for Extension<'de> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let parts = [Found::Primitive(Primitive::I64(self.0.into())), Found::BorrowedBytes(self.1)];
        visit_items(parts.into_iter().map(|part| Replay(Some(part))), visitor)
    }
}

/// An address is written in its compact form, but serde reads what it has set aside as text.
fn compact_address<S: Syntax>(cursor: &mut Cursor<'_, S>) -> Option<String> {
    fn read<S: Syntax, T: DeserializeOwned + ToString>(bytes: &[u8]) -> Option<(String, &[u8])> {
        let guesses = Guesses::default();
        let mut reader = Reader::<S>::new(bytes, &guesses, None);
        Some((deserialize::<T>(&mut reader).ok()?.to_string(), reader.cursor.rest))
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
