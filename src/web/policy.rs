//! An application's settings for negotiation. `middleware` applies them to a request.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use conneg_core::{Languages, Negotiate, Negotiator, Offers};

use super::problem::{Problem, Restyle};

/// What an application, or a part of one, changes about negotiation. Without one, the defaults apply.
///
/// In axum it is a layer, and in actix-web a middleware. The nearest one wins, whole. Under one, every
/// [`Content`](crate::Content) and [`Problem`] that becomes a response is negotiated, wherever that happens.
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
    query_keys: Vec<String>,
    /// The headers that mappings read. `None` for an application's own negotiator, which may read any.
    mapped_headers: Option<Vec<String>>,
    languages: Option<Languages>,
    restyle: Option<Restyle>,
    etag_from_body: bool,
    errors_as_problems: bool,
}

impl Policy {
    /// A policy with a [`Negotiator`], or with one of the application's own.
    pub fn new(negotiator: impl Negotiate) -> Self {
        let (extensions, query_keys) = (negotiator.path_extensions(), negotiator.query_keys());
        let standard = (&negotiator as &dyn Any).downcast_ref::<Negotiator>();
        let vary = standard.map(|standard| standard.vary(Offers::new(&[])));
        // Every choice depends on Accept, which is the first name.
        let mapped_headers = vary.map(|vary| vary.names().skip(1).map(str::to_owned).collect());
        Self(Arc::new(Settings {
            negotiator: Arc::new(negotiator),
            extensions,
            query_keys,
            mapped_headers,
            languages: None,
            restyle: None,
            etag_from_body: false,
            errors_as_problems: false,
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

    /// Whether an error with an empty or plain-text body becomes a [`Problem`], with the same status
    /// and headers, and its text as the detail. Those of the framework's own extractors and router
    /// are such errors. Off by default.
    ///
    /// ```
    /// let policy = conneg::Policy::default().errors_as_problems(true);
    /// ```
    #[must_use]
    pub fn errors_as_problems(mut self, errors_as_problems: bool) -> Self {
        Arc::make_mut(&mut self.0).errors_as_problems = errors_as_problems;
        self
    }

    #[inline]
    pub(super) fn has_errors_as_problems(&self) -> bool {
        self.0.errors_as_problems
    }

    #[inline]
    pub(super) fn may_read_header(&self, name: &str) -> bool {
        let mapped = self.0.mapped_headers.as_ref();
        mapped.is_none_or(|names| names.iter().any(|it| it.eq_ignore_ascii_case(name)))
    }

    pub(super) fn query_keys(&self) -> &[String] {
        &self.0.query_keys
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
