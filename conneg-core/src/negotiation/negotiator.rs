//! The `Negotiate` trait, and the standard rules in their order.

use std::ops::ControlFlow;

use super::accept::{self, Ranges};
use super::lines::{Headers, Lines};
use super::mapping::{self, Mapping};
use super::{Choice, Offer, Offers, Reason, Refusal, Vary};
use crate::header::ContentType;
use crate::{Request, Weight};

/// Chooses a representation. [`Negotiator`] is the standard one, and your own can wrap it.
///
/// ```
/// use conneg::{Choice, Negotiate, Offers, Reason, Refusal, Request, Vary};
///
/// struct AlwaysFirst;
///
/// impl Negotiate for AlwaysFirst {
///     fn negotiate<'a>(
///         &self,
///         request: &dyn Request,
///         offers: Offers<'a>,
///     ) -> Result<Choice<'a>, Refusal> {
///         let first = offers.iter().next().ok_or(Refusal::NotAcceptable)?;
///         Ok(first.choose(request, Reason::Custom))
///     }
///
///     fn vary(&self, _: Offers<'_>) -> Vary {
///         Vary::new().and("Accept-Charset")
///     }
///
///     fn path_extensions(&self) -> Vec<String> {
///         Vec::new()
///     }
/// }
/// ```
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

    /// The keys of a query that it reads, which a handler's `Query` passes over. A wrapper passes on
    /// those of the negotiator inside it.
    fn query_keys(&self) -> Vec<String> {
        Vec::new()
    }

    /// A URL, relative to that of `request`, that asks for `offer`, if there is one.
    fn link(&self, request: &dyn Request, offer: Offer<'_>) -> Option<String> {
        let _ = (request, offer);
        None
    }
}

/// The standard rules, in order: mappings, AJAX, Accept, strict mode, Content-Type, first offer.
///
/// Choosing allocates nothing, and takes time linear in the length of the headers.
///
/// ```
/// use conneg::{Mapping, Negotiation, Negotiator, RequestHead};
///
/// let negotiator = Negotiator::new().strict(true).mapping(Mapping::query_name("format"));
/// let request = RequestHead::get("/count?format=xml");
/// assert_eq!(Negotiation::<u8>::new(&negotiator, &request)?.choice().name(), "xml");
/// # Ok::<(), conneg::Refusal>(())
/// ```
#[derive(Debug, Clone)]
pub struct Negotiator {
    mappings: Vec<Mapping>,
    strict: bool,
    strict_url: bool,
    ajax: bool,
    browsers_get_first: bool,
}

impl Default for Negotiator {
    fn default() -> Self {
        Self::new()
    }
}

impl Negotiator {
    /// The default policy: no mappings, the AJAX rule on, strict mode off.
    pub const fn new() -> Self {
        Self {
            mappings: Vec::new(),
            strict: false,
            strict_url: false,
            ajax: true,
            browsers_get_first: false,
        }
    }

    /// Whether to respond with 406, in place of a fallback, when nothing asked for is on offer.
    #[must_use]
    pub const fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Whether a format that the URL names must be on offer. `/orders/1.csv` for a value that is no
    /// table is then a 406 that lists the others, and not JSON. Accept stays lenient.
    ///
    /// ```
    /// use conneg::{Mapping, Negotiation, Negotiator, RequestHead};
    ///
    /// let negotiator = Negotiator::new().mapping(Mapping::query_name("format")).strict_url(true);
    /// assert!(Negotiation::<u8>::new(&negotiator, &RequestHead::get("/?format=csv")).is_err());
    /// ```
    #[must_use]
    pub const fn strict_url(mut self, strict_url: bool) -> Self {
        self.strict_url = strict_url;
        self
    }

    /// Whether `X-Requested-With: XMLHttpRequest` gets JSON when Accept is absent or `*/*`.
    #[must_use]
    pub const fn ajax(mut self, ajax: bool) -> Self {
        self.ajax = ajax;
        self
    }

    /// Whether a browser's address bar gets the first offer where no page is on offer. Otherwise it
    /// gets XML, which browsers rank above everything but a page.
    ///
    /// A browser is known by its Accept header, which names both `text/html` and
    /// `application/xhtml+xml`.
    ///
    /// ```
    /// use conneg::{Negotiation, Negotiator, RequestHead};
    ///
    /// let accept = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8";
    /// let request = RequestHead::get("/").with("Accept", accept);
    /// let negotiator = Negotiator::new().browsers_get_first(true);
    /// assert_eq!(Negotiation::<u8>::new(&negotiator, &request)?.choice().name(), "json");
    /// # Ok::<(), conneg::Refusal>(())
    /// ```
    #[must_use]
    pub const fn browsers_get_first(mut self, browsers_get_first: bool) -> Self {
        self.browsers_get_first = browsers_get_first;
        self
    }

    /// Adds a mapping. Of two that weigh the same, the first wins.
    #[must_use]
    pub fn mapping(mut self, mapping: Mapping) -> Self {
        self.mappings.push(mapping);
        self
    }

    #[inline(never)]
    fn by_every_rule<'a>(
        &self,
        request: &dyn Request,
        headers: &Headers<'_>,
        offers: Offers<'a>,
    ) -> Result<Choice<'a>, Refusal> {
        headers.check_sizes()?;
        let offers = match offers.settle(request)? {
            ControlFlow::Break(choice) => return Ok(choice),
            ControlFlow::Continue(offers) => offers,
        };
        let (offer, reason) =
            self.decide(request, headers, &offers).ok_or(Refusal::NotAcceptable)?;
        Ok(offer.choose_by(headers.accept_charset(), reason))
    }

    #[inline]
    fn decide<'a>(
        &self,
        request: &dyn Request,
        headers: &Headers<'_>,
        offers: &Offers<'a>,
    ) -> Option<(Offer<'a>, Reason)> {
        let accepted = accept::best(offers, headers.accept());
        if !self.mappings.is_empty()
            && let Some((offer, weight)) = self.by_mapping(request, offers).ok()?
            && accepted.is_none_or(|(_, accepted)| accepted <= weight)
        {
            return Some((offer, Reason::Mapping));
        }
        if self.ajax
            && !headers.requested_with().is_absent()
            && let Some(offer) = by_ajax(headers, offers)
        {
            return Some((offer, Reason::Ajax));
        }
        if let Some((offer, _)) = accepted {
            if self.browsers_get_first
                && let Some(choice) = for_browser(headers.accept(), offers)
            {
                return Some(choice);
            }
            return Some((offer, Reason::Accept));
        }
        if self.strict && accept::ranges(headers.accept()) != Ranges::None {
            return None;
        }
        fall_back(request, headers.accept(), offers)
    }

    fn by_mapping<'a>(
        &self,
        request: &dyn Request,
        offers: &Offers<'a>,
    ) -> Result<Option<(Offer<'a>, Weight)>, Refusal> {
        let mut best: Option<(Offer<'a>, Weight)> = None;
        let (mut url_missed, mut url_hit, mut other_missed) = (false, false, false);
        for mapping in &self.mappings {
            let Some(hit) = mapping.apply(request, offers) else { continue };
            url_hit |= hit.offer.is_some() && mapping.reads_url();
            match hit.offer {
                Some(offer) if best.is_none_or(|(_, weight)| hit.weight > weight) => {
                    best = Some((offer, hit.weight));
                }
                Some(_) => {}
                None if mapping.reads_url() => url_missed = true,
                None => other_missed = true,
            }
        }
        let is_strict = self.strict && best.is_none() && !other_missed;
        if url_missed && (is_strict || (self.strict_url && !url_hit)) {
            return Err(Refusal::NotAcceptable);
        }
        Ok(best)
    }
}

#[inline]
fn is_json(offer: &Offer<'_>) -> bool {
    offer.media_type().is(b"application/json")
}

fn by_ajax<'a>(headers: &Headers<'_>, offers: &Offers<'a>) -> Option<Offer<'a>> {
    let is_indifferent = match accept::ranges(headers.accept()) {
        // Where JSON comes first, Vary leaves X-Requested-With out, so it must not change the outcome.
        Ranges::Anything { has_parameters: true } => !is_json(&offers.iter().next()?),
        ranges => ranges != Ranges::Other,
    };
    let applies = is_indifferent && headers.requested_with().contain("XMLHttpRequest");
    offers.iter().find(is_json).filter(|_| applies)
}

/// What a browser gets: a page if there is one, and else the first offer that Accept leaves.
#[cold]
fn for_browser<'a>(accept: Lines<'_>, offers: &Offers<'a>) -> Option<(Offer<'a>, Reason)> {
    const PAGES: [&[u8]; 2] = [b"text/html", b"application/xhtml+xml"];
    let mut named = [false; 2];
    accept.for_each_item(|item| {
        for (is_named, page) in named.iter_mut().zip(PAGES) {
            *is_named |= item.name.eq_ignore_ascii_case(page) && item.weight > Weight::ZERO;
        }
    });
    if named.contains(&false) {
        return None;
    }
    let (mut first, mut page) = (None, None);
    accept::for_each_unrefused(offers, accept, |offer| {
        first = first.or(Some((offer, Reason::FirstOffer)));
        if PAGES.iter().any(|name| offer.media_type().is(name)) {
            page = page.or(Some((offer, Reason::Accept)));
        }
    });
    page.or(first)
}

/// The type of the request's body, or else the first offer, among those that Accept leaves.
fn fall_back<'a>(
    request: &dyn Request,
    accept: Lines<'_>,
    offers: &Offers<'a>,
) -> Option<(Offer<'a>, Reason)> {
    let sent = match request.method() {
        "GET" | "HEAD" => None,
        _ => request.header("content-type").and_then(ContentType::parse),
    };
    let (mut first, mut closest) = (None, None);
    if !accept.is_absent() {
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
        if offers.are_settled()
            && let Some(offer) =
                headers.accept_alone().and_then(|line| accept::obvious(&offers, line))
            && self.mappings.iter().all(|mapping| mapping.plainly_misses(request))
        {
            let charset = offer.entry().charsets().first().copied();
            return Ok(Choice { offer, charset, reason: Reason::Accept });
        }
        self.by_every_rule(request, &headers, offers)
    }

    #[inline]
    fn vary(&self, offers: Offers<'_>) -> Vary {
        let vary = Vary::accept(offers.has_charsets, self.ajax && offers.is_json_later);
        self.mappings.iter().fold(vary, |vary, mapping| mapping.add_headers(vary))
    }

    fn path_extensions(&self) -> Vec<String> {
        self.mappings.iter().filter_map(Mapping::path_extension).map(str::to_owned).collect()
    }

    fn query_keys(&self) -> Vec<String> {
        self.mappings.iter().filter_map(Mapping::query_key).map(str::to_owned).collect()
    }

    fn link(&self, request: &dyn Request, offer: Offer<'_>) -> Option<String> {
        mapping::link(&self.mappings, request, offer)
    }
}
