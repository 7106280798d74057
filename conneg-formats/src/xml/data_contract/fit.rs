//! A data contract takes every shape, but no record with two members of one name.

use conneg_core::__private::is_same;
use conneg_core::Fit;
use conneg_core::shape::{Field, Kind, Layout};

pub(super) const fn names(layout: &Layout) -> Fit {
    match layout.kind() {
        Kind::Option(inner) | Kind::List(inner) | Kind::Map(_, inner) => names(inner.written()),
        Kind::Record(record) if record.has_flattened() => repeats(record.fields(), record.fields()),
        _ => Fit::YES,
    }
}

/// Blames the flattened ones among `fields` that bring a name which `all` have twice.
const fn repeats(mut fields: &[Field], all: &[Field]) -> Fit {
    let mut fit = Fit::YES;
    while let [field, later @ ..] = fields {
        fields = later;
        let mut inner = flattened(field);
        while let [member, later @ ..] = inner
            && count(all, member.name()) < 2
        {
            inner = later;
        }
        if !inner.is_empty() {
            let advice = "A member can be written only once. Rename one of the two fields";
            fit = fit.and(
                Fit::no("flattened beside another field of one of its names", advice).at(field),
            );
        }
        fit = fit.and(repeats(flattened(field), all).at(field));
    }
    fit
}

/// The fields that `field` always brings in through `flatten`.
const fn flattened(field: &Field) -> &'static [Field] {
    match field.outline().written().kind() {
        Kind::Record(record) if field.is_flattened() && !field.is_skippable() => record.fields(),
        _ => &[],
    }
}

/// How many fields of this name are always written.
const fn count(mut fields: &[Field], name: &str) -> usize {
    let mut total = 0;
    while let [field, later @ ..] = fields {
        let is_it = !field.is_flattened() && !field.is_skippable() && is_same(field.name(), name);
        total += is_it as usize + count(flattened(field), name);
        fields = later;
    }
    total
}
