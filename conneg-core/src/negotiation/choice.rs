use std::{error, fmt};

use super::lines::HEADER_LIMIT;
use super::{MediaType, Offer};
use crate::Charset;

/// The representation that a request gets.
#[derive(Debug, Clone, Copy)]
pub struct Choice<'a> {
    pub(super) offer: Offer<'a>,
    pub(super) charset: Option<Charset>,
    pub(super) reason: Reason,
}

impl<'a> Choice<'a> {
    /// The offer that won.
    #[inline]
    pub fn offer(&self) -> Offer<'a> {
        self.offer
    }

    /// The formatter's name.
    pub fn name(&self) -> &'a str {
        self.offer.name()
    }

    /// The media type, without a charset.
    #[inline]
    pub fn media_type(&self) -> &'a MediaType<'a> {
        self.offer.media_type()
    }

    /// The charset, or `None` for a binary format.
    #[inline]
    pub fn charset(&self) -> Option<Charset> {
        self.charset
    }

    /// The rule that made the choice.
    pub fn reason(&self) -> Reason {
        self.reason
    }
}

/// The rule that made a [`Choice`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The formatter claimed the request, as JSONP does for `?callback=`.
    Formatter,
    /// A [`Mapping`](crate::Mapping) matched.
    Mapping,
    /// A script asked with `X-Requested-With`, and for nothing in particular.
    Ajax,
    /// The Accept header gave it the highest weight.
    Accept,
    /// It is the type of the request's body.
    ContentType,
    /// Nothing else decided.
    FirstOffer,
    /// The application's own negotiator decided.
    Custom,
}

/// Why a request gets no representation.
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
