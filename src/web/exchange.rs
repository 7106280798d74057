//! One request's negotiation, from before the handler until its answer is sent.

use std::cell::Cell;
use std::marker::PhantomData;

use conneg_core::__private::check_header_sizes;
use conneg_core::{Choice, MediaType, Negotiate, Negotiator, Refusal, Request, Vary};

use super::answer::Nothing;
use super::passage::Installed;
use super::problem::Style;
use super::rendered::Rendered;
use super::{Policy, Problem};
use crate::Negotiation;
use crate::list::{Own, Table, Writers};
use crate::negotiation::Decision;

static DEFAULT: Negotiator = Negotiator::new();

/// What a problem is negotiated among where no handler has a say.
const PROBLEM_FORMATS: &Table = &<Own as Writers<Nothing>>::TABLE;

/// A request, and the policy that applies to it.
#[derive(Clone, Copy)]
pub(super) struct Incoming<'a> {
    pub request: &'a dyn Request,
    pub installed: Option<&'a Installed>,
}

/// Shows mappings the path with its extension.
impl Request for Incoming<'_> {
    fn method(&self) -> &str {
        self.request.method()
    }

    fn path(&self) -> &str {
        self.installed
            .and_then(|installed| installed.full_path.as_deref())
            .unwrap_or(self.request.path())
    }

    fn query(&self) -> Option<&str> {
        self.request.query()
    }

    fn for_each_header<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a [u8])) {
        self.request.for_each_header(visit);
    }
}

impl Incoming<'_> {
    #[inline]
    fn decide(&self, table: &'static Table) -> (Result<Decision, Refusal>, Vary) {
        let Some(Installed { policy, .. }) = self.installed else {
            return (Decision::new(&DEFAULT, self.request, table), DEFAULT.vary(table.offers));
        };
        // The limit holds also under a negotiator that does not wrap the standard one.
        let negotiator = policy.negotiator();
        let decision =
            check_header_sizes(self).and_then(|()| Decision::new(negotiator, self, table));
        (decision, negotiator.vary(table.offers))
    }

    #[inline]
    fn style_of(&self, choice: Option<Choice<'_>>, vary: Vary) -> Style {
        let is_xml = choice.is_some_and(|choice| choice.media_type().has_syntax("xml"));
        Style { is_xml, vary, policy: self.installed.map(|installed| installed.policy.clone()) }
    }

    /// How problems are sent from outside an annotated handler.
    pub fn style(&self) -> Style {
        let negotiator: &dyn Negotiate =
            self.installed.map_or(&DEFAULT, |installed| installed.policy.negotiator());
        let offers = PROBLEM_FORMATS.offers;
        let choice = check_header_sizes(self).and_then(|()| negotiator.negotiate(self, offers));
        self.style_of(choice.ok(), negotiator.vary(offers))
    }

    pub fn check_header_sizes(&self) -> Result<(), Problem> {
        check_header_sizes(self.request)
            .map_err(|refusal| Problem::refusal(refusal, PROBLEM_FORMATS))
    }

    /// Negotiates for a handler. One that `writes` nothing does so only for its problems.
    #[inline]
    pub fn begin(
        &self,
        table: &'static Table,
        writes: bool,
        language: bool,
    ) -> Result<Exchange, Problem> {
        let (decision, mut vary) = self.decide(table);
        if language {
            vary = vary.and("Accept-Language");
        }
        let decision = match decision {
            Ok(decision) => Some(decision),
            Err(Refusal::NotAcceptable) if !writes => None,
            Err(refusal) => {
                return Err(Problem::refusal(refusal, table).styled(self.style_of(None, vary)));
            }
        };
        let policy = self.installed.map(|installed| installed.policy.clone());
        Ok(Exchange { decision, vary, policy, is_used: Cell::new(false) })
    }

    pub fn negotiation<T: ?Sized, L: Writers<T>>(&self) -> Result<Negotiation<T, L>, Problem> {
        let table = const { &L::TABLE };
        match self.decide(table) {
            (Ok(decision), vary) => Ok(Negotiation { decision, vary, types: PhantomData }),
            (Err(refusal), vary) => {
                Err(Problem::refusal(refusal, table).styled(self.style_of(None, vary)))
            }
        }
    }
}

/// What was decided before the handler ran.
pub struct Exchange {
    decision: Option<Decision>,
    pub(super) vary: Vary,
    policy: Option<Policy>,
    /// Whether a value was written, and not an error of the application's own.
    is_used: Cell<bool>,
}

impl Exchange {
    #[inline]
    pub(super) fn decision(&self) -> Result<&Decision, Problem> {
        self.is_used.set(true);
        self.decision
            .as_ref()
            .ok_or_else(|| Problem::internal("nothing was negotiated for this value"))
    }

    /// The media type in which a value was written.
    pub(super) fn written(&self) -> Option<&MediaType<'_>> {
        self.decision.as_ref().filter(|_| self.is_used.get()).map(|made| made.choice.media_type())
    }

    pub(super) fn style(&self) -> Style {
        let is_xml =
            self.decision.as_ref().is_some_and(|made| made.choice.media_type().has_syntax("xml"));
        Style { is_xml, vary: self.vary.clone(), policy: self.policy.clone() }
    }
}

impl<T: ?Sized, L: Writers<T>> Negotiation<T, L> {
    /// A 200 with `value`, which axum and actix-web can both send, or add a status and headers to.
    ///
    /// # Errors
    ///
    /// A logged 500, when the value fails to serialize.
    pub fn respond(&self, value: &T) -> Result<Rendered, Problem> {
        let mut rendered = Rendered::of(self.write(value)?)?;
        rendered
            .headers
            .push((http::header::VARY, super::rendered::header_value(self.vary.value())?));
        Ok(rendered)
    }
}
