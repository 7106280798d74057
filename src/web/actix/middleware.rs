//! Installs a [`Policy`] on an application or a scope.

use std::future::{Ready, ready};
use std::pin::Pin;

use actix_web::body::MessageBody;
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform, forward_ready};
use actix_web::error::InternalError;
use actix_web::http::Uri;
use actix_web::{Error, HttpMessage};

use super::extract::Head;
use crate::web::passage::{Installed, Passage};
use crate::web::policy::with_query;
use crate::{Policy, Problem};

const TOO_LATE: &str = "path extensions must come off before routing, which a resource or a route \
                        is too late for: wrap the `App` or a scope in this `Policy`";

/// # Panics
///
/// At start-up, if the negotiator has path extensions and the policy wraps a resource or a route.
impl<S, B> Transform<S, ServiceRequest> for Policy
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error, Future: 'static>,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse;
    type Error = Error;
    type Transform = Governed<S>;
    type InitError = ();
    type Future = Ready<Result<Governed<S>, ()>>;

    fn new_transform(&self, inner: S) -> Self::Future {
        // These types cannot be named. Should they be renamed, `take_extension` still objects.
        let is_routed = ["::ResourceService", "::RouteService"]
            .iter()
            .any(|name| std::any::type_name::<S>().contains(name));
        assert!(!(is_routed && self.has_extensions()), "{TOO_LATE}");
        ready(Ok(Governed { policy: self.clone(), inner }))
    }
}

/// A service under a [`Policy`].
pub struct Governed<S> {
    policy: Policy,
    inner: S,
}

impl<S> Governed<S> {
    /// Takes a listed extension off, and returns the path as it was.
    fn take_extension(&self, request: &mut ServiceRequest) -> Result<Option<String>, Problem> {
        let path = request.uri().path();
        let route_of = |path: &str| request.resource_map().match_pattern(path);
        let Some(stem) = self.policy.routed_path(path, route_of) else { return Ok(None) };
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

impl<S, B> Service<ServiceRequest> for Governed<S>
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
            request.extensions_mut().remove::<Installed>().and_then(|outer| outer.full_path);
        let full_path = match outer_path
            .map_or_else(|| self.take_extension(&mut request), |path| Ok(Some(path)))
        {
            Ok(full_path) => full_path,
            Err(problem) => return Box::pin(ready(Ok(request.error_response(problem)))),
        };
        let (passage, installed) = Passage::enter(&self.policy, &Head(request.head()), full_path);
        request.extensions_mut().insert(installed);
        let response = self.inner.call(request);
        Box::pin(async move {
            match response.await {
                Ok(response) => {
                    let (request, response) = response.map_into_boxed_body().into_parts();
                    Ok(ServiceResponse::new(request, passage.leave(response)))
                }
                Err(error) => {
                    let response = passage.leave(error.error_response());
                    Err(InternalError::from_response(error, response).into())
                }
            }
        })
    }
}
