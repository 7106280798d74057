//! Reads a request's whole body with the formatter that its Content-Type names.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use bytes::Bytes;
use conneg_core::__private::Job;
use conneg_core::{Input, Prepared, ReadError};

use super::body::BodyHead;
use super::located::Located;
use crate::document::{Document, reader_for};
use crate::list::{Readable, Readers, Table};
use crate::web::extensions::HandlerList;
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

/// A list, applied to reading `T`.
pub(in crate::web) struct TypedReaders<T> {
    table: Table,
    read: fn(usize, &Input<'_>) -> Result<T, ReadError>,
}

impl<T> TypedReaders<T> {
    pub fn of<L: Readers<T>>() -> Self {
        Self { table: L::TABLE, read: L::read }
    }
}

enum ReaderList<T> {
    Typed(TypedReaders<T>),
    /// The signature hides `T`, so only formatters that `T`'s own list also has can be compiled
    /// for it. They read with the nearest list's settings.
    Shared(HandlerList, Table),
}

/// Reads the body of one request.
pub(in crate::web) struct BodyReader<T> {
    pub head: BodyHead,
    readers: ReaderList<T>,
}

impl<T: Readable + 'static> BodyReader<T> {
    pub fn new(head: BodyHead) -> Self {
        let readers = match head.list {
            Some(list) => Self::readers(list),
            None => ReaderList::Typed(TypedReaders::of::<T::Readers>()),
        };
        Self { head, readers }
    }

    fn readers(list: HandlerList) -> ReaderList<T> {
        let mut typed: Option<TypedReaders<T>> = None;
        (list.typed_readers)(&mut typed);
        typed.map(ReaderList::Typed).unwrap_or_else(|| {
            let mut table = list.whole;
            for position in 0..table.info.len() {
                if (list.formatter)(position).and_then(|any| T::Readers::reader_of(&*any)).is_none()
                {
                    table.offers = table.offers.without(position);
                }
            }
            ReaderList::Shared(list, table)
        })
    }

    fn table(&self) -> &Table {
        match &self.readers {
            ReaderList::Typed(TypedReaders { table, .. }) | ReaderList::Shared(_, table) => table,
        }
    }

    /// Fails if nothing reads a body with these headers. Asking first saves taking it in.
    pub fn check(&self) -> Result<(), Problem> {
        self.head.check_coding()?;
        let reader = reader_for(self.table(), self.head.content_type());
        reader.map(drop).map_err(|error| self.rejection(error))
    }

    pub async fn read(&self, body: &Bytes) -> Result<Content<T>, Problem> {
        Ok(Content(self.read_prepared(body).await?.0))
    }

    /// The value, and what a worker thread made of the body for it.
    #[inline]
    async fn read_prepared(
        &self,
        body: &Bytes,
    ) -> Result<(T, Option<(Prepared, Arc<Job>)>), Problem> {
        self.head.check_coding()?;
        let (table, reject) = (self.table(), |error| self.rejection(error));
        let document =
            Document::of_body(table, self.head.content_type(), body, T::SHAPE).map_err(reject)?;
        let prepared = document.prepare(table, body, T::SHAPE).await.map_err(reject)?;
        prepared.iter().for_each(|(_, job)| self.head.hold(job));
        let value = self.read_document(&document, prepared.as_ref().map(|(it, _)| it));
        Ok((value.map_err(reject)?, prepared))
    }

    #[inline]
    fn read_document(
        &self,
        document: &Document<'_>,
        prepared: Option<&Prepared>,
    ) -> Result<T, ReadError> {
        let (position, input) = (document.position, document.input(prepared, T::SHAPE));
        match &self.readers {
            ReaderList::Typed(typed) => (typed.read)(position, &input),
            ReaderList::Shared(list, _) => (list.formatter)(position)
                .and_then(|any| Some(T::Readers::reader_of(&*any)?(&*any, &input)))
                .unwrap_or_else(|| Err(ReadError::mismatch("the body cannot be read here"))),
        }
    }

    pub async fn read_located(self, body: Bytes) -> Result<Content<Located<T>>, Problem> {
        let (value, prepared) = self.read_prepared(&body).await?;
        let read_again = move || {
            let document =
                Document::of_body(self.table(), self.head.content_type(), &body, T::SHAPE);
            self.read_document(&document.ok()?, prepared.as_ref().map(|(it, _)| it)).err()
        };
        Ok(Content(Located::new(value, Box::new(read_again))))
    }

    /// An empty body is no value at all, even to a formatter that could read one.
    pub async fn read_optional(&self, body: &Bytes) -> Result<Option<Content<T>>, Problem> {
        if body.is_empty() { Ok(None) } else { self.read(body).await.map(Some) }
    }

    pub fn rejection(&self, error: ReadError) -> Problem {
        self.head.rejection(self.table(), error)
    }
}
