//! Takes conneg's `type` hints out of XML, to make the document that another program would send.

use roxmltree::{Attribute, Document, Node};

use crate::erased::AnyValue;

const HINTS: [&str; 6] = ["number", "boolean", "string", "bytes", "list", "map"];

/// `document` without its hints. `None` if it has none.
pub(crate) fn foreign(document: &[u8], value: &dyn AnyValue) -> Option<Vec<u8>> {
    let (bare, json) = (without_hints(document), serde_json::to_string(value).ok()?);
    // An attribute of the user's can look like a hint.
    let is_own = |hint| json.contains(&format!("\"type\":\"{hint}\""));
    (bare != document && !HINTS.iter().any(is_own)).then_some(bare)
}

/// Whether `document` has each piece of text that `bare` has, in the same place. Then `bare` is as
/// good a document of its value as of any other.
pub(crate) fn says_all(document: &[u8], bare: &[u8]) -> bool {
    let mut said = texts(&without_hints(document));
    texts(bare).iter().all(|text| {
        said.iter().position(|known| known == text).map(|at| said.swap_remove(at)).is_some()
    })
}

/// Each attribute and each piece of text, after its path.
fn texts(document: &[u8]) -> Vec<String> {
    // Another program would write a map's entry as an element with the key's name.
    let name = |node: Node<'_, '_>| match (node.tag_name().name(), node.attribute("key")) {
        ("entry", Some(key)) => key.to_owned(),
        (name, _) => unescaped(name),
    };
    let mut texts = Vec::new();
    let document = String::from_utf8_lossy(document);
    for node in Document::parse(&document).unwrap().descendants() {
        let mut path: Vec<_> = node.ancestors().filter(Node::is_element).map(name).collect();
        path.pop();
        let is_data = |it: &Attribute<'_, '_>| it.name() != "key" && it.name() != "nil";
        let attributes =
            node.attributes().filter(is_data).map(|it| (Some(unescaped(it.name())), it.value()));
        // Nothing but spaces can also be the indentation of an empty list.
        let own = node.text().filter(|text| node.is_text() && !text.trim_ascii().is_empty());
        for (name, text) in attributes.chain(own.map(|text| (None, text))) {
            let path: Vec<_> = name.iter().chain(&path).collect();
            let number = text.parse::<f32>().map(|number| (number + 0.0).to_string());
            texts.push(format!("{path:?} {}", number.as_deref().unwrap_or(text)));
        }
    }
    texts
}

fn unescaped(name: &str) -> String {
    let escape = |(start, rest): (&str, &str)| {
        let (digits, rest) = rest.split_once('_')?;
        let letter = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
        Some(format!("{start}{letter}{}", unescaped(rest)))
    };
    name.split_once("_x").and_then(escape).unwrap_or_else(|| name.to_owned())
}

fn without_hints(document: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(document).into_owned();
    HINTS.iter().fold(text, |text, hint| text.replace(&format!(" type=\"{hint}\""), "")).into()
}
