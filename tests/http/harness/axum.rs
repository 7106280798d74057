//! axum, under the names that the topics use.

use axum::Router;
use axum::extract::{DefaultBodyLimit, FromRequest, Request};
pub use axum::extract::{Path, Query};
use axum::handler::Handler;
pub use axum::http::StatusCode;
use axum::response::IntoResponse;
pub use axum::response::{Redirect, Response};
use axum::serve::ListenerExt;
use conneg::{Compression, Content, Policy, Problem, Readable};

use super::client::Server;
use super::samples::Item;

pub const TAIL: &str = "{*tail}";

#[derive(Default)]
pub struct App(Router);

impl App {
    pub fn route<H: Handler<T, ()>, T: 'static>(self, path: &str, handler: H) -> Self {
        Self(self.0.route(path, axum::routing::any(handler)))
    }

    pub fn nest(self, prefix: &str, inner: Self) -> Self {
        Self(self.0.nest(prefix, inner.0))
    }

    pub fn limit(self, bytes: usize) -> Self {
        Self(self.0.layer(DefaultBodyLimit::max(bytes)))
    }

    pub fn policy(self, policy: Policy) -> Self {
        Self(policy.around(self.0))
    }

    pub fn compressed(self) -> Self {
        Self(self.0.layer(Compression::new()))
    }

    /// hyper does by default.
    pub fn seeing_hang_ups(self) -> Self {
        self
    }

    pub fn serve(self) -> Server {
        serve(self.0)
    }
}

pub fn serve(router: Router) -> Server {
    Server::start(|listener, stopped| {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(listener).unwrap();
            let listener = listener.tap_io(|connection| connection.set_nodelay(true).unwrap());
            tokio::spawn(axum::serve(listener, router).into_future());
            let _ = stopped.await;
        });
    })
}

pub fn plain_text(status: StatusCode, text: &'static str) -> Response {
    (status, text).into_response()
}

pub fn see_other(url: &'static str) -> Redirect {
    Redirect::to(url)
}

/// An application's own error.
#[derive(Debug)]
pub enum AppError {
    Delegated(Problem),
    Described(Item),
    Teapot,
}

impl IntoResponse for AppError {
    fn into_response(self) -> Response {
        match self {
            Self::Delegated(problem) => ([("x-app", "seen")], problem).into_response(),
            Self::Described(item) => (StatusCode::CONFLICT, Content(item)).into_response(),
            Self::Teapot => plain_text(StatusCode::IM_A_TEAPOT, "teapot"),
        }
    }
}

/// An extractor that holds a `Content<T>`, though a signature shows only the `T`.
pub struct Validated<T>(pub T);

impl<T: Readable + 'static, S: Send + Sync> FromRequest<S> for Validated<T> {
    type Rejection = AppError;

    async fn from_request(request: Request, state: &S) -> Result<Self, AppError> {
        let content = Content::from_request(request, state).await.map_err(AppError::Delegated)?;
        Ok(Self(content.0))
    }
}

/// An extractor that shows nothing of what it reads.
pub struct Opaque(pub Item);

impl<S: Send + Sync> FromRequest<S> for Opaque {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Result<Self, Problem> {
        Ok(Self(Content::from_request(request, state).await?.0))
    }
}

/// Gives a type a conversion of its own, from a closure that makes a status and a header.
macro_rules! own_response {
    ([$($generics:tt)*] $type:ty, $make:expr) => {
        impl<$($generics)*> axum::response::IntoResponse for $type {
            fn into_response(self) -> Response {
                let (status, name, value): (u16, &str, String) = $make(self);
                let body = axum::body::Body::from("its own body");
                let own = Response::builder().status(status).header(name, value);
                own.header("content-length", 12).header("content-type", "a/b").body(body).unwrap()
            }
        }
    };
}

pub(crate) use own_response;

/// What a handler's error must implement.
pub use axum::response::IntoResponse as ErrorResponse;

/// What a handler's return type must implement.
pub use axum::response::IntoResponse as Responder;

/// Makes a response of `value`, and then sets its status and headers.
pub fn respond(
    status: u16,
    headers: &[(&'static str, &str)],
    value: impl IntoResponse,
) -> Response {
    let headers =
        headers.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap()));
    let headers: axum::http::HeaderMap = headers.collect();
    (StatusCode::from_u16(status).unwrap(), headers, value).into_response()
}

pub fn label_of(response: &Response) -> String {
    response.headers()["content-type"].to_str().unwrap().to_owned()
}

/// Gives a type a conversion of its own.
macro_rules! responds_with {
    ([$($generics:tt)*] $type:ty, |$value:ident| $response:expr) => {
        impl<$($generics)*> axum::response::IntoResponse for $type {
            fn into_response(self) -> Response {
                let $value = self;
                $response
            }
        }
    };
}

pub(crate) use responds_with;
