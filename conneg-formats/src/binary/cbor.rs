//! CBOR, as in RFC 8949: the formatter, and the format's encoding of values for `binary`.

use std::borrow::Cow;

use conneg_core::engine::{self, Target, Value};
use conneg_core::{
    Charset, Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, WriteError, Writes,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::out::Out;
use super::ser::Writer;
use super::syntax::{
    BREAK, CUT_SHORT, Head, NO_VALUE, Syntax, Token, UNDEFINED, UNKNOWN_LENGTH, take,
};

/// CBOR, with field names.
///
/// It also reads the tags for times, dates, decimals, big integers, UUIDs and addresses, a UUID or
/// an address as text, and `12.0` for an integer.
///
/// ```
/// use conneg::{Formatter, Input, Reads};
/// use conneg::formats::Cbor;
///
/// let time: String = Cbor::DEFAULT.read(&Input::new(b"\xc1\x1a\x65\xe5\xdb\x2b"))?;
/// assert_eq!(time, "2024-03-04T14:31:07Z");
/// # Ok::<(), conneg::ReadError>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Cbor;

impl Formatter for Cbor {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "cbor";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("application/cbor")];
    const CHARSETS: &'static [Charset] = &[];
}

impl<T: Serialize + ?Sized> Writes<T> for Cbor {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        write(Value::new(&value), output)
    }
}

impl<T: DeserializeOwned> Reads<T> for Cbor {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(input.layout(), &mut |target| read(input, target))
    }
}

// These two are not generic, so the writer and the reader are compiled here and not in a user's crate.

fn write(value: Value<'_>, output: &mut Output<'_>) -> Result<(), WriteError> {
    value.write(&mut Writer::<Encoding>::new(output.buffer()))
}

fn read(input: &Input<'_>, target: &mut Target<'_>) -> Result<(), ReadError> {
    super::read::<Encoding>(input.bytes(), target)
}

// The major types, in the top three bits of a value's first byte.
const UNSIGNED: u8 = 0x00;
const NEGATIVE: u8 = 0x20;
const BYTES: u8 = 0x40;
const TEXT: u8 = 0x60;
const ARRAY: u8 = 0x80;
const MAP: u8 = 0xa0;
const TAG: u8 = 0xc0;

/// In the low five bits: the value goes on until a [`BREAK`].
const INDEFINITE: u8 = 31;
const F16: u8 = 0xf9;
const F32: u8 = 0xfa;
const F64: u8 = 0xfb;

/// CBOR's [`Syntax`].
struct Encoding;

#[inline]
fn major(head: Head) -> u8 {
    match head {
        Head::Bytes => BYTES,
        Head::Text => TEXT,
        Head::Array => ARRAY,
        Head::Map => MAP,
    }
}

/// The number in a head of this major type, and the bytes after it.
#[inline]
fn argument(major: u8, bytes: &[u8]) -> Option<(u64, &[u8])> {
    let (first, rest) = bytes.split_first()?;
    match first.wrapping_sub(major) {
        number @ ..24 => Some((number.into(), rest)),
        24 => take(rest, |bytes| u8::from_be_bytes(bytes).into()),
        25 => take(rest, |bytes| u16::from_be_bytes(bytes).into()),
        26 => take(rest, |bytes| u32::from_be_bytes(bytes).into()),
        27 => take(rest, u64::from_be_bytes),
        _ => None,
    }
}

#[inline(always)]
fn put_head(out: &mut impl Out, major: u8, number: u64) {
    match number {
        ..24 => out.push(major | number as u8),
        24..=0xff => put!(out, major | 24, number as u8),
        0x100..=0xffff => put!(out, major | 25, number as u16),
        0x1_0000..=0xffff_ffff => put!(out, major | 26, number as u32),
        _ => put!(out, major | 27, number),
    }
}

/// An integer of this major type, under the tag for big numbers if it needs more than 64 bits.
fn put_wide(out: &mut Vec<u8>, major: u8, tag: u8, size: u128) {
    if let Ok(size) = u64::try_from(size) {
        return put_head(out, major, size);
    }
    let digits = &size.to_be_bytes()[size.leading_zeros() as usize / 8..];
    out.extend([TAG | tag, BYTES | digits.len() as u8]);
    out.extend_from_slice(digits);
}

/// The value of a float of 16 bits.
fn from_half(bits: u16) -> f64 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 0x1f), f64::from(bits & 0x3ff));
    let size = match exponent {
        0 => fraction / f64::from(1 << 24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * f64::from(1 << exponent) / f64::from(1 << 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// The same number in 16 bits, if there is one.
fn to_half(number: f32) -> Option<u16> {
    let (bits, size) = (number.to_bits(), number.abs());
    let rest = match (bits >> 23 & 0xff).cast_signed() - 127 {
        128 => 0x7c00,
        exponent @ -14..=15 => (exponent + 15).cast_unsigned() << 10 | (bits >> 13 & 0x3ff),
        ..-14 => (size * 16_777_216.0) as u32,
        _ => return None,
    };
    let half = (bits >> 16 & 0x8000 | rest) as u16;
    (from_half(half) == f64::from(number)).then_some(half)
}

/// A string of bytes or text that comes in pieces.
fn pieces(major: u8, rest: &mut &[u8]) -> Result<Vec<u8>, &'static str> {
    let mut whole = Vec::new();
    loop {
        let bytes = *rest;
        match *rest.split_off_first().ok_or(CUT_SHORT)? {
            BREAK => return Ok(whole),
            first if first.wrapping_sub(major) < 28 => {
                let (length, after) = argument(major, bytes).ok_or(CUT_SHORT)?;
                *rest = after;
                whole.extend_from_slice(string(length, rest)?);
            }
            _ => return Err("this is no piece of the string"),
        }
    }
}

fn string<'de>(length: u64, rest: &mut &'de [u8]) -> Result<&'de [u8], &'static str> {
    usize::try_from(length).ok().and_then(|length| rest.split_off(..length)).ok_or(CUT_SHORT)
}

/// No body holds more parts than this, so a longer array is just as cut short.
#[inline]
fn count(length: u64) -> usize {
    usize::try_from(length).unwrap_or(usize::MAX).min(UNKNOWN_LENGTH - 1)
}

impl Syntax for Encoding {
    const NAME: &'static str = "CBOR";
    const NULL: u8 = 0xf6;
    const FALSE: u8 = 0xf4;
    const TRUE: u8 = 0xf5;
    const IS_CBOR: bool = true;

    fn token<'de>(rest: &mut &'de [u8]) -> Result<Token<'de>, &'static str> {
        const NOT_UTF8: &str = "the text before this is not UTF-8";
        let bytes = *rest;
        let first = *rest.split_off_first().ok_or(CUT_SHORT)?;
        let major = first & 0xe0;
        match (first, major, first & 0x1f) {
            (Self::FALSE | Self::TRUE, ..) => return Ok(Token::Bool(first == Self::TRUE)),
            (Self::NULL | UNDEFINED, ..) => return Ok(Token::Null),
            (F16 | F32 | F64, ..) => {
                let (number, after) = Self::float(bytes).ok_or(CUT_SHORT)?;
                *rest = after;
                return Ok(Token::F64(number));
            }
            (_, BYTES, INDEFINITE) => return Ok(Token::Bytes(pieces(major, rest)?.into())),
            (_, TEXT, INDEFINITE) => {
                let text = String::from_utf8(pieces(major, rest)?).map_err(|_| NOT_UTF8)?;
                return Ok(Token::Text(text.into()));
            }
            (_, ARRAY, INDEFINITE) => return Ok(Token::Array(UNKNOWN_LENGTH)),
            (_, MAP, INDEFINITE) => return Ok(Token::Map(UNKNOWN_LENGTH)),
            (0xe0..Self::FALSE, ..) => return Ok(Token::Simple),
            // The values below 32 have only the short encoding.
            (0xf8, ..) => {
                let value = *rest.split_off_first().ok_or(CUT_SHORT)?;
                return if value < 32 { Err(NO_VALUE) } else { Ok(Token::Simple) };
            }
            (0xe0.., ..) | (.., 28..) => return Err(NO_VALUE),
            _ => {}
        }
        let (number, after) = argument(major, bytes).ok_or(CUT_SHORT)?;
        *rest = after;
        Ok(match major {
            UNSIGNED => Token::Unsigned(number),
            NEGATIVE => i64::try_from(number)
                .map_or(Token::WideSigned(!i128::from(number)), |inverse| Token::Signed(!inverse)),
            BYTES => Token::Bytes(Cow::Borrowed(string(number, rest)?)),
            TEXT => Token::Text(
                simdutf8::compat::from_utf8(string(number, rest)?).map_err(|_| NOT_UTF8)?.into(),
            ),
            ARRAY => Token::Array(count(number)),
            MAP => Token::Map(count(number)),
            _ => Token::Tag(number),
        })
    }

    #[inline]
    fn unsigned(bytes: &[u8]) -> Option<(u64, &[u8])> {
        argument(UNSIGNED, bytes)
    }

    #[inline]
    fn negative(bytes: &[u8]) -> Option<(i64, &[u8])> {
        let (inverse, rest) = argument(NEGATIVE, bytes)?;
        Some((!i64::try_from(inverse).ok()?, rest))
    }

    #[inline]
    fn float(bytes: &[u8]) -> Option<(f64, &[u8])> {
        match bytes.split_first()? {
            (&F64, rest) => take(rest, f64::from_be_bytes),
            (&F32, rest) => take(rest, |bytes| f32::from_be_bytes(bytes).into()),
            (&F16, rest) => take(rest, |bytes| from_half(u16::from_be_bytes(bytes))),
            _ => None,
        }
    }

    #[inline]
    fn length(head: Head, bytes: &[u8]) -> Option<(usize, &[u8])> {
        argument(major(head), bytes).map(|(length, rest)| (count(length), rest))
    }

    #[inline(always)]
    fn put_unsigned(out: &mut impl Out, number: u64) {
        put_head(out, UNSIGNED, number);
    }

    #[inline]
    fn put_negative(out: &mut impl Out, number: i64) {
        put_head(out, NEGATIVE, !number.cast_unsigned());
    }

    fn put_u128(out: &mut Vec<u8>, number: u128) {
        put_wide(out, UNSIGNED, 2, number);
    }

    fn put_i128(out: &mut Vec<u8>, number: i128) {
        match u128::try_from(number) {
            Ok(number) => Self::put_u128(out, number),
            Err(_) => put_wide(out, NEGATIVE, 3, !number.cast_unsigned()),
        }
    }

    /// In the shortest form that holds it exactly, as the RFC prefers.
    #[inline(always)]
    fn put_f32(out: &mut impl Out, number: f32) {
        // A half has 13 bits of fraction fewer.
        let half = if number.is_nan() {
            Some(0x7e00)
        } else {
            (number.to_bits() & 0x1fff == 0).then(|| to_half(number)).flatten()
        };
        match half {
            Some(half) => put!(out, F16, half),
            None => put!(out, F32, number),
        }
    }

    #[inline]
    fn put_f64(out: &mut impl Out, number: f64) {
        if f64::from(number as f32) == number || number.is_nan() {
            Self::put_f32(out, number as f32);
        } else {
            put!(out, F64, number);
        }
    }

    #[inline(always)]
    fn put_length(out: &mut impl Out, head: Head, length: usize) {
        put_head(out, major(head), length as u64);
    }

    #[inline]
    fn short_text(length: u8) -> u8 {
        TEXT | length
    }

    fn close(out: &mut Vec<u8>, start: usize, head: Head, _: usize) {
        out[start] = major(head) | INDEFINITE;
        out.push(BREAK);
    }

    fn put_numbered(out: &mut Vec<u8>, value: &[u8]) -> Option<()> {
        let (tag, data) = Self::unsigned(value.strip_prefix(&[ARRAY | 2])?)?;
        put_head(out, TAG, tag);
        out.extend_from_slice(data);
        Some(())
    }
}
