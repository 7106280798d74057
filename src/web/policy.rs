//! An application's settings for negotiation. `middleware` applies them to a request.

use std::fmt;
use std::sync::Arc;

use conneg_core::{Languages, Negotiate, Negotiator};

use super::problem::{Problem, Restyle};

/// What an application, or a part of one, changes about negotiation. Without one, the defaults apply.
///
/// In axum it is a layer, and in actix-web a middleware. The nearest one wins, whole.
///
/// ```
/// use conneg::{Mapping, Negotiator, Policy};
///
/// let negotiator = Negotiator::new().strict(true).mapping(Mapping::query_name("format"));
/// let policy = Policy::new(negotiator).languages(["en", "de"]);
/// ```
#[derive(Clone)]
pub struct Policy(Arc<Settings>);

#[derive(Clone)]
struct Settings {
    negotiator: Arc<dyn Negotiate>,
    extensions: Vec<String>,
    languages: Option<Languages>,
    restyle: Option<Restyle>,
}

impl Policy {
    /// A policy with a [`Negotiator`], or with one of the application's own.
    pub fn new(negotiator: impl Negotiate) -> Self {
        let extensions = negotiator.path_extensions();
        Self(Arc::new(Settings {
            negotiator: Arc::new(negotiator),
            extensions,
            languages: None,
            restyle: None,
        }))
    }

    /// The languages for handlers that take a [`Language`](crate::Language), the default first.
    ///
    /// # Panics
    ///
    /// As [`Languages::new`] does.
    #[must_use]
    #[track_caller]
    pub fn languages(mut self, tags: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Arc::make_mut(&mut self.0).languages = Some(Languages::new(tags));
        self
    }

    /// Passes every [`Problem`] through `restyle` before it is sent: conneg's, and the application's.
    #[must_use]
    pub fn restyle(mut self, restyle: impl Fn(Problem) -> Problem + Send + Sync + 'static) -> Self {
        Arc::make_mut(&mut self.0).restyle = Some(Arc::new(restyle));
        self
    }

    pub(super) fn negotiator(&self) -> &dyn Negotiate {
        &*self.0.negotiator
    }

    pub(super) fn listed_languages(&self) -> Option<&Languages> {
        self.0.languages.as_ref()
    }

    pub(super) fn restyle_function(&self) -> Option<Restyle> {
        self.0.restyle.clone()
    }

    pub(super) fn extensions(&self) -> &[String] {
        &self.0.extensions
    }
}

impl Default for Policy {
    fn default() -> Self {
        Self::new(Negotiator::new())
    }
}

impl fmt::Debug for Policy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Policy")
            .field("languages", &self.0.languages)
            .finish_non_exhaustive()
    }
}
