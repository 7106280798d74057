//! Finds the bytes that a formatter must escape, eight at a time.

const ONES: u64 = u64::from_ne_bytes([0x01; 8]);
const HIGHS: u64 = u64::from_ne_bytes([0x80; 8]);

/// A few bytes for a formatter to look for, such as those that it must escape.
///
/// It looks at eight bytes at a time. On text as short as names and cells, that beats both a loop
/// over bytes and the set-up of `memchr`.
///
/// ```
/// const MARKUP: conneg::ByteSet<2> = conneg::ByteSet::of([b'<', b'&']);
/// assert_eq!(MARKUP.position(b"fish & chips"), 5);
/// assert!(!MARKUP.is_in(b"plain"));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct ByteSet<const N: usize, const CONTROLS: bool = false> {
    /// Each byte, eight times.
    words: [u64; N],
}

impl<const N: usize> ByteSet<N> {
    /// The set of these bytes.
    ///
    /// # Panics
    ///
    /// If one is a space, which short text is padded with.
    #[inline]
    pub const fn of(bytes: [u8; N]) -> Self {
        let (mut words, mut index) = ([0; N], 0);
        while index < N {
            assert!(bytes[index] != b' ', "a `ByteSet` cannot hold a space");
            words[index] = ONES * bytes[index] as u64;
            index += 1;
        }
        Self { words }
    }

    /// Adds the control characters below a space.
    pub const fn and_controls(self) -> ByteSet<N, true> {
        ByteSet { words: self.words }
    }
}

impl<const N: usize, const CONTROLS: bool> ByteSet<N, CONTROLS> {
    /// The lowest set bit is in the first byte of the set. Higher ones can be false alarms.
    #[inline]
    fn marks(&self, word: u64) -> u64 {
        let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word;
        let controls = if CONTROLS { below(word, b' ') } else { 0 };
        self.words.iter().fold(controls, |marks, member| marks | below(word ^ member, 1)) & HIGHS
    }

    /// Where the first byte of the set is, or the length of `bytes`.
    #[inline]
    pub fn position(&self, bytes: &[u8]) -> usize {
        let mut rest = bytes;
        let marks = loop {
            let Some((chunk, later)) = rest.split_first_chunk() else {
                break self.marks(padded(rest));
            };
            match self.marks(u64::from_le_bytes(*chunk)) {
                0 => rest = later,
                marks => break marks,
            }
        };
        (bytes.len() - rest.len() + marks.trailing_zeros() as usize / 8).min(bytes.len())
    }

    /// Whether any byte of the set is in `bytes`.
    #[inline(always)]
    pub fn is_in(&self, bytes: &[u8]) -> bool {
        let Some(last) = bytes.last_chunk() else { return self.marks(padded(bytes)) != 0 };
        let mut marks = self.marks(u64::from_le_bytes(*last));
        let mut rest = &bytes[..bytes.len() - 1];
        while let (Some((chunk, later)), 0) = (rest.split_first_chunk(), marks) {
            (marks, rest) = (self.marks(u64::from_le_bytes(*chunk)), later);
        }
        marks != 0
    }
}

/// Fewer than eight bytes as a word, filled up with spaces.
#[inline]
fn padded(bytes: &[u8]) -> u64 {
    let length = bytes.len() % 8;
    let word = match (bytes.first_chunk(), bytes.last_chunk(), bytes) {
        (Some(first), Some(last), _) => {
            u64::from(u32::from_le_bytes(*first))
                | u64::from(u32::from_le_bytes(*last)) << (8 * (length % 4))
        }
        (.., [a, b, c]) => u64::from_le_bytes([*a, *b, *c, 0, 0, 0, 0, 0]),
        (.., [a, b]) => u64::from_le_bytes([*a, *b, 0, 0, 0, 0, 0, 0]),
        (.., [a]) => u64::from(*a),
        _ => 0,
    };
    word | (ONES * u64::from(b' ')) << (8 * length)
}

#[cfg(test)]
mod tests {
    use super::ByteSet;

    #[test]
    fn agrees_with_a_loop_over_bytes() {
        let set = ByteSet::of([b',', 0xef]).and_controls();
        let is_member = |byte: &u8| matches!(byte, ..b' ' | b',' | 0xef);
        for (length, filler) in
            (0..=25).flat_map(|length| [b' ', b'-', 0x80, 0xff].map(|filler| (length, filler)))
        {
            for (at, byte) in (0..=length).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
                let mut bytes = vec![filler; length];
                bytes.iter_mut().skip(at).step_by(3).for_each(|slot| *slot = byte);
                let expected = bytes.iter().position(is_member);
                assert_eq!(
                    (set.position(&bytes), set.is_in(&bytes)),
                    (expected.unwrap_or(length), expected.is_some())
                );
            }
        }
    }
}
