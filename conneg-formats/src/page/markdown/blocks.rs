//! Writes a tree as Markdown's nested lists and tables.

use super::escape;
use crate::page::tree::{Fields, Grid, Node};

/// How many lists and records deep a value is laid out. Each level indents every line within it,
/// so what lies deeper is written as JSON on one line.
pub(crate) const LEVELS: usize = 8;

const INDENT: &str = "  ";

/// Appends a value as whole lines.
pub(crate) fn document(node: &Node<'_>, out: &mut String) {
    block(node, 0, out);
}

/// Appends a bullet for each item, whatever the items are.
pub(super) fn bullets(items: &[Node<'_>], depth: usize, out: &mut String) {
    for (position, item) in items.iter().enumerate() {
        start_bullet(position, depth, out);
        block(item, depth + 1, out);
    }
}

/// Appends a table's header and the line below it.
pub(super) fn table_head<'a>(
    names: impl ExactSizeIterator<Item = &'a str>,
    depth: usize,
    out: &mut String,
) {
    let width = names.len();
    names.for_each(|name| cell(out, |out| escape::inline(name, out)));
    out.push_str("|\n");
    indent(depth, out);
    out.extend(std::iter::repeat_n("|---", width));
    out.push_str("|\n");
}

pub(super) fn cell(out: &mut String, content: impl FnOnce(&mut String)) {
    out.push_str("| ");
    content(out);
    out.push(' ');
}

/// Appends a value whose first line is already indented to `depth`.
fn block(node: &Node<'_>, depth: usize, out: &mut String) {
    match node {
        Node::Record(fields) if !node.is_leaf() => record(fields, depth, out),
        Node::List(items) if !node.is_leaf() => match flat_grid(items) {
            Some(grid) => table(&grid, depth, out),
            None => bullets(items, depth, out),
        },
        _ => {
            match node {
                // A bullet with nothing after it could be read as a rule or a heading's underline.
                Node::Text(text) if text.is_empty() => out.push_str("*empty*"),
                Node::Text(text) => escape::line(text, out),
                _ => leaf(node, out),
            }
            out.push('\n');
        }
    }
}

fn leaf(node: &Node<'_>, out: &mut String) {
    match node {
        Node::Null => out.push_str("*none*"),
        Node::Number(number) => out.push_str(number),
        Node::Text(text) => escape::inline(text, out),
        Node::List(_) | Node::Record(_) => out.push_str("*empty*"),
    }
}

fn record(fields: &Fields<'_>, depth: usize, out: &mut String) {
    for (position, (name, field)) in fields.iter().enumerate() {
        start_bullet(position, depth, out);
        out.push_str("**");
        escape::inline(name, out);
        out.push_str(":**");
        if field.is_leaf() {
            out.push(' ');
            leaf(field, out);
            out.push('\n');
        } else if let Node::List(items) = field
            && let Some(grid) = flat_grid(items)
        {
            // Not every parser lets a table interrupt a paragraph.
            out.push_str("\n\n");
            indent(depth + 1, out);
            table(&grid, depth + 1, out);
        } else {
            out.push('\n');
            indent(depth + 1, out);
            block(field, depth + 1, out);
        }
    }
}

/// The items as a table, if each cell is one value and at least half of the cells are there.
fn flat_grid<'n>(items: &'n [Node<'n>]) -> Option<Grid<'n>> {
    Grid::of(items).filter(|Grid { columns, rows }| {
        let cells = || rows.iter().flatten();
        cells().all(|(_, field)| field.is_leaf())
            && 2 * cells().count() >= columns.len() * rows.len()
    })
}

fn table(Grid { columns, rows }: &Grid<'_>, depth: usize, out: &mut String) {
    table_head(columns.iter().map(|column| column.name), depth, out);
    for row in rows {
        indent(depth, out);
        let mut fields = row.iter().peekable();
        for column in 0..columns.len() {
            cell(out, |out| match fields.next_if(|(position, _)| *position == column) {
                None | Some((_, Node::Null)) => {}
                Some((_, field)) => leaf(field, out),
            });
        }
        out.push_str("|\n");
    }
}

fn start_bullet(position: usize, depth: usize, out: &mut String) {
    if position > 0 {
        indent(depth, out);
    }
    out.push_str("- ");
}

fn indent(depth: usize, out: &mut String) {
    out.extend(std::iter::repeat_n(INDENT, depth));
}
