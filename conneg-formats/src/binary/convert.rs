//! Values that come in another form than their type asks for: MessagePack's timestamp, CBOR's
//! tags, and a float for an integer.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use conneg_core::__private::{EXACT_FLOAT, Guide};
use conneg_core::ReadError;
use conneg_core::shape::{self, Kind, Layout, Scalar};

use super::cursor::Cursor;
use super::syntax::{Syntax, Token, UNKNOWN_LENGTH};
use super::time::{self, Instant};
use crate::scalar::date;
use crate::scalar::number::check_decimal;
use crate::scalar::read::{Notation, Text};

/// MessagePack's extension type for a point in time.
const TIMESTAMP: i8 = -1;

/// From IANA's registry of CBOR tags.
mod tag {
    pub const TIME_TEXT: u64 = 0;
    pub const SECONDS: u64 = 1;
    pub const BIG: u64 = 2;
    pub const BIG_NEGATIVE: u64 = 3;
    pub const DECIMAL: u64 = 4;
    pub const UUID: u64 = 37;
    pub const IPV4: u64 = 52;
    pub const IPV6: u64 = 54;
    pub const DAYS: u64 = 100;
    pub const ADDRESS: u64 = 260;
    pub const DATE_TEXT: u64 = 1004;
}

/// What the type asks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// Any value: serde is setting it aside, or the type takes several kinds.
    Any,
    /// A kind that nothing is converted to, such as a list.
    AsSent,
    Integer,
    I128,
    U128,
    Float,
    Decimal,
    Text,
}

/// Whether a type that has a compact form and a readable one should expect the readable one.
pub(super) fn is_readable(tag: Option<u64>, token: &Token<'_>) -> bool {
    matches!(token, Token::Text(_) | Token::Extension(TIMESTAMP, _))
        || matches!(tag, Some(tag::SECONDS | tag::DAYS | tag::IPV4 | tag::IPV6 | tag::ADDRESS))
}

/// The point in time that a token stands for, if it is one.
pub(super) fn instant(tag: Option<u64>, token: &Token<'_>) -> Option<Result<Instant, ReadError>> {
    let whole = |seconds| Instant { seconds, nanoseconds: 0 };
    let instant = match (tag, token) {
        (_, Token::Extension(TIMESTAMP, data)) => Instant::of_timestamp(data),
        (Some(tag::SECONDS), Token::F64(seconds)) => Instant::of_seconds(*seconds),
        (Some(tag::SECONDS), _) => {
            integer(token).and_then(|seconds| seconds.try_into().ok()).map(whole)
        }
        _ => return None,
    };
    Some(instant.ok_or_else(time::out_of_range))
}

fn integer(token: &Token<'_>) -> Option<i128> {
    match *token {
        Token::Unsigned(number) => Some(number.into()),
        Token::Signed(number) => Some(number.into()),
        Token::WideUnsigned(number) => number.try_into().ok(),
        Token::WideSigned(number) => Some(number),
        _ => None,
    }
}

fn float(token: &Token<'_>) -> Option<f64> {
    match *token {
        Token::F32(number) => Some(number.into()),
        Token::F64(number) => Some(number),
        _ => None,
    }
}

fn narrowest(number: i128) -> Token<'static> {
    let narrow =
        number.try_into().map(Token::Unsigned).or_else(|_| number.try_into().map(Token::Signed));
    narrow.unwrap_or(Token::WideSigned(number))
}

fn out_of_range() -> ReadError {
    ReadError::mismatch("the number is out of range")
}

/// Reads the next value as near to what is `wanted` as it can be.
pub(super) fn value<'de, S: Syntax>(
    cursor: &mut Cursor<'de, S>,
    wanted: Wanted,
    guide: Option<&Guide>,
) -> Result<Token<'de>, ReadError> {
    let layout = guide.map(Guide::expected);
    let is_spelled = layout.is_some_and(|layout| layout.spelling().is_some());
    let wanted = match (wanted, layout.map(Layout::kind)) {
        (Wanted::Any, Some(Kind::Scalar(Scalar::Integer { .. }))) => Wanted::Integer,
        (Wanted::Any, Some(Kind::Scalar(Scalar::F32 | Scalar::F64))) => Wanted::Float,
        (Wanted::Any, _) if is_spelled => Wanted::Text,
        _ => wanted,
    };
    let (tag, token) = with_big_numbers(cursor)?;
    // serde reads what it has set aside as text, though a UUID is written as bytes.
    let is_uuid = layout
        .and_then(Layout::spelling)
        .is_some_and(|spelling| spelling.syntax() == shape::Syntax::Uuid);
    let tag = tag.or(is_uuid.then_some(tag::UUID));
    let is_timestamp = matches!(token, Token::Extension(TIMESTAMP, _));
    if wanted == Wanted::Text || (wanted == Wanted::Any && layout.is_some() && is_timestamp) {
        return Ok(match as_text(tag, &token).transpose()? {
            Some(text) => Token::Text(respelled(text, layout.filter(|_| is_spelled))?.into()),
            None => token,
        });
    }
    let decimal = match (tag, &token) {
        _ if matches!(wanted, Wanted::Any | Wanted::AsSent) => None,
        (Some(tag::DECIMAL), Token::Array(length @ (2 | UNKNOWN_LENGTH))) => {
            Some(decimal_fraction(cursor, *length)?)
        }
        _ => None,
    };
    match (wanted, decimal) {
        (Wanted::Decimal, decimal) => {
            as_decimal(decimal.map_or(token, |text| Token::Text(text.into())))
        }
        (Wanted::Float, Some(text)) => text.parse().map(Token::F64).map_err(|_| out_of_range()),
        (_, Some(text)) => {
            let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
            let whole = whole.parse().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0'));
            whole.map(narrowest).ok_or_else(|| ReadError::expected("a whole number", &text))
        }
        (Wanted::Integer, None)
            if float(&token).zip(guide).is_some_and(|(it, guide)| guide.must_stay_float(it)) =>
        {
            Ok(token)
        }
        (Wanted::Integer | Wanted::I128 | Wanted::U128, None) => Ok(as_integer::<S>(token, wanted)),
        (Wanted::Float, None) => Ok(match token {
            Token::WideUnsigned(number) => Token::F64(number as f64),
            Token::WideSigned(number) => Token::F64(number as f64),
            other => other,
        }),
        (Wanted::Any | Wanted::AsSent | Wanted::Text, None) => Ok(token),
    }
}

/// The next token and its tag. The bytes of a big integer become a number.
fn with_big_numbers<'de, S: Syntax>(
    cursor: &mut Cursor<'de, S>,
) -> Result<(Option<u64>, Token<'de>), ReadError> {
    let (tag, token) = cursor.tagged()?;
    let (Some(sign @ (tag::BIG | tag::BIG_NEGATIVE)), Token::Bytes(digits)) = (tag, &token) else {
        return Ok((tag, token));
    };
    let add = |sum: u128, digit: &u8| Some(sum.checked_mul(256)? | u128::from(*digit));
    let size = digits.iter().try_fold(0, add).ok_or_else(out_of_range)?;
    match (sign, i128::try_from(size)) {
        (tag::BIG, Ok(number)) => Ok((None, narrowest(number))),
        (tag::BIG, Err(_)) => Ok((None, Token::WideUnsigned(size))),
        (_, inverse) => Ok((None, narrowest(!inverse.map_err(|_| out_of_range())?))),
    }
}

/// The integer that a float or 16 bytes stand for, or else the token as it is.
fn as_integer<S: Syntax>(token: Token<'_>, wanted: Wanted) -> Token<'_> {
    let whole = |number: f64| {
        (number.fract() == 0.0 && number.abs() <= EXACT_FLOAT).then(|| narrowest(number as i128))
    };
    let converted = match &token {
        Token::F32(_) | Token::F64(_) => float(&token).and_then(whole),
        // MessagePack has no wider integers, so rmp-serde and conneg write these as 16 bytes.
        Token::Bytes(bytes) if !S::IS_CBOR => match (wanted, <[u8; 16]>::try_from(&**bytes)) {
            (Wanted::U128, Ok(bytes)) => Some(Token::WideUnsigned(u128::from_be_bytes(bytes))),
            (Wanted::I128, Ok(bytes)) => Some(Token::WideSigned(i128::from_be_bytes(bytes))),
            _ => None,
        },
        _ => None,
    };
    converted.unwrap_or(token)
}

/// A number as the text from which a decimal keeps every digit.
fn as_decimal(token: Token<'_>) -> Result<Token<'_>, ReadError> {
    let text = match token {
        Token::Text(text) => text,
        Token::F32(number) => number.to_string().into(),
        Token::F64(number) => number.to_string().into(),
        Token::WideUnsigned(number) => number.to_string().into(),
        Token::WideSigned(number) => number.to_string().into(),
        other => return Ok(other),
    };
    check_decimal(&text).map(|()| Token::Text(text))
}

/// The exponent and mantissa of CBOR's decimal fraction, as digits with a decimal point.
fn decimal_fraction<S: Syntax>(
    cursor: &mut Cursor<'_, S>,
    mut left: usize,
) -> Result<String, ReadError> {
    /// No `f64` is further from 1.
    const MAX_EXPONENT: u128 = 400;
    let mut part = || match cursor.has_part(&mut left) {
        true => with_big_numbers(cursor).map(|(_, token)| Some(integer(&token))),
        false => Ok(None),
    };
    let (Some(Some(exponent)), Some(Some(mantissa)), None) = (part()?, part()?, part()?) else {
        return Err(ReadError::mismatch("a decimal fraction must be two whole numbers"));
    };
    let zeros = Some(exponent.unsigned_abs()).filter(|zeros| *zeros <= MAX_EXPONENT);
    let (zeros, size) = (zeros.ok_or_else(out_of_range)? as usize, mantissa.unsigned_abs());
    let sign = if mantissa < 0 { "-" } else { "" };
    if exponent >= 0 {
        return Ok(format!("{sign}{size}{}", "0".repeat(zeros)));
    }
    let digits = format!("{size:0width$}", width = zeros + 1);
    let (whole, fraction) = digits.split_at(digits.len() - zeros);
    Ok(format!("{sign}{whole}.{fraction}"))
}

/// The usual text of a time, a UUID or an address that the format has a form of its own for.
fn as_text(tag: Option<u64>, token: &Token<'_>) -> Option<Result<String, ReadError>> {
    if let Some(instant) = instant(tag, token) {
        return Some(instant.and_then(Instant::text));
    }
    Some(Ok(match (tag?, token) {
        (tag::TIME_TEXT | tag::DATE_TEXT, Token::Text(text)) => text.to_string(),
        (tag::DAYS, _) => return Some(time::date(integer(token)?.try_into().unwrap_or(i64::MAX))),
        (tag::UUID, Token::Bytes(bytes)) => {
            let hex = format!("{:032x}", u128::from_be_bytes((**bytes).try_into().ok()?));
            [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
        }
        (tag::IPV4 | tag::IPV6 | tag::ADDRESS, Token::Bytes(bytes)) => {
            let v4 = <[u8; 4]>::try_from(&**bytes).map(Ipv4Addr::from).map(IpAddr::V4);
            let v6 = <[u8; 16]>::try_from(&**bytes).map(Ipv6Addr::from).map(IpAddr::V6);
            v4.or(v6).ok()?.to_string()
        }
        _ => return None,
    }))
}

/// The notation of RFC 3339, with no settings.
#[derive(Clone, Copy)]
struct Standard;

impl Notation for Standard {
    const EMPTY_TEXT_IS_NONE: bool = false;
}

/// The time crate reads only a spelling of its own.
fn respelled(text: String, layout: Option<&'static Layout>) -> Result<String, ReadError> {
    let layout = layout.filter(|it| !it.has_deserialize_with());
    match layout.zip(layout.and_then(Layout::spelling)) {
        Some((layout, spelling)) if !date::is_native(&text, spelling) => {
            Text { text: &text, layout, notation: Standard }.respelled(spelling).map(Into::into)
        }
        _ => Ok(text),
    }
}
