use std::ops::ControlFlow;

use super::accept::{self, Summary};
use super::lines::{Headers, Lines};
use super::mapping::{self, Mapping};
use super::{Choice, ContentType, Offer, Offers, Reason, Refusal, Request, Vary, Weight};

/// Chooses a representation. [`Negotiator`] is the standard one, and your own can wrap it.
pub trait Negotiate: Send + Sync + 'static {
    /// The offer and charset that `request` gets.
    ///
    /// # Errors
    ///
    /// When it gets none.
    fn negotiate<'a>(
        &self,
        request: &dyn Request,
        offers: Offers<'a>,
    ) -> Result<Choice<'a>, Refusal>;

    /// Every header that [`negotiate`](Self::negotiate) may read to choose among `offers` for a GET.
    fn vary(&self, offers: Offers<'_>) -> Vary;

    /// The path extensions that must be taken off before routing. A wrapper passes on those of
    /// the negotiator inside it.
    fn path_extensions(&self) -> Vec<String>;

    /// A URL, relative to that of `request`, that asks for `offer`, if there is one.
    fn link(&self, request: &dyn Request, offer: Offer<'_>) -> Option<String> {
        let _ = (request, offer);
        None
    }
}

/// The standard rules, in order: mappings, AJAX, Accept, strict mode, Content-Type, first offer.
///
/// Choosing allocates nothing, and takes time linear in the length of the headers.
#[derive(Debug, Clone)]
pub struct Negotiator {
    mappings: Vec<Mapping>,
    strict: bool,
    ajax: bool,
}

impl Default for Negotiator {
    fn default() -> Self {
        Self::new()
    }
}

impl Negotiator {
    /// The default policy: no mappings, the AJAX rule on, strict mode off.
    pub const fn new() -> Self {
        Self { mappings: Vec::new(), strict: false, ajax: true }
    }

    /// Whether to answer 406, in place of a fallback, when nothing asked for is on offer.
    #[must_use]
    pub const fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Whether `X-Requested-With: XMLHttpRequest` gets JSON when Accept is absent or `*/*`.
    #[must_use]
    pub const fn ajax(mut self, ajax: bool) -> Self {
        self.ajax = ajax;
        self
    }

    /// Adds a mapping. Of two that weigh the same, the first wins.
    #[must_use]
    pub fn mapping(mut self, mapping: Mapping) -> Self {
        self.mappings.push(mapping);
        self
    }

    #[inline(always)]
    fn decide<'a>(
        &self,
        request: &dyn Request,
        headers: &Headers<'_>,
        offers: &Offers<'a>,
    ) -> Option<(Offer<'a>, Reason)> {
        let accept = accept::judge(offers, headers.accept());
        if !self.mappings.is_empty()
            && let Some((offer, weight)) = self.by_mapping(request, offers).ok()?
            && accept.best.is_none_or(|(_, accepted)| accepted <= weight)
        {
            return Some((offer, Reason::Mapping));
        }
        if self.ajax
            && !headers.requested_with().is_absent()
            && let Some(offer) = by_ajax(headers.requested_with(), accept.header, offers)
        {
            return Some((offer, Reason::Ajax));
        }
        if let Some((offer, _)) = accept.best {
            return Some((offer, Reason::Accept));
        }
        if self.strict && accept.header.ranges > 0 {
            return None;
        }
        fall_back(request, (accept.header.ranges > 0).then(|| headers.accept()), offers)
    }

    fn by_mapping<'a>(
        &self,
        request: &dyn Request,
        offers: &Offers<'a>,
    ) -> Result<Option<(Offer<'a>, Weight)>, Refusal> {
        let mut best: Option<(Offer<'a>, Weight)> = None;
        let (mut url_missed, mut other_missed) = (false, false);
        for mapping in &self.mappings {
            let Some(hit) = mapping.apply(request, offers) else { continue };
            match hit.offer {
                Some(offer) if best.is_none_or(|(_, weight)| hit.weight > weight) => {
                    best = Some((offer, hit.weight));
                }
                Some(_) => {}
                None if mapping.reads_url() => url_missed = true,
                None => other_missed = true,
            }
        }
        if self.strict && best.is_none() && url_missed && !other_missed {
            return Err(Refusal::NotAcceptable);
        }
        Ok(best)
    }
}

#[inline]
fn is_json(offer: &Offer<'_>) -> bool {
    offer.media_type().is(b"application/json")
}

fn by_ajax<'a>(
    requested_with: Lines<'_>,
    accept: Summary,
    offers: &Offers<'a>,
) -> Option<Offer<'a>> {
    let is_indifferent = accept.ranges == 0 || (accept.ranges == 1 && accept.takes_anything);
    // Where JSON comes first, Vary leaves this header out, so it must not change the outcome.
    let would_go_unseen = accept.narrows && offers.iter().next().as_ref().is_some_and(is_json);
    let applies = is_indifferent && !would_go_unseen && requested_with.contain("XMLHttpRequest");
    offers.iter().find(is_json).filter(|_| applies)
}

/// The type of the request's body, or else the first offer, among those that Accept leaves.
fn fall_back<'a>(
    request: &dyn Request,
    accept: Option<Lines<'_>>,
    offers: &Offers<'a>,
) -> Option<(Offer<'a>, Reason)> {
    let sent = match request.method() {
        "GET" | "HEAD" => None,
        _ => request.header("content-type").and_then(ContentType::parse),
    };
    let (mut first, mut closest) = (None, None);
    if let Some(accept) = accept {
        accept::for_each_unrefused(offers, accept, |offer| {
            first = first.or(Some(offer));
            closest = sent.and_then(|sent| sent.closest(closest.into_iter().chain([offer])));
        });
    }
    if first.is_none() {
        first = offers.iter().next();
        closest = sent.and_then(|sent| sent.closest(offers.iter()));
    }
    let by_body = closest.map(|offer| (offer, Reason::ContentType));
    by_body.or(first.map(|offer| (offer, Reason::FirstOffer)))
}

impl Negotiate for Negotiator {
    #[inline]
    fn negotiate<'a>(
        &self,
        request: &dyn Request,
        offers: Offers<'a>,
    ) -> Result<Choice<'a>, Refusal> {
        let headers = Headers::find(request);
        headers.check_sizes()?;
        let offers = match offers.settle(request)? {
            ControlFlow::Break(choice) => return Ok(choice),
            ControlFlow::Continue(offers) => offers,
        };
        let (offer, reason) =
            self.decide(request, &headers, &offers).ok_or(Refusal::NotAcceptable)?;
        Ok(offer.choose_by(headers.accept_charset(), reason))
    }

    #[inline]
    fn vary(&self, offers: Offers<'_>) -> Vary {
        let charsets = offers.iter().any(|offer| offer.entry().charsets().len() > 1);
        let json_is_later = offers.iter().position(|offer| is_json(&offer)) > Some(0);
        let vary = Vary::accept(charsets, self.ajax && json_is_later);
        self.mappings.iter().fold(vary, |vary, mapping| mapping.add_headers(vary))
    }

    fn path_extensions(&self) -> Vec<String> {
        self.mappings.iter().filter_map(Mapping::path_extension).map(str::to_owned).collect()
    }

    fn link(&self, request: &dyn Request, offer: Offer<'_>) -> Option<String> {
        mapping::link(&self.mappings, request, offer)
    }
}
