//! The settings that every entry has.
//!
//! A bad value has a check of its own. Here it gives way to a good one, so that the constants
//! that are built on it add nothing to that error.

use conneg_core::{Charset, Formatter, MediaType};

const PLAIN_TEXT: MediaType<'static> = MediaType::new("text/plain");

/// `kept` and then `added`, which together are `N` media types.
pub const fn media_types<const N: usize>(
    kept: &[MediaType<'static>],
    added: &[&'static str],
) -> [MediaType<'static>; N] {
    let mut all = [PLAIN_TEXT; N];
    let (start, end) = all.split_at_mut(kept.len());
    start.copy_from_slice(kept);
    let mut position = 0;
    while position < added.len() {
        if let Ok(media_type) = MediaType::parse(added[position]) {
            end[position] = media_type;
        }
        position += 1;
    }
    all
}

/// The charsets with these names.
pub const fn charsets<const N: usize>(names: [&str; N]) -> [Charset; N] {
    let mut all = [Charset::UTF_8; N];
    let mut position = 0;
    while position < N {
        if let Some(charset) = Charset::named(names[position]) {
            all[position] = charset;
        }
        position += 1;
    }
    all
}

/// Lets the compiler suggest these names for a misspelt setting, beside the formatter's own.
#[expect(missing_docs, reason = "only the names matter")]
pub trait CommonSettings: Sized {
    fn name<V>(self, _: V) -> Self {
        self
    }

    fn media_types<V>(self, _: V) -> Self {
        self
    }

    fn also<V>(self, _: V) -> Self {
        self
    }

    fn charsets<V>(self, _: V) -> Self {
        self
    }
}

impl<F: Formatter> CommonSettings for F {}
