//! Writes values of one type in each format that fits it, reads them back, and reports what differs.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use conneg::formats::{Cbor, Csv, DataContract, Form, Json, MsgPack, NdJson, Xlsx, Xml};
use conneg::shape::{Kind, Layout, Shape, Side};
use conneg::{Input, Output, Reads, Representable, Writes};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::erased::AnyValue;
use crate::sample::{Sample, Source, has_no_text};
use crate::{Erased, Loss, form, hints, keys};

/// How many values of a type each format gets.
const VALUES: usize = 48;

/// A workbook takes a hundred times as long as any other document, so it gets one value in these.
const WORKBOOK_STEP: usize = 8;

/// What the source of a type shows, and its shape does not.
#[derive(Debug, Default, Clone, Copy, Serialize, Deserialize)]
pub struct Traits {
    /// Whether its XML is tried only with hints.
    pub needs_hints: bool,
    /// Whether it may have bytes within an untagged enum.
    pub has_untagged_bytes: bool,
}

/// What [`check`] prints, as a line of JSON.
#[derive(Default, Serialize, Deserialize)]
pub struct Report {
    /// The name that it was given.
    pub name: String,
    traits: Traits,
    /// How many round trips were compared with serde_json's.
    pub round_trips: usize,
    /// For each format and kind of failure, that of the shortest value.
    pub failures: Vec<Failure>,
}

/// A value that did not come back.
#[derive(Clone, Serialize, Deserialize)]
pub struct Failure {
    /// The format, and how it failed.
    pub kind: String,
    /// The value, the document and the outcome, a line each.
    pub story: String,
}

type Outcome<T> = Result<T, String>;
type Read = fn(&[u8]) -> Outcome<Box<dyn AnyValue>>;

/// One format for one type, and all that is compiled for that pair.
struct Codec {
    format: &'static str,
    shape: &'static Shape,
    sample: fn(&mut Source) -> Box<dyn AnyValue>,
    writer: Writer,
    read: Read,
    read_json: Read,
}

enum Writer {
    Formatter {
        output: fn() -> Output<'static>,
        write: fn(&dyn Any, &mut Output<'_>) -> Result<(), conneg::WriteError>,
    },
    /// conneg only reads forms, so [`form`] writes them.
    Browser,
}

/// Checks `T`, and a list of it as a table, and prints a [`Report`].
pub fn check<T: Sample + DeserializeOwned + Representable + 'static>(name: &str, traits: Traits) {
    let codecs = [
        codec::<Json, T>("JSON"),
        codec::<NdJson, T>("NDJSON"),
        codec::<Xml, T>("XML"),
        codec::<DataContract, T>("DataContract"),
        codec::<MsgPack, T>("MessagePack"),
        codec::<Cbor, T>("CBOR"),
        codec::<Csv, T>("CSV"),
        codec::<Csv, Vec<T>>("CSV"),
        codec::<Xlsx, Vec<T>>("Xlsx"),
        form_codec::<T>(),
    ];
    report(name, traits, &codecs);
}

/// Checks a few types that need no generator. That also compiles each format's side of [`Erased`]
/// here, where generated programs find it ready.
pub fn check_standard_types() {
    check::<Erased<std::time::Duration>>("Duration", Traits::default());
    check::<Erased<serde_json::Value>>("Value", Traits::default());
}

fn codec<F, T>(format: &'static str) -> Option<Codec>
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

fn form_codec<T: Sample + DeserializeOwned + Representable + 'static>() -> Option<Codec> {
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

fn report(name: &str, traits: Traits, codecs: &[Option<Codec>]) {
    let formats = std::env::var("CONNEG_FORMATS").ok();
    let is_wanted = |codec: &&Codec| {
        let is_named = |name: &str| name.eq_ignore_ascii_case(codec.format);
        formats.as_ref().is_none_or(|all| all.split(',').any(is_named))
    };
    let mut report = Report { name: name.to_owned(), traits, ..Report::default() };
    for codec in codecs.iter().flatten().filter(is_wanted) {
        let step = if codec.format == "Xlsx" { WORKBOOK_STEP } else { 1 };
        for seed in (0..VALUES).rev().step_by(step) {
            let mut source = Source::new(seed as u64, seed / 4, codec.format);
            let as_read = (codec.sample)(&mut source.as_read());
            let value = (codec.sample)(&mut source);
            // What serde_json makes of a value that it changes is one that it keeps.
            if let Some(changed) = report.add(codec, &*value, &*as_read) {
                report.add(codec, &*changed, &*changed);
            }
        }
    }
    println!("{}", serde_json::to_string(&report).unwrap());
}

impl Report {
    /// Tries one value, which is `as_read` without the fields that serde skips. Returns what
    /// serde_json makes of it, if that is another value.
    fn add(
        &mut self,
        codec: &Codec,
        value: &dyn AnyValue,
        as_read: &dyn AnyValue,
    ) -> Option<Box<dyn AnyValue>> {
        let from_json = codec.through_json(value);
        let original = format!("{value:?}");
        let expected = from_json.as_ref().map(|value| format!("{value:?}"));
        // An empty list says nothing of whether serde_json can read its items.
        let expected = expected.filter(|_| original != "[]");
        self.round_trips += usize::from(expected.is_some());
        let compared = expected.as_ref().unwrap_or(&original);
        let trip = || codec.round_trip(value, as_read, &original, compared, self.traits);
        match catch_unwind(AssertUnwindSafe(trip)) {
            Ok(Err((how, story))) if expected.is_some() => self.fail(codec, how, &original, &story),
            // Where serde_json fails too, only a panic is a failure.
            Ok(_) => {}
            Err(_) => self.fail(codec, "panics", &original, ""),
        }
        from_json.filter(|_| expected.is_some_and(|expected| expected != original))
    }

    fn fail(&mut self, codec: &Codec, how: &str, value: &str, story: &str) {
        let (kind, story) =
            (format!("{} {how}", codec.format), format!("value:    {value}\n{story}"));
        match self.failures.iter_mut().find(|known| known.kind == kind) {
            Some(known) if story.len() < known.story.len() => known.story = story,
            Some(_) => {}
            None => self.failures.push(Failure { kind, story }),
        }
    }
}

impl Codec {
    /// On failure, how it failed and the story.
    ///
    /// A value that serde_json changes may come back changed alike, or unchanged, or be refused.
    fn round_trip(
        &self,
        value: &dyn AnyValue,
        as_read: &dyn AnyValue,
        original: &str,
        expected: &str,
        traits: Traits,
    ) -> Result<(), (&'static str, String)> {
        let is_kept = original == expected;
        let is_right = |read: &str| {
            read == original
                || (!is_kept
                    && (narrowed(read) == narrowed(expected) || read == format!("{as_read:?}")))
        };
        let story = |document: &[u8], outcome: &str| {
            format!(
                "document: {}\nexpected: {expected}\noutcome:  {outcome}",
                on_one_line(document)
            )
        };
        let has_key_twice = || {
            let json = serde_json::to_string(value).unwrap_or_default();
            Loss::RepeatedKey.is_in(self.format)
                && (keys::are_repeated(&json)
                    || keys::has_unread_namesake(self.shape)
                    || keys::are_shared_with_option(self.shape)
                    || keys::are_named_like_fields(self.shape, original))
        };
        let document = match self.written(value) {
            Ok(document) => document,
            Err(_) if matches!(self.writer, Writer::Browser) => return Ok(()),
            Err(_) if has_key_twice() => return Ok(()),
            Err(error) => return Err(("cannot write", format!("error:    {error}"))),
        };
        if matches!(self.format, "XML" | "DataContract")
            && let Err(error) = roxmltree::Document::parse(&String::from_utf8_lossy(&document))
        {
            return Err(("is not well-formed", story(&document, &error.to_string())));
        }
        let lists = |value: &dyn AnyValue| {
            serde_json::to_string(value).map_or(0, |it| it.matches('[').count())
        };
        let may_lose_bytes = traits.has_untagged_bytes && Loss::BytesAsText.is_in(self.format);
        let read = match (self.read)(&document) {
            Ok(read) if may_lose_bytes && lists(&*read) < lists(value) => return Ok(()),
            Ok(read) if !is_kept && self.agrees_with_json(&*read, expected) => return Ok(()),
            // What serde cannot give back may have the very document of a value that it can.
            Ok(read) if !is_kept && self.written(&*read).is_ok_and(|own| own == document) => {
                return Ok(());
            }
            Ok(read) => format!("{read:?}"),
            Err(_) if !is_kept || (document.is_empty() && Loss::EmptyList.is_in(self.format)) => {
                return Ok(());
            }
            Err(_) if has_key_twice() => return Ok(()),
            Err(error)
                if error.ends_with("found binary data") && keys::are_read_twice(self.shape) =>
            {
                return Ok(());
            }
            Err(error) => return Err(("refuses its own", story(&document, &error))),
        };
        let is_excused = || {
            let is_table = Loss::SkippedText.is_in(self.format);
            (is_table && skips_only_defaults(self.shape.read()) && has_blank_row(value))
                || ((!is_kept || narrowed(&read) == narrowed(original)) && has_key_twice())
                || (!is_kept && keys::are_not_all_text(original) && drops_some(expected, &read))
                || (without_null_entries(&read) == without_null_entries(original)
                    && Loss::RepeatedKey.is_in(self.format)
                    && keys::are_named_like_fields(self.shape, original))
                // No sample has this character, but it is the default of a `char`.
                || (Loss::ForbiddenCharacter.is_in(self.format) && read == original.replace("'\\0'", "'\u{fffd}'"))
        };
        // Where serde itself drops a `Some`, what else it drops depends on the order of the fields.
        if !is_right(&read) && !is_excused() && !drops_some(original, expected) {
            return Err(("reads another value", story(&document, &read)));
        }

        if self.format != "XML" || !is_kept || traits.needs_hints || has_key_twice() {
            return Ok(());
        }
        let Some(bare) = hints::foreign(&document, value) else { return Ok(()) };
        let Ok(read) = (self.read)(&bare) else { return Ok(()) };
        // The number 5 without its hint is the very document of the text "5". No reader can tell.
        let is_its_own = || self.written(&*read).is_ok_and(|own| hints::says_all(&own, &bare));
        let read = format!("{read:?}");
        // serde may then give it to another variant.
        let is_read_from = |json: &String| {
            (self.read_json)(json.as_bytes()).is_ok_and(|it| format!("{it:?}") == read)
        };
        if is_right(&read) || is_its_own() || hints::lookalikes(value).iter().any(is_read_from) {
            return Ok(());
        }
        Err(("reads another value without its hints", story(&bare, &read)))
    }

    /// What serde_json makes of a value.
    fn through_json(&self, value: &dyn AnyValue) -> Option<Box<dyn AnyValue>> {
        (self.read_json)(&serde_json::to_vec(value).ok()?).ok()
    }

    /// For a value that serde_json changes: a format can keep one part, and change another alike.
    fn agrees_with_json(&self, read: &dyn AnyValue, expected: &str) -> bool {
        let has_key_twice = || keys::are_repeated(&serde_json::to_string(read).unwrap_or_default());
        match self.through_json(read) {
            Some(changed) => format!("{changed:?}") == expected,
            None => Loss::RepeatedKey.is_in(self.format) && has_key_twice(),
        }
    }

    fn written(&self, value: &dyn AnyValue) -> Outcome<Vec<u8>> {
        let (mut output, write) = match self.writer {
            Writer::Formatter { output, write } => (output(), write),
            Writer::Browser => return form::submit(self.shape.read(), value),
        };
        let written = write(value, &mut output).and_then(|()| output.finish());
        written.map(|(bytes, _)| bytes).map_err(|error| error.to_string())
    }
}

/// Whether a `Some` of `original` is not in `changed`. Both are shown by `Debug`.
fn drops_some(original: &str, changed: &str) -> bool {
    let options = |text: &str| {
        let words = text.split(|letter: char| !letter.is_alphabetic());
        words.filter(|it| matches!(*it, "Some" | "None")).map(|it| it == "Some").collect::<Vec<_>>()
    };
    changed.matches("Some(").count() < original.matches("Some(").count()
        || options(original).into_iter().zip(options(changed)).any(|(was, is)| was && !is)
}

/// Whether each column of a table has both `default` and `skip_serializing_if`.
fn skips_only_defaults(layout: &Layout) -> bool {
    match layout.required(Side::Read).kind() {
        Kind::List(row) => skips_only_defaults(row.read()),
        Kind::Record(record) => record.fields().iter().all(|field| {
            (field.has_default() && field.is_skippable())
                || skips_only_defaults(field.shape().read())
        }),
        _ => false,
    }
}

/// Whether a row has values, and all are empty.
fn has_blank_row(value: &dyn AnyValue) -> bool {
    let is_blank =
        |row: &Value| row.as_object().is_some_and(|it| !it.is_empty()) && has_no_text(row);
    match serde_json::to_value(value) {
        Ok(Value::Array(rows)) => rows.iter().any(is_blank),
        row => row.is_ok_and(|row| is_blank(&row)),
    }
}

/// The words of a value, with floats cut to 32 bits. An `f32` that lands in another variant's `f64`
/// is `0.1` by way of text, and `0.10000000149` by way of its bits.
fn narrowed(value: &str) -> Vec<String> {
    let narrow = |word: &str| match word.parse::<f32>() {
        Ok(float) if word.contains(['.', 'e']) => float.to_string(),
        _ => word.to_owned(),
    };
    value.split([' ', ',', '(', ')', '[', ']', '{', '}']).map(narrow).collect()
}

/// The words of a value, but for each entry of a map that holds nothing.
fn without_null_entries(value: &str) -> Vec<String> {
    let mut words = Vec::<String>::new();
    for word in narrowed(value).into_iter().filter(|word| !word.is_empty()) {
        let is_null = matches!(&*word, "None" | "Null");
        if words.pop_if(|key| is_null && key.ends_with("\":")).is_none() {
            words.push(word);
        }
    }
    words
}

fn on_one_line(document: &[u8]) -> String {
    match str::from_utf8(document) {
        Ok(text) => text.replace('\r', "\\r").replace('\n', "\\n"),
        Err(_) if document.starts_with(b"PK") => "a workbook".to_owned(),
        Err(_) => document.escape_ascii().to_string(),
    }
}
