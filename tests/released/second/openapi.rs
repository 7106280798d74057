//! Handlers that utoipa 5, utoipa 6 and aide describe.

use aide::axum::ApiRouter;
use aide::axum::routing::{get, post, post_with};
use conneg::{Language, Negotiation, Problem, Rendered};

use crate::handlers;

macro_rules! described_by {
    ($($module:ident: $utoipa:ident),+) => {$(
        mod $module {
            #![allow(dead_code, reason = "the handler is described, and never routed")]

            use ::$utoipa as utoipa;
            use conneg::{Content, Preconditions, Reply, Representable, Upload, formatters};
            use utoipa::{OpenApi, ToSchema};

            #[derive(serde::Serialize, Representable, ToSchema)]
            struct Page<T> { items: Vec<T> }

            #[derive(serde::Serialize, Representable, ToSchema)]
            struct Note { #[representable(attribute = "key")] id: u8 }

            #[derive(serde::Deserialize, Representable, ToSchema)]
            struct Scan { file: Upload }

            #[formatters(Xml, Multipart)]
            #[utoipa::path(put, path = "/scans", responses((status = 200)))]
            async fn scan(_: Preconditions, _: Content<Scan>) -> Reply<Page<Note>> {
                Reply::new(Page { items: Vec::new() })
            }

            #[derive(OpenApi)]
            #[openapi(paths(scan))]
            struct Api;

            #[test]
            fn generics_marks_uploads_and_validators_are_described() {
                let document = serde_json::to_value(Api::openapi()).unwrap();
                let operation = &document["paths"]["/scans"]["put"];
                let (found, schemas) = (&operation["responses"]["200"], &document["components"]["schemas"]);
                let schema = &found["content"]["application/xml"]["schema"];
                assert_eq!(schema["$ref"], "#/components/schemas/Page_Note");
                let xml = &schemas["Note"]["properties"]["id"]["xml"];
                assert!(xml["name"] == "key" && xml["attribute"] == true, "{schemas}");
                assert!(operation["requestBody"]["content"]["multipart/form-data"].is_object());
                assert!(found["headers"]["ETag"].is_object() && operation["responses"]["412"].is_object());
                assert!(operation["parameters"].to_string().contains("If-Match"));
            }
        }
    )+};
}

described_by!(utoipa_5: utoipa5, utoipa_6: utoipa);

#[test]
fn aide_describes_routes() {
    async fn bare(_: Language, negotiation: Negotiation<u8>) -> Result<Rendered, Problem> {
        negotiation.respond(&1)
    }
    let mut api = aide::openapi::OpenApi::default();
    let _: axum::Router = ApiRouter::new()
        .api_route("/show", get(handlers::show))
        .api_route("/save", post_with(handlers::save, |it| it.response::<409, Problem>()))
        .api_route("/import", post(handlers::import))
        .api_route("/deliver", post(handlers::deliver))
        .api_route("/remote", post(handlers::remote))
        .api_route("/bare", get(bare))
        .finish_api(&mut api);
    let paths = &serde_json::to_value(api).unwrap()["paths"];
    assert!(paths["/show"]["get"]["responses"]["2XX"]["content"]["text/csv"].is_object());
    for status in ["409", "412", "422"] {
        let content = &paths["/save"]["post"]["responses"][status]["content"];
        assert!(content["application/problem+json"].is_object(), "{status}");
    }
    let body = |path: &str| &paths[path]["post"]["requestBody"]["content"];
    assert_eq!(body("/import")["text/csv"]["schema"]["type"], "array");
    assert!(body("/deliver")["multipart/form-data"].is_object());
    assert!(body("/remote")["application/json"].is_object() && paths["/bare"]["get"].is_object());
}
