//! A list that is written and sent a few rows at a time.

use std::error::Error;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use conneg_core::__private::WriterState;
use conneg_core::{Charset, Output, Representable, WriteError};
use futures_core::Stream;

use super::into_negotiated::{IntoNegotiated, ResponseMeta};
use super::own_response::OwnResponses;
use crate::list::Writers;
use crate::negotiation::{Decision, Representation};
use crate::web::context::RequestContext;
use crate::web::extract::rows::Limits;
use crate::web::problem::Problem;
use crate::web::rendered::{Body, Rendered};
use crate::web::turn::Turn;

/// About how many bytes go out at once when the source keeps up.
const CHUNK_BYTES: usize = 32 * 1024;
/// The most rows that are held at once.
const CHUNK_ROWS: usize = 512;

/// How often a broken stream yields before it fails. A server sends what it holds only when the
/// body pauses, and a compressor in between swallows a pause for each piece that it flushes.
const PAUSES_BEFORE_FAILING: u8 = 64;

type Failure = Box<dyn Error + Send + Sync>;

/// A list whose rows come from an async stream, and are sent as fast as the client reads them.
///
/// The bytes are those of the whole list, in any of its formats that streams. An error before the
/// first row is sent as a [`Problem`]: itself if it is one, and else a logged 500. A later
/// error or panic is logged, leaves the document ill-formed and breaks the connection, so that half a list
/// never looks whole.
///
/// ```
/// use conneg::{Streamed, formatters};
///
/// #[formatters(Json, NdJson)]
/// async fn squares() -> Streamed<u64> {
///     Streamed::new(futures_util::stream::iter((1..1_000_000).map(|number: u64| number * number)))
/// }
/// ```
#[must_use]
pub struct Streamed<T> {
    source: Pin<Box<dyn Rows<T> + Send>>,
    /// The source's first item, once it has been waited for.
    first: Option<Option<Result<T, Failure>>>,
    /// There if the rows are those of a request's body.
    pub(in crate::web) limits: Option<Arc<Limits>>,
}

/// An item of a stream of rows: `T`, or `Result<T, E>`.
#[diagnostic::on_unimplemented(
    message = "a stream of `{Self}` is not a stream of `{T}`",
    note = "the items must be `{T}`, or `Result<{T}, E>` with an `E` that implements `std::error::Error`"
)]
pub trait Row<T> {
    fn into_row(self) -> Result<T, Failure>;
}

impl<T> Row<T> for T {
    fn into_row(self) -> Result<T, Failure> {
        Ok(self)
    }
}

impl<T, E: Into<Failure>> Row<T> for Result<T, E> {
    fn into_row(self) -> Result<T, Failure> {
        self.map_err(Into::into)
    }
}

trait Rows<T> {
    fn poll_row(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<T, Failure>>>;
}

impl<T, S: Stream<Item: Row<T>>> Rows<T> for S {
    fn poll_row(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<T, Failure>>> {
        self.poll_next(cx).map(|item| item.map(Row::into_row))
    }
}

impl<T> Streamed<T> {
    /// Takes a stream of `T`, or of `Result<T, E>`.
    pub fn new(rows: impl Stream<Item: Row<T>> + Send + 'static) -> Self {
        Self { source: Box::pin(rows), first: None, limits: None }
    }
}

impl<T> Unpin for Streamed<T> {}

/// The rows, for a handler that took an import out of its `Content`, or for a test.
impl<T> Stream for Streamed<T> {
    type Item = Result<T, Failure>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        match self.first.take() {
            Some(first) => Poll::Ready(first),
            None => self.source.as_mut().poll_row(cx),
        }
    }
}

impl<T> fmt::Debug for Streamed<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Streamed").finish_non_exhaustive()
    }
}

impl<T: Representable + Send + 'static> IntoNegotiated for Streamed<T> {
    type Value = Vec<T>;
    type Output = Rendered;
    const META: ResponseMeta = ResponseMeta { streams: true, ..ResponseMeta::VALUE };

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        self.first = Some(ready!(Pin::new(&mut *self).poll_next(cx)));
        Poll::Ready(())
    }

    fn render<W: Writers<Vec<T>>>(
        mut self,
        context: &RequestContext,
        _: &OwnResponses<Vec<T>>,
    ) -> Result<Rendered, Problem> {
        if context.skips_body {
            return Ok(Rendered::empty(None));
        }
        let has_waited = self.first.is_some();
        let first = self.first.take().flatten().transpose().map_err(|failure| {
            failure.downcast::<Problem>().map_or_else(Problem::internal, |problem| *problem)
        })?;
        let decision = context.decision()?.clone();
        let escapes =
            decision.table.info_of(decision.choice.offer()).is_some_and(|info| info.escapes);
        // The header goes out before the rows are known, so a fall back cannot wait for them.
        let charset = decision
            .choice
            .charset()
            .map(|c| if escapes || c.is_unicode() { c } else { Charset::UTF_8 });
        let is_empty = first.is_none();
        let mut chunks = Chunks {
            source: Some(self),
            batch: first.into_iter().collect(),
            batch_limit: 1,
            write: W::write,
            decision,
            charset,
            state: None,
            is_open: false,
            opening: None,
            failure: None,
            pauses: 0,
            turn: Turn::default(),
        };
        let mut rendered = Rendered::of(chunks.write_batch(is_empty)?)?;
        if !has_waited {
            // That empty list was written only for its headers.
            (chunks.state, chunks.is_open) = (None, false);
            rendered.body = Body::Streamed(Box::pin(chunks));
        } else if let (Body::Whole(opening), false) = (&mut rendered.body, is_empty) {
            chunks.opening = Some(std::mem::take(opening));
            rendered.body = Body::Streamed(Box::pin(chunks));
        }
        context.note_written(&rendered);
        Ok(rendered)
    }
}

/// The body: whatever rows are ready, written as one part of the list.
struct Chunks<T> {
    /// `None` once it has ended or failed.
    source: Option<Streamed<T>>,
    batch: Vec<T>,
    batch_limit: usize,
    write: fn(usize, &Vec<T>, &mut Output<'_>) -> Result<(), WriteError>,
    decision: Decision,
    charset: Option<Charset>,
    state: WriterState,
    /// Whether the start of the list has been written.
    is_open: bool,
    opening: Option<Vec<u8>>,
    failure: Option<WriteError>,
    pauses: u8,
    turn: Turn,
}

impl<T> Unpin for Chunks<T> {}

impl<T> Chunks<T> {
    fn write_batch(&mut self, closes: bool) -> Result<Representation, WriteError> {
        let mut output = self.decision.output(self.charset).part(!self.is_open, closes);
        output.swap_state(&mut self.state);
        let position = self.decision.choice.offer().position();
        let written = caught(|| (self.write)(position, &self.batch, &mut output)).flatten();
        output.swap_state(&mut self.state);
        written?;
        let part = self.decision.represent(output)?;
        let rows_per_chunk = CHUNK_BYTES * self.batch.len() / part.body.len().max(1);
        self.batch_limit = rows_per_chunk.clamp(1, CHUNK_ROWS.min(self.batch_limit * 4));
        self.batch.clear();
        self.is_open = true;
        self.turn.spend(part.body.len());
        Ok(part)
    }

    /// Takes the rows that are ready.
    fn fill(&mut self, cx: &mut Context<'_>) {
        while let Some(source) =
            self.source.as_mut().filter(|_| self.batch.len() < self.batch_limit)
        {
            match Pin::new(source).poll_next(cx) {
                Poll::Ready(Some(Ok(row))) => self.batch.push(row),
                Poll::Ready(Some(Err(cause))) => self.fail(WriteError::new(cause)),
                Poll::Ready(None) => self.source = None,
                Poll::Pending => break,
            }
        }
    }

    fn fail(&mut self, cause: WriteError) {
        tracing::error!(%cause, "breaking off a streamed response");
        (self.source, self.failure, self.pauses) = (None, Some(cause), PAUSES_BEFORE_FAILING);
    }

    /// The bytes that keep a broken list from looking whole where the connection cannot.
    fn broken_end(&self) -> Vec<u8> {
        let info = self.decision.table.info_of(self.decision.choice.offer());
        let mut output = self.decision.output(self.charset).part(false, false);
        output.push_str(info.map_or("", |info| info.broken_end));
        output.finish().map(|(bytes, _)| bytes).unwrap_or_default()
    }

    /// The rows of a batch that failed, up to the one that cannot be written.
    fn salvage(&mut self) -> Vec<u8> {
        let parts = std::mem::take(&mut self.batch).into_iter().map_while(|row| {
            self.batch = vec![row];
            self.write_batch(false).ok()
        });
        let bytes = parts.flat_map(|part| part.body).collect();
        self.batch.clear();
        bytes
    }
}

impl<T> Stream for Chunks<T> {
    type Item = Result<Bytes, WriteError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        if let Some(opening) = self.opening.take() {
            return Poll::Ready(Some(Ok(opening.into())));
        }
        while self.source.is_some() {
            ready!(self.turn.poll(cx));
            caught(|| self.fill(cx)).unwrap_or_else(|cause| self.fail(cause));
            let closes = self.source.is_none() && self.failure.is_none();
            if self.batch.is_empty() && !closes {
                break;
            }
            let bytes = self.write_batch(closes).map(|part| part.body).unwrap_or_else(|cause| {
                self.fail(cause);
                self.salvage()
            });
            if !bytes.is_empty() {
                return Poll::Ready(Some(Ok(bytes.into())));
            }
        }
        if self.source.is_some() {
            return Poll::Pending;
        }
        if self.pauses == 0 {
            return Poll::Ready(self.failure.take().map(Err));
        }
        self.pauses -= 1;
        if self.pauses == PAUSES_BEFORE_FAILING - 1
            && let end = self.broken_end()
            && !end.is_empty()
        {
            return Poll::Ready(Some(Ok(end.into())));
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    }
}

/// Makes an error of a panic, which would otherwise close the connection with no [broken
/// end](Chunks::broken_end). Over HTTP/1.0, half a list would then look whole.
fn caught<R>(work: impl FnOnce() -> R) -> Result<R, WriteError> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| WriteError::new("the rows' own code panicked"))
}
