//! Writes a tree as HTML tables and lists.

use std::ops::Range;

use crate::page::tree::{Column, Fields, Grid, Node};

/// A run of missing fields shares one cell if it is longer than this, or than the record itself.
/// Otherwise one wide record would make every empty one after it as costly as itself.
const MAX_EMPTY_CELLS: usize = 4;

const NONE: &str = r#"<span class="none">–</span>"#;

pub(crate) fn escaped(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '&' => html.push_str("&amp;"),
            '"' => html.push_str("&quot;"),
            '\'' => html.push_str("&#39;"),
            '\0' => html.push(char::REPLACEMENT_CHARACTER),
            _ => html.push(letter),
        }
    }
    html
}

pub(crate) fn value(node: &Node<'_>, html: &mut String) {
    match node {
        Node::Number(number) => html.push_str(number),
        Node::Text(text) => html.push_str(&escaped(text)),
        Node::Null => html.push_str(NONE),
        _ if node.is_leaf() => html.push_str(r#"<span class="none">empty</span>"#),
        Node::Record(fields) => record(fields, html),
        Node::List(items) => match Grid::of(items) {
            Some(grid) => table(&grid, html),
            None => list(items, html),
        },
    }
}

fn record(fields: &Fields<'_>, html: &mut String) {
    html.push_str(r#"<table class="record"><tbody>"#);
    for (name, field) in fields {
        html.extend([r#"<tr><th scope="row">"#, &escaped(name), "</th><td>"]);
        value(field, html);
        html.push_str("</td></tr>");
    }
    html.push_str("</tbody></table>");
}

fn list(items: &[Node<'_>], html: &mut String) {
    html.push_str("<ul>");
    for item in items {
        html.push_str("<li>");
        value(item, html);
        html.push_str("</li>");
    }
    html.push_str("</ul>");
}

fn table(Grid { columns, rows }: &Grid<'_>, html: &mut String) {
    html.push_str("<table><thead><tr>");
    for column in columns {
        html.extend([r#"<th scope="col""#, class(column), ">", &escaped(column.name), "</th>"]);
    }
    html.push_str("</tr></thead><tbody>");
    for row in rows {
        html.push_str("<tr>");
        let (mut next, most) = (0, row.len().min(MAX_EMPTY_CELLS));
        for &(position, field) in row {
            empty_cells(columns, next..position, most, html);
            cell(&columns[position], field, html);
            next = position + 1;
        }
        empty_cells(columns, next..columns.len(), most, html);
        html.push_str("</tr>\n");
    }
    html.push_str("</tbody></table>");
}

fn class(column: &Column<'_>) -> &'static str {
    if column.is_numeric { r#" class="number""# } else { "" }
}

fn cell(column: &Column<'_>, field: &Node<'_>, html: &mut String) {
    html.extend(["<td", class(column), ">"]);
    value(field, html);
    html.push_str("</td>");
}

fn empty_cells(columns: &[Column<'_>], missing: Range<usize>, most: usize, html: &mut String) {
    if missing.len() > most {
        return html.extend([r#"<td colspan=""#, &missing.len().to_string(), r#""></td>"#]);
    }
    columns[missing].iter().for_each(|column| cell(column, &Node::Null, html));
}
