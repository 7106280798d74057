//! `Content<T>`, and the few steps of reading one that depend on `T`. `received` has the rest.

use std::ops::{Deref, DerefMut};

use conneg_core::shape::Shape;

use super::located::Located;
use super::received::{BodyType, Received};
use crate::list::{ErasedReaders, Readable};
use crate::web::problem::Problem;

/// A body in a negotiated format. It stands wherever the framework's own `Json` does, both ways.
///
/// As a handler's argument, it is read by the formatter that the request's Content-Type names. The
/// formatters are those of the nearest list: the handler's, its controller's, or `T`'s own. A body
/// that cannot be read is rejected with a [`Problem`] before the handler runs.
/// `Option<Content<T>>` is `None` when the body is empty.
///
/// As a response, it is written in the format that the client asked for. That takes a
/// [`Policy`](crate::Policy) around it or an attribute on the handler. With neither, or on another
/// task, it gets the first format of `T`'s list.
///
/// ```
/// use axum::{Router, response::IntoResponse, routing::post};
/// use conneg::Content as Json;
///
/// async fn sort(Json(mut numbers): Json<Vec<u32>>) -> impl IntoResponse {
///     numbers.sort();
///     Json(numbers)
/// }
///
/// let app: Router = Router::new().route("/", post(sort)).layer(conneg::Policy::default());
/// ```
///
/// `Content<Streamed<T>>` is a stream of `Result<T, Problem>`, for a list of any length.
///
/// ```
/// use conneg::{Content, Problem, Streamed, negotiate};
/// use futures_util::TryStreamExt;
///
/// #[negotiate]
/// async fn longest(Content(words): Content<Vec<String>>) -> Option<String> {
///     words.into_iter().max_by_key(String::len)
/// }
///
/// #[negotiate]
/// async fn count(mut words: Content<Streamed<String>>) -> Result<u64, Problem> {
///     let mut count = 0;
///     while words.try_next().await?.is_some() {
///         count += 1;
///     }
///     Ok(count)
/// }
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Content<T>(pub T);

impl<T> Content<T> {
    /// The value.
    pub fn into_inner(self) -> T {
        self.0
    }
}

impl<T> From<T> for Content<T> {
    fn from(value: T) -> Self {
        Self(value)
    }
}

impl<T> Deref for Content<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Content<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// What a `Content` holds of a body that is taken in whole.
pub trait WholeBody: Sized + 'static {
    /// The type that the body is read as.
    const TYPE: &'static BodyType;

    fn read(body: Received) -> Result<Content<Self>, Problem>;
}

impl<T: Readable + 'static> WholeBody for T {
    const TYPE: &'static BodyType =
        &BodyType { shape: Shape::of::<T>, own: ErasedReaders::of::<T, T::Readers>() };

    fn read(body: Received) -> Result<Content<T>, Problem> {
        let mut slot = None;
        match (body.read_once(&mut slot), slot) {
            (Ok(()), Some(value)) => Ok(Content(value)),
            (Ok(()), None) => unreachable!("the readers are those of `T`"),
            (Err(problem), _) => Err(problem),
        }
    }
}

impl<T: Readable + 'static> WholeBody for Located<T> {
    const TYPE: &'static BodyType = T::TYPE;

    fn read(body: Received) -> Result<Content<Self>, Problem> {
        let mut slot = None;
        let read_again = body.read_and_keep(&mut slot)?;
        Ok(Content(Self::new(slot.expect("the readers are those of `T`"), read_again)))
    }
}
