//! A URL's query, which is read as a form's body is.

use conneg_core::engine::{self, Target};
use conneg_core::shape::{Shape, Side};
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
    engine::read(Shape::of::<T>().read(), &mut |target| read(query, taken, target))
}

fn read(query: &str, taken: &[String], target: &mut Target<'_>) -> Result<(), ReadError> {
    let members = Members::of(target.layout(), Side::Read);
    let is_passed_over = move |(key, _): &Pair| {
        taken.iter().any(|it| it.eq_ignore_ascii_case(key)) && members.get(key).is_none()
    };
    let mut pairs = pairs::split(query.as_bytes(), None)
        .filter(|pair| !pair.as_ref().is_ok_and(is_passed_over));
    de::read_pairs(&mut pairs, query.len(), DateOptions::DEFAULT, &[], target)
}
