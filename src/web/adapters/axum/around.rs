//! Path extensions under axum, which runs layers only after it has routed.
//!
//! The router that [`Policy::around`] returns keeps every route as a route, so that the layers,
//! guards and fallbacks that are put on it later apply as they would with no policy. `/items/7.csv`
//! reaches the route `/items/{id}` by itself, and `/items.csv` gets a route of its own beside
//! `/items`. There the extension comes off, and the request is routed once more, inside.
//!
//! axum runs no `route_layer` guard for a fallback, so a fallback must never lead to a route. Only
//! [`Reroute`] routes again, and it is itself put on with `route_layer`: no fallback has it.

use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use axum::Router;
use axum::extract::{MatchedPath, OriginalUri, Request};
use axum::response::Response;
use axum::routing::future::RouteFuture;
use axum::routing::{Route, any_service};
use http::{Method, Uri, header};
use pin_project_lite::pin_project;
use tower_layer::layer_fn;
use tower_service::Service;

use super::layer::{PolicyService, outer_full_path};
use super::respond::OmittedBody;
use super::routes::{Match, Routes, forget_route, sample_path};
use crate::web::extensions::PolicyScope;
use crate::web::middleware::{with_query, without_extension};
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
        let policy = self.clone();
        let with_policy = layer_fn(move |route| PolicyService::new(policy.clone(), route));
        let router: Router = router.with_state::<()>(()).layer(with_policy);
        if self.path_extensions().is_empty() || !router.has_routes() {
            return router.with_state(());
        }
        let inside = Inside { routes: Routes::of(&router), router: router.clone(), policy: self };
        let (added, inside) = (inside.routes_with_extensions(), Arc::new(inside));
        let shared = Arc::clone(&inside);
        let mut router = router.route_layer(layer_fn(move |route| Reroute {
            inside: Arc::clone(&shared),
            entrance: Entrance::Route(route),
        }));
        for pattern in added {
            let entrance = Entrance::Added(pattern.as_str().into());
            router = router
                .route(&pattern, any_service(Reroute { inside: Arc::clone(&inside), entrance }));
        }
        router.with_state(())
    }
}

/// The router that a policy stands around, with the policy on it as a layer.
struct Inside {
    policy: Policy,
    router: Router,
    routes: Routes,
}

impl Inside {
    /// `/items.csv` for `/items`. A parameter or a tail matches extensions as it is.
    fn routes_with_extensions(&self) -> Vec<String> {
        let is_needed = |pattern: &String| {
            let path = sample_path(pattern);
            let whole = self.routes.matching(&Method::GET, &path);
            !whole.as_ref().is_some_and(Match::is_tail)
                && without_extension(&self.policy, &path)
                    .is_some_and(|stem| self.prefers_stem(&Method::GET, stem, whole.as_ref()))
        };
        let mut added = Vec::new();
        for pattern in self.routes.ending_in_names() {
            if without_extension(&self.policy, pattern).is_none() {
                let extensions = self.policy.path_extensions().iter().flat_map(|it| spellings(it));
                added.extend(extensions.map(|it| format!("{pattern}.{it}")).filter(is_needed));
            }
        }
        added.sort_unstable();
        added.dedup();
        added
    }

    /// Whether a request is meant for the route of `stem`. Its whole path matches `whole`.
    fn prefers_stem(&self, method: &Method, stem: &str, whole: Option<&Match>) -> bool {
        let keeps =
            |it: &Match| if it.is_tail() { it.has_method } else { it.spells_dot_after(stem) };
        !whole.is_some_and(keeps)
            && self.routes.matching(method, stem).is_some_and(|it| !it.is_tail())
    }

    /// Takes the extension off, and leaves the whole path for the policy to find.
    fn take_extension(&self, request: &mut Request, stem_length: usize) {
        let path = request.uri().path().to_owned();
        let extension = &path[stem_length..];
        remove_suffix(request.uri_mut(), extension);
        // Under `nest`, this is where a guard finds the whole path.
        if let Some(OriginalUri(original)) = request.extensions_mut().get_mut() {
            remove_suffix(original, extension);
        }
        let (policy, full_path) = (self.policy.clone(), Some(path));
        request.extensions_mut().insert(PolicyScope { policy, language: None, full_path });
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

/// One route of the router that `around` returns.
#[derive(Clone)]
struct Reroute {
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

impl Service<Request> for Reroute {
    type Response = Response;
    type Error = Infallible;
    type Future = RerouteFuture;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        // axum's routes and routers are always ready.
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, mut request: Request) -> RerouteFuture {
        let Inside { policy, router, routes } = &*self.inside;
        let (method, path) = (request.method(), request.uri().path());
        let stem = without_extension(policy, path).filter(|_| outer_full_path(&request).is_none());
        let is_added = matches!(self.entrance, Entrance::Added(_));
        let whole = (stem.is_some() || is_added).then(|| routes.matching(method, path)).flatten();
        let stem = stem.filter(|stem| self.inside.prefers_stem(method, stem, whole.as_ref()));
        let of_path = whole.as_ref().map(|whole| whole.pattern.as_ref().map(MatchedPath::as_str));
        let pattern = match &mut self.entrance {
            // A `nest` or a layer has cut the path since, and it would lead to some other route.
            Entrance::Added(pattern) if pattern.split('/').count() != path.split('/').count() => {
                return RerouteFuture { inner: Router::new().call(request), is_head_again: false };
            }
            Entrance::Added(pattern) => &**pattern,
            Entrance::Route(route) => match stem.and(of_path.flatten()) {
                Some(pattern) if routes.was_chosen(pattern, &request) => pattern,
                // Where a layer has changed the path since, the route that axum chose still stands.
                _ => return RerouteFuture { inner: route.call(request), is_head_again: false },
            },
        };
        let is_head_again = method == Method::HEAD;
        match stem.map(str::len) {
            Some(length) => self.inside.take_extension(&mut request, length),
            // axum asserts that nothing was matched before the tail of a `nest_service`.
            None if of_path == Some(None) => _ = request.extensions_mut().remove::<MatchedPath>(),
            None => {}
        }
        RerouteFuture { inner: router.clone().call(forget_route(request, pattern)), is_head_again }
    }
}

pin_project! {
    struct RerouteFuture {
        #[pin]
        inner: RouteFuture<Infallible>,
        // Whether the router inside has dropped the body, which the outer one would measure as 0.
        is_head_again: bool,
    }
}

impl Future for RerouteFuture {
    type Output = Result<Response, Infallible>;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let Ok(mut response) = ready!(this.inner.poll(cx));
        if *this.is_head_again && !response.headers().contains_key(header::CONTENT_LENGTH) {
            *response.body_mut() = OmittedBody::body();
        }
        Poll::Ready(Ok(response))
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
