//! Finds the one file of a form that stands for the whole value, whole or as it arrives.

use conneg_core::__private::Rescans;
use conneg_core::shape::Shape;
use conneg_core::{Input, ReadError};

use super::fields;
use super::head::Head;
use super::parts::{self, Event, Parser, Part};

/// The file to read as the whole value. `None` if the form's parts are the value's fields.
///
/// # Errors
///
/// When the body is not a whole form, or has no file or several where it needs one.
pub fn sole_file<'a>(
    input: &Input<'a>,
    shape: &'static Shape,
) -> Result<Option<Part<'a>>, ReadError> {
    let mut parts = parts::all(input)?;
    let fields = fields::Fields::of(shape.read());
    if fields.take_files(&parts) {
        return Ok(None);
    }
    let has_file_input =
        parts.iter().any(|part| part.head.file_name.is_some() && !part.head.is_only_labelled);
    let is_filled =
        |part: &&Part<'_>| !part.content.is_empty() && fields.place_of(&part.head.name).is_some();
    let filled = parts.iter().find(is_filled).map(|part| part.head.clone());
    parts.retain(|part| part.head.file_name.is_some() && !part.is_unchosen());
    let rank = |part: &Part<'_>| Rank::of(&part.head, part.content);
    let least = if fields.are_flat { Rank::Record } else { Rank::Value };
    let highest = parts.iter().map(rank).fold(least, Rank::max);
    parts.retain(|part| rank(part) == highest);
    match (parts.pop(), filled) {
        (Some(second), _) if !parts.is_empty() => Err(several(&parts[0].head, &second.head)),
        (Some(_), Some(field)) if field.file_name.is_none() => Err(ReadError::mismatch(
            "the form has a file as well as this field; send one or the other",
        )
        .in_field(&field.name)),
        (Some(file), _) if file.content.is_empty() => Err(empty(&file.head)),
        (Some(file), _) => Ok(Some(file)),
        (None, filled) if fields.are_flat && (filled.is_some() || !has_file_input) => Ok(None),
        (None, _) => Err(none_chosen()),
    }
}

/// How likely a part is to be the file. Clients also label a token or a note beside it as JSON.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Value,
    Record,
    File,
}

impl Rank {
    pub fn of(head: &Head, start: &[u8]) -> Self {
        match start.trim_ascii_start().first() {
            _ if !(head.is_only_labelled && head.is_json()) => Self::File,
            Some(b'"' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n') | None => Self::Value,
            Some(b'{') => Self::Record,
            Some(_) => Self::File,
        }
    }
}

/// Takes the one file out of a form that arrives in pieces, and passes over its fields.
pub struct FileStream {
    parser: Parser,
    unread: Vec<u8>,
    rescans: Rescans,
    /// The head of a file input, until its content shows that a file was chosen.
    candidate: Option<Head>,
    file: Option<Head>,
    is_in_file: bool,
}

impl FileStream {
    /// `content_type` states the boundary.
    ///
    /// # Errors
    ///
    /// When it states none.
    pub fn new(content_type: &[u8]) -> Result<Self, ReadError> {
        let parser = Parser::new(&Input::new(b"").with_content_type(content_type))?;
        let (unread, rescans) = (Vec::new(), Rescans::default());
        Ok(Self { parser, unread, rescans, candidate: None, file: None, is_in_file: false })
    }

    /// Calls `take` with the file's head and each piece of its content that `bytes` completes.
    ///
    /// # Errors
    ///
    /// When the form is broken, has no file or several, or `take` fails.
    pub fn push(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        mut take: impl FnMut(&Head, &[u8]) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.unread.extend_from_slice(bytes);
        if !self.rescans.allow(self.unread.len()) && !is_last {
            return Ok(());
        }
        let mut rest = self.unread.as_slice();
        while let Some(event) = self.parser.next(&mut rest, is_last)? {
            match event {
                Event::Head(head) => {
                    self.is_in_file = false;
                    self.candidate = head.file_name.is_some().then_some(head);
                }
                Event::Content(content) => {
                    match (self.candidate.take(), &self.file) {
                        (None, _) => {}
                        // Its rank shows only after the spaces.
                        (Some(head), _)
                            if head.is_only_labelled
                                && head.is_json()
                                && content.trim_ascii().is_empty() =>
                        {
                            self.candidate = Some(head);
                        }
                        (Some(head), _) if Rank::of(&head, content) != Rank::File => {}
                        (Some(head), _)
                            if content.is_empty() && head.file_name.as_deref() == Some("") => {}
                        (Some(second), Some(first)) => return Err(several(first, &second)),
                        (Some(head), None) if content.is_empty() => return Err(empty(&head)),
                        (Some(head), None) => (self.file, self.is_in_file) = (Some(head), true),
                    }
                    if let Some(file) = self.file.as_ref().filter(|_| self.is_in_file) {
                        take(file, content)?;
                    }
                }
            }
        }
        let taken = self.unread.len() - rest.len();
        self.rescans.count(taken, rest.len());
        self.unread.drain(..taken);
        if is_last && self.file.is_none() { Err(none_chosen()) } else { Ok(()) }
    }
}

impl std::fmt::Debug for FileStream {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("FileStream").field("file", &self.file).finish_non_exhaustive()
    }
}

fn none_chosen() -> ReadError {
    ReadError::mismatch("no file was chosen")
}

fn several(one: &Head, other: &Head) -> ReadError {
    ReadError::malformed(format!(
        "expected one file, found \"{}\" and \"{}\"",
        one.title(),
        other.title()
    ))
}

fn empty(file: &Head) -> ReadError {
    ReadError::malformed(format!("the file \"{}\" is empty", file.title()))
}
