//! A form's controls as a serde `Deserializer`.

use conneg_core::__private::is_locating;
use conneg_core::shape::{Kind, Layout, Scalar, Side};
use conneg_core::{Pass, ReadError, Representable, reread};
use serde::de::value::{StrDeserializer, UnitDeserializer};
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::controls::{self, Control, Entry};
use super::files::Files;
use super::pairs::Pair;
use crate::scalar::date::DateOptions;
use crate::scalar::guess;
use crate::scalar::read::{Notation, Text};

/// Reads a record from the keys and values of a form, however they were encoded. A field that has
/// `files` takes those in place of its value.
pub(crate) fn read_pairs<T: DeserializeOwned + Representable>(
    pairs: impl Iterator<Item = Result<Pair, ReadError>>,
    dates: DateOptions,
    files: &[Files<'_>],
) -> Result<T, ReadError> {
    let layout = T::SHAPE.read();
    let Kind::Record(_) = layout.kind() else {
        return Err(ReadError::mismatch("this value cannot be sent as a form"));
    };
    let entries = &controls::gather(layout, pairs)?;
    let read = || T::deserialize(Submission { entries, dates, files, pass: None });
    let outcome = read().or_else(|first| {
        let guesses = entries.iter().filter_map(|entry| match entry {
            Entry::Known(Control { guess: Some(guess), values, .. }) => {
                Some(guess.wants_text(values.first()?))
            }
            _ => None,
        });
        if guess::revise(guesses.collect(), &|| read().is_ok()) { read() } else { Err(first) }
    });
    let first = match outcome {
        Ok(value) if !is_locating() => return Ok(value),
        first => first.err().unwrap_or_else(|| ReadError::mismatch("a rule is broken")),
    };
    reread(layout, first, |pass| pass.read(Submission { entries, dates, files, pass: Some(pass) }))
}

#[derive(Clone, Copy)]
struct FormNotation<'a> {
    control: &'a Control,
    dates: DateOptions,
}

impl Notation for FormNotation<'_> {
    const EMPTY_TEXT_IS_NONE: bool = true;

    fn dates(self) -> DateOptions {
        self.dates
    }

    fn is_verbatim(self) -> bool {
        self.control.guess.is_some()
    }
}

impl<'a> FormNotation<'a> {
    fn text(self, text: &'a str, layout: &'static Layout) -> Text<'a, Self> {
        let guessed = self.control.guess.as_ref().map(|guess| guess.layout(text, layout));
        Text { text, layout: guessed.unwrap_or(layout), notation: self }
    }
}

struct Submission<'a, 'p> {
    /// The entries whose values have not been given.
    entries: &'a [Entry],
    dates: DateOptions,
    files: &'a [Files<'a>],
    /// While looking for further errors.
    pass: Option<&'a Pass<'p>>,
}

impl<'de> Submission<'de, '_> {
    fn read<S>(&self, control: &Control, seed: S) -> Result<S::Value, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        if let Some(fault) = &control.fault {
            return Err(fault.clone());
        }
        if let Some(files) = self.files.iter().find(|files| files.field == control.field.name()) {
            #[cfg(feature = "multipart")]
            if let Some((text, record)) = files.json {
                return crate::json::read::field(text, record, self.pass.map(|it| it as _), seed);
            }
            return seed.deserialize(*files);
        }
        let notation = FormNotation { control, dates: self.dates };
        let text = |text| notation.text(text, control.layout);
        if control.is_in_option {
            let layout = match control.layout.required(Side::Read).kind() {
                Kind::List(item) => item.read(),
                _ => control.layout,
            };
            control.values.iter().try_for_each(|value| notation.text(value, layout).check())?;
        }
        match (control.layout.required(Side::Read).kind(), control.values.as_slice()) {
            (Kind::List(item), values) => {
                seed.deserialize(Values { values, item: item.read(), notation, pass: self.pass })
            }
            (_, []) => seed.deserialize(text("false")),
            (_, [only]) => seed.deserialize(text(only)),
            // Frameworks put a hidden `false` beside a box, so a ticked one sends both.
            (Kind::Scalar(Scalar::Bool), [one, other]) => {
                let is_ticked: bool = serde::Deserialize::deserialize(text(one))?;
                seed.deserialize(text(if is_ticked { one } else { other }))
            }
            _ => Err(ReadError::mismatch("expected one value, found several")),
        }
    }
}

impl<'de> Deserializer<'de> for Submission<'de, '_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_map(self)
    }

    one_kind!();
}

impl<'de> MapAccess<'de> for Submission<'de, '_> {
    type Error = ReadError;

    fn next_key_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let name = self.entries.first().map(|entry| match entry {
            Entry::Known(control) => control.field.name(),
            Entry::Unknown(key) => key,
        });
        name.map(|name| seed.deserialize(StrDeserializer::new(name))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        let Some(Entry::Known(control)) = self.entries.split_off_first() else {
            return seed.deserialize(UnitDeserializer::new());
        };
        self.read(control, seed).map_err(|error| error.in_field(control.field.name()))
    }
}

/// The values of a list that have not been given.
struct Values<'a, 'p> {
    values: &'a [String],
    item: &'static Layout,
    notation: FormNotation<'a>,
    pass: Option<&'a Pass<'p>>,
}

impl<'de> Deserializer<'de> for Values<'_, '_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value, ReadError> {
        let skipped = self.pass.map_or(0, Pass::take_skipped);
        self.values = self.values.get(skipped..).unwrap_or_default();
        let list = visitor.visit_seq(&mut self)?;
        match self.values {
            [] => Ok(list),
            _ => Err(ReadError::mismatch("the list has too many items")),
        }
    }

    one_kind!();
}

impl<'de> SeqAccess<'de> for Values<'_, '_> {
    type Error = ReadError;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError>
    where
        S: DeserializeSeed<'de>,
    {
        let text = self.values.split_off_first().map(|text| self.notation.text(text, self.item));
        text.map(|text| seed.deserialize(text)).transpose()
    }
}
