//! Handlers that utoipa describes.

use conneg::{Content, Language, Reply, formatters};
use utoipa::OpenApi;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::formats::Item;

#[formatters(Json, Csv)]
#[utoipa::path(post, path = "/items", responses((status = 201)))]
async fn add(_: Language, Content(item): Content<Item>) -> Reply<Item> {
    Reply::created("/items/1", item)
}

struct Stock;

#[formatters(Xml)]
impl Stock {
    #[utoipa::path(get, path = "/stock")]
    pub async fn left() -> Option<u8> {
        None
    }
}

#[derive(OpenApi)]
#[openapi(paths(add, left))]
struct Api;

#[test]
fn operations_have_their_media_types_and_problems() {
    let document = serde_json::to_value(Api::openapi()).unwrap();
    let operation = &document["paths"]["/items"]["post"];
    let schema = &operation["responses"]["201"]["content"]["text/csv"]["schema"];
    assert_eq!(schema["$ref"], "#/components/schemas/Item");
    assert!(operation["requestBody"]["content"]["application/json"].is_object());
    assert!(operation["responses"]["422"]["content"]["application/problem+json"].is_object());
    assert!(operation["parameters"].to_string().contains("Accept-Language"));
    let responses = &document["paths"]["/stock"]["get"]["responses"];
    assert!(responses["200"]["content"]["text/xml"].is_object() && responses["404"].is_object());

    let router = OpenApiRouter::<()>::new().routes(routes!(add));
    assert!(router.get_openapi().paths.paths.contains_key("/items"));
    let _: axum::routing::MethodRouter = axum::routing::get(Stock::left);
}
