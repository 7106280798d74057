//! The trait that a binary format implements, and the tokens that it reads.

use std::borrow::Cow;

use conneg_core::WriteError;

use super::out::Out;

// Why there is no token.
pub(super) const CUT_SHORT: &str = "the body ends within a value";
pub(super) const NO_VALUE: &str = "this starts no value";

/// The length of a CBOR array or map that goes on until a [`BREAK`].
pub(super) const UNKNOWN_LENGTH: usize = usize::MAX;
pub(super) const BREAK: u8 = 0xff;

/// CBOR's second kind of null.
pub(super) const UNDEFINED: u8 = 0xf7;

/// A single value, or the head of an array or map.
#[cfg_attr(
    not(all(feature = "cbor", feature = "msgpack")),
    expect(dead_code, reason = "each format has tokens that the other lacks")
)]
pub(super) enum Token<'de> {
    Null,
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    WideUnsigned(u128),
    WideSigned(i128),
    F32(f32),
    F64(f64),
    Text(Cow<'de, str>),
    Bytes(Cow<'de, [u8]>),
    Array(usize),
    Map(usize),
    /// MessagePack's value of a numbered type.
    Extension(i8, &'de [u8]),
    /// CBOR's number that gives the next value a meaning.
    Tag(u64),
    /// One of CBOR's simple values that have no meaning yet. It can only be skipped.
    Simple,
}

/// What a length is the length of.
#[derive(Clone, Copy)]
pub(super) enum Head {
    Text,
    Bytes,
    Array,
    Map,
}

/// Something at the start of some bytes, and the bytes after it.
pub(super) type Taken<'de, T> = Option<(T, &'de [u8])>;

/// The encoding of values in one format.
pub(super) trait Syntax {
    const NAME: &'static str;
    const NULL: u8;
    const FALSE: u8;
    const TRUE: u8;
    /// Whether it has [`Token::Tag`], and arrays and maps of [`UNKNOWN_LENGTH`].
    const IS_CBOR: bool;

    /// Reads any token, or says why there is none.
    fn token<'de>(rest: &mut &'de [u8]) -> Result<Token<'de>, &'static str>;

    // These four read a value in its usual encodings, and leave the rest to `token`.
    fn unsigned(bytes: &[u8]) -> Taken<'_, u64>;
    fn negative(bytes: &[u8]) -> Taken<'_, i64>;
    fn float(bytes: &[u8]) -> Taken<'_, f64>;
    fn length(head: Head, bytes: &[u8]) -> Taken<'_, usize>;

    // These append a value in its shortest encoding.
    fn put_unsigned(out: &mut impl Out, number: u64);
    fn put_negative(out: &mut impl Out, number: i64);
    fn put_u128(out: &mut Vec<u8>, number: u128);
    fn put_i128(out: &mut Vec<u8>, number: i128);
    fn put_f32(out: &mut impl Out, number: f32);
    fn put_f64(out: &mut impl Out, number: f64);
    fn put_length(out: &mut impl Out, head: Head, length: usize);

    /// The one byte that stands for a length below 24 of text.
    fn short_text(length: u8) -> u8;

    /// Ends an array or map whose length was not known. A byte at `start` was left for its head.
    fn close(out: &mut Vec<u8>, start: usize, head: Head, length: usize);

    /// Turns `value`, an array of a number and data, into an extension or a tagged value.
    fn put_numbered(out: &mut Vec<u8>, value: &[u8]) -> Option<()>;
}

/// Appends a marker and a number, with one check for room.
macro_rules! put {
    ($out:ident, $marker:expr, $number:expr) => {{
        let bytes = $number.to_be_bytes();
        let mut joined = [$marker; 17];
        joined[1..=bytes.len()].copy_from_slice(&bytes);
        $out.put(&joined[..=bytes.len()])
    }};
}

/// The first `N` bytes as a number.
#[inline]
pub(super) fn take<const N: usize, T>(bytes: &[u8], number: fn([u8; N]) -> T) -> Taken<'_, T> {
    bytes.split_first_chunk().map(|(first, rest)| (number(*first), rest))
}

/// Puts a head in place of the one byte at `start`, for a value whose length was not known.
pub(super) fn put_length_at<S: Syntax>(out: &mut Vec<u8>, start: usize, head: Head, length: usize) {
    let end = out.len();
    S::put_length(out, head, length);
    let (mut bytes, size) = ([0; 9], out.len() - end);
    bytes[..size].copy_from_slice(&out[end..]);
    out.copy_within(start + 1..end, start + size);
    out[start..start + size].copy_from_slice(&bytes[..size]);
    out.pop();
}

/// Appends text or bytes with their length.
#[inline(never)]
pub(super) fn put_text<S: Syntax>(
    out: &mut Vec<u8>,
    head: Head,
    bytes: &[u8],
) -> Result<(), WriteError> {
    S::put_length(out, head, checked(bytes.len())?);
    out.extend_from_slice(bytes);
    Ok(())
}

/// Fails for a length that MessagePack cannot state.
#[inline]
pub(super) fn checked(length: usize) -> Result<usize, WriteError> {
    match u32::try_from(length) {
        Ok(_) => Ok(length),
        Err(_) => Err(WriteError::new("a length must fit 32 bits")),
    }
}
