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
    etag_from_body: bool,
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
            etag_from_body: false,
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

    /// Whether a GET's value with no [version](crate::Reply::version) gets an ETag made from the
    /// bytes that were written. That saves the transfer, but not the writing. Off by default.
    ///
    /// ```
    /// let policy = conneg::Policy::default().etag_from_body(true);
    /// ```
    #[must_use]
    pub fn etag_from_body(mut self, etag_from_body: bool) -> Self {
        Arc::make_mut(&mut self.0).etag_from_body = etag_from_body;
        self
    }

    #[inline]
    pub(super) fn has_etag_from_body(&self) -> bool {
        self.0.etag_from_body
    }

    #[inline]
    pub(super) fn negotiator(&self) -> &dyn Negotiate {
        &*self.0.negotiator
    }

    #[inline]
    pub(super) fn listed_languages(&self) -> Option<&Languages> {
        self.0.languages.as_ref()
    }

    #[inline]
    pub(super) fn restyle_function(&self) -> Option<Restyle> {
        self.0.restyle.clone()
    }

    #[inline]
    pub(super) fn path_extensions(&self) -> &[String] {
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
