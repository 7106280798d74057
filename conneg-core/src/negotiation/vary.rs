//! The names for a Vary header.

use std::borrow::Cow;
use std::fmt;

const COMMON: [&str; 4] = ["Accept", "Accept-Charset", "X-Requested-With", "Accept-Language"];

/// The value for each set of [`COMMON`] that has Accept, so that the usual response allocates nothing.
const COMMON_VALUES: [&str; 8] = [
    "Accept",
    "Accept, Accept-Charset",
    "Accept, X-Requested-With",
    "Accept, Accept-Charset, X-Requested-With",
    "Accept, Accept-Language",
    "Accept, Accept-Charset, Accept-Language",
    "Accept, X-Requested-With, Accept-Language",
    "Accept, Accept-Charset, X-Requested-With, Accept-Language",
];

/// The request headers that a choice depends on. It displays as the value of a Vary header.
///
/// ```
/// let vary = conneg::Vary::new().and("Accept").and("HX-Request").and("accept");
/// assert_eq!(vary.to_string(), "Accept, HX-Request");
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Vary {
    /// One bit for each of [`COMMON`].
    common: u8,
    others: Vec<String>,
}

impl Vary {
    /// No headers.
    pub const fn new() -> Self {
        Self { common: 0, others: Vec::new() }
    }

    #[inline]
    pub(super) const fn accept(charset: bool, requested_with: bool) -> Self {
        Self { common: 1 | (charset as u8) << 1 | (requested_with as u8) << 2, others: Vec::new() }
    }

    /// Adds a header's name, unless it is there.
    #[must_use]
    pub fn and(mut self, name: &str) -> Self {
        if let Some(bit) = COMMON.iter().position(|common| common.eq_ignore_ascii_case(name)) {
            self.common |= 1 << bit;
        } else if !self.others.iter().any(|other| other.eq_ignore_ascii_case(name)) {
            self.others.push(name.to_owned());
        }
        self
    }

    /// The names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let common = COMMON.into_iter().enumerate().filter(|(bit, _)| self.common >> bit & 1 == 1);
        common.map(|(_, name)| name).chain(self.others.iter().map(String::as_str))
    }

    /// The value of the Vary header.
    #[inline(always)]
    pub fn value(&self) -> Cow<'static, str> {
        if self.common & 1 == 1 && self.others.is_empty() {
            return Cow::Borrowed(COMMON_VALUES[usize::from(self.common >> 1)]);
        }
        Cow::Owned(self.names().collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Display for Vary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.value())
    }
}
