//! The trait that gives a type its shape, and its implementations for other crates' types.

use crate::shape::{Kind, Layout, Shape};

/// A type whose shape is known at compile time. Derive it beside `Serialize` or `Deserialize`.
///
/// ```
/// use conneg::Representable;
///
/// #[derive(serde::Serialize, Representable)]
/// struct Product {
///     name: String,
/// }
///
/// assert_eq!(<Vec<Product>>::SHAPE.written().description(), "a list");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `Representable`",
    label = "conneg does not know the shape of this type",
    note = "if the type is yours, or holds one of yours, add `#[derive(Representable)]` to that",
    note = "for a type from uuid, chrono, time, jiff, rust_decimal, url, bytes or indexmap, turn on conneg's feature of that name",
    note = "for any other, say on the field what serde writes: `#[representable(as = String)]`, or `as = conneg::Dynamic` for any shape"
)]
pub trait Representable {
    /// The type inside any collections, pointers and `Option`s: `Product` for `Vec<Box<Product>>`.
    type Item: ?Sized;

    #[doc(hidden)]
    type List;

    /// How serde sees the type.
    const SHAPE: &'static Shape;

    #[doc(hidden)]
    const OUTLINE: &'static Shape = Self::SHAPE;

    /// The shape down to the fields of the next record, but not through a map.
    #[doc(hidden)]
    const INLINED: &'static Shape = Self::SHAPE;

    /// Calls `visit` with each [`Item`](Self::Item), in order.
    fn for_each_item(&self, visit: &mut dyn FnMut(&Self::Item));

    /// Appends each item, for a formatter that needs them all at once. `false` if it cannot.
    #[doc(hidden)]
    fn push_items<'a>(&'a self, _items: &mut Vec<&'a Self::Item>) -> bool {
        false
    }
}

/// The formatter list of a type that has none.
#[derive(Debug)]
pub enum Unlisted {}

/// Stands for any shape in `#[representable(as = conneg::Dynamic)]`.
///
/// ```
/// #[derive(serde::Serialize, conneg::Representable)]
/// struct Job {
///     // Another crate's type, which has `Serialize` but not `Representable`.
///     #[representable(as = conneg::Dynamic)]
///     name: std::ffi::OsString,
/// }
/// ```
#[derive(Debug)]
pub enum Dynamic {}

/// The items of `Representable` for a type that is not a collection.
macro_rules! single {
    () => {
        type Item = Self;
        type List = $crate::representable::Unlisted;

        fn for_each_item(&self, visit: &mut dyn FnMut(&Self)) {
            visit(self);
        }
    };
}

/// Implements `Representable` for types whose layout depends on no other type.
macro_rules! leaves {
    ($layout:expr => $($leaf:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl $crate::Representable for $leaf {
            const SHAPE: &'static $crate::shape::Shape = &$crate::shape::Shape::new($layout);
            single!();
        }
    )+};
}

/// Implements `Representable` for collections of `T` that serde writes as `$kind`.
macro_rules! collections {
    ($kind:ident => $([$($generics:tt)*] $collection:ty),+) => {$(
        impl<T: $crate::Representable, $($generics)*> $crate::Representable for $collection {
            type Item = T::Item;
            type List = T::List;
            const SHAPE: &'static Shape = &Shape::new(Layout::new(Kind::$kind(T::SHAPE)));
            const OUTLINE: &'static Shape = &Shape::new(Layout::new(Kind::$kind(T::OUTLINE)));
            const INLINED: &'static Shape = &Shape::new(Layout::new(Kind::$kind(T::INLINED)));

            fn for_each_item(&self, visit: &mut dyn FnMut(&Self::Item)) {
                self.iter().for_each(|item| item.for_each_item(visit));
            }

            fn push_items<'a>(&'a self, items: &mut Vec<&'a Self::Item>) -> bool {
                self.iter().all(|item| item.push_items(items))
            }
        }
    )+};
}

/// Implements `Representable` for maps from `K` to `V`.
macro_rules! maps {
    ($([$($generics:tt)*] $map:ty),+) => {$(
        impl<K: $crate::Representable, V: $crate::Representable, $($generics)*> $crate::Representable
            for $map
        {
            const SHAPE: &'static Shape = &Shape::new(Layout::new(Kind::Map(K::SHAPE, V::SHAPE)));
            const OUTLINE: &'static Shape =
                &Shape::new(Layout::new(Kind::Map(K::OUTLINE, V::OUTLINE)));
            const INLINED: &'static Shape = Self::OUTLINE;
            single!();
        }
    )+};
}

mod foreign;
mod parts;
mod standard;

leaves!(Layout::new(Kind::Dynamic) => Dynamic, serde_json::Value, serde_json::Number);
leaves!(Layout::new(Kind::Dynamic) => serde_json::value::RawValue);

#[diagnostic::do_not_recommend]
impl Representable for serde_json::Map<String, serde_json::Value> {
    const SHAPE: &'static Shape =
        &Shape::new(Layout::new(Kind::Map(String::SHAPE, Dynamic::SHAPE)));
    single!();
}
