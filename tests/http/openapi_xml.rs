//! OpenAPI's `xml` object comes from the marks.

#![allow(dead_code, reason = "the handler is described, and never routed")]

use conneg::{Representable, negotiate};
use serde::Serialize;
use serde_json::json;
use utoipa::{OpenApi, ToSchema};

#[derive(Serialize, Representable, ToSchema)]
#[representable(element = "feed", namespace = "urn:feed")]
struct Feed {
    title: String,
    #[representable(attribute = "xml:lang")]
    language: String,
    #[representable(element = "entry", repeated)]
    posts: Vec<Post>,
    #[representable(item = "tag")]
    tags: Vec<String>,
    #[representable(element = "dc:creator", namespace = "urn:dc")]
    author: Option<Person>,
    first: Post,
}

#[derive(Serialize, Representable, ToSchema)]
#[representable(element = "post")]
struct Post {
    #[representable(attribute)]
    id: u8,
    #[schema(xml(name = "own"))]
    #[representable(element = "other")]
    text: String,
}

#[derive(Serialize, Representable, ToSchema)]
struct Person {
    name: String,
}

#[negotiate]
#[utoipa::path(get, path = "/feeds")]
async fn feeds() -> Vec<Feed> {
    Vec::new()
}

#[derive(OpenApi)]
#[openapi(paths(feeds))]
struct Api;

#[test]
fn schemas_say_how_xml_is_written() {
    let document = json!(Api::openapi());
    let content = &document["paths"]["/feeds"]["get"]["responses"]["200"]["content"];
    let list = &content["application/xml"]["schema"];
    assert_eq!(
        list["xml"],
        json!({"name": "ArrayOfFeed", "namespace": "urn:feed", "wrapped": true})
    );
    assert_eq!(
        list["items"],
        json!({"$ref": "#/components/schemas/Feed", "xml": {"name": "feed", "namespace": "urn:feed"}})
    );
    assert!(content["application/json"]["schema"]["xml"].is_null());

    let xml =
        |pointer: &str| document.pointer(&format!("/components/schemas/{pointer}/xml")).cloned();
    let expected = [
        ("Feed", Some(json!({"name": "feed", "namespace": "urn:feed"}))),
        ("Feed/properties/title", None),
        (
            "Feed/properties/language",
            Some(
                json!({"name": "lang", "prefix": "xml", "attribute": true, "namespace": "http://www.w3.org/XML/1998/namespace"}),
            ),
        ),
        ("Feed/properties/posts", None),
        ("Feed/properties/posts/items", Some(json!({"name": "entry"}))),
        ("Feed/properties/tags", Some(json!({"name": "tags", "wrapped": true}))),
        ("Feed/properties/tags/items", Some(json!({"name": "tag"}))),
        (
            "Feed/properties/author",
            Some(json!({"name": "creator", "namespace": "urn:dc", "prefix": "dc"})),
        ),
        ("Feed/properties/first", Some(json!({"name": "first"}))),
        (
            "Person/properties/name",
            Some(json!({"name": "name", "namespace": "urn:dc", "prefix": "dc"})),
        ),
        ("Post", Some(json!({"name": "post"}))),
        ("Post/properties/id", Some(json!({"name": "id", "attribute": true}))),
        ("Post/properties/text", Some(json!({"name": "own"}))),
    ];
    for (pointer, expected) in expected {
        assert_eq!(xml(pointer), expected, "{pointer}");
    }
}
