//! Installs a [`Policy`] on an axum router, as a layer.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::extract::Request;
use axum::response::Response;
use pin_project_lite::pin_project;
use tower_layer::Layer;
use tower_service::Service;

use crate::web::extensions::PolicyScope;
use crate::web::middleware::PolicyGuard;
use crate::web::policy::Policy;

/// # Panics
///
/// If the negotiator has path extensions. A layer runs after routing, where they could do
/// nothing: use [`Policy::around`].
impl<S> Layer<S> for Policy {
    type Service = PolicyService<S>;

    fn layer(&self, inner: S) -> PolicyService<S> {
        assert!(
            self.path_extensions().is_empty(),
            "path extensions must come off before routing, which a layer is too late for: \
             use `policy.around(router)` in place of `router.layer(policy)`"
        );
        PolicyService::new(self.clone(), inner)
    }
}

/// A service under a [`Policy`].
#[derive(Debug, Clone)]
pub struct PolicyService<S> {
    policy: Policy,
    inner: S,
}

impl<S> PolicyService<S> {
    pub(super) fn new(policy: Policy, inner: S) -> Self {
        Self { policy, inner }
    }
}

impl<S: Service<Request, Response = Response>> Service<Request> for PolicyService<S> {
    type Response = Response;
    type Error = S::Error;
    type Future = PolicyFuture<S::Future>;

    #[inline]
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    #[inline]
    fn call(&mut self, mut request: Request) -> Self::Future {
        let (guard, scope) = PolicyGuard::enter(&self.policy, &request, outer_full_path(&request));
        request.extensions_mut().insert(scope);
        PolicyFuture { inner: self.inner.call(request), guard }
    }
}

/// The path as it was sent, if this policy or one further out has taken an extension off.
#[inline]
pub(super) fn outer_full_path(request: &Request) -> Option<String> {
    request.extensions().get::<PolicyScope>()?.full_path.clone()
}

pin_project! {
    /// A response on its way out through a [`Policy`].
    pub struct PolicyFuture<F> {
        #[pin]
        inner: F,
        guard: PolicyGuard,
    }
}

impl<F: Future<Output = Result<Response, E>>, E> Future for PolicyFuture<F> {
    type Output = Result<Response, E>;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        Poll::Ready(ready!(this.inner.poll(cx)).map(|response| this.guard.leave(response)))
    }
}
