//! Installs a [`Policy`] on an axum router, as a layer.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use axum::body::{HttpBody, to_bytes};
use axum::extract::Request;
use axum::response::Response;
use pin_project_lite::pin_project;
use tower_layer::Layer;
use tower_service::Service;

use crate::web::extensions::PolicyScope;
use crate::web::middleware::PolicyGuard;
use crate::web::plain_error;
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
        let (mut guard, scope) =
            PolicyGuard::enter(&self.policy, &request, outer_full_path(&request));
        request.extensions_mut().insert(scope);
        let inner = guard.current.enter(|| self.inner.call(request));
        PolicyFuture { inner, guard, plain_error: None }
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
        // An error whose text is being taken in.
        plain_error: Option<Pin<Box<dyn Future<Output = Response> + Send>>>,
    }
}

impl<F: Future<Output = Result<Response, E>>, E> Future for PolicyFuture<F> {
    type Output = Result<Response, E>;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let plain_error = match this.plain_error {
            Some(plain_error) => plain_error,
            None => {
                let response = ready!(this.guard.current.enter(|| this.inner.poll(cx)))?;
                if !this.guard.replaces_body(&response, || response.body().size_hint().exact()) {
                    return Poll::Ready(Ok(this.guard.leave(response)));
                }
                this.plain_error.insert(Box::pin(as_problem(response)))
            }
        };
        plain_error.as_mut().poll(cx).map(|response| Ok(this.guard.leave(response)))
    }
}

async fn as_problem(mut response: Response) -> Response {
    let body = to_bytes(std::mem::take(response.body_mut()), usize::MAX).await;
    plain_error::replace(&mut response, &body.unwrap_or_default());
    response
}
