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

#[negotiate]
async fn count(rows: conneg::Content<conneg::Streamed<String>>) -> Result<usize, Problem> {
    futures_util::TryStreamExt::try_fold(rows, 0, async |count, _| Ok(count + 1)).await
}

#[negotiate]
async fn total(rows: conneg::Content<Vec<String>>) -> usize {
    rows.len()
}

fn list_of(bytes: usize) -> String {
    format!("[\"{}\"]", "x".repeat(bytes - 2))
}

#[test]
fn a_json_config_with_the_default_limit_is_the_lower_one_too() {
    let app = App::default().route("/whole", total).route("/rows", count).limit(4 << 20);
    let app =
        app.configure(|config| _ = config.app_data(web::JsonConfig::default().limit(2 << 20)));
    let server = app.serve();
    for url in ["/whole", "/rows"] {
        let refusal = server.post(url, JSON, list_of(3 << 20)).send().problem(413, "json");
        assert!(refusal.contains("2097152 bytes"), "{refusal}");
    }
}

#[test]
fn only_the_limit_of_a_payload_config_applies() {
    let app = App::default().route("/whole", total).route("/rows", count).configure(|config| {
        config.app_data(web::PayloadConfig::new(100).mimetype(actix_web::mime::IMAGE_PNG));
    });
    let server = app.serve();
    for url in ["/whole", "/rows"] {
        server.post(url, JSON, list_of(90)).send().is(200, "1");
        assert!(server.post(url, JSON, list_of(110)).send().problem(413, "json").contains("100"));
    }
    let members =
        ["[\"a\",", "\"b\"]"].map(|it| crate::harness::codings::pack("gzip", it.as_bytes()));
    server
        .post("/whole", JSON, members.concat())
        .with("content-encoding", "gzip")
        .send()
        .is(200, "2");
}

#[test]
fn a_payload_config_that_middleware_makes_for_each_request_holds() {
    async fn limit(
        mut request: ServiceRequest,
        next: Next<BoxBody>,
    ) -> actix_web::Result<ServiceResponse> {
        let mut data = actix_web::dev::Extensions::new();
        data.insert(web::PayloadConfig::new(request.query_string().parse().unwrap()));
        request.add_data_container(data.into());
        next.call(request).await
    }
    let app = App::default()
        .configure(|config| _ = config.service(web::resource("/").to(total).wrap(from_fn(limit))));
    let server = app.serve();
    let statuses = [100, 10, 100, 51, 52]
        .map(|limit| server.post(&format!("/?{limit}"), JSON, list_of(50)).send().status);
    assert_eq!(statuses, [200, 413, 200, 413, 200]);
}

#[test]
fn a_builder_and_a_customized_content_are_negotiated() {
    use actix_web::http::StatusCode;
    use actix_web::{HttpResponse, Responder};
    use conneg::HttpResponseBuilderExt;

    let built = async || HttpResponse::Created().insert_header(("vary", "Origin")).content(kite());
    let customized = async || conneg::Content(kite()).customize().with_status(StatusCode::GONE);
    let app = App::default().route("/built", built).route("/customized", customized);
    let server = app.policy(Policy::new(Negotiator::new().strict(true))).serve();
    assert_eq!(
        server.get("/built").accept(XML).send().is(201, KITE_XML).vary(),
        "accept accept-charset origin"
    );
    server.get("/built").accept("image/png").send().problem(406, "json");
    server.get("/customized").accept(CSV).send().is(410, KITE_CSV);
}
