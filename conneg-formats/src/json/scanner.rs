//! JSON's syntax, as in RFC 8259: strings, numbers and punctuation, with no type in mind.

use conneg_core::{MAX_DEPTH, ReadError};
use serde::de::Visitor;

use super::special;

/// The powers of ten that an `f64` holds exactly, as far as a `u64` has digits.
const POWERS: [f64; 20] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19,
];

/// So many digits always fit a `u64`.
const SAFE_DIGITS: usize = 19;

/// A place in JSON text.
pub(crate) struct Scanner<'de> {
    pub text: &'de str,
    /// The offset of the next byte.
    pub at: usize,
    pub depth: usize,
    /// The last string that had escapes.
    unescaped: String,
}

/// A string's content.
pub(crate) enum Content<'de, 's> {
    Borrowed(&'de str),
    Unescaped(&'s str),
}

impl<'de> Content<'de, '_> {
    #[inline(always)]
    pub fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self {
            Self::Borrowed(text) => visitor.visit_borrowed_str(text),
            Self::Unescaped(text) => visitor.visit_str(text),
        }
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Unescaped(text) => text,
        }
    }
}

impl<'de> Scanner<'de> {
    #[inline]
    pub fn new(text: &'de str) -> Self {
        Self { text, at: 0, depth: 0, unescaped: String::new() }
    }

    /// The byte at `offset`. The end of the text reads as a zero, which JSON allows nowhere.
    #[inline(always)]
    fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(offset).copied().unwrap_or(0)
    }

    /// Passes white space, and returns the byte after it.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        match self.byte(self.at) {
            byte @ b'!'.. => byte,
            _ => self.peek_past_spaces(),
        }
    }

    #[inline(never)]
    fn peek_past_spaces(&mut self) -> u8 {
        let mut at = self.at;
        while matches!(self.byte(at), b' ' | b'\n' | b'\r' | b'\t') {
            at += 1;
        }
        self.at = at;
        self.byte(at)
    }

    /// Passes `byte` if it comes next.
    #[inline(always)]
    pub fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.byte(self.at) == byte || self.peek_past_spaces() == byte;
        if is_next {
            self.at += 1;
        }
        is_next
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8, expected: &'static str) -> Result<(), ReadError> {
        if self.takes(byte) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    #[cold]
    pub fn unexpected(&self, expected: &str) -> ReadError {
        let rest = &self.text[self.text.floor_char_boundary(self.at)..];
        let word = rest.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
        let found = if word.is_empty() { &rest[..rest.ceil_char_boundary(1)] } else { word };
        match found {
            "" => self.malformed("the text ends within a value"),
            _ => self.malformed(&format!(
                "expected {expected}, found \"{}\"",
                ReadError::excerpt(found)
            )),
        }
    }

    #[cold]
    fn malformed(&self, cause: &str) -> ReadError {
        let offset = self.at.min(self.text.len().saturating_sub(1));
        ReadError::malformed(format!("not well-formed JSON: {cause}")).at_byte(offset)
    }

    /// Fails unless only white space is left.
    #[inline]
    pub fn end(&mut self) -> Result<(), ReadError> {
        self.peek();
        if self.at == self.text.len() {
            Ok(())
        } else {
            Err(self.malformed("more follows the value"))
        }
    }

    /// Passes the bracket that opens a list or an object.
    #[inline(always)]
    pub fn enter(&mut self) -> Result<(), ReadError> {
        self.at += 1;
        if self.depth == MAX_DEPTH {
            return Err(ReadError::too_deep().at_byte(self.at - 1));
        }
        self.depth += 1;
        Ok(())
    }

    /// Passes the comma before a part, or the `closing` bracket. Says whether a part follows.
    #[inline(always)]
    pub fn has_part(&mut self, is_first: bool, closing: u8) -> Result<bool, ReadError> {
        if !is_first && self.takes(b',') {
            Ok(true)
        } else if self.takes(closing) {
            Ok(false)
        } else if is_first {
            Ok(true)
        } else {
            Err(self.unexpected(if closing == b']' { "a comma or ]" } else { "a comma or }" }))
        }
    }

    /// Passes `true`, `false` or `null`.
    #[inline(always)]
    pub fn word(&mut self, word: &'static str) -> Result<(), ReadError> {
        if !self
            .text
            .as_bytes()
            .get(self.at..)
            .is_some_and(|rest| rest.starts_with(word.as_bytes()))
        {
            return Err(self.unexpected("a value"));
        }
        self.at += word.len();
        Ok(())
    }

    /// Reads a string whose opening quote has been passed.
    #[inline(always)]
    pub fn string(&mut self) -> Result<Content<'de, '_>, ReadError> {
        let (start, end) = (self.at, special::find(self.text.as_bytes(), self.at));
        if self.byte(end) == b'"'
            && let Some(text) = self.text.get(start..end)
        {
            self.at = end + 1;
            return Ok(Content::Borrowed(text));
        }
        self.unescape(end).map(Content::Unescaped)
    }

    /// Reads on from the special byte at `end`.
    #[inline(never)]
    fn unescape(&mut self, mut end: usize) -> Result<&str, ReadError> {
        let (text, mut is_whole) = (self.text, true);
        self.unescaped.clear();
        loop {
            self.unescaped.push_str(&text[self.at..end]);
            self.at = end;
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

    /// Passes a special byte, and says whether it was the closing quote and not a backslash.
    #[inline(always)]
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
        let digits: &[u8; 4] = self.text.as_bytes().get(at..)?.first_chunk()?;
        digits.iter().try_fold(0, |unit, digit| Some(unit << 4 | char::from(*digit).to_digit(16)?))
    }

    /// Adds the digits from `at` on to `value`, which wraps, and returns where they end.
    #[inline(always)]
    fn digits(&self, mut at: usize, value: &mut u64) -> usize {
        while let digit @ 0..=9 = self.byte(at).wrapping_sub(b'0') {
            *value = value.wrapping_mul(10).wrapping_add(digit.into());
            at += 1;
        }
        at
    }

    /// The digits before any decimal point, and where they end.
    #[inline(always)]
    fn whole_part(&self, start: usize) -> Option<(u64, usize)> {
        let mut value = 0;
        let end = self.digits(start, &mut value);
        (end - start == 1
            || (end > start && end - start <= SAFE_DIGITS && self.byte(start) != b'0'))
            .then_some((value, end))
    }

    /// Reads a number that is only a few digits, after `sign` bytes. Otherwise passes nothing.
    #[inline(always)]
    pub fn plain_integer(&mut self, sign: usize) -> Option<u64> {
        let (value, end) = self.whole_part(self.at + sign)?;
        if matches!(self.byte(end), b'.' | b'e' | b'E') || (sign > 0 && value.cast_signed() <= 0) {
            return None;
        }
        self.at = end;
        Some(value)
    }

    /// Reads a number that one exact division gives. Otherwise passes nothing.
    #[inline]
    pub fn plain_float(&mut self) -> Option<f64> {
        let is_negative = self.byte(self.at) == b'-';
        let start = self.at + usize::from(is_negative);
        let (mut value, point) = self.whole_part(start)?;
        let (mut end, mut places) = (point, 0);
        if self.byte(point) == b'.' {
            end = self.digits(point + 1, &mut value);
            places = end - point - 1;
            if places == 0 || end - start > SAFE_DIGITS {
                return None;
            }
        }
        if value > 1 << f64::MANTISSA_DIGITS || matches!(self.byte(end), b'e' | b'E') {
            return None;
        }
        self.at = end;
        let size = value.cast_signed() as f64 / POWERS.get(places)?;
        Some(if is_negative { -size } else { size })
    }

    /// Reads any number, as its text.
    pub fn number(&mut self) -> Result<&'de str, ReadError> {
        let start = self.at;
        self.at += usize::from(self.byte(self.at) == b'-');
        if self.byte(self.at) == b'0' && self.byte(self.at + 1).is_ascii_digit() {
            return Err(self.malformed("a number cannot start with a needless zero"));
        }
        self.some_digits()?;
        if self.byte(self.at) == b'.' {
            self.at += 1;
            self.some_digits()?;
        }
        if matches!(self.byte(self.at), b'e' | b'E') {
            self.at += 1 + usize::from(matches!(self.byte(self.at + 1), b'+' | b'-'));
            self.some_digits()?;
        }
        Ok(&self.text[start..self.at])
    }

    #[inline]
    fn some_digits(&mut self) -> Result<(), ReadError> {
        let start = self.at;
        self.at = self.digits(start, &mut 0);
        if self.at > start { Ok(()) } else { Err(self.unexpected("a digit")) }
    }

    /// Passes the quote that opens a key.
    #[inline(always)]
    pub fn open_key(&mut self) -> Result<(), ReadError> {
        self.expect(b'"', "a name in double quotes")
    }

    #[inline(always)]
    pub fn colon(&mut self) -> Result<(), ReadError> {
        self.expect(b':', "a colon")
    }

    fn skip_string(&mut self) -> Result<(), ReadError> {
        loop {
            self.at = special::find(self.text.as_bytes(), self.at);
            if self.ends_string()? {
                return Ok(());
            }
            self.escape()?;
        }
    }

    /// Passes a key and its colon, if `closing` ends an object.
    pub fn skip_key(&mut self, closing: u8) -> Result<(), ReadError> {
        if closing == b'}' {
            self.open_key()?;
            self.skip_string()?;
            self.colon()?;
        }
        Ok(())
    }

    /// Passes a value, and checks that it is well-formed.
    pub fn skip(&mut self) -> Result<(), ReadError> {
        match self.peek() {
            b'"' => {
                self.at += 1;
                self.skip_string()
            }
            b'-' | b'0'..=b'9' => self.number().map(drop),
            b't' => self.word("true"),
            b'f' => self.word("false"),
            opening @ (b'[' | b'{') => {
                let (closing, mut is_first) = (if opening == b'[' { b']' } else { b'}' }, true);
                self.enter()?;
                while self.has_part(std::mem::take(&mut is_first), closing)? {
                    self.skip_key(closing)?;
                    self.skip()?;
                }
                self.depth -= 1;
                Ok(())
            }
            _ => self.word("null"),
        }
    }
}
