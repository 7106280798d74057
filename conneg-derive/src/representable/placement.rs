//! Refuses marks that make no sense among the fields, or under the serde attributes, around them.
//!
//! Whether a mark suits a field's *type* is left to each formatter's `FIT`, which sees through aliases.

use super::case;
use super::marks::Marks;
use super::model::{Body, Container, Field, Fields, Variant};
use super::serde_attributes::{Serde, Side};
use crate::errors::Errors;

pub fn check(container: &mut Container<'_>, errors: &mut Errors) {
    let is_wrapper = container.wrapped(Side::Written).is_some();
    let stands_for_another = container.stands_for(Side::Written).is_some();
    let Container { serde, marks, body, .. } = container;
    if !is_wrapper && !stands_for_another {
        marks.refuse("item", "`item` goes on a list field, or on a newtype of a list", errors);
    }
    let (has_fields, is_tagged) = match body {
        Body::Struct(fields) => {
            in_fields(fields, errors);
            if is_wrapper {
                let reason = "a transparent struct has no place of its own for this field";
                fields
                    .all_mut()
                    .iter_mut()
                    .for_each(|field| refuse_xml_marks(field, reason, errors));
            }
            (matches!(fields, Fields::Named(_)) && !is_wrapper, false)
        }
        Body::Enum(variants) => {
            refuse_shared_names(variants, serde, errors);
            let mut is_tagged = serde.tag.is_some();
            for variant in variants.iter_mut() {
                in_fields(&mut variant.fields, errors);
                is_tagged |= !matches!(variant.fields, Fields::Unit);
                if serde.untagged || variant.serde.untagged {
                    let reason = "serde does not say which untagged variant it writes";
                    refuse_all(&mut variant.marks, |_| true, reason, errors);
                    let reason = format!("{reason}, unless that holds a struct of its own");
                    for field in variant.fields.all_mut() {
                        refuse_xml_marks(field, &reason, errors);
                    }
                }
            }
            let is_untagged = serde.untagged || variants.iter().any(|each| each.serde.untagged);
            let has_fields = variants.iter().any(|each| matches!(each.fields, Fields::Named(_)));
            (has_fields, is_tagged && !is_untagged)
        }
    };
    if !has_fields || stands_for_another {
        marks.refuse(
            "omit_none",
            "`omit_none` goes on a field, or on a type with named fields",
            errors,
        );
    }
    if !is_tagged || stands_for_another {
        let message = "`xsi_type` goes on an enum whose variants hold data, and none is untagged";
        marks.refuse("xsi_type", message, errors);
    }
}

/// Refuses an `element` that gives a variant the name and the namespace of another.
fn refuse_shared_names(variants: &mut [Variant<'_>], serde: &Serde, errors: &mut Errors) {
    let name = |variant: &Variant<'_>| {
        let rule = serde.rename_all[Side::Written].as_deref();
        let given = variant.marks.element.as_ref().or(variant.serde.rename[Side::Written].as_ref());
        given.cloned().unwrap_or_else(|| case::variant(rule, &variant.name))
    };
    let namespace = |it: &Variant<'_>| it.marks.namespace.as_ref().map(ToString::to_string);
    for at in (0..variants.len()).rev() {
        let own = &variants[at];
        if own.marks.key("element").is_none() {
            continue;
        }
        let is_rival = |other: &&Variant<'_>| {
            other.name != own.name
                && !other.serde.skip[Side::Written]
                && name(other) == name(own)
                && namespace(own) == namespace(other)
        };
        if let Some(Variant { name: other, .. }) = variants.iter().find(is_rival) {
            let message = format!("the variant `{other}` has this name too; give each its own");
            variants[at].marks.refuse("element", &message, errors);
            variants[at].marks.element = None;
        }
    }
}

fn in_fields(fields: &mut Fields<'_>, errors: &mut Errors) {
    let fields = fields.all_mut();
    if fields.iter().all(|field| field.marks.is_empty()) {
        return;
    }
    for field in fields.iter_mut().filter(|field| field.serde.flatten) {
        let reason = "a flattened field has no place of its own";
        refuse_all(&mut field.marks, |name| name != "keyed", reason, errors);
    }
    for (name, message) in [
        ("rows", "only one field can be the `rows` of the table"),
        ("text", "only one field can be the `text` of the element"),
    ] {
        for extra in fields.iter_mut().filter(|field| field.marks.key(name).is_some()).skip(1) {
            extra.marks.refuse(name, message, errors);
        }
    }
}

/// Refuses XML's marks, but for `attribute` and `repeated`: those have always compiled here, to no effect.
fn refuse_xml_marks(field: &mut Field<'_>, reason: &str, errors: &mut Errors) {
    let is_refused = |name: &str| !["attribute", "repeated", "columns", "rows"].contains(&name);
    refuse_all(&mut field.marks, is_refused, reason, errors);
}

fn refuse_all(marks: &mut Marks, is_refused: fn(&str) -> bool, reason: &str, errors: &mut Errors) {
    let names: Vec<_> = marks.keys().map(ToString::to_string).collect();
    for name in names.iter().filter(|name| is_refused(name)) {
        marks.refuse(name, &format!("{reason}; remove `{name}`"), errors);
    }
}
