//! Finds the header row, by the names of the columns that the type has.

use std::cell::OnceCell;

use conneg_core::__private::sort_by;
use conneg_core::ReadError;
use conneg_core::shape::{Kind, Layout, Record, Side};

use super::cell::{Cell, without_formula_guard};
use super::columns::{Column, Columns};
use super::digits::is_number;
use super::rows::{Rows, is_at_end, next_row};

/// How many rows with text are searched for the header.
const SEARCHED_ROWS: usize = 50;

/// How many bytes of spaces, hyphens and underscores a heading can add within its name.
const MAX_GAPS: usize = 256;

pub(super) struct Header {
    /// For each of the type's columns, its place in a row.
    pub places: Vec<Option<usize>>,
    /// How many cells it has, up to the last that is not blank.
    pub width: usize,
    /// How many it has in all.
    pub cells: usize,
    /// Whether the file puts spaces around its delimiters, or lines its columns up with them.
    pub is_padded: bool,
    /// Whether the file puts every cell in quotes, so that they say nothing.
    pub is_quoted: bool,
    /// Its missing, unknown and repeated columns. No record is read under a header that has any.
    pub faults: Option<ReadError>,
}

impl Header {
    /// For each place in a row, the layout of the field that it fills.
    pub fn layouts(&self, columns: &Columns) -> Vec<Option<&'static Layout>> {
        let mut layouts = vec![None; self.width];
        for (column, place) in columns.all.iter().zip(&self.places) {
            place.iter().for_each(|place| layouts[*place] = Some(column.layout));
        }
        layouts
    }

    /// The places of those of the wanted columns that the file has.
    pub fn places_of(
        &self,
        columns: &Columns,
        wanted: fn(&Column) -> bool,
    ) -> impl Iterator<Item = usize> {
        let placed = columns.all.iter().zip(&self.places);
        placed.filter_map(move |(column, place)| place.filter(|_| wanted(column)))
    }
}

/// A row that may be the header.
struct Candidate<'a, R> {
    /// The rows from the top of the table, and those after this one.
    rows: [R; 2],
    cells: Vec<Cell<'a>>,
    /// For each cell, the column that it names.
    named: Vec<Option<usize>>,
    /// How many of the type's columns it names.
    known: usize,
}

/// Returns the header, the rows from the top of the table that has it, and the rows under it.
#[cold]
pub(super) fn find<'a, R: Rows<'a>>(
    tables: impl IntoIterator<Item = R>,
    record: &Record,
    columns: &Columns,
    written: &'static Layout,
) -> Result<(Header, [R; 2]), ReadError> {
    let names = Names::of(columns, written);
    let (mut best, mut first_fault) = (None::<Candidate<'a, R>>, None);
    for from_top in tables {
        if best.as_ref().is_some_and(|best| best.known == columns.all.len()) {
            break;
        }
        let fault = search(from_top, &names, &mut best);
        first_fault = first_fault.or(Some(fault));
    }
    match best {
        Some(best) if best.known > 0 || names.are_all_written(&best.cells) => {
            Ok(best.into_header(record, columns, &names))
        }
        _ => Err(first_fault.flatten().unwrap_or_else(|| no_header(columns, best))),
    }
}

/// Whether a row near the top names a column, and all that are required.
#[cfg(feature = "xlsx")]
pub(super) fn is_in<'a>(rows: impl Rows<'a>, columns: &Columns) -> bool {
    let mut best = None;
    search(rows, &Names::of(columns, Layout::DYNAMIC), &mut best);
    let mut required = (0..columns.all.len()).filter(|at| columns.all[*at].must_be_named);
    best.is_some_and(|best| best.known > 0 && required.all(|at| best.named.contains(&Some(at))))
}

/// Keeps the earliest row that names the most columns. Returns the first row that would not split.
fn search<'a, R: Rows<'a>>(
    from_top: R,
    names: &Names,
    best: &mut Option<Candidate<'a, R>>,
) -> Option<ReadError> {
    let (mut rows, mut cells, mut searched, mut fault) = (from_top.clone(), Vec::new(), 0, None);
    while searched < SEARCHED_ROWS {
        match next_row(&mut rows, &mut cells) {
            Ok(false) => break,
            Ok(true) if cells.iter().all(Cell::is_blank) => continue,
            Ok(true) => {}
            // A title is free text, with any quotes in it.
            Err(error) => {
                fault = fault.or(Some(error));
                cells.clear();
            }
        }
        searched += 1;
        let named: Vec<_> = cells.iter().map(|cell| names.column(&cell.text)).collect();
        let known = (0..names.read.len()).filter(|column| named.contains(&Some(*column))).count();
        if best.as_ref().is_none_or(|best| known > best.known) {
            let (rows, cells) = ([from_top.clone(), rows.clone()], std::mem::take(&mut cells));
            *best = Some(Candidate { rows, cells, named, known });
        }
        if known == names.read.len() {
            break;
        }
    }
    fault
}

struct Names {
    /// Each column's names: as they are, in lower case, and with only their letters and digits.
    read: Vec<Vec<[String; 3]>>,
    /// The last form of each of those, in order.
    bare: Vec<String>,
    /// The most bytes that any spelling of them can have, without its padding.
    longest: usize,
    written: &'static Layout,
    /// The columns of `written` and their names, once they are needed.
    written_columns: OnceCell<Vec<(String, Column)>>,
}

impl Names {
    fn of(columns: &Columns, written: &'static Layout) -> Self {
        let of_column = |column: &Column| column.names().map(|name| forms(&name)).collect();
        let read: Vec<Vec<_>> = columns.all.iter().map(of_column).collect();
        let mut bare: Vec<_> = read.iter().flatten().map(|[.., bare]| bare.clone()).collect();
        sort_by(&mut bare, Ord::cmp);
        // A letter can take three times as many bytes in another case.
        let longest = read.iter().flatten().map(|[name, ..]| 3 * name.len()).max().unwrap_or(0);
        Self { read, bare, longest: longest + MAX_GAPS, written, written_columns: OnceCell::new() }
    }

    /// Whether `cell` is a spelling of any name. Most of what is searched for the header is data
    /// of any length, so this stops at the first letter that differs.
    fn has_spelling(&self, cell: &str) -> bool {
        let cell = cell.trim();
        let letters = || lower_case(cell).filter(|letter| !is_gap(*letter));
        cell.len() <= self.longest
            && self.bare.binary_search_by(|it| it.chars().cmp(letters())).is_ok()
    }

    fn written(&self) -> &[(String, Column)] {
        self.written_columns.get_or_init(|| {
            let Kind::Record(_) = self.written.kind() else { return Vec::new() };
            let columns = Columns::of(self.written, Side::Written);
            columns.all.into_iter().map(|it| (it.name(), it)).collect()
        })
    }

    /// Whether the type writes this header, though it may read none of these columns.
    fn are_all_written(&self, cells: &[Cell<'_>]) -> bool {
        let texts = cells.iter().map(|cell| without_formula_guard(&cell.text));
        !cells.is_empty() && self.written().iter().map(|(name, _)| name).eq(texts)
    }

    /// Whether a `columns` field writes this column. `deny_unknown_fields` does not reach into those.
    fn is_nested(&self, cell: &Cell<'_>) -> bool {
        let text = without_formula_guard(&cell.text);
        self.written().iter().any(|(name, column)| name == text && column.field.name() != text)
    }

    /// The first column whose own name `cell` is, as serde takes it. Otherwise the one that it
    /// names at the strictest form that names any, if it is only one.
    #[cold]
    fn column(&self, cell: &str) -> Option<usize> {
        let cell = without_formula_guard(cell);
        if let Some(column) = self.read.iter().position(|names| names[0][0] == cell) {
            return Some(column);
        }
        if !self.has_spelling(cell) {
            return None;
        }
        let forms = forms(cell);
        let by_form = |(level, form): (usize, &String)| {
            let is_named =
                |column: &usize| self.read[*column].iter().any(|name| name[level] == *form);
            let mut named = (0..self.read.len()).filter(is_named);
            let first = named.next().filter(|_| !form.is_empty())?;
            Some(named.next().is_none().then_some(first))
        };
        // A column that is only written is no other spelling of one that is read.
        let is_meant = |column: &usize| {
            self.read[*column].iter().any(|name| name[0] == cell)
                || self.written().iter().all(|(name, _)| name != cell)
        };
        forms.iter().enumerate().find_map(by_form).flatten().filter(is_meant)
    }
}

fn forms(name: &str) -> [String; 3] {
    let lower: String = lower_case(name.trim()).collect();
    let bare = lower.replace(is_gap, "");
    [name.to_owned(), lower, bare]
}

/// `str::to_lowercase` looks around each Σ to choose between σ and ς, which takes far longer.
fn lower_case(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(char::to_lowercase).map(|letter| if letter == 'ς' { 'σ' } else { letter })
}

fn is_gap(character: char) -> bool {
    character.is_whitespace() || matches!(character, '_' | '-' | '\u{feff}' | '\u{200b}')
}

impl<'a, R: Rows<'a>> Candidate<'a, R> {
    fn into_header(self, record: &Record, columns: &Columns, names: &Names) -> (Header, [R; 2]) {
        let Self { rows, cells, named, .. } = self;
        let is_last_row = is_at_end(&rows[1]);
        let mut faults = Vec::new();
        let mut places = vec![None; columns.all.len()];
        for (place, (cell, column)) in cells.iter().zip(named).enumerate() {
            let name = || ReadError::excerpt(cell.text.trim());
            // serde lets two fields have one name, and each then has a column.
            let free = |first: usize| {
                let is_namesake = |at: &usize| names.read[*at][0] == names.read[first][0];
                (first..places.len()).filter(is_namesake).find(|at| places[*at].is_none())
            };
            let fault = match column.map(|first| free(first).unwrap_or(first)) {
                Some(column) if places[column].replace(place).is_some() => {
                    format!("the column \"{}\" is given twice", name())
                }
                None if record.denies_unknown() && !cell.is_blank() && !names.is_nested(cell) => {
                    format!("the column \"{}\" is not allowed", name())
                }
                None if is_last_row && faults.is_empty() && is_number(&cell.text) => format!(
                    "the only row has the value \"{}\" among its column names; are line ends missing?",
                    name()
                ),
                _ => continue,
            };
            faults.push(rows[1].locate(ReadError::mismatch(fault), Some(place)));
        }
        let missing = columns
            .all
            .iter()
            .zip(&places)
            .filter(|(column, place)| column.must_be_named && place.is_none());
        let missing: Vec<_> = missing.map(|(column, _)| column.name()).collect();
        if !missing.is_empty() {
            let s = if missing.len() == 1 { "" } else { "s" };
            let fault = format!("the header lacks the column{s} {}", quoted_list(&missing));
            faults.push(rows[1].locate(ReadError::mismatch(fault), None));
        }
        let width = cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1);
        let is_padded =
            rows[1].options().delimiter.is_some() && cells[..width].iter().any(Cell::is_padded);
        let is_quoted = cells[..width].iter().all(|cell| cell.is_quoted);
        let faults = faults.into_iter().reduce(ReadError::and);
        (Header { places, width, cells: cells.len(), is_padded, is_quoted, faults }, rows)
    }
}

fn no_header<'a>(columns: &Columns, first: Option<Candidate<'a, impl Rows<'a>>>) -> ReadError {
    let Some(first) = first else { return ReadError::empty() };
    let names: Vec<_> = columns.all.iter().map(|column| column.name()).collect();
    let row: Vec<_> = first.cells.iter().take(40).map(|cell| cell.text.as_ref()).collect();
    let expected = format!("a header with the columns {}", quoted_list(&names));
    let delimiter = char::from(first.rows[1].options().delimiter.unwrap_or(b',')).to_string();
    first.rows[1].locate(ReadError::expected(expected, &row.join(&delimiter)), None)
}

fn quoted_list(names: &[String]) -> String {
    format!("\"{}\"", names.join("\", \""))
}
