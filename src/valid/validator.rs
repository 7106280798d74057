//! The findings of the validator crate.

use conneg_core::__private::RuleError;
use conneg_core::shape::Layout;
use validator::{Validate, ValidationError, ValidationErrors, ValidationErrorsKind};

use super::RunRules;
use super::path::{MAX_FINDINGS, Step, at_least_one, error_at};
use crate::check::Probe;

/// Stand for no field: for a rule on the whole record, and for the items of a collection.
const NO_FIELDS: [&str; 2] = ["__all__", "_tmp_validator"];

impl<T: Validate + ?Sized> Probe<T> {
    /// The type's rules.
    pub const VALIDATOR: RunRules<T> = Some(|value, layout| {
        value.validate().err().map_or_else(Vec::new, |it| errors(&it, layout))
    });
}

#[cold]
fn errors(all: &ValidationErrors, layout: &'static Layout) -> Vec<RuleError> {
    let mut errors = Vec::new();
    add(all, layout, &[], &mut errors);
    at_least_one(errors)
}

/// Adds `all`, which are those of the part at `outer` in a value of this layout.
fn add(
    all: &ValidationErrors,
    layout: &'static Layout,
    outer: &[Step<'_>],
    errors: &mut Vec<RuleError>,
) {
    let mut fields: Vec<_> = all.errors().iter().collect();
    fields.sort_by_key(|(name, _)| *name);
    for (name, kind) in fields {
        let step = (!NO_FIELDS.contains(&&**name)).then_some(Step::Name(name));
        let steps = [outer, step.as_slice()].concat();
        match kind {
            ValidationErrorsKind::Field(own) => {
                errors.extend(own.iter().map(|error| error_at(layout, &steps, &detail(error))));
            }
            ValidationErrorsKind::Struct(inner) => add(inner, layout, &steps, errors),
            ValidationErrorsKind::List(items) => {
                for (index, inner) in items {
                    if errors.len() >= MAX_FINDINGS {
                        break;
                    }
                    let index = index.to_string();
                    add(inner, layout, &[&*steps, &[Step::Position(&index)]].concat(), errors);
                }
            }
        }
    }
}

/// The rule's own message, or else plain words. The crate's default quotes the whole value, which
/// may be a password.
fn detail(error: &ValidationError) -> String {
    const BOUNDS: [(&str, &str); 5] = [
        ("equal", "exactly"),
        ("min", "at least"),
        ("exclusive_min", "more than"),
        ("max", "at most"),
        ("exclusive_max", "less than"),
    ];
    if let Some(message) = &error.message {
        return message.to_string();
    }
    let bound = |(name, words): &(&str, &str)| {
        let number = error.params.get(*name)?.to_string();
        Some(format!("{words} {}", number.strip_suffix(".0").unwrap_or(&number)))
    };
    let bounds = BOUNDS.iter().filter_map(bound).collect::<Vec<_>>().join(" and ");
    match &*error.code {
        "range" if !bounds.is_empty() => format!("expected {bounds}"),
        "length" if !bounds.is_empty() => format!("expected a length of {bounds}"),
        "email" => "expected an email address".to_owned(),
        "url" => "expected a URL".to_owned(),
        "required" => "expected a value".to_owned(),
        code => format!("the value breaks the rule \"{code}\""),
    }
}
