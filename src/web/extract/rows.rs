//! Reads the rows of a request's body, only as fast as they are taken.
//!
//! An adapter supplies a [`StreamedBody`]. [`BodyRows`] takes it in pieces, through a `FileStream`
//! if it is a form, and pushes them into the formatter's `RowStream`. `web::import` hands the rows
//! to the handler.

use std::any::Any;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use conneg_core::__private::{LOOK_AHEAD, RowStream};
use conneg_core::{ReadError, ReadErrorKind, RowReader};
#[cfg(feature = "multipart")]
use conneg_formats::__private::FileStream;
use futures_core::Stream;

use super::body::too_large;
#[cfg(feature = "multipart")]
use crate::document::Document;
use crate::document::reader_for;
use crate::list::{Readable, Readers, Table};
use crate::web::extensions::HandlerList;
use crate::web::turn::Turn;

/// The most bytes that are read at once, which bounds the rows that wait for the handler.
const PIECE_BYTES: usize = 32 * 1024;

/// What may stand before the first row, such as a title or a form's fields, beyond the row's limit.
const PRELUDE_BYTES: u64 = 2 * LOOK_AHEAD as u64;

/// A body as the framework gives it, unpacked and in pieces.
pub(in crate::web) struct StreamedBody {
    chunks: Pin<Box<dyn Stream<Item = Result<Bytes, ReadError>> + Send>>,
    unread: Bytes,
    /// How `chunks` ended, once it has.
    end: Option<Result<(), ReadError>>,
    /// A copy of the pieces so far, for as long as they may be read again.
    start: Option<Vec<u8>>,
    turn: Turn,
    /// The framework's limit on a body.
    row_limit: u64,
}

impl StreamedBody {
    pub fn new(
        chunks: impl Stream<Item = Result<Bytes, ReadError>> + Send + 'static,
        row_limit: u64,
    ) -> Self {
        let (chunks, start, turn) = (Box::pin(chunks), Some(Vec::new()), Turn::default());
        Self { chunks, unread: Bytes::new(), end: None, start, turn, row_limit }
    }

    /// Waits for the first bytes, and says whether there are none.
    pub async fn is_empty(&mut self) -> bool {
        poll_fn(|cx| self.poll_unread(cx)).await;
        self.unread.is_empty() && !self.has_failed()
    }

    fn has_failed(&self) -> bool {
        matches!(self.end, Some(Err(_)))
    }

    /// Ready once there are unread bytes, or no more will come.
    fn poll_unread(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        while self.unread.is_empty() && self.end.is_none() {
            match ready!(self.chunks.as_mut().poll_next(cx)) {
                Some(Ok(chunk)) => self.unread = chunk,
                Some(Err(error)) => self.end = Some(Err(error)),
                None => self.end = Some(Ok(())),
            }
        }
        Poll::Ready(())
    }

    /// The next piece, which is empty at the end.
    fn poll_piece(&mut self, cx: &mut Context<'_>) -> Poll<Result<Bytes, ReadError>> {
        ready!(self.turn.poll(cx));
        ready!(self.poll_unread(cx));
        let piece = self.unread.split_to(self.unread.len().min(PIECE_BYTES));
        self.turn.spend(piece.len());
        self.start.iter_mut().for_each(|start| start.extend_from_slice(&piece));
        match &self.end {
            Some(Err(error)) if piece.is_empty() => Poll::Ready(Err(error.clone())),
            _ => Poll::Ready(Ok(piece)),
        }
    }

    /// Goes back to the first byte, which can be done once.
    fn rewind(&mut self) {
        self.unread =
            [self.start.take().unwrap_or_default().as_slice(), &self.unread].concat().into();
    }
}

/// A list, applied to reading rows of `T`.
pub(in crate::web) struct RowReaders<T> {
    pub table: Table,
    open: fn(usize) -> Option<Box<dyn RowReader<T>>>,
}

impl<T: 'static> RowReaders<T> {
    fn of<L: Readers<T>>() -> Self {
        Self { table: const { L::TABLE.reading_rows() }, open: L::row_reader }
    }

    /// Leaves the readers of `L` in `slot`, if that is an `Option<Self>`.
    pub fn fill<L: Readers<T>>(slot: &mut dyn Any) {
        if let Some(slot) = slot.downcast_mut() {
            *slot = Some(Self::of::<L>());
        }
    }

    /// The readers of the nearest list. Where the handler's signature hides `T`, they are those of
    /// `T`'s own list that the handler's also names.
    pub fn nearest(list: Option<&HandlerList>) -> Self
    where
        T: Readable,
    {
        let mut own = Self::of::<T::Readers>();
        let Some(list) = list else { return own };
        let mut typed: Option<Self> = None;
        list.row_readers.inspect(|fill| fill(&mut typed));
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
    body: StreamedBody,
    readers: RowReaders<T>,
    content_type: Option<Vec<u8>>,
    #[cfg(feature = "multipart")]
    form: Option<FileStream>,
    /// `None` until a form's file starts.
    rows: Option<RowStream<T>>,
    /// The row that the handler gets next.
    next: Option<Result<T, ReadError>>,
    /// Whether the body has been read to its end, or to `failure`.
    is_read: bool,
    /// The error that ended the body. It follows the rows that were read before it.
    failure: Option<ReadError>,
    pub limits: Arc<Limits>,
    bytes_read: u64,
}

impl<T> Unpin for BodyRows<T> {}

impl<T: 'static> BodyRows<T> {
    /// Reads as far as the first row, and fails if the body is wrong before it.
    pub async fn open(
        readers: RowReaders<T>,
        content_type: Option<&[u8]>,
        body: StreamedBody,
    ) -> Result<Self, ReadError> {
        // No handler can set a total yet, and an endless run of blank lines has to end somewhere.
        let (row_limit, total) = (body.row_limit, body.row_limit.saturating_add(PRELUDE_BYTES));
        let mut rows = Self {
            body,
            readers,
            content_type: content_type.map(<[u8]>::to_vec),
            #[cfg(feature = "multipart")]
            form: None,
            rows: None,
            next: None,
            is_read: false,
            failure: None,
            limits: Arc::new(Limits { row: row_limit.into(), total: total.into() }),
            bytes_read: 0,
        };
        rows.start()?;
        poll_fn(|cx| rows.poll_fill(cx)).await;
        rows.limits.total.store(u64::MAX, Ordering::Relaxed);
        // A first row that is too large is left for the handler, which may raise the limit.
        let is_final = |error: &mut ReadError| {
            rows.next.is_none()
                && (error.kind() != ReadErrorKind::TooLarge || rows.body.has_failed())
        };
        match rows.failure.take_if(is_final) {
            Some(error) => Err(error),
            None => Ok(rows),
        }
    }

    /// Sets up to read from the body's first byte.
    fn start(&mut self) -> Result<(), ReadError> {
        let position = reader_for(&self.readers.table, self.content_type.as_deref())?.position();
        let content_type = self.content_type.as_deref().unwrap_or_default();
        let is_form = self.readers.table.holds_files(position);
        self.rows = (!is_form).then(|| self.readers.stream(position, content_type)).transpose()?;
        #[cfg(feature = "multipart")]
        {
            self.form = is_form.then(|| FileStream::new(content_type)).transpose()?;
        }
        (self.next, self.is_read, self.failure, self.bytes_read) = (None, false, None, 0);
        Ok(())
    }

    /// The first rows were read before the handler ran. If it has set another limit on rows, they
    /// are read again under that.
    #[cold]
    fn hand_over(&mut self) -> Result<(), ReadError> {
        if self.limits.row.load(Ordering::Relaxed) == self.body.row_limit {
            self.body.start = None;
            return Ok(());
        }
        self.body.rewind();
        self.start()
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
            if self.next.is_some() || self.is_read {
                return Poll::Ready(());
            }
            if let Err(error) = ready!(self.body.poll_piece(cx)).and_then(|piece| self.read(&piece))
            {
                (self.is_read, self.failure) = (true, Some(error));
            }
        }
    }

    #[cold]
    fn exceed_total(&mut self) {
        (self.is_read, self.rows, self.next, self.bytes_read) = (true, None, None, 0);
        self.failure = Some(too_large(Some(self.limits.total.load(Ordering::Relaxed))));
    }

    /// Reads one more piece of the body into rows.
    fn read(&mut self, piece: &[u8]) -> Result<(), ReadError> {
        let is_last = piece.is_empty();
        (self.is_read, self.bytes_read) = (is_last, self.bytes_read + piece.len() as u64);
        let limit = usize::try_from(self.limits.row.load(Ordering::Relaxed)).unwrap_or(usize::MAX);
        #[cfg(feature = "multipart")]
        let piece = match &mut self.form {
            None => piece,
            Some(form) => {
                let readers = &self.readers;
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
        if self.body.start.is_some() {
            self.hand_over()?;
        }
        ready!(self.poll_fill(cx));
        Poll::Ready(self.next.take().or_else(|| self.failure.take().map(Err)))
    }
}
