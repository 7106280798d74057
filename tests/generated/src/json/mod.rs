//! Holds conneg's reading of JSON against serde_json's, on documents that neither would write.
//!
//! Wherever serde_json reads a value, conneg must read the same one. Nothing here is excused.

mod rewrite;
mod tree;

use std::collections::BTreeSet;
use std::panic::catch_unwind;

use self::rewrite::{Rewrite, WHOLE_NUMBERS};
use self::tree::Node;
use crate::codec::Codec;
use crate::erased::AnyValue;
use crate::shown::are_equal_as_floats;
use crate::{Random, Report};

/// The documents that are made of each value. The plainest come first, so that a failure is named
/// for the least that it takes.
const REWRITES: &[Rewrite] = &[
    Rewrite::Nothing,
    Rewrite::Reversed,
    Rewrite::Shuffled,
    Rewrite::Shuffled,
    Rewrite::Shuffled,
    Rewrite::Lists,
    Rewrite::Lists,
    Rewrite::Numbers,
    Rewrite::Numbers,
    Rewrite::NumberFirst(WHOLE_NUMBERS[0]),
    Rewrite::NumberFirst(WHOLE_NUMBERS[1]),
    Rewrite::NumberFirst(WHOLE_NUMBERS[2]),
    Rewrite::Everything,
];

/// The two readers of one type.
pub(crate) struct Comparison<'a> {
    codec: &'a Codec,
    /// Small values have few rewritings, so many documents come up again.
    tried: BTreeSet<String>,
}

impl<'a> Comparison<'a> {
    pub(crate) fn new(codec: &'a Codec) -> Self {
        Self { codec, tried: BTreeSet::new() }
    }

    /// Gives both readers the JSON of `value`, rewritten in ways that depend on `seed` alone.
    pub(crate) fn add(&mut self, value: &dyn AnyValue, seed: u64, report: &mut Report) {
        let Some(tree) = Node::of(value) else { return };
        let mut random = Random(seed);
        for &rewrite in REWRITES {
            let document = rewrite.apply(&tree, &mut random);
            if !self.tried.contains(&document) {
                self.compare(&document, rewrite, report);
                self.tried.insert(document);
            }
        }
    }

    fn compare(&self, document: &str, rewrite: Rewrite, report: &mut Report) {
        let expected = (self.codec.read_json)(document.as_bytes());
        report.json_documents += usize::from(expected.is_ok());
        let read = self.codec.read;
        let (how, outcome) = match (catch_unwind(|| read(document.as_bytes())), &expected) {
            (Err(_), _) => ("panics", String::new()),
            // conneg reads more than serde_json does, such as `12.0` for an integer.
            (Ok(_), Err(_)) => return,
            (Ok(Ok(read)), Ok(expected)) if are_same(&*read, &**expected) => return,
            (Ok(Ok(read)), Ok(_)) => ("reads another value than serde_json", format!("{read:?}")),
            (Ok(Err(error)), Ok(_)) => ("refuses what serde_json reads", error),
        };
        let expected = expected.map_or_else(|error| error, |value| format!("{value:?}"));
        report.fail(
            format!("JSON {how}, {}", rewrite.description()),
            format!("document: {document}\nexpected: {expected}\noutcome:  {outcome}"),
        );
    }
}

/// Whether two values are the same, but for the digits of a decimal that serde_json loses by
/// reading it as an `f64`.
fn are_same(read: &dyn AnyValue, expected: &dyn AnyValue) -> bool {
    let (shown, shown_expected) = (format!("{read:?}"), format!("{expected:?}"));
    // A decimal is the only number that is written as a string, so the JSON pins down all others.
    let numbers = |value| Node::of(value).map(Node::into_numbers);
    shown == shown_expected
        || (are_equal_as_floats(&shown, &shown_expected) && numbers(read) == numbers(expected))
}
