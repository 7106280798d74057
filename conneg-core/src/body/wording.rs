//! Serde's messages, reworded for a client who knows nothing of Rust.
//!
//! serde's constructors come here with their parts. Only the error of another deserializer, which a
//! type passes on as text, has to be taken apart first.

use std::fmt::Display;

use serde::de::Unexpected;

use super::finding::Cause;

pub(super) const NO_VARIANT_MATCHES: &str = "the value has none of the forms that are allowed here";
const TOO_WIDE: &str = "a 128-bit number cannot be read in this place";
const TEXT: &str = "text";
const EXCERPT_LIMIT: usize = 40;
const MESSAGE_LIMIT: usize = 200;

pub(super) fn excerpt(text: &str) -> String {
    shorten(text, EXCERPT_LIMIT)
}

pub(super) fn shorten(text: &str, limit: usize) -> String {
    let mut short = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == limit {
            short.push('…');
            break;
        } else if character.is_control() {
            short.extend(character.escape_default());
        } else {
            short.push(character);
        }
    }
    short
}

/// `found` is a [`finding`], and `wanted` what a visitor says that it expects.
#[cold]
pub(super) fn mismatch(found: &str, wanted: &str) -> (String, Cause) {
    // The buffer in which serde sets values aside takes all but these.
    if wanted == "any value" && found.trim_matches(['-', '…']).parse::<u128>().is_ok() {
        return (TOO_WIDE.to_owned(), Cause::Other);
    }
    let wanted = whole_number(wanted, found).unwrap_or_else(|| expectation(wanted));
    let cause = if wanted == TEXT { Cause::NotText } else { Cause::Other };
    (format!("expected {wanted}, found {found}"), cause)
}

pub(super) fn wrong_length(length: &dyn Display, wanted: &str) -> String {
    format!("expected {}, found a list of {length}", expectation(wanted))
}

pub(super) fn unknown_variant(name: &str, known: &str) -> String {
    format!("expected {}, found \"{}\"", shorten(known, MESSAGE_LIMIT), excerpt(name))
}

pub(super) fn unknown_field(name: &str, known: &str) -> (String, Cause) {
    let (name, known) = (excerpt(name), shorten(known, MESSAGE_LIMIT));
    (format!("the field \"{name}\" is not allowed; expected {known}"), Cause::Field(name))
}

pub(super) fn missing_field(name: &str) -> String {
    format!("the field \"{}\" is missing", excerpt(name))
}

pub(super) fn duplicate_field(name: &str) -> (String, Cause) {
    let name = excerpt(name);
    (format!("the field \"{name}\" is given twice"), Cause::Field(name))
}

pub(super) fn one_of(names: &[&str]) -> String {
    match names {
        [] => "none".to_owned(),
        [only] => format!("\"{only}\""),
        [one, other] => format!("\"{one}\" or \"{other}\""),
        _ => format!("one of \"{}\"", names.join("\", \"")),
    }
}

pub(super) fn finding(found: Unexpected<'_>) -> String {
    match found {
        Unexpected::Str(text) => {
            let start = format!("{:?}", &text[..text.floor_char_boundary(8 * EXCERPT_LIMIT)]);
            quoted(&start[1..start.len() - 1])
        }
        _ => finding_of_text(&found.to_string()),
    }
}

fn quoted(text: &str) -> String {
    format!("the text \"{}\"", excerpt(text))
}

/// The same for an `Unexpected` that has been displayed.
fn finding_of_text(found: &str) -> String {
    if let Some(text) = found.strip_prefix("string \"").and_then(|rest| rest.strip_suffix('"')) {
        return quoted(text);
    }
    if let Some(value) = found.split('`').nth(1) {
        return excerpt(value);
    }
    match found {
        "sequence" => "a list".to_owned(),
        "map" => "an object".to_owned(),
        "unit value" | "Option value" => "null".to_owned(),
        "byte array" => "binary data".to_owned(),
        "unit variant" => "a name alone".to_owned(),
        "newtype variant" | "tuple variant" | "struct variant" => "a name with data".to_owned(),
        "newtype struct" | "enum" => "another kind of value".to_owned(),
        other => excerpt(other),
    }
}

/// A message that came as text: in a client's words if it is one of serde's.
#[cold]
pub(super) fn for_clients(message: &str) -> (String, Cause) {
    reworded(message).unwrap_or_else(|| (shorten(message, MESSAGE_LIMIT), Cause::Other))
}

fn reworded(message: &str) -> Option<(String, Cause)> {
    let after = |prefix| message.strip_prefix(prefix);
    let message = if let Some(rest) = after("invalid type: ").or_else(|| after("invalid value: ")) {
        let (found, wanted) = rest.rsplit_once(", expected ")?;
        return Some(mismatch(&finding_of_text(found), wanted));
    } else if let Some(rest) = after("invalid length ") {
        let (length, wanted) = rest.split_once(", expected ")?;
        wrong_length(&length, wanted)
    } else if let Some(rest) = after("unknown variant `") {
        name_and_choices(rest).map(|(name, known)| unknown_variant(name, &known))?
    } else if let Some(rest) = after("unknown field `") {
        return name_and_choices(rest).map(|(name, known)| unknown_field(name, &known));
    } else if let Some(name) = after("missing field `") {
        missing_field(name.strip_suffix('`')?)
    } else if let Some(name) = after("duplicate field `") {
        return Some(duplicate_field(name.strip_suffix('`')?));
    } else if after("data did not match any variant").or(after("no variant of enum")).is_some() {
        NO_VARIANT_MATCHES.to_owned()
    } else if matches!(message, "i128 is not supported" | "u128 is not supported") {
        TOO_WIDE.to_owned()
    } else {
        return None;
    };
    Some((message, Cause::Other))
}

fn name_and_choices(rest: &str) -> Option<(&str, String)> {
    let (name, known) = rest
        .rsplit_once("`, expected ")
        .or_else(|| Some((rest.rsplit_once("`, there are no ")?.0, "none")))
        .or_else(|| Some((rest.strip_suffix('`')?, "another")))?;
    Some((name, known.replace('`', "\"")))
}

/// What an integer type expects. Its range is named only to a number that is outside of it.
fn whole_number(wanted: &str, found: &str) -> Option<String> {
    let nonzero = wanted.strip_prefix("a nonzero ");
    let (least, most) = integer_range(nonzero.unwrap_or(wanted))?;
    let digits = found.trim_start_matches('-').trim_end_matches('…');
    let is_integer = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_outside = |number: f64| number < least as f64 || number >= most as f64 + 1.0;
    Some(if nonzero.is_some() && found == "0" {
        "a whole number other than 0".to_owned()
    } else if is_integer || found.parse().is_ok_and(is_outside) {
        let least = if nonzero.is_some() && least == 0 { 1 } else { least };
        format!("a whole number from {least} to {most}")
    } else {
        "a whole number".to_owned()
    })
}

#[cold]
fn expectation(wanted: &str) -> String {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| wanted.starts_with(prefix));
    let count = || wanted.split(' ').rev().find(|word| word.parse::<usize>().is_ok());
    let plain = match wanted {
        "f32" | "f64" => "a number",
        "a boolean" => "true or false",
        "a string" | "a borrowed string" | "path string" => TEXT,
        "a character" => "one character",
        "a sequence" => "a list",
        "a map" => "an object",
        "byte array" | "a byte array" => "binary data",
        "option" => "a value or null",
        "variant identifier" | "field identifier" | "string or map" => "a name",
        "unit variant" => "a name alone",
        "newtype variant" | "tuple variant" | "struct variant" => "a name with data",
        _ if starts(&["unit"]) => "null",
        _ if starts(&["struct ", "internally tagged", "adjacently tagged"]) => "an object",
        _ if starts(&["enum ", "variant of enum", "untagged"]) => "one of the allowed forms",
        _ if starts(&["a Decimal"]) => "a decimal number",
        _ if starts(&["tuple ", "a tuple", "an array"]) => {
            return count().map_or("a list".to_owned(), |count| format!("a list of {count}"));
        }
        _ => return shorten(&wanted.replace('`', ""), MESSAGE_LIMIT),
    };
    plain.to_owned()
}

fn integer_range(name: &str) -> Option<(i128, u128)> {
    let (sign, width) = name.split_at_checked(1)?;
    let bits = match width {
        "size" => usize::BITS,
        _ => width.parse().ok().filter(|bits| (8..=128).contains(bits))?,
    };
    match sign {
        "u" => Some((0, u128::MAX >> (128 - bits))),
        "i" => Some((i128::MIN >> (128 - bits), u128::MAX >> 1 >> (128 - bits))),
        _ => None,
    }
}
