//! A form's controls as the source of a record.

use conneg_core::__private::{Body, Guesses, deserialize};
use conneg_core::engine::{Found, Hint, Parts, Primitive, Seed, Source, Target, Visitor};
use conneg_core::shape::{Kind, Layout, Scalar, Side};
use conneg_core::{Pass, ReadError};

use super::controls::{self, Control, Entry};
use super::files::Files;
use super::pairs::Pair;
use crate::scalar::date::DateOptions;
use crate::scalar::read::{FREE_TEXT, Notation, Text, question};

/// Reads a record from the keys and values of a form of `size` bytes, however they were encoded. A
/// field that has `files` takes those in place of its value.
pub(super) fn read_pairs(
    pairs: &mut dyn Iterator<Item = Result<Pair, ReadError>>,
    size: usize,
    dates: DateOptions,
    files: &[Files<'_>],
    target: &mut Target<'_>,
) -> Result<(), ReadError> {
    let Kind::Record(_) = target.layout().kind() else {
        return Err(ReadError::mismatch("this value cannot be sent as a form"));
    };
    let (entries, guesses) = (&controls::gather(target.layout(), pairs)?, &Guesses::default());
    target.read_body(Body { size, guesses: Some(guesses), check_syntax: None }, &mut |pass| {
        pass.read_source(&mut Submission { entries, dates, files, guesses, pass })
    })
}

#[derive(Clone, Copy)]
struct FormNotation<'a> {
    control: &'a Control,
    dates: DateOptions,
    guesses: &'a Guesses,
}

impl Notation for FormNotation<'_> {
    const EMPTY_TEXT_IS_NONE: bool = true;

    fn dates(self) -> DateOptions {
        self.dates
    }

    fn is_verbatim(self) -> bool {
        self.control.member.is_verbatim
    }
}

impl<'a> FormNotation<'a> {
    fn text(self, text: &'a str, layout: &'static Layout) -> Text<'a, Self> {
        let gives_text =
            self.is_verbatim() && self.guesses.gives_text(question(self.control.field, text));
        Text { text, layout: if gives_text { FREE_TEXT } else { layout }, notation: self }
    }
}

struct Submission<'a, 'p> {
    /// The entries whose values have not been given.
    entries: &'a [Entry],
    dates: DateOptions,
    files: &'a [Files<'a>],
    guesses: &'a Guesses,
    pass: &'a Pass<'p>,
}

impl<'de> Submission<'de, '_> {
    fn give(&self, control: &Control, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        if let Some(fault) = &control.fault {
            return Err(fault.clone());
        }
        if let Some(files) = self.files.iter().find(|files| files.field == control.field.name()) {
            #[cfg(feature = "multipart")]
            if let Some(text) = files.json {
                return crate::json::read::field(text, self.pass, seed);
            }
            return seed(&mut { *files });
        }
        let notation = FormNotation { control, dates: self.dates, guesses: self.guesses };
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
                seed(&mut Values { values, item: item.read(), notation, pass: self.pass })
            }
            (_, []) => seed(&mut text("false")),
            (_, [only]) => seed(&mut text(only)),
            // Frameworks put a hidden `false` beside a box, so a ticked one sends both.
            (Kind::Scalar(Scalar::Bool), [one, other]) => {
                let is_ticked: bool = deserialize(&mut text(one))?;
                seed(&mut text(if is_ticked { one } else { other }))
            }
            _ => Err(ReadError::mismatch("expected one value, found several")),
        }
    }
}

impl<'de> Source<'de> for Submission<'de, '_> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        visitor.visit(Found::Map(self))
    }
}

impl<'de> Parts<'de> for Submission<'de, '_> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        let name = match self.entries.first() {
            Some(Entry::Known(control)) => control.field.name(),
            Some(Entry::Unknown(key)) => key,
            None => return Ok(false),
        };
        seed(&mut Primitive::Str(name)).map(|()| true)
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        let Some(Entry::Known(control)) = self.entries.split_off_first() else {
            return seed(&mut Primitive::Unit);
        };
        self.give(control, seed).map_err(|error| error.in_field(control.field.name()))
    }
}

/// The values of a list that have not been given.
struct Values<'a, 'p> {
    values: &'a [String],
    item: &'static Layout,
    notation: FormNotation<'a>,
    pass: &'a Pass<'p>,
}

impl<'de> Source<'de> for Values<'_, '_> {
    fn read(&mut self, hint: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        if hint == Hint::Ignored {
            return visitor.primitive(Primitive::Unit);
        }
        self.values = self.values.get(self.pass.take_skipped()..).unwrap_or_default();
        visitor.visit(Found::Seq(self))?;
        match self.values {
            [] => Ok(()),
            _ => Err(ReadError::mismatch("the list has too many items")),
        }
    }
}

impl<'de> Parts<'de> for Values<'_, '_> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        let Some(text) = self.values.split_off_first() else { return Ok(false) };
        seed(&mut self.notation.text(text, self.item)).map(|()| true)
    }
}
