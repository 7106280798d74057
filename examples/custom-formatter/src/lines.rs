//! The formatter: a flat record as one `name=value` line for each field.

use std::io::Write;

use conneg::shape::{Kind, Layout, Side};
use conneg::{Fit, Formatter, MediaType, Output, Representable, WriteError, WriteOnly, Writes};
use serde::Serialize;

pub struct Lines {
    separator: &'static str,
}

impl Lines {
    /// Any `const fn` like this one is a setting: `Lines(separator = ": ")`.
    pub const fn separator(self, separator: &'static str) -> Self {
        Self { separator }
    }
}

impl Formatter for Lines {
    type Sides = WriteOnly;
    const DEFAULT: Self = Self { separator: "=" };
    const NAME: &'static str = "lines";
    const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/plain")];
}

impl<T: Serialize + Representable + ?Sized> Writes<T> for Lines {
    const FIT: Fit = flat_record(T::SHAPE.written());

    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        let record = serde_json::to_value(value).map_err(WriteError::new)?;
        for (name, value) in record.as_object().ok_or_else(|| WriteError::new("not a record"))? {
            // Values keep JSON's quotes, so that a line break in one starts no new line.
            writeln!(output, "{name}{}{value}", self.separator)?;
        }
        Ok(())
    }
}

/// Runs in the compiler. A misfit is an error at that field, or drops `Lines` from a handler.
const fn flat_record(layout: &Layout) -> Fit {
    let Kind::Record(record) = layout.kind() else {
        return Fit::no(layout.description(), "Lines writes one record. Return a struct");
    };
    let (mut fit, mut fields) = (Fit::YES, record.fields());
    while let [field, later @ ..] = fields {
        let value = field.outline().written().required(Side::Written);
        if !value.is_scalar() {
            fit = fit.and(Fit::no(value.description(), "A line holds one value").at(field));
        }
        fields = later;
    }
    fit
}
