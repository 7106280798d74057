//! Splits a `multipart/form-data` body into its parts (RFC 7578), whole or as it arrives.
//!
//! multer is not used: it takes in all that its stream has ready, however slowly it is read, and
//! needs an async stream that is `Send`, which neither `conneg::read` nor actix-web has.

use conneg_core::{Input, ReadError};
use memchr::memmem::{self, Finder};

use super::head::Head;

/// The most bytes in the headers of one part.
const MAX_HEAD: usize = 16 * 1024;

/// RFC 2046 allows 70.
const MAX_BOUNDARY: usize = 256;

/// The most spaces after a delimiter. It bounds what waits for the end of that line.
const MAX_PADDING: usize = 256;

const MARK: &[u8] = "\u{feff}".as_bytes();

/// A position in a form. It holds none of the body, which its caller passes in.
pub(super) struct Parser {
    /// `--` and the boundary. Once the first has shown the kind of line end, with that before it.
    delimiter: Finder<'static>,
    place: Place,
    /// Outside the parts: whether the rest of a line that is no delimiter comes next.
    is_in_line: bool,
    /// Whether text has followed the last delimiter.
    has_epilogue: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Preamble,
    AfterDelimiter,
    AfterHead,
    Content,
    Epilogue,
}

pub(super) enum Event<'a> {
    /// A part starts.
    Head(Head),
    /// More of its content. A whole body gives it all at once.
    Content(&'a [u8]),
}

impl Parser {
    pub fn new(input: &Input<'_>) -> Result<Self, ReadError> {
        let boundary = input.parameter("boundary");
        let boundary = boundary.filter(|boundary| (1..=MAX_BOUNDARY).contains(&boundary.len()));
        let boundary = boundary.ok_or_else(|| {
            ReadError::malformed(
                "the Content-Type has no boundary; let the client that builds the form set that header",
            )
        })?;
        let delimiter = Finder::new(&format!("--{boundary}")).into_owned();
        Ok(Self { delimiter, place: Place::Preamble, is_in_line: false, has_epilogue: false })
    }

    /// Takes the next event off the front of `rest`. `None` at the end, or if more has to arrive.
    pub fn next<'a>(
        &mut self,
        rest: &mut &'a [u8],
        is_last: bool,
    ) -> Result<Option<Event<'a>>, ReadError> {
        let length = self.delimiter.needle().len();
        match self.place {
            Place::Preamble => {
                if self.pass_lines(rest, is_last) {
                    self.place = Place::AfterDelimiter;
                    return self.next(rest, is_last);
                }
            }
            Place::Epilogue => {
                // Some clients close a form twice.
                while self.pass_lines(rest, is_last) {
                    if self.has_epilogue || !rest.starts_with(b"--") {
                        return Err(ReadError::malformed(
                            "the form goes on after its last boundary; choose a boundary that no file holds",
                        ));
                    }
                    *rest = &rest[2..];
                }
            }
            Place::AfterDelimiter if rest.starts_with(b"--") => {
                (self.place, self.has_epilogue, *rest) = (Place::Epilogue, false, &rest[2..]);
                return self.next(rest, is_last);
            }
            Place::AfterDelimiter => {
                if let Some(head) = self.head(rest)? {
                    return Ok(Some(Event::Head(head)));
                }
            }
            Place::AfterHead => {
                // In an empty part, the line end after the headers may also be the delimiter's.
                match self.starts_with_delimiter(rest, is_last) {
                    Some(true) => {
                        (self.place, *rest) = (Place::AfterDelimiter, &rest[self.bare().len()..]);
                        return Ok(Some(Event::Content(&[])));
                    }
                    Some(false) => {
                        self.place = Place::Content;
                        return self.next(rest, is_last);
                    }
                    None => {}
                }
            }
            Place::Content => {
                let ending = |at| (at, ends_delimiter(&rest[at + length..], is_last));
                let found =
                    self.delimiter.find_iter(rest).map(ending).find(|it| it.1 != Some(false));
                // The last bytes may be the start of a delimiter.
                let end = found.map_or(rest.len().saturating_sub(length - 1), |(at, _)| at);
                let content;
                (content, *rest) = rest.split_at(end);
                if let Some((_, Some(true))) = found {
                    (self.place, *rest) = (Place::AfterDelimiter, &rest[length..]);
                    return Ok(Some(Event::Content(content)));
                }
                if !is_last && !content.is_empty() {
                    return Ok(Some(Event::Content(content)));
                }
            }
        }
        match self.place {
            Place::Preamble if is_last && !rest.starts_with(self.bare()) => Err(
                ReadError::malformed("the body lacks the boundary that its Content-Type states"),
            ),
            place if is_last && place != Place::Epilogue => {
                Err(ReadError::malformed("the upload was cut off before its last boundary"))
            }
            _ => Ok(None),
        }
    }

    /// The delimiter without its line end.
    fn bare(&self) -> &[u8] {
        self.delimiter.needle().trim_ascii_start()
    }

    /// Whether the line that `rest` starts with is a delimiter. `None` if more has to arrive.
    fn starts_with_delimiter(&self, rest: &[u8], is_last: bool) -> Option<bool> {
        match rest.strip_prefix(self.bare()) {
            Some(after) => ends_delimiter(after, is_last),
            None => (!self.bare().starts_with(rest)).then_some(false),
        }
    }

    /// Passes lines outside the parts, and says whether it has got past a delimiter.
    fn pass_lines(&mut self, rest: &mut &[u8], is_last: bool) -> bool {
        loop {
            if self.is_in_line {
                let end = memchr::memchr(b'\n', rest);
                (self.is_in_line, *rest) = (end.is_none(), &rest[end.unwrap_or(rest.len())..]);
            }
            *rest = rest.strip_prefix(MARK).unwrap_or(rest).trim_ascii_start();
            match self.starts_with_delimiter(rest, is_last) {
                Some(true) => {
                    *rest = &rest[self.bare().len()..];
                    return true;
                }
                Some(false) if !MARK.starts_with(rest) => {
                    (self.is_in_line, self.has_epilogue) = (true, true);
                }
                _ => return false,
            }
        }
    }

    /// Takes the rest of a delimiter's line, and the headers up to the empty line.
    fn head(&mut self, rest: &mut &[u8]) -> Result<Option<Head>, ReadError> {
        let start = &rest[..rest.len().min(MAX_HEAD)];
        let line_end: &[u8] = if unpadded(start).starts_with(b"\n") { b"\n" } else { b"\r\n" };
        let Some(end) = memmem::find(start, &line_end.repeat(2)) else {
            if start.len() < MAX_HEAD {
                return Ok(None);
            }
            let message = format!("the headers of a part are longer than {MAX_HEAD} bytes");
            return Err(ReadError::malformed(message));
        };
        if self.delimiter.needle().starts_with(b"--") {
            self.delimiter =
                Finder::new(&[line_end, self.delimiter.needle()].concat()).into_owned();
        }
        let head = Head::parse(&String::from_utf8_lossy(&start[..end]))?;
        (self.place, *rest) = (Place::AfterHead, &rest[end + 2 * line_end.len()..]);
        Ok(Some(head))
    }
}

/// Whether a boundary with this `after` it is a delimiter, and not the start of a longer line.
/// `None` if more has to arrive.
fn ends_delimiter(after: &[u8], is_last: bool) -> Option<bool> {
    let closing = after.strip_prefix(b"--");
    match unpadded(closing.unwrap_or(after)) {
        [b'\n', ..] | [b'\r', b'\n', ..] => Some(true),
        [] | [b'\r'] => (is_last && closing.is_some()).then_some(true),
        _ => (after != b"-").then_some(false),
    }
}

fn unpadded(line: &[u8]) -> &[u8] {
    &line[line.iter().take(MAX_PADDING).take_while(|byte| matches!(byte, b' ' | b'\t')).count()..]
}

/// A field or a file of a whole body.
#[derive(Debug)]
pub struct Part<'a> {
    /// What its headers say.
    pub head: Head,
    /// Its bytes, within those of the body.
    pub content: &'a [u8],
}

impl Part<'_> {
    /// Whether it is a file input in which nothing was chosen.
    pub(super) fn is_unchosen(&self) -> bool {
        self.head.file_name.as_deref() == Some("") && self.content.is_empty()
    }
}

/// The parts of a whole body.
pub(super) fn all<'a>(input: &Input<'a>) -> Result<Vec<Part<'a>>, ReadError> {
    let (mut parser, mut rest, mut parts) = (Parser::new(input)?, input.bytes(), Vec::new());
    while let Some(event) = parser.next(&mut rest, true)? {
        match (event, parts.last_mut()) {
            (Event::Head(head), _) => parts.push(Part { head, content: &[] }),
            (Event::Content(content), Some(part)) => {
                part.content = content;
                // Nobody types a zip archive, such as a workbook.
                if content.starts_with(b"PK\x03\x04") {
                    part.head.file_name.get_or_insert_default();
                }
            }
            (Event::Content(_), None) => {}
        }
    }
    Ok(parts)
}
