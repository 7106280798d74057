//! Adds up the reports of a run, and prints each failure as it comes.

use generated::{Failure, WITHOUT_HINTS};

use crate::caps::ByFormat;
use crate::model::Declaration;
use crate::program::Outcome;

#[derive(Default)]
pub struct Tally {
    pub types: usize,
    pub trips: ByFormat,
    pub json_documents: usize,
    pub not_compiled: usize,
    pub failures: Vec<(Declaration, Failure)>,
}

impl Tally {
    pub fn add(&mut self, seed: u64, case: &Declaration, outcome: Outcome) {
        let reports = match outcome {
            Ok(reports) => reports,
            Err(error) => {
                // A macro's refusal has no code, and that of a constant has E0080.
                let is_refusal = error.starts_with("error:") || error.starts_with("error[E0080]");
                // serde's derive can ask for a `Default` that a type argument lacks.
                let is_serdes = error.contains(": Default` is not satisfied");
                assert!(
                    is_refusal || is_serdes,
                    "the derive wrote bad code: {error}\n{}",
                    case.source("")
                );
                self.not_compiled += 1;
                return println!("-- does not compile: {error}\n{}", case.source(""));
            }
        };
        for (position, declaration) in case.all().into_iter().enumerate() {
            self.types += 1;
            self.json_documents += reports[position].json_documents;
            for (format, trips) in &reports[position].trips {
                self.trips.entry(format.clone()).or_default().add(trips);
            }
            // A type fails with any that it holds, which says nothing new.
            let inner = reports[position + 1..position + declaration.all().len()].iter();
            let is_new = |new: &&Failure| {
                !inner.clone().flat_map(|it| &it.failures).any(|it| it.kind == new.kind)
            };
            for failure in reports[position].failures.iter().filter(is_new) {
                println!("-- CONNEG_REPLAY={seed}\n{}", describe(declaration, failure));
                self.failures.push((declaration.clone(), failure.clone()));
            }
        }
    }

    /// How many values came back from the documents that were written for them.
    pub fn real_trips(&self) -> usize {
        let as_written = self.trips.iter().filter(|(format, _)| *format != WITHOUT_HINTS);
        as_written.map(|(_, trips)| trips.real).sum()
    }
}

pub fn describe(declaration: &Declaration, failure: &Failure) -> String {
    format!("== {}\n{}{}\n", failure.kind, declaration.source(""), failure.story)
}

#[cfg(test)]
mod tests {
    use generated::{Excuse, Report, Trips};

    use super::*;
    use crate::{caps, generate};

    /// The tally of one case, each of whose types has these trips in `format`.
    fn tally(format: &str, real: usize, excuse: Excuse, excused: usize) -> Tally {
        let case = generate::declaration(0);
        let report = |_| {
            let trips = Trips { real, excused: [(excuse, excused)].into() };
            Report { trips: [(format.to_owned(), trips)].into(), ..Report::default() }
        };
        let mut tally = Tally::default();
        tally.add(0, &case, Ok(case.all().into_iter().map(report).collect()));
        tally
    }

    #[test]
    fn an_excused_trip_is_not_a_real_one() {
        let tally = tally("Form", 40, Excuse::NoForm, 8);
        assert_eq!(tally.real_trips(), 40 * tally.types);
        assert_eq!(tally.trips["Form"].total(), 48 * tally.types);
    }

    #[test]
    fn a_reader_that_refuses_all_xml_without_hints_is_over_the_cap() {
        let tally = tally(WITHOUT_HINTS, 0, Excuse::RefusedWithoutHints, 48);
        assert_eq!(
            caps::excesses(&tally.trips),
            ["XML without hints: RefusedWithoutHints excuses 100.00% of the trips, over 7%"]
        );
    }

    #[test]
    fn an_excuse_may_reach_its_cap_and_not_pass_it() {
        let excesses = |excused| {
            let tally = tally("NDJSON", 1000 - excused, Excuse::EmptyList, excused);
            caps::excesses(&tally.trips).len()
        };
        assert_eq!([10, 11].map(excesses), [0, 1]);
    }
}
