//! Excel workbooks: the formatter and its settings.
//!
//! `ser` writes one. `de` reads one, through `archive` (the zip), `workbook` and `sheet` (its XML
//! parts) and `value` (one cell), all within a `budget`. `totals` finds the rows that are no records,
//! and `mask` the text that a cell shows. Both ways use `address` for the names of cells, and
//! `number_format` and `serial` for dates.
//!
//! The `table` module has every rule about headers and columns.

mod address;
mod archive;
mod budget;
mod de;
mod markup;
mod mask;
mod number_format;
mod ser;
mod serial;
mod sheet;
mod totals;
mod value;
mod workbook;

use conneg_core::engine::{self, Target, Value};
use conneg_core::shape::{Shape, Side};
use conneg_core::{
    Charset, Fit, Formatter, Input, MediaType, Output, Prepare, Prepared, ReadError, ReadWrite,
    Reads, Representable, WriteError, Writes,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::archive::Archive;
use self::budget::Budget;
use self::de::Unpacked;
use crate::scalar::date::DateOptions;
use crate::table;

/// An Excel workbook, for a flat record or a list of them.
///
/// Numbers, truth values and dates are typed cells, and text stays text. It reads sheets as people
/// lay them out, and its errors name the sheet and the cell.
///
/// ```
/// use conneg::{Formatter, Representable, formats::Xlsx};
///
/// #[derive(serde::Serialize, serde::Deserialize, Representable)]
/// #[formatters(Json, Xlsx(sheet = "Stock"))]
/// struct Product {
///     code: String,
///     price: f64,
/// }
///
/// let workbook = conneg::write_with(&Xlsx::DEFAULT, &[Product { code: "00420".into(), price: 1.5 }])?;
/// let products: Vec<Product> = conneg::read_with(&Xlsx::DEFAULT, &workbook)?;
/// assert_eq!(products[0].code, "00420");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Xlsx {
    sheet: Option<&'static str>,
    unpacked_limit: usize,
    memory_budget: usize,
    dates: DateOptions,
}

impl Xlsx {
    /// The name of the sheet that is written, and the only one that is read.
    ///
    /// # Panics
    ///
    /// If Excel does not allow the name. In a list, that is a compile error.
    #[must_use]
    #[track_caller]
    pub const fn sheet(mut self, name: &'static str) -> Self {
        let (mut rest, mut length) = (name.as_bytes(), 0);
        let mut is_allowed = !matches!(rest, [] | [b'\'', ..] | [.., b'\'']);
        while let [byte, later @ ..] = rest {
            is_allowed &= !matches!(byte, ..b' ' | b'[' | b']' | b':' | b'*' | b'?' | b'/' | b'\\');
            length += match byte {
                0x80..0xc0 => 0,
                0xf0.. => 2,
                _ => 1,
            };
            rest = later;
        }
        assert!(
            is_allowed && length <= 31,
            "a sheet's name has 1 to 31 characters, none of [ ] : * ? / \\, and no ' at either end"
        );
        self.sheet = Some(name);
        self
    }

    /// The most bytes that a workbook may unpack to, 128 MiB by default. More is a 413.
    ///
    /// # Panics
    ///
    /// If it is more than 2 GiB. In a list, that is a compile error.
    #[must_use]
    #[track_caller]
    pub const fn unpacked_limit(mut self, bytes: usize) -> Self {
        assert!(bytes <= 1 << 31, "a workbook's unpacked size can be at most 2 GiB");
        self.unpacked_limit = bytes;
        self
    }

    /// The memory that all the workbooks which handlers are reading may take together, 512 MiB by
    /// default. One that does not fit beside the others gets a 503 with Retry-After.
    #[must_use]
    pub const fn memory_budget(mut self, bytes: usize) -> Self {
        self.memory_budget = bytes;
        self
    }

    date_settings!();

    fn unpack(&self, input: &Input<'_>, shape: &'static Shape) -> Result<Unpacked, ReadError> {
        let budget = Budget::new(self.unpacked_limit, self.memory_budget);
        let archive = Archive::open(input.bytes(), budget)?;
        Unpacked::new(archive, shape, self.sheet, self.dates)
    }
}

impl Formatter for Xlsx {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self {
        sheet: None,
        unpacked_limit: 128 << 20,
        memory_budget: 512 << 20,
        dates: DateOptions::DEFAULT,
    };
    const NAME: &'static str = "xlsx";
    const MEDIA_TYPES: &'static [MediaType<'static>] =
        &[MediaType::new("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")];
    const CHARSETS: &'static [Charset] = &[];
    const DEFERS: bool = true;
    const PREPARE: Option<Prepare<Self>> =
        Some(|xlsx, input, shape| xlsx.unpack(input, shape).map(Prepared::new));
}

impl<T: Serialize + Representable + ?Sized> Writes<T> for Xlsx {
    const FIT: Fit = table::fit(T::SHAPE, Side::Written);

    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        self.write_value(Value::new(&value), Shape::of::<T>(), output)
    }
}

impl<T: DeserializeOwned + Representable> Reads<T> for Xlsx {
    const FIT: Fit = table::fit(T::SHAPE, Side::Read);

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(Shape::of::<T>().read(), &mut |target| {
            self.read_body(input, Shape::of::<T>(), target)
        })
    }
}

impl Xlsx {
    fn write_value(
        &self,
        value: Value<'_>,
        shape: &'static Shape,
        output: &mut Output<'_>,
    ) -> Result<(), WriteError> {
        table::write_value(value, shape.written(), ser::Grid::default())?.finish(self.sheet, output)
    }

    fn read_body(
        &self,
        input: &Input<'_>,
        shape: &'static Shape,
        target: &mut Target<'_>,
    ) -> Result<(), ReadError> {
        match input.prepared::<Unpacked>() {
            Some(unpacked) => unpacked.read(shape, target),
            None => self.unpack(input, shape)?.read(shape, target),
        }
    }
}
