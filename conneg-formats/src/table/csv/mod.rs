//! CSV: the formatter and its settings.
//!
//! This folder holds only the syntax. `ser` joins cells, and `split` takes them apart, for a whole
//! body in `de` and for one that arrives in pieces in `rows`. Every rule about headers, columns
//! and values is in the `table` module.

mod de;
mod rows;
mod ser;
mod special;
mod split;

use conneg_core::{Charset, Formatter, MediaType, ReadWrite};

use crate::scalar::date::DateOptions;

/// CSV as in RFC 4180, for a flat record or a list of them.
///
/// It reads files as spreadsheets and people save them, and refuses what is ambiguous.
///
/// ```
/// use conneg::{Formatter, Representable, formats::Csv};
///
/// #[derive(serde::Serialize, Representable)]
/// #[formatters(Json, Csv(delimiter = b';', decimal_comma = true))]
/// struct Product {
///     name: String,
///     price: f64,
/// }
///
/// let products = [Product { name: "Tea, green".into(), price: 1.5 }];
/// let written = conneg::write_with(&Csv::DEFAULT, &products)?;
/// assert_eq!(written, b"name,price\r\n\"Tea, green\",1.5\r\n");
/// # Ok::<(), conneg::WriteError>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Csv {
    delimiter: u8,
    bom: bool,
    decimal_comma: bool,
    formula_guard: bool,
    fallback_charset: Option<Charset>,
    dates: DateOptions,
}

impl Csv {
    /// What is written between cells, a comma by default. The reader tries this one first.
    ///
    /// # Panics
    ///
    /// If it could be part of a number or a quote. In a list, that is a compile error.
    #[must_use]
    #[track_caller]
    pub const fn delimiter(mut self, delimiter: u8) -> Self {
        let is_taken = matches!(delimiter, b'"' | b'\'' | b'.' | b'+' | b'-');
        assert!(
            delimiter == b'\t' || (delimiter.is_ascii_punctuation() && !is_taken),
            "a CSV delimiter must be a tab or punctuation that no number or quote uses, such as b';'"
        );
        self.delimiter = delimiter;
        self
    }

    /// Whether UTF-8 starts with a byte order mark, which Excel needs to recognise it.
    #[must_use]
    pub const fn bom(mut self, bom: bool) -> Self {
        self.bom = bom;
        self
    }

    /// Whether numbers are written as `1,99`, and `1,234` is read that way where in doubt.
    #[must_use]
    pub const fn decimal_comma(mut self, decimal_comma: bool) -> Self {
        self.decimal_comma = decimal_comma;
        self
    }

    /// Whether text that a spreadsheet would run gains a leading `'`, which the reader takes off
    /// again. On by default. Other tools see the mark.
    #[must_use]
    pub const fn formula_guard(mut self, formula_guard: bool) -> Self {
        self.formula_guard = formula_guard;
        self
    }

    /// The charset of a body that states none and is not valid UTF-8.
    ///
    /// # Panics
    ///
    /// If there is no such charset. In a list, that is a compile error.
    #[must_use]
    #[track_caller]
    pub const fn fallback_charset(mut self, name: &str) -> Self {
        self.fallback_charset = Some(Charset::new(name));
        self
    }

    date_settings!();
}

impl Formatter for Csv {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self {
        delimiter: b',',
        bom: false,
        decimal_comma: false,
        formula_guard: true,
        fallback_charset: None,
        dates: DateOptions::DEFAULT,
    };
    const NAME: &'static str = "csv";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/csv")];
    const STREAMS: bool = true;
    const BROKEN_END: &'static str = "\"the list broke off here";
    const READS_ROWS: bool = true;
}
