mod markup;
mod node;

use conneg_core::shape::{Kind, Layout};
use conneg_core::{
    Charset, Formatter, MediaType, Output, Representable, WriteError, WriteOnly, Writes,
};
use serde::Serialize;

use self::node::Node;

const STYLE: &str = include_str!("page.css");

/// A page for a person who opens the URL: a table for a list and fields for a record, with links
/// to the formats that a URL mapping can reach. It has no script and loads nothing.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Html;

impl Formatter for Html {
    type Sides = WriteOnly;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "html";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/html")];
    const CHARSETS: &'static [Charset] = &[Charset::UTF_8];
    const USES_URL: bool = true;
}

impl<T: Serialize + Representable + ?Sized> Writes<T> for Html {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        page(&serde_json::to_string(value).map_err(WriteError::new)?, T::SHAPE.written(), output)
    }
}

fn page(json: &str, layout: &Layout, output: &mut Output<'_>) -> Result<(), WriteError> {
    let root = Node::parse(json).map_err(WriteError::new)?;
    let title = markup::escaped(&title(layout));
    let count = match &root {
        Node::List(items) if items.len() == 1 => " <small>1 item</small>".to_owned(),
        Node::List(items) => format!(" <small>{} items</small>", items.len()),
        _ => String::new(),
    };
    let links = output.links().iter().map(|link| {
        format!(r#"<a href="{}">{}</a>"#, markup::escaped(&link.url), markup::escaped(&link.name))
    });
    let links = match links.collect::<Vec<_>>().join(" ") {
        none if none.is_empty() => none,
        links => format!(r#"<nav aria-label="Other formats">{links}</nav>"#),
    };
    // A saved copy has no Content-Type to go by.
    let is_utf8 = output.charset() == Some(Charset::UTF_8);
    let charset = if is_utf8 { r#"<meta charset="utf-8">"# } else { "" };
    let mut page = format!(
        "<!DOCTYPE html>\n<html><head>{charset}\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>{title}</title><style>{STYLE}</style></head>\n\
         <body><header><h1>{title}{count}</h1>{links}</header><main>"
    );
    markup::value(&root, &mut page);
    page.push_str("</main></body></html>\n");
    output.push_str(&page);
    output.add_header("content-security-policy", "default-src 'none'; style-src 'unsafe-inline'");
    output.add_header("x-content-type-options", "nosniff");
    Ok(())
}

fn title(layout: &Layout) -> String {
    match (layout.name(), layout.kind()) {
        (Some(name), _) => name.to_owned(),
        (None, Kind::List(item)) => {
            item.written().name().map_or("List".to_owned(), |name| format!("{name} list"))
        }
        _ => "Value".to_owned(),
    }
}
