//! What path extensions need to know of an axum router, which has no methods to ask with. All of
//! it is learnt by sending requests to routers whose handlers do nothing.

use std::convert::Infallible;
use std::future::{Ready, ready};
use std::pin::pin;
use std::sync::LazyLock;
use std::task::{Context, Poll, Waker};

use axum::Router;
use axum::body::Body;
use axum::extract::{
    FromRequestParts, MatchedPath, NestedPath, OriginalUri, RawPathParams, Request,
};
use axum::response::Response;
use conneg_core::__private::percent_encode;
use http::{Extensions, Method, StatusCode};
use tower_layer::layer_fn;
use tower_service::Service;

use crate::web::adapters::debug_text;

/// A parameter's value that no route spells out.
const SAMPLE_VALUE: &str = "%00";

/// A router's routes, with no handler, layer or fallback left on them.
pub(super) struct Routes {
    probe: Router,
    patterns: Vec<String>,
}

/// The route that a path matches.
pub(super) struct Match {
    /// `None` below the prefix of a `nest_service`, where axum does not tell it.
    pub pattern: Option<MatchedPath>,
    /// Whether the route has a handler for the method.
    pub has_method: bool,
}

impl Match {
    pub fn is_tail(&self) -> bool {
        self.last_segment().is_none_or(|last| last.replace("{{", "").contains("{*"))
    }

    /// Whether the pattern itself has the dot that follows `stem` in the path.
    pub fn spells_dot_after(&self, stem: &str) -> bool {
        let (sample, parameters) = fill_parameters(self.last_segment().unwrap_or_default());
        sample.len() - parameters * SAMPLE_VALUE.len() > last_segment(stem).len()
    }

    fn last_segment(&self) -> Option<&str> {
        self.pattern.as_ref().map(|pattern| last_segment(pattern.as_str()))
    }
}

impl Routes {
    /// `router` must have routes.
    pub fn of(router: &Router) -> Self {
        let probe = router.clone().reset_fallback().route_layer(layer_fn(|_| EchoExtensions));
        let refuse = |request| ready((StatusCode::METHOD_NOT_ALLOWED, echo_extensions(request)));
        let probe = probe.method_not_allowed_fallback(refuse).with_state(());
        // Only `Debug` lists the routes, so each string in it is tried. Should axum stop listing
        // them, no extension comes off, and the tests of extensions fail.
        let listing = debug_text::parse(&probe);
        let mut routes = Self { probe, patterns: Vec::new() };
        let is_route = |text: &&str| {
            let found = routes.matching(&Method::GET, &sample_path(text));
            found.and_then(|found| found.pattern).is_some_and(|pattern| pattern.as_str() == *text)
        };
        let texts = debug_text::texts(&listing).into_iter().filter(|text| text.starts_with('/'));
        routes.patterns = texts.filter(is_route).map(str::to_owned).collect();
        routes
    }

    /// The patterns that end in a fixed name, and not in a parameter.
    pub fn ending_in_names(&self) -> impl Iterator<Item = &String> {
        self.patterns.iter().filter(|pattern| fill_parameters(last_segment(pattern)).1 == 0)
    }

    pub fn matching(&self, method: &Method, path: &str) -> Option<Match> {
        let request = Request::builder().method(method).uri(path).body(Body::empty()).ok()?;
        let Ok(mut response) = now(self.probe.clone().call(request))?;
        (response.status() != StatusCode::NOT_FOUND).then(|| Match {
            pattern: response.extensions_mut().remove(),
            has_method: response.status().is_success(),
        })
    }

    /// Whether axum chose the route `pattern` for `request`. Its `MatchedPath` has prefixes before that.
    pub fn was_chosen(&self, pattern: &str, request: &Request) -> bool {
        let matched = request.extensions().get().map_or("", MatchedPath::as_str);
        let Some(prefix) = matched.strip_suffix(pattern) else { return false };
        let nested = request.extensions().get().map_or("", NestedPath::as_str);
        let is_likelier = |other: &String| other.len() > pattern.len() && matched.ends_with(other);
        prefix == nested.trim_end_matches('/') || !self.patterns.iter().any(is_likelier)
    }
}

fn last_segment(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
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
            path.push_str(SAMPLE_VALUE);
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
                // A value can be empty, and then matches only with something after it.
                let path = format!("/{}/", percent_encode(value, |_| false));
                match_alone(&format!("/{{{name}}}/"), &path, so_far).0
            });
        parts.extensions.extend(kept);
    }
    let matched = parts.extensions.remove::<MatchedPath>();
    let prefix = matched.as_ref().and_then(|matched| matched.as_str().strip_suffix(pattern));
    // One segment at a time, since a prefix can have a tail in its middle, which no route can.
    let segments = prefix.unwrap_or_default().split('/').skip(1).map(|name| format!("/{name}"));
    let prefix = segments.fold(None, |so_far: Option<MatchedPath>, segment| {
        let mut extensions = Extensions::new();
        so_far.map(|so_far| extensions.insert(so_far));
        match_alone(&segment, &sample_path(&segment), extensions).1
    });
    prefix.map(|prefix| parts.extensions.insert(prefix));
    Request::from_parts(parts, body)
}

/// Routes `path` through a router of one route. Returns the parameters and the `MatchedPath` apart.
fn match_alone(pattern: &str, path: &str, so_far: Extensions) -> (Extensions, Option<MatchedPath>) {
    let mut router = Router::new().without_v07_checks().route_service(pattern, EchoExtensions);
    let routed = Request::get(path).body(Body::empty()).ok().and_then(|mut request| {
        *request.extensions_mut() = so_far;
        now(router.call(request))?.ok()
    });
    let mut parameters = routed.unwrap_or_default().into_parts().0.extensions;
    parameters.remove::<OriginalUri>();
    let matched = parameters.remove();
    (parameters, matched)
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
        ready(Ok(echo_extensions(request)))
    }
}

fn echo_extensions(request: Request) -> Response {
    let mut response = Response::default();
    *response.extensions_mut() = request.into_parts().0.extensions;
    response
}
