//! A type's own list: the one on it or on its items, or else `Json, Xml`.

use std::any::Any;

use conneg_core::__private::Unlisted;
use conneg_core::{Input, Output, ReadError, Representable, RowReader, WriteError};
use conneg_formats::{Json, Xml};

use super::{Ability, Gate, Plain, Readers, Table, Writers};

/// Stands for the list of whatever type it is applied to.
#[derive(Debug)]
pub enum Own {}

/// A type that its own formatter list can write. Use it as a bound in generic code.
///
/// ```
/// use conneg::{Negotiation, Negotiator, Request, RequestHead, Writable};
///
/// fn body_for<T: Writable>(request: &dyn Request, value: &T) -> Option<Vec<u8>> {
///     let negotiation = Negotiation::<T>::new(&Negotiator::new(), request).ok()?;
///     Some(negotiation.write(value).ok()?.body)
/// }
///
/// assert_eq!(body_for(&RequestHead::get("/"), &[1, 2]).unwrap(), b"[1,2]");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written",
    note = "add `#[derive(Serialize, Representable)]` to it"
)]
pub trait Writable: Representable {
    #[doc(hidden)]
    type Writers: Writers<Self>;
}

impl<T: Representable<List: Writers<T>> + ?Sized> Writable for T {
    type Writers = T::List;
}

/// A type that its own formatter list can read. Use it as a bound in generic code.
///
/// ```
/// fn from_xml<T: conneg::Readable>(text: &str) -> Result<T, conneg::ReadError> {
///     conneg::read("application/xml", text.as_bytes())
/// }
///
/// assert_eq!(from_xml::<u8>("<count>7</count>")?, 7);
/// # Ok::<(), conneg::ReadError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a body",
    note = "add `#[derive(Deserialize, Representable)]` to it; it cannot have borrowed fields"
)]
pub trait Readable: Representable + Sized {
    #[doc(hidden)]
    type Readers: Readers<Self>;
}

impl<T: Representable<List: Readers<T>>> Readable for T {
    type Readers = T::List;
}

macro_rules! forward {
    ($outer:ty, [$($writes:tt)*] $writers:ty, [$($reads:tt)*] $readers:ty) => {
        impl<T: ?Sized> Writers<T> for $outer where $($writes)* {
            const ABILITIES: &'static [Ability] = <$writers as Writers<T>>::ABILITIES;
            const TABLE: Table = <$writers as Writers<T>>::TABLE;

            fn write(position: usize, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
                <$writers>::write(position, value, output)
            }
        }

        impl<T> Readers<T> for $outer where $($reads)* {
            const ABILITIES: &'static [Ability] = <$readers as Readers<T>>::ABILITIES;
            const TABLE: Table = <$readers as Readers<T>>::TABLE;

            fn read(position: usize, given: Option<&dyn Any>, input: &Input<'_>) -> Result<T, ReadError> {
                <$readers>::read(position, given, input)
            }

            fn row_reader(position: usize) -> Option<Box<dyn RowReader<T>>>
            where
                T: 'static,
            {
                <$readers>::row_reader(position)
            }
        }
    };
}

type Default = (Plain<Json>, Plain<Xml>);
type Closed = (Gate<Plain<Json>, false>,);

forward!(Unlisted, [Default: Writers<T>] Default, [Default: Readers<T>] Default);
forward!(Own, [T: Writable] T::Writers, [T: Readable] T::Readers);
forward!(Gate<Own, true>, [T: Writable] T::Writers, [T: Readable] T::Readers);
forward!(Gate<Own, false>, [] Closed, [] Closed);
