//! Writes one value in one format and reads it back. The trip is real, excused or a failure.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::codec::Codec;
use crate::erased::AnyValue;
use crate::shown::narrowed;
use crate::{Excuse, Report, Traits, WITHOUT_HINTS, hints};

/// A value on its way through a format. The texts are values as `Debug` shows them.
pub(crate) struct Trip<'a> {
    pub(crate) codec: &'a Codec,
    pub(crate) traits: Traits,
    pub(crate) value: &'a dyn AnyValue,
    pub(crate) original: &'a str,
    /// What serde_json makes of the value.
    pub(crate) expected: &'a str,
    /// The value with the default in each field that serde skips.
    pub(crate) as_read: &'a str,
}

/// What came of a trip in place of its value.
#[derive(Clone, Copy)]
pub(crate) enum Mishap<'a> {
    Unwritten,
    Refused { document: &'a [u8] },
    Changed { document: &'a [u8], read: &'a dyn AnyValue, shown: &'a str },
}

/// The excuse that a trip needed, if any. On failure, how it failed and the story.
type Verdict = Result<Option<Excuse>, (&'static str, String)>;

/// Tries one value, which is `as_read` without the fields that serde skips. Returns what serde_json
/// makes of it, if that is another value.
pub(crate) fn make(
    codec: &Codec,
    traits: Traits,
    value: &dyn AnyValue,
    as_read: &dyn AnyValue,
    report: &mut Report,
) -> Option<Box<dyn AnyValue>> {
    let from_json = codec.through_json(value);
    let (original, as_read) = (&format!("{value:?}"), &format!("{as_read:?}"));
    let expected = from_json.as_ref().map(|value| format!("{value:?}"));
    // An empty list says nothing of whether serde_json can read its items.
    let expected = expected.filter(|_| original != "[]");
    let compared = expected.as_ref().unwrap_or(original);
    let trip = Trip { codec, traits, value, original, expected: compared, as_read };
    let verdicts = match catch_unwind(AssertUnwindSafe(|| trip.verdicts())) {
        Ok(verdicts) if expected.is_some() => verdicts,
        // Where serde_json fails too, only a panic is a failure.
        Ok(_) => Vec::new(),
        Err(_) => vec![(codec.format, Err(("panics", String::new())))],
    };
    for (format, verdict) in verdicts {
        match verdict {
            Ok(excuse) => report.count(format, excuse),
            Err((how, story)) => {
                report.fail(format!("{format} {how}"), format!("value:    {original}\n{story}"));
            }
        }
    }
    from_json.filter(|_| !trip.is_kept())
}

impl Trip<'_> {
    /// Whether serde_json gives the value back as it was.
    pub(crate) fn is_kept(&self) -> bool {
        self.original == self.expected
    }

    /// The verdict in the codec's format. XML that has hints gets a second one, without them.
    fn verdicts(&self) -> Vec<(&'static str, Verdict)> {
        let format = self.codec.format;
        let document = match self.codec.written(self.value) {
            Ok(document) => document,
            Err(error) => {
                let excuse = Excuse::find(format, self, Mishap::Unwritten);
                let failure = ("cannot write", format!("error:    {error}"));
                return vec![(format, excuse.map(Some).ok_or(failure))];
            }
        };
        if matches!(format, "XML" | "DataContract")
            && let Err(error) = roxmltree::Document::parse(&String::from_utf8_lossy(&document))
        {
            let story = self.story(&document, &error.to_string());
            return vec![(format, Err(("is not well-formed", story)))];
        }
        let verdict = self.read_back(format, &document);
        let came_back = matches!(verdict, Ok(None | Some(Excuse::ForbiddenCharacter)));
        let mut verdicts = vec![(format, verdict)];
        if format == "XML"
            && self.is_kept()
            && came_back
            && let Some(bare) = hints::foreign(&document, self.value)
        {
            verdicts.push((WITHOUT_HINTS, self.read_back(WITHOUT_HINTS, &bare)));
        }
        verdicts
    }

    fn read_back(&self, format: &str, document: &[u8]) -> Verdict {
        let judge = |mishap, how, outcome| match Excuse::find(format, self, mishap) {
            Some(excuse) => Ok(Some(excuse)),
            None => Err((how, self.story(document, outcome))),
        };
        match &(self.codec.read)(document).map(|read| (format!("{read:?}"), read)) {
            Ok((shown, _)) if self.is_right(shown) => Ok(None),
            Ok((shown, read)) => {
                let mishap = Mishap::Changed { document, read: &**read, shown };
                judge(mishap, "reads another value", shown)
            }
            Err(error) => judge(Mishap::Refused { document }, "refuses its own", error),
        }
    }

    /// A value that serde_json changes may come back changed alike, or unchanged.
    fn is_right(&self, read: &str) -> bool {
        read == self.original
            || (!self.is_kept()
                && (read == self.as_read || narrowed(read) == narrowed(self.expected)))
    }

    fn story(&self, document: &[u8], outcome: &str) -> String {
        let (document, expected) = (on_one_line(document), self.expected);
        format!("document: {document}\nexpected: {expected}\noutcome:  {outcome}")
    }
}

fn on_one_line(document: &[u8]) -> String {
    match str::from_utf8(document) {
        Ok(text) => text.replace('\r', "\\r").replace('\n', "\\n"),
        Err(_) if document.starts_with(b"PK") => "a workbook".to_owned(),
        Err(_) => document.escape_ascii().to_string(),
    }
}
