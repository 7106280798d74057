//! Serde's messages, reworded for a client who knows nothing of Rust.
//!
//! This works on text because most deserializers keep nothing else of an error.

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

pub(super) fn for_clients(message: &str) -> String {
    reworded(message).unwrap_or_else(|| shorten(message, MESSAGE_LIMIT))
}

fn reworded(message: &str) -> Option<String> {
    let after = |prefix| message.strip_prefix(prefix);
    if let Some(rest) = after("invalid type: ").or_else(|| after("invalid value: ")) {
        let (found, wanted) = rest.rsplit_once(", expected ")?;
        let found = finding(found);
        let wanted = whole_number(wanted, &found).unwrap_or_else(|| expectation(wanted));
        Some(format!("expected {wanted}, found {found}"))
    } else if let Some(rest) = after("invalid length ") {
        let (length, wanted) = rest.split_once(", expected ")?;
        Some(format!("expected {}, found a list of {length}", expectation(wanted)))
    } else if let Some(rest) = after("unknown variant `") {
        let (name, known) = name_and_choices(rest)?;
        Some(format!("expected {known}, found \"{name}\""))
    } else if let Some(rest) = after("unknown field `") {
        let (name, known) = name_and_choices(rest)?;
        Some(format!("the field \"{name}\" is not allowed; expected {known}"))
    } else if let Some(name) = after("missing field `") {
        Some(format!("the field \"{}\" is missing", excerpt(name.strip_suffix('`')?)))
    } else if let Some(name) = after("duplicate field `") {
        Some(format!("the field \"{}\" is given twice", excerpt(name.strip_suffix('`')?)))
    } else if after("data did not match any variant").or(after("no variant of enum")).is_some() {
        Some("the value has none of the forms that are allowed here".to_owned())
    } else if matches!(message, "i128 is not supported" | "u128 is not supported") {
        Some("a 128-bit number cannot be read in this place".to_owned())
    } else {
        None
    }
}

fn name_and_choices(rest: &str) -> Option<(String, String)> {
    let (name, known) = rest
        .rsplit_once("`, expected ")
        .or_else(|| Some((rest.rsplit_once("`, there are no ")?.0, "none")))
        .or_else(|| Some((rest.strip_suffix('`')?, "another")))?;
    Some((excerpt(name), shorten(&known.replace('`', "\""), MESSAGE_LIMIT)))
}

fn finding(found: &str) -> String {
    if let Some(text) = found.strip_prefix("string \"").and_then(|rest| rest.strip_suffix('"')) {
        return format!("the text \"{}\"", excerpt(text));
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

fn expectation(wanted: &str) -> String {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| wanted.starts_with(prefix));
    let count = || wanted.split(' ').rev().find(|word| word.parse::<usize>().is_ok());
    let plain = match wanted {
        "f32" | "f64" => "a number",
        "a boolean" => "true or false",
        "a string" | "a borrowed string" | "path string" => "text",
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
