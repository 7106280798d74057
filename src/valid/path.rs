//! Puts a path of Rust's names into serde's, through `rename`, `flatten` and enums.

use conneg_core::__private::{ANY_VARIANT, RuleError};
use conneg_core::shape::{Enum, Field, Kind, Layout, Side, Tagging};
use conneg_core::{MAX_ERRORS, ReadError};

/// A small body can break a rule a million times, and a response lists only a hundred errors.
pub(super) const MAX_FINDINGS: usize = 10 * MAX_ERRORS;

/// One step of a crate's path.
#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    /// A field, an index or a map's key.
    Name(&'a str),
    /// A place in the order of iteration, which says nothing of a map's key.
    #[cfg_attr(not(feature = "validator"), expect(dead_code))]
    Position(&'a str),
}

impl<'a> Step<'a> {
    fn text(self) -> &'a str {
        let (Self::Name(text) | Self::Position(text)) = self;
        text
    }
}

/// The error at `steps`. Where the shape cannot follow them, it is at the last part that is sure.
pub(super) fn error_at(layout: &'static Layout, steps: &[Step<'_>], detail: &str) -> RuleError {
    let (mut layout, mut rest, mut path) = (layout, steps, Vec::new());
    while let [step, later @ ..] = rest {
        let Some(inner) = follow(layout.required(Side::Read), *step, later, &mut path) else {
            break;
        };
        (layout, rest) = (inner, later);
    }
    let names = rest.iter().map(|step| step.text()).filter(|name| name.parse::<usize>().is_err());
    let detail = match names.collect::<Vec<_>>().join(".") {
        names if names.is_empty() => detail.to_owned(),
        names => format!("{}: {detail}", ReadError::excerpt(&names)),
    };
    RuleError { path, detail }
}

/// An `Err` that lists nothing is still a refusal.
pub(super) fn at_least_one(mut errors: Vec<RuleError>) -> Vec<RuleError> {
    if errors.is_empty() {
        errors.push(RuleError { path: Vec::new(), detail: "the value is not valid".to_owned() });
    }
    errors
}

/// Adds serde's name for `step` to `path`, if it has one, and returns the layout there.
fn follow(
    layout: &'static Layout,
    step: Step<'_>,
    later: &[Step<'_>],
    path: &mut Vec<String>,
) -> Option<&'static Layout> {
    let name = step.text();
    // garde counts a newtype's field as a step, which is none in the body.
    let is_newtype = matches!(step, Step::Name("0")) && layout.name().is_some();
    let is_index = |step: &Step<'_>| step.text().parse::<usize>().is_ok();
    let part = match layout.kind() {
        Kind::List(_) if is_newtype && later.first().is_none_or(is_index) => return Some(layout),
        Kind::Map(..) | Kind::Record(_) if is_newtype => return Some(layout),
        Kind::List(item) if is_index(&step) => item,
        Kind::Map(_, value) if matches!(step, Step::Name(_)) => value,
        Kind::Tuple(fields) => fields.get(name.parse::<usize>().ok()?)?.shape(),
        Kind::Record(record) => return Some(enter(field_called(record.fields(), name)?, path)),
        Kind::Enum(choices) => return follow_variant(choices, name, path),
        _ => return None,
    };
    path.push(name.to_owned());
    Some(part.read())
}

/// A path does not name the variant, so all that have such a field must agree on it.
fn follow_variant(choices: &Enum, name: &str, path: &mut Vec<String>) -> Option<&'static Layout> {
    let mut found = choices.variants().iter().filter_map(|variant| {
        let Kind::Record(record) = variant.layout(Side::Read).kind() else { return None };
        Some((choices.tagging_of(variant), field_called(record.fields(), name)?))
    });
    let (tagging, field) = found.next()?;
    let agrees = |(other_tagging, other): (Tagging, &Field)| {
        (other_tagging, other.name(), other.shape().read().name())
            == (tagging, field.name(), field.shape().read().name())
    };
    if !found.all(agrees) {
        return None;
    }
    match tagging {
        Tagging::External => path.push(ANY_VARIANT.to_owned()),
        Tagging::Adjacent { content, .. } => path.push(content.to_owned()),
        Tagging::Internal { .. } | Tagging::Untagged => {}
    }
    Some(enter(field, path))
}

fn field_called(fields: &'static [Field], name: &str) -> Option<&'static Field> {
    // A variant's field has the variant in its label.
    let name = Some(name.trim_start_matches("r#"));
    fields.iter().find(|field| field.label().rsplit('.').next() == name)
}

fn enter(field: &'static Field, path: &mut Vec<String>) -> &'static Layout {
    if !field.is_flattened() {
        path.push(field.name().to_owned());
    }
    field.shape().read()
}
