//! `#[utoipa::path]`, completed from a handler's tables.

use std::sync::Arc;

use axum::extract::Path;
use conneg::{Content, Language, Problem, Reply, Representable, formatters, negotiate};
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::{OpenApi, ToSchema};
use utoipa_axum::router::OpenApiRouter;

use crate::harness::axum::{Validated, serve};
use crate::harness::openapi::{keys, reference, resolve_all};
use crate::harness::samples::*;

const PROBLEMS: [&str; 2] = ["application/problem+json", "application/problem+xml"];

/// Finds an item.
#[negotiate]
#[utoipa::path(get, path = "/items/{id}")]
async fn find(Path(id): Path<u32>, _language: Language) -> Option<Item> {
    (id == 1).then(kite)
}

#[derive(Serialize, Representable, ToSchema)]
struct Order {
    items: Vec<Item>,
}

#[formatters(Json(media_types = ["application/json"]), Csv, Form)]
mod shop {
    use super::*;

    #[utoipa::path(post, path = "/items", responses((status = 201, description = "Added"), (status = 409)))]
    pub async fn add(item: Content<Item>) -> Result<Reply<Item>, Problem> {
        Ok(Reply::created("/items/1", item.0))
    }

    #[utoipa::path(get, path = "/orders")]
    pub(super) async fn orders() -> Arc<Vec<Order>> {
        Arc::new(vec![Order { items: vec![kite()] }])
    }

    #[utoipa::path(delete, path = "/items")]
    pub async fn clear(_only: Option<Content<Item>>) {}

    #[utoipa::path(put, path = "/items", request_body = Item, responses((status = 200, body = u64)))]
    pub async fn check(item: Validated<Item>) -> u32 {
        item.0.id
    }
}

#[derive(Serialize, Representable)]
struct Undescribed {
    total: u32,
}

struct Reports;

#[formatters(Csv)]
impl Reports {
    /// Sums up a year.
    #[utoipa::path(get, path = "/reports/{year}")]
    pub async fn yearly(Path(total): Path<u32>) -> Reply<Undescribed> {
        Reply::new(Undescribed { total })
    }
}

#[derive(OpenApi)]
#[openapi(paths(find, shop::add, shop::orders, shop::clear, shop::check, yearly))]
struct Api;

fn document() -> Value {
    let document = serde_json::to_value(Api::openapi()).unwrap();
    resolve_all(&document);
    document
}

fn operation(method: &str, path: &str) -> Value {
    document()["paths"][path][method].take()
}

#[test]
fn a_method_and_a_path_are_enough() {
    let operation = operation("get", "/items/{id}");
    let responses = &operation["responses"];
    assert_eq!(keys(responses), ["200", "404", "406", "431", "500"]);
    assert_eq!(keys(&responses["200"]["content"]), [JSON, XML, CSV, "text/json", "text/xml"]);
    assert_eq!(responses["200"]["content"][CSV]["schema"], reference("Item"));
    assert_eq!(keys(&responses["404"]["content"]), PROBLEMS);
    assert_eq!(keys(&responses["406"]["content"]), PROBLEMS[..1]);
    assert_eq!(operation["summary"], "Finds an item.");
    assert_eq!(
        [&operation["parameters"][0]["name"], &operation["parameters"][1]["name"]],
        ["id", "Accept-Language"]
    );
    assert_eq!(operation.get("requestBody"), None);
}

#[test]
fn declared_statuses_get_their_media_types() {
    let operation = operation("post", "/items");
    let (body, responses) = (&operation["requestBody"], &operation["responses"]);
    assert_eq!(
        [&responses["201"]["description"], &responses["409"]["description"]],
        ["Added", "Conflict"]
    );
    assert_eq!(keys(responses), ["201", "400", "406", "409", "413", "415", "422", "431", "500"]);
    assert_eq!(responses["201"]["description"], "Added");
    assert_eq!(keys(&responses["201"]["content"]), [JSON, CSV]);
    assert_eq!(
        responses["409"]["content"],
        json!({ PROBLEMS[0]: { "schema": reference("conneg.Problem") } })
    );
    assert_eq!(keys(&body["content"]), [JSON, FORM, CSV]);
    assert_eq!(body["required"], true);
}

#[test]
fn a_list_is_an_array_and_what_it_refers_to_is_in_the_document() {
    let expected = json!({ JSON: { "schema": { "type": "array", "items": reference("Order") } } });
    assert_eq!(operation("get", "/orders")["responses"]["200"]["content"], expected);
    assert_eq!(keys(&document()["components"]["schemas"]), ["Item", "Order", "conneg.Problem"]);
}

#[test]
fn a_body_can_be_optional_and_an_answer_empty() {
    let operation = operation("delete", "/items");
    assert_eq!(operation["requestBody"]["required"], false);
    assert_eq!(operation["responses"]["204"], json!({ "description": "No Content" }));
    assert_eq!(operation["responses"].get("406"), None);
}

#[test]
fn a_declared_schema_serves_every_media_type() {
    let operation = operation("put", "/items");
    assert_eq!(keys(&operation["requestBody"]["content"]), [JSON, FORM, CSV]);
    let content = &operation["responses"]["200"]["content"];
    assert_eq!(keys(content), [JSON]);
    assert_eq!(content[JSON]["schema"]["format"], "int64");
}

#[test]
fn a_method_is_listed_by_its_bare_name_and_needs_no_schema() {
    let operation = operation("get", "/reports/{year}");
    assert_eq!(operation["responses"]["2XX"]["content"], json!({ CSV: {} }));
    assert_eq!(
        [&operation["summary"], &operation["parameters"][0]["name"]],
        ["Sums up a year.", "year"]
    );
    let server = serve(axum::Router::new().route("/{year}", axum::routing::get(Reports::yearly)));
    server.get("/7").send().is(200, "total\r\n7\r\n");
}

#[test]
fn utoipa_axum_routes_and_describes() {
    let (router, api) = OpenApiRouter::new()
        .routes(utoipa_axum::routes!(shop::add, shop::clear, shop::check))
        .routes(utoipa_axum::routes!(shop::orders))
        .routes(utoipa_axum::routes!(find))
        .split_for_parts();
    let api = serde_json::to_value(api).unwrap();
    for part in ["summary", "parameters", "responses"] {
        assert_eq!(api["paths"]["/items/{id}"]["get"][part], operation("get", "/items/{id}")[part]);
    }
    assert_eq!(api["components"], document()["components"]);
    serve(router).post("/items", FORM, KITE_FORM).send().is(201, KITE_JSON);
}
