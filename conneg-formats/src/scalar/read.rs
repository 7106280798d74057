//! Reads one value from text, for the formats that have only text.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use conneg_core::__private::{Ignore, Integer, Question, Str, check_text, deserialize};
use conneg_core::ReadError;
use conneg_core::engine::{Found, Hint, Primitive, Source, Visitor};
use conneg_core::shape::{Field, Kind, Layout, Scalar, Side, Spelling, Syntax, Tagging};

use super::date::{self, DateColumn, DateOptions, DateReader};
use super::{duration, number, plain, words};

/// A token that gets its text with nothing rewritten.
const PLAIN_TOKEN: &Layout = &Layout::new(Kind::Scalar(Scalar::Token));

/// What a value gets if its field's function has turned out to want text.
pub(crate) const FREE_TEXT: &Layout = &Layout::new(Kind::Scalar(Scalar::Text));

/// Asks whether a field's `deserialize_with` function wants this `text` as text, and not as a value of the field's type.
pub(crate) fn question(field: &'static Field, text: &str) -> Question {
    if text.is_empty() { Question::EmptyField(field) } else { Question::Field(field) }
}

/// How a format spells what the standard library cannot parse as it stands.
pub(crate) trait Notation: Copy {
    /// Whether an optional text field that is empty is `None`, as an empty optional number is.
    const EMPTY_TEXT_IS_NONE: bool;

    /// Rewrites a trimmed number with a decimal point and no thousands marks.
    fn plain_number(self, text: &str, _whole: bool) -> Result<Cow<'_, str>, ReadError> {
        Ok(Cow::Borrowed(text))
    }

    /// Whether a point in this number, if it has one, is sure to be a decimal point.
    fn is_point_decimal(self, _text: &str) -> bool {
        true
    }

    /// Whether `NA` and `NULL` are `None`, for a field that could not hold that text.
    fn has_null_markers(self) -> bool {
        false
    }

    /// The formatter's settings for dates.
    fn dates(self) -> DateOptions {
        DateOptions::DEFAULT
    }

    /// In a table, the other dates of the value's column.
    fn column(&self) -> Option<&dyn DateColumn> {
        None
    }

    /// Whether the field has a `deserialize_with` function, which expects the text as it was sent.
    fn is_verbatim(self) -> bool {
        false
    }
}

/// A single value that is read from text, as its layout or its `Deserialize` asks.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a, N> {
    pub text: &'a str,
    pub layout: &'static Layout,
    pub notation: N,
}

impl<'a, N: Notation> Text<'a, N> {
    /// Whether the text stands for `None`, where that is allowed.
    #[inline]
    pub fn is_blank(&self) -> bool {
        match self.layout.required(Side::Read).kind() {
            Kind::Scalar(Scalar::Char) => self.text.is_empty(),
            Kind::Scalar(Scalar::Text | Scalar::Bytes) | Kind::Dynamic | Kind::Unit => {
                N::EMPTY_TEXT_IS_NONE && self.text.is_empty()
            }
            _ => trimmed(self.text).is_empty(),
        }
    }

    /// Whether the text is what R, a database or a person writes for no value.
    #[inline]
    pub fn is_null_marker(&self) -> bool {
        self.notation.has_null_markers()
            && matches!(trimmed(self.text).as_bytes(), [b'N' | b'n' | b'\\', ..])
            && self.is_null_word()
    }

    #[cold]
    fn is_null_word(&self) -> bool {
        let (word, layout) = (self.text.trim(), self.layout.required(Side::Read));
        let could_hold_it = match layout.kind() {
            Kind::Scalar(Scalar::Text) | Kind::Dynamic => true,
            Kind::Scalar(Scalar::Token) => layout.spelling().is_none(),
            Kind::Scalar(Scalar::Bytes) => self.bytes().is_ok(),
            Kind::Enum(choices) => choices.variant(self.variant()).is_some(),
            _ => false,
        };
        let is_marker = |marker: &&str| marker.eq_ignore_ascii_case(word);
        !could_hold_it && !self.is_verbatim() && ["NA", "N/A", "NULL", "\\N"].iter().any(is_marker)
    }

    /// Fails for text that the field's type is sure to refuse, without asking that type.
    #[cold]
    pub fn check(self) -> Result<(), ReadError> {
        let layout = self.layout.required(Side::Read);
        let is_none = matches!(self.layout.kind(), Kind::Option(_))
            && (self.is_blank() || self.is_null_marker());
        if is_none || self.is_verbatim() {
            return Ok(());
        }
        match layout.kind() {
            Kind::Enum(_) => check_text(layout, self.variant()),
            Kind::Scalar(Scalar::Token | Scalar::Decimal) => {
                check_text(layout, &deserialize::<String>(&mut Self { layout, ..self })?)
            }
            _ => Self { layout, ..self }.parse(),
        }
    }

    /// Fails for text that cannot even be parsed as its layout says.
    pub fn parse(self) -> Result<(), ReadError> {
        self.visit(Hint::Any, &mut Ignore)
    }

    #[inline]
    pub fn visit(mut self, hint: Hint, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        self.read(hint, visitor)
    }

    #[inline]
    fn is_verbatim(&self) -> bool {
        self.layout.has_deserialize_with() || self.notation.is_verbatim()
    }

    #[inline(never)]
    fn integer<I: FromStr + Display + Ord + Copy>(
        &self,
        least: I,
        most: I,
    ) -> Result<I, ReadError> {
        if let Some(number) = self.text.parse().ok().filter(|it| (least..=most).contains(it)) {
            return Ok(number);
        }
        let plain = self.notation.plain_number(self.text.trim(), true)?;
        number::integer(&plain, self.text, least, most)
    }

    /// serde's buffer for `flatten` has no room for 128 bits, so a value that fits in 64 goes as such.
    fn wide_integer(&self, signed: bool) -> Result<Primitive<'static>, ReadError> {
        if !signed {
            let number = self.integer(u128::MIN, u128::MAX)?;
            return Ok(number.try_into().map_or(Primitive::U128(number), Primitive::U64));
        }
        let number = self.integer(i128::MIN, i128::MAX)?;
        let narrow =
            number.try_into().map(Primitive::U64).or(number.try_into().map(Primitive::I64));
        Ok(narrow.unwrap_or(Primitive::I128(number)))
    }

    #[inline]
    fn decimal(&self, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        let plain = self.notation.plain_number(trimmed(self.text), false)?;
        if self.layout.spelling().is_none() || self.is_verbatim() {
            return visitor.primitive(Primitive::Str(&plain));
        }
        number::check_decimal(&plain)?;
        visitor
            .primitive(Primitive::Str(&plain))
            .map_err(|_| ReadError::expected("a number", self.text))
    }

    #[inline]
    fn token(&self, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        let Some(spelling) = self.layout.spelling().filter(|_| !self.is_verbatim()) else {
            return visitor.primitive(Primitive::Str(trimmed(self.text)));
        };
        let respelled;
        let text = if date::is_native(self.text, spelling) {
            self.text
        } else {
            respelled = self.respelled(spelling)?;
            &respelled
        };
        visitor.primitive(Primitive::Str(text)).map_err(|_| self.refusal(spelling))
    }

    /// Our own words for a token that its type refused.
    #[cold]
    fn refusal(&self, spelling: &'static Spelling) -> ReadError {
        self.respelled(spelling).err().unwrap_or_else(|| date::unreadable(self.text, spelling))
    }

    /// The text of a token, as its type reads it.
    #[inline(never)]
    pub fn respelled(&self, spelling: &'static Spelling) -> Result<Cow<'a, str>, ReadError> {
        let text = trimmed(self.text);
        match spelling.syntax() {
            _ if text.len() < self.text.len() && date::is_native(text, spelling) => Ok(text.into()),
            Syntax::Date | Syntax::Time | Syntax::DateTime | Syntax::Timestamp | Syntax::Zoned => {
                let (options, column) = (self.notation.dates(), self.notation.column());
                let respelled = DateReader { text, spelling, options, column }.respell()?;
                Ok(respelled.map_or(text.into(), Cow::Owned))
            }
            Syntax::Duration => Ok(duration::respell(text, spelling)),
            _ => Ok(text.into()),
        }
    }

    /// What `read` finds, if that is all of the text and its point can only be a decimal point.
    #[inline]
    fn plain<F>(&self, read: impl FnOnce(&[u8], usize) -> Option<(F, usize)>) -> Option<F> {
        // A longer number is seldom exact.
        let is_plain = self.text.len() <= 17 && self.notation.is_point_decimal(self.text);
        is_plain.then(|| plain::all_of(self.text, read))?
    }

    #[inline(never)]
    fn float<F: FromStr + Into<f64> + Copy>(&self) -> Result<F, ReadError> {
        if self.notation.is_point_decimal(self.text)
            && let Ok(value) = self.text.parse::<F>()
            && value.into().is_finite()
        {
            return Ok(value);
        }
        self.spelled_float()
    }

    #[inline(never)]
    fn spelled_float<F: FromStr + Into<f64> + Copy>(&self) -> Result<F, ReadError> {
        let number = self.notation.plain_number(trimmed(self.text), false)?;
        let value: F = number.parse().map_err(|_| ReadError::expected("a number", self.text))?;
        if value.into().is_infinite() && number.bytes().any(|byte| byte.is_ascii_digit()) {
            return Err(ReadError::expected("a number that is not this large", self.text));
        }
        Ok(value)
    }

    fn boolean(&self) -> Result<bool, ReadError> {
        words::truth(trimmed(self.text))
            .ok_or_else(|| ReadError::expected("true or false", self.text))
    }

    pub fn character(&self) -> Result<char, ReadError> {
        let character = self.text.parse().or_else(|_| self.text.trim().parse());
        character.map_err(|_| ReadError::expected("one character", self.text))
    }

    fn bytes(&self) -> Result<Vec<u8>, ReadError> {
        let digits: Vec<u8> =
            self.text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
        BASE64_STANDARD.decode(digits).map_err(|_| ReadError::expected("base64", self.text))
    }

    /// The variant that the text names: exactly, or else alone in any case and padding.
    fn variant(&self) -> &'a str {
        let Kind::Enum(choices) = self.layout.required(Side::Read).kind() else { return self.text };
        if choices.tagging() == Tagging::Untagged || choices.variant(self.text).is_some() {
            return self.text;
        }
        let name = self.text.trim();
        let mut alike = choices.variants().iter().filter(|variant| {
            let mut names = variant.aliases().iter().copied().chain([variant.name()]);
            names.any(|known| known.eq_ignore_ascii_case(name))
        });
        alike.next().filter(|_| alike.next().is_none()).map_or(name, |variant| variant.name())
    }
}

#[inline]
fn trimmed(text: &str) -> &str {
    let is_bare = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_bare(text.as_bytes().first()) && is_bare(text.as_bytes().last()) {
        text
    } else {
        text.trim()
    }
}

impl<'de, N: Notation> Source<'de> for Text<'_, N> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        // All are parsed as the widest, so that there is one copy of that code.
        macro_rules! integer {
            ($kind:ident $integer:ty) => {
                Primitive::$kind(
                    self.integer::<i128>(<$integer>::MIN.into(), <$integer>::MAX.into())? as _,
                )
            };
        }
        let value = match hint {
            Hint::I8 => integer!(I8 i8),
            Hint::I16 => integer!(I16 i16),
            Hint::I32 => integer!(I32 i32),
            Hint::I64 => integer!(I64 i64),
            Hint::I128 => Primitive::I128(self.integer(i128::MIN, i128::MAX)?),
            Hint::U8 => integer!(U8 u8),
            Hint::U16 => integer!(U16 u16),
            Hint::U32 => integer!(U32 u32),
            Hint::U64 => integer!(U64 u64),
            Hint::U128 => Primitive::U128(self.integer(u128::MIN, u128::MAX)?),
            Hint::F32 => Primitive::F32(self.float()?),
            Hint::F64 => Primitive::F64(self.float()?),
            Hint::Bool => Primitive::Bool(self.boolean()?),
            Hint::Char => Primitive::Char(self.character()?),
            Hint::Str | Hint::String => match self.layout.kind() {
                Kind::Scalar(Scalar::Token) => return self.token(visitor),
                Kind::Scalar(Scalar::Decimal) => return self.decimal(visitor),
                _ => Primitive::Str(self.text),
            },
            Hint::Bytes | Hint::ByteBuf => {
                return visitor.primitive(Primitive::Bytes(&self.bytes()?));
            }
            Hint::Enum(..) => Primitive::Str(self.variant()),
            Hint::Option => match self.inside_option() {
                Some(mut inner) => return visitor.visit(Found::Some(&mut inner)),
                None => Primitive::None,
            },
            Hint::Unit | Hint::UnitStruct(_) => match self.text.trim() {
                "" => Primitive::Unit,
                text => return Err(ReadError::expected("no value", text)),
            },
            Hint::Newtype(_) => return visitor.visit(Found::Newtype(self)),
            Hint::Ignored => Primitive::Unit,
            _ => return self.by_layout(visitor),
        };
        visitor.primitive(value)
    }

    #[inline]
    fn plain_bool(&mut self) -> Option<bool> {
        self.text.parse().ok()
    }

    #[inline]
    fn plain_unsigned(&mut self, most: u64) -> Option<u64> {
        plain::unsigned(self.text, most)
    }

    #[inline]
    fn plain_signed(&mut self, most: i64) -> Option<Integer> {
        plain::signed(self.text, most).map(Integer::I64)
    }

    #[inline]
    fn plain_float(&mut self) -> Option<f64> {
        self.plain(plain::float_at).or_else(|| self.float().ok())
    }

    #[inline]
    fn plain_f32(&mut self) -> Option<f32> {
        self.plain(plain::f32_at).or_else(|| self.float().ok())
    }

    #[inline]
    fn plain_string(&mut self) -> Option<Str<'de, '_>> {
        self.free_text().map(Str::Transient)
    }
}

impl<'a, N: Notation> Text<'a, N> {
    /// The text, if a string gets it as it stands.
    #[inline]
    pub fn free_text(&self) -> Option<&'a str> {
        matches!(self.layout.kind(), Kind::Scalar(Scalar::Text)).then_some(self.text)
    }

    /// What an `Option` holds, unless it is `None`.
    #[inline]
    pub fn inside_option(&self) -> Option<Self> {
        let mut layout = self.layout.required(Side::Read);
        if self.layout.has_deserialize_with() && layout.spelling().is_some() {
            layout = PLAIN_TOKEN;
        }
        (!self.is_blank() && !self.is_null_marker()).then_some(Self { layout, ..*self })
    }

    /// Reads it for a type that has not said what it wants.
    fn by_layout(&mut self, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
        let hint = match *self.layout.kind() {
            Kind::Option(_) => Hint::Option,
            Kind::Unit => Hint::Unit,
            Kind::Enum(_) => Hint::Enum("", &[]),
            Kind::Scalar(Scalar::Bool) => Hint::Bool,
            Kind::Scalar(Scalar::F32) => Hint::F32,
            Kind::Scalar(Scalar::F64) => Hint::F64,
            Kind::Scalar(Scalar::Char) => return visit_as_text(self.character()?, visitor),
            Kind::Scalar(Scalar::Bytes) => Hint::ByteBuf,
            Kind::Scalar(Scalar::Integer { signed, bits }) => match (signed, bits) {
                (true, 8) => Hint::I8,
                (true, 16) => Hint::I16,
                (true, 32) => Hint::I32,
                (true, 64) => Hint::I64,
                (false, 8) => Hint::U8,
                (false, 16) => Hint::U16,
                (false, 32) => Hint::U32,
                (false, 64) => Hint::U64,
                _ => return visitor.primitive(self.wide_integer(signed)?),
            },
            _ => Hint::Str,
        };
        self.read(hint, visitor)
    }
}

/// Gives a `char` to a visitor that asked for any value. What serde sets aside as a `char` is no
/// key to a map of strings, which another flattened field can be.
pub(crate) fn visit_as_text(letter: char, visitor: &mut dyn Visitor<'_>) -> Result<(), ReadError> {
    visitor.primitive(Primitive::Str(letter.encode_utf8(&mut [0; 4])))
}
