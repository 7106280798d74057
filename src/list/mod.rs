//! Formatter lists as types.
//!
//! A list is a tuple of entries. For a value type, it yields a constant [`Table`] for the
//! negotiator, and a `match` from the chosen position to that formatter.

mod entry;
#[cfg(feature = "__web")]
mod erased;
pub mod name;
mod own;
mod settings;
mod table;

use std::any::Any;

use conneg_core::{Entry, Input, Output, ReadError, RowReader, WriteError};
pub(crate) use entry::reader;
pub use entry::{
    Ability, Configured, EntryReads, EntryWrites, FormatterInfo, Gate, Listed, Of, Plain, ReadWith,
    WriteWith,
};
#[cfg(feature = "__web")]
pub(crate) use entry::{WritePage, no_reader};
#[cfg(feature = "__web")]
pub(crate) use erased::ErasedReaders;
pub use own::{Own, Readable, Writable};
pub use settings::{CommonSettings, charsets, media_types};
pub use table::Table;

/// A tuple of entries.
pub trait List {
    /// What the negotiator sees of each.
    const ENTRIES: &'static [Entry<'static>];
    /// Every entry. As a constant of the list, it is computed once for all the types that use it.
    const WHOLE: Table;

    /// The formatter at `position`, with its settings.
    fn formatter(position: usize) -> Option<Box<dyn Any>>;
}

/// A list that is applied to writing `T`.
#[diagnostic::on_unimplemented(
    message = "these formatters cannot all write `{T}`",
    note = "most formatters need `#[derive(Serialize, Representable)]` on `{T}`"
)]
pub trait Writers<T: ?Sized> {
    /// For each entry, whether it writes `T`.
    const ABILITIES: &'static [Ability];
    /// The entries that do.
    const TABLE: Table;

    /// Writes with the entry at `position`.
    fn write(position: usize, value: &T, output: &mut Output<'_>) -> Result<(), WriteError>;
}

/// A list that is applied to reading `T`.
#[diagnostic::on_unimplemented(
    message = "these formatters cannot all read `{T}`",
    note = "most formatters need `#[derive(Deserialize, Representable)]` on `{T}`"
)]
pub trait Readers<T> {
    /// For each entry, whether it reads `T`.
    const ABILITIES: &'static [Ability];
    /// The entries that do.
    const TABLE: Table;

    /// Reads with the entry at `position`. A `given` formatter of its type replaces its settings.
    fn read(position: usize, given: Option<&dyn Any>, input: &Input<'_>) -> Result<T, ReadError>;

    /// The reader of the entry at `position` for a body that is a list of `T`.
    fn row_reader(position: usize) -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static;
}

macro_rules! tuples {
    ([$($done:ident $position:tt)*]) => {};
    ([$($done:tt)*] $next:ident $at:tt $($rest:tt)*) => {
        tuples!(@impl $($done)* $next $at);
        tuples!([$($done)* $next $at] $($rest)*);
    };
    (@impl $($entry:ident $position:tt)+) => {
        impl<$($entry: Listed),+> List for ($($entry,)+) {
            const ENTRIES: &'static [Entry<'static>] = &[$($entry::ENTRY),+];
            const WHOLE: Table = Table::new(Self::ENTRIES, &[$($entry::INFO),+]);

            fn formatter(position: usize) -> Option<Box<dyn Any>> {
                match position {
                    $($position => Some($entry::formatter()),)+
                    _ => None,
                }
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: ?Sized, $($entry: EntryWrites<T>),+> Writers<T> for ($($entry,)+) {
            const ABILITIES: &'static [Ability] = &[$($entry::WRITES),+];
            const TABLE: Table = Self::WHOLE.applied(<Self as Writers<T>>::ABILITIES);

            fn write(position: usize, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
                match position {
                    $($position if let Some(write) = $entry::WRITE => write(value, output),)+
                    _ => Err(entry::no_writer()),
                }
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T, $($entry: EntryReads<T>),+> Readers<T> for ($($entry,)+) {
            const ABILITIES: &'static [Ability] = &[$($entry::READS),+];
            const TABLE: Table = Self::WHOLE.applied(<Self as Readers<T>>::ABILITIES);

            fn read(position: usize, given: Option<&dyn Any>, input: &Input<'_>) -> Result<T, ReadError> {
                match position {
                    $($position if let Some(read) = $entry::READ => read(given, input),)+
                    _ => Err(entry::no_reader()),
                }
            }

            fn row_reader(position: usize) -> Option<Box<dyn RowReader<T>>>
            where
                T: 'static,
            {
                match position {
                    $($position if const { $entry::READS.fits() } => $entry::row_reader(),)+
                    _ => None,
                }
            }
        }
    };
}

tuples!([] A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11 M 12 N 13 O 14 P 15);
