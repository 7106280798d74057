//! What path extensions need to know of an axum router, which has no methods to ask with. All of
//! it is learnt by sending requests to routers whose handlers do nothing.

use std::convert::Infallible;
use std::future::{Ready, ready};
use std::pin::pin;
use std::sync::LazyLock;
use std::task::{Context, Poll, Waker};

use axum::Router;
use axum::body::Body;
use axum::extract::{FromRequestParts, MatchedPath, OriginalUri, RawPathParams, Request};
use axum::response::Response;
use conneg_core::__private::percent_encode;
use http::Extensions;
use tower_layer::layer_fn;
use tower_service::Service;

/// A router's routes, with no handler or layer left on them.
pub(super) struct Routes {
    probe: Router,
    patterns: Vec<String>,
}

impl Routes {
    pub fn of(router: &Router) -> Self {
        let probe = router.clone().layer(layer_fn(|_| EchoExtensions)).with_state(());
        // Only `Debug` lists the routes, so each quoted text in it is tried. Should axum stop
        // listing them, `/items.csv` is a 404, and the tests of extensions fail.
        let listing = format!("{probe:?}");
        let mut routes = Self { probe, patterns: Vec::new() };
        let is_route = |text: &&str| {
            text.starts_with('/') && routes.matching(&sample_path(text)).as_deref() == Some(text)
        };
        routes.patterns = listing.split('"').filter(is_route).map(str::to_owned).collect();
        routes
    }

    pub fn patterns(&self) -> &[String] {
        &self.patterns
    }

    /// The pattern of the route that `path` matches.
    pub fn matching(&self, path: &str) -> Option<String> {
        let routed = route(self.probe.clone(), path, Extensions::new())?;
        Some(routed.get::<MatchedPath>()?.as_str().to_owned())
    }
}

/// A path that matches `pattern`, and no route that spells a parameter out.
pub(super) fn sample_path(pattern: &str) -> String {
    fill_parameters(pattern).0
}

/// The sample path, and how many parameters it fills. A doubled brace is the brace itself.
fn fill_parameters(pattern: &str) -> (String, usize) {
    let (mut path, mut count, mut rest) = (String::new(), 0, pattern.chars().peekable());
    while let Some(character) = rest.next() {
        let is_doubled = matches!(character, '{' | '}') && rest.next_if_eq(&character).is_some();
        if character == '{' && !is_doubled {
            rest.find(|later| *later == '}');
            path.push_str("%00");
            count += 1;
        } else {
            path.push(character);
        }
    }
    (path, count)
}

/// Takes back what matching the route `pattern` left on `request`, and keeps what the routers
/// around it left. axum appends each match to the parameters and to the `MatchedPath` so far.
pub(super) fn forget_route(request: Request, pattern: &str) -> Request {
    /// axum's type for the parameters is private, so they can only be overwritten.
    static NO_PARAMETERS: LazyLock<Extensions> =
        LazyLock::new(|| match_alone("/", "/", Extensions::new()).0);

    let (mut parts, body) = request.into_parts();
    // Where a parameter is not UTF-8, axum keeps that error and ignores later matches.
    if let Some(Ok(parameters)) = now(RawPathParams::from_request_parts(&mut parts, &())) {
        let outer = parameters.iter().count().saturating_sub(fill_parameters(pattern).1);
        let kept =
            parameters.iter().take(outer).fold(NO_PARAMETERS.clone(), |so_far, (name, value)| {
                let path = format!("/{}", percent_encode(value, |_| false));
                match_alone(&format!("/{{{name}}}"), &path, so_far).0
            });
        parts.extensions.extend(kept);
    }
    let matched = parts.extensions.remove::<MatchedPath>();
    let prefix = matched.as_ref().and_then(|matched| matched.as_str().strip_suffix(pattern));
    if let Some(prefix) = prefix.filter(|prefix| prefix.starts_with('/'))
        && let (_, Some(prefix)) = match_alone(prefix, &sample_path(prefix), Extensions::new())
    {
        parts.extensions.insert(prefix);
    }
    Request::from_parts(parts, body)
}

/// Routes `path` through a router of one route. Returns the parameters and the `MatchedPath` apart.
fn match_alone(pattern: &str, path: &str, so_far: Extensions) -> (Extensions, Option<MatchedPath>) {
    let router = Router::new().without_v07_checks().route_service(pattern, EchoExtensions);
    let mut parameters = route(router, path, so_far).unwrap_or_default();
    parameters.remove::<OriginalUri>();
    let matched = parameters.remove();
    (parameters, matched)
}

/// The extensions of a request for `path`, once `router` has routed it.
fn route(mut router: Router, path: &str, extensions: Extensions) -> Option<Extensions> {
    let mut request = Request::get(path).body(Body::empty()).ok()?;
    *request.extensions_mut() = extensions;
    let Ok(response) = now(router.call(request))?;
    Some(response.into_parts().0.extensions)
}

/// The output of a future that has nothing to wait for.
fn now<F: Future>(future: F) -> Option<F::Output> {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => Some(output),
        Poll::Pending => None,
    }
}

/// Responds at once, with the request's extensions.
#[derive(Clone)]
struct EchoExtensions;

impl Service<Request> for EchoExtensions {
    type Response = Response;
    type Error = Infallible;
    type Future = Ready<Result<Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let mut response = Response::default();
        *response.extensions_mut() = request.into_parts().0.extensions;
        ready(Ok(response))
    }
}
