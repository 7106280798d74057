//! Reads the items of an XML list from a body that arrives in pieces. Only the end of each item is
//! found here: `de` reads it, and checks that it is well-formed.

use conneg_core::shape::Shape;
use conneg_core::{ReadError, ReadErrorKind, Representable, RowInput, RowReader, engine};
use memchr::memmem;
use serde::de::DeserializeOwned;

use super::de;
use crate::scalar::date::DateOptions;
use crate::xml::syntax::document::Document;
use crate::xml::syntax::error::malformed;
use crate::xml::syntax::escape::is_space;
use crate::xml::syntax::namespaces::Declarations;
use crate::xml::syntax::prolog;

pub(super) struct ItemRows {
    dates: DateOptions,
    place: Place,
    has_items: bool,
}

enum Place {
    Prolog,
    /// Holds the root's start tag, and the namespaces that it declares for the items.
    Root(String, Declarations),
    Epilog,
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Start,
    End,
    Empty,
    Text,
    /// A comment, a processing instruction or a DOCTYPE.
    Ignored,
}

impl ItemRows {
    pub fn new(dates: DateOptions) -> Self {
        Self { dates, place: Place::Prolog, has_items: false }
    }

    /// Takes everything up to the end of the root's start tag, once it has all arrived.
    fn open<T>(&mut self, input: &mut RowInput<'_, T>) -> Result<(), ReadError>
    where
        T: DeserializeOwned + Representable,
    {
        let (text, mut start) = (input.text(), 0);
        crate::scalar::fence::refuse(text)?;
        let check = |document: &str| check_list::<T>(document, self.dates);
        while let Some((kind, length)) = token(&text[start..]) {
            let (tag, end) = (&text[start..start + length], start + length);
            self.place = match kind {
                Token::Start => Place::Root(tag.to_owned(), Document::declarations(&text[..end])?),
                Token::Text if !is_space(tag) => return check(&text[..end]),
                Token::Text | Token::Ignored => {
                    start = end;
                    continue;
                }
                Token::Empty | Token::End => check(&text[..end]).map(|()| Place::Epilog)?,
            };
            input.skip(end);
            return Ok(());
        }
        if input.is_last() { check(text) } else { Ok(()) }
    }
}

impl<T: DeserializeOwned + Representable> RowReader<T> for ItemRows {
    fn read(&mut self, input: &mut RowInput<'_, T>) -> Result<(), ReadError> {
        if matches!(self.place, Place::Prolog) {
            self.open(input)?;
        }
        while let Some((kind, length)) = token(input.text()) {
            let text = input.text();
            let malformed = |cause: &str| Err(malformed(cause).at_offset(text, 0));
            match (&self.place, kind) {
                (Place::Prolog, _) => break,
                (_, Token::Ignored) => {
                    check_ignored(&text[..length]).map_err(|error| error.at_offset(text, 0))?;
                    input.skip(length);
                }
                (_, Token::Text) if is_space(&text[..length]) => input.skip(length),
                (Place::Epilog, _) => return malformed("something follows the root element"),
                (Place::Root(..), Token::Text) => {
                    return malformed("text between the list's items");
                }
                (Place::Root(root, _), Token::End) if name(root) != name(&text[1..]) => {
                    return malformed(&format!("expected </{}>", ReadError::excerpt(name(root))));
                }
                (Place::Root(root, _), Token::End) => {
                    // With nothing in it, the root may be a lone record whose fields are attributes.
                    if !self.has_items {
                        check_list::<T>(&format!("{root}</{}>", name(root)), self.dates)?;
                    }
                    self.place = Place::Epilog;
                    input.skip(length);
                }
                (Place::Root(_, declarations), Token::Start | Token::Empty) => {
                    let Some(length) = element_length(text) else { break };
                    self.has_items = true;
                    let (item, dates) = (&text[..length], self.dates);
                    match engine::read(Shape::of::<T>().read(), &mut |row| {
                        de::item(item, declarations, dates, row)
                    }) {
                        Err(error) if error.kind() == ReadErrorKind::Malformed => {
                            return Err(error);
                        }
                        row => input.push(length, row)?,
                    }
                }
            }
        }
        match &self.place {
            Place::Root(root, _) if input.is_last() => {
                let cause = format!("the body ends before </{}>", ReadError::excerpt(name(root)));
                Err(malformed(&cause).at_offset(input.text(), input.text().len()))
            }
            _ => Ok(()),
        }
    }

    fn charset(&self, start: &[u8], _: bool) -> Option<String> {
        prolog::declared_charset(start)
    }
}

/// Fails unless a whole `document` is a list of `T`.
fn check_list<T>(document: &str, dates: DateOptions) -> Result<(), ReadError>
where
    T: DeserializeOwned + Representable,
{
    engine::read::<Vec<T>>(<Vec<T>>::SHAPE.read(), &mut |list| de::root(document, dates, list))
        .map(drop)
}

/// Fails if a whole document could not have this comment or the like after its root's start tag.
fn check_ignored(token: &str) -> Result<(), ReadError> {
    let outcome = check_list::<String>(&format!("<a>{token}</a>"), DateOptions::DEFAULT);
    outcome.map_err(|error| ReadError::malformed(error.detail()))
}

/// The name that follows the first character of a tag.
fn name(tag: &str) -> &str {
    tag[1..].split([' ', '\t', '\r', '\n', '/', '>']).next().unwrap_or_default()
}

/// The length of the element that `text` starts with, if its end has arrived.
fn element_length(text: &str) -> Option<usize> {
    let (mut depth, mut end) = (0_usize, 0);
    loop {
        let (kind, length) = token(&text[end..])?;
        end += length;
        depth = depth + usize::from(kind == Token::Start) - usize::from(kind == Token::End);
        if depth == 0 {
            return Some(end);
        }
    }
}

/// What `text` starts with and its length, if its end has arrived.
#[inline]
fn token(text: &str) -> Option<(Token, usize)> {
    let bytes = text.as_bytes();
    let through =
        |from: usize, end: &[u8]| Some(from + memmem::find(&bytes[from..], end)? + end.len());
    Some(match bytes {
        [] => return None,
        [b'<', b'!', b'-', b'-', ..] => (Token::Ignored, through(4, b"-->")?),
        [b'<', b'!', b'[', ..] => (Token::Text, through(3, b"]]>")?),
        [b'<', b'?', ..] => (Token::Ignored, through(2, b"?>")?),
        [b'<', b'!', ..] => (Token::Ignored, tag_length(bytes)?),
        [b'<', b'/', ..] => (Token::End, tag_length(bytes)?),
        [b'<', ..] => {
            let length = tag_length(bytes)?;
            (if bytes[length - 2] == b'/' { Token::Empty } else { Token::Start }, length)
        }
        _ => (Token::Text, memchr::memchr(b'<', bytes).unwrap_or(bytes.len())),
    })
}

/// The length up to the first `>` outside quotes and a DOCTYPE's brackets.
#[inline]
fn tag_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        match *bytes.get(at)? {
            b'>' => return Some(at + 1),
            quote @ (b'"' | b'\'') => at += 1 + memchr::memchr(quote, &bytes[at + 1..])?,
            b'[' => at += memchr::memchr(b']', &bytes[at..])?,
            _ => {}
        }
        at += 1;
    }
}
