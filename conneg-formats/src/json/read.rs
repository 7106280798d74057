//! Reads a whole JSON body: one value, or a list with an item on each line.

use conneg_core::__private::{Body, Bookmark, Ignore};
use conneg_core::engine::{Found, Hint, Parts, Seed, Source, Target, Visitor};
use conneg_core::shape::{Kind, Layout, Side};
use conneg_core::{Input, Pass, ReadError};

use super::de::Reader;
use super::scanner::Scanner;
use crate::scalar::fence;

pub(super) fn body(input: &Input<'_>, target: &mut Target<'_>) -> Result<(), ReadError> {
    value(&input.text()?, target)
}

/// Reads the one value in `text`.
pub(super) fn value(text: &str, target: &mut Target<'_>) -> Result<(), ReadError> {
    let body = Body { size: text.len(), guesses: None, check_syntax: Some(&|| check_form(text)) };
    let outcome = target.read_body(body, &mut |pass| {
        let mut reader = Reader::new(text, pass.guide());
        let outcome = pass.read_source(&mut reader).and_then(|()| reader.scanner.end());
        end_pass(pass, &reader, outcome)
    });
    outcome.map_err(|error| error.locate(text))
}

#[inline]
fn end_pass(
    pass: &Pass<'_>,
    reader: &Reader<'_, '_>,
    outcome: Result<(), ReadError>,
) -> Result<(), ReadError> {
    pass.doubt(reader.doubts);
    pass.guide().inspect(|guide| guide.spend(reader.scanner.at));
    outcome.map_err(|error| error.at_byte(reader.scanner.at.saturating_sub(1)))
}

/// Gives `seed` the well-formed `text` of a form's part, within a `pass` over the form.
#[cfg(feature = "multipart")]
pub(crate) fn field<'de>(
    text: &'de str,
    pass: &Pass<'_>,
    seed: Seed<'_, 'de>,
) -> Result<(), ReadError> {
    let mut reader = Reader::new(text, pass.guide());
    // Offsets are those of one part, so none of the last part's can be used.
    pass.guide().inspect(|guide| guide.forget_bookmarks());
    seed(&mut reader).inspect(|()| pass.doubt(reader.doubts))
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

/// Reads a list that has an item on each line that is not blank, or else one value.
pub(super) fn lines(input: &Input<'_>, target: &mut Target<'_>) -> Result<(), ReadError> {
    let text = &*input.text()?;
    let Kind::List(item) = target.layout().kind() else { return value(text, target) };
    match text.trim_ascii() {
        "" => return Err(ReadError::empty()),
        // serde would take this for one record with no fields.
        "[]" if matches!(item.read().kind(), Kind::Record(_)) => {
            return Err(ReadError::mismatch(ONE_ARRAY));
        }
        _ => {}
    }
    let body = Body { size: text.len(), guesses: None, check_syntax: Some(&|| check_lines(text)) };
    let outcome = target.read_body(body, &mut |pass| {
        let mut lines = Lines { text, next_line: 0, reader: Reader::new("", pass.guide()) };
        lines.resume(pass);
        let outcome = pass.read_source(&mut lines);
        end_pass(pass, &lines.reader, outcome)
    });
    outcome.map_err(|error| match is_whole_list(text, item.read()) {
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

/// Like [`check_form`], for each line.
fn check_lines(text: &str) -> Result<(), ReadError> {
    fence::refuse(text)?;
    let mut lines = Lines { text, next_line: 0, reader: Reader::new("", None) };
    while lines.next(&mut |line| line.read(Hint::Ignored, &mut Ignore))? {}
    Ok(())
}

/// The lines of a body, as a list.
struct Lines<'de, 'g> {
    text: &'de str,
    next_line: usize,
    /// Its text ends with the current line.
    reader: Reader<'de, 'g>,
}

impl Lines<'_, '_> {
    /// Passes the lines that earlier passes have checked.
    fn resume(&mut self, pass: &Pass<'_>) {
        let Some(guide) = pass.guide() else { return };
        // No list within a line starts at this offset.
        let bookmark = guide.bookmark(0).unwrap_or(Bookmark { count: 0, offset: 0 });
        let count = guide.take_skipped();
        self.next_line = bookmark.offset;
        for _ in bookmark.count..count {
            self.advance();
        }
        guide.keep(0, Bookmark { count, offset: self.next_line });
        guide.refund(self.next_line);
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

impl<'de> Parts<'de> for Lines<'de, '_> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        if !self.advance() {
            return Ok(false);
        }
        seed(&mut self.reader)?;
        self.reader.scanner.end().map(|()| true)
    }
}

impl<'de> Source<'de> for Lines<'de, '_> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        visitor.visit(Found::Seq(self))?;
        if self.advance() {
            Err(ReadError::mismatch("the list has too many items"))
        } else {
            Ok(())
        }
    }
}
