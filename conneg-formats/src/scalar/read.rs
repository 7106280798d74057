//! Reads one value from text, for the deserializers of the formats.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use conneg_core::__private::check_text;
use conneg_core::ReadError;
use conneg_core::shape::{Kind, Layout, Scalar, Side, Spelling, Syntax, Tagging};
use serde::de::{Deserialize, Deserializer, IgnoredAny, IntoDeserializer, Visitor};

use super::date::{self, DateColumn, DateOptions, DateReader};
use super::{duration, number, words};

/// A token that gets its text with nothing rewritten.
const PLAIN_TOKEN: &Layout = &Layout::new(Kind::Scalar(Scalar::Token));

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
                check_text(layout, &String::deserialize(Self { layout, ..self })?)
            }
            _ => Self { layout, ..self }.deserialize_any(IgnoredAny).map(drop),
        }
    }

    #[inline]
    fn is_verbatim(&self) -> bool {
        self.layout.has_deserialize_with() || self.notation.is_verbatim()
    }

    #[inline]
    fn integer<I: FromStr + Display>(&self, least: I, most: I) -> Result<I, ReadError> {
        self.text.parse().or_else(|_| self.spelled_integer(least, most))
    }

    #[cold]
    fn spelled_integer<I: FromStr + Display>(&self, least: I, most: I) -> Result<I, ReadError> {
        let plain = self.notation.plain_number(self.text.trim(), true)?;
        number::integer(&plain, self.text, least, most)
    }

    /// serde's buffer for `flatten` has no room for 128 bits, so a value that fits in 64 goes as such.
    fn wide_integer<'de, V: Visitor<'de>>(
        self,
        signed: bool,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        match (self.integer(u64::MIN, u64::MAX), signed) {
            (Ok(small), _) => visitor.visit_u64(small),
            (_, false) => self.deserialize_u128(visitor),
            (_, true) => match self.integer(i64::MIN, i64::MAX) {
                Ok(small) => visitor.visit_i64(small),
                Err(_) => self.deserialize_i128(visitor),
            },
        }
    }

    #[inline]
    fn decimal<'de, V: Visitor<'de>>(&self, visitor: V) -> Result<V::Value, ReadError> {
        let plain = self.notation.plain_number(trimmed(self.text), false)?;
        if self.layout.spelling().is_none() || self.is_verbatim() {
            return visitor.visit_str(&plain);
        }
        number::check_decimal(&plain)?;
        visitor.visit_str(&plain).map_err(|_: ReadError| ReadError::expected("a number", self.text))
    }

    #[inline]
    fn token<'de, V: Visitor<'de>>(&self, visitor: V) -> Result<V::Value, ReadError> {
        let Some(spelling) = self.layout.spelling().filter(|_| !self.is_verbatim()) else {
            return visitor.visit_str(trimmed(self.text));
        };
        let respelled;
        let text = if date::is_native(self.text, spelling) {
            self.text
        } else {
            respelled = self.respelled(spelling)?;
            &respelled
        };
        visitor.visit_str(text).map_err(|_: ReadError| self.refusal(spelling))
    }

    /// Our own words for a token that its type refused.
    #[cold]
    fn refusal(&self, spelling: &'static Spelling) -> ReadError {
        self.respelled(spelling).err().unwrap_or_else(|| date::unreadable(self.text, spelling))
    }

    #[inline(never)]
    fn respelled(&self, spelling: &'static Spelling) -> Result<Cow<'a, str>, ReadError> {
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

    #[inline]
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

macro_rules! integers {
    ($($method:ident $visit:ident $integer:ty),+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            visitor.$visit(self.integer(<$integer>::MIN, <$integer>::MAX)?)
        }
    )+};
}

impl<'de, N: Notation> Deserializer<'de> for Text<'_, N> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match *self.layout.kind() {
            Kind::Option(_) => self.deserialize_option(visitor),
            Kind::Unit => self.deserialize_unit(visitor),
            Kind::Enum(_) => visitor.visit_str(self.variant()),
            Kind::Scalar(Scalar::Bool) => self.deserialize_bool(visitor),
            Kind::Scalar(Scalar::F32) => self.deserialize_f32(visitor),
            Kind::Scalar(Scalar::F64) => self.deserialize_f64(visitor),
            Kind::Scalar(Scalar::Char) => visit_as_text(self.character()?, visitor),
            Kind::Scalar(Scalar::Bytes) => self.deserialize_byte_buf(visitor),
            Kind::Scalar(Scalar::Integer { signed, bits }) => match (signed, bits) {
                (true, 8) => self.deserialize_i8(visitor),
                (true, 16) => self.deserialize_i16(visitor),
                (true, 32) => self.deserialize_i32(visitor),
                (true, 64) => self.deserialize_i64(visitor),
                (true, _) => self.wide_integer(true, visitor),
                (false, 8) => self.deserialize_u8(visitor),
                (false, 16) => self.deserialize_u16(visitor),
                (false, 32) => self.deserialize_u32(visitor),
                (false, 64) => self.deserialize_u64(visitor),
                (false, _) => self.wide_integer(false, visitor),
            },
            _ => self.deserialize_str(visitor),
        }
    }

    integers! {
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64, deserialize_u128 visit_u128 u128
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_f32(self.float()?)
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_f64(self.float()?)
    }

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_bool(match self.text {
            "true" => true,
            "false" => false,
            _ => self.boolean()?,
        })
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_char(self.character()?)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.layout.kind() {
            Kind::Scalar(Scalar::Token) => self.token(visitor),
            Kind::Scalar(Scalar::Decimal) => self.decimal(visitor),
            _ => visitor.visit_str(self.text),
        }
    }

    #[inline]
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        self.deserialize_byte_buf(visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_byte_buf(self.bytes()?)
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if self.is_blank() || self.is_null_marker() {
            return visitor.visit_none();
        }
        let mut layout = self.layout.required(Side::Read);
        if self.layout.has_deserialize_with() && layout.spelling().is_some() {
            layout = PLAIN_TOKEN;
        }
        visitor.visit_some(Self { layout, ..self })
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self.text.trim() {
            "" => visitor.visit_unit(),
            text => Err(ReadError::expected("no value", text)),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.deserialize_unit(visitor)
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
        visitor.visit_enum(self.variant().into_deserializer())
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! { seq tuple tuple_struct map struct identifier }
}

/// Gives a `char` to a visitor that asked for any value. What serde sets aside as a `char` is no
/// key to a map of strings, which another flattened field can be.
pub(crate) fn visit_as_text<'de, V: Visitor<'de>>(
    letter: char,
    visitor: V,
) -> Result<V::Value, ReadError> {
    visitor.visit_str(letter.encode_utf8(&mut [0; 4]))
}
