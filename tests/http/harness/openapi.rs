//! Reading OpenAPI documents.

use serde_json::{Value, json};

pub fn keys(object: &Value) -> Vec<&str> {
    let mut keys: Vec<_> = object.as_object().unwrap().keys().map(String::as_str).collect();
    keys.sort_unstable();
    keys
}

pub fn reference(name: &str) -> Value {
    json!({ "$ref": format!("#/components/schemas/{name}") })
}

/// Checks that every reference leads somewhere, and that there is one.
#[track_caller]
pub fn resolve_all(document: &Value) {
    let text = document.to_string();
    let targets: Vec<_> =
        text.split(r##""$ref":"#"##).skip(1).filter_map(|it| it.split('"').next()).collect();
    assert!(!targets.is_empty());
    for target in targets {
        assert!(document.pointer(target).is_some(), "nothing is at {target}");
    }
}

/// Checks the bodies of `/import`, a stream of `row`, of `/table`, a list of it, and of `/delivery`,
/// a record with the upload `photo`.
#[track_caller]
pub fn check_uploads(document: &Value, row: &str) {
    let resolved = |schema: &Value| match schema["$ref"].as_str() {
        Some(target) => document.pointer(&target[1..]).unwrap().clone(),
        None => schema.clone(),
    };
    let content = |path: &str| &document["paths"][path]["post"]["requestBody"]["content"];
    let (form, file) = ("multipart/form-data", json!({ "type": "string", "format": "binary" }));
    let workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    assert_eq!(keys(content("/import")), [form, "text/csv"]);
    assert_eq!(content("/table")[workbook]["schema"], file);
    for path in ["/import", "/table"] {
        assert_eq!(content(path)["text/csv"]["schema"]["items"], reference(row), "{path}");
        assert_eq!(content(path)[form]["schema"]["properties"], json!({ "file": file }), "{path}");
    }
    let delivery = resolved(&content("/delivery")[form]["schema"]);
    assert_eq!(keys(&delivery["properties"]), ["photo", "supplier"]);
    assert_eq!(resolved(&delivery["properties"]["photo"]), file);
}
