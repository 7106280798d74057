//! Compile errors. The macros call these in constants that are spanned on the user's own code, so
//! a panic here is an error there.

#[cfg(feature = "__web")]
pub(crate) mod handler;
pub(crate) mod message;
mod probe;
mod returnable;
mod types;

use conneg_core::{Charset, Entry, MediaType};
pub use probe::{Fallback, Known, OrDynamic, Probe};
pub use returnable::{Returnable, needs_derive};
pub use types::{Sample, TypeReport, Verdict};

use self::message::{Message, fail};

/// The checks that need no report. They belong to a type because a call that starts with `<` can
/// be placed on the user's code, whatever the path to conneg is.
pub enum Check {}

impl Check {
    /// Fails if an entry before the one at `position` has its name.
    #[track_caller]
    pub const fn name(entries: &[Entry<'_>], position: usize) {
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

    /// Fails if `text` is not a media type that can be offered.
    #[track_caller]
    pub const fn media_type(text: &str) {
        let _ = MediaType::new(text);
    }

    /// Fails if there is no such charset.
    #[track_caller]
    pub const fn charset(name: &str) {
        let _ = Charset::new(name);
    }
}
