//! Keeps a parser linear that searches an unfinished row from its start whenever more arrives.

/// What may be searched in vain for any row. So one of 64 KiB, in packets of the usual size, is
/// read as soon as its last byte has come.
const FREE_BYTES: usize = 2 * 1024 * 1024;

/// Beyond that, how many times over a row may be searched.
const PASSES: usize = 16;

/// How many bytes a parser has searched since it last took any.
#[derive(Debug, Default)]
pub struct Rescans(usize);

impl Rescans {
    /// Whether the `waiting` bytes may be searched now. If not, more have to arrive first.
    pub fn allow(&self, waiting: usize) -> bool {
        self.0 <= waiting.saturating_mul(PASSES).saturating_add(FREE_BYTES)
    }

    /// Counts a search that took some bytes and left the others.
    pub fn count(&mut self, taken: usize, left: usize) {
        self.0 = if taken > 0 { 0 } else { self.0.saturating_add(left) };
    }
}
