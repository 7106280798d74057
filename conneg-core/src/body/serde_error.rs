//! [`ReadError`] as serde's error. Each constructor keeps its cause, and words its message for a client.
//!
//! None of serde's own is left in place, since those are compiled again in each user's crate.

use std::cell::Cell;
use std::fmt::Display;

use serde::de::{self, Expected, Unexpected};

use super::finding::Cause;
use super::{ReadError, ReadErrorKind, wording};

thread_local! {
    /// The cause of the error that `custom` is being called for.
    static CAUSE: Cell<Option<Cause>> = const { Cell::new(None) };
}

impl ReadError {
    /// Calls `custom`, which makes an error of a type that is not known. If that is a `ReadError`, it
    /// gets this cause.
    pub(crate) fn custom_with<E>(cause: Cause, custom: impl FnOnce() -> E) -> E {
        CAUSE.set(Some(cause));
        let error = custom();
        CAUSE.set(None);
        error
    }

    fn of_message(message: &dyn Display) -> Self {
        let (message, cause) = wording::for_clients(&message.to_string());
        Self::caused((message, CAUSE.take().unwrap_or(cause)))
    }

    fn caused((message, cause): (String, Cause)) -> Self {
        Self::with_cause(ReadErrorKind::Mismatch, message, cause)
    }

    pub(crate) fn no_such_variant(name: &str, known: &[&str]) -> Self {
        Self::mismatch(wording::unknown_variant(name, &wording::one_of(known)))
    }

    pub(crate) fn no_such_field(name: &str, known: &[&str]) -> Self {
        Self::caused(wording::unknown_field(name, &wording::one_of(known)))
    }

    /// No variant of an untagged enum takes the value.
    #[doc(hidden)]
    #[cold]
    pub fn no_variant_matches() -> Self {
        Self::mismatch(wording::NO_VARIANT_MATCHES)
    }
}

impl de::Error for ReadError {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::of_message(&message)
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::caused(wording::mismatch(&wording::finding(found), &expected.to_string()))
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    #[cold]
    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::mismatch(wording::wrong_length(&length, &expected.to_string()))
    }

    #[cold]
    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::no_such_variant(name, known)
    }

    #[cold]
    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        Self::no_such_field(name, known)
    }

    #[cold]
    fn missing_field(name: &'static str) -> Self {
        Self::caused((wording::missing_field(name), Cause::Missing(name))).under(name)
    }

    #[cold]
    fn duplicate_field(name: &'static str) -> Self {
        Self::caused(wording::duplicate_field(name))
    }
}
