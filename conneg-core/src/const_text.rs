//! Joins and compares text in a `const fn`, for compile errors and constant header values.

/// Text joined at compile time. What does not fit in `N` bytes is left off, piece by piece.
#[derive(Debug, Clone, Copy)]
pub struct ConstText<const N: usize> {
    bytes: [u8; N],
    length: usize,
}

impl<const N: usize> ConstText<N> {
    /// Joins `pieces`.
    pub const fn of(pieces: &[&str]) -> Self {
        Self { bytes: [0; N], length: 0 }.and(pieces)
    }

    /// Appends `pieces`.
    #[must_use]
    pub const fn and(mut self, mut pieces: &[&str]) -> Self {
        while let [piece, later @ ..] = pieces {
            pieces = later;
            let free = self.bytes.split_at_mut(self.length).1;
            if let Some((target, _)) = free.split_at_mut_checked(piece.len()) {
                target.copy_from_slice(piece.as_bytes());
                self.length += piece.len();
            }
        }
        self
    }

    /// The text so far.
    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}

/// `==` for a `const fn`.
pub const fn is_same(one: &str, other: &str) -> bool {
    let (mut one, mut other) = (one.as_bytes(), other.as_bytes());
    while let ([a, one_rest @ ..], [b, other_rest @ ..]) = (one, other)
        && *a == *b
    {
        (one, other) = (one_rest, other_rest);
    }
    one.is_empty() && other.is_empty()
}
