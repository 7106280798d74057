//! `Content<Located<T>>`: a value that keeps its body, to say where in it a handler's errors are.

use std::fmt;
use std::ops::{Deref, DerefMut};

use conneg_core::__private::{RuleError, locate};
use conneg_core::ReadError;

use crate::web::problem::{Problem, steps_of};

/// Reads the body again, for its error.
pub(in crate::web) type ReadAgain = Box<dyn Fn() -> Option<ReadError> + Send + Sync>;

/// A value from a body, which can give your own errors their rows, lines or cells.
///
/// `Content<Located<T>>` is read as `Content<T>` is, and keeps the body for as long as it lives.
///
/// ```
/// use conneg::{Content, Located, Problem, Representable, formatters};
///
/// #[derive(serde::Deserialize, Representable)]
/// struct Delivery {
///     supplier: String,
/// }
///
/// #[formatters(Json, Csv)]
/// async fn deliver(Content(all): Content<Located<Vec<Delivery>>>) -> Result<usize, Problem> {
///     let unknown = all.iter().enumerate().filter(|(_, it)| it.supplier != "Acme");
///     all.check(unknown.map(|(index, _)| (format!("/{index}/supplier"), "no such supplier")))?;
///     Ok(all.into_inner().len())
/// }
/// ```
pub struct Located<T> {
    value: T,
    read_again: ReadAgain,
}

impl<T> Located<T> {
    pub(in crate::web) fn new(value: T, read_again: ReadAgain) -> Self {
        Self { value, read_again }
    }

    /// Fails if there are any `errors`, each a JSON pointer in serde's names and a message.
    ///
    /// # Errors
    ///
    /// A 422 that lists them in the order of the body, as conneg's own errors are listed.
    pub fn check(
        &self,
        errors: impl IntoIterator<Item = (impl AsRef<str>, impl Into<String>)>,
    ) -> Result<(), Problem> {
        let errors = errors.into_iter().map(|(at, detail)| RuleError {
            path: steps_of(at.as_ref()).collect(),
            detail: detail.into(),
        });
        locate(&errors.collect::<Vec<_>>(), &self.read_again).map_or(Ok(()), |all| Err(all.into()))
    }

    /// The value.
    pub fn into_inner(self) -> T {
        self.value
    }
}

/// With no body, as in a handler's unit test. Its errors have only their pointers.
impl<T> From<T> for Located<T> {
    fn from(value: T) -> Self {
        Self::new(value, Box::new(|| None))
    }
}

impl<T> Deref for Located<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Located<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}

impl<T: fmt::Debug> fmt::Debug for Located<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Located").field(&self.value).finish()
    }
}
