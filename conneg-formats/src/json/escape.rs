//! Escapes that JSON does not need, but its surroundings do. The characters concerned can only
//! stand inside strings, so they are replaced in the finished text.

use std::fmt::Write;

use conneg_core::Output;

/// Escapes what the chosen charset lacks, and markup if a browser could render the response.
#[inline]
pub(crate) fn for_client(output: &mut Output<'_>) {
    let media_type = output.media_type();
    if media_type.essence() != "application/json" && !media_type.has_syntax("json") {
        markup(output);
    }
    missing(output);
}

/// Escapes what a browser would take for tags and entities.
pub(crate) fn markup(output: &mut Output<'_>) {
    characters(output, &['<', '>', '&']);
}

/// Escapes what the chosen charset lacks.
#[inline]
pub(crate) fn missing(output: &mut Output<'_>) {
    if output.charset().is_some_and(|charset| !charset.is_unicode()) {
        output.escape_missing(|_, character, text| push_escape(character, text));
    }
}

/// Escapes each of `unwanted`.
pub(crate) fn characters(output: &mut Output<'_>, unwanted: &[char]) {
    let Ok(text) = str::from_utf8(output.buffer()) else { return };
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if unwanted.contains(&character) {
            push_escape(character, &mut escaped);
        } else {
            escaped.push(character);
        }
    }
    *output.buffer() = escaped.into_bytes();
}

fn push_escape(character: char, text: &mut String) {
    for unit in character.encode_utf16(&mut [0; 2]) {
        let _ = write!(text, "\\u{unit:04x}");
    }
}
