//! Compile errors. The macros call these in constants that are spanned on the user's own code, so
//! a panic here is an error there.

#[cfg(feature = "__web")]
pub(crate) mod handler;
mod message;
mod probe;
mod types;

use conneg_core::Entry;
pub use probe::{Fallback, Probe};
pub use types::{Sample, TypeReport, Verdict};

use self::message::{Message, fail};

/// Fails if an entry before the one at `position` has its name.
#[track_caller]
pub const fn check_name(entries: &[Entry<'_>], position: usize) {
    let name = entries[position].name();
    let mut earlier = entries.split_at(position).0;
    while let [entry, later @ ..] = earlier {
        if entry.name().eq_ignore_ascii_case(name) {
            let advice = "\". Remove one, or give this one another with `(name = \"…\")`";
            fail(&Message::of(&["two formatters in this list are named \"", name, advice]));
        }
        earlier = later;
    }
}
