//! Finds the members of a record whose elements a reader could not tell apart.
//!
//! The compiler refuses two fields of one name, but cannot see the variants of a `choice`, nor what
//! `flatten` and a tag bring together. Such a member is written as an `<entry>`:
//! - `struct Pet { cat: u8, #[representable(choice)] kind: Kind }`, where `Kind` has a variant `cat`
//! - `<Pet><entry key="cat">1</entry><entry key="kind">…</entry></Pet>`

use conneg_core::shape::{Field, Kind, Record, Side, Variant};

use crate::members::Member;
use crate::xml::plain::marks::{self, XmlMember};

/// Whether a variant of a `choice` field is named as another field is. `record` flattens nothing.
#[inline]
pub(super) fn is_in(record: &Record) -> bool {
    let members = record.fields().iter().map(|field| Member::of(field, Side::Written));
    let mut choices = record.fields().iter().filter(|field| field.is_choice());
    record.has_marks()
        && choices.any(|it| is_between(&Member::of(it, Side::Written), members.clone()))
}

/// Whether `member` and one of `others` can be written under the same name and namespace.
pub(super) fn is_between(member: &Member, others: impl Iterator<Item = Member>) -> bool {
    // Without marks, an element has serde's name, which no other member has.
    let is_marked = |it: &Member| it.field.is_some_and(Field::has_marks);
    let mut others = others.filter(|other| {
        (is_marked(member) || is_marked(other))
            && other.name != member.name
            && other.is_attribute() == member.is_attribute()
    });
    others.any(|other| names(&other).any(|name| names(member).any(|own| own == name)))
}

/// Each name and namespace that a member can be written under. A `text` field has an empty name.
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
