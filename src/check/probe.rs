//! Asks whether concrete types implement a trait. An inherent constant whose bounds hold hides
//! the one of [`Fallback`].

use std::marker::PhantomData;

use conneg_core::shape::Layout;
use conneg_core::{Dynamic, Reads, Representable, Writes};

use super::returnable::Returnable;
use crate::list::{Ability, EntryReads, EntryWrites, Own, Readable, Writable};

/// A question about `A`, or about `A` and `B`.
pub struct Probe<A: ?Sized, B: ?Sized = ()>(PhantomData<A>, PhantomData<B>);

/// The results where a bound does not hold.
#[expect(missing_docs, reason = "each is described on `Probe`")]
pub trait Fallback {
    const WRITES: Ability = Ability::Unimplemented;
    const READS: Ability = Ability::Unimplemented;
    const OPENS_WRITER: bool = false;
    const OPENS_READER: bool = false;
    const OPENS_OWN_WRITERS: bool = false;
    const OPENS_OWN_READERS: bool = false;
    const CAN_WRITE: bool = false;
    const CAN_READ: bool = false;
    const IS_NEGOTIABLE: bool = false;
    const SUITS_AXUM: bool = false;
    const SUITS_ACTIX: bool = false;
    const IS_AXUM_RESPONSE: bool = false;
    const IS_ACTIX_RESPONSE: bool = false;
    const IS_TYPED_PATH: bool = false;
    const IS_PRECONDITIONS: bool = false;
    const IS_CONTENT: bool = false;
    const QUERY: Option<&'static Layout> = None;
    const IS_LANGUAGE: bool = false;
    const IS_REFUSED: bool = false;
    const IS_REPRESENTABLE: bool = false;
}

impl<A: ?Sized, B: ?Sized> Fallback for Probe<A, B> {}

impl<E: EntryWrites<T>, T: ?Sized> Probe<E, T> {
    /// Whether the entry writes the type.
    pub const WRITES: Ability = E::WRITES;
    /// Whether the entry can be asked.
    pub const OPENS_WRITER: bool = true;
}

impl<E: EntryReads<T>, T> Probe<E, T> {
    /// Whether the entry reads the type.
    pub const READS: Ability = E::READS;
    /// Whether the entry can be asked.
    pub const OPENS_READER: bool = true;
}

impl<T: Writable + ?Sized> Probe<Own, T> {
    /// Whether the type's own list can be asked to write it.
    pub const OPENS_OWN_WRITERS: bool = true;
}

impl<T: Readable> Probe<Own, T> {
    /// Whether the type's own list can be asked to read it.
    pub const OPENS_OWN_READERS: bool = true;
}

impl<T: Representable<Item: Returnable> + ?Sized> Probe<T> {
    /// Whether the type's own list already has a compile error, at the type.
    pub const IS_REFUSED: bool = T::Item::REPORT.is_refused();
}

impl<T: Representable + ?Sized> Probe<T> {
    /// Whether the type has a shape.
    pub const IS_REPRESENTABLE: bool = true;
}

/// The result of [`Probe::IS_REPRESENTABLE`], as a type.
pub enum Known<const HAS_SHAPE: bool> {}

/// Picks `T` if its shape is [`Known`].
pub trait OrDynamic<T: ?Sized> {
    /// `T`, or else [`Dynamic`].
    type Type: ?Sized;
}

impl<T: ?Sized> OrDynamic<T> for Known<true> {
    type Type = T;
}

impl<T: ?Sized> OrDynamic<T> for Known<false> {
    type Type = Dynamic;
}

impl<F: Writes<T>, T: ?Sized> Probe<F, T> {
    /// Whether the formatter writes the type.
    pub const CAN_WRITE: bool = F::FIT.is_yes();
}

impl<F: Reads<T>, T> Probe<F, T> {
    /// Whether the formatter reads the type.
    pub const CAN_READ: bool = F::FIT.is_yes();
}

/// Whether a formatter can write a concrete type, as a constant.
///
/// ```
/// use conneg::formats::{Csv, Json};
///
/// const _: () = assert!(conneg::can_write!(Json, Vec<Vec<u8>>));
/// const _: () = assert!(!conneg::can_write!(Csv, Vec<Vec<u8>>));
/// ```
#[macro_export]
macro_rules! can_write {
    ($formatter:ty, $value:ty $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::Fallback as _;
        $crate::__private::Probe::<$formatter, $value>::CAN_WRITE
    }};
}

/// Whether a formatter can read a concrete type, as a constant.
///
/// ```
/// use conneg::formats::{Html, Json};
///
/// const _: () = assert!(conneg::can_read!(Json, Vec<u8>));
/// const _: () = assert!(!conneg::can_read!(Html, Vec<u8>));
/// ```
#[macro_export]
macro_rules! can_read {
    ($formatter:ty, $value:ty $(,)?) => {{
        #[allow(unused_imports)]
        use $crate::__private::Fallback as _;
        $crate::__private::Probe::<$formatter, $value>::CAN_READ
    }};
}
