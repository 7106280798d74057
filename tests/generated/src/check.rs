//! Puts values of one type through each format that fits it, and reports what became of them.

use conneg::Representable;
use conneg::formats::{Cbor, Csv, DataContract, Json, MsgPack, NdJson, Xlsx, Xml};
use serde::de::DeserializeOwned;

use crate::codec::{Codec, codec, form_codec};
use crate::json::Comparison;
use crate::sample::{Sample, Source};
use crate::{Erased, Report, trip};

/// How many values of a type each format gets.
const VALUES: usize = 48;

/// A workbook takes a hundred times as long as any other document, so it gets one value in these.
const WORKBOOK_STEP: usize = 8;

/// What the source of a type shows, and its shape does not.
#[derive(Debug, Default, Clone, Copy)]
pub struct Traits {
    /// Whether its XML may lose its meaning with its hints.
    pub needs_hints: bool,
    /// Whether it may have bytes within an untagged enum.
    pub has_untagged_bytes: bool,
}

/// Checks `T`, and a list of it as a table.
pub fn check<T: Sample + DeserializeOwned + Representable + 'static>(
    name: &str,
    traits: Traits,
) -> Report {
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
    report(name, traits, &codecs)
}

/// Checks a few types that need no generator. That also compiles each format's side of [`Erased`]
/// here, where generated programs find it ready.
pub fn check_standard_types() {
    check::<Erased<std::time::Duration>>("Duration", Traits::default()).print();
    check::<Erased<serde_json::Value>>("Value", Traits::default()).print();
}

fn report(name: &str, traits: Traits, codecs: &[Option<Codec>]) -> Report {
    let formats = std::env::var("CONNEG_FORMATS").ok();
    let is_wanted = |codec: &&Codec| {
        let is_named = |name: &str| name.eq_ignore_ascii_case(codec.format);
        formats.as_ref().is_none_or(|all| all.split(',').any(is_named))
    };
    let mut report = Report { name: name.to_owned(), ..Report::default() };
    for codec in codecs.iter().flatten().filter(is_wanted) {
        let step = if codec.format == "Xlsx" { WORKBOOK_STEP } else { 1 };
        let mut comparison = (codec.format == "JSON").then(|| Comparison::new(codec));
        for seed in (0..VALUES).rev().step_by(step) {
            let mut source = Source::new(seed as u64, seed / 4, codec.format);
            let as_read = (codec.sample)(&mut source.as_read());
            let value = (codec.sample)(&mut source);
            // What serde_json makes of a value that it changes is one that it keeps.
            if let Some(changed) = trip::make(codec, traits, &*value, &*as_read, &mut report) {
                trip::make(codec, traits, &*changed, &*changed, &mut report);
            }
            if let Some(comparison) = &mut comparison {
                comparison.add(&*value, seed as u64, &mut report);
            }
        }
    }
    report
}
