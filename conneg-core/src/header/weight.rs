//! The `q` value of a header's item.

/// A preference from 0 (refused) to 1, in thousandths: the `q` of a header.
///
/// ```
/// use conneg::Weight;
///
/// assert_eq!(Weight::new(0.8).thousandths(), 800);
/// assert!(Weight::new(0.8) < Weight::ONE);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Weight(u16);

impl Weight {
    /// Refused.
    pub const ZERO: Self = Self(0);
    /// The heaviest.
    pub const ONE: Self = Self(1000);

    /// The nearest weight to `value`.
    pub const fn new(value: f32) -> Self {
        Self((value.clamp(0.0, 1.0) * 1000.0 + 0.5) as u16)
    }

    /// The weight, from 0 to 1000.
    pub const fn thousandths(self) -> u16 {
        self.0
    }

    #[inline]
    pub(crate) fn tenths(tenths: u8) -> Self {
        Self(u16::from(tenths) * 100)
    }

    /// Reads digits with an optional point.
    #[inline]
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let (mut thousandths, mut place, mut digits, mut above_zero) = (0u16, 1000, false, false);
        for &byte in text {
            match byte {
                b'.' if place == 1000 => place = 100,
                b'0'..=b'9' => {
                    thousandths = (thousandths + u16::from(byte - b'0') * place).min(1000);
                    digits = true;
                    above_zero |= byte != b'0';
                    if place < 1000 {
                        place /= 10;
                    }
                }
                _ => return None,
            }
        }
        digits.then_some(Self(thousandths.max(u16::from(above_zero))))
    }
}
