//! The name and namespace that .NET gives the type that a layout stands for.

use std::borrow::Cow;
use std::cell::RefCell;
use std::rc::Rc;

use conneg_core::shape::{Kind, Layout, Scalar, Shape, Side};

use super::digest;
use super::namespace::Namespace;
use crate::members::is_dynamic;
use crate::xml::syntax::name;

/// The contract of .NET's `object`.
pub(super) const ANY_TYPE: &str = "anyType";
pub(super) const ENTRY: &str = "KeyValue";
pub(super) const KEY: &str = "Key";
pub(super) const VALUE: &str = "Value";
/// The members of a tuple are this and a number from 1.
pub(super) const TUPLE_MEMBER: &str = "m_Item";

pub(super) const TEXT: &Shape = &Shape::new(Layout::new(Kind::Scalar(Scalar::Text)));
const ANY: &Shape = &Shape::new(*Layout::DYNAMIC);
/// What a dynamic value is taken for when it turns out to be a list.
pub(super) const ANY_LIST: &Layout = &Layout::new(Kind::List(ANY));
/// What a dynamic value is taken for when it turns out to have named parts.
pub(super) const ANY_MAP: &Layout = &Layout::new(Kind::Map(TEXT, ANY));

pub(crate) struct Contracts {
    default: Namespace,
    /// By collection, since a name can take a digest to make.
    item_names: RefCell<Vec<(&'static Layout, Rc<str>)>>,
}

impl Contracts {
    pub fn new(default: Namespace) -> Self {
        Self { default, item_names: RefCell::default() }
    }

    pub fn namespace(&self, layout: &Layout, side: Side) -> Namespace {
        let own = layout.namespace().map(Namespace::new);
        match layout.kind() {
            Kind::Option(inner) if is_value_type(inner.on(side)) => Namespace::SYSTEM,
            Kind::Option(inner) => self.namespace(inner.on(side), side),
            Kind::List(item) => own.unwrap_or_else(|| match self.namespace(item.on(side), side) {
                primitive if primitive.is_built_in() => Namespace::ARRAYS,
                namespace => namespace,
            }),
            Kind::Map(..) => own.unwrap_or(Namespace::ARRAYS),
            Kind::Tuple(_) if layout.name().is_none() => Namespace::SYSTEM,
            _ => match primitive(layout) {
                Some("char" | "guid" | "duration") => Namespace::SERIALIZATION,
                Some(_) => Namespace::SCHEMA,
                None => own.unwrap_or(self.default),
            },
        }
    }

    pub fn name(&self, layout: &Layout, side: Side) -> String {
        match layout.kind() {
            Kind::Option(inner) if is_value_type(inner.on(side)) => {
                self.generic("Nullable", &[inner], side)
            }
            Kind::Option(inner) => self.name(inner.on(side), side),
            // With a namespace, a newtype is a `[CollectionDataContract]` and has its own name.
            Kind::List(item) if layout.namespace().is_none() => {
                format!("ArrayOf{}", self.name(item.on(side), side))
            }
            Kind::Map(key, value) if layout.namespace().is_none() => {
                format!("ArrayOf{}", self.generic(ENTRY, &[key, value], side))
            }
            Kind::Tuple(fields) if layout.name().is_none() => {
                let items: Vec<_> = fields.iter().map(|field| field.outline()).collect();
                self.generic("Tuple", &items, side)
            }
            _ => match primitive(layout) {
                Some(name) => name.to_owned(),
                None => self.generic(layout.name().unwrap_or(ANY_TYPE), layout.arguments(), side),
            },
        }
    }

    /// What the children of a list or a map are called.
    pub fn item_name(&self, collection: &'static Layout, side: Side) -> Rc<str> {
        let mut names = self.item_names.borrow_mut();
        if let Some((_, name)) = names.iter().find(|(known, _)| std::ptr::eq(*known, collection)) {
            return Rc::clone(name);
        }
        let name = Rc::from(match collection.kind() {
            Kind::List(item) => self.name(item.on(side).required(side), side),
            Kind::Map(key, value) => self.generic(ENTRY, &[key, value], side),
            _ => ANY_TYPE.to_owned(),
        });
        names.push((collection, Rc::clone(&name)));
        name
    }

    fn generic(&self, name: &str, arguments: &[&Shape], side: Side) -> String {
        let mut name = local_name(name).into_owned();
        if !arguments.is_empty() {
            let layouts = || arguments.iter().map(|argument| argument.on(side));
            let namespaces: Vec<_> = layouts().map(|each| self.namespace(each, side)).collect();
            name.push_str("Of");
            name.extend(layouts().map(|each| self.name(each, side)));
            name.push_str(&digest::suffix(&namespaces));
        }
        name
    }
}

/// .NET leaves a valid name alone, even where it looks like an escape.
#[inline]
pub(super) fn local_name(name: &str) -> Cow<'_, str> {
    if name::is_valid(name) && !name.contains(':') { name.into() } else { name::escaped(name) }
}

/// The built-in contract of a layout. The name of a newtype plays no part in it.
pub(super) fn primitive(layout: &Layout) -> Option<&'static str> {
    match (layout.kind(), layout.name()) {
        (Kind::Scalar(Scalar::Token), Some("date")) => Some("dateTime"),
        (
            Kind::Scalar(Scalar::Token),
            Some(name @ ("guid" | "dateTime" | "duration" | "anyURI")),
        ) => Some(name),
        (Kind::Scalar(scalar), _) => Some(name::of_scalar(*scalar)),
        (Kind::Unit, None) => Some(ANY_TYPE),
        _ => is_dynamic(layout).then_some(ANY_TYPE),
    }
}

pub(super) fn is_primitive_name(name: &str) -> bool {
    let names = "string int long boolean double decimal dateTime guid float short byte char integer \
        unsignedByte unsignedShort unsignedInt unsignedLong duration anyURI base64Binary anyType";
    names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// Whether .NET needs a `Nullable` around it to let it be absent.
fn is_value_type(layout: &Layout) -> bool {
    layout.is_scalar() && !matches!(primitive(layout), Some("string" | "base64Binary" | "anyURI"))
}
