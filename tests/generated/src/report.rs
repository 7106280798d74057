//! What a generated program tells the test about one type.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Excuse;

/// The name under which XML is counted once its hints are taken out.
pub const WITHOUT_HINTS: &str = "XML without hints";

/// What [`check`](crate::check()) found.
#[derive(Default, Serialize, Deserialize)]
pub struct Report {
    /// The name that it was given.
    pub name: String,
    /// For each format, the round trips that were compared with serde_json's and did not fail.
    pub trips: BTreeMap<String, Trips>,
    /// How many rewritten JSON documents serde_json read, so that conneg had to.
    pub json_documents: usize,
    /// For each format and kind of failure, that with the shortest story.
    pub failures: Vec<Failure>,
}

/// A count of round trips in one format.
#[derive(Default, Serialize, Deserialize)]
pub struct Trips {
    /// Those whose value came back.
    pub real: usize,
    /// The others, by their excuse.
    pub excused: BTreeMap<Excuse, usize>,
}

/// A value that did not come back.
#[derive(Clone, Serialize, Deserialize)]
pub struct Failure {
    /// The format, and how it failed.
    pub kind: String,
    /// The value, the document and the outcome, a line each.
    pub story: String,
}

impl Report {
    /// Prints it as a line of JSON, for the test that runs the program.
    pub fn print(&self) {
        println!("{}", serde_json::to_string(self).unwrap());
    }

    pub(crate) fn count(&mut self, format: &str, excuse: Option<Excuse>) {
        let trips = self.trips.entry(format.to_owned()).or_default();
        match excuse {
            Some(excuse) => *trips.excused.entry(excuse).or_default() += 1,
            None => trips.real += 1,
        }
    }

    pub(crate) fn fail(&mut self, kind: String, story: String) {
        match self.failures.iter_mut().find(|known| known.kind == kind) {
            Some(known) if story.len() < known.story.len() => known.story = story,
            Some(_) => {}
            None => self.failures.push(Failure { kind, story }),
        }
    }
}

impl Trips {
    /// Real and excused ones together.
    pub fn total(&self) -> usize {
        self.real + self.excused.values().sum::<usize>()
    }

    /// Counts `more` too.
    pub fn add(&mut self, more: &Self) {
        self.real += more.real;
        for (excuse, count) in &more.excused {
            *self.excused.entry(*excuse).or_default() += count;
        }
    }
}
