//! A place in a MessagePack or CBOR body, and the ways to move on from it with no type in mind.

use std::marker::PhantomData;

use conneg_core::__private::{Bookmark, Guide};
use conneg_core::{MAX_DEPTH, ReadError};

use super::syntax::{BREAK, Head, Syntax, Taken, Token, UNKNOWN_LENGTH};

pub(super) struct Cursor<'de, S> {
    body: &'de [u8],
    pub rest: &'de [u8],
    pub depth: usize,
    syntax: PhantomData<S>,
}

impl<'de, S: Syntax> Cursor<'de, S> {
    #[inline]
    pub fn new(body: &'de [u8]) -> Self {
        Self { body, rest: body, depth: 0, syntax: PhantomData }
    }

    pub fn offset(&self) -> usize {
        self.body.len() - self.rest.len()
    }

    fn seek(&mut self, offset: usize) {
        self.rest = &self.body[offset..];
    }

    #[cold]
    fn malformed(&self, cause: &str) -> ReadError {
        ReadError::malformed(format!(
            "not well-formed {} at byte {}: {cause}",
            S::NAME,
            self.offset()
        ))
    }

    /// Fails unless the body ends here.
    #[inline]
    pub fn end(&self) -> Result<(), ReadError> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.malformed("more follows the value")) }
    }

    /// Passes what `read` finds next, if it finds anything.
    #[inline]
    pub fn take<T>(&mut self, read: impl FnOnce(&'de [u8]) -> Taken<'de, T>) -> Option<T> {
        let (value, rest) = read(self.rest)?;
        self.rest = rest;
        Some(value)
    }

    /// Passes `byte` if it comes next.
    #[inline]
    pub fn takes(&mut self, byte: u8) -> bool {
        self.take(|bytes| Some(((), bytes.strip_prefix(&[byte])?))).is_some()
    }

    pub fn token(&mut self) -> Result<Token<'de>, ReadError> {
        S::token(&mut self.rest).map_err(|cause| self.malformed(cause))
    }

    /// The next token that is no tag, with the last tag before it.
    pub fn tagged(&mut self) -> Result<(Option<u64>, Token<'de>), ReadError> {
        let mut tag = None;
        loop {
            match self.token()? {
                Token::Tag(number) => tag = Some(number),
                token => return Ok((tag, token)),
            }
        }
    }

    /// Like [`tagged`](Self::tagged), but passes nothing.
    pub fn peek(&self) -> Option<(Option<u64>, Token<'de>)> {
        Self { syntax: PhantomData, ..*self }.tagged().ok()
    }

    /// Counts one more level of nesting.
    #[inline]
    pub fn enter(&mut self) -> Result<(), ReadError> {
        if self.depth == MAX_DEPTH {
            return Err(ReadError::too_deep());
        }
        self.depth += 1;
        Ok(())
    }

    /// Counts off one of the parts that are `left`, and says whether there was one.
    #[inline]
    pub fn has_part(&mut self, left: &mut usize) -> bool {
        if S::IS_CBOR && *left == UNKNOWN_LENGTH {
            *left = if self.takes(BREAK) { 0 } else { UNKNOWN_LENGTH };
            return *left != 0;
        }
        let has_part = *left != 0;
        *left = left.wrapping_sub(has_part.into());
        has_part
    }

    /// Passes a value, and checks that it is well-formed.
    pub fn skip(&mut self) -> Result<(), ReadError> {
        self.skip_by(None)
    }

    /// A `guide` has bookmarks, without which a deep value would be scanned once for each level.
    fn skip_by(&mut self, guide: Option<&Guide>) -> Result<(), ReadError> {
        let (head, mut left) = match self.tagged()?.1 {
            Token::Array(length) => (Head::Array, length),
            Token::Map(length) => (Head::Map, length),
            _ => return Ok(()),
        };
        if let Some(bookmark) = guide.and_then(|guide| guide.bookmark(self.offset())) {
            self.seek(bookmark.offset);
            left = without(bookmark.count, left);
        }
        self.enter()?;
        while self.has_part(&mut left) {
            self.skip_part(head, guide)?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Passes an item of an array, or a key of a map with its value.
    fn skip_part(&mut self, head: Head, guide: Option<&Guide>) -> Result<(), ReadError> {
        if matches!(head, Head::Map) {
            self.skip()?;
        }
        self.skip_by(guide)
    }

    /// Passes the checked parts of the array or map that has just been entered, and returns how
    /// many of its `length` are left.
    #[cold]
    pub fn resume(&mut self, guide: &Guide, head: Head, length: usize) -> Result<usize, ReadError> {
        let (start, count) = (self.offset(), guide.take_skipped());
        if count > 0 {
            let bookmark = guide.bookmark(start).unwrap_or(Bookmark { count: 0, offset: start });
            self.seek(bookmark.offset);
            (bookmark.count..count).try_for_each(|_| self.skip_part(head, Some(guide)))?;
            guide.keep(start, Bookmark { count, offset: self.offset() });
            guide.refund(self.offset() - start);
        }
        Ok(without(count, length))
    }
}

/// How many parts of an array or map of this `length` follow the first `count`.
fn without(count: usize, length: usize) -> usize {
    if length == UNKNOWN_LENGTH { length } else { length.saturating_sub(count) }
}
