//! `Valid<T>`: a value that has passed the rules of the validator or the garde crate.
//!
//! The derive gives each type the [`Rules`] that it has. The module for each crate turns that
//! crate's findings into paths, and `path` puts those into serde's names.

#[cfg(feature = "garde")]
mod garde;
mod path;
#[cfg(feature = "validator")]
mod validator;

use std::ops::{Deref, DerefMut};

use conneg_core::__private::{RuleError, refuse};
use conneg_core::Representable;
use conneg_core::shape::{Layout, Shape};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::check::Probe;

/// A record, or a `Vec` of records, that is read only if it passes its type's rules.
///
/// The rules are those of `validator::Validate` or `garde::Validate`, with the feature of that
/// name. Their findings are listed among the body's other errors, in the body's own names and with
/// their rows, lines or cells. It is `T` to every format, and to OpenAPI.
///
/// ```
/// use conneg::{Content, Representable, Valid, negotiate};
///
/// #[derive(serde::Deserialize, Representable, validator::Validate)]
/// #[serde(rename_all = "camelCase")]
/// struct Line {
///     #[validate(range(min = 1))]
///     unit_count: u32,
/// }
///
/// #[negotiate]
/// async fn count(Content(Valid(lines)): Content<Valid<Vec<Line>>>) -> u64 {
///     lines.iter().map(|line| u64::from(line.unit_count)).sum()
/// }
///
/// let error = conneg::read::<Valid<Vec<Line>>>("application/json", br#"[{"unitCount": 0}]"#);
/// assert_eq!(error.err().unwrap().pointer(), "/0/unitCount");
/// ```
///
/// A type with no rules does not build, so that none is taken unchecked.
///
/// ```compile_fail,E0080
/// #[derive(serde::Deserialize, conneg::Representable)]
/// struct Count(u32);
///
/// let count = conneg::read::<conneg::Valid<Count>>("application/json", b"1");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Valid<T>(pub T);

impl<T> Valid<T> {
    /// The value.
    pub fn into_inner(self) -> T {
        self.0
    }
}

impl<T> Deref for Valid<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Valid<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// Runs one crate's rules on a value of this layout.
pub type RunRules<T> = Option<fn(&T, &'static Layout) -> Vec<RuleError>>;

/// The rules of a type that derives `Representable`.
#[diagnostic::on_unimplemented(
    message = "`Valid` cannot check `{Self}`",
    note = "it takes a type that derives `Representable`, or a `Vec` of one"
)]
pub trait Rules {
    /// Those of `validator::Validate`.
    const VALIDATOR: RunRules<Self>;
    /// Those of `garde::Validate`.
    const GARDE: RunRules<Self>;
}

/// What [`Probe`] answers for a type that lacks a crate's trait.
#[expect(missing_docs, reason = "each is described on `Rules`")]
pub trait NoRules<T: ?Sized> {
    const VALIDATOR: RunRules<T> = None;
    const GARDE: RunRules<T> = None;
}

impl<T: ?Sized> NoRules<T> for Probe<T> {}

impl<'de, T: Rules + Representable + Deserialize<'de>> Deserialize<'de> for Valid<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const {
            assert!(
                T::VALIDATOR.is_some() || T::GARDE.is_some(),
                "`Valid<T>` finds no rules: derive `Validate` on `T` with validator 0.21 or garde \
                 0.23, and turn on conneg's feature of that name"
            );
        };
        let (value, layout) = (T::deserialize(deserializer)?, Shape::of::<T>().read());
        let mut errors = T::VALIDATOR.map_or_else(Vec::new, |run| run(&value, layout));
        errors.extend(T::GARDE.map_or_else(Vec::new, |run| run(&value, layout)));
        if errors.is_empty() { Ok(Self(value)) } else { Err(refuse(layout, errors)) }
    }
}

/// Each item is checked as it is read, so one that cannot be read hides no other's findings.
impl<'de, T: Rules + Representable + Deserialize<'de>> Deserialize<'de> for Valid<Vec<T>> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let items = Vec::<Valid<T>>::deserialize(deserializer)?;
        Ok(Self(items.into_iter().map(Valid::into_inner).collect()))
    }
}

impl<T: Serialize> Serialize for Valid<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<T: Representable> Representable for Valid<T> {
    type Item = T::Item;
    type List = T::List;
    const SHAPE: &'static Shape = T::SHAPE;
    const OUTLINE: &'static Shape = T::OUTLINE;
    const INLINED: &'static Shape = T::INLINED;

    fn for_each_item(&self, visit: &mut dyn FnMut(&Self::Item)) {
        self.0.for_each_item(visit);
    }

    fn push_items<'a>(&'a self, items: &mut Vec<&'a Self::Item>) -> bool {
        self.0.push_items(items)
    }
}
