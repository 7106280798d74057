//! The findings of the garde crate.

use conneg_core::__private::RuleError;
use conneg_core::shape::Layout;
use garde::{Report, Validate};

use super::RunRules;
use super::path::{MAX_FINDINGS, Step, at_least_one, error_at};
use crate::check::Probe;

impl<T: Validate<Context: Default> + ?Sized> Probe<T> {
    /// The type's rules.
    pub const GARDE: RunRules<T> = Some(|value, layout| {
        value.validate().err().map_or_else(Vec::new, |it| errors(&it, layout))
    });
}

#[cold]
fn errors(report: &Report, layout: &'static Layout) -> Vec<RuleError> {
    let errors = report.iter().take(MAX_FINDINGS).map(|(path, error)| {
        // Only its serde form has the steps apart, each as its kind and its text.
        let path = serde_json::to_value(path).unwrap_or_default();
        let steps = path.as_array().into_iter().flatten().filter(|step| step[0] != "none");
        let steps: Vec<_> = steps.filter_map(|step| step[1].as_str().map(Step::Name)).collect();
        error_at(layout, &steps, error.message())
    });
    at_least_one(errors.collect())
}
