//! Text as XML content. quick-xml's `escape` returns a new string and lets through characters that
//! XML forbids, so this appends in place and replaces those.

use std::fmt::Write;

use conneg_core::Output;

use super::name;

const IN_TEXT: u8 = 1;
const IN_ATTRIBUTE: u8 = 2;

/// Where each byte needs a closer look.
const SPECIAL: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'\t' | b'\n' | b'"' => IN_ATTRIBUTE,
            // 0xef starts U+FFFE and U+FFFF.
            ..0x20 | b'<' | b'>' | b'&' | 0xef => IN_TEXT | IN_ATTRIBUTE,
            _ => 0,
        };
        byte += 1;
    }
    table
};

#[inline]
pub(crate) fn text(out: &mut Vec<u8>, text: &str) {
    append(out, text, IN_TEXT);
}

/// Appends ` name="value"`.
pub(crate) fn attribute(out: &mut Vec<u8>, name: &str, value: &str) {
    out.push(b' ');
    out.extend_from_slice(name.as_bytes());
    out.extend_from_slice(b"=\"");
    append(out, value, IN_ATTRIBUTE);
    out.push(b'"');
}

#[inline]
fn append(out: &mut Vec<u8>, text: &str, place: u8) {
    if text.bytes().fold(0, |found, byte| found | SPECIAL[usize::from(byte)]) & place == 0 {
        out.extend_from_slice(text.as_bytes());
    } else {
        append_escaped(out, text.as_bytes(), place);
    }
}

fn append_escaped(out: &mut Vec<u8>, mut rest: &[u8], place: u8) {
    while let Some(at) = rest.iter().position(|byte| SPECIAL[usize::from(*byte)] & place != 0) {
        out.extend_from_slice(&rest[..at]);
        let (replacement, length): (&[u8], usize) = match &rest[at..] {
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
    out.extend_from_slice(rest);
}

/// Under a legacy charset: declares it, so that a saved copy opens, and escapes what it lacks.
pub(crate) fn missing(output: &mut Output<'_>) {
    let Some(charset) = output.charset().filter(|charset| !charset.is_unicode()) else { return };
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
