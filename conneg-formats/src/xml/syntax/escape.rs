//! Text as XML content. quick-xml's `escape` returns a new string and lets through characters that
//! XML forbids, so this appends in place and replaces those.

use std::fmt::Write;

use conneg_core::{ByteSet, Charset, Output};

use super::name;

/// The bytes that need a closer look. 0xef starts U+FFFE and U+FFFF.
const IN_TEXT: ByteSet<4, true> = ByteSet::of([b'<', b'>', b'&', 0xef]).and_controls();
const IN_ATTRIBUTE: ByteSet<5, true> = ByteSet::of([b'<', b'>', b'&', 0xef, b'"']).and_controls();

#[inline]
pub(crate) fn text(out: &mut Vec<u8>, text: &str) {
    if IN_TEXT.is_in(text.as_bytes()) {
        append_escaped(out, text.as_bytes(), false);
    } else {
        out.extend_from_slice(text.as_bytes());
    }
}

/// Appends ` name="value"`.
#[inline]
pub(crate) fn attribute(out: &mut Vec<u8>, name: &str, value: &str) {
    out.push(b' ');
    out.extend_from_slice(name.as_bytes());
    out.extend_from_slice(b"=\"");
    append_escaped(out, value.as_bytes(), true);
    out.push(b'"');
}

fn append_escaped(out: &mut Vec<u8>, mut rest: &[u8], is_attribute: bool) {
    loop {
        let at = IN_ATTRIBUTE.position(rest);
        out.extend_from_slice(&rest[..at]);
        let (replacement, length): (&[u8], usize) = match &rest[at..] {
            [] => return,
            [b'"' | b'\t' | b'\n', ..] if !is_attribute => (&rest[at..=at], 1),
            [b'<', ..] => (b"&lt;", 1),
            [b'>', ..] => (b"&gt;", 1),
            [b'&', ..] => (b"&amp;", 1),
            [b'"', ..] => (b"&quot;", 1),
            [b'\t', ..] => (b"&#x9;", 1),
            [b'\n', ..] => (b"&#xA;", 1),
            [b'\r', ..] => (b"&#xD;", 1),
            [0xef, 0xbf, 0xbe | 0xbf, ..] => ("\u{fffd}".as_bytes(), 3),
            [0xef, ..] => (&[0xef], 1),
            _ => ("\u{fffd}".as_bytes(), 1),
        };
        out.extend_from_slice(replacement);
        rest = &rest[at + length..];
    }
}

/// Escapes what the charset lacks. A legacy charset is always declared, so that a saved copy opens.
pub(crate) fn for_charset(output: &mut Output<'_>, always_declares: bool) {
    let charset = output.charset().unwrap_or(Charset::UTF_8);
    if charset.is_unicode() && !always_declares {
        return;
    }
    let (mut in_tag, mut in_quotes) = (false, false);
    output.escape_missing(|passed, letter, text| {
        for byte in passed.bytes() {
            in_tag = (in_tag || byte == b'<') && byte != b'>';
            in_quotes ^= in_tag && byte == b'"';
        }
        if in_tag && !in_quotes {
            name::push_escape(letter, text);
        } else {
            let _ = write!(text, "&#x{:X};", u32::from(letter));
        }
    });
    if output.opens() {
        let declaration = format!(r#"<?xml version="1.0" encoding="{charset}"?>"#);
        output.buffer().splice(..0, declaration.bytes());
    }
}

/// Whether `text` is only white space. Unlike ASCII's, XML's has no form feed.
pub(crate) fn is_space(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'))
}
