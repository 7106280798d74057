//! `Content<Streamed<T>>`: a request's body as a stream of rows.

use std::error::Error;
use std::pin::Pin;
use std::sync::atomic::Ordering;
use std::task::{Context, Poll};

use futures_core::Stream;

use super::extract::Content;
use super::extract::body::BodyHead;
use super::extract::rows::{BodyRows, RowReaders, StreamedBody};
use super::problem::Problem;
use super::respond::Streamed;
use crate::list::Readable;

impl<T: Readable + Send + 'static> Content<Streamed<T>> {
    /// Reads as far as the first row.
    pub(super) async fn open(head: &BodyHead, body: StreamedBody) -> Result<Self, Problem> {
        head.check_coding()?;
        let readers = RowReaders::<T>::nearest(head.list);
        let table = readers.table;
        let reject = |error| head.rejection(&table, error);
        let rows = BodyRows::open(readers, head.content_type(), body).await.map_err(reject)?;
        let limits = Some(rows.limits.clone());
        let mut streamed = Streamed::<T>::new(rows);
        streamed.limits = limits;
        Ok(Self(streamed))
    }
}

impl<T> Streamed<T> {
    /// Ends an import with a 413 once its body, unpacked, has more than `bytes`. Without this, it
    /// can be of any length. It does nothing to a stream that is not a request's body.
    ///
    /// ```
    /// use conneg::{Content, Problem, Streamed, negotiate};
    /// use futures_util::TryStreamExt;
    ///
    /// #[negotiate]
    /// async fn sum(mut numbers: Content<Streamed<u32>>) -> Result<u64, Problem> {
    ///     numbers.limit_total(1 << 30);
    ///     numbers.try_fold(0, async |sum, number| Ok(sum + u64::from(number))).await
    /// }
    /// ```
    pub fn limit_total(&mut self, bytes: u64) {
        self.limits.iter().for_each(|limits| limits.total.store(bytes, Ordering::Relaxed));
    }

    /// Replaces the limit on each row of an import. Call it before you take the first row, and it
    /// holds for that one too.
    pub fn limit_row(&mut self, bytes: u64) {
        self.limits.iter().for_each(|limits| limits.row.store(bytes, Ordering::Relaxed));
    }
}

impl<T: 'static> Stream for BodyRows<T> {
    type Item = Result<T, Problem>;

    #[inline]
    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.poll_row(cx).map_err(Problem::from)
    }
}

/// The rows of the body. A row that does not fit is a 422 with its `row`, and the stream goes on.
/// Any other status means that the body is broken, cut off or too large.
impl<T> Stream for Content<Streamed<T>> {
    type Item = Result<T, Problem>;

    #[inline]
    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        Pin::new(&mut self.0).poll_next(cx).map_err(Problem::from)
    }
}

/// The error of a [`Streamed`]: itself if it is a problem, and else a logged 500.
impl From<Box<dyn Error + Send + Sync>> for Problem {
    fn from(error: Box<dyn Error + Send + Sync>) -> Self {
        error.downcast::<Self>().map_or_else(Self::internal, |problem| *problem)
    }
}
