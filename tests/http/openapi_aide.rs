//! aide's `api_route`, with converted handlers.

use aide::axum::ApiRouter;
use aide::axum::routing::{get, post, post_with};
use aide::openapi::OpenApi;
use axum::extract::Query;
use conneg::{
    Content, Language, Preconditions, Problem, Reply, Representable, Streamed, Upload, formatters,
    negotiate,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::harness::axum::serve;
use crate::harness::openapi::{check_uploads, keys, reference, resolve_all};
use crate::harness::samples::{CSV, FORM, JSON, XML};

#[derive(Serialize, Deserialize, Representable, JsonSchema)]
struct Note {
    text: String,
}

#[negotiate]
async fn find(Query(note): Query<Note>, _language: Language) -> Option<Vec<Note>> {
    Some(vec![note])
}

#[formatters(Json(media_types = ["application/json"]), Csv, Markdown, Form)]
mod notes {
    use super::*;

    pub async fn add(Content(note): Content<Note>) -> Result<Reply<Note>, Problem> {
        Ok(Reply::created("/notes/1", note))
    }

    pub async fn clear(_preconditions: Preconditions, _only: Option<Content<Note>>) {}

    pub async fn half_converted(axum::Json(note): axum::Json<Note>) -> Note {
        note
    }
}

#[derive(Deserialize, Representable, JsonSchema)]
#[expect(dead_code, reason = "it is only described")]
struct Delivery {
    supplier: String,
    photo: Upload,
}

#[formatters(Multipart, Xlsx, Csv)]
mod uploads {
    use super::*;

    pub async fn import(_rows: Content<Streamed<Note>>) {}

    pub async fn table(_rows: Content<Vec<Note>>) {}

    pub async fn delivery(_delivery: Content<Delivery>) {}
}

fn api() -> (axum::Router, Value) {
    aide::generate::on_error(|error| panic!("{error}"));
    let mut api = OpenApi::default();
    let add = post_with(notes::add, |operation| operation.response::<409, Problem>());
    let router = ApiRouter::new()
        .api_route("/notes", get(find).delete(notes::clear).merge(add))
        .api_route("/half", post(notes::half_converted))
        .finish_api(&mut api);
    let document = serde_json::to_value(api).unwrap();
    resolve_all(&document);
    (router, document["paths"].clone())
}

#[test]
fn responses_have_the_handlers_media_types() {
    let (router, paths) = api();
    let operation = &paths["/notes"]["get"];
    let responses = &operation["responses"];
    assert_eq!(keys(responses), ["200", "404", "406", "431", "500"]);
    assert_eq!(keys(&responses["200"]["content"]), [JSON, XML, "text/json", "text/xml"]);
    assert_eq!(responses["200"]["content"][JSON]["schema"]["items"], reference("Note"));
    assert_eq!(responses["200"]["content"][XML]["schema"]["items"]["xml"]["name"], "Note");
    assert_eq!(
        responses["404"]["content"]["application/problem+xml"]["schema"],
        reference("conneg.Problem")
    );
    assert_eq!([0, 1].map(|at| &operation["parameters"][at]["name"]), ["text", "Accept-Language"]);
    assert_eq!(operation.get("requestBody"), None);

    let server = serve(router);
    server.post("/notes", FORM, "text=hi").accept(CSV).send().is(201, "text\r\nhi\r\n");
}

#[test]
fn a_body_has_the_controllers_media_types_unless_another_extractor_reads_it() {
    let paths = api().1;
    let (add, clear) = (&paths["/notes"]["post"], &paths["/notes"]["delete"]);
    assert_eq!(keys(&add["requestBody"]["content"]), [JSON, FORM, CSV]);
    assert_eq!(add["requestBody"]["content"][CSV]["schema"], reference("Note"));
    assert_eq!(
        keys(&add["responses"]),
        ["2XX", "400", "406", "409", "413", "415", "422", "431", "500"]
    );
    assert_eq!(
        add["responses"]["2XX"]["content"]["text/markdown"]["schema"],
        json!({ "type": "string" })
    );
    assert_eq!([&add, &clear].map(|it| it["requestBody"]["required"] == true), [true, false]);
    assert_eq!(keys(&clear["responses"]), ["204", "400", "412", "413", "415", "422", "428", "431"]);
    assert_eq!(keys(&paths["/half"]["post"]["requestBody"]["content"]), [JSON]);
}

#[test]
fn imports_are_lists_and_forms_have_their_files() {
    let mut api = OpenApi::default();
    let _: axum::Router = ApiRouter::new()
        .api_route("/import", post(uploads::import))
        .api_route("/table", post(uploads::table))
        .api_route("/delivery", post(uploads::delivery))
        .finish_api(&mut api);
    check_uploads(&serde_json::to_value(api).unwrap(), "Note");
}

#[test]
fn a_valid_and_located_body_is_described_as_its_value() {
    #[derive(Deserialize, Representable, JsonSchema, garde::Validate)]
    struct Count(#[garde(range(min = 1))] u8);

    #[conneg::negotiate]
    async fn plain(_counts: Content<Vec<Count>>) {}
    #[conneg::negotiate]
    async fn checked(_counts: Content<conneg::Located<conneg::Valid<Vec<Count>>>>) {}

    let mut api = OpenApi::default();
    let _: axum::Router =
        ApiRouter::new().api_route("/", post(plain).put(checked)).finish_api(&mut api);
    let path = &json!(api)["paths"]["/"];
    assert_eq!(path["put"]["requestBody"]["content"][JSON]["schema"]["items"], reference("Count"));
    assert_eq!(path["put"], path["post"]);
}

#[test]
fn a_query_and_a_content_are_described_with_no_attribute() {
    #[derive(Deserialize, Representable, JsonSchema)]
    struct Search {
        /// The text to look for.
        text: String,
        #[expect(dead_code, reason = "it is only described")]
        tag: Vec<String>,
    }
    async fn search(search: conneg::Query<Search>) -> Content<Note> {
        Content(Note { text: search.0.text })
    }
    let mut api = OpenApi::default();
    let _: axum::Router = ApiRouter::new().api_route("/", get(search)).finish_api(&mut api);
    let operation = &json!(api)["paths"]["/"]["get"];
    let parameter = |name| {
        operation["parameters"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap()
    };
    assert_eq!(parameter("text")["description"], "The text to look for.");
    assert!(parameter("text")["required"] == true && parameter("tag")["required"] != true);
    assert_eq!(keys(&operation["responses"]), ["200", "400"]);
    assert_eq!(
        keys(&operation["responses"]["200"]["content"]),
        [JSON, XML, "text/json", "text/xml"]
    );
}
