//! `cargo bench --bench ratios [FILTER]`: conneg against the single-format code that it replaces.
//!
//! With `REPEAT=n`, it only runs conneg's side of each row `n` times, for callgrind to count.

mod accept;
mod compiling;
mod formats;
mod requests;

use benches::{Work, duration, is_wanted, race};

/// Work that conneg and its peers have been checked to do alike.
struct Row {
    name: String,
    ours: Work<'static>,
    /// The fastest of these counts.
    peers: Vec<(&'static str, Work<'static>)>,
    rounds: usize,
}

impl Row {
    fn new(
        name: impl Into<String>,
        ours: Work<'static>,
        peers: Vec<(&'static str, Work<'static>)>,
    ) -> Self {
        Self { name: name.into(), ours, peers, rounds: 301 }
    }
}

fn main() {
    let rows = [accept::rows(), requests::rows(), formats::rows(), compiling::rows()];
    let rows = rows.into_iter().flatten().filter(|row| is_wanted(&row.name));
    if let Ok(times) = std::env::var("REPEAT") {
        return rows.for_each(|mut row| (row.ours)(times.parse().expect("REPEAT is a number")));
    }
    println!("| Work | Against | conneg | Peer | Ratio |\n|---|---|--:|--:|---|");
    for Row { name, ours, peers, rounds } in rows {
        let (names, peers): (Vec<_>, Vec<_>) = peers.into_iter().unzip();
        let times = race(&mut [ours].into_iter().chain(peers).collect::<Vec<_>>(), rounds);
        let (peer, theirs) =
            names.iter().zip(&times[1..]).min_by(|a, b| a.1.total_cmp(b.1)).expect("a peer");
        let ratio = match times[0] / theirs {
            share if share < 0.75 => format!("{:.1} times faster", 1.0 / share),
            share => format!("{share:.2} of its time"),
        };
        println!("| {name} | {peer} | {} | {} | {ratio} |", duration(times[0]), duration(*theirs));
    }
}
