//! A well-formed document as one flat list of elements, which the reader walks in any order.

use std::borrow::Cow;

use conneg_core::ReadError;

use super::compound::{ENTRY, KEY};
use super::name;
use crate::members::{Member, Members};

pub(crate) struct Document<'a> {
    pub(super) source: &'a str,
    /// Text that had references or line ends to resolve.
    pub(super) resolved: String,
    /// In document order.
    pub(super) nodes: Vec<Node>,
    /// Names and values, without namespace declarations and the attributes of XML Schema.
    pub(super) attributes: Vec<(Span, Span)>,
}

/// A piece of the source, or, past its length, of the resolved text.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub length: u32,
}

pub(super) struct Node {
    /// Without its prefix.
    pub name: Span,
    /// Empty in an element with children, unless more than spaces stand beside them.
    pub text: Span,
    /// The index after its last descendant.
    pub end: u32,
    pub first_attribute: u32,
    pub is_nil: bool,
}

impl Document<'_> {
    pub fn root(&self) -> Element<'_> {
        Element { document: self, index: 0 }
    }

    #[inline]
    pub(super) fn get(&self, span: Span) -> &str {
        let (text, start) = match (span.start as usize).checked_sub(self.source.len()) {
            Some(start) => (self.resolved.as_str(), start),
            None => (self.source, span.start as usize),
        };
        &text[start..start + span.length as usize]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    document: &'a Document<'a>,
    index: u32,
}

impl<'a> Element<'a> {
    #[inline]
    fn node(self) -> &'a Node {
        &self.document.nodes[self.index as usize]
    }

    /// The name without its prefix, still escaped.
    #[inline]
    pub fn name(self) -> &'a str {
        self.document.get(self.node().name)
    }

    #[inline]
    pub fn text(self) -> &'a str {
        self.document.get(self.node().text)
    }

    #[inline]
    pub fn is_nil(self) -> bool {
        self.node().is_nil
    }

    pub fn is_root(self) -> bool {
        self.index == 0
    }

    #[inline]
    pub fn has_children(self) -> bool {
        self.node().end > self.index + 1
    }

    #[inline]
    pub fn children(self) -> Children<'a> {
        Children { document: self.document, next: self.index + 1, end: self.node().end }
    }

    #[inline]
    pub fn attributes(self) -> Attributes<'a> {
        let Document { nodes, attributes, .. } = self.document;
        let next = nodes.get(self.index as usize + 1);
        let end = next.map_or(attributes.len(), |next| next.first_attribute as usize);
        let rest = &attributes[self.node().first_attribute as usize..end];
        Attributes { document: self.document, rest }
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|(found, _)| *found == name).map(|(_, value)| value)
    }

    /// The key of an `<entry key="…">`.
    pub fn entry_key(self) -> Option<&'a str> {
        if self.name() == ENTRY { self.attribute(KEY) } else { None }
    }

    /// What this element is called in a map: its key if it is an entry, or else its name.
    pub fn key(self) -> Cow<'a, str> {
        self.entry_key().map_or_else(|| name::unescaped(self.name()), Cow::Borrowed)
    }

    /// The text of the attribute or child that gives `member`.
    pub fn value_of(self, members: &Members, member: Member) -> Option<&'a str> {
        let children = self.children().map(|child| (child.name(), child.text()));
        let is_member =
            |name| members.find(&name::unescaped(name)).is_some_and(|m| m.name == member.name);
        self.attributes().chain(children).find(|(name, _)| is_member(name)).map(|(_, text)| text)
    }

    /// The names of the members that a child gives, each once.
    pub fn members_among_children(self, members: &Members) -> Vec<&'static str> {
        let mut names = Vec::new();
        for member in
            self.children().filter_map(|child| members.find(&name::unescaped(child.name())))
        {
            if !names.contains(&member.name) {
                names.push(member.name);
            }
        }
        names
    }

    /// Places an error at this element, unless it has a place.
    #[cold]
    pub fn locate(self, error: ReadError) -> ReadError {
        let before_name = &self.document.source[..self.node().name.start as usize];
        error.at_offset(self.document.source, before_name.rfind('<').unwrap_or_default())
    }
}

#[derive(Clone)]
pub(crate) struct Children<'a> {
    document: &'a Document<'a>,
    next: u32,
    end: u32,
}

impl<'a> Iterator for Children<'a> {
    type Item = Element<'a>;

    #[inline]
    fn next(&mut self) -> Option<Element<'a>> {
        let child = (self.next < self.end)
            .then_some(Element { document: self.document, index: self.next })?;
        self.next = child.node().end;
        Some(child)
    }
}

pub(crate) struct Attributes<'a> {
    document: &'a Document<'a>,
    rest: &'a [(Span, Span)],
}

impl<'a> Iterator for Attributes<'a> {
    type Item = (&'a str, &'a str);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (name, value) = self.rest.split_off_first()?;
        Some((self.document.get(*name), self.document.get(*value)))
    }
}
