//! From bytes to text, for a body that arrives in pieces, which may end in the middle of a character.

use super::ReadError;
use super::decoding::{by_mark, by_zeros, decode_as, has_wide_letters, is_big_endian};

/// Enough for two byte order marks.
const MARK_BYTES: usize = 6;

/// How much of the body's start a format sees, to find a declared charset in.
const START_BYTES: usize = 256;

pub(super) struct Decoder {
    /// The charset. `None` while none is stated and all text so far is ASCII.
    label: Option<String>,
    /// The start of the body. Empty until the byte order mark has been looked for.
    start: Vec<u8>,
    undecoded: Vec<u8>,
    /// What to put for bytes that are not UTF-8, in place of failing.
    substitute: Option<char>,
    /// The last few bytes, if neither a label nor the body's start gave the charset.
    recent: Option<Vec<u8>>,
}

impl Decoder {
    pub fn new(stated: Option<String>, substitute: Option<char>) -> Self {
        let label = stated.map(|label| label.trim().to_ascii_lowercase());
        Self { label, start: Vec::new(), undecoded: Vec::new(), substitute, recent: None }
    }

    /// How many bytes wait for the rest of their character.
    pub fn held(&self) -> usize {
        self.undecoded.len()
    }

    /// Appends the whole characters to `text`. `guess` is [`RowReader::charset`](super::RowReader::charset).
    pub fn push(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        text: &mut String,
        guess: impl FnOnce(&[u8], bool) -> Option<String>,
    ) -> Result<(), ReadError> {
        let searched = if self.start.is_empty() { 0 } else { self.undecoded.len() };
        self.undecoded.extend_from_slice(bytes);
        if self.start.is_empty() {
            if self.undecoded.len() < MARK_BYTES && !is_last {
                return Ok(());
            }
            self.start = self.undecoded[..self.undecoded.len().min(START_BYTES)].to_vec();
            self.take_mark();
            if self.label.is_none() {
                refuse_wide_text(self.recent.insert(Vec::new()), &self.undecoded)?;
            }
        } else {
            self.start.extend(bytes.iter().take(START_BYTES - self.start.len()));
            self.recent.iter_mut().try_for_each(|recent| refuse_wide_text(recent, bytes))?;
        }
        let whole = |label: &str| match is_last {
            true => &self.undecoded[..],
            false => &self.undecoded[..whole_characters(label, &self.undecoded, searched)],
        };
        if self.label.is_none() && !whole("utf-8").is_ascii() {
            let guess = guess(&self.start, str::from_utf8(whole("utf-8")).is_ok());
            self.label = Some(guess.unwrap_or_else(|| "utf-8".to_owned()));
        }
        let label = self.label.as_deref().unwrap_or("utf-8");
        let piece = whole(label);
        match (decode_as(label, piece), self.substitute) {
            (Err(_), Some(substitute)) if matches!(label, "utf-8" | "utf8") => {
                for chunk in piece.utf8_chunks() {
                    text.push_str(chunk.valid());
                    text.extend((!chunk.invalid().is_empty()).then_some(substitute));
                }
            }
            (decoded, _) => text.push_str(&decoded?),
        }
        self.undecoded.drain(..piece.len());
        Ok(())
    }

    /// Settles what the first bytes show, so that every piece is read in the same byte order.
    fn take_mark(&mut self) {
        let bytes = &self.undecoded;
        let (label, rest) = match (by_mark(bytes), self.label.as_deref()) {
            (Some((label, rest)), _) => (Some(label), rest),
            (None, None) => (by_zeros(&bytes[..bytes.len() & !1]), &bytes[..]),
            (None, Some("utf-16" | "utf16" | "unicode")) => {
                (Some(if is_big_endian(bytes) { "utf-16be" } else { "utf-16le" }), &bytes[..])
            }
            (None, Some("utf-32")) => {
                (Some(if bytes.first() == Some(&0) { "utf-32be" } else { "utf-32le" }), &bytes[..])
            }
            (None, Some(_)) => return,
        };
        self.label = label.map(str::to_owned);
        self.undecoded.drain(..bytes.len() - rest.len());
    }
}

/// A whole body can show by its end that it is UTF-16. Here the start has been read as UTF-8 by then.
fn refuse_wide_text(recent: &mut Vec<u8>, bytes: &[u8]) -> Result<(), ReadError> {
    const KEPT: usize = 5;
    recent.extend(bytes.iter().take(KEPT));
    if has_wide_letters(recent) || (bytes.contains(&0) && has_wide_letters(bytes)) {
        return Err(ReadError::malformed(
            "the text seems to be UTF-16 with no byte order mark; save it as UTF-8, or state its charset",
        ));
    }
    recent.extend(&bytes[bytes.len().saturating_sub(KEPT).max(KEPT).min(bytes.len())..]);
    recent.drain(..recent.len().saturating_sub(KEPT));
    Ok(())
}

/// The length of the longest start of `bytes` that surely ends with a whole character. The first
/// `searched` of them were held back the last time.
fn whole_characters(label: &str, bytes: &[u8], searched: usize) -> usize {
    let after_last = |limit: u8| {
        bytes[searched..].iter().rposition(|byte| *byte < limit).map_or(0, |at| searched + at + 1)
    };
    let even = bytes.len() & !1;
    match (label, bytes) {
        ("utf-8" | "utf8", [.., 0xc0..=0xff]) => bytes.len() - 1,
        ("utf-8" | "utf8", [.., 0xe0..=0xff, 0x80..0xc0]) => bytes.len() - 2,
        ("utf-8" | "utf8", [.., 0xf0..=0xff, 0x80..0xc0, 0x80..0xc0]) => bytes.len() - 3,
        ("utf-8" | "utf8", _) => bytes.len(),
        ("utf-16le", _) if matches!(bytes[..even], [.., _, 0xd8..0xdc]) => even - 2,
        ("utf-16be", _) if matches!(bytes[..even], [.., 0xd8..0xdc, _]) => even - 2,
        ("utf-16le" | "utf-16be", _) => even,
        ("utf-32le" | "utf-32be", _) => bytes.len() & !3,
        // ISO-2022-JP is back in ASCII only at the end of a line.
        _ if label.contains("2022") => after_last(b'\r' + 1),
        // No legacy charset has a byte below `0` inside a character.
        _ => after_last(b'0'),
    }
}
