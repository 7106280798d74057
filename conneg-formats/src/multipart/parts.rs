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

/// A position in a form. It holds none of the body, which its caller passes in.
pub(super) struct Parser {
    /// `--` and the boundary. Once the first has shown the kind of line end, with that before it.
    delimiter: Finder<'static>,
    place: Place,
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
        Ok(Self { delimiter, place: Place::Preamble })
    }

    /// Takes the next event off the front of `rest`. `None` at the end, or if more has to arrive.
    pub fn next<'a>(
        &mut self,
        rest: &mut &'a [u8],
        is_last: bool,
    ) -> Result<Option<Event<'a>>, ReadError> {
        let length = self.delimiter.needle().len();
        match self.place {
            Place::Epilogue => *rest = &[],
            Place::AfterDelimiter if rest.starts_with(b"--") => {
                (self.place, *rest) = (Place::Epilogue, &[]);
            }
            Place::AfterDelimiter => {
                if let Some(head) = self.head(rest)? {
                    return Ok(Some(Event::Head(head)));
                }
            }
            Place::AfterHead => {
                // In an empty part, the line end after the headers may also be the delimiter's.
                let bare = self.delimiter.needle().trim_ascii_start();
                if let Some(later @ [b'-' | b'\r' | b'\n', ..]) = rest.strip_prefix(bare) {
                    (self.place, *rest) = (Place::AfterDelimiter, later);
                    return Ok(Some(Event::Content(&[])));
                } else if !bare.starts_with(rest) {
                    self.place = Place::Content;
                    return self.next(rest, is_last);
                }
            }
            Place::Preamble | Place::Content => {
                let found = self.delimiter.find(rest);
                // The last bytes may be the start of a delimiter.
                let end = found.unwrap_or(rest.len().saturating_sub(length - 1));
                let (content, is_content) = (&rest[..end], self.place == Place::Content);
                *rest = &rest[found.map_or(end, |end| end + length)..];
                if found.is_some() {
                    self.place = Place::AfterDelimiter;
                    return if is_content {
                        Ok(Some(Event::Content(content)))
                    } else {
                        self.next(rest, is_last)
                    };
                }
                if is_content && !is_last && !content.is_empty() {
                    return Ok(Some(Event::Content(content)));
                }
            }
        }
        match self.place {
            Place::Preamble if is_last => Err(ReadError::malformed(
                "the body lacks the boundary that its Content-Type states",
            )),
            Place::AfterDelimiter | Place::AfterHead | Place::Content if is_last => {
                Err(ReadError::malformed("the upload was cut off before its last boundary"))
            }
            _ => Ok(None),
        }
    }

    /// Takes the rest of a delimiter's line, and the headers up to the empty line.
    fn head(&mut self, rest: &mut &[u8]) -> Result<Option<Head>, ReadError> {
        let start = &rest[..rest.len().min(MAX_HEAD)];
        let padding = start.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        let line_end: &[u8] = match start[padding..] {
            [b'\n', ..] => b"\n",
            [b'\r', b'\n', ..] | [] | [b'\r' | b'-'] => b"\r\n",
            _ => return Err(ReadError::malformed("text follows a boundary of the upload")),
        };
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
            (Event::Content(content), Some(part)) => part.content = content,
            (Event::Content(_), None) => {}
        }
    }
    Ok(parts)
}
