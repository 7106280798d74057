//! Undoes the Content-Encoding of a request's body.
//!
//! The frameworks' own decoders let data go missing: tower-http drops what follows the first gzip
//! member, and actix-web takes a deflate, brotli or zstd body that was cut short for a whole one.

use std::error::Error;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use async_compression::tokio::bufread::{BrotliDecoder, GzipDecoder, ZlibDecoder, ZstdDecoder};
use bytes::{Buf, Bytes, BytesMut};
use conneg_core::Request;
use futures_core::Stream;
use tokio::io::{AsyncBufRead, AsyncRead, ReadBuf};

use super::body::content_encoding;

/// The most that is unpacked at once, and so the most by which a body can overshoot its limit.
const CHUNK_BYTES: usize = 32 * 1024;

/// How far a body may be larger than twice what it has unpacked to. The body limit counts only
/// the unpacked bytes, so without this an endless run of empty members would be read for ever.
const SLACK_BYTES: usize = 256 * 1024;

/// How many coded bytes are taken in before they are needed. A server sees that a client has hung
/// up only once it has read what came before, and a little of that can unpack to hours of work.
const AHEAD_BYTES: usize = 1024 * 1024;

/// The value of Accept-Encoding for what [`Decoder`] reads.
pub(in crate::web) const CODINGS: &str = "gzip, deflate, br, zstd";

/// The coded bytes that have arrived. It wakes nobody: [`Decoded`] waits on the body itself.
#[derive(Default)]
struct Feed {
    chunk: Bytes,
    has_ended: bool,
}

impl AsyncBufRead for Feed {
    fn poll_fill_buf(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let Self { chunk, has_ended, .. } = self.get_mut();
        if chunk.is_empty() && !*has_ended { Poll::Pending } else { Poll::Ready(Ok(chunk)) }
    }

    fn consume(mut self: Pin<&mut Self>, amount: usize) {
        self.chunk.advance(amount);
    }
}

impl AsyncRead for Feed {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let amount = ready!(self.as_mut().poll_fill_buf(cx))?.len().min(buffer.remaining());
        buffer.put_slice(&self.chunk.split_to(amount));
        Poll::Ready(Ok(()))
    }
}

trait Codec: AsyncRead + Unpin + Send {
    fn feed(&mut self) -> &mut Feed;
}

/// The decoder of one body.
pub(in crate::web) struct Decoder(Box<dyn Codec>);

macro_rules! codecs {
    ($($names:pat => $codec:ident::$new:ident),+) => {
        $(impl Codec for $codec<Feed> {
            fn feed(&mut self) -> &mut Feed {
                self.get_mut()
            }
        })+

        impl Decoder {
            /// `None` unless the request's body is in exactly one coding, which is known.
            pub fn of(request: &dyn Request) -> Option<Self> {
                match &*content_encoding(request)?.to_ascii_lowercase() {
                    $($names => {
                        let mut codec = $codec::$new(Feed::default());
                        codec.multiple_members(true);
                        Some(Self(Box::new(codec)))
                    })+
                    _ => None,
                }
            }
        }
    };
}

codecs! {
    "gzip" | "x-gzip" => GzipDecoder::new,
    "deflate" => ZlibDecoder::new,
    "br" => BrotliDecoder::new,
    // RFC 9659 caps the window at 8 MB, where zstd itself would set aside 128 MB.
    "zstd" => ZstdDecoder::new_for_http
}

impl Decoder {
    /// The body, unpacked as fast as it is read.
    pub fn decode<S>(self, coded: S) -> Decoded<S> {
        let (room, ahead) = (vec![0; CHUNK_BYTES], BytesMut::new());
        Decoded { coded: Some(coded), ahead, codec: Some(self.0), room, taken: 0, given: 0 }
    }
}

pub(in crate::web) struct Decoded<S> {
    /// `None` once all of it has arrived.
    coded: Option<S>,
    /// What has arrived, and is not yet the codec's.
    ahead: BytesMut,
    /// `None` once the body has ended or failed.
    codec: Option<Box<dyn Codec>>,
    room: Vec<u8>,
    /// How many bytes went into the codec, and how many came out.
    taken: usize,
    given: usize,
}

impl<S, E> Decoded<S>
where
    S: Stream<Item = Result<Bytes, E>> + Unpin,
    E: Into<Box<dyn Error + Send + Sync>>,
{
    fn read_ahead(&mut self, cx: &mut Context<'_>) -> io::Result<()> {
        while let Some(coded) = self.coded.as_mut().filter(|_| self.ahead.len() < AHEAD_BYTES)
            && let Poll::Ready(chunk) = Pin::new(coded).poll_next(cx)
        {
            match chunk {
                Some(chunk) => self.ahead.extend_from_slice(&chunk.map_err(io::Error::other)?),
                None => self.coded = None,
            }
        }
        Ok(())
    }

    fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<Option<Bytes>>> {
        loop {
            self.read_ahead(cx)?;
            let Some(codec) = &mut self.codec else { break };
            let mut room = ReadBuf::new(&mut self.room);
            let progress = Pin::new(&mut *codec).poll_read(cx, &mut room)?;
            self.given = self.given.saturating_add(room.filled().len());
            match progress {
                Poll::Ready(()) if room.filled().is_empty() => break,
                Poll::Ready(()) => return Poll::Ready(Ok(Some(room.filled().to_vec().into()))),
                Poll::Pending => {}
            }
            if self.taken.saturating_sub(SLACK_BYTES) / 2 > self.given {
                return Poll::Ready(Err(io::Error::other("the body unpacks to next to nothing")));
            }
            let feed = codec.feed();
            feed.chunk = self.ahead.split_to(self.ahead.len().min(CHUNK_BYTES)).freeze();
            self.taken = self.taken.saturating_add(feed.chunk.len());
            match (feed.chunk.is_empty(), &self.coded) {
                (false, _) => {}
                (true, Some(_)) => return Poll::Pending,
                (true, None) if self.taken > 0 => feed.has_ended = true,
                // No body at all is not a broken one.
                (true, None) => break,
            }
        }
        Poll::Ready(Ok(None))
    }
}

impl<S, E> Stream for Decoded<S>
where
    S: Stream<Item = Result<Bytes, E>> + Unpin,
    E: Into<Box<dyn Error + Send + Sync>>,
{
    type Item = io::Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let chunk = ready!(self.poll_chunk(cx)).transpose();
        if !matches!(chunk, Some(Ok(_))) {
            (self.codec, self.coded) = (None, None);
        }
        Poll::Ready(chunk)
    }
}
