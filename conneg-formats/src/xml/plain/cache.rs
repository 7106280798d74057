//! Keeps what is worked out from a layout, so that each thread does that once for each type.

use std::cell::RefCell;
use std::rc::Rc;
use std::thread::LocalKey;

use conneg_core::shape::Layout;

/// Sorted by the address of the layout. It stays small, since a program has only so many types.
pub(super) struct LayoutCache<T>(RefCell<Vec<(usize, Rc<T>)>>);

impl<T> LayoutCache<T> {
    pub const fn new() -> Self {
        Self(RefCell::new(Vec::new()))
    }

    /// What `make` gave for `layout` the first time. `make` must not use the same cache.
    #[inline]
    pub fn get(
        cache: &'static LocalKey<Self>,
        layout: &'static Layout,
        make: impl Fn() -> T,
    ) -> Rc<T> {
        let address = std::ptr::from_ref(layout).addr();
        let cached = cache.try_with(|cache| {
            let mut entries = cache.0.borrow_mut();
            let at = entries.binary_search_by_key(&address, |(address, _)| *address);
            let at = at.unwrap_or_else(|at| {
                entries.insert(at, (address, Rc::new(make())));
                at
            });
            Rc::clone(&entries[at].1)
        });
        // The cache is gone while its thread shuts down.
        cached.unwrap_or_else(|_| Rc::new(make()))
    }
}
