//! Splits the common kind of start tag, which needs none of quick-xml's care: ASCII names with no
//! prefix, and a few attributes with nothing to resolve in their values.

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
#[inline(always)]
pub(super) fn name_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| IN_NAME[usize::from(**byte)]).count()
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
