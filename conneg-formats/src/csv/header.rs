//! Finds the delimiter and the header row, by the columns that the type has.

use conneg_core::ReadError;
use conneg_core::shape::Record;

use super::cells::{Cell, Rows};
use super::columns::{Column, Columns};
use super::number::is_number;
use super::{Csv, looks_like_formula};

pub(super) const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// How many rows with text are searched for the header.
const SEARCHED_ROWS: usize = 50;

pub(super) struct Header<'a> {
    /// The rows after it.
    pub rows: Rows<'a>,
    /// The rows from the top, for a look at what stands above it.
    pub from_top: Rows<'a>,
    /// For each of the type's columns, its place in a row.
    pub places: Vec<Option<usize>>,
    /// How many cells it has, up to the last that is not blank.
    pub width: usize,
    /// How many it has in all.
    pub cells: usize,
    /// Whether the file puts spaces around its delimiters, or lines its columns up with them.
    pub is_padded: bool,
}

impl Header<'_> {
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
struct Candidate<'a> {
    rows: Rows<'a>,
    from_top: Rows<'a>,
    cells: Vec<Cell<'a>>,
    /// For each cell, the column that it names.
    named: Vec<Option<usize>>,
    known: usize,
}

pub(super) fn find<'a>(
    csv: &Csv,
    record: &Record,
    columns: &Columns,
    text: &'a str,
) -> Result<Header<'a>, ReadError> {
    let names = Names::of(columns);
    let mut best: Option<Candidate<'a>> = None;
    let mut first_fault = None;
    for from_top in readings(csv, text) {
        if best.as_ref().is_some_and(|best| best.known == columns.all.len()) {
            break;
        }
        let fault = search(from_top, &names, &mut best);
        first_fault = first_fault.or(Some(fault));
    }
    match best {
        Some(best) if best.known > 0 => best.into_header(record, columns),
        _ => Err(first_fault.flatten().unwrap_or_else(|| no_header(columns, best))),
    }
}

/// The file under each delimiter that it may have: just one, if a `sep=` line names it.
fn readings<'a>(csv: &Csv, text: &'a str) -> Vec<Rows<'a>> {
    let line = text.split(['\r', '\n']).next().unwrap_or_default().trim_matches(['"', ' ']);
    if let Some((key, [delimiter, rest @ ..])) = line.as_bytes().split_at_checked(4)
        && key.eq_ignore_ascii_case(b"sep=")
        && ((delimiter.is_ascii_graphic() && *delimiter != b'"') || *delimiter == b'\t')
        && rest.iter().all(|byte| b"\",;\t".contains(byte))
    {
        let mut rows = Rows::new(text, *delimiter);
        rows.skip_line();
        return vec![rows];
    }
    let others = DELIMITERS.into_iter().filter(|other| *other != csv.delimiter);
    [csv.delimiter].into_iter().chain(others).map(|delimiter| Rows::new(text, delimiter)).collect()
}

/// Keeps the earliest row that names the most columns. Returns the first row that would not split.
fn search<'a>(
    from_top: Rows<'a>,
    names: &Names,
    best: &mut Option<Candidate<'a>>,
) -> Option<ReadError> {
    let (mut rows, mut cells, mut searched, mut fault) = (from_top.clone(), Vec::new(), 0, None);
    while searched < SEARCHED_ROWS {
        let before = rows.clone();
        match rows.read(&mut cells) {
            Ok(false) => break,
            Ok(true) if cells.iter().all(Cell::is_blank) => continue,
            Ok(true) => {}
            // A title is free text, with any quotes in it.
            Err(error) => {
                fault = fault.or(Some(error));
                rows = before;
                rows.skip_line();
                cells.clear();
            }
        }
        searched += 1;
        let named: Vec<_> = cells.iter().map(|cell| names.column(&cell.text)).collect();
        let known = (0..names.0.len()).filter(|column| named.contains(&Some(*column))).count();
        if best.as_ref().is_none_or(|best| known > best.known) {
            let (rows, from_top, cells) =
                (rows.clone(), from_top.clone(), std::mem::take(&mut cells));
            *best = Some(Candidate { rows, from_top, cells, named, known });
        }
        if known == names.0.len() {
            break;
        }
    }
    fault
}

/// Each column's names: as they are, in lower case, and with only their letters and digits.
struct Names(Vec<Vec<[String; 3]>>);

impl Names {
    fn of(columns: &Columns) -> Self {
        Self(
            columns
                .all
                .iter()
                .map(|column| column.names().map(|name| forms(&name)).collect())
                .collect(),
        )
    }

    /// The column that `cell` names, at the strictest form that names any, if it is only one.
    fn column(&self, cell: &str) -> Option<usize> {
        let unguarded = cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest));
        let forms = forms(unguarded.unwrap_or(cell));
        let by_form = |(level, form): (usize, &String)| {
            let is_named = |column: &usize| self.0[*column].iter().any(|name| name[level] == *form);
            let mut named = (0..self.0.len()).filter(is_named);
            let first = named.next().filter(|_| !form.is_empty())?;
            Some(named.next().is_none().then_some(first))
        };
        forms.iter().enumerate().find_map(by_form).flatten()
    }
}

fn forms(name: &str) -> [String; 3] {
    let lower = name.trim().to_lowercase();
    let is_gap = |c: char| c.is_whitespace() || matches!(c, '_' | '-' | '\u{feff}' | '\u{200b}');
    let bare = lower.replace(is_gap, "");
    [name.to_owned(), lower, bare]
}

impl<'a> Candidate<'a> {
    fn into_header(self, record: &Record, columns: &Columns) -> Result<Header<'a>, ReadError> {
        let Self { rows, from_top, cells, named, .. } = self;
        let refuse = |message: String| Err(ReadError::mismatch(message).in_row(rows.number));
        let is_last_row = rows.is_at_end();
        let mut places = vec![None; columns.all.len()];
        for (place, (cell, column)) in cells.iter().zip(named).enumerate() {
            let name = || ReadError::excerpt(cell.text.trim());
            match column {
                Some(column) if places[column].replace(place).is_some() => {
                    return refuse(format!("the column \"{}\" is given twice", name()));
                }
                None if record.denies_unknown() && !cell.is_blank() => {
                    return refuse(format!("the column \"{}\" is not allowed", name()));
                }
                None if is_last_row && is_number(&cell.text) => {
                    return refuse(format!(
                        "the only row has the value \"{}\" among its column names; are line ends missing?",
                        name()
                    ));
                }
                _ => {}
            }
        }
        let missing = columns
            .all
            .iter()
            .zip(&places)
            .filter(|(column, place)| column.is_required && place.is_none());
        let missing: Vec<_> = missing.map(|(column, _)| column.name()).collect();
        if !missing.is_empty() {
            let s = if missing.len() == 1 { "" } else { "s" };
            return refuse(format!("the header lacks the column{s} {}", quoted_list(&missing)));
        }
        let width = cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1);
        let is_padded = cells[..width].iter().any(Cell::is_padded);
        Ok(Header { rows, from_top, places, width, cells: cells.len(), is_padded })
    }
}

fn no_header(columns: &Columns, first: Option<Candidate<'_>>) -> ReadError {
    let Some(first) = first else { return ReadError::empty() };
    let names: Vec<_> = columns.all.iter().map(|column| column.name()).collect();
    let row: Vec<_> = first.cells.iter().take(40).map(|cell| cell.text.as_ref()).collect();
    let expected = format!("a header with the columns {}", quoted_list(&names));
    ReadError::expected(expected, &row.join(&char::from(first.rows.delimiter).to_string()))
        .in_row(first.rows.number)
}

fn quoted_list(names: &[String]) -> String {
    format!("\"{}\"", names.join("\", \""))
}
