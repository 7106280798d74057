//! A format's writer and reader for one type, behind pointers, so that the checks are compiled once.

use std::any::Any;

use conneg::formats::Form;
use conneg::shape::Shape;
use conneg::{Input, Output, Reads, Representable, Writes};
use serde::de::DeserializeOwned;

use crate::erased::AnyValue;
use crate::form;
use crate::sample::{Sample, Source};

type Outcome<T> = Result<T, String>;
type Read = fn(&[u8]) -> Outcome<Box<dyn AnyValue>>;

/// One format for one type, and all that is compiled for that pair.
pub(crate) struct Codec {
    pub(crate) format: &'static str,
    pub(crate) shape: &'static Shape,
    pub(crate) sample: fn(&mut Source) -> Box<dyn AnyValue>,
    writer: Writer,
    pub(crate) read: Read,
    pub(crate) read_json: Read,
}

enum Writer {
    Formatter {
        output: fn() -> Output<'static>,
        write: fn(&dyn Any, &mut Output<'_>) -> Result<(), conneg::WriteError>,
    },
    /// conneg only reads forms, so [`form`] writes them.
    Browser,
}

impl Codec {
    /// What serde_json makes of a value.
    pub(crate) fn through_json(&self, value: &dyn AnyValue) -> Option<Box<dyn AnyValue>> {
        (self.read_json)(&serde_json::to_vec(value).ok()?).ok()
    }

    pub(crate) fn written(&self, value: &dyn AnyValue) -> Outcome<Vec<u8>> {
        let (mut output, write) = match self.writer {
            Writer::Formatter { output, write } => (output(), write),
            Writer::Browser => return form::submit(self.shape.read(), value),
        };
        let written = write(value, &mut output).and_then(|()| output.finish());
        written.map(|(bytes, _)| bytes).map_err(|error| error.to_string())
    }
}

/// `None` if the format does not both write and read the type.
pub(crate) fn codec<F, T>(format: &'static str) -> Option<Codec>
where
    F: Writes<T> + Reads<T>,
    T: Sample + DeserializeOwned + Representable + 'static,
{
    // This is what `can_write!` and `can_read!` ask.
    if const { <F as Writes<T>>::FIT.is_yes() && <F as Reads<T>>::FIT.is_yes() } {
        let writer = Writer::Formatter { output: output::<F>, write: write::<F, T> };
        let (sample, read, read_json) = (sample::<T>, read::<F, T>, read_json::<T>);
        Some(Codec { format, shape: T::SHAPE, sample, writer, read, read_json })
    } else {
        None
    }
}

pub(crate) fn form_codec<T: Sample + DeserializeOwned + Representable + 'static>() -> Option<Codec>
{
    if const { <Form as Reads<T>>::FIT.is_yes() } {
        let (sample, read, read_json) = (sample::<T>, read::<Form, T>, read_json::<T>);
        Some(Codec {
            format: "Form",
            shape: T::SHAPE,
            sample,
            writer: Writer::Browser,
            read,
            read_json,
        })
    } else {
        None
    }
}

fn sample<T: Sample + 'static>(source: &mut Source) -> Box<dyn AnyValue> {
    Box::new(T::sample(source))
}

fn output<F: conneg::Formatter>() -> Output<'static> {
    Output::new(&F::MEDIA_TYPES[0], F::CHARSETS.first().copied())
}

fn write<F: Writes<T>, T: 'static>(
    value: &dyn Any,
    output: &mut Output<'_>,
) -> Result<(), conneg::WriteError> {
    F::DEFAULT.write(value.downcast_ref().unwrap(), output)
}

fn read<F: Reads<T>, T: AnyValue + Representable>(document: &[u8]) -> Outcome<Box<dyn AnyValue>> {
    match F::DEFAULT.read(&Input::new(document).with_layout(T::SHAPE.read())) {
        Ok(value) => Ok(Box::new(value)),
        Err(error) => Err(error.to_string()),
    }
}

fn read_json<T: AnyValue + DeserializeOwned>(json: &[u8]) -> Outcome<Box<dyn AnyValue>> {
    match serde_json::from_slice::<T>(json) {
        Ok(value) => Ok(Box::new(value)),
        Err(error) => Err(error.to_string()),
    }
}
