//! One request's negotiation, from before the handler runs until its response is sent.

use std::cell::Cell;
use std::marker::PhantomData;

use conneg_core::__private::check_header_sizes;
use conneg_core::{Choice, MediaType, Negotiate, Negotiator, Refusal, Request, Vary};

use super::extensions::PolicyScope;
use super::problem::{Problem, ProblemFormat, ProblemSyntax, Restyle};
use crate::list::{Own, Table, Writers};
use crate::negotiation::{Decision, Negotiation};

static DEFAULT: Negotiator = Negotiator::new();

/// What a problem is negotiated among outside an annotated handler: the default list.
const PROBLEM_FORMATS: &Table = &<Own as Writers<serde_json::Value>>::TABLE;

/// A request, and the policy that applies to it.
#[derive(Clone, Copy)]
pub(super) struct RequestView<'a> {
    pub head: &'a dyn Request,
    pub scope: Option<&'a PolicyScope>,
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
}

impl RequestView<'_> {
    /// Negotiates for a handler. One that `writes` no value does so only for its problems.
    #[inline]
    pub fn context(
        &self,
        table: &'static Table,
        writes: bool,
        takes_language: bool,
    ) -> Result<RequestContext, Problem> {
        let (decision, mut vary) = self.decide(table);
        if takes_language {
            vary = vary.and("Accept-Language");
        }
        let decision = match decision {
            Ok(decision) => Some(decision),
            Err(Refusal::NotAcceptable) if !writes => None,
            Err(refusal) => return Err(self.refuse(refusal, table, vary)),
        };
        Ok(RequestContext { decision, vary, restyle: self.restyle(), is_used: Cell::new(false) })
    }

    /// Negotiates for a [`Negotiation`] argument.
    pub fn negotiation<T: ?Sized, L: Writers<T>>(&self) -> Result<Negotiation<T, L>, Problem> {
        let table = const { &L::TABLE };
        match self.decide(table) {
            (Ok(decision), vary) => Ok(Negotiation { decision, vary, types: PhantomData }),
            (Err(refusal), vary) => Err(self.refuse(refusal, table, vary)),
        }
    }

    /// How problems are sent from outside an annotated handler.
    pub fn problem_format(&self) -> ProblemFormat {
        let negotiator: &dyn Negotiate =
            self.scope.map_or(&DEFAULT, |scope| scope.policy.negotiator());
        let offers = PROBLEM_FORMATS.offers;
        let choice = check_header_sizes(self).and_then(|()| negotiator.negotiate(self, offers));
        let (syntax, vary) = (problem_syntax(choice.ok()), negotiator.vary(offers));
        ProblemFormat { syntax, vary, restyle: self.restyle() }
    }

    pub fn check_header_sizes(&self) -> Result<(), Problem> {
        check_header_sizes(self.head).map_err(|refusal| {
            Problem::refusal(refusal, PROBLEM_FORMATS).with_format(self.problem_format())
        })
    }

    #[inline]
    fn decide(&self, table: &'static Table) -> (Result<Decision, Refusal>, Vary) {
        let Some(PolicyScope { policy, .. }) = self.scope else {
            return (Decision::new(&DEFAULT, self.head, table), DEFAULT.vary(table.offers));
        };
        // The size limit holds also under a negotiator that does not wrap the standard one.
        let negotiator = policy.negotiator();
        let decision =
            check_header_sizes(self).and_then(|()| Decision::new(negotiator, self, table));
        (decision, negotiator.vary(table.offers))
    }

    #[cold]
    fn refuse(&self, refusal: Refusal, table: &Table, vary: Vary) -> Problem {
        let format = ProblemFormat { syntax: problem_syntax(None), vary, restyle: self.restyle() };
        Problem::refusal(refusal, table).with_format(format)
    }

    #[inline]
    fn restyle(&self) -> Option<Restyle> {
        self.scope?.policy.restyle_function()
    }
}

/// A problem is XML where the value would have been, and else JSON.
fn problem_syntax(choice: Option<Choice<'_>>) -> ProblemSyntax {
    match choice {
        Some(choice) if choice.media_type().has_syntax("xml") => ProblemSyntax::Xml,
        _ => ProblemSyntax::Json,
    }
}

/// What was decided before the handler ran.
pub struct RequestContext {
    /// `None` if nothing is acceptable, and the handler writes no value.
    decision: Option<Decision>,
    pub(super) vary: Vary,
    restyle: Option<Restyle>,
    /// Whether a value was written, and not an error of the application's own.
    is_used: Cell<bool>,
}

impl RequestContext {
    /// The format to write a value in.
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

    pub(super) fn problem_format(&self) -> ProblemFormat {
        let syntax = match &self.decision {
            Some(Decision { choice, table, .. })
                if table.traits_of(choice.offer()).is_some_and(|traits| traits.problem_pages) =>
            {
                ProblemSyntax::Page(choice.media_type().essence())
            }
            decision => problem_syntax(decision.as_ref().map(|made| made.choice)),
        };
        ProblemFormat { syntax, vary: self.vary.clone(), restyle: self.restyle.clone() }
    }
}
