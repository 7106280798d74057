//! A request passes every layer and guard that it would pass with no mapping, whether or not its
//! path has an extension.

use conneg::{Mapping, Negotiator, Policy, negotiate};

use crate::harness::client::Server;
use crate::harness::samples::*;

fn with_extension() -> Policy {
    Policy::new(Negotiator::new().mapping(Mapping::extension("csv", CSV)))
}

#[negotiate]
async fn one() -> Item {
    kite()
}

/// Holds `/api/…` with and without an extension against the same service with no mapping.
/// Each guard lets a request with the header `key` in, and some leave the header `x-passed`.
fn compare(name: &str, build: impl Fn(Policy) -> Server) {
    let (before, after) = (build(Policy::default()), build(with_extension()));
    let mut statuses = Vec::new();
    for path in ["/api/p", "/api/p/7", "/api/deep/p", "/api/nowhere", "/nowhere"] {
        for (method, key) in [("GET", "key"), ("GET", "x"), ("POST", "key"), ("POST", "x")] {
            let outcome = |server: &Server, extension: &str| {
                let response =
                    server.request(method, &format!("{path}{extension}")).with(key, "1").send();
                (response.status, response.header("x-passed"))
            };
            let expected = outcome(&before, "");
            for extension in ["", ".csv", ".CsV"] {
                assert_eq!(
                    outcome(&after, extension),
                    expected,
                    "{name}: {method} {path}{extension} {key}"
                );
            }
            statuses.push(expected.0);
        }
    }
    assert!(statuses.contains(&200) && statuses.iter().any(|status| *status > 400), "{name}");
}

mod on_axum {
    use axum::Router;
    use axum::extract::{MatchedPath, NestedPath, OriginalUri, RawPathParams, Request};
    use axum::http::StatusCode;
    use axum::middleware::{Next, from_fn};
    use axum::response::{IntoResponse, Response};
    use axum::routing::get;

    use super::*;
    use crate::harness::axum::serve;

    async fn deny(request: Request, next: Next) -> Response {
        if !request.headers().contains_key("key") {
            return StatusCode::UNAUTHORIZED.into_response();
        }
        let mut response = next.run(request).await;
        response.headers_mut().append("x-passed", 1.into());
        response
    }

    fn api(prefix: &str) -> Router {
        let routes = Router::new().route(&format!("{prefix}/p"), get(one));
        let deep = Router::new().route("/p", get(one));
        routes.route(&format!("{prefix}/p/{{id}}"), get(one)).nest(&format!("{prefix}/deep"), deep)
    }

    fn me() -> Router {
        Router::new().route("/me", get(one))
    }

    async fn teapot() -> StatusCode {
        StatusCode::IM_A_TEAPOT
    }

    #[test]
    fn however_the_router_is_put_together() {
        type Build = fn(Policy) -> Router;
        let table: [(&str, Build); 12] = [
            ("nest, route_layer", |p| {
                me().nest("/api", p.around(api(""))).route_layer(from_fn(deny))
            }),
            ("nest, layer", |p| me().nest("/api", p.around(api(""))).layer(from_fn(deny))),
            ("merge, route_layer", |p| {
                me().merge(p.around(api("/api"))).route_layer(from_fn(deny))
            }),
            ("merge, layer", |p| me().merge(p.around(api("/api"))).layer(from_fn(deny))),
            ("route_layer", |p| p.around(api("/api")).route_layer(from_fn(deny))),
            ("route_layer inside", |p| p.around(api("/api").route_layer(from_fn(deny)))),
            ("layer on both sides", |p| {
                p.around(api("/api").layer(from_fn(deny))).layer(from_fn(deny))
            }),
            ("fallback", |p| p.around(api("/api")).route_layer(from_fn(deny)).fallback(teapot)),
            ("fallback inside", |p| {
                p.around(api("/api").fallback(teapot)).route_layer(from_fn(deny))
            }),
            ("outer fallback", |p| {
                me().fallback(teapot).nest("/api", p.around(api(""))).route_layer(from_fn(deny))
            }),
            ("nest_service", |p| {
                me().nest_service("/api", p.around::<()>(api(""))).route_layer(from_fn(deny))
            }),
            ("two policies", |p| {
                p.clone().around(me().nest("/api", p.around(api(""))).route_layer(from_fn(deny)))
            }),
        ];
        for (name, build) in table {
            compare(name, |policy| serve(build(policy)));
        }
    }

    #[test]
    fn inside_every_view_of_the_path_is_without_the_extension() {
        async fn views(
            matched: MatchedPath,
            original: OriginalUri,
            nested: NestedPath,
            parameters: RawPathParams,
            request: Request,
        ) -> String {
            let parameters: Vec<_> = parameters.iter().collect();
            format!("{matched:?} {original:?} {nested:?} {parameters:?} {}", request.uri())
        }
        let build = |policy: Policy| {
            let deep = Router::new().route("/{a}/x", get(views)).route("/{a}/y/{b}", get(views));
            let api = Router::new().route("/p", get(views)).route("/p/{id}", get(views));
            let api = policy.around(api.nest("/deep/{c}", deep));
            serve(
                Router::new()
                    .nest("/shops/{shop}", api.clone())
                    .nest("/v1/", api.clone())
                    .nest_service("/s/{s}", api),
            )
        };
        let (before, after) = (build(Policy::default()), build(with_extension()));
        for prefix in ["/shops/a%2F%20b", "/shops/", "/v1", "/s/t"] {
            for path in ["/p", "/p/7", "/deep/1/2/x", "/deep/1/2/y/3"] {
                let expected = before.get(&format!("{prefix}{path}?q=1")).send();
                after.get(&format!("{prefix}{path}.csv?q=1")).send().is(200, &expected.text());
            }
        }
        assert_eq!(after.get("/shops/%FF/p/7.csv").send().status, 400);
    }

    #[test]
    fn what_was_entered_as_a_fallback_reaches_no_route() {
        let api = || with_extension().around(api("").fallback(teapot));
        let server = serve(me().nest("/api", api()).route_layer(from_fn(deny)));
        assert_eq!(server.get("/api/p/7.csv").send().status, 401);
        assert_eq!(server.get("/api//p/7.csv").send().status, 418);

        let trim = axum::middleware::map_request(async |mut request: Request| {
            *request.uri_mut() = request.uri().path().trim_end_matches('/').parse().unwrap();
            request
        });
        let server = serve(api().route_layer(from_fn(deny)).layer(trim));
        assert_eq!(server.get("/p/7.csv/").send().status, 418);
    }

    #[test]
    fn a_tail_keeps_the_paths_of_the_methods_that_it_has() {
        let files = get(async || "file").layer(from_fn(deny));
        let routes = api("").route("/f/index", get(one)).route("/f/{*path}", files);
        let routes = routes.route("/{*any}", axum::routing::options(async || "preflight"));
        let server = serve(with_extension().around(routes));
        assert_eq!(server.get("/f/index.csv").send().status, 401);
        server.get("/p.csv").send().is(200, KITE_CSV);
        server.request("OPTIONS", "/p.csv").send().is(200, "preflight");
    }

    #[test]
    fn a_router_that_is_the_service_of_a_tail_has_extensions() {
        let inner = Router::new().nest("/x", with_extension().around(api("")));
        let server = serve(Router::new().route("/x/{*rest}", axum::routing::any_service(inner)));
        server.get("/x/p/7.csv").send().is(200, KITE_CSV);
    }

    #[test]
    fn outer_layers_see_the_matched_path() {
        let show = from_fn(|matched: MatchedPath, _: Request, _: Next| async move {
            matched.as_str().to_owned()
        });
        let server =
            serve(Router::new().nest("/api", with_extension().around(api(""))).layer(show));
        server.get("/api/p").send().is(200, "/api/p");
        server.get("/api/p/7.csv").send().is(200, "/api/p/{id}");
        server.get("/api/p.csv").send().is(200, "/api/p.csv");
    }

    #[test]
    fn routes_that_only_look_alike_are_kept_apart() {
        let routes = Router::new()
            .route("/{a}/b", get(async || "stem"))
            .route("/{c}/b.csv", get(async || "spelled out"))
            .route("/items/new", get(async || "static"))
            .route("/items/{id}", get(async || "parameter"))
            .route("/cafe\u{301}", get(async || "combining"))
            .route("/größe", get(async || "not ASCII"));
        let outer = Router::new().route("/items/new.CSV", get(async || "outer"));
        let server = serve(outer.merge(with_extension().around(routes)));
        for (url, route) in [
            ("/x/b.csv", "spelled out"),
            ("/items/new.csv", "static"),
            ("/items/old.csv", "parameter"),
            ("/items/new.CSV", "outer"),
            ("/größe.csv", "not ASCII"),
            ("/cafe\u{301}.csv", "combining"),
        ] {
            server.get(url).send().is(200, route);
        }
    }
}

mod on_actix {
    use actix_web::body::MessageBody;
    use actix_web::dev::{ServiceRequest, ServiceResponse};
    use actix_web::middleware::{Next, from_fn};
    use actix_web::web::{self, ServiceConfig};
    use actix_web::{HttpResponse, Scope, guard};

    use super::*;
    use crate::harness::actix::App;

    async fn deny(
        request: ServiceRequest,
        next: Next<impl MessageBody + 'static>,
    ) -> actix_web::Result<ServiceResponse> {
        if !request.headers().contains_key("key") {
            return Ok(request.into_response(HttpResponse::Unauthorized().finish()));
        }
        let mut response = next.call(request).await?.map_into_boxed_body();
        response.headers_mut().append("x-passed".parse().unwrap(), 1.into());
        Ok(response)
    }

    fn api() -> Scope {
        let deep = web::scope("/deep").wrap(from_fn(deny)).service(web::resource("/p").get(one));
        let by_id = web::resource("/p/{id}").guard(guard::Header("key", "1")).get(one);
        web::scope("/api").service(web::resource("/p").get(one)).service(by_id).service(deep)
    }

    #[test]
    fn however_the_app_is_put_together() {
        type Build = fn(&mut ServiceConfig, Policy);
        let table: [(&str, Build); 5] = [
            ("middleware outside", |app, p| _ = app.service(api().wrap(p).wrap(from_fn(deny)))),
            ("middleware inside", |app, p| _ = app.service(api().wrap(from_fn(deny)).wrap(p))),
            ("guard", |app, p| _ = app.service(api().guard(guard::Header("key", "1")).wrap(p))),
            ("outer scope", |app, p| {
                _ = app.service(web::scope("").service(api().wrap(from_fn(deny))).wrap(p))
            }),
            ("default service", |app, p| {
                _ = app.service(api().default_service(web::to(HttpResponse::Gone)).wrap(p))
            }),
        ];
        for (name, build) in table {
            compare(name, |policy| {
                App::default().configure(move |app| build(app, policy.clone())).serve()
            });
        }
        compare("whole app", |policy| {
            App::default().configure(|app| _ = app.service(api())).policy(policy).serve()
        });
    }

    /// Responds with its name and its parameters.
    fn shows(name: &'static str, method: &str) -> actix_web::Route {
        web::method(method.parse().unwrap()).to(move |request: actix_web::HttpRequest| async move {
            request.match_info().iter().fold(name.to_owned(), |all, (_, value)| all + " " + value)
        })
    }

    #[test]
    fn a_resource_that_a_guard_may_turn_down_hides_no_other() {
        let app = App::default().configure(|app| {
            app.route("/{any:.*}", shows("preflight", "OPTIONS"))
                .route("/{id}", shows("post", "POST"))
                .route("/openapi.csv", shows("document", "GET"))
                .route("/items", shows("items", "GET"))
                .route("/items/{id}", shows("item", "GET"))
                .route("/größe", shows("size", "GET"))
                .route("/r/{name}.{kind}", shows("kind", "GET"))
                .route("/r/{id}", shows("id", "GET"))
                .route("/f/index", shows("index", "GET"))
                .route("/f/{name}", shows("upload", "POST"))
                .route("/f/{path}*", shows("file", "GET"));
        });
        let server = app.policy(with_extension()).serve();
        for (method, url, expected) in [
            ("GET", "/openapi.csv", "document"),
            ("GET", "/%6Fpenapi.csv", "document"),
            ("GET", "/items.csv", "items"),
            ("GET", "/items/7.csv", "item 7"),
            ("OPTIONS", "/items.csv", "preflight items.csv"),
            ("GET", "/gr%C3%B6%C3%9Fe.csv", "size"),
            ("GET", "/r/a.csv", "kind a csv"),
            ("GET", "/r/a.b.csv", "kind a.b csv"),
            ("GET", "/f/index.csv", "file index.csv"),
            ("GET", "/f/a.csv", "file a.csv"),
        ] {
            server.request(method, url).send().is(200, expected);
        }
    }

    #[test]
    fn an_extension_comes_off_the_parameter_of_the_policys_own_scope() {
        let app = App::default().configure(|app| {
            let user = web::scope("/users/{id}").route("", shows("user", "GET"));
            app.service(user.wrap(with_extension())).route("/{any:.*}", shows("page", "GET"));
        });
        app.serve().get("/users/7.csv").send().is(200, "user 7");
    }

    #[test]
    fn a_policy_on_a_resource_behind_other_middleware_is_a_logged_500() {
        let app = App::default().configure(|app| {
            app.service(
                web::resource("/p/{id}").get(one).wrap(from_fn(deny)).wrap(with_extension()),
            );
        });
        app.serve().get("/p/7.csv").with("key", "1").send().problem(500, "json");
        assert!(crate::harness::log::has("wrap the `App` or a scope"));
    }
}
