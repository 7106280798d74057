//! Generic types, names, pages and validators in the document. Compiled for each version of utoipa.

#![allow(dead_code, reason = "the handlers are described, and never routed")]

use std::collections::BTreeMap;
use std::error::Error;

use conneg::formats::ToHtml;
use conneg::{Content, Preconditions, Reply, Representable, Streamed, Upload, formatters};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::utoipa::{self, OpenApi, ToSchema};
use crate::harness::openapi::{check_uploads, keys, reference, resolve_all};

#[derive(Serialize, Deserialize, Representable, ToSchema)]
struct Item {
    id: u32,
    extra: Value,
}

impl ToHtml for Item {
    fn to_html(&self) -> Result<String, Box<dyn Error>> {
        Ok(self.id.to_string())
    }
}

#[derive(Serialize, Deserialize, Representable, ToSchema)]
struct Problem {
    question: String,
}

#[derive(Serialize, Deserialize, Representable, ToSchema)]
struct Page<T> {
    items: Vec<T>,
}

#[derive(Serialize, Representable, ToSchema)]
struct Env<T> {
    data: T,
}

#[derive(Serialize, Representable, ToSchema)]
struct Tree<T> {
    value: T,
    #[schema(no_recursion)]
    children: Vec<Tree<T>>,
}

type Nested = Env<Page<Box<Item>>>;

macro_rules! returning {
    ($($name:ident $path:literal $ty:ty;)+) => {$(
        #[formatters(Json)]
        #[utoipa::path(get, path = $path)]
        async fn $name() -> Option<$ty> {
            None
        }
    )+};
}

returning! {
    items "/items" Page<Item>;
    names "/names" Page<String>;
    item_list "/item-list" Env<Vec<Item>>;
    number_list "/number-list" Env<Vec<u8>>;
    nested "/nested" Nested;
    trees "/trees" Vec<Tree<Item>>;
    by_name "/by-name" BTreeMap<String, Page<Item>>;
    riddle "/riddle" Problem;
}

#[formatters(Json, Markdown, HtmlPage)]
#[utoipa::path(get, path = "/item")]
async fn show() -> Option<Reply<Item>> {
    None
}

#[formatters(Json)]
#[utoipa::path(put, path = "/item")]
async fn replace(_preconditions: Preconditions, _page: Content<Page<Problem>>) {}

#[derive(Deserialize, Representable, ToSchema)]
struct Delivery {
    supplier: String,
    photo: Upload,
}

#[formatters(Multipart, Csv)]
#[utoipa::path(post, path = "/import")]
async fn import(_body: Content<Streamed<Problem>>) {}

#[formatters(Multipart, Xlsx, Csv)]
#[utoipa::path(post, path = "/table")]
async fn table(_body: Content<Vec<Problem>>) {}

#[formatters(Multipart, Json)]
#[utoipa::path(post, path = "/delivery")]
async fn delivery(_body: Content<Delivery>) {}

#[derive(OpenApi)]
#[openapi(paths(
    items,
    names,
    item_list,
    number_list,
    nested,
    trees,
    by_name,
    riddle,
    show,
    replace,
    import,
    table,
    delivery
))]
struct Api;

fn document() -> Value {
    serde_json::to_value(Api::openapi()).unwrap()
}

/// The part of a response's schema that `steps` lead to, through any references on the way.
fn schema(path: &str, status: &str, steps: &[&str]) -> Value {
    let document = document();
    let resolved = |schema: &Value| match schema["$ref"].as_str() {
        Some(target) => document.pointer(&target[1..]).unwrap().clone(),
        None => schema.clone(),
    };
    let content =
        document["paths"][path]["get"]["responses"][status]["content"].as_object().unwrap();
    let start = resolved(&content.values().next().unwrap()["schema"]);
    steps.iter().fold(start, |schema, step| resolved(schema.pointer(step).unwrap()))
}

#[test]
fn every_reference_resolves_to_the_right_type() {
    resolve_all(&document());
    let (data, items) = ("/properties/data", "/properties/items/items");
    let ways_to_an_item: [(&str, &[&str]); 5] = [
        ("/items", &[items]),
        ("/item-list", &[data, "/items"]),
        ("/nested", &[data, items]),
        ("/trees", &["/items", "/properties/children/items", "/properties/value"]),
        ("/by-name", &["/additionalProperties", items]),
    ];
    for (path, steps) in ways_to_an_item {
        assert_eq!(keys(&schema(path, "200", steps)["properties"]), ["extra", "id"], "{path}");
    }
    assert_eq!(schema("/names", "200", &[items])["type"], "string");
    assert_eq!(schema("/number-list", "200", &[data, "/items"])["type"], "integer");
}

#[test]
fn an_applications_problem_and_connegs_are_two_schemas() {
    assert_eq!(keys(&schema("/riddle", "200", &["/properties"])), ["question"]);
    let error = schema("/riddle", "404", &["/properties/errors/items"]);
    assert_eq!(error["required"], json!(["pointer", "detail"]));
    assert_eq!(schema("/riddle", "404", &[])["xml"]["namespace"], "urn:ietf:rfc:7807");
}

#[test]
fn a_page_is_text_and_so_are_its_problems() {
    let responses = &document()["paths"]["/item"]["get"]["responses"];
    let (content, text) = (&responses["2XX"]["content"], json!({ "schema": { "type": "string" } }));
    assert_eq!(content["application/json"]["schema"], reference("Item"));
    assert_eq!([&content["text/html"], &content["text/markdown"]], [&text; 2]);
    assert_eq!(keys(&responses["404"]["content"]), ["application/problem+json", "text/html"]);
}

#[test]
fn validators_have_their_headers_and_statuses() {
    let path = &document()["paths"]["/item"];
    let headers = |method: &str| -> Vec<_> {
        path[method]["parameters"].as_array().unwrap().iter().map(|it| it["name"].clone()).collect()
    };
    let (read, written) = (&path["get"]["responses"], &path["put"]["responses"]);
    assert_eq!(headers("get"), ["If-None-Match", "If-Modified-Since"]);
    assert_eq!(keys(read), ["2XX", "304", "404", "406", "412", "431", "500"]);
    assert_eq!(keys(&read["2XX"]["headers"]), ["ETag", "Last-Modified"]);
    assert_eq!(keys(&read["304"]), ["description", "headers"]);
    assert_eq!(headers("put"), ["If-Match", "If-None-Match", "If-Unmodified-Since"]);
    assert_eq!(keys(written), ["204", "400", "412", "413", "415", "422", "428", "431"]);
}

#[test]
fn imports_are_lists_and_forms_have_their_files() {
    check_uploads(&document(), "Problem");
}
