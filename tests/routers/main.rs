//! Makes up routers and odd paths, and holds each answer under a path extension against that of
//! the same router with no mapping. `docs/architecture.md` lists the variables that steer it.

mod on_actix;
mod on_axum;
mod paths;
#[path = "../generated/src/random.rs"]
mod random;

use std::collections::BTreeMap;
use std::ops::Range;

use conneg::{Mapping, Negotiator, Policy};

const REQUESTS_PER_ROUTER: usize = 40;

fn policy(has_mapping: bool) -> Policy {
    let csv = Negotiator::new().mapping(Mapping::extension("csv", "text/csv"));
    if has_mapping { Policy::new(csv) } else { Policy::default() }
}

/// One seed for each router.
fn seeds() -> Range<u64> {
    let number = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let first = number("CONNEG_SEED", 0);
    first..first + number("CONNEG_ROUTERS", 1000)
}

/// What became of one request. Layers and handlers report it in the response's headers.
#[derive(Debug, PartialEq)]
struct Outcome {
    status: u16,
    handler: Option<usize>,
    /// The path and the parameters as the handler saw them.
    view: String,
    /// The guards that it passed, outermost last.
    passed: Vec<usize>,
}

impl Outcome {
    fn new(status: u16, lines: impl Fn(&str) -> Vec<String>) -> Self {
        let numbers = |name| lines(name).iter().map(|it| it.parse().unwrap()).collect::<Vec<_>>();
        let (handler, view) = (numbers("x-handler").pop(), lines("x-view").concat());
        Self { status, handler, view, passed: numbers("x-passed") }
    }
}

/// What a route's pattern does with the end of a path.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    /// It has `.csv`, or the dot before a parameter.
    Spelled,
    Tail,
    Fallback,
}

/// How often each rule applied, so that none passes only by never being tried.
#[derive(Default)]
struct Tally(BTreeMap<&'static str, usize>);

impl Tally {
    fn count(&mut self, rule: &'static str) {
        *self.0.entry(rule).or_default() += 1;
    }

    fn assert_tried(&self, rules: &[&str]) {
        println!("{:#?}", self.0);
        for rule in rules {
            let times = self.0.get(rule).copied().unwrap_or(0);
            assert!(times >= seeds().count() / 10, "\"{rule}\" applied only {times} times");
        }
    }
}
