//! Splits the common kind of element, which needs none of quick-xml's care: an ASCII name with no
//! prefix, and a few attributes or some text with nothing to resolve.

use conneg_core::ByteSet;

const MOST_ATTRIBUTES: usize = 8;

const IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// The length of the name that `bytes` start with, whose first byte is known to be a letter.
#[inline]
pub(super) fn name_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| IN_NAME[usize::from(**byte)]).count()
}

/// The length of the text that `content` starts with, if `</name>` follows and it stands as it is.
#[inline]
pub(super) fn plain_text_length(name: &str, content: &[u8]) -> Option<usize> {
    let length = const { ByteSet::of(*b"<&\r") }.position(content);
    let [b'<', b'/', end_tag @ ..] = &content[length..] else { return None };
    matches!(end_tag.strip_prefix(name.as_bytes())?, [b'>', ..]).then_some(length)
}

/// What follows the name of a start tag.
pub(super) struct Attributes<'a> {
    pairs: [(&'a str, &'a str); MOST_ATTRIBUTES],
    count: usize,
    /// Up to and with the `>`.
    pub length: usize,
    /// Whether the tag ends in `/>`.
    pub is_empty_element: bool,
}

impl<'a> Attributes<'a> {
    /// `None` for any other kind of tag, well-formed or not.
    #[inline]
    pub fn split(text: &'a str) -> Option<Self> {
        let (mut pairs, mut count, mut rest) = ([("", ""); MOST_ATTRIBUTES], 0, text);
        let (is_empty_element, after) = loop {
            match rest.as_bytes() {
                [b'>', after @ ..] => break (false, after),
                [b'/', b'>', after @ ..] | [b' ', b'/', b'>', after @ ..] => break (true, after),
                [b' ', first, ..] if first.is_ascii_alphabetic() => {}
                _ => return None,
            }
            let (name, after) = rest[1..].split_at(name_length(&rest.as_bytes()[1..]));
            let quoted = after.strip_prefix("=\"")?;
            let end =
                quoted.bytes().position(|byte| matches!(byte, ..b' ' | b'"' | b'<' | b'&'))?;
            let (value, after) = quoted.split_at(end);
            if name == "xmlns" || pairs[..count].iter().any(|(known, _)| *known == name) {
                return None;
            }
            rest = after.strip_prefix('"')?;
            *pairs.get_mut(count)? = (name, value);
            count += 1;
        };
        Some(Self { pairs, count, length: text.len() - after.len(), is_empty_element })
    }

    /// Each name and value.
    pub fn pairs(&self) -> &[(&'a str, &'a str)] {
        &self.pairs[..self.count]
    }
}
