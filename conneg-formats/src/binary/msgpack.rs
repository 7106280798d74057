//! MessagePack: the formatter, and the format's encoding of values for `binary`.

use conneg_core::engine::{self, Target, Value};
use conneg_core::shape::Shape;
use conneg_core::{
    Charset, Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, Representable,
    WriteError, Writes,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::out::Out;
use super::ser::Writer;
use super::syntax::{CUT_SHORT, Head, NO_VALUE, Syntax, Token, put_length_at, take};

/// MessagePack, with field names.
///
/// It also reads what other languages send: a timestamp for a date, a UUID or an address as text,
/// and `12.0` for an integer.
///
/// ```
/// use conneg::{Formatter, Input, Reads};
/// use conneg::formats::MsgPack;
///
/// let numbers: Vec<u8> = MsgPack::DEFAULT.read(&Input::new(b"\x92\x01\x02"))?;
/// assert_eq!(numbers, [1, 2]);
/// # Ok::<(), conneg::ReadError>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct MsgPack;

impl Formatter for MsgPack {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "msgpack";
    const MEDIA_TYPES: &'static [MediaType<'static>] =
        &[MediaType::new("application/msgpack"), MediaType::new("application/vnd.msgpack")];
    const CHARSETS: &'static [Charset] = &[];
}

impl<T: Serialize + ?Sized> Writes<T> for MsgPack {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        write(Value::new(&value), output)
    }
}

impl<T: DeserializeOwned + Representable> Reads<T> for MsgPack {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(Shape::of::<T>().read(), &mut |target| read(input, target))
    }
}

// These two are not generic, so the writer and the reader are compiled here and not in a user's crate.

fn write(value: Value<'_>, output: &mut Output<'_>) -> Result<(), WriteError> {
    value.write(&mut Writer::<Encoding>::new(output.buffer()))
}

fn read(input: &Input<'_>, target: &mut Target<'_>) -> Result<(), ReadError> {
    super::read::<Encoding>(input.bytes(), target)
}

/// MessagePack's [`Syntax`]. The markers are those of the table in its specification.
struct Encoding;

impl Syntax for Encoding {
    const NAME: &'static str = "MessagePack";
    const NULL: u8 = 0xc0;
    const FALSE: u8 = 0xc2;
    const TRUE: u8 = 0xc3;
    const IS_CBOR: bool = false;

    fn token<'de>(rest: &mut &'de [u8]) -> Result<Token<'de>, &'static str> {
        let bytes = *rest;
        let marker = *rest.split_off_first().ok_or(CUT_SHORT)?;
        let sized = |(length, after): (usize, &'de [u8])| after.split_at_checked(length);
        let extension = |(length, after): (usize, &'de [u8])| {
            let (number, after) = take(after, i8::from_be_bytes)?;
            sized((length, after)).map(|(data, after)| (Token::Extension(number, data), after))
        };
        fn with<'de, T>(
            taken: Option<(T, &'de [u8])>,
            token: impl FnOnce(T) -> Token<'de>,
        ) -> Option<(Token<'de>, &'de [u8])> {
            taken.map(|(value, after)| (token(value), after))
        }
        let taken = match marker {
            0x00..=0x7f | 0xcc..=0xcf => with(Self::unsigned(bytes), Token::Unsigned),
            0xd0..=0xd3 | 0xe0..=0xff => with(Self::negative(bytes), Token::Signed),
            0x80..=0x8f | 0xde | 0xdf => with(Self::length(Head::Map, bytes), Token::Map),
            0x90..=0x9f | 0xdc | 0xdd => with(Self::length(Head::Array, bytes), Token::Array),
            0xa0..=0xbf | 0xd9..=0xdb => {
                with(Self::length(Head::Text, bytes).and_then(sized), |text| {
                    // The first version of the format had no other type for binary data.
                    simdutf8::compat::from_utf8(text)
                        .map_or(Token::Bytes(text.into()), |text| Token::Text(text.into()))
                })
            }
            0xc4..=0xc6 => with(Self::length(Head::Bytes, bytes).and_then(sized), |data| {
                Token::Bytes(data.into())
            }),
            0xc0 => return Ok(Token::Null),
            0xc1 => return Err(NO_VALUE),
            0xc2 | 0xc3 => return Ok(Token::Bool(marker == Self::TRUE)),
            0xc7..=0xc9 => wide_length(marker - 0xc7, rest).and_then(extension),
            0xd4..=0xd8 => extension((1 << (marker - 0xd4), rest)),
            0xca => with(take(rest, f32::from_be_bytes), Token::F32),
            0xcb => with(take(rest, f64::from_be_bytes), Token::F64),
        };
        let (token, after) = taken.ok_or(CUT_SHORT)?;
        *rest = after;
        Ok(token)
    }

    #[inline]
    fn unsigned(bytes: &[u8]) -> Option<(u64, &[u8])> {
        match bytes.split_first()? {
            (number @ ..=0x7f, rest) => Some(((*number).into(), rest)),
            (0xcc, rest) => take(rest, |bytes| u8::from_be_bytes(bytes).into()),
            (0xcd, rest) => take(rest, |bytes| u16::from_be_bytes(bytes).into()),
            (0xce, rest) => take(rest, |bytes| u32::from_be_bytes(bytes).into()),
            (0xcf, rest) => take(rest, u64::from_be_bytes),
            _ => None,
        }
    }

    #[inline]
    fn negative(bytes: &[u8]) -> Option<(i64, &[u8])> {
        match bytes.split_first()? {
            (number @ 0xe0.., rest) => Some((number.cast_signed().into(), rest)),
            (0xd0, rest) => take(rest, |bytes| i8::from_be_bytes(bytes).into()),
            (0xd1, rest) => take(rest, |bytes| i16::from_be_bytes(bytes).into()),
            (0xd2, rest) => take(rest, |bytes| i32::from_be_bytes(bytes).into()),
            (0xd3, rest) => take(rest, i64::from_be_bytes),
            _ => None,
        }
    }

    #[inline]
    fn float(bytes: &[u8]) -> Option<(f64, &[u8])> {
        match bytes.split_first()? {
            (0xcb, rest) => take(rest, f64::from_be_bytes),
            (0xca, rest) => take(rest, |bytes| f32::from_be_bytes(bytes).into()),
            _ => None,
        }
    }

    #[inline]
    fn length(head: Head, bytes: &[u8]) -> Option<(usize, &[u8])> {
        let (&marker, rest) = bytes.split_first()?;
        match (head, marker) {
            (Head::Text, 0xa0..=0xbf) => Some(((marker & 0x1f).into(), rest)),
            (Head::Array, 0x90..=0x9f) | (Head::Map, 0x80..=0x8f) => {
                Some(((marker & 0x0f).into(), rest))
            }
            (Head::Text, 0xd9..=0xdb) => wide_length(marker - 0xd9, rest),
            (Head::Bytes, 0xc4..=0xc6) => wide_length(marker - 0xc4, rest),
            (Head::Array, 0xdc | 0xdd) => wide_length(marker - 0xdb, rest),
            (Head::Map, 0xde | 0xdf) => wide_length(marker - 0xdd, rest),
            _ => None,
        }
    }

    #[inline(always)]
    fn put_unsigned(out: &mut impl Out, number: u64) {
        match number {
            ..=0x7f => out.push(number as u8),
            0x80..=0xff => put!(out, 0xcc, number as u8),
            0x100..=0xffff => put!(out, 0xcd, number as u16),
            0x1_0000..=0xffff_ffff => put!(out, 0xce, number as u32),
            _ => put!(out, 0xcf, number),
        }
    }

    #[inline]
    fn put_negative(out: &mut impl Out, number: i64) {
        match number {
            -32.. => out.push(number as u8),
            -0x80..-32 => put!(out, 0xd0, number as i8),
            -0x8000..-0x80 => put!(out, 0xd1, number as i16),
            -0x8000_0000..-0x8000 => put!(out, 0xd2, number as i32),
            _ => put!(out, 0xd3, number),
        }
    }

    fn put_u128(out: &mut Vec<u8>, number: u128) {
        match number.try_into() {
            Ok(number) => Self::put_unsigned(out, number),
            Err(_) => put_wide(out, number),
        }
    }

    fn put_i128(out: &mut Vec<u8>, number: i128) {
        match (number.try_into(), number.try_into()) {
            (Ok(number), _) => Self::put_unsigned(out, number),
            (_, Ok(number)) => Self::put_negative(out, number),
            _ => put_wide(out, number.cast_unsigned()),
        }
    }

    #[inline]
    fn put_f32(out: &mut impl Out, number: f32) {
        put!(out, 0xca, number);
    }

    #[inline]
    fn put_f64(out: &mut impl Out, number: f64) {
        put!(out, 0xcb, number);
    }

    #[inline(always)]
    fn put_length(out: &mut impl Out, head: Head, length: usize) {
        let marker_of_16_bits = match (head, length) {
            (Head::Text, ..32) => return out.push(0xa0 | length as u8),
            (Head::Array, ..16) => return out.push(0x90 | length as u8),
            (Head::Map, ..16) => return out.push(0x80 | length as u8),
            (Head::Text, ..256) => return put!(out, 0xd9, length as u8),
            (Head::Bytes, ..256) => return put!(out, 0xc4, length as u8),
            (Head::Text, _) => 0xda,
            (Head::Bytes, _) => 0xc5,
            (Head::Array, _) => 0xdc,
            (Head::Map, _) => 0xde,
        };
        put_long_length(out, marker_of_16_bits, length);
    }

    #[inline]
    fn short_text(length: u8) -> u8 {
        0xa0 | length
    }

    fn close(out: &mut Vec<u8>, start: usize, head: Head, length: usize) {
        put_length_at::<Self>(out, start, head, length);
    }

    fn put_numbered(out: &mut Vec<u8>, mut value: &[u8]) -> Option<()> {
        let mut next = || Self::token(&mut value).ok();
        let (Token::Array(2), number, Token::Bytes(data)) = (next()?, next()?, next()?) else {
            return None;
        };
        let number: i8 = match number {
            Token::Unsigned(number) => number.try_into().ok()?,
            Token::Signed(number) => number.try_into().ok()?,
            _ => return None,
        };
        match data.len() {
            length @ (1 | 2 | 4 | 8 | 16) => out.push(0xd4 + length.ilog2() as u8),
            length @ ..256 => put!(out, 0xc7, length as u8),
            length => put_long_length(out, 0xc8, length),
        }
        out.push(number.cast_unsigned());
        out.extend_from_slice(&data);
        Some(())
    }
}

/// The format has no integer this wide, so it is 16 bytes of binary data, as with rmp-serde.
fn put_wide(out: &mut Vec<u8>, number: u128) {
    out.push(0xc4);
    put!(out, 16, number);
}

/// A length of 8, 16 or 32 bits, for a `size` of 0, 1 or 2.
#[inline]
fn wide_length(size: u8, bytes: &[u8]) -> Option<(usize, &[u8])> {
    match size {
        0 => take(bytes, |bytes| u8::from_be_bytes(bytes).into()),
        1 => take(bytes, |bytes| u16::from_be_bytes(bytes).into()),
        _ => take(bytes, |bytes| u32::from_be_bytes(bytes) as usize),
    }
}

/// The marker for 32 bits always follows that for 16.
fn put_long_length(out: &mut impl Out, marker_of_16_bits: u8, length: usize) {
    match u16::try_from(length) {
        Ok(length) => put!(out, marker_of_16_bits, length),
        Err(_) => put!(out, marker_of_16_bits + 1, length as u32),
    }
}
