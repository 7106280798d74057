//! What compiles, round-trips: checked on types that are made up from a seed.
//!
//! `CONNEG_TYPES=2000 cargo test --workspace --test generated -- --nocapture` tries that many with a
//! new seed, or with `CONNEG_SEED`. It lists each type that fails, and shrinks the smallest.
//! `CONNEG_REPLAY=12,34` tries just the types that were listed with those numbers, and
//! `CONNEG_FORMATS=XML,CSV` leaves the other formats out.

mod caps;
mod generate;
mod model;
mod program;
mod shrink;
mod tagged;
mod tally;
mod vocabulary;

use std::hash::{BuildHasher, RandomState};
use std::sync::Mutex;

use generated::{Failure, Loss};

use crate::model::Declaration;
use crate::program::{Mode, Workshop};
use crate::tally::{Tally, describe};

/// The ordinary run.
const QUICK: (u64, u64) = (400, 3000);

/// How many outermost types share a program.
const BATCH: usize = 40;

/// Checks the type of each seed until `count` have compiled, on every core.
fn search(workshop: &Workshop, count: usize, seeds: impl Iterator<Item = u64> + Send) -> Tally {
    // The types that are checked or under way, and the source of more.
    let (plan, tally) = (Mutex::new((0, seeds)), Mutex::new(Tally::default()));
    let next_batch = || {
        let (planned, seeds) = &mut *plan.lock().unwrap();
        let mut batch = Vec::new();
        while batch.len() < BATCH
            && *planned < count
            && let Some(seed) = seeds.next()
        {
            let case = generate::declaration(seed);
            *planned += case.all().len();
            batch.push((seed, case));
        }
        (!batch.is_empty()).then(|| batch.into_iter().unzip::<_, _, Vec<_>, Vec<_>>())
    };
    let work = |worker: usize| {
        while let Some((seeds, cases)) = next_batch() {
            let outcomes = workshop.run(&format!("search-{worker}"), &cases, Mode::Search);
            let mut tally = tally.lock().unwrap();
            for ((seed, case), outcome) in seeds.into_iter().zip(&cases).zip(outcomes) {
                plan.lock().unwrap().0 -= if outcome.is_err() { case.all().len() } else { 0 };
                tally.add(seed, case, outcome);
            }
            println!("-- {} types so far, with {} failures\n", tally.types, tally.failures.len());
            assert!(
                tally.not_compiled < BATCH / 2 + tally.types / 4,
                "too many types do not compile"
            );
        }
    };
    std::thread::scope(|scope| {
        for worker in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(move || work(worker));
        }
    });
    tally.into_inner().unwrap()
}

/// The smallest of `cases` that fails as `kind`.
fn smallest(
    workshop: &Workshop,
    cases: Vec<Declaration>,
    kind: &str,
    mode: Mode,
) -> Option<(Declaration, Failure)> {
    let outcomes = workshop.run("shrink", &cases, mode);
    let failing = cases.into_iter().zip(outcomes).filter_map(|(case, outcome)| {
        let failures = outcome.ok()?.pop()?.failures;
        Some((case, failures.into_iter().find(|failure| failure.kind == kind)?))
    });
    failing.min_by_key(|(case, _)| case.source("").len())
}

/// The numbers in an environment variable.
fn setting(name: &str) -> Option<Vec<u64>> {
    let text = std::env::var(name).ok()?;
    let number = |it: &str| it.parse().unwrap_or_else(|_| panic!("{name}: {it:?} is no number"));
    Some(text.split(',').map(number).collect())
}

#[test]
fn what_compiles_round_trips() {
    let new_seed = || RandomState::new().hash_one(0) >> 24;
    let (count, seed) = setting("CONNEG_TYPES").map_or(QUICK, |count| (count[0], new_seed()));
    let seed = setting("CONNEG_SEED").map_or(seed, |seed| seed[0]);
    let workshop = Workshop::new();
    let tally = match setting("CONNEG_REPLAY") {
        Some(seeds) => search(&workshop, usize::MAX, seeds.into_iter()),
        None => {
            println!("-- CONNEG_TYPES={count} CONNEG_SEED={seed}\n");
            search(&workshop, count as usize, seed..)
        }
    };
    let round_trips = tally.real_trips();
    let Tally { types, trips, json_documents, not_compiled, failures } = tally;
    println!("{}", caps::table(&trips));
    println!(
        "-- {types} types, {round_trips} real round trips, {json_documents} rewritten JSON documents, \
         {} failures; {not_compiled} more did not compile",
        failures.len()
    );
    assert!(round_trips > 10 * types, "too few of the values come back");

    let Some(mut found) = failures.into_iter().min_by_key(|(case, _)| case.source("").len()) else {
        // Among a few types, a single odd one can have any share of the trips.
        if types >= QUICK.0 as usize {
            let excesses = caps::excesses(&trips);
            assert!(excesses.is_empty(), "too many trips are excused:\n{}", excesses.join("\n"));
        }
        return;
    };
    let kind = found.1.kind.clone();
    while let Some(smaller) = smallest(&workshop, shrink::smaller(&found.0), &kind, Mode::Shrink) {
        found = smaller;
    }
    match smallest(&workshop, vec![found.0.clone()], &kind, Mode::Confirm) {
        Some((case, failure)) => {
            panic!("the smallest type that fails:\n{}", describe(&case, &failure))
        }
        None => panic!("this fails only behind `Erased`:\n{}", describe(&found.0, &found.1)),
    }
}

#[test]
fn the_losses_are_those_of_the_manual() {
    let manual = include_str!("../../../docs/formats.md");
    let section = manual.split("\n## ").find(|section| section.starts_with("Losses")).unwrap();
    let rows: Vec<_> = section.lines().filter(|line| line.starts_with("| ")).skip(1).collect();
    assert_eq!(rows.len(), Loss::TABLE.len(), "{rows:#?}");
    for (row, (_, formats, value)) in rows.iter().zip(Loss::TABLE) {
        assert!(row.starts_with(&format!("| {formats} | {value}")), "{row}");
    }
}
