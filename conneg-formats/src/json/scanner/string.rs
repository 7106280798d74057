//! The scanner's methods for strings and their escapes.

use conneg_core::__private::Str;
use conneg_core::ReadError;

use super::Scanner;
use crate::json::special;

impl<'de> Scanner<'de> {
    /// Reads a string whose opening quote has been passed.
    #[inline]
    pub fn string(&mut self) -> Result<Str<'de, '_>, ReadError> {
        let (start, end) = (self.at, special::find(self.text.as_bytes(), self.at));
        if self.byte(end) == b'"'
            && let Some(text) = self.text.get(start..end)
        {
            self.at = end + 1;
            return Ok(Str::Borrowed(text));
        }
        self.unescape(end).map(Str::Transient)
    }

    /// Reads a string that has no escape, with its quotes. It may pass the opening one in vain.
    #[inline(always)]
    pub fn plain_string(&mut self) -> Option<&'de str> {
        if !self.takes(b'"') {
            return None;
        }
        let end = special::find(self.text.as_bytes(), self.at);
        let text = self.text.get(self.at..end).filter(|_| self.byte(end) == b'"')?;
        self.at = end + 1;
        Some(text)
    }

    /// Reads a string of under 32 bytes that has no escape, with its quotes. Otherwise passes nothing.
    #[inline]
    pub fn short_string(&mut self) -> Option<&'de str> {
        let [b'"', window @ ..] = self.window::<33>(self.at)? else { return None };
        let ([first, second], _) = window.as_chunks() else { return None };
        let length =
            (special::marks(first) | special::marks(second) << 16).trailing_zeros() as usize;
        let start = self.at + 1;
        if *window.get(length)? != b'"' {
            return None;
        }
        let text = self.text.get(start..start + length)?;
        self.at = start + length + 1;
        Some(text)
    }

    /// Reads a short key that has no escape and no white space around it, from the comma to the
    /// colon. Otherwise passes nothing.
    #[inline]
    pub fn compact_name(&mut self, is_first: bool) -> Option<&'de str> {
        // The first key is one byte nearer, since the opening bracket has been passed.
        let from = self.at.wrapping_sub(is_first.into());
        let [before, b'"', window @ ..] = self.window::<21>(from)? else { return None };
        let length = (special::marks(window.first_chunk()?) | 1 << 16).trailing_zeros() as usize;
        let [b'"', b':', b'!'..=u8::MAX, ..] = window[length..] else { return None };
        if !is_first && *before != b',' {
            return None;
        }
        let name = self.text.get(from + 2..from + 2 + length)?;
        self.at = from + length + 4;
        Some(name)
    }

    #[inline]
    fn window<const N: usize>(&self, start: usize) -> Option<&'de [u8; N]> {
        self.text.as_bytes().get(start..)?.first_chunk()
    }

    /// Reads any well-formed string, with its quotes. Otherwise passes nothing.
    #[inline(never)]
    pub fn whole_string(&mut self) -> Option<Str<'de, '_>> {
        let borrowed =
            self.attempt(|scanner| match scanner.takes(b'"').then(|| scanner.string())?.ok()? {
                Str::Borrowed(text) => Some(Some(text)),
                Str::Transient(_) => Some(None),
            })?;
        Some(borrowed.map_or(Str::Transient(&self.unescaped), Str::Borrowed))
    }

    /// Reads on from the special byte at `end`.
    #[inline(never)]
    fn unescape(&mut self, mut end: usize) -> Result<&str, ReadError> {
        let (text, mut is_whole) = (self.text, true);
        self.unescaped.clear();
        loop {
            self.unescaped.push_str(&text[self.at..end]);
            self.at = end;
            if self.unescape_letters() {
                end = special::find(text.as_bytes(), self.at);
                continue;
            }
            if self.ends_string()? {
                break;
            }
            match self.escape()? {
                Some(character) => self.unescaped.push(character),
                None => is_whole = false,
            }
            end = special::find(text.as_bytes(), self.at);
        }
        if !is_whole {
            return Err(ReadError::mismatch(
                "the text has a \\u escape that is only half of a character",
            ));
        }
        Ok(&self.unescaped)
    }

    /// Reads a run of `\u` escapes, as Python writes every word that is not ASCII, and says
    /// whether there was one. It stops at a surrogate.
    #[inline]
    fn unescape_letters(&mut self) -> bool {
        let (start, mut rest) = (self.at, &self.text.as_bytes()[self.at..]);
        while let Some(([b'\\', b'u', digits @ ..], later)) = rest.split_first_chunk::<6>()
            && let Some(character) = hex(digits).and_then(char::from_u32)
        {
            self.unescaped.push(character);
            rest = later;
        }
        self.at = self.text.len() - rest.len();
        self.at > start
    }

    /// Passes a special byte, and says whether it was the closing quote and not a backslash.
    #[inline]
    fn ends_string(&mut self) -> Result<bool, ReadError> {
        let byte = self.byte(self.at);
        if byte < b' ' {
            return Err(self.malformed(match self.at < self.text.len() {
                true => {
                    "a line break or other control character in quotes must be escaped, as in \\n"
                }
                false => "the text ends before the closing quote",
            }));
        }
        self.at += 1;
        Ok(byte == b'"')
    }

    /// Reads what follows a backslash. `None` for half of a surrogate pair.
    #[inline(always)]
    fn escape(&mut self) -> Result<Option<char>, ReadError> {
        let character = match self.byte(self.at) {
            b'"' => '"',
            b'\\' => '\\',
            b'/' => '/',
            b'b' => '\u{8}',
            b'f' => '\u{c}',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            b'u' => return self.unicode_escape(),
            _ => return Err(self.unexpected("an escape such as \\n or \\\\ after a backslash")),
        };
        self.at += 1;
        Ok(Some(character))
    }

    /// Reads a `\u` escape from its `u` on, with the second half of a surrogate pair.
    fn unicode_escape(&mut self) -> Result<Option<char>, ReadError> {
        self.at += 1;
        let unit =
            self.code_unit(self.at).ok_or_else(|| self.unexpected("four hex digits after \\u"))?;
        self.at += 4;
        if let (0xd800..0xdc00, b'\\', b'u') = (unit, self.byte(self.at), self.byte(self.at + 1))
            && let Some(low @ 0xdc00..0xe000) = self.code_unit(self.at + 2)
        {
            self.at += 6;
            return Ok(char::from_u32(0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00)));
        }
        Ok(char::from_u32(unit))
    }

    #[inline]
    fn code_unit(&self, at: usize) -> Option<u32> {
        hex(self.text.as_bytes().get(at..)?.first_chunk()?)
    }

    /// Passes a string whose opening quote has been passed.
    pub(super) fn skip_string(&mut self) -> Result<(), ReadError> {
        loop {
            self.at = special::find(self.text.as_bytes(), self.at);
            if self.ends_string()? {
                return Ok(());
            }
            self.escape()?;
        }
    }
}

/// The value of each hex digit, and -1 for any other byte.
const HEX_VALUES: [i8; 256] = {
    let (mut values, mut byte) = ([-1; 256], 0);
    while byte < values.len() {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            values[byte] = value as i8;
        }
        byte += 1;
    }
    values
};

#[inline]
fn hex(digits: &[u8; 4]) -> Option<u32> {
    let [a, b, c, d] = digits.map(|digit| i32::from(HEX_VALUES[usize::from(digit)]));
    u32::try_from(a << 12 | b << 8 | c << 4 | d).ok()
}
