//! Tags and namespace declarations, placed as .NET's `XmlWriter` places them.

use std::ops::Range;

use crate::xml::data_contract::namespace::Namespace;
use crate::xml::syntax::escape;

const INSTANCE: &[u8] = br#" xmlns:i="http://www.w3.org/2001/XMLSchema-instance""#;

/// `d2p1` is the first prefix that an element at depth 2 declares.
#[derive(Clone, Copy)]
struct Prefix {
    depth: usize,
    number: usize,
}

struct Open {
    /// Where its prefixed name stands in the output.
    name: Range<usize>,
    /// How many bindings were in scope before it.
    outer_bindings: usize,
}

/// The start tag that still takes attributes.
#[derive(Default)]
struct StartTag {
    prefixes: usize,
    owes_instance: bool,
    owes_default: Option<Namespace>,
}

pub(super) struct Markup<'o> {
    pub out: &'o mut Vec<u8>,
    /// Innermost last. One with no prefix is a default namespace.
    bindings: Vec<(Namespace, Option<Prefix>)>,
    open: Vec<Open>,
    start_tag: Option<StartTag>,
    /// Where the root's start tag ends.
    pub root_content: usize,
}

impl<'o> Markup<'o> {
    pub fn new(out: &'o mut Vec<u8>) -> Self {
        let bindings = vec![(Namespace::NONE, None)];
        Self { out, bindings, open: Vec::new(), start_tag: None, root_content: 0 }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Starts an element. `name` is already escaped.
    pub fn open(&mut self, namespace: Namespace, name: &str) {
        self.content();
        self.out.push(b'<');
        let (start, outer_bindings) = (self.out.len(), self.bindings.len());
        let mut tag = StartTag::default();
        if !self.qualify(namespace) {
            self.bindings.push((namespace, None));
            tag.owes_default = Some(namespace);
        }
        self.push(name);
        self.open.push(Open { name: start..self.out.len(), outer_bindings });
        self.start_tag = Some(tag);
    }

    /// Ends every element that is deeper than `depth`.
    pub fn close_to(&mut self, depth: usize) {
        while self.open.len() > depth
            && let Some(Open { name, outer_bindings }) = self.open.pop()
        {
            if self.end_attributes() {
                self.push(" />");
            } else {
                self.push("</");
                self.out.extend_from_within(name);
                self.out.push(b'>');
            }
            self.bindings.truncate(outer_bindings);
        }
    }

    /// Ends the start tag, so that the element gets an end tag even if nothing follows.
    pub fn content(&mut self) {
        if self.end_attributes() {
            self.out.push(b'>');
            if self.open.len() == 1 {
                self.root_content = self.out.len();
            }
        }
    }

    /// Gives `namespace` a prefix on this element, unless it is in scope.
    pub fn declare(&mut self, namespace: Namespace) {
        if namespace == Namespace::NONE || self.binding(namespace).is_some() {
            return;
        }
        let Some(tag) = &mut self.start_tag else { return };
        if std::mem::take(&mut tag.owes_instance) {
            self.out.extend_from_slice(INSTANCE);
        }
        tag.prefixes += 1;
        let (depth, number) = (self.open.len(), tag.prefixes);
        self.bindings.push((namespace, Some(Prefix { depth, number })));
        escape::attribute(self.out, &format!("xmlns:d{depth}p{number}"), &namespace.uri());
    }

    /// Makes the prefix `i` known, if this element is the root. Any other inherits it.
    pub fn declare_instance(&mut self) {
        if let (Some(tag), 1) = (&mut self.start_tag, self.open.len()) {
            tag.owes_instance = true;
        }
    }

    pub fn nil(&mut self) {
        self.declare_instance();
        self.push(r#" i:nil="true""#);
    }

    /// Says which contract a dynamic value has.
    pub fn instance_type(&mut self, namespace: Namespace, name: &str) {
        self.declare_instance();
        self.declare(namespace);
        self.push(r#" i:type=""#);
        self.qualify(namespace);
        self.push(name);
        self.out.push(b'"');
    }

    #[inline]
    pub fn push(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    /// Whether a start tag was open.
    fn end_attributes(&mut self) -> bool {
        let Some(tag) = self.start_tag.take() else { return false };
        if tag.owes_instance {
            self.out.extend_from_slice(INSTANCE);
        }
        if let Some(namespace) = tag.owes_default {
            escape::attribute(self.out, "xmlns", &namespace.uri());
        }
        true
    }

    /// Writes what goes before a name in `namespace`, and says whether that is in scope.
    fn qualify(&mut self, namespace: Namespace) -> bool {
        let Some(prefix) = self.binding(namespace) else { return false };
        if let Some(Prefix { depth, number }) = prefix {
            for (letter, count) in [(b'd', depth), (b'p', number)] {
                self.out.push(letter);
                self.push(itoa::Buffer::new().format(count));
            }
            self.out.push(b':');
        }
        true
    }

    fn binding(&self, namespace: Namespace) -> Option<Option<Prefix>> {
        let at = self.bindings.iter().rposition(|(bound, _)| *bound == namespace)?;
        let prefix = self.bindings[at].1;
        let is_replaced =
            prefix.is_none() && self.bindings[at + 1..].iter().any(|(_, later)| later.is_none());
        (!is_replaced).then_some(prefix)
    }
}
