//! The constructors of shapes that take a type, and so stand above the trait.

use super::Representable;
use crate::shape::{Data, Field, Layout, Shape, Variant};

impl Shape {
    /// [`T::SHAPE`](Representable::SHAPE), for use at run time. Each place that names the constant
    /// can add a copy of the whole shape to the program, and this adds one in all.
    ///
    /// ```
    /// use conneg::shape::{Kind, Shape};
    ///
    /// assert!(matches!(Shape::of::<Vec<u8>>().written().kind(), Kind::List(_)));
    /// ```
    #[inline(never)]
    pub fn of<T: Representable + ?Sized>() -> &'static Self {
        T::SHAPE
    }
}

impl Field {
    /// A field of type `T`, called `label` in Rust and `name` by serde.
    pub const fn of<T: Representable + ?Sized>(label: &'static str, name: &'static str) -> Self {
        let mut field = const { Self::unnamed(T::OUTLINE, Shape::of::<T>) };
        field.label = label;
        field.name = name;
        field
    }

    /// Like [`of`](Self::of), with the fields of the next record in its [outline](Self::outline).
    pub const fn inlining<T: Representable + ?Sized>(
        label: &'static str,
        name: &'static str,
    ) -> Self {
        let mut field = Self::unnamed(T::INLINED, Shape::of::<T>);
        field.label = label;
        field.name = name;
        field
    }
}

impl Layout {
    /// Sets [`as_written`](Self::as_written) to the layout that `T` writes.
    #[must_use]
    pub const fn written_by<T: Representable + ?Sized>(mut self) -> Self {
        self.written_by = Some(Shape::of::<T>);
        self
    }
}

impl Variant {
    /// Sets [`Layout::as_written`] to the layout of the variant at `position` among those that `T` writes.
    #[doc(hidden)]
    #[must_use]
    pub const fn written_by<T: Representable + ?Sized>(mut self, position: u16) -> Self {
        if let Data::Own(layout) = &mut self.data {
            *layout = layout.written_by::<T>();
            layout.written_variant = Some(position);
        }
        self
    }
}
