//! `cargo bench --bench ratios [FILTER]`: conneg against the single-format code that it replaces.
//! It prints the tables of `docs/performance.md`, in their order.
//!
//! A filter is any part of a row's name, such as `"Read JSON"` or `prose`.
//! With `REPEAT=n`, it only runs conneg's side of each row `n` times, for callgrind to count.

mod accept;
mod compiling;
mod formats;
mod imports;
mod report;
mod requests;
mod workbooks;

use benches::{Work, is_wanted, race};

use self::report::Comparison;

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
        Self { name: name.into(), ours, peers, rounds: 151 }
    }

    fn measure(self) -> Vec<Comparison> {
        let (names, peers): (Vec<_>, Vec<_>) = self.peers.into_iter().unzip();
        let times =
            race(&mut [self.ours].into_iter().chain(peers).collect::<Vec<_>>(), self.rounds);
        let compare = |(peer, theirs): (_, &f64)| Comparison {
            name: self.name.clone(),
            peer,
            ours: times[0],
            theirs: *theirs,
        };
        names.into_iter().zip(&times[1..]).map(compare).collect()
    }
}

/// Prints one table, if the command line wants any of its rows.
fn table(rows: Vec<Row>, print: fn(&[Comparison])) {
    let rows = rows.into_iter().filter(|row| is_wanted(&row.name) && !row.peers.is_empty());
    if let Ok(times) = std::env::var("REPEAT") {
        return rows.for_each(|mut row| (row.ours)(times.parse().expect("REPEAT is a number")));
    }
    let comparisons: Vec<_> = rows.flat_map(Row::measure).collect();
    if !comparisons.is_empty() {
        print(&comparisons);
        println!();
    }
}

fn main() {
    table(formats::rows(), report::matrix);
    table(requests::rows(), report::list);
    table(accept::rows(), report::list);
    table(workbooks::rows().into_iter().chain(imports::rows()).collect(), report::list);
    compiling::print();
}
