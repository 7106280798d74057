//! `Html`: conneg's generic page for any value.

pub(crate) mod markup;

use conneg_core::shape::{Kind, Layout, Shape};
use conneg_core::{
    Charset, Formatter, Link, MAX_DEPTH, MediaType, Output, Representable, WriteError, WriteOnly,
    Writes,
};
use serde::Serialize;

use self::markup::escaped;
use crate::page::tree::{self, Node};

const STYLE: &str = include_str!("page.css");

/// What a browser may do with a [`document`]: apply its style, and nothing else.
pub(crate) const HEADERS: [(&str, &str); 2] = [
    ("content-security-policy", "default-src 'none'; style-src 'unsafe-inline'"),
    ("x-content-type-options", "nosniff"),
];

/// A page for a person who opens the URL: a table for a list and fields for a record, with links
/// to the formats that a URL mapping can reach. It has no script and loads nothing.
///
/// For a page of your own, see [`HtmlPage`](crate::HtmlPage).
///
/// ```
/// use conneg::{Formatter, formats::Html};
///
/// let page = conneg::write_with(&Html::DEFAULT, &["<b>"])?;
/// assert!(String::from_utf8_lossy(&page).contains("<li>&lt;b&gt;</li>"));
/// # Ok::<(), conneg::WriteError>(())
/// ```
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
        page(&tree::to_json(value)?, Shape::of::<T>().written(), output)
    }
}

fn page(json: &str, layout: &Layout, output: &mut Output<'_>) -> Result<(), WriteError> {
    let root = Node::parse(json, MAX_DEPTH)?;
    let title = title(layout);
    let count = match &root {
        Node::List(items) if items.len() == 1 => " <small>1 item</small>".to_owned(),
        Node::List(items) => format!(" <small>{} items</small>", items.len()),
        _ => String::new(),
    };
    let header = format!("<h1>{}{count}</h1>{}", escaped(&title), navigation(output.links()));
    let is_utf8 = output.charset() == Some(Charset::UTF_8);
    output.push_str(&document(&title, &header, is_utf8, |html| markup::value(&root, html)));
    HEADERS.into_iter().for_each(|(name, value)| output.add_header(name, value));
    Ok(())
}

/// A whole page, around the HTML of its `header` and what `main` appends.
pub(crate) fn document(
    title: &str,
    header: &str,
    is_utf8: bool,
    main: impl FnOnce(&mut String),
) -> String {
    // A saved copy has no Content-Type to go by.
    let charset = if is_utf8 { r#"<meta charset="utf-8">"# } else { "" };
    let mut page = format!(
        "<!DOCTYPE html>\n<html><head>{charset}\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>{}</title><style>{STYLE}</style></head>\n\
         <body><header>{header}</header><main>",
        escaped(title)
    );
    main(&mut page);
    page + "</main></body></html>\n"
}

fn navigation(links: &[Link]) -> String {
    if links.is_empty() {
        return String::new();
    }
    let anchor =
        |link: &Link| format!(r#"<a href="{}">{}</a>"#, escaped(&link.url), escaped(&link.name));
    let anchors: Vec<_> = links.iter().map(anchor).collect();
    format!(r#"<nav aria-label="Other formats">{}</nav>"#, anchors.join(" "))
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
