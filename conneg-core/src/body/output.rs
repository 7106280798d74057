//! The buffer that a formatter writes a response body into, and its conversion to a charset.

use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::{fmt, io};

use super::WriteError;
use crate::charset::{Charset, Encoding};
use crate::header::MediaType;
use crate::url::query_value;

/// The same resource in another format.
///
/// ```
/// use conneg::{Link, Output};
///
/// fn write_footer(output: &mut Output<'_>) {
///     for Link { name, url, .. } in output.links() {
///         output.push_str(&format!("Also as {name}: {url}\n"));
///     }
/// }
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The formatter's name.
    pub name: String,
    /// A URL, relative to that of the request.
    pub url: String,
}

/// The work that a formatter has [deferred](Output::defer).
pub struct Deferred(AssertUnwindSafe<Job>);

type Job = Box<dyn FnOnce() -> Result<Vec<u8>, WriteError> + Send + Sync>;

impl Deferred {
    /// Does the work, and returns the body.
    pub fn run(self) -> Result<Vec<u8>, WriteError> {
        self.0()
    }
}

impl fmt::Debug for Deferred {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Deferred").finish_non_exhaustive()
    }
}

/// What a formatter with `USES_URL` may ask of the request, which is gone by the time it writes.
#[derive(Debug, Clone, Default)]
pub struct UrlContext {
    query: String,
    links: Vec<Link>,
}

impl UrlContext {
    /// Keeps the request's query, and each other format's name and URL.
    pub fn new<'a>(query: Option<&str>, urls: impl Iterator<Item = (&'a str, String)>) -> Self {
        let links = urls.map(|(name, url)| Link { name: name.to_owned(), url }).collect();
        Self { query: query.unwrap_or_default().to_owned(), links }
    }
}

/// A response's body on its way out of a formatter.
///
/// A text formatter writes UTF-8, and [`finish`](Self::finish) turns that into the chosen charset.
///
/// ```
/// use conneg::{Charset, MediaType, Output};
///
/// let media_type = MediaType::new("text/plain");
/// let mut output = Output::new(&media_type, Some(Charset::UTF_16));
/// output.push_str("é");
/// assert_eq!(output.finish()?.0, [0xff, 0xfe, 0xe9, 0x00]);
/// # Ok::<(), conneg::WriteError>(())
/// ```
#[derive(Debug)]
pub struct Output<'a> {
    bytes: Vec<u8>,
    media_type: &'a MediaType<'a>,
    charset: Option<Charset>,
    opens: bool,
    closes: bool,
    marks_utf8: bool,
    headers: Vec<(&'static str, &'static str)>,
    url: Option<&'a UrlContext>,
    state: WriterState,
    deferred: Option<Deferred>,
}

/// What a formatter keeps from one part of a streamed list to the next.
pub type WriterState = Option<Box<dyn Any + Send + Sync>>;

impl<'a> Output<'a> {
    /// An empty body. A binary format has no charset.
    #[inline]
    pub fn new(media_type: &'a MediaType<'a>, charset: Option<Charset>) -> Self {
        Self {
            bytes: Vec::with_capacity(128),
            media_type,
            charset,
            opens: true,
            closes: true,
            marks_utf8: false,
            headers: Vec::new(),
            url: None,
            state: None,
            deferred: None,
        }
    }

    /// Makes this one part of a streamed list: see [`opens`](Self::opens).
    #[must_use]
    pub fn part(mut self, opens: bool, closes: bool) -> Self {
        (self.opens, self.closes) = (opens, closes);
        self
    }

    #[doc(hidden)]
    #[inline]
    pub fn set_url(&mut self, url: Option<&'a UrlContext>) {
        self.url = url;
    }

    /// The bytes so far, to append to.
    #[inline]
    pub fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.bytes
    }

    /// Appends text.
    #[inline]
    pub fn push_str(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    /// The media type that was chosen.
    pub fn media_type(&self) -> &'a MediaType<'a> {
        self.media_type
    }

    /// The charset that was chosen.
    pub fn charset(&self) -> Option<Charset> {
        self.charset
    }

    /// Whether the document starts here.
    ///
    /// A formatter that [streams](crate::Formatter::STREAMS) is given a list a few rows at a
    /// time. It writes what comes before the rows only if the part opens, and what comes after
    /// them only if it [closes](Self::closes). Only a part that closes can have no rows.
    pub fn opens(&self) -> bool {
        self.opens
    }

    /// Whether the document ends here.
    pub fn closes(&self) -> bool {
        self.closes
    }

    /// The formatter's own state, which starts as `S::default()` and lasts for all the parts of a
    /// streamed list. Asking for another type starts anew.
    ///
    /// ```
    /// # use conneg::{MediaType, Output};
    /// # let media_type = MediaType::new("text/plain");
    /// # let mut output = Output::new(&media_type, None);
    /// let rows_so_far: &mut usize = output.state();
    /// *rows_so_far += 3;
    /// assert_eq!(*output.state::<usize>(), 3);
    /// ```
    pub fn state<S: Default + Send + Sync + 'static>(&mut self) -> &mut S {
        self.state.take_if(|state| !state.is::<S>());
        let state = self.state.get_or_insert_with(|| Box::new(S::default()));
        state.downcast_mut().expect("a state of another type was just dropped")
    }

    #[doc(hidden)]
    pub fn swap_state(&mut self, state: &mut WriterState) {
        std::mem::swap(&mut self.state, state);
    }

    /// A parameter of the request's query, for a formatter that [uses the
    /// URL](crate::Formatter::USES_URL).
    pub fn query(&self, key: &str) -> Option<String> {
        query_value(&self.url?.query, key).map(|value| value.into_string())
    }

    /// The other formats that a URL can reach, for a formatter that [uses the
    /// URL](crate::Formatter::USES_URL).
    pub fn links(&self) -> &'a [Link] {
        self.url.map_or(&[], |url| &url.links)
    }

    /// Adds a header to the response.
    pub fn add_header(&mut self, name: &'static str, value: &'static str) {
        self.headers.push((name, value));
    }

    #[doc(hidden)]
    #[inline]
    pub fn take_headers(&mut self) -> Vec<(&'static str, &'static str)> {
        std::mem::take(&mut self.headers)
    }

    /// Leaves a binary format's slow work to `job`, whose bytes are the whole body. For a formatter
    /// that [defers](crate::Formatter::DEFERS), a handler runs it on a worker thread. Otherwise
    /// [`finish`](Self::finish) does.
    pub fn defer(
        &mut self,
        job: impl FnOnce() -> Result<Vec<u8>, WriteError> + Send + Sync + 'static,
    ) {
        self.deferred = Some(Deferred(AssertUnwindSafe(Box::new(job))));
    }

    #[doc(hidden)]
    pub fn take_deferred(&mut self) -> Option<Deferred> {
        self.deferred.take()
    }

    /// Starts the document with a byte order mark if it goes out as UTF-8.
    pub fn mark_utf8(&mut self) {
        self.marks_utf8 = true;
    }

    /// Replaces each character written so far that the charset lacks. `escape` gets the text
    /// since its last call, the character, and the string to append its escape to.
    pub fn escape_missing(&mut self, mut escape: impl FnMut(&str, char, &mut String)) {
        let Some(charset) = self.charset.filter(|charset| !charset.is_unicode()) else { return };
        let Ok(text) = str::from_utf8(&self.bytes) else { return };
        let mut escaped = String::with_capacity(text.len());
        let mut copied = 0;
        for (at, character) in text.char_indices().filter(|(_, letter)| !charset.has(*letter)) {
            escaped.push_str(&text[copied..at]);
            escape(&text[copied..at], character, &mut escaped);
            copied = at + character.len_utf8();
        }
        escaped.push_str(&text[copied..]);
        self.bytes = escaped.into_bytes();
    }

    /// The bytes to send, and the charset that they are in: UTF-8 if the chosen one lacks a
    /// character.
    ///
    /// # Errors
    ///
    /// When a text formatter did not write UTF-8, or a stream would have to change its charset.
    #[inline(always)]
    pub fn finish(self) -> Result<(Vec<u8>, Option<Charset>), WriteError> {
        if let Some(job) = self.deferred {
            return Ok((job.run()?, self.charset));
        }
        match self.charset {
            None => Ok((self.bytes, None)),
            Some(Charset::UTF_8) if !self.marks_utf8 => Ok((self.bytes, self.charset)),
            Some(charset) => self.encode(charset),
        }
    }

    fn encode(self, charset: Charset) -> Result<(Vec<u8>, Option<Charset>), WriteError> {
        let text = String::from_utf8(self.bytes).map_err(WriteError::new)?;
        let (mut bytes, charset) = match charset.encode(&text) {
            Some(bytes) => (bytes, charset),
            None if self.opens && self.closes => (text.into_bytes(), Charset::UTF_8),
            None => return Err(WriteError::new(format!("a row cannot be written in {charset}"))),
        };
        let mark: &[u8] = match charset.0 {
            Encoding::Utf16 if self.opens => &[0xff, 0xfe],
            Encoding::Utf8 if self.opens && self.marks_utf8 => "\u{feff}".as_bytes(),
            _ => &[],
        };
        bytes.splice(..0, mark.iter().copied());
        Ok((bytes, Some(charset)))
    }
}

impl io::Write for Output<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
