//! Builds a [`Document`] from quick-xml's events, without recursion, and adds the checks for
//! well-formedness that quick-xml leaves to its caller.

use conneg_core::__private::sort_by_key;
use conneg_core::{ByteSet, MAX_DEPTH, ReadError};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::document::{AttributeNode, Document, Node, Span};
use super::error::{bad_end_tag, malformed, reworded};
use super::namespaces::{Declarations, NONE, Namespaces};
use super::{SERIALIZATION, bare_tag, name, prolog};

const TEXT_END: ByteSet<2> = ByteSet::of(*b"<&");

impl<'a> Document<'a> {
    pub fn parse(source: &'a str) -> Result<Self, ReadError> {
        Self::parse_within(source, None)
    }

    /// Parses an element that was cut out of a document, in which these namespaces were declared.
    pub fn parse_within(
        source: &'a str,
        outer: Option<&'a Declarations>,
    ) -> Result<Self, ReadError> {
        Builder::run(source, outer).and_then(Builder::finish).map_err(|error| error.locate(source))
    }

    /// The namespaces in scope after `start`, which is a document up to its root's first content.
    pub fn declarations(start: &'a str) -> Result<Declarations, ReadError> {
        let builder = Builder::run(start, None).map_err(|error| error.locate(start))?;
        Ok(builder.namespaces.declarations())
    }
}

fn control_character(bytes: &[u8]) -> Option<usize> {
    let is_control = |byte: u8| (byte < 0x20) & (byte != b'\t') & (byte != b'\n') & (byte != b'\r');
    // The first scan has no early exit, so that it is vectorised.
    let any = bytes.iter().fold(false, |found, byte| found | is_control(*byte));
    any.then(|| bytes.iter().position(|byte| is_control(*byte)))?
}

/// A document so far, and what is needed to go on with it.
struct Builder<'a> {
    document: Document<'a>,
    /// The index and full name of each element that has not ended.
    open: Vec<(usize, &'a str)>,
    namespaces: Namespaces<'a>,
    /// The attributes of this tag that have a prefix, which a later attribute can declare.
    prefixed: Vec<(usize, &'a str)>,
    /// Each piece of text that follows a child, with the index of its element.
    mixed: Vec<(u32, Span)>,
}

impl<'a> Builder<'a> {
    /// Takes in all of `source`.
    fn run(source: &'a str, outer: Option<&'a Declarations>) -> Result<Self, ReadError> {
        // Resolved text is kept after the source, at most twice over, and offsets have 32 bits.
        if source.len() > 1 << 30 {
            return Err(ReadError::mismatch("an XML body cannot be over 1 GiB"));
        }
        if let Some(offset) = control_character(source.as_bytes()) {
            return Err(malformed("a control character").at_byte(offset));
        }
        let nodes =
            Vec::with_capacity(memchr::memchr_iter(b'<', source.as_bytes()).count() / 2 + 1);
        let (resolved, attributes, namespaces) = Default::default();
        let document = Document { source, resolved, nodes, attributes, namespaces };
        let (open, prefixed, mixed) = Default::default();
        let mut builder =
            Self { document, open, namespaces: Namespaces::within(outer)?, prefixed, mixed };
        let mut reader = Reader::from_str("");
        let mut rest = source;
        while !rest.is_empty() {
            let length = builder.token(rest, &mut reader);
            rest = &rest[length.map_err(|error| error.at_byte(source.len() - rest.len()))?..];
        }
        Ok(builder)
    }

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

    /// Takes in what `rest` starts with, and returns its length. Plain text, end tags and bare
    /// start tags are nearly all of a document, and are read here in a third of quick-xml's time.
    #[inline]
    fn token(&mut self, rest: &'a str, reader: &mut Reader<&'a [u8]>) -> Result<usize, ReadError> {
        match rest.as_bytes() {
            [b'<', b'/', ..] => self.end_tag(rest),
            [b'<', first, after @ ..] if first.is_ascii_alphabetic() => {
                let length = 1 + bare_tag::name_length(after);
                if after.get(length - 1) != Some(&b'>') {
                    return self.tag_with_more(rest, length, reader);
                }
                let (name, content) = (&rest[1..=length], &after[length..]);
                match bare_tag::plain_text_length(name, content) {
                    Some(text) => self.leaf(name, text).map(|()| text + 2 * length + 5),
                    None => self.start(name, name).map(|()| length + 2),
                }
            }
            [b'&', b'a', b'm', b'p', b';', ..] => self.append("&").map(|()| 5),
            [b'&', b'l', b't', b';', ..] => self.append("<").map(|()| 4),
            [b'&', b'g', b't', b';', ..] => self.append(">").map(|()| 4),
            [b'<' | b'&', ..] => self.event(rest, reader),
            bytes => {
                let length = TEXT_END.position(bytes);
                let text = &rest[..length];
                let is_indentation =
                    !self.is_in_leaf() && self.is_indentation(text, &rest[length..]);
                if is_indentation { Ok(length) } else { self.characters(text).map(|()| length) }
            }
        }
    }

    /// The same for a start tag that goes on after `length` bytes of a bare name.
    #[inline(never)]
    fn tag_with_more(
        &mut self,
        rest: &'a str,
        length: usize,
        reader: &mut Reader<&'a [u8]>,
    ) -> Result<usize, ReadError> {
        let (name, after) = rest[1..].split_at(length);
        let Some(attributes) = bare_tag::Attributes::split(after) else {
            return self.event(rest, reader);
        };
        let index = self.document.nodes.len();
        self.start(name, name)?;
        for (name, value) in attributes.pairs() {
            let (name, value) = (self.span(name), self.span(value));
            self.document.attributes.push(AttributeNode {
                name,
                value,
                namespace: NONE,
                is_data: true,
            });
            self.document.nodes[index].has_attributes = true;
        }
        if attributes.is_empty_element {
            self.end();
        }
        Ok(1 + length + attributes.length)
    }

    /// The same for any other markup, which quick-xml reads.
    #[inline(never)]
    fn event(&mut self, rest: &'a str, reader: &mut Reader<&'a [u8]>) -> Result<usize, ReadError> {
        *reader.get_mut() = rest.as_bytes();
        match reader.read_event().map_err(reworded)? {
            Event::Start(tag) => self.start_tag(rest, &tag)?,
            Event::Empty(tag) => self.start_tag(rest, &tag).map(|()| self.end())?,
            Event::CData(text) => {
                if let Some((index, _)) = self.open.last() {
                    self.document.nodes[*index].has_cdata = true;
                }
                self.characters(&text)?;
            }
            Event::GeneralRef(reference) => self.reference(&reference)?,
            Event::DocType(doctype) => prolog::check_doctype(&doctype)?,
            Event::Decl(_) | Event::PI(_) | Event::Comment(_) => {}
            Event::Text(_) | Event::End(_) | Event::Eof => {
                return Err(malformed("unexpected markup"));
            }
        }
        Ok(rest.len() - reader.get_ref().len())
    }

    fn start_tag(&mut self, rest: &'a str, tag: &BytesStart<'_>) -> Result<(), ReadError> {
        let full_name = &rest[1..][..tag.name().into_inner().len()];
        let (prefix, name) = local_name(full_name)?;
        self.start(full_name, name)?;
        self.attributes(tag)?;
        let default = self.namespaces.default;
        let namespace = prefix.map_or(Ok(default), |prefix| self.namespaces.resolve(prefix))?;
        self.document.nodes.last_mut().into_iter().for_each(|node| node.namespace = namespace);
        Ok(())
    }

    #[inline]
    fn start(&mut self, full_name: &'a str, name: &str) -> Result<(), ReadError> {
        let node = self.node(full_name, name)?;
        self.open.push((self.document.nodes.len(), full_name));
        self.document.nodes.push(node);
        Ok(())
    }

    /// Takes in a whole `<name>text</name>`, which is never open.
    #[inline(always)]
    fn leaf(&mut self, name: &str, text_length: usize) -> Result<(), ReadError> {
        let node = self.node(name, name)?;
        let start = node.name.start + node.name.length + 1;
        let text = Span { start, length: text_length as u32 };
        self.document.nodes.push(Node { text, end: self.document.nodes.len() as u32 + 1, ..node });
        Ok(())
    }

    /// The node of an element that starts here, if one may. Both names lie in the source.
    #[inline(always)]
    fn node(&mut self, full_name: &str, name: &str) -> Result<Node, ReadError> {
        let index = self.document.nodes.len();
        match self.open.last() {
            None if index > 0 => return Err(malformed("a second root element")),
            Some(_) if self.open.len() == MAX_DEPTH => return Err(ReadError::too_deep()),
            Some(&(parent, _)) if parent + 1 == index => self.drop_indentation(parent, full_name),
            _ => {}
        }
        let start = name.as_ptr().addr() - self.document.source.as_ptr().addr();
        Ok(Node {
            name: Span { start: start as u32, length: name.len() as u32 },
            text: Span::default(),
            end: 0,
            first_attribute: self.document.attributes.len() as u32,
            namespace: self.namespaces.default,
            is_nil: false,
            has_cdata: false,
            has_attributes: false,
        })
    }

    #[inline]
    fn end_tag(&mut self, rest: &str) -> Result<usize, ReadError> {
        let open = self.open.last().map(|(_, name)| *name);
        let after_name = open.and_then(|name| rest.as_bytes()[2..].strip_prefix(name.as_bytes()));
        if let Some([b'>', after @ ..]) = after_name.map(<[u8]>::trim_ascii_start) {
            self.end();
            return Ok(rest.len() - after.len());
        }
        Err(bad_end_tag(&rest[2..], open))
    }

    /// Spaces before the first child count only if they end in a reference, as conneg writes them.
    #[inline]
    fn drop_indentation(&mut self, parent: usize, child_name: &str) {
        let Document { source, nodes, .. } = &self.document;
        let text = nodes[parent].text;
        let before_child = || child_name.as_ptr().addr().wrapping_sub(source.as_ptr().addr() + 2);
        if text.length > 0
            && self.document.get(text).trim_ascii().is_empty()
            && source.as_bytes().get(before_child()) != Some(&b';')
        {
            self.document.nodes[parent].text = Span::default();
        }
    }

    /// Whether the open element has no child so far.
    #[inline]
    fn is_in_leaf(&self) -> bool {
        self.open.last().is_some_and(|(open, _)| open + 1 == self.document.nodes.len())
    }

    /// Whether `text` is spaces between two tags. `after` is the rest of the source.
    #[inline]
    fn is_indentation(&self, text: &str, after: &str) -> bool {
        let source = self.document.source.as_bytes();
        let before = &source[..source.len() - after.len() - text.len()];
        text.trim_ascii().is_empty()
            && !matches!(before, [.., b';'] | [.., b']', b']', b'>'])
            && !matches!(after.as_bytes(), [b'&', ..] | [b'<', b'!', b'[', ..])
    }

    /// Takes in the attributes of the element that was just started.
    fn attributes(&mut self, tag: &BytesStart<'_>) -> Result<(), ReadError> {
        let (index, first) = (self.document.nodes.len() - 1, self.document.attributes.len());
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| reworded(error.into()))?;
            if attribute.value.contains('<') {
                return Err(malformed("a < in an attribute; write it as &lt;"));
            }
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(reworded)?;
            let key = self.span(attribute.key.into_inner());
            let key = &self.document.source[key.start as usize..][..key.length as usize];
            let (prefix, name) = local_name(key)?;
            let is_data = match (prefix, name) {
                (None, "xmlns") | (Some("xmlns"), _) => {
                    self.namespaces.declare(
                        prefix.map_or("", |_| name),
                        &value,
                        self.open.len(),
                    )?;
                    continue;
                }
                (Some(_), "nil") => {
                    self.document.nodes[index].is_nil = matches!(value.trim(), "true" | "1");
                    continue;
                }
                (Some("xml"), _) => false,
                (Some(_), "type" | "schemaLocation" | "noNamespaceSchemaLocation") => false,
                // .NET numbers its objects and sizes its lists so, when it preserves references.
                (Some("z"), "Id" | "Size") => false,
                _ => true,
            };
            self.prefixed.extend(prefix.map(|prefix| (self.document.attributes.len(), prefix)));
            let (name, value) = (self.span(name), self.span(&value));
            self.document.attributes.push(AttributeNode { name, value, namespace: NONE, is_data });
        }
        self.document.nodes[index].has_attributes = self.document.attributes.len() > first;
        for (at, prefix) in self.prefixed.drain(..) {
            let namespace = self.namespaces.resolve(prefix)?;
            self.document.attributes[at].namespace = namespace;
            let name = self.document.get(self.document.attributes[at].name);
            // It stands for an object elsewhere in the body, and would pass for nil or empty.
            if name == "Ref" && (prefix == "z" || self.namespaces.uri(namespace) == SERIALIZATION) {
                let message = "a reference (z:Ref) cannot be read; send the value itself";
                return Err(ReadError::mismatch(message));
            }
        }
        Ok(())
    }

    #[inline]
    fn end(&mut self) {
        self.namespaces.leave(self.open.len());
        if let Some((index, _)) = self.open.pop() {
            self.document.nodes[index].end = self.document.nodes.len() as u32;
        }
    }

    #[inline(always)]
    fn characters(&mut self, text: &str) -> Result<(), ReadError> {
        if ByteSet::of(*b"\r").is_in(text.as_bytes()) {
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

    /// Adds to the text of the open element.
    #[inline(always)]
    fn append(&mut self, text: &str) -> Result<(), ReadError> {
        let &(index, _) =
            self.open.last().ok_or_else(|| malformed("text outside the root element"))?;
        let so_far = self.document.nodes[index].text;
        if index + 1 < self.document.nodes.len() {
            let piece = self.span(text);
            self.mixed.push((index as u32, piece));
        } else if so_far.length == 0 {
            self.document.nodes[index].text = self.span(text);
        } else {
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

    /// Gives each element that has text among its children all of that text.
    fn join_mixed(&mut self) {
        sort_by_key(&mut self.mixed, |(index, _)| *index);
        for pieces in std::mem::take(&mut self.mixed).chunk_by(|one, other| one.0 == other.0) {
            let index = pieces[0].0 as usize;
            let spans =
                [self.document.nodes[index].text].into_iter().chain(pieces.iter().map(|it| it.1));
            let text: String = spans.map(|span| self.document.get(span)).collect();
            self.document.nodes[index].text = self.span(&text);
        }
    }

    fn finish(mut self) -> Result<Document<'a>, ReadError> {
        self.join_mixed();
        let Self { mut document, open, namespaces, .. } = self;
        document.namespaces = namespaces.uris;
        let error = match open.last() {
            Some((_, name)) => {
                malformed(format_args!("the body ends before </{}>", ReadError::excerpt(name)))
            }
            None if document.source.trim_ascii().is_empty() => return Err(ReadError::empty()),
            None if document.nodes.is_empty() => malformed("there is no root element"),
            None => return Ok(document),
        };
        Err(error.at_byte(document.source.len()))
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
