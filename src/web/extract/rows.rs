//! Reads the rows of a request's body, only as fast as they are taken.
//!
//! An adapter supplies a [`StreamedBody`]. [`BodyRows`] takes it in pieces, through a `FileStream`
//! if it is a form, and pushes them into the formatter's `RowStream`. `web::import` hands the rows
//! to the handler.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use conneg_core::__private::{LOOK_AHEAD, RowStream};
use conneg_core::{ReadError, RowReader};
#[cfg(feature = "multipart")]
use conneg_formats::__private::FileStream;
use futures_core::Stream;

use super::body::too_large;
#[cfg(feature = "multipart")]
use crate::document::Document;
use crate::document::reader_for;
use crate::list::{Readable, Readers, Table};
use crate::web::extensions::HandlerList;

/// The most bytes that are read at once, which bounds the rows that wait for the handler.
const PIECE_BYTES: usize = 32 * 1024;

/// After this many pieces that were all ready, other tasks get a turn.
const PIECES_PER_TURN: u8 = 4;

/// What may stand before the first row, such as a title or a form's fields, beyond the row's limit.
const PRELUDE_BYTES: u64 = 2 * LOOK_AHEAD as u64;

/// A body as the framework gives it, unpacked.
pub(in crate::web) struct StreamedBody {
    chunks: Pin<Box<dyn Stream<Item = Result<Bytes, ReadError>> + Send>>,
    /// The next item of `chunks`, if it has been looked at.
    peeked: Option<Result<Bytes, ReadError>>,
    /// The framework's limit on a body.
    row_limit: u64,
}

impl StreamedBody {
    pub fn new(
        chunks: impl Stream<Item = Result<Bytes, ReadError>> + Send + 'static,
        row_limit: u64,
    ) -> Self {
        Self { chunks: Box::pin(chunks), peeked: None, row_limit }
    }

    /// Waits for the first bytes, and says whether there are none.
    pub async fn is_empty(&mut self) -> bool {
        loop {
            self.peeked = poll_fn(|cx| self.poll_chunk(cx)).await;
            if !matches!(&self.peeked, Some(Ok(chunk)) if chunk.is_empty()) {
                return self.peeked.is_none();
            }
            self.peeked = None;
        }
    }

    fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Bytes, ReadError>>> {
        match self.peeked.take() {
            None => self.chunks.as_mut().poll_next(cx),
            peeked => Poll::Ready(peeked),
        }
    }
}

/// A list, applied to reading rows of `T`.
pub(in crate::web) struct RowReaders<T> {
    pub table: Table,
    open: fn(usize) -> Option<Box<dyn RowReader<T>>>,
}

impl<T: 'static> RowReaders<T> {
    pub fn of<L: Readers<T>>() -> Self {
        Self { table: const { L::TABLE.reading_rows() }, open: L::row_reader }
    }

    /// The readers of the nearest list. Where the handler's signature hides `T`, they are those of
    /// `T`'s own list that the handler's also names.
    pub fn nearest(list: Option<HandlerList>) -> Self
    where
        T: Readable,
    {
        let mut own = Self::of::<T::Readers>();
        let Some(list) = list else { return own };
        let mut typed: Option<Self> = None;
        (list.typed_readers)(&mut typed);
        for (position, entry) in own.table.offers.entries().iter().enumerate() {
            if list.whole.offers.entries().iter().all(|listed| listed.name() != entry.name()) {
                own.table.offers = own.table.offers.without(position);
            }
        }
        typed.unwrap_or(own)
    }

    fn stream(&self, position: usize, content_type: &[u8]) -> Result<RowStream<T>, ReadError> {
        Ok(RowStream::new((self.open)(position).ok_or_else(crate::list::no_reader)?, content_type))
    }
}

/// The limits of one import in bytes, which the handler can change while it is read.
pub(in crate::web) struct Limits {
    pub row: AtomicU64,
    pub total: AtomicU64,
}

/// The rows of one body. After an error that is not about one row, there are no more.
pub(in crate::web) struct BodyRows<T> {
    /// `None` once it has ended or failed.
    body: Option<StreamedBody>,
    unread: Bytes,
    #[cfg(feature = "multipart")]
    form: Option<(FileStream, RowReaders<T>)>,
    /// `None` until a form's file starts.
    rows: Option<RowStream<T>>,
    /// The row that the handler gets next.
    next: Option<Result<T, ReadError>>,
    /// The error that ended the body. It follows the rows that were read before it.
    failure: Option<ReadError>,
    pub limits: Arc<Limits>,
    bytes_read: u64,
    /// How many have been read since other tasks last had a turn.
    pieces: u8,
}

impl<T> Unpin for BodyRows<T> {}

impl<T: 'static> BodyRows<T> {
    pub fn new(
        readers: RowReaders<T>,
        content_type: Option<&[u8]>,
        body: StreamedBody,
    ) -> Result<Self, ReadError> {
        let position = reader_for(&readers.table, content_type)?.position();
        let content_type = content_type.unwrap_or_default();
        let is_form = readers.table.holds_files(position);
        // No handler can set a total yet, and an endless run of blank lines has to end somewhere.
        let (row_limit, total) = (body.row_limit, body.row_limit.saturating_add(PRELUDE_BYTES));
        Ok(Self {
            body: Some(body),
            unread: Bytes::new(),
            rows: (!is_form).then(|| readers.stream(position, content_type)).transpose()?,
            #[cfg(feature = "multipart")]
            form: if is_form { Some((FileStream::new(content_type)?, readers)) } else { None },
            next: None,
            failure: None,
            limits: Arc::new(Limits { row: row_limit.into(), total: total.into() }),
            bytes_read: 0,
            pieces: 0,
        })
    }

    /// Reads as far as the first row, and fails if the body is wrong before it.
    pub async fn open(&mut self) -> Result<(), ReadError> {
        poll_fn(|cx| self.poll_fill(cx)).await;
        self.limits.total.store(u64::MAX, Ordering::Relaxed);
        self.failure.take_if(|_| self.next.is_none()).map_or(Ok(()), Err)
    }

    /// Reads until there is a row, or nothing more to read.
    #[inline]
    fn poll_fill(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        loop {
            if self.bytes_read > self.limits.total.load(Ordering::Relaxed) {
                self.exceed_total();
            }
            if self.next.is_none() {
                self.next = self.rows.as_mut().and_then(RowStream::pop);
            }
            if self.next.is_some() || self.body.is_none() {
                return Poll::Ready(());
            }
            if let Err(error) = ready!(self.poll_piece(cx)) {
                (self.body, self.failure) = (None, Some(error));
            }
        }
    }

    #[cold]
    fn exceed_total(&mut self) {
        (self.body, self.rows, self.next, self.bytes_read) = (None, None, None, 0);
        self.failure = Some(too_large(Some(self.limits.total.load(Ordering::Relaxed))));
    }

    /// Reads one more piece of the body into rows.
    fn poll_piece(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), ReadError>> {
        self.pieces = (self.pieces + 1) % (PIECES_PER_TURN + 1);
        if self.pieces == 0 {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        if let Some(body) = self.body.as_mut().filter(|_| self.unread.is_empty()) {
            let chunk = body.poll_chunk(cx);
            self.pieces = if chunk.is_pending() { 0 } else { self.pieces };
            match ready!(chunk) {
                Some(chunk) => self.unread = chunk?,
                None => self.body = None,
            }
        }
        let piece = self.unread.split_to(self.unread.len().min(PIECE_BYTES));
        self.bytes_read += piece.len() as u64;
        Poll::Ready(self.read(&piece, self.body.is_none()))
    }

    fn read(&mut self, piece: &[u8], is_last: bool) -> Result<(), ReadError> {
        let limit = usize::try_from(self.limits.row.load(Ordering::Relaxed)).unwrap_or(usize::MAX);
        #[cfg(feature = "multipart")]
        let piece = match &mut self.form {
            None => piece,
            Some((form, readers)) => {
                form.push(piece, is_last, |head, content| {
                    let rows = match &mut self.rows {
                        Some(rows) => rows,
                        None => {
                            let name = head.file_name.as_deref().unwrap_or_default();
                            let file =
                                Document::of_file(&readers.table, name, &head.content_type, &[])?;
                            self.rows.insert(readers.stream(file.position, &file.content_type)?)
                        }
                    };
                    rows.push(content, false, limit)
                })?;
                &[]
            }
        };
        self.rows.as_mut().map_or(Ok(()), |rows| rows.push(piece, is_last, limit))
    }

    #[inline]
    pub fn poll_row(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<T, ReadError>>> {
        ready!(self.poll_fill(cx));
        Poll::Ready(self.next.take().or_else(|| self.failure.take().map(Err)))
    }
}
