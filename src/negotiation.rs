//! One request's chosen format, and writing a value in it. This needs no web framework.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;

use conneg_core::__private::UrlContext;
use conneg_core::{Charset, Choice, Negotiate, Offers, Output, Refusal, Request, Vary, WriteError};

use crate::list::{Own, Table, Writable, Writers};

/// The format that one request gets for a `T`, ready to write it.
///
/// A handler can take it as an argument and respond by hand. It needs no web framework:
///
/// ```
/// use conneg::{Negotiation, Negotiator, RequestHead};
///
/// let request = RequestHead::get("/primes").with("Accept", "text/xml");
/// let negotiation = Negotiation::<[u32]>::new(&Negotiator::new(), &request)?;
/// let written = negotiation.write(&[2])?;
///
/// assert_eq!(written.content_type, "text/xml; charset=utf-8");
/// assert_eq!(written.body, b"<ArrayOfUnsignedInt><unsignedInt>2</unsignedInt></ArrayOfUnsignedInt>");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Negotiation<T: ?Sized, L = Own> {
    pub(crate) decision: Decision,
    pub(crate) vary: Vary,
    pub(crate) types: PhantomData<fn(&T) -> L>,
}

/// A value, written.
///
/// ```
/// use conneg::{Negotiation, Negotiator, Representation, RequestHead};
///
/// let negotiation = Negotiation::<bool>::new(&Negotiator::new(), &RequestHead::get("/"))?;
/// let Representation { content_type, body, .. } = negotiation.write(&true)?;
/// assert_eq!((&*content_type, &*body), ("application/json; charset=utf-8", &b"true"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Representation {
    /// The value of the Content-Type header.
    pub content_type: Cow<'static, str>,
    /// Other headers that the formatter asks for.
    pub headers: Vec<(&'static str, &'static str)>,
    /// The body.
    pub body: Vec<u8>,
}

impl<T: Writable + ?Sized> Negotiation<T> {
    /// Negotiates among the formatters of `T`'s own list.
    ///
    /// # Errors
    ///
    /// When the request gets no representation.
    pub fn new(
        negotiator: &(impl Negotiate + ?Sized),
        request: &dyn Request,
    ) -> Result<Self, Refusal> {
        let table = const { &<Own as Writers<T>>::TABLE };
        let decision = Decision::new(negotiator, request, table, table.offers)?;
        Ok(Self { decision, vary: negotiator.vary(table.offers), types: PhantomData })
    }
}

impl<T: ?Sized, L: Writers<T>> Negotiation<T, L> {
    /// What was chosen, and why.
    pub fn choice(&self) -> Choice<'static> {
        self.decision.choice
    }

    /// The headers that the choice depends on.
    pub fn vary(&self) -> &Vary {
        &self.vary
    }

    /// Writes `value` as chosen.
    ///
    /// # Errors
    ///
    /// When the value fails to serialize.
    pub fn write(&self, value: &T) -> Result<Representation, WriteError> {
        self.decision.write::<T, L>(value)
    }
}

impl<T: ?Sized, L> fmt::Debug for Negotiation<T, L> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Negotiation").field(&self.decision.choice).finish()
    }
}

/// A choice, with what its formatter needs of a request that will be gone when it writes.
#[derive(Clone)]
pub(crate) struct Decision {
    pub choice: Choice<'static>,
    pub table: &'static Table,
    url: Option<Box<UrlContext>>,
}

impl Decision {
    /// `offers` are those of `table`, or some of them.
    #[inline]
    pub fn new(
        negotiator: &(impl Negotiate + ?Sized),
        request: &dyn Request,
        table: &'static Table,
        offers: Offers<'static>,
    ) -> Result<Self, Refusal> {
        // Stances are settled here, so that they hold under an application's own negotiator.
        let (choice, offers) = match offers.settle(request)? {
            ControlFlow::Break(choice) => (choice, offers),
            ControlFlow::Continue(offers) => (negotiator.negotiate(request, offers)?, offers),
        };
        log_choice(choice, request);
        let uses_url = table.info_of(choice.offer()).is_some_and(|info| info.uses_url);
        let url = uses_url.then(|| url_context(negotiator, request, offers, choice));
        Ok(Self { choice, table, url })
    }

    #[inline]
    pub fn write<T: ?Sized, L: Writers<T>>(&self, value: &T) -> Result<Representation, WriteError> {
        let mut output = self.output(self.choice.charset());
        L::write(self.choice.offer().position(), value, &mut output)?;
        self.represent(output)
    }

    #[inline]
    pub fn output(&self, charset: Option<Charset>) -> Output<'_> {
        let mut output = Output::new(self.choice.media_type(), charset);
        output.set_url(self.url.as_deref());
        output
    }

    #[inline]
    pub fn represent(&self, mut output: Output<'_>) -> Result<Representation, WriteError> {
        let headers = output.take_headers();
        let (body, charset) = output.finish()?;
        Ok(Representation { content_type: self.content_type(charset), headers, body })
    }

    #[inline]
    fn content_type(&self, charset: Option<Charset>) -> Cow<'static, str> {
        let offer = self.choice.offer();
        let is_usual = offer.is_preferred() && charset == offer.entry().charsets().first().copied();
        match (self.table.info_of(offer).and_then(|info| info.usual_content_type), charset) {
            (Some(usual), _) if is_usual => usual.into(),
            (_, Some(charset)) => {
                [offer.media_type().as_str(), "; charset=", charset.name()].concat().into()
            }
            (_, None) => offer.media_type().as_str().into(),
        }
    }
}

#[inline(never)]
fn log_choice(choice: Choice<'_>, request: &dyn Request) {
    tracing::debug!(
        formatter = choice.name(),
        media_type = choice.media_type().as_str(),
        charset = choice.charset().map(Charset::name),
        reason = ?choice.reason(),
        accept = ?request.header("accept").map(String::from_utf8_lossy),
        "negotiated",
    );
}

/// The request's query, and a link to each format but the chosen one.
#[cold]
fn url_context(
    negotiator: &(impl Negotiate + ?Sized),
    request: &dyn Request,
    offers: Offers<'_>,
    choice: Choice<'_>,
) -> Box<UrlContext> {
    let others =
        offers.iter().filter(|offer| offer.is_preferred() && offer.name() != choice.name());
    let links = others.filter_map(|offer| Some((offer.name(), negotiator.link(request, offer)?)));
    Box::new(UrlContext::new(request.query(), links))
}
