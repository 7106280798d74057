//! What has no counterpart under axum.

use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::middleware::{Next, from_fn};
use actix_web::{get, web};
use conneg::{Mapping, Negotiator, Policy, Problem, formatters, negotiate};

use crate::harness::actix::App;
use crate::harness::samples::*;

#[negotiate]
#[get("/below/{name}")]
async fn below(name: web::Path<String>) -> Item {
    item(1, &name)
}

#[formatters(Xml)]
mod controller {
    use conneg::Content;

    use crate::harness::samples::Item;

    #[actix_web::post("/echo")]
    pub async fn echo(item: Content<Item>) -> Item {
        item.0
    }
}

#[test]
fn route_macros_work_on_functions_and_in_controllers() {
    #[get("/above")]
    #[formatters(Csv)]
    async fn above() -> Item {
        kite()
    }
    let server = App::default()
        .configure(|config| _ = config.service((below, above, controller::echo)))
        .serve();
    server.get("/below/Kite").accept(XML).send().is(200, KITE_XML);
    server.get("/above").send().is(200, KITE_CSV);
    server.post("/echo", XML, KITE_XML).send().is(200, KITE_XML);
    server.post("/echo", JSON, KITE_JSON).send().problem(415, "xml");
}

#[negotiate]
async fn one() -> Item {
    kite()
}

#[test]
fn one_handler_serves_both_frameworks() {
    let axum = crate::harness::axum::App::default().route("/", one).serve();
    for server in [axum, App::default().route("/", one).serve()] {
        server.get("/").accept(CSV).send().is(200, KITE_CSV);
    }
}

#[actix_web::test]
#[should_panic(expected = "wrap the `App` or a scope")]
async fn extensions_cannot_be_installed_on_a_resource() {
    let policy = Policy::new(Negotiator::new().mapping(Mapping::extension("csv", CSV)));
    let app = actix_web::App::new().service(web::resource("/one").to(one).wrap(policy));
    actix_web::test::init_service(app).await;
}

#[test]
fn a_problem_from_middleware_is_negotiated_under_a_policy() {
    async fn guard(_: ServiceRequest, _: Next<BoxBody>) -> actix_web::Result<ServiceResponse> {
        Err(Problem::new(401, "sign in").into())
    }
    let app = App::default()
        .configure(|config| _ = config.service(web::resource("/").to(one).wrap(from_fn(guard))));
    let server = app.policy(Policy::default()).serve();
    assert_eq!(server.get("/").accept(XML).send().problem(401, "xml"), "sign in");
}

#[test]
fn the_limit_of_a_json_config_holds_in_every_format() {
    #[negotiate]
    async fn length(text: conneg::Content<String>) -> usize {
        text.len()
    }
    let app = |limit| {
        App::default().route("/", length).configure(move |config| {
            let refuse = |_, _: &_| actix_web::error::ErrorBadRequest("not for conneg");
            config.app_data(web::JsonConfig::default().limit(limit).error_handler(refuse));
        })
    };
    let json = |bytes: usize| format!("\"{}\"", "x".repeat(bytes - 2));
    for server in [app(20).serve(), app(20).limit(1000).serve()] {
        server.post("/", JSON, json(20)).send().is(200, "18");
        assert!(server.post("/", JSON, json(21)).send().problem(413, "json").contains("20 bytes"));
        server.post("/", XML, "<string>too long for it</string>").send().problem(413, "xml");
    }
    app(3 << 20).serve().post("/", JSON, json(3 << 20)).send().is(200, "3145726");
    app(1000).limit(20).serve().post("/", JSON, json(21)).send().problem(413, "json");
}
