//! Forms with files: the formatter. `parts` and `head` hold the syntax, `fields` reads a record,
//! with `json_part` for a field in JSON, and `file` finds a file that stands for the whole value,
//! which `conneg` hands to another formatter of the list.

mod fields;
pub(crate) mod file;
pub(crate) mod head;
mod json_part;
pub(crate) mod parts;

use conneg_core::{Charset, Formatter, MediaType, ReadOnly};

use crate::scalar::date::DateOptions;

/// Reads `multipart/form-data`, which a browser sends for a form with a file input.
///
/// A form's one file is read by the formatter of the list that its label or extension names. With
/// no file, or for a record that has an `Upload` field, the parts are read as `Form` reads fields.
///
/// ```
/// #[derive(serde::Deserialize, conneg::Representable)]
/// #[formatters(Json, Csv, Multipart)]
/// struct Stock {
///     count: u32,
/// }
///
/// let form = "--x\r\nContent-Disposition: form-data; name=\"file\"; filename=\"stock.csv\"\r\n\
///             Content-Type: application/vnd.ms-excel\r\n\r\ncount\n7\n\r\n--x--";
/// let stock: Vec<Stock> = conneg::read("multipart/form-data; boundary=x", form.as_bytes())?;
/// assert_eq!(stock[0].count, 7);
/// # Ok::<(), conneg::ReadError>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Multipart {
    dates: DateOptions,
}

impl Multipart {
    date_settings!();
}

impl Formatter for Multipart {
    type Sides = ReadOnly;
    const DEFAULT: Self = Self { dates: DateOptions::DEFAULT };
    const NAME: &'static str = "multipart";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("multipart/form-data")];
    const CHARSETS: &'static [Charset] = &[];
    const READS_ROWS: bool = true;
    const HOLDS_FILES: bool = true;
}
