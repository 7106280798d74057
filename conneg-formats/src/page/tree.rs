//! A value as a tree, for the formats that people read.
//!
//! A table needs every row's fields before it can write its header, and `serde_json::Value` would
//! sort the fields and round large numbers. So the tree is built from the value's JSON text.

use std::borrow::Cow;

use conneg_core::WriteError;
use serde::Serialize;
use serde_json::value::RawValue;

/// Records with more distinct fields than this are maps, and a table of them would be mostly empty.
const MAX_COLUMNS: usize = 64;

pub(crate) type Fields<'a> = Vec<(Cow<'a, str>, Node<'a>)>;

pub(crate) enum Node<'a> {
    Null,
    Number(&'a str),
    Text(Cow<'a, str>),
    List(Vec<Node<'a>>),
    Record(Fields<'a>),
}

/// The text that [`Node::parse`] takes.
pub(crate) fn to_json<T: Serialize + ?Sized>(value: &T) -> Result<String, WriteError> {
    let mut json = Vec::new();
    crate::json::writer::value(&mut json, value)?;
    String::from_utf8(json).map_err(WriteError::new)
}

impl<'a> Node<'a> {
    /// Reads well-formed JSON in one pass. What lies below `levels` lists and records stays JSON,
    /// as a piece of text.
    pub fn parse(json: &'a str, levels: usize) -> Result<Self, WriteError> {
        Parser { rest: json }.node(levels)
    }

    /// Whether it is anything but a list or record with something in it.
    pub fn is_leaf(&self) -> bool {
        match self {
            Self::List(items) => items.is_empty(),
            Self::Record(fields) => fields.is_empty(),
            _ => true,
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn node(&mut self, levels: usize) -> Result<Node<'a>, WriteError> {
        if levels > 0 && self.eat('[') {
            let mut items = Vec::new();
            while !self.eat(']') {
                items.push(self.node(levels - 1)?);
            }
            return Ok(Node::List(items));
        }
        if levels > 0 && self.eat('{') {
            let mut fields = Vec::new();
            while !self.eat('}') {
                fields.push((unquoted(self.token()?)?, self.node(levels - 1)?));
            }
            return Ok(Node::Record(fields));
        }
        let token = self.token()?;
        Ok(match token.as_bytes() {
            b"null" => Node::Null,
            [b'"', ..] => Node::Text(unquoted(token)?),
            [b'-' | b'0'..=b'9', ..] => Node::Number(token),
            _ => Node::Text(token.into()),
        })
    }

    fn skip_separators(&mut self) {
        self.rest = self.rest.trim_start_matches([',', ':', ' ', '\t', '\r', '\n']);
    }

    fn eat(&mut self, bracket: char) -> bool {
        self.skip_separators();
        self.rest.strip_prefix(bracket).map(|rest| self.rest = rest).is_some()
    }

    /// The text of the next whole value.
    fn token(&mut self) -> Result<&'a str, WriteError> {
        self.skip_separators();
        let mut json = serde_json::Deserializer::from_str(self.rest);
        let token: &RawValue =
            serde::Deserialize::deserialize(&mut json).map_err(WriteError::new)?;
        self.rest = &self.rest[token.get().len()..];
        Ok(token.get())
    }
}

fn unquoted(string: &str) -> Result<Cow<'_, str>, WriteError> {
    if string.contains('\\') {
        return serde_json::from_str(string).map(Cow::Owned).map_err(WriteError::new);
    }
    Ok(string.trim_matches('"').into())
}

/// A list of records, with their fields lined up in columns.
pub(crate) struct Grid<'n> {
    pub columns: Vec<Column<'n>>,
    /// For each record, the fields that it has, by column and in the columns' order.
    pub rows: Vec<Vec<(usize, &'n Node<'n>)>>,
}

pub(crate) struct Column<'n> {
    pub name: &'n str,
    pub is_numeric: bool,
}

impl<'n> Grid<'n> {
    /// `None` unless each item is a record whose fields can all have a column.
    pub fn of(items: &'n [Node<'n>]) -> Option<Self> {
        let mut grid = Self { columns: Vec::new(), rows: Vec::new() };
        for item in items {
            let Node::Record(fields) = item else { return None };
            let cells = fields.iter().map(|(name, field)| Some((grid.column(name, field)?, field)));
            let mut cells: Vec<_> = cells.collect::<Option<_>>()?;
            cells.sort_by_key(|(column, _)| *column);
            if cells.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                return None;
            }
            grid.rows.push(cells);
        }
        Some(grid).filter(|grid| !grid.columns.is_empty())
    }

    /// The position of the column for `field`, which is added if it is new.
    fn column(&mut self, name: &'n str, field: &Node<'_>) -> Option<usize> {
        let position =
            self.columns.iter().position(|column| column.name == name).or_else(|| {
                self.columns.push(Column { name, is_numeric: true });
                (self.columns.len() <= MAX_COLUMNS).then(|| self.columns.len() - 1)
            })?;
        self.columns[position].is_numeric &= matches!(field, Node::Number(_) | Node::Null);
        Some(position)
    }
}
