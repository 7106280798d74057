//! `Markdown`: conneg's generic document for any value.
//!
//! A list is written in parts when it streams, so its form follows from its shape alone: a table
//! from the table layer if its records are flat, and else a bullet for each item.

pub(crate) mod blocks;
pub(crate) mod escape;

use conneg_core::engine::Value;
use conneg_core::shape::{Kind, Layout, Shape, Side};
use conneg_core::{
    Charset, Formatter, MediaType, Output, Representable, WriteError, WriteOnly, Writes,
};
use serde::Serialize;

use crate::page::tree::{self, Node};
use crate::table::{self, Cell, RowWriter};

/// Markdown for coding agents and crawlers: a table for a list of flat records, fields for a
/// record, and nested lists below that. Text is escaped, so that it never becomes markup.
///
/// For a document of your own, see [`MarkdownPage`](crate::MarkdownPage).
///
/// ```
/// use conneg::{Formatter, formats::Markdown};
///
/// #[derive(serde::Serialize, conneg::Representable)]
/// struct Toy {
///     name: &'static str,
///     price: f64,
/// }
///
/// let table = conneg::write_with(&Markdown::DEFAULT, &[Toy { name: "*Kite*", price: 12.5 }])?;
/// assert_eq!(table, b"| name | price |\n|---|---|\n| \\*Kite\\* | 12.5 |\n");
/// # Ok::<(), conneg::WriteError>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Markdown;

impl Markdown {
    /// Escapes users' text for a document of your own. It stays on one line, and stays text in a
    /// paragraph, a heading, a list or a table's cell.
    ///
    /// ```
    /// assert_eq!(conneg::formats::Markdown::escape("[a](b)\n"), r"\[a\](b)&#10;");
    /// ```
    pub fn escape(text: &str) -> String {
        let mut escaped = String::with_capacity(text.len());
        escape::line(text, &mut escaped);
        escaped
    }
}

impl Formatter for Markdown {
    type Sides = WriteOnly;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "markdown";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/markdown")];
    const CHARSETS: &'static [Charset] = &[Charset::UTF_8];
    const FILE_EXTENSION: &'static str = "md";
    const STREAMS: bool = true;
    const BROKEN_END: &'static str = "\n```\nthe list broke off here";
}

impl<T: Serialize + Representable + ?Sized> Writes<T> for Markdown {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        let is_table = const { table::fit(T::SHAPE, Side::Written).is_yes() };
        let table = is_table.then_some(Value::new(&value));
        write(table, &|| tree::to_json(value), Shape::of::<T>().written(), output)
    }
}

/// `rows` is the value if its type is a table, and `json` gives it otherwise.
fn write(
    rows: Option<Value<'_>>,
    json: &dyn Fn() -> Result<String, WriteError>,
    layout: &'static Layout,
    output: &mut Output<'_>,
) -> Result<(), WriteError> {
    let is_list = matches!(layout.kind(), Kind::List(_));
    let table = Table { text: String::new(), has_head: output.opens() };
    let text = match rows.filter(|_| is_list).map(|rows| table::write_value(rows, layout, table)) {
        Some(Ok(table)) => table.text,
        Some(Err(error)) if !(output.opens() && output.closes()) => return Err(error),
        // A value that is not as flat as its `as` says can still be nested.
        _ => nested(&json()?, is_list, output)?,
    };
    output.push_str(&text);
    output.add_header("x-content-type-options", "nosniff");
    Ok(())
}

fn nested(json: &str, is_list: bool, output: &Output<'_>) -> Result<String, WriteError> {
    let mut text = String::new();
    match Node::parse(json, blocks::LEVELS)? {
        // An empty part of a stream is not an empty list.
        Node::List(items) if is_list && !(items.is_empty() && output.opens()) => {
            blocks::bullets(&items, 0, &mut text);
        }
        root => blocks::document(&root, &mut text),
    }
    Ok(text)
}

struct Table {
    text: String,
    has_head: bool,
}

impl RowWriter for Table {
    fn header(&mut self, names: &[String]) -> Result<(), WriteError> {
        if self.has_head {
            blocks::table_head(names.iter().map(String::as_str), 0, &mut self.text);
        }
        Ok(())
    }

    fn cell(&mut self, _: usize, cell: Cell<'_>) -> Result<(), WriteError> {
        blocks::cell(&mut self.text, |text| escape::inline(cell.text(), text));
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), WriteError> {
        self.text.push_str("|\n");
        Ok(())
    }
}
