//! Writes tags, attributes and text, and keeps track of the namespaces in scope.

use std::borrow::Cow;
use std::ops::Range;

use conneg_core::shape::{Layout, Side};

use super::survey::Survey;
use crate::scalar::append::between;
use crate::scalar::write::Class;
use crate::xml::plain::marks::{self, Namespace};
use crate::xml::syntax::{XSI, decimal, escape, name};

/// The output, and the elements that are open in it.
pub(super) struct Writer<'o> {
    pub out: &'o mut Vec<u8>,
    pub scope: Scope,
    pub survey: &'static Survey,
    /// For each element that was [begun](Self::begin): where its name is, and the scope around it.
    open: Vec<(Range<usize>, Scope)>,
}

/// The namespaces in force inside an element.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    /// What the nearest `xmlns` says.
    default: Option<&'static str>,
    /// The namespace that children take, unless that is the default one.
    pub inherited: Option<Namespace>,
}

/// Where a value leaves its element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    InStartTag,
    /// In the start tag, which has `xsi:nil`.
    Nil,
    InContent,
}

impl<'o> Writer<'o> {
    /// Begins the root element.
    pub fn start(
        out: &'o mut Vec<u8>,
        survey: &'static Survey,
        name: &str,
        layout: &Layout,
    ) -> Self {
        let xsi = survey.declares_xsi.then_some(("xmlns:xsi", XSI));
        let mut writer = Self { out, scope: Scope::default(), survey, open: Vec::new() };
        writer.begin(&name::escaped(name), marks::namespace_within(layout), xsi, layout);
        for (namespace, prefix) in &writer.survey.prefixes {
            escape::attribute(writer.out, &format!("xmlns:{prefix}"), namespace.uri);
        }
        writer
    }

    #[inline]
    pub fn push(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    /// Whether an element of this layout needs neither a prefix nor a declaration.
    #[inline]
    pub fn is_bare(&self, layout: &Layout) -> bool {
        let is_default = |uri| Some(uri) == self.scope.default && layout.marks().is_empty();
        self.scope.inherited.is_none() && layout.namespace().is_none_or(is_default)
    }

    /// Ends a [bare](Self::is_bare) element.
    #[inline]
    pub fn end_bare(&mut self, name: &str, ending: Ending) {
        match ending {
            Ending::InStartTag | Ending::Nil => self.push("/>"),
            Ending::InContent => {
                self.push("</");
                self.push(name);
                self.out.push(b'>');
            }
        }
    }

    /// Leaves a start tag open. `name` is already escaped. The element is in the namespace `own`,
    /// or else in that of its type, or else in its parent's.
    pub fn begin(
        &mut self,
        name: &str,
        own: Option<Namespace>,
        first_attribute: Option<(&str, &str)>,
        layout: &Layout,
    ) {
        let (outer, of_type) = (self.scope, marks::namespace_of(layout.required(Side::Written)));
        let namespace = own.or(of_type).map(|wanted| self.spelled(wanted)).or(outer.inherited);
        self.out.push(b'<');
        let start = self.out.len();
        if let Some(namespace) = namespace.filter(|namespace| namespace.prefix.is_some()) {
            between(self.out, "", self.survey.prefix(namespace).unwrap_or_default(), ":");
        }
        self.push(name);
        self.open.push((start..self.out.len(), outer));
        if let Some((name, value)) = first_attribute {
            escape::attribute(self.out, name, value);
        }
        let default = outer.default.or(self.survey.is_tailored.then_some(""));
        if let Some(Namespace { uri, prefix: None }) = namespace
            && Some(uri) != default
        {
            escape::attribute(self.out, "xmlns", uri);
            self.scope.default = Some(uri);
        }
        self.scope.inherited = namespace;
        if let Some(namespace) = of_type.or(namespace) {
            self.inherit(namespace);
        }
    }

    /// The same for an element with no first attribute, which is most often [bare](Self::is_bare).
    #[inline]
    pub fn begin_variant(&mut self, name: &str, own: Option<Namespace>, layout: &Layout) {
        if own.is_some() || !self.is_bare(layout.required(Side::Written)) {
            return self.begin(name, own, None, layout);
        }
        self.out.push(b'<');
        self.push(name);
        self.open.push((self.out.len() - name.len()..self.out.len(), self.scope));
    }

    /// Ends the element that was last begun.
    pub fn end(&mut self, ending: Ending) {
        let Some((name, outer)) = self.open.pop() else { return };
        self.scope = outer;
        if ending == Ending::InContent {
            self.push("</");
            self.out.extend_from_within(name);
            self.out.push(b'>');
        } else {
            self.push("/>");
        }
    }

    /// Ends the element of a variant's data, if that `is_nested` in the enum's own.
    #[inline]
    pub fn leave(&mut self, is_nested: bool, ending: Ending) -> Ending {
        if !is_nested {
            return ending;
        }
        self.end(ending);
        Ending::InContent
    }

    /// Whether the start tag that reaches to `end` has an attribute of this name.
    pub fn tag_has(&self, end: usize, name: &str) -> bool {
        let start = memchr::memrchr(b'<', &self.out[..end]).unwrap_or_default();
        let mut outside_values = self.out[start..end].split(|byte| *byte == b'"').step_by(2);
        outside_values.any(|piece| {
            let before = piece.strip_suffix(b"=").and_then(|it| it.strip_suffix(name.as_bytes()));
            before.is_some_and(|before| before.ends_with(b" "))
        })
    }

    /// Gives the children of the open element this namespace.
    pub fn inherit(&mut self, wanted: Namespace) {
        let (default, namespace) = (self.scope.default.unwrap_or_default(), self.spelled(wanted));
        let differs = namespace.prefix.is_some() || namespace.uri != default;
        self.scope.inherited = differs.then_some(namespace);
    }

    /// A namespace that asks for no prefix keeps the one that it has in the parent.
    fn spelled(&self, wanted: Namespace) -> Namespace {
        let is_it = |inherited: &Namespace| wanted.prefix.is_none() && inherited.uri == wanted.uri;
        self.scope.inherited.filter(is_it).unwrap_or(wanted)
    }

    /// The name of an attribute, with the prefix of its namespace.
    pub fn qualified<'n>(&self, name: Cow<'n, str>, namespace: Option<Namespace>) -> Cow<'n, str> {
        match namespace.and_then(|namespace| self.survey.prefix(namespace)) {
            Some(prefix) => [prefix, ":", &name].concat().into(),
            None => name,
        }
    }

    /// Appends `xsi:nil` to the open start tag.
    pub fn nil(&mut self) {
        if !self.survey.declares_xsi {
            escape::attribute(self.out, "xmlns:xsi", XSI);
        }
        self.push(r#" xsi:nil="true""#);
    }

    /// Appends `xsi:type`. The name is in the namespace `own`, or else in that of the children.
    pub fn instance_type(&mut self, name: &str, own: Option<Namespace>) {
        let default = self.scope.default.unwrap_or_default();
        let namespace = own.map(|wanted| self.spelled(wanted)).or(self.scope.inherited);
        let needs_prefix = |it: &Namespace| it.prefix.is_some() || ![default, ""].contains(&it.uri);
        let prefix = namespace.filter(needs_prefix).map(|namespace| {
            self.survey.prefix(namespace).map(str::to_owned).unwrap_or_else(|| {
                let prefix = self.survey.free_prefix("ns");
                escape::attribute(self.out, &format!("xmlns:{prefix}"), namespace.uri);
                prefix
            }) + ":"
        });
        escape::attribute(
            self.out,
            "xsi:type",
            &(prefix.unwrap_or_default() + &name::escaped(name)),
        );
    }

    /// Whether a number is written without an exponent. A schema's `double` allows both forms, but
    /// its `decimal`, as in a latitude, does not.
    #[inline]
    pub fn avoids_exponent(&self, class: Class, is_decimal: bool) -> bool {
        match class {
            Class::Float => is_decimal || self.survey.is_tailored,
            Class::Text => is_decimal,
            _ => false,
        }
    }

    /// Appends a single value between tags.
    #[inline]
    pub fn text(&mut self, class: Class, text: &str, is_decimal: bool) {
        match class {
            _ if self.avoids_exponent(class, is_decimal) => self.decimal(text),
            Class::Text => escape::text(self.out, text),
            _ => self.push(text),
        }
    }

    /// Appends the text of a record. Spaces alone are references, or beside children they would pass
    /// for indentation.
    pub fn own_text(&mut self, class: Class, text: &str, is_decimal: bool) {
        if !escape::is_space(text) {
            return self.text(class, text, is_decimal);
        }
        text.bytes().for_each(|byte| self.push(&format!("&#x{byte:X};")));
    }

    #[inline(never)]
    fn decimal(&mut self, text: &str) {
        escape::text(self.out, &decimal::without_exponent(text));
    }
}
