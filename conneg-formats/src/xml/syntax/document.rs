//! A well-formed document as one flat list of elements, which a reader walks in any order.

use std::ops::Range;

use conneg_core::ReadError;

use super::XSI;
use super::namespaces::{self, Id};

/// Its names and text are spans, so that most need no copy.
pub(crate) struct Document<'a> {
    pub(super) source: &'a str,
    /// Text that had references or line ends to resolve.
    pub(super) resolved: String,
    /// In document order.
    pub(super) nodes: Vec<Node>,
    /// Without namespace declarations and `xsi:nil`.
    pub(super) attributes: Vec<AttributeNode>,
    pub(super) namespaces: Vec<String>,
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
    /// All of its own text, but for the indentation of its children.
    pub text: Span,
    /// The index after its last descendant.
    pub end: u32,
    pub first_attribute: u32,
    pub namespace: Id,
    pub is_nil: bool,
    pub has_cdata: bool,
    pub has_attributes: bool,
}

pub(super) struct AttributeNode {
    pub name: Span,
    pub value: Span,
    pub namespace: Id,
    pub is_data: bool,
}

impl Document<'_> {
    pub fn root(&self) -> Element<'_> {
        self.element(0)
    }

    pub fn element(&self, index: u32) -> Element<'_> {
        Element { document: self, index }
    }

    pub fn attribute(&self, index: u32) -> Attribute<'_> {
        let node = &self.attributes[index as usize];
        Attribute {
            index,
            name: self.get(node.name),
            value: self.get(node.value),
            namespace: self.namespace(node.namespace),
            is_data: node.is_data,
        }
    }

    /// Turns offsets into lines. That takes a pass over the text, so it is done once, at the end.
    pub(super) fn with_lines(&self, error: ReadError) -> ReadError {
        error.locate(self.source)
    }

    #[inline]
    fn namespace(&self, id: Id) -> &str {
        if id == namespaces::NONE { "" } else { &self.namespaces[usize::from(id) - 1] }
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

/// A handle to one element of a document.
#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    pub document: &'a Document<'a>,
    pub index: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Attribute<'a> {
    pub index: u32,
    /// Without its prefix, still escaped.
    pub name: &'a str,
    pub value: &'a str,
    /// Empty for none.
    pub namespace: &'a str,
    /// False for `xml:lang`, `xsi:type` and the like, which only a field that names them reads.
    pub is_data: bool,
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

    /// Empty for none.
    #[inline]
    pub fn namespace(self) -> &'a str {
        self.document.namespace(self.node().namespace)
    }

    /// Whether it is in the namespace of `parent`, or in none.
    #[inline]
    pub fn is_native_to(self, parent: Self) -> bool {
        let own = self.node().namespace;
        own == namespaces::NONE || own == parent.node().namespace
    }

    #[inline]
    pub fn text(self) -> &'a str {
        self.document.get(self.node().text)
    }

    /// Whether it has text other than spaces.
    #[inline]
    pub fn has_text(self) -> bool {
        self.node().text.length > 0 && !self.text().trim_ascii().is_empty()
    }

    /// Whether it has any text, or an empty CDATA section to stand for empty text.
    pub fn states_text(self) -> bool {
        self.node().has_cdata || self.node().text.length > 0
    }

    /// Whether it has `xsi:nil="true"`, under any prefix.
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

    /// How many elements are inside it, at any depth.
    pub fn descendants(self) -> u32 {
        self.node().end - self.index - 1
    }

    #[inline]
    pub fn children(self) -> Children<'a> {
        Children { document: self.document, next: self.index + 1, end: self.node().end }
    }

    #[inline]
    pub fn has_attributes(self) -> bool {
        self.node().has_attributes
    }

    #[inline]
    fn attribute_indices(self) -> Range<u32> {
        let Document { nodes, attributes, .. } = self.document;
        let next = nodes.get(self.index as usize + 1);
        self.node().first_attribute
            ..next.map_or(attributes.len() as u32, |next| next.first_attribute)
    }

    pub fn all_attributes(self) -> impl Iterator<Item = Attribute<'a>> + Clone {
        self.attribute_indices().map(|index| self.document.attribute(index))
    }

    /// Those that [are data](Attribute::is_data).
    pub fn attributes(self) -> impl Iterator<Item = Attribute<'a>> + Clone {
        self.all_attributes().filter(|attribute| attribute.is_data)
    }

    /// The attribute of this name that has no prefix.
    pub fn find_attribute(self, name: &str) -> Option<Attribute<'a>> {
        let is_it = |index: &u32| {
            let node = &self.document.attributes[*index as usize];
            node.name.length as usize == name.len()
                && node.namespace == namespaces::NONE
                && node.is_data
                && self.document.get(node.name) == name
        };
        self.attribute_indices().find(is_it).map(|index| self.document.attribute(index))
    }

    /// The value of an attribute that has no prefix.
    #[inline]
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.find_attribute(name).map(|attribute| attribute.value)
    }

    /// What it costs to look through its attributes and text, counted in elements.
    pub(super) fn breadth(self) -> usize {
        self.attribute_indices().len() + self.node().text.length as usize / 8
    }

    /// The name in `xsi:type`, without its prefix. A fragment may not have declared that of `xsi`.
    pub fn instance_type(self) -> Option<&'a str> {
        let found = self.all_attributes().find(|attribute| {
            let is_undeclared = !attribute.is_data && !attribute.namespace.contains(':');
            attribute.name == "type" && (attribute.namespace == XSI || is_undeclared)
        })?;
        found.value.rsplit(':').next().map(str::trim)
    }

    /// Whether the two have the same text and children, whatever they are called themselves.
    pub fn has_content_of(self, other: Self) -> bool {
        let pairs = |element: Self| element.all_attributes().map(|each| (each.name, each.value));
        let is_same = |(one, other): (Self, Self)| {
            one.name() == other.name() && pairs(one).eq(pairs(other)) && one.has_content_of(other)
        };
        (self.text(), self.is_nil(), self.descendants())
            == (other.text(), other.is_nil(), other.descendants())
            && self.children().zip(other.children()).all(is_same)
    }

    /// Places an error at this element, unless it has a place.
    #[cold]
    pub fn locate(self, error: ReadError) -> ReadError {
        let before_name = &self.document.source[..self.node().name.start as usize];
        error.at_byte(before_name.rfind('<').unwrap_or_default())
    }
}

#[derive(Clone)]
pub(crate) struct Children<'a> {
    document: &'a Document<'a>,
    next: u32,
    end: u32,
}

impl Children<'_> {
    /// The index of the child that comes next.
    pub fn position(&self) -> u32 {
        self.next
    }

    /// Goes on from an earlier [`position`](Self::position).
    pub fn seek(&mut self, position: u32) {
        self.next = position;
    }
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
