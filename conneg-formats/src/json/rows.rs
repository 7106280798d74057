//! Reads a JSON array, or one value on each line, from a body that arrives in pieces. Only the end
//! of each value is found here: `read` reads it.

use conneg_core::shape::Shape;
use conneg_core::{ReadError, ReadErrorKind, Representable, RowInput, RowReader, engine};
use serde::de::DeserializeOwned;

use super::read;

/// Unlike ASCII's, JSON's white space has no form feed.
const SPACE: [char; 4] = [' ', '\t', '\r', '\n'];

/// What comes next in an array.
#[derive(Clone, Copy, Default)]
pub(super) enum ArrayRows {
    #[default]
    Opening,
    FirstItem,
    Item,
    Comma,
    Nothing,
}

impl<T> RowReader<T> for ArrayRows
where
    T: DeserializeOwned + Representable,
{
    fn read(&mut self, input: &mut RowInput<'_, T>) -> Result<(), ReadError> {
        loop {
            let text = input.text().trim_start_matches(SPACE);
            input.skip(input.text().len() - text.len());
            let malformed = |cause: &str| {
                Err(ReadError::malformed(format!("not well-formed JSON: {cause}"))
                    .at_offset(text, 0))
            };
            *self = match (*self, text.as_bytes().first()) {
                (Self::Nothing, None) => return Ok(()),
                (_, None) if !input.is_last() => return Ok(()),
                (Self::Opening, None) => return Err(ReadError::empty()),
                (_, None) => return malformed("the body ends before the list does"),
                (Self::Opening, Some(b'[')) => Self::FirstItem,
                (Self::Opening, Some(b'{')) => {
                    return Err(ReadError::mismatch("expected a list, found an object"));
                }
                (Self::Opening, Some(_)) => {
                    crate::scalar::fence::refuse(text)?;
                    return malformed("expected a list, which starts with [");
                }
                (Self::FirstItem | Self::Comma, Some(b']')) => Self::Nothing,
                (Self::Comma, Some(b',')) => Self::Item,
                (Self::Comma, Some(_)) => return malformed("expected , or ]"),
                (Self::Nothing, Some(_)) => return malformed("text follows the list"),
                (_, Some(b',' | b']' | b'}')) => return malformed("expected a value"),
                (Self::FirstItem | Self::Item, Some(_)) => {
                    let length = match value_length(text.as_bytes()) {
                        Some(length) => length,
                        None if input.is_last() => {
                            return malformed("the body ends within a value");
                        }
                        None => return Ok(()),
                    };
                    match engine::read(Shape::of::<T>().read(), &mut |row| {
                        read::value(&text[..length], row)
                    }) {
                        Err(error) if error.kind() == ReadErrorKind::Malformed => {
                            return Err(error);
                        }
                        row => input.push(length, row)?,
                    }
                    *self = Self::Comma;
                    continue;
                }
            };
            input.skip(1);
        }
    }
}

/// The length of the value that `bytes` starts with, if its end has arrived.
fn value_length(bytes: &[u8]) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match *bytes.get(at)? {
            b'"' => loop {
                at += 1 + memchr::memchr2(b'"', b'\\', bytes.get(at + 1..)?)?;
                if bytes[at] == b'"' {
                    break;
                }
                at += 1;
            },
            b'[' | b'{' => depth += 1,
            b']' | b'}' | b',' if depth == 0 => return Some(at),
            b']' | b'}' if depth == 1 => return Some(at + 1),
            b']' | b'}' => depth -= 1,
            _ => {}
        }
        at += 1;
    }
}

/// Stands for bytes that are not UTF-8. JSON allows it nowhere, so its line is sure to be refused.
const NOT_UTF8: char = '\u{1}';

/// NDJSON. A row's number is that of its line.
#[derive(Default)]
pub(crate) struct LineRows {
    lines: usize,
    has_rows: bool,
    /// Whether the last line ended in a CR, whose LF may be still to come.
    follows_return: bool,
}

impl<T> RowReader<T> for LineRows
where
    T: DeserializeOwned + Representable,
{
    fn read(&mut self, input: &mut RowInput<'_, T>) -> Result<(), ReadError> {
        while !input.text().is_empty() {
            if std::mem::take(&mut self.follows_return) && input.text().starts_with('\n') {
                input.skip(1);
                continue;
            }
            let text = input.text();
            let line = match memchr::memchr2(b'\n', b'\r', text.as_bytes()) {
                Some(end) => &text[..=end],
                None if input.is_last() => text,
                None => break,
            };
            (self.lines, self.follows_return) = (self.lines + 1, line.ends_with('\r'));
            match line.trim_end_matches(SPACE) {
                blank if blank.trim_ascii().is_empty() => input.skip(line.len()),
                value => {
                    let is_first = !std::mem::replace(&mut self.has_rows, true);
                    // An array that a program has indented: no later line would be a row either.
                    if is_first && value.trim_ascii() == "[" {
                        return Err(ReadError::malformed(read::ONE_ARRAY));
                    }
                    let layout = Shape::of::<T>().read();
                    let row =
                        engine::read(layout, &mut |row| read::value(value, row)).map_err(|error| {
                            if let Some(offset) = value.find(NOT_UTF8) {
                                let message = "the line is not valid UTF-8; save it as UTF-8";
                                return ReadError::malformed(message).at_offset(value, offset);
                            }
                            match is_first && read::is_whole_list(value, layout) {
                                true => ReadError::new(error.kind(), read::ONE_ARRAY),
                                false => error,
                            }
                        });
                    input.push(line.len(), row.map_err(|error| error.in_row(self.lines)))?;
                }
            }
        }
        if input.is_last() && !self.has_rows { Err(ReadError::empty()) } else { Ok(()) }
    }

    fn substitute(&self) -> Option<char> {
        Some(NOT_UTF8)
    }
}
