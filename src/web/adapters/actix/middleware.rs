//! Installs a [`Policy`] on an application or a scope.

use std::any::TypeId;
use std::future::{Ready, ready};
use std::pin::Pin;

use actix_web::body::MessageBody;
use actix_web::dev::{
    Service, ServiceFactory, ServiceRequest, ServiceResponse, Transform, forward_ready,
};
use actix_web::error::InternalError;
use actix_web::http::Uri;
use actix_web::{Error, HttpMessage, Resource, web};

use super::request::Head;
use crate::web::extensions::PolicyScope;
use crate::web::middleware::{PolicyGuard, routed_path, with_query};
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
        ready(Ok(PolicyService { policy: self.clone(), inner }))
    }
}

/// The service that middleware on a resource wraps, whose type actix-web does not export.
fn service_of<T: ServiceFactory<ServiceRequest, Service: 'static>>(_: &Resource<T>) -> TypeId {
    TypeId::of::<T::Service>()
}

/// A service under a [`Policy`].
pub struct PolicyService<S> {
    policy: Policy,
    inner: S,
}

impl<S> PolicyService<S> {
    /// Takes a listed extension off, and returns the path as it was.
    fn take_extension(&self, request: &mut ServiceRequest) -> Result<Option<String>, Problem> {
        let path = request.uri().path();
        let route_of = |path: &str| request.resource_map().match_pattern(path);
        let Some(stem) = routed_path(&self.policy, path, route_of) else { return Ok(None) };
        if request.match_info().unprocessed().is_empty() {
            return Err(Problem::internal(TOO_LATE));
        }
        let mut parts = request.uri().clone().into_parts();
        parts.path_and_query = with_query(stem, request.uri().query()).parse().ok();
        let (full_path, uri) =
            (path.to_owned(), Uri::from_parts(parts).map_err(Problem::internal)?);
        request.match_info_mut().get_mut().update(&uri);
        request.head_mut().uri = uri;
        Ok(Some(full_path))
    }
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
        let (guard, scope) = PolicyGuard::enter(&self.policy, &Head(request.head()), full_path);
        request.extensions_mut().insert(scope);
        let response = self.inner.call(request);
        Box::pin(async move {
            match response.await {
                Ok(response) => {
                    let (request, response) = response.map_into_boxed_body().into_parts();
                    Ok(ServiceResponse::new(request, guard.leave(response)))
                }
                Err(error) => {
                    let response = guard.leave(error.error_response());
                    Err(InternalError::from_response(error, response).into())
                }
            }
        })
    }
}
