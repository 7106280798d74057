//! Made-up actix-web applications.

use actix_web::body::BoxBody;
use actix_web::dev::{ResourceDef, ServiceRequest, ServiceResponse, Url};
use actix_web::http::header::{HeaderName, HeaderValue};
use actix_web::middleware::{Condition, Next, NormalizePath, from_fn};
use actix_web::test::{TestRequest, call_service, init_service};
use actix_web::web::{self, ServiceConfig};
use actix_web::{App, HttpRequest, HttpResponse, Route, guard};

use crate::random::Random;
use crate::{Kind, Outcome, REQUESTS_PER_ROUTER, Tally, paths, policy, seeds};

const PATTERNS: [(&str, Kind); 22] = [
    ("", Kind::Plain),
    ("/p", Kind::Plain),
    ("/p/{id}", Kind::Plain),
    ("/p/{id}", Kind::Plain),
    ("/p/{id:\\d+}", Kind::Plain),
    ("/p/{id}/", Kind::Plain),
    ("/p/new", Kind::Plain),
    ("/{a}", Kind::Plain),
    ("/{a}/index", Kind::Plain),
    ("/r/{id}", Kind::Plain),
    ("/f/index", Kind::Plain),
    ("/f/{name}", Kind::Plain),
    ("/größe", Kind::Plain),
    ("/cafe\u{301}", Kind::Plain),
    ("/openapi", Kind::Plain),
    ("/openapi.csv", Kind::Spelled),
    ("/p/{id}.csv", Kind::Spelled),
    ("/r/{name}.{kind}", Kind::Spelled),
    ("/f/{path}*", Kind::Tail),
    ("/f/{path:.*}", Kind::Tail),
    ("/f/{path:[a-zA-Z0-9./]+}", Kind::Tail),
    (CATCH_ALL, Kind::Tail),
];
const CATCH_ALL: &str = "/{path:.*}";
const PREFIXES: [&str; 5] = ["/api", "/api", "/users/{user}", "", "/über"];
const METHODS: [&str; 3] = ["GET", "DELETE", "OPTIONS"];

/// A resource or a scope. Its name is that of its handler, and of the middleware around it.
#[derive(Debug, Clone)]
struct Service {
    name: usize,
    pattern: &'static str,
    guard: Option<Guard>,
    body: Body,
}

#[derive(Debug, Clone)]
enum Body {
    Resource(Kind),
    Scope(Scope),
}

#[derive(Debug, Clone)]
struct Scope {
    services: Vec<Service>,
    default: Option<usize>,
    has_policy: bool,
    /// Whether `NormalizePath` stands outside the policy.
    normalizes: bool,
}

#[derive(Debug, Clone, Copy)]
enum Guard {
    Method(&'static str),
    Key,
}

fn scope(random: &mut Random, names: &mut usize, depth: usize) -> Scope {
    let mut services = Vec::new();
    for _ in 0..=random.below(5) {
        let guards = [Guard::Key, Guard::Method(random.pick(&METHODS)), Guard::Method("OPTIONS")];
        let guard = random.percent(40).then(|| random.pick(&guards));
        let (pattern, body) = match random.pick(&PATTERNS) {
            _ if depth > 0 && random.percent(30) => {
                (random.pick(&PREFIXES), Body::Scope(scope(random, names, depth - 1)))
            }
            (pattern, kind) => (pattern, Body::Resource(kind)),
        };
        *names += 1;
        services.push(Service { name: *names, pattern, guard, body });
    }
    *names += 1;
    let default = random.percent(30).then_some(*names);
    Scope { services, default, has_policy: random.percent(60), normalizes: random.percent(10) }
}

fn handle(name: usize) -> Route {
    web::to(move |request: HttpRequest| async move {
        let parameters: Vec<_> = request.match_info().iter().collect();
        let view = format!("{} {parameters:?}", request.uri());
        HttpResponse::Ok()
            .insert_header(("x-handler", name))
            .insert_header(("x-view", paths::encoded(&view)))
            .finish()
    })
}

async fn pass(
    name: usize,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    let mut response = next.call(request).await?;
    response.headers_mut().append(HeaderName::from_static("x-passed"), name.into());
    Ok(response)
}

fn configure(config: &mut ServiceConfig, services: &[Service], has_mapping: bool) {
    for &Service { name, pattern, guard, ref body } in services {
        let guard = guard::fn_guard(move |request| match guard {
            Some(Guard::Method(method)) => request.head().method == method,
            Some(Guard::Key) => request.head().headers.contains_key("key"),
            None => true,
        });
        let middleware = from_fn(move |request, next| pass(name, request, next));
        match body {
            Body::Resource(_) => config
                .service(web::resource(pattern).guard(guard).route(handle(name)).wrap(middleware)),
            Body::Scope(inner) => {
                let scope = web::scope(pattern).guard(guard).wrap(middleware);
                let scope =
                    scope.configure(|config| configure(config, &inner.services, has_mapping));
                let scope = inner
                    .default
                    .into_iter()
                    .fold(scope, |it, name| it.default_service(handle(name)));
                let scope = scope.wrap(policy(has_mapping && inner.has_policy));
                config.service(scope.wrap(Condition::new(inner.normalizes, NormalizePath::trim())))
            }
        };
    }
}

/// What the description says of a resource, with no help from conneg.
#[derive(Debug)]
struct Resource {
    name: usize,
    kind: Kind,
    /// With the prefixes of its scopes.
    pattern: String,
    is_catch_all: bool,
    /// Its own middleware and that of its scopes, outermost last.
    middleware: Vec<usize>,
    /// Its own guard and those of its scopes.
    guards: Vec<Guard>,
    has_policy: bool,
    is_normalized: bool,
}

/// In the order in which actix-web tries them.
fn resources(scope: &Scope) -> Vec<Resource> {
    let of_service = |service: &Service| {
        let mut all = match &service.body {
            Body::Scope(inner) => resources(inner),
            Body::Resource(kind) => vec![Resource {
                name: service.name,
                kind: *kind,
                pattern: String::new(),
                is_catch_all: service.pattern == CATCH_ALL,
                middleware: Vec::new(),
                guards: Vec::new(),
                has_policy: false,
                is_normalized: false,
            }],
        };
        for it in &mut all {
            it.pattern.insert_str(0, service.pattern);
            it.middleware.push(service.name);
            it.guards.extend(service.guard);
            it.has_policy |= scope.has_policy;
            it.is_normalized |= scope.normalizes;
        }
        all
    };
    scope.services.iter().flat_map(of_service).collect()
}

async fn serve(
    app: &Scope,
    has_mapping: bool,
) -> impl AsyncFn(&str, bool, &str) -> Outcome + use<> {
    let routes = App::new().configure(|config| configure(config, &app.services, has_mapping));
    let routes = app.default.into_iter().fold(routes, |it, name| it.default_service(handle(name)));
    let routes = routes.wrap(policy(has_mapping && app.has_policy));
    let service =
        init_service(routes.wrap(Condition::new(app.normalizes, NormalizePath::trim()))).await;
    async move |method: &str, has_key: bool, path: &str| {
        let request = TestRequest::with_uri(path).method(method.parse().unwrap());
        let request = request.insert_header((if has_key { "key" } else { "other" }, 1));
        let response = call_service(&service, request.to_request()).await;
        let text = |line: &HeaderValue| String::from_utf8_lossy(line.as_bytes()).into_owned();
        let lines = |name: &str| response.headers().get_all(name).map(text).collect();
        Outcome::new(response.status().as_u16(), lines)
    }
}

#[actix_web::test]
async fn a_path_extension_changes_only_what_it_should() {
    let mut tally = Tally::default();
    for seed in seeds() {
        let mut random = Random(seed);
        let app = scope(&mut random, &mut 0, 2);
        let (plain, mapped) = (serve(&app, false).await, serve(&app, true).await);
        let resources = resources(&app);
        let patterns: Vec<_> = resources.iter().map(|it| it.pattern.clone()).collect();
        let definitions: Vec<_> = patterns
            .iter()
            .map(|it| ResourceDef::new(it.replacen("{user}", "{outer}", 1)))
            .collect();
        let place =
            |outcome: &Outcome| resources.iter().position(|it| Some(it.name) == outcome.handler);
        let matching = |path: &str| {
            let url = Url::new(path.parse().unwrap());
            (0..resources.len())
                .filter(|at| definitions[*at].is_match(url.path()))
                .collect::<Vec<_>>()
        };
        for _ in 0..REQUESTS_PER_ROUTER {
            let (path, stem) = paths::near(&mut random, &patterns, true);
            let (method, has_key) = (random.pick(&METHODS), random.percent(50));
            let (before, after) =
                (plain(method, has_key, &path).await, mapped(method, has_key, &path).await);
            let case = || {
                format!("seed {seed}: {method} {has_key} {path}\n{before:?}\n{after:?}\n{app:?}")
            };
            assert!(after.status < 500, "{}", case());
            if let Some(resource) = place(&after).map(|at| &resources[at]) {
                let passes = |guard: &Guard| match guard {
                    Guard::Method(wanted) => *wanted == method,
                    Guard::Key => has_key,
                };
                tally.count("a handler ran behind all its guards");
                assert_eq!(after.passed, resource.middleware, "{}", case());
                assert!(resource.guards.iter().all(passes), "{}", case());
            }
            // No middleware can ask a guard, so a catch-all gives way where one may turn it down.
            let seen = before.view.split(' ').next().unwrap_or_default();
            let gives_way = |at: usize| {
                let stem =
                    seen.get(..seen.len().saturating_sub(".csv".len())).filter(|it| !it.is_empty());
                let (of_stem, of_path) = (stem.map(matching).unwrap_or_default(), matching(seen));
                let wins = |it: &usize| {
                    resources[*it].kind != Kind::Tail && (*it > at || of_path.contains(it))
                };
                resources[at].is_catch_all && method != "OPTIONS" && of_stem.iter().any(wins)
            };
            if let Some(at) = place(&before).filter(|at| resources[*at].kind != Kind::Plain) {
                if after != before && gives_way(at) {
                    tally.count("a catch-all gave way");
                } else {
                    tally.count("a spelled-out path or a tail fared the same");
                    assert_eq!(after, before, "{}", case());
                }
            }
            let Some(stem) = stem else { continue };
            let wanted = plain(method, has_key, &stem).await;
            let Some(at) = place(&wanted) else { continue };
            let Resource { kind, has_policy, is_normalized, ref middleware, .. } = resources[at];
            let is_free = matching(&path).iter().all(|it| resources[*it].kind == Kind::Plain);
            // Outside the policy, the whole path has to lead into the same scopes as the stem.
            let reaches_policy = app.has_policy || before.passed.ends_with(&middleware[1..]);
            if kind == Kind::Plain && has_policy && !is_normalized && is_free && reaches_policy {
                tally.count("an extension came off");
                assert_eq!(after, wanted, "{}", case());
            }
        }
    }
    tally.assert_tried(&[
        "a handler ran behind all its guards",
        "a spelled-out path or a tail fared the same",
        "an extension came off",
    ]);
}
