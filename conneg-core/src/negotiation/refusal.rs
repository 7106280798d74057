//! Why negotiation fails.

use std::{error, fmt};

use crate::header::summary::HEADER_LIMIT;

/// Why a request gets no representation.
///
/// ```
/// use conneg::{Negotiation, Negotiator, RequestHead};
///
/// let request = RequestHead::get("/").with("Accept", "image/png");
/// let refusal = Negotiation::<u8>::new(&Negotiator::new().strict(true), &request).unwrap_err();
/// assert_eq!(refusal.status(), 406);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// Nothing on offer is acceptable: 406.
    NotAcceptable,
    /// The header of this lower-case name is over 16 KiB: 431.
    HeaderTooLarge(&'static str),
    /// A formatter found fault with the request: 400.
    BadRequest(&'static str),
}

impl Refusal {
    /// The HTTP status.
    pub const fn status(self) -> u16 {
        match self {
            Self::NotAcceptable => 406,
            Self::HeaderTooLarge(_) => 431,
            Self::BadRequest(_) => 400,
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAcceptable => formatter.write_str("no acceptable format is on offer"),
            Self::HeaderTooLarge(name) => {
                write!(
                    formatter,
                    "the {name} header is over the limit of {} KiB",
                    HEADER_LIMIT / 1024
                )
            }
            Self::BadRequest(why) => formatter.write_str(why),
        }
    }
}

impl error::Error for Refusal {}
