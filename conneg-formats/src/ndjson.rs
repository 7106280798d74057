use std::io;

use conneg_core::shape::Kind;
use conneg_core::{
    Charset, Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, Representable,
    RowReader, WriteError, Writes,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::json;

/// Newline-delimited JSON: one line for each item of a list, or one line for any other value.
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
        if matches!(T::SHAPE.written().kind(), Kind::List(_)) {
            let mut lines =
                serde_json::Serializer::with_formatter(output.buffer(), Lines { depth: 0 });
            value.serialize(&mut lines).map_err(WriteError::new)?;
        } else {
            serde_json::to_writer(output.buffer(), value).map_err(WriteError::new)?;
            output.push_str("\n");
        }
        if !Self::MEDIA_TYPES.contains(output.media_type()) {
            json::escape::markup(output);
        }
        json::escape::missing(output);
        Ok(())
    }
}

/// Writes the outermost array with no brackets, and with a line end after each item.
struct Lines {
    depth: usize,
}

impl serde_json::ser::Formatter for Lines {
    fn begin_array<W: io::Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        if self.depth > 1 { out.write_all(b"[") } else { Ok(()) }
    }

    fn end_array<W: io::Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        if self.depth > 0 { out.write_all(b"]") } else { Ok(()) }
    }

    fn begin_array_value<W: io::Write + ?Sized>(
        &mut self,
        out: &mut W,
        first: bool,
    ) -> io::Result<()> {
        if self.depth > 1 && !first { out.write_all(b",") } else { Ok(()) }
    }

    fn end_array_value<W: io::Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        if self.depth == 1 { out.write_all(b"\n") } else { Ok(()) }
    }
}

impl<T: DeserializeOwned + Representable> Reads<T> for NdJson {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        let body = input.text()?;
        if !matches!(T::SHAPE.read().kind(), Kind::List(_)) {
            return json::read::value(&body, |error, offset| error.at_offset(&body, offset));
        }
        json::read::value(&as_array(&body)?, |error, offset| {
            error.at_offset(&body, offset.saturating_sub(1))
        })
    }

    fn row_reader(&self) -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static,
    {
        Some(Box::new(json::rows::LineRows::default()))
    }
}

/// The lines as one array, in which every byte is one place later than in the body.
fn as_array(body: &str) -> Result<String, ReadError> {
    let (mut array, mut separator) = (String::with_capacity(body.len() + 2), '[');
    for line in body.split(['\r', '\n']) {
        let start = array.len();
        if line.trim_ascii().is_empty() {
            array.push(' ');
        } else {
            // A value that runs over two lines, or two on one line, would pass as part of an array.
            json::read::check_form(line)
                .map_err(|(error, offset)| error.at_offset(body, start + offset))?;
            array.push(std::mem::replace(&mut separator, ','));
        }
        array.push_str(line);
    }
    if separator == '[' {
        return Err(ReadError::empty());
    }
    array.push(']');
    Ok(array)
}
