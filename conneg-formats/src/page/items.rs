//! The shapes that a formatter can write through a trait on their items: one item, or a list.

use conneg_core::Fit;
use conneg_core::shape::{Kind, Layout};

/// Whether `layout` is a collection, and not an item that happens to be a newtype around one.
pub(crate) const fn is_collection(layout: &Layout) -> bool {
    matches!(layout.kind(), Kind::List(_)) && layout.name().is_none()
}

/// Fits one item or a plain list of items, and else gives `advice`.
pub(crate) const fn one_or_list(layout: &Layout, advice: &'static str) -> Fit {
    let item = match layout.kind() {
        Kind::List(item) if is_collection(layout) => item.written(),
        _ => layout,
    };
    match item.kind() {
        Kind::List(_) | Kind::Option(_) if item.name().is_none() => {
            Fit::no("nested or optional", advice)
        }
        _ => Fit::YES,
    }
}
