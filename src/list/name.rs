//! What a bare name in a list means where both conneg and the application could have a formatter
//! of that name. The macros look the name up twice, and keep the application's if it is a formatter.

use std::marker::PhantomData;

use conneg_core::Formatter;

/// The formatters whose bare names always mean conneg's. The macros import them around every other
/// name, so that the compiler suggests one for a misspelling. A name added here would hide an
/// application's own.
pub mod reserved {
    #[cfg(feature = "cbor")]
    pub use conneg_formats::Cbor;
    #[cfg(feature = "form")]
    pub use conneg_formats::Form;
    #[cfg(feature = "msgpack")]
    pub use conneg_formats::MsgPack;
    pub use conneg_formats::{Csv, DataContract, Html, Json, Jsonp, NdJson, VCard, Xml};
}

/// An entry's name, looked up among the application's names first, or else among conneg's first.
pub trait Lookup<const OWN_FIRST: bool> {
    /// The type of that name.
    type Found: ?Sized;
}

/// The lookup that an entry goes by.
pub trait Resolved {
    /// The type that it found.
    type Formatter;
}

/// Asks whether `T` is a formatter. The inherent constant hides that of [`NotAFormatter`].
pub struct Candidate<T: ?Sized>(PhantomData<T>);

impl<F: Formatter> Candidate<F> {
    /// It is.
    pub const IS_FORMATTER: bool = true;
}

/// What [`Candidate`] says of any other type, such as axum's `Multipart`.
pub trait NotAFormatter {
    /// It is not.
    const IS_FORMATTER: bool = false;
}

impl<T: ?Sized> NotAFormatter for Candidate<T> {}
