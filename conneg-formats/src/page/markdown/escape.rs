//! Escapes text, so that CommonMark and GitHub's extensions of it read back the same characters.

use std::fmt::Write;

/// Appends text that may start a line, where more characters have a meaning.
pub(crate) fn line(text: &str, out: &mut String) {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let marker = match &text.as_bytes()[digits..] {
        [b'#' | b'-' | b'+' | b'=' | b':', ..] if digits == 0 => Some(0),
        [b'.' | b')'] | [b'.' | b')', b' ', ..] if digits > 0 => Some(digits),
        _ => None,
    };
    escape(text, marker, out);
}

/// Appends text within a line or a table's cell.
pub(crate) fn inline(text: &str, out: &mut String) {
    escape(text, None, out);
}

/// `marker` is the offset of a character that would start a heading, a list or a rule.
fn escape(text: &str, marker: Option<usize>, out: &mut String) {
    for (at, letter) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + letter.len_utf8()..]);
        let needs_backslash = match letter {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '$' => true,
            '&' => !after.starts_with(' '),
            // At the end, these would close a heading, or make an image of a link that follows.
            '#' | '!' if after.is_empty() => true,
            // Within a word it is never emphasis, and `unit_price` stays readable.
            '_' => {
                !(before.ends_with(char::is_alphanumeric)
                    && after.starts_with(char::is_alphanumeric))
            }
            // These three would make a link of a bare address.
            '@' => true,
            ':' if after.starts_with("//") => true,
            '.' if ends_with_www(before) => true,
            _ => marker == Some(at),
        };
        let would_be_trimmed = letter.is_whitespace() && (before.is_empty() || after.is_empty());
        if letter == '\0' {
            out.push(char::REPLACEMENT_CHARACTER);
        } else if letter.is_ascii_control() || would_be_trimmed {
            let _ = write!(out, "&#{};", u32::from(letter));
        } else {
            out.extend(needs_backslash.then_some('\\'));
            out.push(letter);
        }
    }
}

fn ends_with_www(text: &str) -> bool {
    text.as_bytes().last_chunk::<3>().is_some_and(|end| end.eq_ignore_ascii_case(b"www"))
}
