//! JSON as a [`Source`]. It reads what serde_json does, in one pass that also counts the depth, and
//! it takes `12.0` for an integer and gives a decimal all its digits.

use std::mem;

use conneg_core::__private::foreign::{RAW_VALUE, visit_raw_value};
use conneg_core::__private::{Doubts, FieldSource, Guide, Integer, Str, is_decimal};
use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Parts, Primitive, Seed, Source, Visitor};
use serde::de::{Error, Expected, Unexpected};

use super::key::Key;
use super::number::{self, Wanted, too_large};
use super::resume::resume;
use super::scanner::Scanner;
use crate::scalar::number::{check_decimal, may_be_rounded};
use crate::scalar::plain;

/// The source of each value, and the parts of the innermost list or object.
pub(super) struct Reader<'de, 'g> {
    pub scanner: Scanner<'de>,
    /// There in every pass but the first.
    guide: Option<&'g Guide>,
    pub doubts: Doubts,
    open: Open,
}

/// How far a list or an object has been read.
#[derive(Clone, Copy)]
struct Open {
    /// Its closing bracket, until that has been passed.
    closing: Option<u8>,
    is_first: bool,
}

impl<'de, 'g> Reader<'de, 'g> {
    #[inline]
    pub fn new(text: &'de str, guide: Option<&'g Guide>) -> Self {
        let open = Open { closing: None, is_first: false };
        Self { scanner: Scanner::new(text), guide, doubts: Doubts::default(), open }
    }

    /// The error for the next value, which is not of the kind that was `expected`.
    #[cold]
    fn mismatch(&mut self, expected: &dyn Expected) -> ReadError {
        let refuse = |found: Unexpected<'_>| ReadError::invalid_type(found, expected);
        let scanner = &mut self.scanner;
        let refusal = match scanner.peek() {
            b't' => scanner.word("true").map(|()| refuse(Unexpected::Bool(true))),
            b'f' => scanner.word("false").map(|()| refuse(Unexpected::Bool(false))),
            b'-' | b'0'..=b'9' => scanner.number().map(|text| refuse(Unexpected::Other(text))),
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
    fn number(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let Some(wanted) = Wanted::of(hint) else { return Err(self.mismatch(visitor)) };
        if wanted != Wanted::Float
            && let Some(number) = self.scanner.plain_number(plain::whole_at)
        {
            return visitor.primitive(Primitive::U64(number));
        }
        let text = self.scanner.number()?;
        if hint == Hint::F32 {
            // By way of an `f64` it would be rounded twice.
            let number = text.parse().ok().filter(|float: &f32| float.is_finite());
            return visitor.primitive(Primitive::F32(number.ok_or_else(|| too_large(text))?));
        }
        let wanted = if is_decimal(visitor, self.guide) { Wanted::Decimal } else { wanted };
        let wanted = self.guide.map_or(wanted, |guide| wanted.by_layout(text, guide));
        self.doubts.number |= wanted == Wanted::Any
            && (text.len() > 15 || text.ends_with('0') || text.contains(['e', 'E']));
        number::visit(text, wanted, visitor)
    }

    #[inline(never)]
    fn string(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        self.scanner.at += 1;
        let content = self.scanner.string()?;
        if matches!(hint, Hint::Bytes | Hint::ByteBuf) {
            return visitor.visit(match content {
                Str::Borrowed(text) => Found::BorrowedBytes(text.as_bytes()),
                Str::Transient(text) => Found::Primitive(Primitive::Bytes(text.as_bytes())),
            });
        }
        if may_be_rounded(content.as_str()) {
            match is_decimal(visitor, self.guide) {
                true => check_decimal(content.as_str())?,
                false => self.doubts.number |= hint == Hint::Any,
            }
        }
        visitor.visit(content.found())
    }

    /// Reads a list or an object, whose opening bracket is next.
    #[inline]
    fn within(&mut self, closing: u8, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        self.scanner.enter()?;
        let is_first = match self.guide {
            None => true,
            Some(guide) => resume(&mut self.scanner, guide, closing)?,
        };
        let outer = mem::replace(&mut self.open, Open { closing: Some(closing), is_first });
        let outcome =
            visitor.visit(if closing == b']' { Found::Seq(self) } else { Found::Fields(self) });
        let inner = mem::replace(&mut self.open, outer);
        self.scanner.depth -= 1;
        outcome?;
        // A tuple's visitor takes only so many parts.
        match inner.closing {
            Some(closing) if self.scanner.has_part(inner.is_first, closing)? => {
                Err(ReadError::mismatch(match closing {
                    b']' => "the list has too many items",
                    _ => "the object has too many names",
                }))
            }
            _ => Ok(()),
        }
    }

    /// Reads a key that has no escape, with the punctuation and white space around it.
    #[inline(never)]
    fn spaced_name(&mut self) -> Option<&'de str> {
        let is_first = self.open.is_first;
        let name = self.scanner.attempt(|scanner| {
            (is_first || scanner.takes(b','))
                .then(|| scanner.plain_string())?
                .filter(|_| scanner.takes(b':'))
        })?;
        self.scanner.peek();
        self.open.is_first = false;
        Some(name)
    }

    /// Reads what is neither a list, an object, a string nor a number.
    #[inline(never)]
    fn other(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let (word, value) = match (hint, self.scanner.peek()) {
            (Hint::Any | Hint::Bool, b't') => ("true", Primitive::Bool(true)),
            (Hint::Any | Hint::Bool, b'f') => ("false", Primitive::Bool(false)),
            (Hint::Any | Hint::Unit | Hint::UnitStruct(_), b'n') => ("null", Primitive::Unit),
            (Hint::Option, b'n') => ("null", Primitive::None),
            (Hint::Option, _) => return visitor.visit(Found::Some(self)),
            (Hint::Ignored, _) => {
                return self.scanner.skip().and_then(|()| visitor.primitive(Primitive::Unit));
            }
            (Hint::Newtype(RAW_VALUE), _) => {
                let start = self.scanner.at;
                self.scanner.skip()?;
                let json = &self.scanner.text[start..self.scanner.at];
                return visit_raw_value(Found::BorrowedStr(json), visitor);
            }
            (Hint::Newtype(_), _) => return visitor.visit(Found::Newtype(self)),
            (Hint::Enum(..), _) => return Err(self.mismatch(&"a name, or an object with one name")),
            (_, b'-' | b'0'..=b'9') => return self.number(hint, visitor),
            _ => return Err(self.mismatch(visitor)),
        };
        self.scanner.word(word).and_then(|()| visitor.primitive(value))
    }
}

impl<'de> Source<'de> for Reader<'de, '_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        use Hint::{Any, ByteBuf, Bytes, Enum, Struct};
        match (self.scanner.peek(), hint) {
            (b'{', Any | Struct(..) | Hint::Map | Enum(..)) => self.within(b'}', visitor),
            (b'[', Any | Struct(..) | Hint::Seq | Hint::Tuple(_) | Hint::TupleStruct(..))
            | (b'[', Bytes | ByteBuf) => self.within(b']', visitor),
            (b'"', Any | Hint::Str | Hint::String | Hint::Char | Hint::Identifier | Enum(..))
            | (b'"', Bytes | ByteBuf) => self.string(hint, visitor),
            _ => self.other(hint, visitor),
        }
    }

    fn plain_bool(&mut self) -> Option<bool> {
        let is_true = self.scanner.takes_word("true");
        (is_true || self.scanner.takes_word("false")).then_some(is_true)
    }

    // Whatever gives a part has passed the white space before it.

    fn plain_unsigned(&mut self, most: u64) -> Option<u64> {
        self.scanner.plain_number(|bytes, at| plain::whole_at(bytes, at).filter(|it| it.0 <= most))
    }

    fn plain_signed(&mut self, most: i64) -> Option<Integer> {
        self.scanner
            .plain_number(|bytes, at| plain::signed_at(bytes, at, most))
            .map(Integer::by_sign)
    }

    fn plain_float(&mut self) -> Option<f64> {
        self.scanner.plain_number(plain::float_at).or_else(|| self.scanner.any_float())
    }

    fn plain_f32(&mut self) -> Option<f32> {
        self.scanner.plain_number(plain::f32_at).or_else(|| self.scanner.any_float())
    }

    fn plain_string(&mut self) -> Option<Str<'de, '_>> {
        self.scanner.short_string().map(Str::Borrowed).or_else(|| self.scanner.whole_string())
    }

    fn plain_borrowed_str(&mut self) -> Option<&'de str> {
        self.scanner.attempt(|scanner| scanner.plain_string().filter(|text| !may_be_rounded(text)))
    }

    fn plain_option(&mut self) -> Option<bool> {
        match self.scanner.byte(self.scanner.at) {
            b'n' => self.scanner.takes_word("null").then_some(false),
            byte => (byte > b' ').then_some(true),
        }
    }
}

impl<'de> Parts<'de> for Reader<'de, '_> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        let Some(closing) = self.open.closing else { return Ok(false) };
        if !self.scanner.has_part(mem::take(&mut self.open.is_first), closing)? {
            self.open.closing = None;
            return Ok(false);
        }
        if closing == b']' {
            return self.value(seed).map(|()| true);
        }
        self.scanner.open_key()?;
        seed(&mut Key(self.scanner.string()?))?;
        self.scanner.colon().map(|()| true)
    }

    #[inline]
    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        self.scanner.peek();
        seed(self)
    }
}

impl<'de> FieldSource<'de> for Reader<'de, '_> {
    fn plain_name(&mut self) -> Option<&'de str> {
        if self.open.closing.is_none() || self.scanner.byte(self.scanner.at) == b'}' {
            return None;
        }
        match self.scanner.compact_name(self.open.is_first) {
            None => self.spaced_name(),
            name => {
                self.open.is_first = false;
                name
            }
        }
    }

    fn takes_end(&mut self) -> bool {
        self.open.closing.take_if(|closing| self.scanner.takes(*closing)).is_some()
    }
}
