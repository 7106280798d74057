//! Finds the members of a record whose elements a reader could not tell apart.
//!
//! The compiler refuses two fields of one name. It cannot see the variants of a `choice`, nor what
//! `flatten` and a tag bring together.

use conneg_core::shape::{Field, Kind, Record, Side, Variant};

use crate::members::Member;
use crate::xml::plain::marks::{self, XmlMember};

/// Whether a `choice` has a rival among the fields of a record that has nothing flattened.
#[inline]
pub(super) fn are_in(record: &Record) -> bool {
    let members = |fields: &'static [Field]| {
        fields.iter().filter(|it| !it.is_attribute()).map(|it| Member::of(it, Side::Written))
    };
    let has_rival = |field| has_one(&Member::of(field, Side::Written), members(record.fields()));
    record.has_marks() && record.fields().iter().filter(|it| it.is_choice()).any(has_rival)
}

/// Whether one of `others` can have an element or attribute of the same name and namespace as `member` can.
pub(super) fn has_one(member: &Member, others: impl Iterator<Item = Member>) -> bool {
    // Without marks, an element has serde's name, which no other member has.
    let is_marked = |it: &Member| it.field.is_some_and(Field::has_marks);
    let mut others = others.filter(|other| {
        (is_marked(member) || is_marked(other))
            && other.name != member.name
            && other.is_attribute() == member.is_attribute()
    });
    others.any(|other| names(&other).any(|name| names(member).any(|own| own == name)))
}

/// The name and namespace of each element or attribute that a member can be written as. Text has an empty name.
fn names(member: &Member) -> impl Iterator<Item = (&'static str, Option<&'static str>)> {
    let layout = member.element_layout(Side::Written).required(Side::Written);
    let variants = match layout.kind() {
        Kind::Enum(choices) if member.field.is_some_and(Field::is_choice) => choices.variants(),
        _ => &[],
    };
    let uri = member.namespace(Side::Written).map(|namespace| namespace.uri);
    let is_text = member.field.is_some_and(Field::is_text);
    let own = if is_text { ("", None) } else { (member.xml_name(), uri) };
    let own = variants.is_empty().then_some(own);
    let of_variant = move |it: &Variant| (marks::variant_name(it), marks::uri(it.marks()).or(uri));
    variants.iter().map(of_variant).chain(own)
}
