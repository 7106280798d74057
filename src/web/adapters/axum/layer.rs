//! Installs a [`Policy`] on a router.

use std::convert::Infallible;
use std::future::{Ready, ready};
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use axum::Router;
use axum::body::Body;
use axum::extract::{MatchedPath, Request};
use axum::response::Response;
use http::Uri;
use tower_layer::{Layer, layer_fn};
use tower_service::Service;

use crate::Policy;
use crate::web::extensions::PolicyScope;
use crate::web::middleware::{PolicyGuard, routed_path, with_query};

/// # Panics
///
/// If the negotiator has path extensions. A layer runs after routing, where they could do
/// nothing: use [`Policy::around`].
impl<S> Layer<S> for Policy {
    type Service = PolicyService<S>;

    fn layer(&self, inner: S) -> PolicyService<S> {
        assert!(
            self.extensions().is_empty(),
            "path extensions must come off before routing, which a layer is too late for: \
             use `policy.around(router)` in place of `router.layer(policy)`"
        );
        PolicyService { policy: self.clone(), routes: None, inner }
    }
}

impl Policy {
    /// Installs the policy in front of `router`, where it can take path extensions off.
    ///
    /// The result can be served, nested, or merged into a router that has no fallback.
    pub fn around<S: Clone + Send + Sync + 'static>(self, router: Router) -> Router<S> {
        if self.extensions().is_empty() {
            return router.layer(self).with_state(());
        }
        let routes = Some(router.clone().layer(layer_fn(|_| RouteFinder)).with_state(()));
        Router::new().fallback_service(PolicyService {
            policy: self,
            routes,
            inner: router.with_state::<()>(()),
        })
    }
}

/// A service under a [`Policy`].
#[derive(Debug, Clone)]
pub struct PolicyService<S> {
    policy: Policy,
    /// The same routes with [`RouteFinder`] for every handler, since axum has no other way to ask
    /// what a path would match.
    routes: Option<Router>,
    inner: S,
}

impl<S> PolicyService<S> {
    /// Takes a listed extension off, and returns the path as it was.
    fn take_extension(&self, request: &mut Request) -> Option<String> {
        let routes = self.routes.as_ref()?;
        let path = request.uri().path();
        let stem = routed_path(&self.policy, path, |path| route_of(routes.clone(), path))?;
        let mut parts = request.uri().clone().into_parts();
        parts.path_and_query = Some(with_query(stem, request.uri().query()).parse().ok()?);
        let full_path = path.to_owned();
        *request.uri_mut() = Uri::from_parts(parts).ok()?;
        Some(full_path)
    }
}

impl<S> Service<Request> for PolicyService<S>
where
    S: Service<Request, Response = Response, Future: Send + 'static>,
{
    type Response = Response;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Response, S::Error>> + Send>>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&mut self, mut request: Request) -> Self::Future {
        let outer_path =
            request.extensions_mut().remove::<PolicyScope>().and_then(|outer| outer.full_path);
        let full_path = outer_path.or_else(|| self.take_extension(&mut request));
        let (guard, scope) = PolicyGuard::enter(&self.policy, &request, full_path);
        request.extensions_mut().insert(scope);
        let response = self.inner.call(request);
        Box::pin(async move { Ok(guard.leave(response.await?)) })
    }
}

/// Responds at once, with the request's extensions.
#[derive(Clone)]
struct RouteFinder;

impl Service<Request> for RouteFinder {
    type Response = Response;
    type Error = Infallible;
    type Future = Ready<Result<Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let mut response = Response::default();
        *response.extensions_mut() = request.into_parts().0.extensions;
        ready(Ok(response))
    }
}

fn route_of(mut routes: Router, path: &str) -> Option<String> {
    let request = Request::get(path).body(Body::empty()).ok()?;
    match pin!(routes.call(request)).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(Ok(response)) => {
            Some(response.extensions().get::<MatchedPath>()?.as_str().to_owned())
        }
        Poll::Pending => None,
    }
}
