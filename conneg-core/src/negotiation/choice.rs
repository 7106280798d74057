//! The outcome of negotiation: an offer and a charset, and the rule that chose them.

use std::ops::ControlFlow;

use super::accept_charset;
use super::lines::Lines;
use super::offer::{Offer, Offers};
use super::refusal::Refusal;
use crate::{Charset, MediaType, Request, Stance};

/// The representation that a request gets.
///
/// ```
/// use conneg::{Charset, Negotiation, Negotiator, RequestHead};
///
/// let request = RequestHead::get("/").with("Accept", "text/xml").with("Accept-Charset", "utf-16");
/// let choice = Negotiation::<u8>::new(&Negotiator::new(), &request)?.choice();
/// assert_eq!(choice.media_type().as_str(), "text/xml");
/// assert_eq!(choice.charset(), Some(Charset::UTF_16));
/// # Ok::<(), conneg::Refusal>(())
/// ```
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
///
/// ```
/// use conneg::{Negotiation, Negotiator, Reason, RequestHead};
///
/// let request = RequestHead::new("POST", "/").with("Content-Type", "application/xml");
/// let choice = Negotiation::<u8>::new(&Negotiator::new(), &request)?.choice();
/// assert_eq!(choice.reason(), Reason::ContentType);
/// # Ok::<(), conneg::Refusal>(())
/// ```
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

impl<'a> Offer<'a> {
    /// Chooses this offer, in the charset that the request asks for.
    pub fn choose(self, request: &dyn Request, reason: Reason) -> Choice<'a> {
        self.choose_by(Lines::of(request, "accept-charset"), reason)
    }

    #[inline]
    pub(super) fn choose_by(self, accept_charset: Lines<'_>, reason: Reason) -> Choice<'a> {
        let charset = accept_charset::choose(self.entry().charsets(), accept_charset);
        Choice { offer: self, charset, reason }
    }
}

impl<'a> Offers<'a> {
    /// Whether [`settle`](Self::settle) would change nothing.
    #[inline]
    pub(super) fn are_settled(&self) -> bool {
        !self.has_stances
    }

    /// Asks the formatters that have a [stance](Formatter::STANCE): one wins, or some withdraw.
    #[doc(hidden)]
    #[inline]
    pub fn settle(self, request: &dyn Request) -> Result<ControlFlow<Choice<'a>, Self>, Refusal> {
        if self.has_stances { self.ask(request) } else { Ok(ControlFlow::Continue(self)) }
    }

    fn ask(mut self, request: &dyn Request) -> Result<ControlFlow<Choice<'a>, Self>, Refusal> {
        for offer in self.iter().filter(Offer::is_preferred) {
            match offer.entry().stance.map(|stance| stance(request)) {
                Some(Stance::Withdrawn) if offer.position() < 64 => {
                    self = self.without(offer.position())
                }
                Some(Stance::Wins) => {
                    return Ok(ControlFlow::Break(offer.choose(request, Reason::Formatter)));
                }
                Some(Stance::BadRequest(why)) => return Err(Refusal::BadRequest(why)),
                _ => {}
            }
        }
        self.has_stances = false;
        Ok(ControlFlow::Continue(self))
    }
}
