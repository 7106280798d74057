//! JSON's syntax, as in RFC 8259: numbers and punctuation, and in `string` its strings, with no
//! type in mind.

mod string;

use std::str::FromStr;

use conneg_core::{MAX_DEPTH, ReadError};

use crate::scalar::plain;

/// A place in JSON text.
pub(crate) struct Scanner<'de> {
    pub text: &'de str,
    /// The offset of the next byte.
    pub at: usize,
    pub depth: usize,
    /// The last string that had escapes.
    unescaped: String,
}

impl<'de> Scanner<'de> {
    #[inline]
    pub fn new(text: &'de str) -> Self {
        Self { text, at: 0, depth: 0, unescaped: String::new() }
    }

    /// The byte at `offset`. The end of the text reads as a zero, which JSON allows nowhere.
    #[inline]
    pub fn byte(&self, offset: usize) -> u8 {
        self.text.as_bytes().get(offset).copied().unwrap_or(0)
    }

    /// Passes white space, and returns the byte after it.
    #[inline]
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
    #[inline]
    pub fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.byte(self.at) == byte || self.peek_past_spaces() == byte;
        if is_next {
            self.at += 1;
        }
        is_next
    }

    #[inline]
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
    #[inline]
    pub fn enter(&mut self) -> Result<(), ReadError> {
        self.at += 1;
        if self.depth == MAX_DEPTH {
            return Err(ReadError::too_deep().at_byte(self.at - 1));
        }
        self.depth += 1;
        Ok(())
    }

    /// Passes the comma before a part, or the `closing` bracket. Says whether a part follows.
    #[inline]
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

    /// Passes `true`, `false` or `null` if it comes next.
    #[inline]
    pub fn takes_word(&mut self, word: &'static str) -> bool {
        let rest = self.text.as_bytes().get(self.at..);
        let is_next = rest.is_some_and(|rest| rest.starts_with(word.as_bytes()));
        self.at += if is_next { word.len() } else { 0 };
        is_next
    }

    pub fn word(&mut self, word: &'static str) -> Result<(), ReadError> {
        if self.takes_word(word) { Ok(()) } else { Err(self.unexpected("a value")) }
    }

    /// Passes nothing unless `read` finds what it looks for.
    #[inline]
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    /// Reads the number that `read` finds, if that is all of it. Otherwise passes nothing.
    #[inline]
    pub fn plain_number<T>(
        &mut self,
        read: impl FnOnce(&[u8], usize) -> Option<(T, usize)>,
    ) -> Option<T> {
        let (number, end) = read(self.text.as_bytes(), self.at)?;
        if matches!(self.byte(end), b'.' | b'e' | b'E') {
            return None;
        }
        self.at = end;
        Some(number)
    }

    /// Reads any number that this float can hold. Otherwise passes nothing.
    #[inline(never)]
    pub fn any_float<F: FromStr + Into<f64> + Copy>(&mut self) -> Option<F> {
        self.attempt(|it| it.number().ok()?.parse().ok().filter(|it: &F| (*it).into().is_finite()))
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
        self.at = plain::digits(self.text.as_bytes(), start, &mut 0);
        if self.at > start { Ok(()) } else { Err(self.unexpected("a digit")) }
    }

    /// Passes the quote that opens a key.
    #[inline]
    pub fn open_key(&mut self) -> Result<(), ReadError> {
        self.expect(b'"', "a name in double quotes")
    }

    #[inline]
    pub fn colon(&mut self) -> Result<(), ReadError> {
        self.expect(b':', "a colon")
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
