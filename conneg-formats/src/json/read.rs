//! Reads a whole JSON body: one value, or a list with an item on each line.

use conneg_core::__private::is_locating;
use conneg_core::shape::{Kind, Layout, Side};
use conneg_core::{Pass, ReadError};
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, IgnoredAny, SeqAccess, Visitor};

use super::de::Reader;
use super::scanner::Scanner;
use crate::guide::{Bookmark, Guide, reread};
use crate::scalar::fence;

/// Reads the one value in `text`.
#[inline]
pub(crate) fn value<T: DeserializeOwned>(
    text: &str,
    layout: &'static Layout,
) -> Result<T, ReadError> {
    let mut reader = Reader::new(text, None);
    let first =
        match T::deserialize(&mut reader).and_then(|value| reader.scanner.end().map(|()| value)) {
            Ok(value) if !reader.doubts.matter(layout) && !is_locating() => return Ok(value),
            first => first.err(),
        };
    check_form(text)
        .and_then(|()| {
            reread(layout, text.len(), first, &|pass, guide| value_pass(text, pass, guide))
        })
        .map_err(|error| error.locate(text))
}

/// Reads the well-formed `text` of a form's part, as a field of `record`. Without a guide it fails
/// where a number may have lost digits, so that the form is read again with one.
#[cfg(feature = "multipart")]
pub(crate) fn field<'de, S: DeserializeSeed<'de>>(
    text: &'de str,
    record: &'static Layout,
    guide: Option<&dyn Guide>,
    seed: S,
) -> Result<S::Value, ReadError> {
    let mut reader = Reader::new(text, guide);
    let value = seed.deserialize(&mut reader)?;
    if guide.is_none() && reader.doubts.matter(record) {
        return Err(ReadError::mismatch("a number in it cannot be read exactly"));
    }
    Ok(value)
}

/// One of the passes after the first.
fn value_pass(text: &str, pass: &Pass<'_>, guide: &dyn Guide) -> Result<(), ReadError> {
    let mut reader = Reader::new(text, Some(guide));
    let outcome = pass.read(&mut reader).and_then(|()| reader.scanner.end());
    guide.end_pass(reader.scanner.at);
    outcome.map_err(|error| error.at_byte(reader.scanner.at.saturating_sub(1)))
}

/// A body that is not well-formed says so, wherever the fault is.
pub(crate) fn check_form(text: &str) -> Result<(), ReadError> {
    if text.trim_ascii().is_empty() {
        return Err(ReadError::empty());
    }
    fence::refuse(text)?;
    let mut scanner = Scanner::new(text);
    scanner.skip().and_then(|()| scanner.end())
}

/// Reads a list that has an item on each line that is not blank.
pub(crate) fn lines<T: DeserializeOwned>(
    text: &str,
    layout: &'static Layout,
    item: &Layout,
) -> Result<T, ReadError> {
    match text.trim_ascii() {
        "" => return Err(ReadError::empty()),
        // serde would take this for one record with no fields.
        "[]" if matches!(item.kind(), Kind::Record(_)) => {
            return Err(ReadError::mismatch(ONE_ARRAY));
        }
        _ => {}
    }
    let mut lines = Lines::new(text, None);
    let first = match T::deserialize(&mut lines) {
        Ok(list) if !lines.reader.doubts.matter(layout) && !is_locating() => return Ok(list),
        first => first.err(),
    };
    check_lines(text)
        .and_then(|()| {
            reread(layout, text.len(), first, &|pass, guide| lines_pass(text, pass, guide))
        })
        .map_err(|error| match is_whole_list(text, item) {
            true => ReadError::new(error.kind(), ONE_ARRAY),
            false => error.locate(text),
        })
}

pub(super) const ONE_ARRAY: &str = "the body is one JSON array, but NDJSON has one item on each line, \
    with no brackets or commas around them; send it so, or as application/json";

/// Whether `text`, which failed to be read as lines of `item`, is all the items in one JSON array.
#[cold]
pub(super) fn is_whole_list(text: &str, item: &Layout) -> bool {
    let array = text.trim_ascii();
    let Some(inside) = array.strip_prefix('[') else { return false };
    let is_item = matches!(item.required(Side::Read).kind(), Kind::List(_) | Kind::Tuple(_))
        && !array.contains(['\n', '\r'])
        && !inside.trim_ascii_start().starts_with('[');
    !is_item && check_form(array).is_ok()
}

/// One of the passes after the first.
fn lines_pass(text: &str, pass: &Pass<'_>, guide: &dyn Guide) -> Result<(), ReadError> {
    let mut lines = Lines::new(text, Some(guide));
    // No list within a line starts at this offset.
    let bookmark = guide.jump(0).unwrap_or(Bookmark { count: 0, offset: 0 });
    let count = guide.take_skipped();
    lines.next_line = bookmark.offset;
    for _ in bookmark.count..count {
        lines.advance();
    }
    guide.keep(0, Bookmark { count, offset: lines.next_line });
    let outcome = pass.read(&mut lines);
    guide.end_pass(lines.reader.scanner.at);
    outcome.map_err(|error| error.at_byte(lines.reader.scanner.at.saturating_sub(1)))
}

/// Like [`check_form`], for each line.
fn check_lines(text: &str) -> Result<(), ReadError> {
    fence::refuse(text)?;
    let mut lines = Lines::new(text, None);
    while lines.next_element::<IgnoredAny>()?.is_some() {}
    Ok(())
}

/// The lines of a body, as a serde sequence.
struct Lines<'de, 'g> {
    text: &'de str,
    next_line: usize,
    /// Its text ends with the current line.
    reader: Reader<'de, 'g>,
}

impl<'de, 'g> Lines<'de, 'g> {
    fn new(text: &'de str, guide: Option<&'g dyn Guide>) -> Self {
        Self { text, next_line: 0, reader: Reader::new("", guide) }
    }

    /// Moves the reader to the next line that is not blank, and says whether there is one.
    fn advance(&mut self) -> bool {
        let rest = self.text[self.next_line..].trim_ascii_start();
        let start = self.text.len() - rest.len();
        self.next_line =
            start + memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        let scanner = &mut self.reader.scanner;
        (scanner.text, scanner.at, scanner.depth) = (&self.text[..self.next_line], start, 1);
        !rest.is_empty()
    }
}

impl<'de> SeqAccess<'de> for Lines<'de, '_> {
    type Error = ReadError;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        if !self.advance() {
            return Ok(None);
        }
        let item = seed.deserialize(&mut self.reader)?;
        self.reader.scanner.end().map(|()| Some(item))
    }
}

impl<'de> Deserializer<'de> for &mut Lines<'de, '_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let list = visitor.visit_seq(&mut *self)?;
        if self.advance() {
            Err(ReadError::mismatch("the list has too many items"))
        } else {
            Ok(list)
        }
    }

    one_kind!();
}
