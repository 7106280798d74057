//! How often each excuse may be used. With no cap, a reader could pass by refusing everything.

use std::collections::BTreeMap;
use std::fmt::Write;

use generated::{Excuse, Trips};

/// The trips of a run, under the name of their format.
pub type ByFormat = BTreeMap<String, Trips>;

/// The share of a format's trips that an excuse may have, in percent.
///
/// An excuse tends to cover most values of a type or none, so its share swings with the seed. Each
/// cap is a little over the share that one run of 400 types in a thousand reaches.
fn cap(excuse: Excuse, format: &str) -> f64 {
    // Only about a quarter of the types fit these, so each type weighs more.
    let fits_few = matches!(format, "CSV" | "Xlsx" | "Form");
    match excuse {
        Excuse::NoForm => 7.0,
        Excuse::EmptyList => 1.0,
        Excuse::SharedKeyRefused if fits_few => 4.0,
        Excuse::SharedKeyRefused => 2.0,
        Excuse::SameText => 33.0,
        Excuse::NeedsHints => 38.0,
        Excuse::RefusedWithoutHints => 7.0,
        // Most runs need none of these. There is room for all the values of two types.
        Excuse::ForbiddenCharacter
        | Excuse::BytesAsText
        | Excuse::SkippedText
        | Excuse::SharedKeyChanged
        | Excuse::SharedKeyNone
        | Excuse::ChangedAlike
        | Excuse::ChangedAndRefused => {
            if fits_few {
                2.0
            } else {
                0.5
            }
        }
    }
}

fn percent(count: usize, trips: &Trips) -> f64 {
    100.0 * count as f64 / trips.total() as f64
}

/// A line for each excuse that is over its cap in some format.
pub fn excesses(all: &ByFormat) -> Vec<String> {
    let mut lines = Vec::new();
    for (format, trips) in all {
        for (&excuse, &count) in &trips.excused {
            let (share, cap) = (percent(count, trips), cap(excuse, format));
            if share > cap {
                lines.push(format!(
                    "{format}: {excuse:?} excuses {share:.2}% of the trips, over {cap}%"
                ));
            }
        }
    }
    lines
}

/// Each format's real trips, and under them the count of each excuse that was used.
pub fn table(all: &ByFormat) -> String {
    let mut text = format!("{:<24}{:>8}{:>9}{:>7}\n", "Format and excuse", "Trips", "Share", "Cap");
    for (format, trips) in all {
        writeln!(text, "{format:<24}{:>8}{:>8.2}%", trips.real, percent(trips.real, trips))
            .unwrap();
        for (&excuse, &count) in &trips.excused {
            let (share, cap) = (percent(count, trips), cap(excuse, format));
            let name = format!("{excuse:?}");
            writeln!(text, "  {name:<22}{count:>8}{share:>8.2}%{cap:>6}%").unwrap();
        }
    }
    text
}
