//! JSON: the formatter, and `ndjson` and `jsonp` on top of it.
//!
//! `de` is its source over `scanner`, which `read` runs on a whole body and `rows` on each row of a
//! streamed one. `writer` is a serde `Serializer` of its own, and no sink: it is the one format that
//! is compiled for each type, which lets it prepare each field's name at compile time.

mod de;
mod digits;
pub(crate) mod escape;
pub(crate) mod jsonp;
mod key;
pub(crate) mod ndjson;
mod number;
mod quote;
pub(crate) mod read;
mod resume;
pub(crate) mod rows;
pub(crate) mod scanner;
mod special;
pub(crate) mod writer;

use conneg_core::shape::Shape;
use conneg_core::{
    Formatter, Input, MediaType, Output, ReadError, ReadWrite, Reads, Representable, RowReader,
    WriteError, Writes, engine,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// JSON, as serde_json writes it.
///
/// Under a media type that is not JSON, such as `also = ["text/html"]`, `<`, `>` and `&` are
/// written as `\u` escapes, so that a browser shows them as text.
///
/// ```
/// use conneg::{Formatter, Input, Reads};
/// use conneg::formats::Json;
///
/// let counts: Vec<u32> = Json::DEFAULT.read(&Input::new(b"[12, 12.0, 5e5]"))?;
/// assert_eq!(counts, [12, 12, 500_000]);
/// # Ok::<(), conneg::ReadError>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Json;

impl Formatter for Json {
    type Sides = ReadWrite;
    const DEFAULT: Self = Self;
    const NAME: &'static str = "json";
    const MEDIA_TYPES: &'static [MediaType<'static>] =
        &[MediaType::new("application/json"), MediaType::new("text/json")];
    const SUFFIX: Option<&'static str> = Some("json");
    const STREAMS: bool = true;
    const READS_ROWS: bool = true;
    const ESCAPES: bool = true;
}

impl<T: Serialize + ?Sized> Writes<T> for Json {
    #[inline]
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
        writer::body(output.buffer(), value, false).map(|()| finish(output))
    }
}

fn finish(output: &mut Output<'_>) {
    if !(output.opens() && output.closes()) {
        cut_to_part(output);
    }
    escape::for_client(output);
}

/// Turns a whole array into the piece of a longer one that this part is.
fn cut_to_part(output: &mut Output<'_>) {
    let (opens, closes) = (output.opens(), output.closes());
    let array = output.buffer();
    if !opens && array == b"[]" {
        array.remove(0);
    } else if let Some(bracket) = array.first_mut().filter(|_| !opens) {
        *bracket = b',';
    }
    if !closes {
        array.pop();
    }
}

impl<T: DeserializeOwned + Representable> Reads<T> for Json {
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(Shape::of::<T>().read(), &mut |target| read::body(input, target))
    }

    fn row_reader(&self) -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static,
    {
        Some(Box::new(rows::ArrayRows::default()))
    }
}
