//! Whether a format can hold a type, worked out at compile time.

use crate::shape::Field;

/// How many misfits one compile reports for one formatter and type.
const KEPT: usize = 8;

/// Whether a formatter can handle a type, and if not, where and why.
///
/// A formatter works one out in a `const fn` over the type's [`Shape`](crate::shape::Shape).
/// The macros turn each [`Misfit`] into a compile error, or skip the formatter.
///
/// ```
/// use conneg::{Fit, Representable, shape::Layout};
///
/// const fn one_value(layout: &Layout) -> Fit {
///     if layout.is_scalar() { Fit::YES } else { Fit::no(layout.description(), "Send one value") }
/// }
///
/// assert!(one_value(u8::SHAPE.written()).is_yes());
/// assert!(!one_value(<Vec<u8>>::SHAPE.written()).is_yes());
/// ```
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Fit {
    // `None` keeps the usual case cheap for the compiler, which checks every value of a constant.
    misfits: Option<[Misfit; KEPT]>,
    count: usize,
}

/// One reason why a formatter cannot handle a type.
///
/// ```
/// use conneg::{Representable, Writes, formats::Csv};
///
/// #[derive(serde::Serialize, Representable)]
/// struct Order {
///     lines: Vec<String>,
/// }
///
/// let misfit = <Csv as Writes<Order>>::FIT.misfits()[0];
/// assert_eq!((misfit.field(), misfit.found()), (Some("lines"), "a list"));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Misfit {
    field: Option<&'static str>,
    inner_field: Option<&'static str>,
    found: &'static str,
    advice: &'static str,
}

impl Fit {
    /// The type fits.
    pub const YES: Self = Self { misfits: None, count: 0 };

    /// The type does not fit. The error reads "… it is `found`. `advice`".
    pub const fn no(found: &'static str, advice: &'static str) -> Self {
        let misfit = Misfit { field: None, inner_field: None, found, advice };
        Self { misfits: Some([misfit; KEPT]), count: 1 }
    }

    /// Blames a field, so that the compile error points at it.
    pub const fn at(mut self, field: &Field) -> Self {
        let mut index = 0;
        while let Some(misfits) = &mut self.misfits
            && index < self.count
        {
            let misfit = &mut misfits[index];
            if misfit.inner_field.is_none() {
                misfit.inner_field = misfit.field;
            }
            misfit.field = Some(field.label());
            index += 1;
        }
        self
    }

    /// Fits if both do.
    pub const fn and(mut self, other: Self) -> Self {
        let Some(theirs) = &other.misfits else { return self };
        let Some(ours) = &mut self.misfits else { return other };
        let mut index = 0;
        while index < other.count && self.count < KEPT {
            ours[self.count] = theirs[index];
            self.count += 1;
            index += 1;
        }
        self
    }

    /// Whether the type fits.
    pub const fn is_yes(&self) -> bool {
        self.count == 0
    }

    /// The first few reasons why it does not.
    pub const fn misfits(&self) -> &[Misfit] {
        match &self.misfits {
            Some(misfits) => misfits.split_at(self.count).0,
            None => &[],
        }
    }
}

impl Misfit {
    /// The Rust name of the type's own field that is to blame.
    pub const fn field(&self) -> Option<&'static str> {
        self.field
    }

    /// The field that is to blame inside [`field`](Self::field).
    pub const fn inner_field(&self) -> Option<&'static str> {
        self.inner_field
    }

    /// What is there, such as "a list".
    pub const fn found(&self) -> &'static str {
        self.found
    }

    /// What to do about it.
    pub const fn advice(&self) -> &'static str {
        self.advice
    }
}
