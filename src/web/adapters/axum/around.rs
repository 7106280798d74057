//! Path extensions under axum, which runs layers only after it has routed.
//!
//! The router that [`Policy::around`] returns keeps every route as a route, so that the layers,
//! guards and fallbacks that are put on it later apply as they would with no policy. `/items/7.csv`
//! reaches the route `/items/{id}` by itself, and `/items.csv` gets a route of its own beside
//! `/items`. There the extension comes off, and the request is routed once more, inside.

use std::convert::Infallible;
use std::sync::Arc;
use std::task::{Context, Poll};

use axum::Router;
use axum::extract::{OriginalUri, Request};
use axum::response::Response;
use axum::routing::future::RouteFuture;
use axum::routing::{Route, any_service};
use conneg_core::__private::split_extension;
use http::Uri;
use tower_layer::layer_fn;
use tower_service::Service;

use super::layer::{PolicyFuture, outer_full_path};
use super::routes::{Routes, forget_route, sample_path};
use crate::web::middleware::{routed_path, with_query};
use crate::web::policy::Policy;

/// A route is added for each way to capitalise an extension, of which a longer one has too many.
const MAX_LETTERS_IN_ANY_CASE: usize = 5;

impl Policy {
    /// Installs the policy in front of `router`, where it can take path extensions off. The result
    /// is a router like any other.
    ///
    /// **A guard that compares paths goes inside**, on `router`. Outside, it sees
    /// `/admin/users.csv` where it expects `/admin/users`.
    ///
    /// ```
    /// use axum::Router;
    /// use conneg::{Mapping, Negotiator, Policy};
    ///
    /// # let api = Router::new();
    /// let policy = Policy::new(Negotiator::new().mapping(Mapping::extension("csv", "text/csv")));
    /// let app: Router = Router::new().nest("/api", policy.around(api));
    /// ```
    pub fn around<S: Clone + Send + Sync + 'static>(self, router: Router) -> Router<S> {
        if self.path_extensions().is_empty() {
            return router.layer(self).with_state(());
        }
        let router: Router = router.with_state(());
        let inside = Inside { routes: Routes::of(&router), router: router.clone(), policy: self };
        let (added, inside) = (inside.routes_with_extensions(), Arc::new(inside));
        let shared = Arc::clone(&inside);
        let mut router = router.layer(layer_fn(move |route| Around {
            inside: Arc::clone(&shared),
            entrance: Entrance::Route(route),
        }));
        for pattern in added {
            let entrance = Entrance::Added(pattern.as_str().into());
            router = router
                .route(&pattern, any_service(Around { inside: Arc::clone(&inside), entrance }));
        }
        router.with_state(())
    }
}

/// The router that a policy stands around.
struct Inside {
    policy: Policy,
    router: Router,
    routes: Routes,
}

impl Inside {
    /// `/items.csv` for `/items`. A route that ends in a parameter matches extensions as it is.
    fn routes_with_extensions(&self) -> Vec<String> {
        let extensions = self.policy.path_extensions();
        let mut added = Vec::new();
        for pattern in self.routes.patterns() {
            let is_static = pattern.rsplit('/').next().is_some_and(|last| !last.contains('{'));
            if !is_static || extensions.iter().any(|it| split_extension(pattern, it).is_some()) {
                continue;
            }
            for extension in extensions.iter().flat_map(|extension| spellings(extension)) {
                let pattern = format!("{pattern}.{extension}");
                if self.stem(&sample_path(&pattern)).is_some() {
                    added.push(pattern);
                }
            }
        }
        added.sort_unstable();
        added.dedup();
        added
    }

    #[inline]
    fn stem<'p>(&self, path: &'p str) -> Option<&'p str> {
        routed_path(&self.policy, path, |path| self.routes.matching(path))
    }
}

fn spellings(extension: &str) -> Vec<String> {
    if extension.len() > MAX_LETTERS_IN_ANY_CASE {
        return vec![extension.into(), extension.to_lowercase(), extension.to_uppercase()];
    }
    extension.chars().fold(vec![String::new()], |starts, letter| {
        let cases = [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()];
        starts.iter().flat_map(|start| cases.map(|case| format!("{start}{case}"))).collect()
    })
}

/// One route, or the fallback, of the router that `around` returns.
#[derive(Clone)]
struct Around {
    inside: Arc<Inside>,
    entrance: Entrance,
}

#[derive(Clone)]
enum Entrance {
    /// One of the application's.
    Route(Route),
    /// One that was added for an extension, with its pattern.
    Added(Arc<str>),
}

impl Service<Request> for Around {
    type Response = Response;
    type Error = Infallible;
    type Future = PolicyFuture<RouteFuture<Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        // axum's routes and routers are always ready.
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, mut request: Request) -> Self::Future {
        let Inside { policy, router, routes } = &*self.inside;
        let mut full_path = outer_full_path(&request);
        let path = request.uri().path();
        let stem = if full_path.is_none() { self.inside.stem(path) } else { None };
        let pattern = match &mut self.entrance {
            Entrance::Added(pattern) => pattern.to_string(),
            // axum runs no `route_layer` guard for a fallback. If `path` matched no route, routing it
            // again without its extension would reach a handler unguarded, so it stays where it is.
            Entrance::Route(route) => match stem.and_then(|_| routes.matching(path)) {
                Some(pattern) => pattern,
                None => return PolicyFuture::call(policy, full_path, request, route),
            },
        };
        if let Some(stem) = stem {
            let (extension, sent) = (path[stem.len()..].to_owned(), path.to_owned());
            remove_suffix(request.uri_mut(), &extension);
            // Under `nest`, this is where a guard finds the whole path.
            if let Some(OriginalUri(original)) = request.extensions_mut().get_mut() {
                remove_suffix(original, &extension);
            }
            full_path = Some(sent);
        }
        PolicyFuture::call(policy, full_path, forget_route(request, &pattern), &mut router.clone())
    }
}

fn remove_suffix(uri: &mut Uri, suffix: &str) {
    let Some(stem) = uri.path().strip_suffix(suffix) else { return };
    let mut parts = uri.clone().into_parts();
    parts.path_and_query = with_query(stem, uri.query()).parse().ok();
    if let Ok(shorter) = Uri::from_parts(parts) {
        *uri = shorter;
    }
}
