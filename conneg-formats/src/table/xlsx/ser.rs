//! Writes a workbook in two steps: the value becomes a grid of typed cells, which is quick, and
//! rust_xlsxwriter packs the grid, which is slow and needs nothing of the value.

use conneg_core::__private::Job;
use conneg_core::shape::{Kind, Layout, Scalar, Side};
use conneg_core::{Output, WriteError};
use rust_xlsxwriter::{
    DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError,
};

use super::address::{MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS, cell_name};
use super::markup::ABANDONED;
use super::number_format::{KEPT_DIGITS, NumberFormat, significant_digits};
use super::serial::Moment;
use crate::table::{Cell, CellKind, RowWriter};

/// Excel opens a workbook with 200 number formats in every language. A value that would need
/// another is written as text.
const MAX_FORMATS: usize = 200;

/// The widest column, in digits.
const MAX_WIDTH: usize = 60;

/// What the header's filter button and bold type add to a column's width.
const BUTTON_WIDTH: usize = 3;

/// The height of a line of text and of the highest row, in points.
const LINE_HEIGHT: usize = 15;
const MAX_HEIGHT: usize = 405;

/// Packs a sheet nearly as tightly as the default of 6, in much less time.
const COMPRESSION_LEVEL: u8 = 3;

/// Up to this many cells, packing takes about a millisecond, and is not worth another thread.
const FEW_CELLS: usize = 256;

/// The cells of a sheet, with their types.
#[derive(Default)]
pub(super) struct Grid {
    columns: Vec<Column>,
    /// Row by row, under the header.
    values: Vec<Value>,
    /// The text of every text cell, in order.
    text: String,
    formats: Vec<NumberFormat>,
    rows: usize,
}

struct Column {
    name: String,
    scalar: Option<Scalar>,
    /// In digits.
    width: usize,
    /// Whether it has numbers or dates, which stand at the right of their cells.
    has_numbers: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Empty,
    /// An empty value that must not read back as one that was left out.
    Blank,
    Bool(bool),
    Number(f64),
    /// A number, and its place in the grid's formats.
    Formatted(f64, u8),
    /// The length of the text.
    Text(u32),
}

impl RowWriter for Grid {
    fn header(&mut self, names: &[String]) -> Result<(), WriteError> {
        if names.len() > MAX_COLUMNS {
            return Err(beyond_excel(format!("a sheet holds at most {MAX_COLUMNS} columns")));
        }
        let column = |name: &String| Column {
            name: name.clone(),
            scalar: None,
            width: text_width(name) + BUTTON_WIDTH,
            has_numbers: false,
        };
        self.columns = names.iter().map(column).collect();
        Ok(())
    }

    fn layouts(&mut self, layouts: &mut dyn Iterator<Item = &'static Layout>) {
        for (column, layout) in self.columns.iter_mut().zip(layouts) {
            if let Kind::Scalar(scalar) = layout.required(Side::Written).kind() {
                column.scalar = Some(*scalar);
            }
        }
    }

    fn cell(&mut self, column: usize, cell: Cell<'_>) -> Result<(), WriteError> {
        let text = cell.text();
        let typed = match cell.kind() {
            _ if cell.is_quoted => Some((Value::Blank, 0)),
            _ if text.is_empty() => Some((Value::Empty, 0)),
            CellKind::Bool => Some((Value::Bool(text == "true"), "FALSE".len() + 1)),
            CellKind::Number => self.number(column, text).map(|value| (value, text.len())),
            CellKind::Date => self.date(text),
            _ => None,
        };
        let (value, width) = match typed {
            Some(typed) => typed,
            None => (self.text(column, text)?, text_width(text)),
        };
        self.values.push(value);
        let column = &mut self.columns[column];
        column.width = column.width.max(width);
        column.has_numbers |= matches!(value, Value::Number(_) | Value::Formatted(..));
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), WriteError> {
        self.rows += 1;
        if self.rows == MAX_ROWS {
            let limit = format!("a sheet holds at most {MAX_ROWS} rows, with its header");
            return Err(beyond_excel(limit));
        }
        Ok(())
    }
}

impl Grid {
    /// Packs a small grid into `output` at once, and defers the packing of any other.
    pub fn finish(
        self,
        sheet_name: Option<&'static str>,
        output: &mut Output<'_>,
    ) -> Result<(), WriteError> {
        let is_small = self.values.len() + self.text.len() / 100 <= FEW_CELLS;
        let pack = move || self.pack(sheet_name).map_err(WriteError::new);
        if is_small {
            *output.buffer() = pack()?;
        } else {
            output.defer(pack);
        }
        Ok(())
    }

    /// `None` if a spreadsheet would lose digits of it, or has no such number.
    fn number(&mut self, column: usize, text: &str) -> Option<Value> {
        let number = text.parse::<f64>().ok().filter(|number| number.is_finite())?;
        let decimals = match self.columns[column].scalar {
            Some(Scalar::F32 | Scalar::F64) => return Some(Value::Number(number)),
            _ if number.abs() >= 1e15 || significant_digits(text) > KEPT_DIGITS => return None,
            Some(Scalar::Decimal) => text.split_once('.').map_or(0, |(_, after)| after.len()),
            _ => 0,
        };
        // `General` would drop a price's last zero, and show twelve digits as 1.23457E+11.
        if decimals == 0 && (number.abs() < 1e11 || number.fract() != 0.0) {
            return Some(Value::Number(number));
        }
        self.formatted(number, NumberFormat::Digits { whole: 1, decimals: decimals.min(30) as u8 })
    }

    /// The cell and its width, or `None` if a spreadsheet has no such date.
    fn date(&mut self, text: &str) -> Option<(Value, usize)> {
        let moment = Moment::parse(text)?;
        let label = if moment.offset.is_some() { " UTC".len() } else { 0 };
        Some((self.formatted(moment.serial(), NumberFormat::showing(moment))?, text.len() + label))
    }

    fn formatted(&mut self, number: f64, format: NumberFormat) -> Option<Value> {
        let known = self.formats.iter().position(|known| *known == format);
        let place = known.unwrap_or(self.formats.len());
        if place == MAX_FORMATS {
            return None;
        }
        self.formats.extend(known.is_none().then_some(format));
        Some(Value::Formatted(number, place as u8))
    }

    fn text(&mut self, column: usize, text: &str) -> Result<Value, WriteError> {
        if text.len() > MAX_CELL_LENGTH && text.encode_utf16().count() > MAX_CELL_LENGTH {
            return Err(beyond_excel(format!(
                "a cell holds at most {MAX_CELL_LENGTH} characters, and {} (column \"{}\") has more",
                cell_name(self.rows + 2, column),
                self.columns[column].name,
            )));
        }
        self.text.push_str(text);
        Ok(Value::Text(text.len() as u32))
    }

    fn pack(self, sheet_name: Option<&str>) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        // The default is the present, which would change the bytes every second.
        let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
        workbook.set_properties(&DocProperties::new().set_creation_datetime(&created));
        workbook.set_zip_compression_level(COMPRESSION_LEVEL);
        let sheet = workbook.add_worksheet();
        if let Some(name) = sheet_name {
            sheet.set_name(name)?;
        }
        self.write_header(sheet)?;
        self.write_rows(sheet)?;
        // Saving needs the most memory, and the sheet has its own copy of the cells by now.
        drop(self);
        workbook.save_to_buffer()
    }

    fn write_header(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let left = Format::new().set_bold();
        // The indent keeps the name clear of the filter's button.
        let right = left.clone().set_align(FormatAlign::Right).set_indent(2);
        for (place, column) in (0..).zip(&self.columns) {
            let header = if column.has_numbers { &right } else { &left };
            sheet.write_string_with_format(0, place, &column.name, header)?;
            sheet.set_column_width(place, column.width.min(MAX_WIDTH) as f64 + 2.0)?;
            // So that `00420` or `=1+1` also stays text when a person types it.
            if column.scalar == Some(Scalar::Text) {
                sheet.set_column_format(place, &style(NumberFormat::Text))?;
            }
        }
        sheet.set_freeze_panes(1, 0)?;
        sheet.autofilter(0, 0, self.rows as u32, self.columns.len().saturating_sub(1) as u16)?;
        Ok(())
    }

    fn write_rows(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let styles: Vec<_> = self.formats.iter().copied().map(style).collect();
        // A cell shows its line breaks only if it wraps.
        let wrapped = style(NumberFormat::Text).set_text_wrap();
        let intended = style(NumberFormat::Intended);
        let (mut unwritten, job) = (self.text.as_str(), Job::current());
        for (row, values) in (1..).zip(self.values.chunks(self.columns.len().max(1))) {
            if job.as_ref().is_some_and(|job| job.is_abandoned()) {
                return Err(XlsxError::CustomError(ABANDONED.to_owned()));
            }
            let is_empty = values.iter().all(|value| *value == Value::Empty);
            let mut lines = 1;
            for (place, value) in (0..).zip(values) {
                match *value {
                    Value::Empty if !is_empty => continue,
                    Value::Empty | Value::Blank => sheet.write_blank(row, place, &intended)?,
                    Value::Bool(value) => sheet.write_boolean(row, place, value)?,
                    Value::Number(number) => sheet.write_number(row, place, number)?,
                    Value::Formatted(number, format) => {
                        let style = &styles[usize::from(format)];
                        sheet.write_number_with_format(row, place, number, style)?
                    }
                    Value::Text(length) => {
                        let text;
                        (text, unwritten) = unwritten.split_at(length as usize);
                        let style = if text.trim().is_empty() {
                            Some(&intended)
                        } else if text.contains('\n') {
                            lines = lines.max(line_count(text));
                            Some(&wrapped)
                        } else {
                            None
                        };
                        write_text(sheet, (row, place), text, style)?
                    }
                };
            }
            // LibreOffice does not fit a row to its text when it opens a workbook.
            if lines > 1 {
                sheet.set_row_height(row, (lines * LINE_HEIGHT).min(MAX_HEIGHT) as f64)?;
            }
        }
        Ok(())
    }
}

/// A control character is stored as `_x000D_` or the like, whose first `_` would turn a `_x0041`
/// before it into an escape too. rust_xlsxwriter misses that, so the text is cut into runs there.
fn write_text<'s>(
    sheet: &'s mut Worksheet,
    (row, place): (u32, u16),
    text: &str,
    style: Option<&Format>,
) -> Result<&'s mut Worksheet, XlsxError> {
    let is_escaped = |it| matches!(it, '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    let is_cut = |at: &usize| {
        text.get(at - 5..*at).is_some_and(|it| it.starts_with('x'))
            && text[*at..].starts_with(is_escaped)
    };
    let mut cuts =
        memchr::memchr_iter(b'_', text.as_bytes()).map(|at| at + 6).filter(is_cut).peekable();
    if cuts.peek().is_none() {
        return match style {
            Some(style) => sheet.write_string_with_format(row, place, text, style),
            None => sheet.write_string(row, place, text),
        };
    }
    let (plain, mut start) = (Format::new(), 0);
    let run = |end| (&plain, &text[std::mem::replace(&mut start, end)..end]);
    let runs: Vec<_> = cuts.chain([text.len()]).map(run).collect();
    sheet.write_rich_string_with_format(row, place, &runs, style.unwrap_or(&plain))
}

fn style(format: NumberFormat) -> Format {
    Format::new().set_num_format(format.code())
}

/// About how many lines the text takes in a cell that wraps.
fn line_count(text: &str) -> usize {
    text.split('\n').map(|line| line.chars().count().div_ceil(MAX_WIDTH).max(1)).sum()
}

/// About how many digits wide the text is. Capitals are wider, and East Asian letters twice so.
fn text_width(text: &str) -> usize {
    // Of UTF-8, only a character's first byte counts. From 0xe3 on, it starts U+3000 or above.
    let quarters = |byte: u8| match byte {
        0x80..0xc0 => 0,
        b'A'..=b'Z' | b'm' | b'w' | b'@' => 5,
        0xe3.. => 8,
        _ => 4,
    };
    text.bytes().take(4 * MAX_WIDTH).map(quarters).sum::<usize>().div_ceil(4)
}

fn beyond_excel(limit: String) -> WriteError {
    WriteError::beyond_limit(format_args!("this does not fit an Excel workbook: {limit}"))
}
