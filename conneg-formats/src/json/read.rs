use conneg_core::{MAX_DEPTH, ReadError, Representable};
use serde::de::{DeserializeOwned, Error, IgnoredAny};
use serde_json::de::StrRead;

use super::whole::without_zero_fractions;
use crate::path::with_path;

/// Reads the one value in `text`. `place` puts an error at a byte offset of it.
pub(crate) fn value<T: DeserializeOwned + Representable>(
    text: &str,
    place: impl Fn(ReadError, usize) -> ReadError,
) -> Result<T, ReadError> {
    if text.trim_ascii().is_empty() {
        return Err(ReadError::empty());
    }
    if let Some(offset) = too_deep_at(text.as_bytes()) {
        return Err(place(ReadError::too_deep(), offset));
    }
    let error = match parse(text) {
        Ok(value) => return Ok(value),
        Err(error) => error,
    };
    let mended = error.is_data().then(|| without_zero_fractions(text, T::SHAPE.read())).flatten();
    let (error, offset) = match mended.as_deref().map(|mended| (mended, parse(mended))) {
        Some((_, Ok(value))) => return Ok(value),
        Some((mended, Err(error))) => explain::<T>(mended, &error),
        None => explain::<T>(text, &error),
    };
    Err(place(error, offset))
}

/// Checks that `text` is one value, and says where it is not.
pub(crate) fn check_form(text: &str) -> Result<(), (ReadError, usize)> {
    serde_json::from_str::<IgnoredAny>(text).map(drop).map_err(|error| malformed(&error, text))
}

fn malformed(error: &serde_json::Error, text: &str) -> (ReadError, usize) {
    let message = format!("not well-formed JSON: {}", bare_message(error));
    (ReadError::malformed(message), offset_of(error, text))
}

fn parse<T: DeserializeOwned>(text: &str) -> serde_json::Result<T> {
    let mut parser = parser(text);
    T::deserialize(&mut parser).and_then(|value| parser.end().map(|()| value))
}

fn parser(text: &str) -> serde_json::Deserializer<StrRead<'_>> {
    let mut parser = serde_json::Deserializer::from_str(text);
    // Its own limit is one level short, and does not see into skipped fields.
    parser.disable_recursion_limit();
    parser
}

fn too_deep_at(text: &[u8]) -> Option<usize> {
    memchr::memchr2_iter(b'[', b'{', text).nth(MAX_DEPTH)?;
    let (mut depth, mut in_string) = (0usize, false);
    let mut bytes = text.iter().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match (byte, in_string) {
            (b'"', _) => in_string = !in_string,
            (b'\\', true) => drop(bytes.next()),
            (b'[' | b'{', false) if depth == MAX_DEPTH => return Some(offset),
            (b'[' | b'{', false) => depth += 1,
            (b']' | b'}', false) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    None
}

/// Reads again to find out more, so that a good body pays nothing for a good message.
#[cold]
fn explain<T: DeserializeOwned>(text: &str, error: &serde_json::Error) -> (ReadError, usize) {
    if let Err(syntax) = serde_json::from_str::<IgnoredAny>(text) {
        // Skipping words some faults less well than reading does.
        let is_same_fault = !error.is_data() && error.line() == syntax.line();
        return malformed(if is_same_fault { error } else { &syntax }, text);
    }
    let mut mismatch = match bare_message(error).as_str() {
        "expected value" => ReadError::mismatch("expected a name, or an object with one name"),
        "trailing characters" => ReadError::mismatch("the list has too many items"),
        message => ReadError::custom(message),
    };
    if let Err(tracked) = serde_path_to_error::deserialize::<_, T>(&mut parser(text)) {
        mismatch = with_path(mismatch, tracked.path());
    }
    (mismatch, offset_of(error, text))
}

fn bare_message(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let place = format!(" at line {} column {}", error.line(), error.column());
    message.strip_suffix(&place).unwrap_or(&message).to_owned()
}

/// serde_json counts bytes and line feeds, where people count characters and any line end.
fn offset_of(error: &serde_json::Error, text: &str) -> usize {
    let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1)
}
