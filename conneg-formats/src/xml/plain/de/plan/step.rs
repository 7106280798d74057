//! One step of a plan: a key for serde, and where in the document its value is.

use std::borrow::Cow;

use conneg_core::shape::Variant;

use crate::xml::plain::de::entry;
use crate::xml::syntax::document::Document;
use crate::xml::syntax::name;

/// One key and its value. Elements and attributes go by their index in the document.
#[derive(Clone, Copy)]
pub(in crate::xml::plain::de) struct Step {
    pub key: Key,
    pub source: Source,
    /// How well the source suits its slot. Of the steps for one slot, only the heaviest are kept.
    pub(super) weight: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::xml::plain::de) enum Key {
    /// The name that serde has for this slot.
    Slot(u16),
    /// The source's own name: a key of the map, or a name that serde is left to refuse.
    Name,
    /// The source's name as `{namespace}name`, where serde would take the bare name for a field.
    QualifiedName,
    /// The value of the `key` of an `<entry>`.
    Attribute(u32),
    /// The text of a `<key>`, as JAXB writes it.
    Element(u32),
}

/// Where a value is.
#[derive(Clone, Copy)]
pub(in crate::xml::plain::de) enum Source {
    Element(u32),
    Attribute(u32),
    /// The text of the record's own element.
    Text,
    /// The record's own element, which holds the content of the variant that it names.
    Own,
    /// The variant that a tag names.
    Variant(&'static Variant),
    /// The record's `xsi:type`, which names no variant that is known.
    InstanceType,
    /// The elements in the plan's `repeated` from one index to another.
    Repeated(u32, u32),
    /// The document lacks the field, and that is how its `None` is written.
    Absent,
    /// The document lacks a required field. serde's own error would not have the name that XML uses.
    Missing,
}

impl Step {
    /// The key as the document spells it.
    #[inline]
    pub fn name<'a>(self, document: &'a Document<'a>) -> Cow<'a, str> {
        let (namespace, name) = match (self.key, self.source) {
            (Key::Attribute(index), _) => return document.attribute(index).value.into(),
            (Key::Element(index), _) => return document.element(index).text().into(),
            (_, Source::Attribute(index)) => {
                let attribute = document.attribute(index);
                (attribute.namespace, attribute.name)
            }
            (_, Source::Element(index)) => {
                let child = document.element(index);
                if let Some(key) = entry::key(child) {
                    return key.into();
                }
                (child.namespace(), child.name())
            }
            _ => ("", ""),
        };
        match self.key {
            Key::QualifiedName => format!("{{{namespace}}}{}", name::unescaped(name)).into(),
            _ => name::unescaped(name),
        }
    }
}
