//! One request's negotiation, from before the handler runs until its response is sent.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::marker::PhantomData;

use conneg_core::__private::{HeaderSummary, check_header_sizes, weights};
use conneg_core::shape::Side;
use conneg_core::{
    ByteSet, Formatter, Negotiate, Negotiator, Offer, Offers, Reason, Refusal, Request, Vary,
    Weight, WriteError,
};
use conneg_formats::Xml;

use super::conditional::{Conditional, Format, Validated, Validators};
use super::extensions::{PolicyScope, Reservation};
use super::problem::{Problem, ProblemFormat, ProblemSyntax, Restyle};
use super::rendered::{Body, Label, Rendered};
use crate::check::message::{self, Message};
use crate::list::{Own, Table, Writers};
use crate::negotiation::{Decision, Negotiation, Representation};

const DEFAULT: &Negotiator = &Negotiator::new();

/// What a problem is negotiated among outside an annotated handler: the default list.
const PROBLEM_FORMATS: &Table = &<Own as Writers<serde_json::Value>>::TABLE;

/// A framework's request, as far as conneg reads it. Each adapter implements this.
pub(super) trait RequestParts: Request {
    /// The content coding that the response will get, where compression may be installed.
    fn response_coding(&self) -> Option<&'static str>;
}

/// What a handler's signature asks of negotiation.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    /// A handler that writes no value negotiates only for its problems.
    pub writes: bool,
    pub language: bool,
    pub validators: bool,
}

/// A request, and the policy that applies to it.
#[derive(Clone, Copy)]
pub(super) struct RequestView<'a> {
    pub head: &'a dyn RequestParts,
    pub scope: Option<&'a PolicyScope>,
    summary: HeaderSummary<'a>,
}

/// Mappings see the path as it was sent, with the extension that routing took off.
impl Request for RequestView<'_> {
    fn method(&self) -> &str {
        self.head.method()
    }

    fn path(&self) -> &str {
        self.scope.and_then(|scope| scope.full_path.as_deref()).unwrap_or(self.head.path())
    }

    fn query(&self) -> Option<&str> {
        self.head.query()
    }

    fn for_each_header<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a [u8])) {
        self.head.for_each_header(visit);
    }

    #[inline]
    fn header_summary(&self) -> HeaderSummary<'_> {
        self.summary
    }
}

impl<'a> RequestView<'a> {
    #[inline]
    pub fn new(head: &'a dyn RequestParts, scope: Option<&'a PolicyScope>) -> Self {
        Self { head, scope, summary: head.header_summary() }
    }

    /// Negotiates for a handler. `offers` are those of `table`, or some of them.
    #[inline]
    pub fn context(
        &self,
        table: &'static Table,
        offers: Offers<'static>,
        needs: Needs,
    ) -> Result<RequestContext, Problem> {
        let (decision, mut vary) = self.decide(table, offers);
        let may_name_format =
            |scope: &PolicyScope| scope.full_path.is_some() || self.query().is_some();
        if needs.writes && self.scope.is_some_and(may_name_format) {
            self.log_missed_format(table, offers);
        }
        if needs.language {
            vary = vary.and("Accept-Language");
        }
        let decision = match decision {
            Ok(decision) => Some(decision),
            Err(Refusal::NotAcceptable) if !needs.writes => None,
            Err(refusal) => return Err(self.refuse(refusal, &Table { offers, ..*table }, vary)),
        };
        Ok(RequestContext {
            decision,
            vary,
            restyle: self.restyle(),
            accepted_problems: self.accepted_problems(),
            conditional: self.conditional(needs),
            skips_body: false,
            written_ahead: Cell::new(None),
            content_type: OnceCell::new(),
            reservation: None,
            can_wait: true,
        })
    }

    /// Negotiates for a [`Negotiation`] argument.
    pub fn negotiation<T: ?Sized, L: Writers<T>>(&self) -> Result<Negotiation<T, L>, Problem> {
        let table = const { &L::TABLE };
        match self.decide(table, table.offers) {
            (Ok(decision), vary) => Ok(Negotiation { decision, vary, types: PhantomData }),
            (Err(refusal), vary) => Err(self.refuse(refusal, table, vary)),
        }
    }

    /// How problems are sent from outside an annotated handler.
    pub fn problem_format(&self) -> ProblemFormat {
        let negotiator = self.scope.map_or(DEFAULT as _, |scope| scope.policy.negotiator());
        let offers = PROBLEM_FORMATS.offers;
        let choice = check_header_sizes(self).and_then(|()| negotiator.negotiate(self, offers));
        let is_xml = choice.is_ok_and(|choice| choice.name() == Xml::NAME);
        let usual = if is_xml { ProblemSyntax::Xml } else { ProblemSyntax::Json };
        let syntax = self.accepted_problems().unwrap_or(usual);
        ProblemFormat::new(syntax, negotiator.vary(offers), self.restyle())
    }

    pub fn check_header_sizes(&self) -> Result<(), Problem> {
        check_header_sizes(self).map_err(|refusal| {
            Problem::refusal(refusal, PROBLEM_FORMATS).with_format(self.problem_format())
        })
    }

    #[inline]
    fn decide(
        &self,
        table: &'static Table,
        offers: Offers<'static>,
    ) -> (Result<Decision, Refusal>, Vary) {
        let Some(PolicyScope { policy, .. }) = self.scope else {
            return (Decision::new(DEFAULT, self, table, offers), DEFAULT.vary(offers));
        };
        // The size limit holds also under a negotiator that does not wrap the standard one.
        let negotiator = policy.negotiator();
        let decision =
            check_header_sizes(self).and_then(|()| Decision::new(negotiator, self, table, offers));
        (decision, negotiator.vary(offers))
    }

    /// Says why, if the URL names a format that is not among `offers`.
    #[inline(never)]
    fn log_missed_format(&self, table: &Table, offers: Offers<'_>) {
        let Some(PolicyScope { policy, full_path, .. }) = self.scope else { return };
        let has_key = |key: &String| self.query_value(key).is_some_and(|value| !value.is_empty());
        if full_path.is_none() && !policy.query_keys().iter().any(has_key) {
            return;
        }
        let mapped = |offers| {
            let choice = policy.negotiator().negotiate(self, offers).ok();
            choice.filter(|choice| choice.reason() == Reason::Mapping).map(|choice| choice.offer())
        };
        if mapped(offers).is_some() {
            return;
        }
        let path = self.path();
        match mapped(Offers::new(offers.entries())).map(|offer| (offer.name(), offer.position())) {
            Some((format, position)) if !table.offers.includes(position) => {
                let (ability, requires) =
                    (table.abilities[position], table.info[position].requires);
                let reason = message::reason(Message::of(&[]), ability, Side::Written, requires);
                let reason = reason.as_str();
                tracing::warn!(path, format, reason, "the URL's format cannot write this value");
            }
            _ if full_path.is_some() => {
                tracing::warn!(path, "the URL's format is not in this value's list of formatters");
            }
            _ => {}
        }
    }

    #[cold]
    fn refuse(&self, refusal: Refusal, table: &Table, vary: Vary) -> Problem {
        let syntax = self.accepted_problems().unwrap_or(ProblemSyntax::Json);
        let format = ProblemFormat::new(syntax, vary, self.restyle());
        Problem::refusal(refusal, table).with_format(format)
    }

    #[inline]
    fn restyle(&self) -> Option<Restyle> {
        self.scope?.policy.restyle_function()
    }

    #[inline]
    fn conditional(&self, needs: Needs) -> Option<Box<Conditional>> {
        let from_body =
            needs.writes && self.scope.is_some_and(|scope| scope.policy.has_etag_from_body());
        (needs.validators || from_body).then(|| {
            let language = self.scope.and_then(|scope| scope.language.clone());
            Box::new(Conditional::new(self, self.head.response_coding(), language, from_body))
        })
    }

    /// The syntax that Accept prefers, if it names a problem's own media types.
    #[inline]
    fn accepted_problems(&self) -> Option<ProblemSyntax> {
        let may_name_one = |line: &[u8]| ByteSet::of(*b"+").is_in(line);
        let is_possible =
            !self.summary.is_usual() || self.summary.only_accept().is_some_and(may_name_one);
        is_possible.then(|| self.weigh_problems())?
    }

    fn weigh_problems(&self) -> Option<ProblemSyntax> {
        let [json, xml] =
            weights(self.head, "accept", ["application/problem+json", "application/problem+xml"]);
        // One that is not named ranks above a refusal and below any wish.
        let rank = |weight: Option<Weight>| (weight != Some(Weight::ZERO), weight);
        match rank(json).cmp(&rank(xml)) {
            Ordering::Greater => Some(ProblemSyntax::Json),
            Ordering::Less => Some(ProblemSyntax::Xml),
            Ordering::Equal => None,
        }
    }
}

/// A problem is a page or XML where the value would have been, and else JSON.
pub(super) fn problem_syntax(table: &Table, offer: Offer<'static>) -> ProblemSyntax {
    if let Some(write) = table.info_of(offer).and_then(|info| info.problem_page) {
        ProblemSyntax::Page(offer.media_type().essence(), write)
    } else if offer.media_type().has_syntax("xml") {
        ProblemSyntax::Xml
    } else {
        ProblemSyntax::Json
    }
}

/// What was decided before the handler ran, and what has been written since.
pub struct RequestContext {
    /// `None` if nothing is acceptable, and the handler writes no value.
    decision: Option<Decision>,
    pub(super) vary: Vary,
    restyle: Option<Restyle>,
    accepted_problems: Option<ProblemSyntax>,
    /// `None` where the response can have no validators.
    conditional: Option<Box<Conditional>>,
    /// Whether the handler's validators make it a 304, so that no value need be written.
    pub(super) skips_body: bool,
    /// The value, if a worker thread has finished writing it before it is rendered.
    pub(super) written_ahead: Cell<Option<Box<Result<Representation, WriteError>>>>,
    /// What a value was written as. Empty after an error of the application's own.
    pub(super) content_type: OnceCell<Label>,
    pub(super) reservation: Option<Reservation>,
    /// `false` within `into_response`, which is not async.
    pub(super) can_wait: bool,
}

impl RequestContext {
    /// The format to write a value in.
    #[inline]
    pub(super) fn decision(&self) -> Result<&Decision, Problem> {
        self.decision
            .as_ref()
            .ok_or_else(|| Problem::internal("nothing was negotiated for this value"))
    }

    /// The decision, if its formatter defers work.
    pub(super) fn deferring(&self) -> Option<&Decision> {
        let defers =
            |made: &&Decision| made.table.info_of(made.choice.offer()).is_some_and(|it| it.defers);
        self.decision.as_ref().filter(defers)
    }

    /// `can_skip` says whether the response holds a value that a 304 would spare writing.
    pub(super) fn set_validators(&mut self, validators: Validators, can_skip: bool) {
        let Some(conditional) = &mut self.conditional else { return };
        let can_skip = can_skip && !validators.may_be_error;
        conditional.set_validators(validators);
        if let (true, Some(decision)) = (can_skip, &self.decision) {
            self.skips_body = conditional.is_not_modified(Format::chosen(decision.choice));
        }
    }

    #[inline]
    pub(super) fn may_have_validators(&self) -> bool {
        self.conditional.is_some()
    }

    /// Whether the value is written as the framework's own `Json` would have written it.
    pub(super) fn wrote_plain_json(&self) -> bool {
        self.content_type
            .get()
            .is_some_and(|it| it.as_bytes() == b"application/json; charset=utf-8")
    }

    /// Keeps what `finalize` needs to know of a written value.
    #[inline]
    pub(super) fn note_written(&self, rendered: &Rendered) {
        if let Some(content_type) = &rendered.content_type {
            let _ = self.content_type.set(content_type.clone());
        }
        if let (Some(conditional), Body::Whole(body)) = (&self.conditional, &rendered.body) {
            conditional.note_body(body);
        }
    }

    #[inline]
    pub(super) fn validate(
        &self,
        writes: bool,
        has_own_etag: impl FnOnce() -> bool,
    ) -> Option<Validated> {
        let conditional = self.conditional.as_ref()?;
        let format = if writes {
            Format::chosen(self.decision.as_ref()?.choice)
        } else {
            Format::labelled(self.content_type.get().map_or(&[], Label::as_bytes))
        };
        conditional.validate(format, has_own_etag())
    }

    pub(super) fn problem_format(&self) -> ProblemFormat {
        let of_choice = |made: &Decision| problem_syntax(made.table, made.choice.offer());
        let syntax = self.accepted_problems.or_else(|| self.decision.as_ref().map(of_choice));
        ProblemFormat::new(
            syntax.unwrap_or(ProblemSyntax::Json),
            self.vary.clone(),
            self.restyle.clone(),
        )
    }
}
