use std::fmt;
use std::sync::Arc;

use conneg_core::__private::split_extension;
use conneg_core::{Languages, Negotiate, Negotiator};

use super::Problem;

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
    restyle: Option<Arc<dyn Fn(Problem) -> Problem + Send + Sync>>,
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

    /// The languages for handlers that take a [`Language`](super::Language), the default first.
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

    pub(super) fn apply_restyle(&self, problem: Problem) -> Problem {
        match &self.0.restyle {
            Some(restyle) => restyle(problem),
            None => problem,
        }
    }

    pub(super) fn has_extensions(&self) -> bool {
        !self.0.extensions.is_empty()
    }

    /// `path` without a listed extension, if it has one and the route is meant to be reached so.
    ///
    /// `route_of` gives the pattern of the route that a path matches. A route that spells the
    /// extension out, as `/openapi.json` does, or that takes a tail, as one for files does, keeps it.
    pub(super) fn routed_path<'p>(
        &self,
        path: &'p str,
        route_of: impl Fn(&str) -> Option<String>,
    ) -> Option<&'p str> {
        let stem =
            self.0.extensions.iter().find_map(|extension| split_extension(path, extension))?;
        let takes_tail = |route: &str| {
            ["{*", "}*", ".*}", ".+}"].iter().any(|tail| route.contains(tail))
                || route.matches('/').count() < stem.matches('/').count()
        };
        let is_spelled_out =
            route_of(path).is_some_and(|route| route.ends_with(&path[stem.len()..]));
        (!is_spelled_out && route_of(stem).is_some_and(|route| !takes_tail(&route))).then_some(stem)
    }
}

/// What to route by: `stem` and the request's query.
pub(super) fn with_query(stem: &str, query: Option<&str>) -> String {
    query.map_or_else(|| stem.to_owned(), |query| format!("{stem}?{query}"))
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
