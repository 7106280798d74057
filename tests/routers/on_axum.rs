//! Made-up axum routers.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use axum::Router;
use axum::body::Body;
use axum::extract::{MatchedPath, RawPathParams, Request};
use axum::http::HeaderValue;
use axum::middleware::{Next, from_fn, map_request};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodFilter, MethodRouter, any, on};
use tower::ServiceExt;

use crate::random::Random;
use crate::{Kind, Outcome, REQUESTS_PER_ROUTER, Tally, paths, policy, seeds};

const PATTERNS: [(&str, Kind); 20] = [
    ("/", Kind::Plain),
    ("/p", Kind::Plain),
    ("/p/{id}", Kind::Plain),
    ("/p/{id}", Kind::Plain),
    ("/p/{id}/", Kind::Plain),
    ("/p/new", Kind::Plain),
    ("/{a}", Kind::Plain),
    ("/{a}/p/{id}", Kind::Plain),
    ("/{a}/index", Kind::Plain),
    ("/v/img{id}", Kind::Plain),
    ("/f/index", Kind::Plain),
    ("/größe", Kind::Plain),
    ("/cafe\u{301}", Kind::Plain),
    ("/openapi", Kind::Plain),
    ("/openapi.csv", Kind::Spelled),
    ("/{a}/new.csv", Kind::Spelled),
    ("/openapi.{kind}", Kind::Spelled),
    ("/f/{*path}", Kind::Tail),
    ("/f/{*path}", Kind::Tail),
    ("/{*path}", Kind::Tail),
];
const PREFIXES: [&str; 5] = ["/api", "/api", "/shops/{shop}", "/v1/", "/über"];
const METHODS: [&str; 3] = ["GET", "DELETE", "OPTIONS"];

/// One call on a `Router`. Each number names a handler or a guard.
#[derive(Debug)]
enum Step {
    Route {
        pattern: &'static str,
        kind: Kind,
        method: Option<&'static str>,
        handler: usize,
        own: Own,
    },
    Nest(&'static str, Vec<Step>),
    NestService(&'static str, Vec<Step>),
    Merge(Vec<Step>),
    Fallback(usize),
    FallbackService(Vec<Step>),
    Layer(usize),
    RouteLayer(usize),
    Rewrite(Rewrite),
    /// The policy, and a guard just outside it.
    Around(usize),
}

/// What a `MethodRouter` has beside its handler.
#[derive(Debug, Default)]
struct Own {
    fallback: Option<usize>,
    route_layer: Option<usize>,
    layer: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
enum Rewrite {
    TrimSlash,
    MergeSlashes,
    DropFirstSegment,
}

struct Generator {
    random: Random,
    names: usize,
    rewrites: bool,
    policies: usize,
}

impl Generator {
    fn name(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    fn maybe(&mut self, chance: usize) -> Option<usize> {
        self.random.percent(chance).then(|| self.name())
    }

    fn route(&mut self) -> Step {
        let (pattern, kind) = self.random.pick(&PATTERNS);
        let method = self.random.percent(70).then(|| self.random.pick(&METHODS));
        let own = match method {
            Some(_) => {
                Own { fallback: self.maybe(10), route_layer: self.maybe(20), layer: self.maybe(20) }
            }
            None => Own::default(),
        };
        Step::Route { pattern, kind, method, handler: self.name(), own }
    }

    fn router(&mut self, depth: usize) -> Vec<Step> {
        let mut steps = vec![self.route()];
        for _ in 0..self.random.below(5) {
            let prefix = self.random.pick(&PREFIXES);
            steps.push(match self.random.below(if depth == 0 { 8 } else { 16 }) {
                0..6 => self.route(),
                6 => Step::RouteLayer(self.name()),
                7 => Step::Layer(self.name()),
                8..12 => Step::Nest(prefix, self.router(depth - 1)),
                12 | 13 => Step::Merge(self.router(depth - 1)),
                14 => Step::NestService(prefix, self.router(depth - 1)),
                _ => Step::FallbackService(self.router(depth - 1)),
            });
        }
        steps.extend(self.maybe(30).map(Step::Fallback));
        steps.extend(self.maybe(30).map(Step::RouteLayer));
        if self.random.percent(50) || (depth == 2 && self.policies == 0) {
            self.policies += 1;
            steps.push(Step::Around(self.name()));
        }
        if self.random.percent(10) {
            self.rewrites = true;
            let all = [Rewrite::TrimSlash, Rewrite::MergeSlashes, Rewrite::DropFirstSegment];
            steps.push(Step::Rewrite(self.random.pick(&all)));
        }
        // This one also shows whether any route was matched.
        steps.push(Step::RouteLayer(self.name()));
        steps
    }
}

fn handle(name: usize) -> MethodRouter {
    any(move |matched, parameters, request| report(name, matched, parameters, request))
}

async fn report(
    name: usize,
    matched: Option<MatchedPath>,
    parameters: RawPathParams,
    request: Request,
) -> Response {
    let parameters: Vec<_> = parameters.iter().collect();
    let view = format!("{} {matched:?} {parameters:?}", request.uri());
    [("x-handler", name.to_string()), ("x-view", paths::encoded(&view))].into_response()
}

async fn pass(name: usize, request: Request, next: Next) -> Response {
    let mut response = next.run(request).await;
    response.headers_mut().append("x-passed", name.into());
    response
}

async fn rewrite(how: Rewrite, mut request: Request) -> Request {
    let path = request.uri().path();
    let path = match how {
        Rewrite::TrimSlash => path.trim_end_matches('/').to_owned(),
        Rewrite::MergeSlashes => path.replace("//", "/"),
        Rewrite::DropFirstSegment => path[path[1..].find('/').map_or(0, |at| at + 1)..].to_owned(),
    };
    *request.uri_mut() = path.parse().unwrap_or_default();
    request
}

fn build(steps: &[Step], has_mapping: bool) -> Router {
    let guard = |name: usize| from_fn(move |request, next| pass(name, request, next));
    let inner = |steps| build(steps, has_mapping);
    steps.iter().fold(Router::new(), |router, step| match step {
        Step::Route { pattern, method: None, handler, .. } => {
            router.route(pattern, handle(*handler))
        }
        &Step::Route { pattern, method: Some(method), handler, ref own, .. } => {
            let filter = MethodFilter::try_from(method.parse::<http::Method>().unwrap()).unwrap();
            let mut methods = on(filter, move |a, b, c| report(handler, a, b, c));
            if let Some(name) = own.fallback {
                methods = methods.fallback_service(handle(name));
            }
            let methods =
                own.route_layer.into_iter().fold(methods, |it, name| it.route_layer(guard(name)));
            router.route(
                pattern,
                own.layer.into_iter().fold(methods, |it, name| it.layer(guard(name))),
            )
        }
        Step::Nest(prefix, steps) => router.nest(prefix, inner(steps)),
        Step::NestService(prefix, steps) => router.nest_service(prefix, inner(steps)),
        Step::Merge(steps) => router.merge(inner(steps)),
        Step::Fallback(name) => router.fallback_service(handle(*name)),
        Step::FallbackService(steps) => router.fallback_service(inner(steps)),
        Step::Layer(name) => router.layer(guard(*name)),
        Step::RouteLayer(name) => router.route_layer(guard(*name)),
        &Step::Rewrite(how) => router.layer(map_request(move |request| rewrite(how, request))),
        Step::Around(name) => policy(has_mapping).around(router).layer(guard(*name)),
    })
}

/// What the steps say of a handler, with no help from axum or conneg.
#[derive(Debug)]
struct Handler {
    pattern: String,
    kind: Kind,
    /// Whether the router so far reaches it through a route, and so through a `route_layer`.
    is_routed: bool,
    guards: Vec<usize>,
    /// Whether the router so far has its route, and not only a service that has.
    is_visible: bool,
    /// Whether a policy has seen its route, with a name of its own at the end.
    has_extensions: bool,
    has_name: bool,
}

fn handlers(steps: &[Step]) -> BTreeMap<usize, Handler> {
    let new = |pattern: &str, kind, guards: &[Option<usize>]| Handler {
        pattern: pattern.to_owned(),
        kind,
        is_routed: kind != Kind::Fallback,
        guards: guards.iter().flatten().copied().collect(),
        is_visible: kind != Kind::Fallback,
        has_extensions: false,
        has_name: !pattern.ends_with('/'),
    };
    let inner = |prefix: &str, steps, as_route: Option<bool>| {
        let mut all = handlers(steps);
        for it in all.values_mut() {
            it.pattern.insert_str(0, prefix.trim_end_matches('/'));
            it.is_routed = as_route.unwrap_or(it.is_routed);
            it.is_visible &= as_route.is_none();
            // The routes of a fallback's service get only what no route of this router is meant for.
            it.kind = if as_route == Some(false) { Kind::Fallback } else { it.kind };
        }
        all
    };
    let mut all = BTreeMap::new();
    for step in steps {
        match step {
            Step::Route { pattern, kind, handler, own, .. } => {
                all.insert(*handler, new(pattern, *kind, &[own.route_layer, own.layer]));
                all.extend(own.fallback.map(|name| (name, new(pattern, *kind, &[own.layer]))));
            }
            Step::Nest(prefix, steps) => all.extend(inner(prefix, steps, None)),
            Step::NestService(prefix, steps) => all.extend(inner(prefix, steps, Some(true))),
            Step::Merge(steps) => all.extend(handlers(steps)),
            Step::Fallback(name) => _ = all.insert(*name, new("/{any}", Kind::Fallback, &[])),
            Step::FallbackService(steps) => all.extend(inner("", steps, Some(false))),
            Step::Layer(name) => all.values_mut().for_each(|it| it.guards.push(*name)),
            Step::RouteLayer(name) => {
                all.values_mut().filter(|it| it.is_routed).for_each(|it| it.guards.push(*name));
            }
            Step::Rewrite(_) => {}
            Step::Around(name) => all.values_mut().for_each(|it| {
                it.guards.push(*name);
                it.has_extensions |= it.is_visible && it.has_name;
            }),
        }
    }
    all
}

/// The guards of each kind, at any depth.
fn guards(steps: &[Step], of_kind: fn(&Step) -> Option<usize>) -> Vec<usize> {
    let within = |step: &Step| match step {
        Step::Nest(_, steps) | Step::NestService(_, steps) => guards(steps, of_kind),
        Step::Merge(steps) | Step::FallbackService(steps) => guards(steps, of_kind),
        _ => of_kind(step).into_iter().collect(),
    };
    steps.iter().flat_map(within).collect()
}

async fn send(router: &Router, method: &str, path: &str) -> Outcome {
    let request = Request::builder().method(method).uri(path).body(Body::empty()).unwrap();
    let response = router.clone().oneshot(request).await.unwrap();
    let text = |line: &HeaderValue| String::from_utf8_lossy(line.as_bytes()).into_owned();
    let lines = |name: &str| response.headers().get_all(name).iter().map(text).collect();
    Outcome::new(response.status().as_u16(), lines)
}

/// `None` where axum refuses the steps, as it does two routes that overlap.
fn try_build(steps: &[Step], has_mapping: bool) -> Option<Router> {
    catch_unwind(AssertUnwindSafe(|| build(steps, has_mapping))).ok()
}

/// Keeps axum's refusals of overlapping routes out of the test's output.
fn hide_refusals() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let message = panic.payload_as_str().unwrap_or_default();
        let refusals = ["Invalid route", "Overlapping method", "Cannot merge", "Failed to merge"];
        if !refusals.iter().any(|start| message.starts_with(start)) {
            report(panic);
        }
    }));
}

#[tokio::test]
async fn a_path_extension_changes_only_what_it_should() {
    hide_refusals();
    let mut tally = Tally::default();
    for seed in seeds() {
        let mut random = Random(seed);
        let (mut made, steps, plain) = loop {
            let mut made =
                Generator { random: Random(random.bits()), names: 0, rewrites: false, policies: 0 };
            let steps = made.router(2);
            if let Some(plain) = try_build(&steps, false) {
                break (made, steps, plain);
            }
        };
        let Some(mapped) = try_build(&steps, true) else {
            let is_outermost = steps.iter().any(|step| matches!(step, Step::Around(_)));
            assert!(made.policies > 1 || !is_outermost, "seed {seed}: {steps:?}");
            tally.count("an added route overlaps one outside its policy, and start-up fails");
            continue;
        };
        let handlers = handlers(&steps);
        let patterns: Vec<_> = handlers.values().map(|it| it.pattern.clone()).collect();
        let policies =
            guards(&steps, |step| if let Step::Around(it) = step { Some(*it) } else { None });
        let of_routes =
            guards(&steps, |step| if let Step::RouteLayer(it) = step { Some(*it) } else { None });
        for _ in 0..REQUESTS_PER_ROUTER {
            let (path, stem) = paths::near(&mut made.random, &patterns, false);
            let method = made.random.pick(&METHODS);
            let (before, after) =
                (send(&plain, method, &path).await, send(&mapped, method, &path).await);
            let case = || format!("seed {seed}: {method} {path}\n{before:?}\n{after:?}\n{steps:?}");
            assert!(before.status.max(after.status) < 500, "{}", case());
            if let Some(handler) = before.handler {
                assert_eq!(
                    before.passed,
                    handlers[&handler].guards,
                    "the model is wrong: {}",
                    case()
                );
            }
            if let Some(handler) = after.handler {
                tally.count("a handler ran behind all its guards");
                let has_passed = |guard| after.passed.contains(guard);
                assert!(handlers[&handler].guards.iter().all(has_passed), "{}", case());
            }
            let kind = before.handler.map(|handler| handlers[&handler].kind);
            let is_taken_from = |other: &Outcome| {
                policies.iter().any(|it| after.passed.contains(it) && !other.passed.contains(it))
            };
            // In `/openapi.a.csv`, the extension is within the parameter of `/openapi.{kind}`.
            let is_in_parameter =
                before.view.split_once("(\"kind\", ").is_some_and(|it| it.1.contains('.'));
            if matches!(kind, Some(Kind::Spelled | Kind::Tail)) && !is_in_parameter {
                if is_taken_from(&before) && after != before {
                    tally.count("an added route took a path from one outside its policy");
                } else {
                    tally.count("a spelled-out path or a tail fared the same");
                    assert_eq!(after, before, "{}", case());
                }
            }
            let Some(stem) = stem.filter(|_| !made.rewrites) else { continue };
            let wanted = send(&plain, method, &stem).await;
            let Some(handler) = wanted.handler.map(|handler| &handlers[&handler]) else { continue };
            let is_free = before.handler == wanted.handler
                || !before.passed.iter().any(|it| of_routes.contains(it));
            if is_taken_from(&wanted) {
                continue;
            }
            if handler.kind == Kind::Plain && handler.has_extensions && is_free {
                let is_unrouted =
                    after.handler.is_none_or(|it| handlers[&it].kind == Kind::Fallback);
                // axum takes one slash too many off `/api//p` for a router that is nested at `/api`.
                let may_stay_whole = path.contains("//") && (after == before || is_unrouted);
                tally.count("an extension came off");
                assert!(after == wanted || may_stay_whole, "{wanted:?}\n{}", case());
            }
        }
    }
    tally.assert_tried(&[
        "a handler ran behind all its guards",
        "a spelled-out path or a tail fared the same",
        "an extension came off",
    ]);
}
