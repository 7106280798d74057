//! The `#[representable(…)]` attributes that carry a value.

/// A `#[representable(…)]` attribute with a value, on a type, a field or a variant.
///
/// ```
/// use conneg::shape::{Field, Mark};
///
/// const DATE: Field = Field::of::<String>("date", "date").with_marks(&[Mark::Element("pubDate")]);
/// assert_eq!(DATE.marks(), [Mark::Element("pubDate")]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// `element = "…"`: the name of an XML element, without a prefix.
    Element(&'static str),
    /// `attribute = "…"`: the name of an XML attribute, without a prefix.
    Attribute(&'static str),
    /// `namespace = "…"` on a field. That of a type is [`Layout::namespace`](super::Layout::namespace).
    Namespace(&'static str),
    /// `prefix = "…"`: the prefix that XML writes for the namespace.
    Prefix(&'static str),
    /// `item = "…"`: the name of a list's items in XML.
    Item(&'static str),
}

/// Most things have no marks. The compiler checks `None` in a constant faster than an empty slice.
pub(super) type Marks = Option<&'static [Mark]>;

pub(super) const fn or_empty(marks: Marks) -> &'static [Mark] {
    match marks {
        Some(marks) => marks,
        None => &[],
    }
}
