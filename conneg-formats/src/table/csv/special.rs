//! Finds the bytes that mean something in CSV, sixteen at a time: the delimiter, quotes, and
//! control characters, which line ends are.

use conneg_core::ByteSet;
use wide::u8x16;

pub(super) const WIDTH: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Special {
    delimiters: u8x16,
    /// The same bytes, for text that is shorter than [`WIDTH`].
    short: ByteSet<2, true>,
}

impl Special {
    pub fn new(delimiter: u8) -> Self {
        let short = ByteSet::of([delimiter, b'"']).and_controls();
        Self { delimiters: u8x16::splat(delimiter), short }
    }

    /// A bit for each special byte of `chunk`, the first byte's lowest.
    #[inline]
    fn marks(&self, chunk: &[u8; WIDTH]) -> u32 {
        let bytes = u8x16::from_array(*chunk);
        let controls = bytes.min(u8x16::splat(0x1f)).simd_eq(bytes);
        (controls | bytes.simd_eq(u8x16::splat(b'"')) | bytes.simd_eq(self.delimiters)).to_bitmask()
    }

    /// The same for the [`WIDTH`] bytes from `start` on. The end of `bytes` counts as special.
    #[inline]
    pub fn marks_at(&self, bytes: &[u8], start: usize) -> u32 {
        let rest = &bytes[start..];
        rest.first_chunk().map_or_else(|| self.marks_near_end(rest), |chunk| self.marks(chunk))
    }

    #[cold]
    fn marks_near_end(&self, rest: &[u8]) -> u32 {
        let mut chunk = [b'\n'; WIDTH];
        chunk[..rest.len()].copy_from_slice(rest);
        self.marks(&chunk)
    }

    /// Whether `bytes` have a special one.
    #[inline]
    pub fn is_in(&self, bytes: &[u8]) -> bool {
        let Some(last) = bytes.last_chunk() else { return self.short.is_in(bytes) };
        self.marks(last) != 0 || bytes.as_chunks().0.iter().any(|chunk| self.marks(chunk) != 0)
    }
}
