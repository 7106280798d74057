//! The error that ends one pass, and the findings that it carries up to the root.

use std::{error, fmt};

use serde::de;

use crate::body::ReadError;

/// The serde error of a pass.
#[derive(Debug)]
pub(super) struct Failure {
    pub message: String,
    /// The field that serde reported missing, if that is the failure.
    pub missing: Option<&'static str>,
    /// What is wrong with the value that failed. `None` until the failure has left that value.
    pub findings: Option<Vec<Finding>>,
    /// Whether the format holds an error of its own for this, which may have a row or a line.
    is_held: bool,
}

impl Failure {
    pub fn held(self) -> Self {
        Self { is_held: true, ..self }
    }

    /// The error to give back to the format.
    pub fn to_error<E: de::Error>(&self, held: Option<E>) -> E {
        held.filter(|_| self.is_held).unwrap_or_else(|| E::custom(&self.message))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl error::Error for Failure {}

impl de::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self { message: message.to_string(), missing: None, findings: None, is_held: false }
    }

    fn missing_field(name: &'static str) -> Self {
        Self { missing: Some(name), ..Self::custom(format_args!("missing field `{name}`")) }
    }
}

/// One thing that is wrong with the body.
#[derive(Debug)]
pub(super) struct Finding {
    /// The error, with its path below the value that failed. `None` stands for the error that the
    /// format returns.
    pub error: Option<ReadError>,
    /// The way to the value that failed, innermost first.
    pub steps: Vec<Step>,
    /// The position of each value on the way among its siblings, innermost first.
    pub order: Vec<usize>,
    /// Whether the format failed before it got to a value.
    pub is_the_formats: bool,
}

impl Finding {
    pub fn new(error: Option<ReadError>, order: Vec<usize>) -> Self {
        Self { error, steps: Vec::new(), order, is_the_formats: false }
    }
}

#[derive(Debug, Clone)]
pub(super) enum Step {
    Item(usize),
    Field(String),
    /// A field that serde misses. It is in the pointer, but the message has its name already.
    Missing(&'static str),
}

impl Step {
    pub fn around(&self, error: ReadError) -> ReadError {
        match self {
            Self::Item(index) => error.in_item(*index),
            Self::Field(name) => error.in_field(name),
            Self::Missing(name) => error.under(name),
        }
    }
}
