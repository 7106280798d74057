//! The names and namespaces that `#[representable(…)]` gives types, fields and variants.

use std::borrow::Cow;

use conneg_core::shape::{Enum, Field, Kind, Layout, Mark, Side, Tagging, Variant};

use crate::members::Member;
use crate::xml::syntax::name;

/// A map's entry is `<entry key="…">`.
pub(super) const ENTRY: &str = "entry";
pub(super) const KEY: &str = "key";

/// What an item is called if its type has no name.
pub(super) const VALUE: &str = "value";

/// An XML namespace, and how it is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Namespace {
    /// Empty for none.
    pub uri: &'static str,
    /// `None` for the default namespace.
    pub prefix: Option<&'static str>,
}

macro_rules! finders {
    ($($function:ident $mark:ident),+) => {$(
        #[doc = concat!("The value of [`Mark::", stringify!($mark), "`].")]
        #[inline]
        pub const fn $function(mut marks: &[Mark]) -> Option<&'static str> {
            while let [mark, later @ ..] = marks {
                if let Mark::$mark(value) = mark {
                    return Some(value);
                }
                marks = later;
            }
            None
        }
    )+};
}

finders!(element Element, attribute Attribute, item Item, prefix Prefix, uri Namespace);

/// The namespace among the marks of a field or variant.
#[inline]
pub fn namespace(marks: &[Mark]) -> Option<Namespace> {
    Some(Namespace { uri: uri(marks)?, prefix: prefix(marks) })
}

/// The namespace of a type.
#[inline]
pub fn namespace_of(layout: &Layout) -> Option<Namespace> {
    Some(Namespace { uri: layout.namespace()?, prefix: prefix(layout.marks()) })
}

/// The namespace of a root. A list takes that of its items.
pub fn namespace_within(layout: &Layout) -> Option<Namespace> {
    namespace_of(layout).or_else(|| match layout.kind() {
        Kind::List(inner) | Kind::Option(inner) => namespace_within(inner.written()),
        _ => None,
    })
}

/// What a root or a list item of this layout is called, before escaping.
pub fn type_name(layout: &Layout, side: Side) -> Cow<'static, str> {
    if let Some(name) = element(layout.marks()).or(layout.name()) {
        return name.into();
    }
    Cow::Borrowed(match layout.kind() {
        Kind::Option(inner) => return type_name(inner.on(side), side),
        Kind::List(item) => {
            let item = type_name(item.on(side), side);
            let mut letters = item.chars();
            let first = letters.next().map(|letter| letter.to_ascii_uppercase());
            return "ArrayOf".chars().chain(first).chain(letters).collect();
        }
        Kind::Scalar(scalar) => name::of_scalar(*scalar),
        Kind::Unit => "unit",
        Kind::Tuple(_) => "tuple",
        Kind::Map(..) => "map",
        _ => VALUE,
    })
}

/// What the element of a record is called, before escaping. `None` for any other layout.
pub(super) fn record_name(layout: &Layout) -> Option<&'static str> {
    element(layout.marks()).or(layout.name()).filter(|_| matches!(layout.kind(), Kind::Record(_)))
}

/// The name that `item` gives the items of a list: on its field, or else on its type.
#[inline]
pub fn item_name(field: Option<&Field>, list: &Layout) -> Option<&'static str> {
    field.and_then(|field| item(field.marks())).or(item(list.marks()))
}

/// What a variant is called, as an element or as text.
#[inline]
pub fn variant_name(variant: &Variant) -> &'static str {
    element(variant.marks()).unwrap_or(variant.name())
}

/// What a variant is called as text. Text has no namespace, so where two variants have one element
/// name, each goes by its serde name.
pub(super) fn variant_text(choices: &Enum, variant: &Variant) -> &'static str {
    let name = variant_name(variant);
    let is_taken = |other: &Variant| !std::ptr::eq(other, variant) && variant_name(other) == name;
    if !variant.marks().is_empty() && choices.variants().iter().any(is_taken) {
        variant.name()
    } else {
        name
    }
}

/// The namespace of a variant's element, where a `choice` field has none to give it.
pub(super) fn variant_namespace(of: &Layout, variant: &Variant, side: Side) -> Option<Namespace> {
    namespace_of(variant.layout(side).required(side)).or(namespace_of(of))
}

/// The text to write for a value that serde calls `text`, which differs for a renamed variant.
#[inline]
pub(super) fn written_text<'t>(layout: &Layout, text: &'t str) -> &'t str {
    let Kind::Enum(choices) = layout.required(Side::Written).kind() else { return text };
    let mut marked = choices.variants().iter().filter(|variant| !variant.marks().is_empty());
    marked.find(|variant| variant.name() == text).map_or(text, |it| variant_text(choices, it))
}

/// The variant that a document calls `name`: by its mark, its serde name or an alias.
pub(super) fn variant_named(choices: &Enum, name: &str) -> Option<&'static Variant> {
    let mut variants = choices.variants().iter();
    variants.find(|variant| variant_name(variant) == name).or_else(|| choices.variant(name))
}

/// Whether a type's marks fit it to someone else's schema, which changes how the whole document is
/// written. A bare `attribute`, `repeated` and the type's own `namespace` do not count: the bytes
/// of types with only those must stay as they were first released.
pub(super) fn is_tailored(layout: &Layout) -> bool {
    let is_marked = |field: &Field| {
        let has_flag =
            field.is_text() || field.is_keyed() || field.is_choice() || field.omits_none();
        has_flag || !field.marks().is_empty()
    };
    !layout.marks().is_empty()
        || matches!(layout.kind(), Kind::Record(record) if record.fields().iter().any(is_marked))
}

/// What the marks of a member's field or variant make of it in XML.
pub(super) trait XmlMember {
    fn marks(&self) -> &'static [Mark];

    /// What its element or attribute is called, before escaping.
    fn xml_name(&self) -> &'static str;

    /// Whether an element of this name could be taken for it.
    fn takes_name(&self, name: &str) -> bool;

    /// The layout of each of its elements: that of an item, if it is `repeated`.
    fn element_layout(&self, side: Side) -> &'static Layout;

    /// The namespace of its elements, if that is not the one of the record around it.
    fn namespace(&self, side: Side) -> Option<Namespace>;
}

impl XmlMember for Member {
    fn marks(&self) -> &'static [Mark] {
        self.field.map(Field::marks).or(self.variant.map(Variant::marks)).unwrap_or_default()
    }

    fn xml_name(&self) -> &'static str {
        let marks = self.marks();
        element(marks).or(attribute(marks)).unwrap_or(self.name)
    }

    fn takes_name(&self, name: &str) -> bool {
        match self.element_layout(Side::Written).required(Side::Written).kind() {
            Kind::Enum(choices) if self.field.is_some_and(Field::is_choice) => {
                variant_named(choices, name).is_some()
            }
            _ => name == self.xml_name() || name == self.name,
        }
    }

    fn element_layout(&self, side: Side) -> &'static Layout {
        match self.layout.kind() {
            Kind::List(item) if self.is_repeated() => item.on(side),
            _ => self.layout,
        }
    }

    fn namespace(&self, side: Side) -> Option<Namespace> {
        // A flattened record has no element to declare `xmlns` on, so its namespace needs a prefix.
        let of_owner = || self.owner.and_then(namespace_of).filter(|it| it.prefix.is_some());
        let of_type = || namespace_of(self.element_layout(side).required(side));
        namespace(self.marks()).or_else(of_type).or_else(of_owner)
    }
}

/// Whether it is a record with a flattened map whose keys name their elements.
pub(super) fn has_keyed_map(layout: &Layout) -> bool {
    let is_it = |field: &Field| field.is_flattened() && field.is_keyed();
    matches!(layout.kind(), Kind::Record(record) if record.fields().iter().any(is_it))
}

/// Whether it is an enum that has no other way than `xsi:type` to name its variant. One with an
/// internal tag can write that as an element.
pub(super) const fn needs_instance_type(layout: &Layout) -> bool {
    match layout.kind() {
        Kind::Enum(choices) => {
            choices.is_xsi_type() && !matches!(choices.tagging(), Tagging::Internal { .. })
        }
        _ => false,
    }
}
