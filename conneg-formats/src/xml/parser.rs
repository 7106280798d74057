//! Builds a [`Document`] from quick-xml's events, without recursion, and adds the checks for
//! well-formedness that quick-xml leaves to its caller.

use std::borrow::Cow;
use std::fmt::Display;

use conneg_core::{Input, MAX_DEPTH, ReadError};
use quick_xml::errors::{Error, IllFormedError};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::document::{Document, Node, Span};
use super::name;

/// The body as text, with the XML declaration as the last word on its charset.
pub(crate) fn text<'a>(input: &Input<'a>) -> Result<Cow<'a, str>, ReadError> {
    input.text_or(declared_charset(input.bytes()).as_deref())
}

fn declared_charset(bytes: &[u8]) -> Option<String> {
    let bytes = Some(bytes.trim_ascii_start()).filter(|bytes| bytes.starts_with(b"<?xml"))?;
    let declaration = str::from_utf8(&bytes[..=memchr::memchr(b'>', bytes)?]).ok()?;
    let Ok(Event::Decl(declaration)) = Reader::from_str(declaration).read_event() else {
        return None;
    };
    let charset = declaration.encoding()?.ok()?.to_ascii_lowercase();
    // It was just read as ASCII, so it is not wide. .NET says UTF-16 of any XML built as a string.
    (!["utf-16", "utf-32", "unicode"].iter().any(|wide| charset.starts_with(wide)))
        .then_some(charset)
}

fn malformed(cause: impl Display) -> ReadError {
    ReadError::malformed(format!("not well-formed XML: {cause}"))
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a str) -> Result<Self, ReadError> {
        if source.len() > i32::MAX as usize {
            return Err(ReadError::mismatch("an XML body cannot be over 2 GiB"));
        }
        if let Some(offset) = control_character(source.as_bytes()) {
            return Err(malformed("a control character").at_offset(source, offset));
        }
        let nodes =
            Vec::with_capacity(memchr::memchr_iter(b'<', source.as_bytes()).count() / 2 + 1);
        let document = Self { source, resolved: String::new(), nodes, attributes: Vec::new() };
        let mut builder = Builder { document, open: Vec::new() };
        let mut reader = Reader::from_str(source);
        loop {
            let offset = reader.buffer_position() as usize;
            let step = match reader.read_event() {
                Ok(Event::Start(tag)) => builder.start(&tag),
                Ok(Event::End(_)) => Ok(builder.end()),
                Ok(Event::Empty(tag)) => builder.start(&tag).map(|()| builder.end()),
                Ok(Event::Text(text)) => builder.characters(&text),
                Ok(Event::CData(text)) => builder.characters(&text),
                Ok(Event::GeneralRef(reference)) => builder.reference(&reference),
                Ok(Event::DocType(doctype)) if doctype.contains("<!ENTITY") => {
                    Err(ReadError::malformed("a DOCTYPE that defines entities is not accepted"))
                }
                Ok(Event::DocType(_) | Event::Decl(_) | Event::PI(_) | Event::Comment(_)) => Ok(()),
                Ok(Event::Eof) => return builder.finish(),
                Err(error) => Err(reworded(error)),
            };
            step.map_err(|error| error.at_offset(source, offset))?;
        }
    }
}

fn control_character(bytes: &[u8]) -> Option<usize> {
    let is_control = |byte: u8| (byte < 0x20) & (byte != b'\t') & (byte != b'\n') & (byte != b'\r');
    // The first scan has no early exit, so that it is vectorised.
    let any = bytes.iter().fold(false, |found, byte| found | is_control(*byte));
    any.then(|| bytes.iter().position(|byte| is_control(*byte)))?
}

/// quick-xml's messages can quote any length of input.
#[cold]
fn reworded(error: Error) -> ReadError {
    let short = ReadError::excerpt;
    match error {
        Error::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
            malformed(format_args!("expected </{}>, found </{}>", short(&expected), short(&found)))
        }
        Error::IllFormed(IllFormedError::UnmatchedEndTag(name)) => {
            malformed(format_args!("</{}> closes nothing", short(&name)))
        }
        Error::IllFormed(IllFormedError::UnclosedReference) | Error::Escape(_) => {
            malformed("a bad reference; write a plain & as &amp;")
        }
        Error::Syntax(cause) => malformed(cause),
        Error::InvalidAttr(_) => malformed("an attribute is repeated, or is not name=\"value\""),
        other => malformed(short(&other.to_string())),
    }
}

struct Builder<'a> {
    document: Document<'a>,
    /// The indices of the elements that have not ended.
    open: Vec<usize>,
}

impl<'a> Builder<'a> {
    /// Where `text` lies in the source. Other text is kept first.
    #[inline]
    fn span(&mut self, text: &str) -> Span {
        let Document { source, resolved, .. } = &mut self.document;
        let mut start = text.as_ptr().addr().wrapping_sub(source.as_ptr().addr());
        if start >= source.len() {
            start = source.len() + resolved.len();
            resolved.push_str(text);
        }
        Span { start: start as u32, length: text.len() as u32 }
    }

    #[inline]
    fn start(&mut self, tag: &BytesStart<'_>) -> Result<(), ReadError> {
        let index = self.document.nodes.len();
        match self.open.last() {
            None if index > 0 => return Err(malformed("a second root element")),
            Some(_) if self.open.len() == MAX_DEPTH => return Err(ReadError::too_deep()),
            Some(&parent) if parent + 1 == index => self.drop_indentation(parent),
            _ => {}
        }
        let name = self.span(local_name(tag.name().into_inner())?.1);
        let first_attribute = self.document.attributes.len() as u32;
        let is_nil = !tag.attributes_raw().is_empty() && self.attributes(tag)?;
        self.document.nodes.push(Node {
            name,
            text: Span::default(),
            end: 0,
            first_attribute,
            is_nil,
        });
        self.open.push(index);
        Ok(())
    }

    fn drop_indentation(&mut self, parent: usize) {
        if self.document.get(self.document.nodes[parent].text).trim_ascii().is_empty() {
            self.document.nodes[parent].text = Span::default();
        }
    }

    /// Keeps the attributes that can hold data, and says whether the element is nil.
    fn attributes(&mut self, tag: &BytesStart<'_>) -> Result<bool, ReadError> {
        let mut is_nil = false;
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| reworded(error.into()))?;
            if attribute.value.contains('<') {
                return Err(malformed("a < in an attribute; write it as &lt;"));
            }
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(reworded)?;
            match local_name(attribute.key.into_inner())? {
                (Some("xmlns" | "xml"), _) | (None, "xmlns") => {}
                (Some(_), "nil") => is_nil = matches!(value.trim(), "true" | "1"),
                (Some(_), "type" | "schemaLocation" | "noNamespaceSchemaLocation") => {}
                (_, name) => {
                    let spans = (self.span(name), self.span(&value));
                    self.document.attributes.push(spans);
                }
            }
        }
        Ok(is_nil)
    }

    #[inline]
    fn end(&mut self) {
        if let Some(index) = self.open.pop() {
            self.document.nodes[index].end = self.document.nodes.len() as u32;
        }
    }

    #[inline]
    fn characters(&mut self, text: &str) -> Result<(), ReadError> {
        let is_leaf = self.open.last().is_some_and(|open| open + 1 == self.document.nodes.len());
        if !is_leaf && text.trim_ascii().is_empty() {
            Ok(())
        } else if text.bytes().fold(false, |found, byte| found | (byte == b'\r')) {
            self.append(&text.replace("\r\n", "\n").replace('\r', "\n"))
        } else {
            self.append(text)
        }
    }

    fn reference(&mut self, reference: &BytesRef<'_>) -> Result<(), ReadError> {
        match reference.resolve_char_ref().map_err(reworded)? {
            Some(letter) => self.append(letter.encode_utf8(&mut [0; 4])),
            None => self.append(resolve_xml_entity(reference).ok_or_else(|| {
                malformed(format_args!(
                    "the entity &{}; is not defined",
                    ReadError::excerpt(reference)
                ))
            })?),
        }
    }

    #[inline]
    fn append(&mut self, text: &str) -> Result<(), ReadError> {
        let &index = self.open.last().ok_or_else(|| malformed("text outside the root element"))?;
        let so_far = self.document.nodes[index].text;
        if so_far.length == 0 {
            self.document.nodes[index].text = self.span(text);
        } else if index + 1 == self.document.nodes.len() {
            // A leaf's text is the last that was resolved, so it can grow in place.
            let Document { source, resolved, nodes, .. } = &mut self.document;
            if let Some(start) = source.get(so_far.start as usize..).filter(|rest| !rest.is_empty())
            {
                nodes[index].text.start = (source.len() + resolved.len()) as u32;
                resolved.push_str(&start[..so_far.length as usize]);
            }
            resolved.push_str(text);
            nodes[index].text.length += text.len() as u32;
        }
        Ok(())
    }

    fn finish(self) -> Result<Document<'a>, ReadError> {
        let Self { document, open } = self;
        let error = match open.last() {
            Some(&index) => {
                let name = ReadError::excerpt(document.get(document.nodes[index].name));
                malformed(format_args!("the body ends before </{name}>"))
            }
            None if document.source.trim_ascii().is_empty() => return Err(ReadError::empty()),
            None if document.nodes.is_empty() => malformed("there is no root element"),
            None => return Ok(document),
        };
        Err(error.at_offset(document.source, document.source.len()))
    }
}

/// The prefix and the rest of a name.
#[inline]
fn local_name(name: &str) -> Result<(Option<&str>, &str), ReadError> {
    if !name::is_valid(name) {
        let name = ReadError::excerpt(name);
        return Err(malformed(format_args!("\"{name}\" is not a name; write a plain < as &lt;")));
    }
    Ok(match name.bytes().position(|byte| byte == b':') {
        Some(colon) => (Some(&name[..colon]), &name[colon + 1..]),
        None => (None, name),
    })
}
