//! Reads a whole CSV body: decodes it, and hands its rows to the table layer.

use conneg_core::engine::{self, Target};
use conneg_core::shape::{Shape, Side};
use conneg_core::{Fit, Input, ReadError, Reads, Representable, RowReader};
use serde::de::DeserializeOwned;

use super::Csv;
use super::rows::CsvRows;
use super::split::{candidates, without_end_mark};
use crate::table;

impl<T: DeserializeOwned + Representable> Reads<T> for Csv {
    const FIT: Fit = table::fit(T::SHAPE, Side::Read);

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(Shape::of::<T>().read(), &mut |target| {
            self.read_body(input, Shape::of::<T>(), target)
        })
    }

    fn row_reader(&self) -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static,
    {
        Some(Box::new(CsvRows::new(*self)))
    }
}

impl Csv {
    fn read_body(
        &self,
        input: &Input<'_>,
        shape: &'static Shape,
        target: &mut Target<'_>,
    ) -> Result<(), ReadError> {
        let text = input.text().or_else(|error| match self.fallback_charset {
            Some(charset) => input.text_or(Some(charset.name())),
            None => Err(error),
        })?;
        crate::scalar::fence::refuse(&text)?;
        table::de::read_into(candidates(self, without_end_mark(&text)), shape, target)
    }
}
