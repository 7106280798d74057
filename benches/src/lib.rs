//! What the benchmarks share: the records, and a fair way to time two things.

mod records;

use std::hint::black_box;
use std::time::{Duration, Instant};

pub use self::records::{
    Article, Order, Product, Reading, Review, articles, orders, products, readings, reviews,
};

/// Runs some work a number of times.
pub type Work<'a> = Box<dyn FnMut(u32) + 'a>;

/// Repeats `once`, and keeps the optimiser from dropping its result.
pub fn work<'a, R>(mut once: impl FnMut() -> R + 'a) -> Work<'a> {
    Box::new(move |times| (0..times).for_each(|_| drop(black_box(once()))))
}

/// The nanoseconds of each piece of work. They take turns of a few milliseconds, and each turn is
/// compared with the first work's in the same round, so that a change in the machine's speed
/// falls on all of them.
pub fn race(works: &mut [Work<'_>], rounds: usize) -> Vec<f64> {
    let time = |work: &mut Work<'_>, times| {
        let start = Instant::now();
        work(times);
        start.elapsed()
    };
    let per_turn = |work: &mut Work<'_>| {
        let mut counts = (0..24).map(|power| 1 << power);
        counts.find(|times| time(work, *times) > Duration::from_millis(1)).unwrap_or(1 << 24)
    };
    let counts: Vec<u32> = works.iter_mut().map(per_turn).collect();
    let mut samples = vec![Vec::new(); works.len()];
    for _ in 0..rounds {
        for ((work, times), samples) in works.iter_mut().zip(&counts).zip(&mut samples) {
            samples.push(time(work, *times).as_secs_f64() * 1e9 / f64::from(*times));
        }
    }
    let first = median(samples[0].clone());
    let against_first = |times: &Vec<f64>| {
        times.iter().zip(&samples[0]).map(|(time, first)| time / first).collect()
    };
    samples.iter().map(|times| first * median(against_first(times))).collect()
}

/// The middle one of `samples`.
pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// Nanoseconds in a unit that suits them.
pub fn duration(nanoseconds: f64) -> String {
    match nanoseconds {
        ..1e4 => format!("{nanoseconds:.0} ns"),
        ..1e7 => format!("{:.0} µs", nanoseconds / 1e3),
        _ => format!("{:.0} ms", nanoseconds / 1e6),
    }
}

/// Whether the command line names this part of a benchmark, or names none.
pub fn is_wanted(name: &str) -> bool {
    let mut filters =
        std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).peekable();
    filters.peek().is_none() || filters.any(|filter| name.contains(&filter))
}

/// The most memory that a process has had resident, in MB. It reads `/proc`, so it needs Linux.
pub fn peak_memory(process: u32) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim().trim_end_matches(" kB").parse::<f64>().unwrap() * 1024.0 / 1e6
}
