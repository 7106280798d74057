//! Reads a list one row at a time, from a body that arrives in pieces.
//!
//! A format's [`RowReader`] finds and reads rows. [`RowStream`] does the rest: it decodes the text,
//! keeps what is not yet a whole row, numbers rows and lines, and applies the limit.

use std::collections::VecDeque;
use std::fmt;

use super::pieces::Decoder;
use super::{Input, ReadError, ReadErrorKind, Rescans};

/// A reader may wait for this much text whatever the limit on a row, to look ahead in it.
pub const LOOK_AHEAD: usize = 64 * 1024;

/// What a formatter supplies for `Content<Streamed<T>>`, from [`Reads::row_reader`](crate::Reads::row_reader).
///
/// ```
/// use conneg::{ReadError, RowInput, RowReader};
///
/// struct NumberLines;
///
/// impl RowReader<u32> for NumberLines {
///     fn read(&mut self, input: &mut RowInput<'_, u32>) -> Result<(), ReadError> {
///         while let Some((line, _)) = input.text().split_once('\n') {
///             let number = line.parse().map_err(|_| ReadError::expected("a number", line));
///             input.push(line.len() + 1, number)?;
///         }
///         Ok(())
///     }
/// }
/// ```
pub trait RowReader<T>: Send {
    /// Takes the whole rows from the start of the text. What it leaves is there again in the next
    /// call, with more after it. Text that the last call leaves is an error.
    ///
    /// # Errors
    ///
    /// When nothing further can be read. An error in one row is [pushed](RowInput::push) instead.
    fn read(&mut self, input: &mut RowInput<'_, T>) -> Result<(), ReadError>;

    /// The charset, if not UTF-8, of a body that states none. It is asked once, at the first text
    /// that is not ASCII, with the start of the body and whether that text is valid UTF-8.
    fn charset(&self, _start: &[u8], _is_utf8: bool) -> Option<String> {
        None
    }

    /// What stands for bytes that are not UTF-8, if the reader then refuses only their row.
    #[doc(hidden)]
    fn substitute(&self) -> Option<char> {
        None
    }
}

/// The text that has arrived, and where a [`RowReader`] puts its rows.
///
/// ```
/// use conneg_core::{ReadError, RowInput};
///
/// /// Takes one word, unless more of it may be still to come.
/// fn take_word(input: &mut RowInput<'_, String>) -> Result<(), ReadError> {
///     let text = input.text();
///     match text.split_once(' ') {
///         Some((word, _)) => input.push(word.len() + 1, Ok(word.to_owned())),
///         None if input.is_last() => input.push(text.len(), Ok(text.to_owned())),
///         None => Ok(()),
///     }
/// }
/// ```
pub struct RowInput<'a, T> {
    text: &'a str,
    /// How much of the text has been taken, and how much of that `progress.position` is past.
    taken: usize,
    counted: usize,
    is_last: bool,
    row_limit: usize,
    progress: &'a mut Progress<T>,
}

struct Progress<T> {
    rows: VecDeque<Result<T, ReadError>>,
    count: usize,
    position: Position,
}

impl<'a, T> RowInput<'a, T> {
    /// The text that has not been taken.
    #[inline]
    pub fn text(&self) -> &'a str {
        &self.text[self.taken..]
    }

    /// Whether the body ends with this text.
    pub fn is_last(&self) -> bool {
        self.is_last
    }

    /// The most bytes that a row can have.
    pub fn row_limit(&self) -> usize {
        self.row_limit
    }

    /// Takes `length` bytes that hold no row.
    #[inline]
    pub fn skip(&mut self, length: usize) {
        self.taken += length;
    }

    /// Takes `length` bytes as a row. An error's line and column count from their start, and its
    /// row is the place in the list unless it is set.
    ///
    /// # Errors
    ///
    /// When that is more than the limit.
    #[inline]
    pub fn push(&mut self, length: usize, row: Result<T, ReadError>) -> Result<(), ReadError> {
        if length > self.row_limit {
            return Err(row_too_large(self.row_limit));
        }
        let row = row.map_err(|error| self.number(error));
        self.progress.rows.push_back(row);
        self.progress.count += 1;
        self.skip(length);
        Ok(())
    }

    #[cold]
    fn number(&mut self, error: ReadError) -> ReadError {
        let index = self.progress.count;
        let error = if error.row().is_none() { error.in_row(index + 1) } else { error };
        // As in a whole body: a table's errors have a row in place of a position and an index.
        match error.position() {
            Some(_) => self.position().shift(error.in_item(index)),
            None => error.under(&index.to_string()),
        }
    }

    /// Where the text that has not been taken starts.
    fn position(&mut self) -> Position {
        self.progress.position.pass(&self.text[self.counted..self.taken]);
        self.counted = self.taken;
        self.progress.position
    }
}

impl<T> fmt::Debug for RowInput<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("RowInput").field("is_last", &self.is_last).finish_non_exhaustive()
    }
}

/// The error for a row of more than `limit` bytes.
#[cold]
pub fn row_too_large(limit: usize) -> ReadError {
    let message = format!("a row is too large, or never ends: the limit is {limit} bytes");
    ReadError::new(ReadErrorKind::TooLarge, message)
}

/// The lines before a place in the body, and the characters before it in its line.
#[derive(Clone, Copy, Default)]
struct Position {
    lines: usize,
    columns: usize,
    follows_return: bool,
}

impl Position {
    fn pass(&mut self, text: &str) {
        let bytes = text.as_bytes();
        let [first, later @ ..] = bytes else { return };
        let is_break =
            |before: u8, byte: u8| (byte == b'\r') | ((byte == b'\n') & (before != b'\r'));
        // Sums of one byte each are vectorised best.
        let breaks = |(before, bytes): (&[u8], &[u8])| {
            before.iter().zip(bytes).map(|(a, b)| u8::from(is_break(*a, *b))).sum::<u8>()
        };
        self.lines += usize::from(is_break(if self.follows_return { b'\r' } else { 0 }, *first));
        self.lines +=
            bytes.chunks(128).zip(later.chunks(128)).map(breaks).map(usize::from).sum::<usize>();
        self.columns = match bytes.iter().rposition(|byte| matches!(byte, b'\r' | b'\n')) {
            Some(last) => text[last + 1..].chars().count(),
            None => self.columns + text.chars().count(),
        };
        self.follows_return = text.ends_with('\r');
    }

    fn shift(self, error: ReadError) -> ReadError {
        error.after(self.lines, self.columns)
    }
}

/// Turns the pieces of one body into rows.
pub struct RowStream<T> {
    reader: Box<dyn RowReader<T>>,
    decoder: Decoder,
    text: String,
    rescans: Rescans,
    progress: Progress<T>,
}

impl<T> RowStream<T> {
    /// `content_type` may state a charset.
    pub fn new(reader: Box<dyn RowReader<T>>, content_type: &[u8]) -> Self {
        let charset = Input::new(b"").with_content_type(content_type).parameter("charset");
        let progress = Progress { rows: VecDeque::new(), count: 0, position: Position::default() };
        let (decoder, rescans) = (Decoder::new(charset, reader.substitute()), Rescans::default());
        Self { reader, decoder, text: String::new(), rescans, progress }
    }

    /// The next of the rows that have been read.
    #[inline]
    pub fn pop(&mut self) -> Option<Result<T, ReadError>> {
        self.progress.rows.pop_front()
    }

    /// Reads the rows that `bytes` completes.
    ///
    /// # Errors
    ///
    /// When nothing further can be read. The rows before the error can still be popped.
    pub fn push(&mut self, bytes: &[u8], is_last: bool, row_limit: usize) -> Result<(), ReadError> {
        let Self { reader, decoder, text, rescans, progress } = self;
        let decoded =
            decoder.push(bytes, is_last, text, |start, valid| reader.charset(start, valid));
        if let Err(error) = decoded {
            progress.position.pass(text);
            return Err(progress.position.shift(error));
        }
        let most = row_limit.max(LOOK_AHEAD);
        if rescans.allow(text.len()) || is_last || text.len() > most {
            let mut input = RowInput { text, taken: 0, counted: 0, is_last, row_limit, progress };
            let result = reader.read(&mut input).and_then(|()| match input.text() {
                rest if is_last && !rest.trim_ascii().is_empty() => {
                    Err(ReadError::malformed("the body ends in the middle of a row"))
                }
                _ => Ok(()),
            });
            let (position, taken) = (input.position(), input.taken);
            result.map_err(|error| position.shift(error))?;
            text.drain(..taken);
            rescans.count(taken, text.len());
        }
        if text.len().max(decoder.held()) > most { Err(row_too_large(row_limit)) } else { Ok(()) }
    }
}

impl<T> fmt::Debug for RowStream<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("RowStream").finish_non_exhaustive()
    }
}
