//! A URL's query, which is read as a form's body is.

use conneg_core::shape::{Layout, Side};
use conneg_core::{ReadError, Representable};
use serde::de::DeserializeOwned;

use crate::form::de;
use crate::form::pairs::{self, Pair};
use crate::members::Members;
use crate::scalar::date::DateOptions;

/// Reads `query`, without the keys in `taken` that no field of `T` has too.
///
/// # Errors
///
/// When it is no `T`. The error [lists](ReadError::errors) each parameter at fault.
pub fn read_query<T: DeserializeOwned + Representable>(
    query: &str,
    taken: &[String],
) -> Result<T, ReadError> {
    de::read_pairs(pairs_for(T::SHAPE.read(), query, taken), DateOptions::DEFAULT, &[])
}

fn pairs_for<'a>(
    layout: &'static Layout,
    query: &'a str,
    taken: &'a [String],
) -> impl Iterator<Item = Result<Pair, ReadError>> {
    let members = Members::of(layout, Side::Read);
    let is_passed_over = move |(key, _): &Pair| {
        taken.iter().any(|it| it.eq_ignore_ascii_case(key)) && members.get(key).is_none()
    };
    pairs::split(query.as_bytes(), None)
        .filter(move |pair| !pair.as_ref().is_ok_and(is_passed_over))
}
