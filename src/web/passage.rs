//! A request's way through a [`Policy`], in and out again.

use conneg_core::{Request, Vary};

use super::Policy;
use super::exchange::Incoming;
use super::language::Spoken;
use super::outgoing::Outgoing;
use super::problem::Style;

/// What a [`Policy`] leaves on each request that passes through it.
#[derive(Clone)]
pub(super) struct Installed {
    pub policy: Policy,
    pub spoken: Option<Spoken>,
    /// The path as it was sent, if an extension was taken off for routing.
    pub full_path: Option<String>,
}

/// What a [`Policy`] keeps for the response, which comes back when the request is gone.
pub(super) struct Passage {
    style: Style,
    spoken: Option<Spoken>,
}

impl Passage {
    /// Also returns what to leave on the request.
    pub fn enter(
        policy: &Policy,
        request: &dyn Request,
        full_path: Option<String>,
    ) -> (Self, Installed) {
        let spoken = policy.listed_languages().map(|_| Spoken::default());
        let installed = Installed { policy: policy.clone(), spoken: spoken.clone(), full_path };
        let style = Incoming { request, installed: Some(&installed) }.style();
        (Self { style, spoken }, installed)
    }

    /// Finishes a problem from an unannotated handler or from middleware, and labels the language.
    pub fn leave<R: Outgoing>(self, mut response: R) -> R {
        if let Some(unfinished) = response.take_unfinished() {
            response = response.finish(unfinished, &self.style);
        }
        if let Some(tag) = self.spoken.as_ref().and_then(Spoken::tag) {
            response.add_vary(&Vary::new().and("Accept-Language"));
            if (200..300).contains(&response.status_number()) {
                response.set_header_if_absent("content-language", tag);
            }
        }
        response
    }
}
