//! Where encoded bytes go: the end of the buffer, or room that was made there for a whole field.

/// Text up to this length is short.
pub(super) const SHORT: usize = 15;

/// Enough for two short texts with their heads.
const ROOM: usize = 2 * (1 + SHORT);

/// Takes a few bytes at a time.
pub(super) trait Out {
    fn put(&mut self, bytes: &[u8]);

    #[inline]
    fn push(&mut self, byte: u8) {
        self.put(&[byte]);
    }
}

impl Out for Vec<u8> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

/// Room at the end of the buffer. It is filled with no further check that the buffer must grow,
/// which would be most of the work for a small field.
pub(super) struct Room<'o> {
    bytes: &'o mut [u8; ROOM],
    used: usize,
}

impl Room<'_> {
    /// Whether `out` has room to spare.
    #[inline]
    pub fn is_in(out: &Vec<u8>) -> bool {
        out.capacity().wrapping_sub(out.len()) >= ROOM
    }

    /// Appends what `fill` puts in the room.
    #[inline]
    pub fn fill(out: &mut Vec<u8>, fill: impl FnOnce(&mut Room<'_>)) {
        let start = out.len();
        out.extend_from_slice(&[0; ROOM]);
        let Some(bytes) = out.last_chunk_mut() else { return };
        let mut room = Room { bytes, used: 0 };
        fill(&mut room);
        let used = room.used;
        out.truncate(start + used);
    }

    /// Puts a head and short text. The text goes as its two ends, which may overlap, since copies
    /// of a fixed size need no call of `memcpy`.
    #[inline(always)]
    pub fn short_text(&mut self, head: u8, text: &[u8]) {
        fn ends<const N: usize>(room: &mut [u8], text: &[u8]) {
            room[..N].copy_from_slice(&text[..N]);
            room[text.len() - N..][..N].copy_from_slice(&text[text.len() - N..]);
        }
        self.push(head);
        let room = &mut self.bytes[self.used..][..SHORT];
        match text.len() {
            8.. => ends::<8>(room, text),
            4.. => ends::<4>(room, text),
            2.. => ends::<2>(room, text),
            1 => room[0] = text[0],
            0 => {}
        }
        self.used += text.len();
    }
}

impl Out for Room<'_> {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.bytes[self.used..][..bytes.len()].copy_from_slice(bytes);
        self.used += bytes.len();
    }
}
