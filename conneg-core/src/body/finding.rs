//! What an error carries for the engine: why it arose, and what a search has found below it.

use super::ReadError;

/// Why a type refused a value, where that changes what is done next.
#[derive(Debug, Clone, Default)]
pub(crate) enum Cause {
    #[default]
    Other,
    /// It wanted text, and got a number or the like.
    NotText,
    /// serde misses this field.
    Missing(&'static str),
    /// The field of this name is unknown, or is given twice.
    Field(String),
    /// It has broken the application's rules. With the name of its type.
    Rules(Option<&'static str>, Vec<RuleError>),
}

/// What is wrong with one part of a value, by the application's rules.
#[derive(Debug, Clone)]
pub struct RuleError {
    /// The way to the part: serde's names for fields, a map's keys and a list's indexes.
    pub path: Vec<String>,
    /// The message for the client.
    pub detail: String,
}

/// What a search for every error notes on one as it travels up to the root.
#[derive(Debug, Clone, Default)]
pub(crate) struct Trace {
    /// What is wrong with the value that failed. `None` until the error has left that value.
    pub findings: Option<Vec<Finding>>,
    /// Whether a serde `Deserializer` has an error of its own for this, which may have a row or a line.
    pub is_stand_in: bool,
}

/// One thing that is wrong with the body.
#[derive(Debug, Clone)]
pub(crate) struct Finding {
    /// The error, with its path below the value that failed. `None` stands for the error that the
    /// format returns.
    pub error: Option<ReadError>,
    /// The way to the value that failed, innermost first.
    pub steps: Vec<Step>,
    /// The position of each value on the way among its siblings, innermost first.
    pub order: Vec<usize>,
    /// Whether the format failed before it got to a value.
    pub is_from_format: bool,
}

impl Finding {
    pub fn new(error: Option<ReadError>, order: Vec<usize>) -> Self {
        Self { error, steps: Vec::new(), order, is_from_format: false }
    }

    /// As an error, at the place of the one that the format `returned`.
    pub fn placed_as(self, returned: &ReadError) -> ReadError {
        let own = self.error.unwrap_or_else(|| returned.without_place());
        let traced = self.steps.iter().fold(own.clone(), |error, step| match step {
            Step::Item(index) => error.in_item(*index),
            Step::Field(name) => error.in_field(name),
            Step::Missing(name) => error.under(name),
        });
        traced.placed_as(returned, &own)
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Step {
    Item(usize),
    Field(String),
    /// A field that serde misses. It is in the pointer, but the message has its name already.
    Missing(&'static str),
}
