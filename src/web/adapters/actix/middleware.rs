//! Installs a [`Policy`] on an application or a scope.

use std::any::TypeId;
use std::cell::OnceCell;
use std::future::{Ready, poll_fn, ready};
use std::pin::{Pin, pin};

use actix_web::body::{BodySize, MessageBody, to_bytes};
use actix_web::dev::{
    Service, ServiceFactory, ServiceRequest, ServiceResponse, Transform, Url, forward_ready,
};
use actix_web::error::InternalError;
use actix_web::http::Uri;
use actix_web::{Error, HttpMessage, HttpResponse, Resource, web};

use super::request::Head;
use super::routes::Routes;
use crate::web::extensions::PolicyScope;
use crate::web::middleware::{PolicyGuard, with_query, without_extension};
use crate::web::plain_error;
use crate::{Policy, Problem};

const TOO_LATE: &str = "path extensions must come off before routing, which a resource or a route \
                        is too late for: wrap the `App` or a scope in this `Policy`";

/// # Panics
///
/// At start-up, if the negotiator has path extensions and the policy wraps a resource.
impl<S, B> Transform<S, ServiceRequest> for Policy
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error, Future: 'static>
        + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = Error;
    type Transform = PolicyService<S>;
    type InitError = ();
    type Future = Ready<Result<PolicyService<S>, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        // Behind other middleware a resource cannot be told, and `take_extension` objects instead.
        let wraps_resource = TypeId::of::<S>() == service_of(&web::resource("/"));
        assert!(!wraps_resource || self.path_extensions().is_empty(), "{TOO_LATE}");
        ready(Ok(PolicyService { policy: self.clone(), routes: OnceCell::new(), inner }))
    }
}

/// The service that middleware on a resource wraps, whose type actix-web does not export.
fn service_of<T: ServiceFactory<ServiceRequest, Service: 'static>>(_: &Resource<T>) -> TypeId {
    TypeId::of::<T::Service>()
}

/// A service under a [`Policy`].
pub struct PolicyService<S> {
    policy: Policy,
    /// Known from the first request with an extension.
    routes: OnceCell<Routes>,
    inner: S,
}

impl<S> PolicyService<S> {
    /// Takes a listed extension off, and returns the path as it was.
    fn take_extension(&self, request: &mut ServiceRequest) -> Result<Option<String>, Problem> {
        // actix-web routes by a decoded copy of the URI, which other middleware can change alone.
        let url = request.match_info().get_ref();
        let Some(stem) = without_extension(&self.policy, url.path()) else { return Ok(None) };
        let (path, extension) = (url.path(), &url.path()[stem.len()..]);
        let shorter = without_suffix(url.uri(), extension).map(Url::new);
        let shorter = shorter.filter(|shorter| shorter.path() == stem);
        let Some((shorter, uri)) = shorter.zip(without_suffix(request.uri(), extension)) else {
            return Ok(None);
        };
        let routes = self.routes.get_or_init(|| Routes::of(request.resource_map()));
        let routed = path.len() - request.match_info().unprocessed().len();
        let is_in_resource = routed == path.len() && routes.has_resource_only(path);
        if !routes.prefer_stem(
            request.method(),
            path,
            stem,
            if is_in_resource { 0 } else { routed },
        ) {
            return Ok(None);
        }
        if is_in_resource {
            return Err(Problem::internal(TOO_LATE));
        }
        // This also shortens a scope's parameter that ends in the extension.
        request.match_info_mut().update_with_reindex(shorter, |index| index);
        Ok(Some(std::mem::replace(&mut request.head_mut().uri, uri).path().to_owned()))
    }
}

fn without_suffix(uri: &Uri, suffix: &str) -> Option<Uri> {
    let mut parts = uri.clone().into_parts();
    parts.path_and_query =
        Some(with_query(uri.path().strip_suffix(suffix)?, uri.query()).parse().ok()?);
    Uri::from_parts(parts).ok()
}

impl<S, B> Service<ServiceRequest> for PolicyService<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error, Future: 'static>,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = Error;
    type Future = Pin<Box<dyn Future<Output = Result<ServiceResponse, Error>>>>;

    forward_ready!(inner);

    fn call(&self, mut request: ServiceRequest) -> Self::Future {
        let outer_path =
            request.extensions_mut().remove::<PolicyScope>().and_then(|outer| outer.full_path);
        let full_path = match outer_path
            .map_or_else(|| self.take_extension(&mut request), |path| Ok(Some(path)))
        {
            Ok(full_path) => full_path,
            Err(problem) => return Box::pin(ready(Ok(request.error_response(problem)))),
        };
        let (mut guard, scope) = PolicyGuard::enter(&self.policy, &Head(request.head()), full_path);
        request.extensions_mut().insert(scope);
        let response = guard.current.enter(|| self.inner.call(request));
        Box::pin(async move {
            let mut response = pin!(response);
            match poll_fn(|cx| guard.current.enter(|| response.as_mut().poll(cx))).await {
                Ok(response) => {
                    let (request, response) = response.map_into_boxed_body().into_parts();
                    Ok(ServiceResponse::new(request, leave(&guard, response).await))
                }
                Err(error) => {
                    let response = guard.current.enter(|| error.error_response());
                    let response = leave(&guard, response).await;
                    Err(InternalError::from_response(error, response).into())
                }
            }
        })
    }
}

async fn leave(guard: &PolicyGuard, response: HttpResponse) -> HttpResponse {
    let length = || match response.body().size() {
        BodySize::None => Some(0),
        BodySize::Sized(length) => Some(length),
        BodySize::Stream => None,
    };
    if !guard.replaces_body(&response, length) {
        return guard.leave(response);
    }
    let (head, body) = response.into_parts();
    let mut response = head.map_into_boxed_body();
    plain_error::replace(&mut response, &to_bytes(body).await.unwrap_or_default());
    guard.leave(response)
}
