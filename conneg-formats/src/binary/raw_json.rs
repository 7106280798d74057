//! Writes the value that the text of a `RawValue`, or of a `Number` of arbitrary precision, stands
//! for. One pass over the text does it.

use std::error::Error;

use conneg_core::WriteError;

use super::syntax::{Head, Syntax, checked, put_length_at, put_text};
use crate::json::scanner::Scanner;

#[cold]
pub(super) fn write<S: Syntax>(out: &mut Vec<u8>, json: &str) -> Result<(), WriteError> {
    value::<S>(out, &mut Scanner::new(json))
        .map_err(|cause| WriteError::new(format_args!("JSON text cannot be {}: {cause}", S::NAME)))
}

#[cold]
fn value<S: Syntax>(out: &mut Vec<u8>, scanner: &mut Scanner<'_>) -> Result<(), Box<dyn Error>> {
    if scanner.takes(b'"') {
        return Ok(put_text::<S>(out, Head::Text, scanner.string()?.as_str().as_bytes())?);
    }
    let (word, marker) = match scanner.peek() {
        b'[' => return parts::<S>(out, scanner, Head::Array, b']'),
        b'{' => return parts::<S>(out, scanner, Head::Map, b'}'),
        b'-' | b'0'..=b'9' => return number::<S>(out, scanner.number()?),
        b't' => ("true", S::TRUE),
        b'f' => ("false", S::FALSE),
        _ => ("null", S::NULL),
    };
    out.push(marker);
    Ok(scanner.word(word)?)
}

/// Writes a list or an object, whose opening bracket is next.
#[cold]
fn parts<S: Syntax>(
    out: &mut Vec<u8>,
    scanner: &mut Scanner<'_>,
    head: Head,
    closing: u8,
) -> Result<(), Box<dyn Error>> {
    scanner.enter()?;
    let (start, mut count) = (out.len(), 0);
    out.push(0);
    while scanner.has_part(count == 0, closing)? {
        if matches!(head, Head::Map) {
            value::<S>(out, scanner)?;
            scanner.colon()?;
        }
        value::<S>(out, scanner)?;
        count += 1;
    }
    scanner.depth -= 1;
    put_length_at::<S>(out, start, head, checked(count)?);
    Ok(())
}

#[cold]
fn number<S: Syntax>(out: &mut Vec<u8>, text: &str) -> Result<(), Box<dyn Error>> {
    if let Ok(number) = text.parse() {
        S::put_unsigned(out, number);
    } else if let Ok(number @ ..0) = text.parse() {
        S::put_negative(out, number);
    } else if let (true, Ok(number)) = (S::IS_CBOR, text.parse()) {
        S::put_u128(out, number);
    } else if let (true, Ok(number @ ..0)) = (S::IS_CBOR, text.parse()) {
        S::put_i128(out, number);
    } else {
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        S::put_f64(out, number.ok_or_else(|| format!("{text} is too large"))?);
    }
    Ok(())
}
