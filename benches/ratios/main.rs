//! `cargo bench --bench ratios [FILTER]`: conneg against the single-format code that it replaces.
//!
//! A filter is any part of a row's name, such as `"Read JSON"` or `prose`.
//! With `REPEAT=n`, it only runs conneg's side of each row `n` times, for callgrind to count.

mod accept;
mod compiling;
mod formats;
mod imports;
mod requests;
mod workbooks;

use benches::{Work, duration, is_wanted, race};

/// Work that conneg and its peers have been checked to do alike.
struct Row {
    name: String,
    ours: Work<'static>,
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
    let rows = [
        accept::rows(),
        requests::rows(),
        formats::rows(),
        workbooks::rows(),
        imports::rows(),
        compiling::rows(),
    ];
    let rows =
        rows.into_iter().flatten().filter(|row| is_wanted(&row.name) && !row.peers.is_empty());
    if let Ok(times) = std::env::var("REPEAT") {
        return rows.for_each(|mut row| (row.ours)(times.parse().expect("REPEAT is a number")));
    }
    println!("| Work | Against | conneg | Peer | Ratio |\n|---|---|--:|--:|--:|");
    for Row { name, ours, peers, rounds } in rows {
        let (names, peers): (Vec<_>, Vec<_>) = peers.into_iter().unzip();
        let times = race(&mut [ours].into_iter().chain(peers).collect::<Vec<_>>(), rounds);
        for (peer, theirs) in names.iter().zip(&times[1..]) {
            let (ours, ratio, theirs) = (duration(times[0]), times[0] / theirs, duration(*theirs));
            println!("| {name} | {peer} | {ours} | {theirs} | {ratio:.2} |");
        }
    }
    compiling::print_binary_sizes();
}
