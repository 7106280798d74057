//! The XML form of a problem, from appendix B of RFC 9457.

use conneg_core::{Input, ReadError};
use serde_json::{Map, Value};

use crate::xml::syntax::document::{Document, Element};
use crate::xml::syntax::{escape, name, prolog};

/// A `<problem>` with these members.
pub fn problem_xml(members: &[(&str, Value)]) -> Vec<u8> {
    let mut out = br#"<problem xmlns="urn:ietf:rfc:7807">"#.to_vec();
    members.iter().for_each(|(name, value)| element(&mut out, name, value));
    out.extend_from_slice(b"</problem>");
    out
}

fn element(out: &mut Vec<u8>, name: &str, value: &Value) {
    let name = name::escaped(name);
    out.extend_from_slice(format!("<{name}>").as_bytes());
    match value {
        Value::Null => {}
        Value::String(text) => escape::text(out, text),
        Value::Array(items) => items.iter().for_each(|item| element(out, "i", item)),
        Value::Object(members) => {
            members.iter().for_each(|(name, value)| element(out, name, value))
        }
        Value::Bool(_) | Value::Number(_) => out.extend_from_slice(value.to_string().as_bytes()),
    }
    out.extend_from_slice(format!("</{name}>").as_bytes());
}

/// The members of a `<problem>`. The form has no types, so every single value is text.
///
/// # Errors
///
/// When the body is not well-formed XML.
pub fn problem_members(input: &Input<'_>) -> Result<Map<String, Value>, ReadError> {
    let text = prolog::decoded(input)?;
    Ok(members(Document::parse(&text)?.root()))
}

fn members(parent: Element<'_>) -> Map<String, Value> {
    parent
        .children()
        .map(|child| (name::unescaped(child.name()).into_owned(), value(child)))
        .collect()
}

fn value(element: Element<'_>) -> Value {
    if !element.has_children() {
        element.text().into()
    } else if element.children().all(|child| child.name() == "i") {
        element.children().map(value).collect()
    } else {
        members(element).into()
    }
}
