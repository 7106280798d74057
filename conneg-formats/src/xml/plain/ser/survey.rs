//! Finds the namespaces that a document's root must declare. The shape decides that and not the
//! value, so that a stream starts as the whole list would.

use conneg_core::__private::ShapeCache;
use conneg_core::shape::{Field, Kind, Layout, Side, Tagging};

use crate::xml::plain::marks::{self, Namespace};
use crate::xml::plain::unwritten::omits_none;
use crate::xml::syntax::{XML, XSI};

/// What is known of a document from the layouts of everything that can be in it.
#[derive(Default)]
pub(super) struct Survey {
    /// Whether any element can have `xsi:nil` or `xsi:type`.
    pub declares_xsi: bool,
    /// Whether any type in the document [follows a schema](marks::is_tailored) of someone else's.
    pub is_tailored: bool,
    /// Each namespace that needs a prefix, and the one that it gets.
    pub prefixes: Vec<(Namespace, String)>,
}

impl Survey {
    pub fn of(root: &'static Layout) -> &'static Self {
        static ALL: ShapeCache<Survey> = ShapeCache::new();
        ALL.get(root, || {
            let mut walk = Walk::default();
            walk.layout(root, true);
            walk.survey
        })
    }

    /// The prefix that the root declares for `namespace`: any for its URI, if its mark names none.
    pub fn prefix(&self, namespace: Namespace) -> Option<&str> {
        let is_it = |known: Namespace| {
            known.uri == namespace.uri && namespace.prefix.is_none_or(|it| known.prefix == Some(it))
        };
        match namespace.uri {
            XML => Some("xml"),
            XSI if self.declares_xsi => Some("xsi"),
            _ => self.prefixes.iter().find(|(known, _)| is_it(*known)).map(|(_, it)| it.as_str()),
        }
    }

    /// `wanted`, with a number after it if another namespace has it.
    pub fn free_prefix(&self, wanted: &str) -> String {
        let numbered = (2..).map(|number| format!("{wanted}{number}"));
        let is_free = |prefix: &String| self.prefixes.iter().all(|(_, taken)| taken != prefix);
        std::iter::once(wanted.to_owned()).chain(numbered).find(is_free).unwrap_or_default()
    }

    fn declare(&mut self, namespace: Namespace) {
        self.declares_xsi |= namespace.uri == XSI;
        if !namespace.uri.is_empty() && self.prefix(namespace).is_none() {
            let prefix = self.free_prefix(namespace.prefix.unwrap_or("ns"));
            self.prefixes.push((namespace, prefix));
        }
    }
}

/// Visits each layout that a root leads to, once.
#[derive(Default)]
struct Walk {
    survey: Survey,
    seen: Vec<(&'static Layout, bool)>,
}

impl Walk {
    /// `writes_nil` says whether a `None` here is written as an element with `xsi:nil`.
    fn layout(&mut self, layout: &'static Layout, writes_nil: bool) {
        if self.seen.iter().any(|seen| std::ptr::eq(seen.0, layout) && seen.1 == writes_nil) {
            return;
        }
        self.seen.push((layout, writes_nil));
        self.survey.is_tailored |= marks::is_tailored(layout);
        self.declare_prefixed(marks::namespace_of(layout));
        match layout.kind() {
            Kind::Unit | Kind::Scalar(_) => {}
            Kind::Option(inner) => {
                self.survey.declares_xsi |= writes_nil;
                self.layout(inner.written(), writes_nil);
            }
            Kind::List(inner) => self.layout(inner.written(), true),
            Kind::Map(key, value) => {
                self.layout(key.written(), false);
                self.layout(value.written(), true);
            }
            Kind::Record(record) => record.fields().iter().for_each(|field| self.field(field)),
            Kind::Tuple(fields) => fields.iter().for_each(|field| self.field(field)),
            Kind::Enum(choices) => {
                self.survey.is_tailored |= choices.is_xsi_type();
                self.survey.declares_xsi |=
                    choices.is_xsi_type() || (choices.tagging() == Tagging::Untagged && writes_nil);
                for variant in choices.variants() {
                    self.survey.is_tailored |= !variant.marks().is_empty();
                    self.declare_prefixed(marks::namespace(variant.marks()));
                    self.layout(variant.layout(Side::Written), true);
                }
            }
            _ => self.survey.declares_xsi |= writes_nil,
        }
    }

    fn field(&mut self, field: &'static Field) {
        match marks::namespace(field.marks()) {
            // An attribute is never in the default namespace.
            Some(namespace) if field.is_attribute() => self.survey.declare(namespace),
            namespace => self.declare_prefixed(namespace),
        }
        self.layout(field.shape().written(), !omits_none(field));
    }

    fn declare_prefixed(&mut self, namespace: Option<Namespace>) {
        if let Some(namespace @ Namespace { prefix: Some(_), .. }) = namespace {
            self.survey.declare(namespace);
        }
    }
}
