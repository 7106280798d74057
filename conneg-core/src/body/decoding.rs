//! From a body's bytes to its text.

use std::borrow::Cow;

use super::wording::excerpt;
use super::{ReadError, ReadErrorKind};
use crate::charset::windows_1252;

/// The text, or the part of it before the first bad byte.
type Decoded<'a> = Result<Cow<'a, str>, Cow<'a, str>>;

/// Decodes by the byte order mark, else by `stated`, else as UTF-8.
pub(super) fn decode<'a>(bytes: &'a [u8], stated: Option<&str>) -> Result<Cow<'a, str>, ReadError> {
    let stated = stated.map(|label| label.trim().to_ascii_lowercase());
    let (label, bytes) = by_mark(bytes)
        .or_else(|| Some((stated.as_deref()?, bytes)))
        .unwrap_or_else(|| (by_zeros(bytes).unwrap_or("utf-8"), bytes));
    decode_as(label, bytes)
}

pub(super) fn decode_as<'a>(label: &str, bytes: &'a [u8]) -> Result<Cow<'a, str>, ReadError> {
    let decoded = by_label(label, bytes).ok_or_else(|| {
        let message = format!("the charset \"{}\" is not supported; send UTF-8", excerpt(label));
        ReadError::new(ReadErrorKind::Unsupported, message)
    })?;
    decoded.map_err(|before| {
        let message = format!(
            "the text is not valid {label}; save it as UTF-8, or state its charset, \
             as in \"Content-Type: …; charset=windows-1252\""
        );
        ReadError::malformed(message).at_offset(&before, before.len())
    })
}

pub(super) fn by_mark(bytes: &[u8]) -> Option<(&'static str, &[u8])> {
    const MARK: &[u8] = "\u{feff}".as_bytes();
    Some(match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => ("utf-32le", rest),
        [0, 0, 0xfe, 0xff, rest @ ..] => ("utf-32be", rest),
        [0xff, 0xfe, rest @ ..] => ("utf-16le", rest),
        [0xfe, 0xff, rest @ ..] => ("utf-16be", rest),
        // A tool that does not know the mark keeps it as text, and then adds its own.
        _ => {
            let rest = bytes.strip_prefix(MARK)?;
            ("utf-8", rest.strip_prefix(MARK).unwrap_or(rest))
        }
    })
}

/// No text format starts with a zero, so one beside the first letter shows a wide encoding.
pub(super) fn by_zeros(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [1..=255, 0, 0, 0, ..] => Some("utf-32le"),
        [0, 0, 0, 1..=255, ..] => Some("utf-32be"),
        [1..=255, 0, ..] => Some("utf-16le"),
        [0, 1..=255, ..] => Some("utf-16be"),
        // After a title in another script, the file's end shows it.
        [.., 1..=127, 0] if bytes.len().is_multiple_of(2) && has_wide_letters(bytes) => {
            Some("utf-16le")
        }
        [.., 0, 1..=127] if bytes.len().is_multiple_of(2) && has_wide_letters(bytes) => {
            Some("utf-16be")
        }
        _ => None,
    }
}

pub(super) fn has_wide_letters(bytes: &[u8]) -> bool {
    bytes.windows(6).any(|six| matches!(six, [1..=127, 0, 1..=127, 0, 1..=127, 0]))
}

fn by_label<'a>(label: &str, bytes: &'a [u8]) -> Option<Decoded<'a>> {
    Some(match label {
        "utf-8" | "utf8" => utf8(bytes),
        "utf-16le" => utf16(bytes, u16::from_le_bytes),
        "utf-16be" => utf16(bytes, u16::from_be_bytes),
        "utf-32le" => utf32(bytes, u32::from_le_bytes),
        "utf-32be" => utf32(bytes, u32::from_be_bytes),
        "utf-16" | "utf16" | "unicode" if is_big_endian(bytes) => utf16(bytes, u16::from_be_bytes),
        "utf-16" | "utf16" | "unicode" => utf16(bytes, u16::from_le_bytes),
        "utf-32" if bytes.first() == Some(&0) => utf32(bytes, u32::from_be_bytes),
        "utf-32" => utf32(bytes, u32::from_le_bytes),
        "iso-8859-1" | "iso_8859-1" | "iso8859-1" | "iso88591" | "latin1" | "latin-1" | "l1"
        | "windows-1252" | "cp1252" => Ok(bytes.iter().copied().map(windows_1252).collect()),
        "us-ascii" | "ascii" => match bytes.iter().position(|byte| !byte.is_ascii()) {
            Some(bad) => Err(String::from_utf8_lossy(&bytes[..bad])),
            None => utf8(bytes),
        },
        #[cfg(feature = "charsets")]
        _ => crate::charset::legacy::decode(label, bytes)?.map(Cow::Owned).map_err(Cow::Owned),
        #[cfg(not(feature = "charsets"))]
        _ => return None,
    })
}

/// Delimiters are ASCII, so their zero halves show the order. .NET, with none, is little-endian.
pub(super) fn is_big_endian(bytes: &[u8]) -> bool {
    let zeros = |from: usize| bytes.iter().skip(from).step_by(2).filter(|byte| **byte == 0).count();
    zeros(0) > zeros(1)
}

fn utf8(bytes: &[u8]) -> Decoded<'_> {
    simdutf8::compat::from_utf8(bytes)
        .map(Cow::Borrowed)
        .map_err(|error| String::from_utf8_lossy(&bytes[..error.valid_up_to()]))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded<'static> {
    let (units, rest) = bytes.as_chunks();
    gather(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded<'static> {
    let (units, rest) = bytes.as_chunks();
    gather(units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn gather(characters: impl Iterator<Item = Option<char>>, left_over: &[u8]) -> Decoded<'static> {
    let mut text = String::with_capacity(characters.size_hint().0);
    for character in characters {
        match character {
            Some(character) => text.push(character),
            None => return Err(text.into()),
        }
    }
    if left_over.is_empty() { Ok(text.into()) } else { Err(text.into()) }
}
