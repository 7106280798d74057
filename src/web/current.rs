//! The request that a thread is working on, for `into_response`, which is not given one.
//!
//! A policy or an annotated handler owns the [`CurrentRequest`], and lends it to the thread only
//! while it polls that request's own future. No other task can run on the thread in that time, so
//! one request's choice cannot reach another's response.

use std::cell::{Cell, OnceCell, RefCell};

use conneg_core::{Entry, Vary};

use super::context::RequestView;
use super::extensions::{PolicyScope, Reservation};
use super::saved_request::SavedRequest;

thread_local! {
    static LENT: RefCell<Current> = const { RefCell::new(Current(None)) };
}

pub(super) struct CurrentRequest {
    pub head: SavedRequest,
    pub scope: Option<PolicyScope>,
    /// The list of an annotated handler, which narrows that of each value.
    pub list: Option<&'static [Entry<'static>]>,
    /// What the values that have become responses depend on. `None` if none has.
    pub vary: Cell<Option<Vary>>,
    /// For a handler with no attribute.
    pub reservation: OnceCell<Reservation>,
}

impl CurrentRequest {
    pub fn new(head: SavedRequest, scope: Option<PolicyScope>) -> Self {
        Self { head, scope, list: None, vary: Cell::new(None), reservation: OnceCell::new() }
    }

    #[inline]
    pub fn view(&self) -> RequestView<'_> {
        RequestView::new(&self.head, self.scope.as_ref())
    }

    pub fn has_errors_as_problems(&self) -> bool {
        self.scope.as_ref().is_some_and(|scope| scope.policy.has_errors_as_problems())
    }

    /// Calls `read` with the request that this thread is working on, if it is known.
    pub fn with<R>(read: impl FnOnce(Option<&Self>) -> R) -> R {
        LENT.with_borrow(|lent| read(lent.0.as_deref()))
    }
}

/// The owner's hold on a [`CurrentRequest`], if it has one.
#[derive(Default)]
pub(super) struct Current(pub Option<Box<CurrentRequest>>);

impl Current {
    /// Runs `work` with this as the thread's request. With none, that of a policy further out stays.
    pub fn enter<R>(&mut self, work: impl FnOnce() -> R) -> R {
        let _loan = self.lend();
        work()
    }

    /// As [`enter`](Self::enter), for as long as the result lives. It must not live across an `await`.
    #[inline]
    pub fn lend(&mut self) -> Option<Loan<'_>> {
        if self.0.is_some() { Some(Loan::new(self)) } else { None }
    }
}

/// Takes the request back when it is dropped, so also after a panic.
pub(super) struct Loan<'a>(&'a mut Current);

impl<'a> Loan<'a> {
    fn new(owner: &'a mut Current) -> Self {
        LENT.with_borrow_mut(|lent| std::mem::swap(lent, owner));
        Self(owner)
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        LENT.with_borrow_mut(|lent| std::mem::swap(lent, self.0));
    }
}
