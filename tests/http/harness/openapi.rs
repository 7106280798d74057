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
