//! Holds conneg's reading of JSON against serde_json's, on documents that neither would write.
//!
//! Wherever serde_json reads a value, conneg must read the same one, unless serde_json has
//! [lost a number](has_lost_a_number) on the way.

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
            (Ok(_), Ok(expected)) if has_lost_a_number(document, &**expected) => return,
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

/// Whether `document` has a whole number that serde_json reads as a float, and `read` lacks it.
///
/// An integer then refuses it, and a flattened `Option` or `DefaultOnError` drops that error: in
/// `{"id":1.0}` serde_json finds `None`. conneg finds the 1, or refuses a number that it cannot keep.
fn has_lost_a_number(document: &str, read: &dyn AnyValue) -> bool {
    let (sent, kept) =
        (Node::parse(document).into_numbers(), Node::of(read).map(Node::into_numbers));
    let count = |numbers: &[String], number: f64| {
        numbers.iter().filter(|text| text.parse() == Ok(number)).count()
    };
    let is_integer =
        |text: &str| text != "-0" && (text.parse::<u64>().is_ok() || text.parse::<i64>().is_ok());
    let floats =
        sent.iter().filter(|text| !is_integer(text)).filter_map(|text| text.parse::<f64>().ok());
    let mut whole = floats.filter(|number| number.fract() == 0.0);
    kept.is_some_and(|kept| whole.any(|number| count(&kept, number) < count(&sent, number)))
}
