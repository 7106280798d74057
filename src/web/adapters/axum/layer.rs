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
        PolicyService { policy: self.clone(), inner }
    }
}

/// A service under a [`Policy`].
#[derive(Debug, Clone)]
pub struct PolicyService<S> {
    policy: Policy,
    inner: S,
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
    fn call(&mut self, request: Request) -> Self::Future {
        let full_path = outer_full_path(&request);
        PolicyFuture::call(&self.policy, full_path, request, &mut self.inner)
    }
}

/// The path as it was sent, if a policy further out has taken an extension off.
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

impl<F> PolicyFuture<F> {
    /// Sends `request` to `inner` under `policy`.
    #[inline]
    pub(super) fn call(
        policy: &Policy,
        full_path: Option<String>,
        mut request: Request,
        inner: &mut impl Service<Request, Future = F>,
    ) -> Self {
        let (guard, scope) = PolicyGuard::enter(policy, &request, full_path);
        request.extensions_mut().insert(scope);
        Self { inner: inner.call(request), guard }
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
