//! Where in a body an error is: in the value, in a table, and in the text.

use std::fmt;

use super::wording::{excerpt, shorten};
use crate::sort::sort_by_key;

/// The most characters of a path that a message shows.
const PATH_LIMIT: usize = 160;

/// A client chooses its map keys, and a response repeats a pointer for each error below it.
const POINTER_LIMIT: usize = 1024;
const POINTER_STEP_LIMIT: usize = 256;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Place {
    path: String,
    pointer: String,
    pub sheet: Option<String>,
    pub cell: Option<String>,
    pub row: Option<usize>,
    pub position: Option<(usize, usize)>,
    /// A byte offset that is still to become `position`.
    pub offset: Option<usize>,
}

impl Place {
    pub fn path(&self) -> Option<String> {
        (!self.path.is_empty()).then(|| shorten(&self.path, PATH_LIMIT))
    }

    pub fn pointer(&self) -> &str {
        &self.pointer
    }

    pub fn prepend_to_path(&mut self, outer: &str) {
        if !outer.is_empty() && !self.path.is_empty() && !self.path.starts_with('[') {
            self.path.insert(0, '.');
        }
        self.path.insert_str(0, outer);
    }

    /// A pointer that would be too long stops at a value further out.
    pub fn prepend_to_pointer(&mut self, step: &str) {
        if step.len() > POINTER_STEP_LIMIT {
            return self.pointer.clear();
        }
        self.pointer.insert_str(0, &format!("/{}", step.replace('~', "~0").replace('/', "~1")));
        while self.pointer.len() > POINTER_LIMIT {
            self.pointer.truncate(self.pointer.rfind('/').unwrap_or(0));
        }
    }

    /// Takes all but the pointer from a format's error. If that has a path or a row, the format
    /// says where things are in its own way, and only the path of `inner` is added.
    pub fn adopt(&mut self, returned: &Self, inner: &Self) {
        if !returned.path.is_empty() || returned.row.is_some() {
            self.path.clone_from(&inner.path);
            self.prepend_to_path(&returned.path);
        }
        let (path, pointer) = (std::mem::take(&mut self.path), std::mem::take(&mut self.pointer));
        *self = Self { path, pointer, ..returned.clone() };
    }

    /// Whether both are at one spot of the body, whatever value that was counted as.
    pub fn is_same_spot(&self, other: &Self) -> bool {
        let spot = |place: &Self| (place.row, place.position, place.offset);
        spot(self) == spot(other) && spot(self) != (None, None, None)
    }
}

/// Nothing, or the place and a colon.
impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cell = self.cell.as_ref().map(|cell| format!("cell {cell}"));
        let parts = [
            self.sheet.as_ref().map(|sheet| format!("sheet \"{}\"", excerpt(sheet))),
            cell.or(self.row.map(|row| format!("row {row}"))),
            self.position.map(|(line, column)| format!("line {line}, column {column}")),
            self.path().map(|path| format!("field {path}")),
        ];
        match parts.into_iter().flatten().collect::<Vec<_>>().join(", ") {
            parts if parts.is_empty() => Ok(()),
            parts => write!(formatter, "{parts}: "),
        }
    }
}

/// Gives each place that has an offset into `text` its line and column, in one sweep.
#[cold]
pub(super) fn locate<'a>(places: impl Iterator<Item = &'a mut Place>, text: &str) {
    let mut places: Vec<_> = places.filter(|place| place.position.is_none()).collect();
    sort_by_key(&mut places, |place| place.offset);
    let (mut done, mut line, mut column) = (0, 1, 1);
    for place in places {
        let Some(offset) = place.offset.take() else { continue };
        let end = text.floor_char_boundary(offset);
        let passed = &text[done..end];
        if let Some(last) = memchr::memrchr2(b'\r', b'\n', passed.as_bytes()) {
            let is_split = passed.starts_with('\n') && text[..done].ends_with('\r');
            let ends = passed.bytes().filter(|byte| matches!(byte, b'\r' | b'\n')).count();
            line += ends - passed.matches("\r\n").count() - usize::from(is_split);
            column = passed[last..].chars().count();
        } else {
            column += passed.chars().count();
        }
        (done, place.position) = (end, Some((line, column)));
    }
}
