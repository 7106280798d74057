//! Installs a [`Policy`] on an application or a scope.

use std::future::{Ready, ready};
use std::pin::Pin;

use actix_web::body::MessageBody;
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform, forward_ready};
use actix_web::error::InternalError;
use actix_web::http::Uri;
use actix_web::http::header::{self, HeaderValue};
use actix_web::{Error, HttpMessage, HttpResponse};
use conneg_core::Vary;

use super::extract::Head;
use super::respond::{add_vary, finish_problem};
use crate::web::exchange::{Incoming, Installed};
use crate::{Policy, Problem};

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
            let cause = "path extensions must come off before routing: wrap the `App` or a scope in this `Policy`";
            return Err(Problem::internal(cause));
        }
        let query = request.uri().query().map(|query| format!("?{query}")).unwrap_or_default();
        let mut parts = request.uri().clone().into_parts();
        parts.path_and_query = format!("{stem}{query}").parse().ok();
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
        let installed = Installed::new(&self.policy, full_path);
        // An error from inner middleware comes back without the request.
        let style =
            Incoming { request: &Head(request.head()), installed: Some(&installed) }.style();
        let spoken = installed.spoken.clone();
        request.extensions_mut().insert(installed);
        let response = self.inner.call(request);
        Box::pin(async move {
            let (request, response) = match response.await {
                Ok(response) => response.map_into_boxed_body().into_parts(),
                Err(error) => {
                    let response = finish_problem(error.error_response(), || style);
                    return Err(InternalError::from_response(error, response).into());
                }
            };
            let mut response = finish_problem(response, || style);
            if let Some(tag) = spoken.as_ref().and_then(|spoken| spoken.tag()) {
                label_language(&mut response, tag);
            }
            Ok(ServiceResponse::new(request, response))
        })
    }
}

fn label_language(response: &mut HttpResponse, tag: &str) {
    add_vary(response.headers_mut(), &Vary::new().and("Accept-Language"));
    let is_unlabelled = response.status().is_success()
        && !response.headers().contains_key(header::CONTENT_LANGUAGE);
    if let (true, Ok(tag)) = (is_unlabelled, HeaderValue::from_str(tag)) {
        response.headers_mut().insert(header::CONTENT_LANGUAGE, tag);
    }
}
