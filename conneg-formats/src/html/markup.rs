//! A tree as tables and lists.

use super::node::Node;

/// Records with more distinct fields than this are maps, and a table of them would be mostly empty.
const MAX_COLUMNS: usize = 64;

pub(super) fn escaped(text: &str) -> String {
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

pub(super) fn value(node: &Node<'_>, html: &mut String) {
    match node {
        Node::Number(number) => html.push_str(number),
        Node::Text(text) => html.push_str(&escaped(text)),
        Node::Record(fields) if !fields.is_empty() => record(fields, html),
        Node::List(items) if !items.is_empty() => match columns(items) {
            Some(columns) => table(&columns, items, html),
            None => list(items, html),
        },
        Node::List(_) | Node::Record(_) => html.push_str(r#"<span class="none">empty</span>"#),
        Node::Nothing => html.push_str(r#"<span class="none">–</span>"#),
    }
}

fn record(fields: &[(String, Node<'_>)], html: &mut String) {
    html.push_str(r#"<table class="record"><tbody>"#);
    for (name, field) in fields {
        html.extend([r#"<tr><th scope="row">"#, &escaped(name), r#"</th><td>"#]);
        value(field, html);
        html.push_str("</td></tr>");
    }
    html.push_str("</tbody></table>");
}

fn list(items: &[Node<'_>], html: &mut String) {
    html.push_str("<ul>");
    for item in items {
        html.push_str(r#"<li>"#);
        value(item, html);
        html.push_str("</li>");
    }
    html.push_str("</ul>");
}

struct Column<'a> {
    name: &'a str,
    is_numeric: bool,
}

/// The fields of all the items, if each is a record.
fn columns<'a>(items: &'a [Node<'_>]) -> Option<Vec<Column<'a>>> {
    let mut columns: Vec<Column<'a>> = Vec::new();
    for item in items {
        let Node::Record(fields) = item else { return None };
        for (name, field) in fields {
            let is_numeric = matches!(field, Node::Number(_) | Node::Nothing);
            match columns.iter().position(|column| column.name == name) {
                Some(known) => columns[known].is_numeric &= is_numeric,
                None if columns.len() == MAX_COLUMNS => return None,
                None => columns.push(Column { name, is_numeric }),
            }
        }
    }
    Some(columns).filter(|columns| !columns.is_empty())
}

fn table(columns: &[Column<'_>], rows: &[Node<'_>], html: &mut String) {
    let alignment =
        |column: &Column<'_>| if column.is_numeric { r#" class="number">"# } else { ">" };
    html.push_str("<table><thead><tr>");
    for column in columns {
        html.extend([r#"<th scope="col""#, alignment(column), &escaped(column.name), "</th>"]);
    }
    html.push_str("</tr></thead><tbody>");
    for row in rows {
        let Node::Record(fields) = row else { continue };
        html.push_str("<tr>");
        for column in columns {
            html.extend(["<td", alignment(column)]);
            value(
                fields
                    .iter()
                    .find(|(name, _)| name == column.name)
                    .map_or(&Node::Nothing, |(_, field)| field),
                html,
            );
            html.push_str("</td>");
        }
        html.push_str("</tr>\n");
    }
    html.push_str("</tbody></table>");
}
