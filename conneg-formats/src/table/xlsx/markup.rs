//! The XML of a workbook's parts, on quick-xml: tags, attributes and SpreadsheetML's strings.

use std::borrow::Cow;
use std::sync::Arc;

use conneg_core::__private::Job;
use conneg_core::{MAX_DEPTH, ReadError, ReadErrorKind};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::address::MAX_CELL_LENGTH;
use super::archive::damaged;

/// Text of this many bytes is too long for a cell, however much of it is escapes.
const MAX_TEXT_BYTES: usize = 32 * MAX_CELL_LENGTH;

/// The error that nobody is left to see.
pub(super) const ABANDONED: &str = "the client has gone";

/// A position in one part.
pub(super) struct Markup<'a> {
    reader: Reader<&'a [u8]>,
    depth: usize,
    job: Option<Arc<Job>>,
}

/// The start of an element.
pub(super) struct Tag<'a> {
    start: BytesStart<'a>,
    /// The depth of what is in it. `None` for `<empty/>`.
    inside: Option<usize>,
}

impl<'a> Markup<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { reader: Reader::from_str(text), depth: 0, job: Job::current() }
    }

    #[inline]
    fn event(&mut self) -> Result<Event<'a>, ReadError> {
        if self.job.as_ref().is_some_and(|job| job.is_abandoned()) {
            return Err(ReadError::new(ReadErrorKind::Unavailable, ABANDONED));
        }
        let event = self.reader.read_event().map_err(|_| ill_formed())?;
        match event {
            Event::Start(_) if self.depth < MAX_DEPTH => self.depth += 1,
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Start(_) | Event::Eof => return Err(ill_formed()),
            _ => {}
        }
        Ok(event)
    }

    pub fn root(&mut self) -> Result<Tag<'a>, ReadError> {
        loop {
            match self.event()? {
                Event::Start(start) => return Ok(Tag { start, inside: Some(1) }),
                Event::Empty(start) => return Ok(Tag { start, inside: None }),
                _ => {}
            }
        }
    }

    /// The next child of `parent`, past whatever is left of the one before.
    #[inline]
    pub fn child(&mut self, parent: &Tag<'_>) -> Result<Option<Tag<'a>>, ReadError> {
        let Some(inside) = parent.inside else { return Ok(None) };
        while self.depth >= inside {
            let is_child = self.depth == inside;
            match self.event()? {
                Event::Start(start) if is_child => {
                    return Ok(Some(Tag { start, inside: Some(self.depth) }));
                }
                Event::Empty(start) if is_child => return Ok(Some(Tag { start, inside: None })),
                _ => {}
            }
        }
        Ok(None)
    }

    /// Appends the text of the element that has just started.
    #[inline]
    pub fn text(&mut self, element: &Tag<'_>, out: &mut String) -> Result<(), ReadError> {
        while element.inside.is_some_and(|inside| self.depth >= inside) {
            match self.event()? {
                Event::Text(text) if text.len() > MAX_TEXT_BYTES => return Err(too_long()),
                Event::CData(text) if text.len() > MAX_TEXT_BYTES => return Err(too_long()),
                Event::Text(text) => out.push_str(&text.xml10_content()),
                Event::CData(text) => out.push_str(&text.xml10_content()),
                Event::GeneralRef(name) => match name.resolve_char_ref() {
                    Ok(Some(character)) => out.push(character),
                    _ => out.push_str(resolve_xml_entity(&name).ok_or_else(ill_formed)?),
                },
                _ => {}
            }
        }
        Ok(())
    }

    /// Appends a string, which may be in runs of several fonts. Its phonetic guide is left out.
    pub fn string(&mut self, element: &Tag<'_>, out: &mut String) -> Result<(), ReadError> {
        while let Some(child) = self.child(element)? {
            let start = out.len();
            match child.name() {
                "t" => self.text(&child, out).map(|()| unescape_from(out, start))?,
                "r" => self.string(&child, out)?,
                _ => {}
            }
        }
        Ok(())
    }
}

impl Tag<'_> {
    /// The name, without its prefix.
    #[inline]
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    /// The attribute with this name under any prefix.
    pub fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        let mut attributes = self.start.attributes();
        let mut attributes = attributes.with_checks(false).map_while(Result::ok);
        let found = attributes.find(|found| found.key.local_name().into_inner() == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    /// Several attributes in one pass, as they are written.
    #[inline]
    pub fn raw<const N: usize>(&self, names: [&str; N]) -> Result<[Option<&str>; N], ReadError> {
        let mut values = [None; N];
        for attribute in self.start.attributes().with_checks(false) {
            let attribute = attribute.map_err(|_| ill_formed())?;
            let place = names.iter().position(|name| *name == attribute.key.into_inner());
            if let (Some(place), Cow::Borrowed(value)) = (place, attribute.value) {
                values[place] = Some(value);
            }
        }
        Ok(values)
    }
}

/// Resolves `_x000D_` and the like, which stand for characters that XML cannot hold.
pub(super) fn unescape_from(text: &mut String, start: usize) {
    if !text[start..].contains("_x") {
        return;
    }
    let unit = |text: &str| {
        let digits = text.get(..7)?.strip_prefix("_x")?.strip_suffix('_')?;
        u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    };
    let (escaped, mut units) = (text.split_off(start), Vec::new());
    let mut rest = escaped.as_str();
    while let Some(next) = rest.chars().next() {
        match unit(rest) {
            Some(unit) => {
                units.push(unit);
                rest = &rest[7..];
            }
            None => {
                units.extend_from_slice(next.encode_utf16(&mut [0; 2]));
                rest = &rest[next.len_utf8()..];
            }
        }
    }
    text.push_str(&String::from_utf16(&units).unwrap_or(escaped));
}

#[cold]
fn ill_formed() -> ReadError {
    damaged("a part of it is not well-formed XML")
}

#[cold]
pub(super) fn too_long() -> ReadError {
    let message = format!("a cell holds at most {MAX_CELL_LENGTH} characters, and one has more");
    ReadError::new(ReadErrorKind::TooLarge, message)
}
