//! /openapi.json, held against what the routes really do.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::http::Answer;
use crate::program::Store;

/// Every media type of every built-in formatter.
const MEDIA_TYPES: [&str; 18] = [
    "application/json",
    "text/json",
    "application/xml",
    "text/xml",
    "text/csv",
    "text/html",
    "text/markdown",
    "text/vcard",
    "text/x-vcard",
    "text/javascript",
    "application/x-ndjson",
    "application/jsonl",
    "application/msgpack",
    "application/vnd.msgpack",
    "application/cbor",
    "application/x-www-form-urlencoded",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "multipart/form-data",
];

const PRODUCT: &str = r#"{"Id":1,"Name":"Kite","Category":"Toys","Price":2}"#;

fn listed(content: &Value) -> BTreeSet<String> {
    let keys = content["content"].as_object().into_iter().flat_map(|content| content.keys());
    keys.cloned().collect()
}

/// Calls `check` with each operation, and a way to send it a request.
fn for_each_operation(check: impl Fn(&str, &Value, &dyn Fn(&str, &[(&str, &str)]) -> Answer)) {
    let store = Store::start(&["--strict"]);
    let (document, mut count) = (store.get("/openapi.json", "*/*").json(), 0);
    for (path, operations) in document["paths"].as_object().unwrap() {
        for (method, operation) in operations.as_object().unwrap() {
            let body = match (method.as_str(), path.as_str()) {
                ("put", "/api/products") | (_, "/api/import") => format!("[{PRODUCT}]"),
                (_, "/api/payments") => "[]".into(),
                _ => PRODUCT.into(),
            };
            let (method, path) = (method.to_uppercase(), path.replace("{id}", "1"));
            check(&format!("{method} {path}"), operation, &|query, headers| {
                store.send(&method, &format!("{path}{query}"), headers, body.as_bytes())
            });
            count += 1;
        }
    }
    assert_eq!(count, 13);
}

#[test]
fn each_operation_answers_in_the_media_types_that_it_lists_and_no_others() {
    for_each_operation(|name, operation, send| {
        let responses = operation["responses"].as_object().unwrap();
        let success = responses.keys().find(|status| status.starts_with('2')).unwrap();
        let expected = listed(&responses[success]);
        let mut answered = BTreeSet::new();
        for accept in MEDIA_TYPES.into_iter().chain(expected.iter().map(String::as_str)) {
            let query = if accept == "text/javascript" { "?callback=f" } else { "" };
            let answer = send(query, &[("accept", accept), ("content-type", "application/json")]);
            let response = &operation["responses"][answer.status.to_string()];
            assert!(listed(response).contains(answer.media_type()), "{name}, asked for {accept}");
            if answer.status != 406 {
                answered.insert(answer.media_type().to_owned());
            }
        }
        assert_eq!(answered, expected, "{name}");
    });
}

#[test]
fn each_operation_reads_the_media_types_that_it_lists_and_no_others() {
    for_each_operation(|name, operation, send| {
        let expected = listed(&operation["requestBody"]);
        assert_eq!(expected.is_empty(), name.starts_with("GET"), "{name}");
        if expected.is_empty() {
            return;
        }
        let is_read = |content_type: &&str| {
            let answer =
                send("", &[("accept", "application/json"), ("content-type", content_type)]);
            let response = &operation["responses"][answer.status.to_string()];
            assert!(listed(response).contains(answer.media_type()), "{name}, sent {content_type}");
            answer.status != 415
        };
        let read: BTreeSet<_> = MEDIA_TYPES.into_iter().filter(is_read).map(String::from).collect();
        assert_eq!(read, expected, "{name}");
    });
}
