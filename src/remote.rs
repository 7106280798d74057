//! A wrapper for another crate's type, which cannot be given `#[derive(Representable)]`.

use conneg_core::__private::Unlisted;
use conneg_core::shape::Shape;
use conneg_core::{Dynamic, Representable};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::check::Returnable;

/// Another crate's `Serialize` or `Deserialize` type, as a handler's value, a body or a field.
///
/// Its shape is unknown, so it fits the formats that hold any shape, such as JSON and XML, and
/// not a table. serde sees only the `T`.
///
/// ```
/// use conneg::{Remote, negotiate};
/// # mod weather { #[derive(serde::Serialize)] pub struct Forecast { pub degrees: i8 } }
///
/// #[negotiate]
/// async fn forecast() -> Remote<weather::Forecast> {
///     Remote(weather::Forecast { degrees: 21 })
/// }
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[doc(alias = "Foreign", alias = "Serde")]
pub struct Remote<T>(pub T);

#[diagnostic::do_not_recommend]
impl<T> Representable for Remote<T> {
    type Item = Self;
    type List = Unlisted;
    const SHAPE: &'static Shape = Dynamic::SHAPE;

    fn for_each_item(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
    }
}

impl<T> Returnable for Remote<T> {}

impl<T: Serialize> Serialize for Remote<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Remote<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self)
    }
}
