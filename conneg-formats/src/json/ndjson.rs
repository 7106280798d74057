//! Newline-delimited JSON, on the reader and writer of `json`.

use conneg_core::shape::{Kind, Shape};
use conneg_core::{
    Charset, Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, Representable,
    RowReader, WriteError, Writes, engine,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::json;

/// Newline-delimited JSON: one line for each item of a list, or one line for any other value.
///
/// ```
/// use conneg::{Formatter, Input, Reads};
/// use conneg::formats::NdJson;
///
/// let pairs: Vec<(u8, bool)> = NdJson::DEFAULT.read(&Input::new(b"[1,true]\n[2,false]\n"))?;
/// assert_eq!(pairs, [(1, true), (2, false)]);
/// # Ok::<(), conneg::ReadError>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct NdJson;

impl Formatter for NdJson {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "ndjson";
    const MEDIA_TYPES: &'static [MediaType<'static>] =
        &[MediaType::new("application/x-ndjson"), MediaType::new("application/jsonl")];
    const CHARSETS: &'static [Charset] = &[Charset::UTF_8];
    const STREAMS: bool = true;
    const BROKEN_END: &'static str = "{\"the list broke off here";
    const READS_ROWS: bool = true;
    const ESCAPES: bool = true;
}

impl<T: Serialize + Representable + ?Sized> Writes<T> for NdJson {
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        let is_list = const { matches!(T::SHAPE.written().kind(), Kind::List(_)) };
        let start = output.buffer().len();
        json::writer::body(output.buffer(), value, is_list)?;
        finish(output, is_list, start);
        Ok(())
    }
}

fn finish(output: &mut Output<'_>, is_list: bool, start: usize) {
    if !is_list {
        json::writer::end_line(output.buffer(), start);
    }
    if !NdJson::MEDIA_TYPES.contains(output.media_type()) {
        json::escape::markup(output);
    }
    json::escape::missing(output);
}

impl<T: DeserializeOwned + Representable> Reads<T> for NdJson {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(Shape::of::<T>().read(), &mut |target| json::read::lines(input, target))
    }

    fn row_reader(&self) -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static,
    {
        Some(Box::new(json::rows::LineRows::default()))
    }
}
