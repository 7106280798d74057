//! actix-web, under the names that the topics use.

use std::fmt;
use std::sync::Arc;

pub use actix_web::HttpResponse as Response;
use actix_web::dev::Payload;
pub use actix_web::http::StatusCode;
use actix_web::middleware::{Compress, Condition};
use actix_web::web::{self, PayloadConfig, ServiceConfig};
pub use actix_web::web::{Path, Query, Redirect};
use actix_web::{FromRequest, Handler, HttpRequest, HttpServer, ResponseError};
use conneg::{Content, Policy, Problem, Readable};
use futures_util::future::{FutureExt, LocalBoxFuture, TryFutureExt};

use super::client::Server;
use super::samples::Item;

pub const TAIL: &str = "{tail:.*}";

type Step = Arc<dyn Fn(&mut ServiceConfig) + Send + Sync>;

#[derive(Clone, Default)]
pub struct App {
    steps: Vec<Step>,
    policy: Option<Policy>,
    is_compressed: bool,
    sees_hang_ups: bool,
}

impl App {
    pub fn configure(mut self, step: impl Fn(&mut ServiceConfig) + Send + Sync + 'static) -> Self {
        self.steps.push(Arc::new(step));
        self
    }

    pub fn route<H, T>(self, path: &str, handler: H) -> Self
    where
        H: Handler<T, Output: Responder + 'static> + Send + Sync,
        T: FromRequest + 'static,
    {
        let path = path.to_owned();
        self.configure(move |config| _ = config.route(&path, web::to(handler.clone())))
    }

    pub fn nest(self, prefix: &'static str, inner: Self) -> Self {
        self.configure(move |config| {
            config.service(
                web::scope(prefix).configure(|config| inner.apply(config)).wrap(inner.middleware()),
            );
        })
    }

    pub fn limit(self, bytes: usize) -> Self {
        self.configure(move |config| _ = config.app_data(PayloadConfig::new(bytes)))
    }

    pub fn policy(self, policy: Policy) -> Self {
        Self { policy: Some(policy), ..self }
    }

    pub fn compressed(self) -> Self {
        Self { is_compressed: true, ..self }
    }

    pub fn seeing_hang_ups(self) -> Self {
        Self { sees_hang_ups: true, ..self }
    }

    fn apply(&self, config: &mut ServiceConfig) {
        self.steps.iter().for_each(|step| step(config));
    }

    fn middleware(&self) -> Condition<Policy> {
        Condition::new(self.policy.is_some(), self.policy.clone().unwrap_or_default())
    }

    pub fn serve(self) -> Server {
        let allows_half_closed = !self.sees_hang_ups;
        let app = move || {
            actix_web::App::new()
                .configure(|config| self.apply(config))
                .wrap(self.middleware())
                .wrap(Condition::new(self.is_compressed, Compress::default()))
        };
        Server::start(move |listener, stopped| {
            actix_web::rt::System::new().block_on(async {
                let server = HttpServer::new(app).workers(1).disable_signals();
                let server = server.h1_allow_half_closed(allows_half_closed);
                let server = server.listen(listener).unwrap().run();
                let handle = server.handle();
                actix_web::rt::spawn(server);
                let _ = stopped.await;
                handle.stop(false).await;
            });
        })
    }
}

pub fn plain_text(status: StatusCode, text: &'static str) -> Response {
    Response::build(status).content_type("text/plain").body(text)
}

pub fn see_other(url: &'static str) -> Redirect {
    Redirect::to(url).see_other()
}

/// An application's own error.
#[derive(Debug)]
pub enum AppError {
    Delegated(Problem),
    Described(Item),
    Teapot,
}

impl fmt::Display for AppError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, formatter)
    }
}

impl ResponseError for AppError {
    fn error_response(&self) -> Response {
        if let Self::Described(item) = self {
            return respond(409, &[], Content(item));
        }
        let Self::Delegated(problem) = self else {
            return plain_text(StatusCode::IM_A_TEAPOT, "teapot");
        };
        let mut response = problem.error_response();
        response.headers_mut().insert("x-app".parse().unwrap(), "seen".parse().unwrap());
        response
    }
}

/// An extractor that holds a `Content<T>`, though a signature shows only the `T`.
pub struct Validated<T>(pub T);

impl<T: Readable + 'static> FromRequest for Validated<T> {
    type Error = AppError;
    type Future = LocalBoxFuture<'static, Result<Self, AppError>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let content = Content::from_request(request, payload);
        content.map_ok(|content| Self(content.0)).map_err(AppError::Delegated).boxed_local()
    }
}

/// An extractor that shows nothing of what it reads.
pub struct Opaque(pub Item);

impl FromRequest for Opaque {
    type Error = Problem;
    type Future = LocalBoxFuture<'static, Result<Self, Problem>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        Content::from_request(request, payload).map_ok(|content| Self(content.0)).boxed_local()
    }
}

/// Gives a type a conversion of its own, from a closure that makes a status and a header.
macro_rules! own_response {
    ([$($generics:tt)*] $type:ty, $make:expr) => {
        impl<$($generics)*> actix_web::Responder for $type {
            type Body = actix_web::body::BoxBody;

            fn respond_to(self, _: &actix_web::HttpRequest) -> Response {
                let (status, name, value): (u16, &str, String) = $make(self);
                let mut own = Response::build(StatusCode::from_u16(status).unwrap());
                own.insert_header((name, value)).content_type("a/b").body("its own body")
            }
        }
    };
}

pub(crate) use own_response;

/// What a handler's error must implement.
pub use actix_web::ResponseError as ErrorResponse;

/// What a handler's return type must implement.
pub use actix_web::Responder;

/// Makes a response of `value`, and then sets its status and headers.
pub fn respond(
    status: u16,
    headers: &[(&'static str, &str)],
    value: impl Into<Response>,
) -> Response {
    let mut response = value.into();
    *response.status_mut() = StatusCode::from_u16(status).unwrap();
    for (name, value) in headers {
        response.headers_mut().insert(name.parse().unwrap(), value.parse().unwrap());
    }
    response
}

pub fn label_of(response: &Response) -> String {
    response.headers().get("content-type").unwrap().to_str().unwrap().to_owned()
}

/// Gives a type a conversion of its own.
macro_rules! responds_with {
    ([$($generics:tt)*] $type:ty, |$value:ident| $response:expr) => {
        impl<$($generics)*> actix_web::Responder for $type {
            type Body = actix_web::body::BoxBody;

            fn respond_to(self, _: &actix_web::HttpRequest) -> Response {
                let $value = self;
                $response
            }
        }
    };
}

pub(crate) use responds_with;
