//! The traits that a format implements.

use crate::shape::Shape;
use crate::{
    Charset, Fit, Input, MediaType, Output, Prepared, ReadError, Request, RowReader, WriteError,
};

/// A format that can stand in `#[formatters(…)]`.
///
/// Implement [`Writes`], [`Reads`] or both beside it. A setting in a list, as in
/// `Csv(delimiter = b';')`, calls the `const fn` of that name on [`DEFAULT`](Self::DEFAULT).
///
/// ```
/// use conneg::{Formatter, MediaType, ReadWrite};
///
/// struct Toml;
///
/// impl Formatter for Toml {
///     type Sides = ReadWrite;
///     const DEFAULT: Self = Self;
///     const NAME: &'static str = "toml";
///     const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("application/toml")];
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a formatter",
    label = "not a formatter",
    note = "list one of conneg's, such as `Json`, `Xml` or `Csv`, or implement `conneg::Formatter` for it"
)]
pub trait Formatter: Sized + Send + Sync + 'static {
    /// [`ReadWrite`], [`WriteOnly`] or [`ReadOnly`].
    type Sides;

    /// The formatter with no settings.
    const DEFAULT: Self;

    /// What `?format=` calls it.
    const NAME: &'static str;

    /// Its media types, the preferred one first.
    const MEDIA_TYPES: &'static [MediaType<'static>];

    /// The charsets it offers, the default first. Empty for a binary format.
    const CHARSETS: &'static [Charset] = &[Charset::UTF_8, Charset::UTF_16];

    /// The extension of a downloaded file.
    const FILE_EXTENSION: &'static str = Self::NAME;

    /// What a type needs beyond serde's traits, for the compile error when it lacks that.
    const REQUIRES: Option<&'static str> = None;

    /// With `Some("json")`, it also reads every `*/*+json` body.
    const SUFFIX: Option<&'static str> = None;

    /// Whether it can write a list in parts: see [`Output::opens`].
    const STREAMS: bool = false;

    /// The last text of a stream that fails half way. Over HTTP/1.0 a broken connection looks like
    /// the end of the body, so this must leave the document ill-formed. A format whose list needs
    /// a closing bracket or tag needs none.
    const BROKEN_END: &'static str = "";

    /// Whether a body of no bytes is a value to it, as an empty form is. Otherwise that is a 400.
    const READS_EMPTY: bool = false;

    /// Whether it can read a list in parts: see [`Reads::row_reader`].
    const READS_ROWS: bool = false;

    /// Whether it calls [`Output::defer`], so that a handler has to look for work to hand on.
    const DEFERS: bool = false;

    /// The slow part of reading, which a handler runs on a worker thread. [`Reads::read`] finds the
    /// result in [`Input::prepared`], and does the work itself where there is none.
    const PREPARE: Option<Prepare<Self>> = None;

    /// Whether its bodies are forms, whose file another formatter of the list reads.
    #[doc(hidden)]
    const HOLDS_FILES: bool = false;

    /// Whether it calls [`Output::escape_missing`], so that no text forces a fall back to UTF-8.
    const ESCAPES: bool = false;

    /// Whether it calls [`Output::query`] or [`Output::links`], which are empty otherwise.
    const USES_URL: bool = false;

    /// Whether a problem is a readable page where this formatter was negotiated: HTML or Markdown
    /// if that is its media type, and else plain text.
    const PROBLEM_PAGES: bool = false;

    /// Lets it look at the method and URL before negotiation, to withdraw or to win outright.
    const STANCE: Option<fn(&dyn Request) -> Stance> = None;
}

/// A [`Formatter::PREPARE`]. It gets the formatter, the body and the shape of the value to read.
///
/// ```
/// use conneg::{Prepare, Prepared};
///
/// struct Lines;
///
/// const COUNT: Prepare<Lines> =
///     |_lines, input, _shape| Ok(Prepared::new(input.text()?.lines().count()));
/// ```
pub type Prepare<F> = fn(&F, &Input<'_>, &'static Shape) -> Result<Prepared, ReadError>;

/// The [`Formatter::Sides`] of a formatter that implements [`Reads`] and [`Writes`].
///
/// ```
/// use conneg::{Formatter, ReadWrite, formats::Json};
///
/// fn list(_: impl Formatter<Sides = ReadWrite>) {}
/// list(Json::DEFAULT);
/// ```
#[derive(Debug)]
pub enum ReadWrite {}

/// The [`Formatter::Sides`] of a formatter that implements only [`Writes`].
///
/// ```
/// use conneg::{Formatter, WriteOnly, formats::Html};
///
/// fn list(_: impl Formatter<Sides = WriteOnly>) {}
/// list(Html::DEFAULT);
/// ```
#[derive(Debug)]
pub enum WriteOnly {}

/// The [`Formatter::Sides`] of a formatter that implements only [`Reads`].
///
/// ```
/// use conneg::{Formatter, MediaType, ReadOnly};
///
/// struct Legacy;
///
/// impl Formatter for Legacy {
///     type Sides = ReadOnly;
///     const DEFAULT: Self = Self;
///     const NAME: &'static str = "legacy";
///     const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/x-legacy")];
/// }
/// ```
#[derive(Debug)]
pub enum ReadOnly {}

/// What a formatter makes of a request: see [`Formatter::STANCE`].
///
/// ```
/// use conneg::{Request, RequestHead, Stance};
///
/// fn only_for_get(request: &dyn Request) -> Stance {
///     if request.method() == "GET" { Stance::Offered } else { Stance::Withdrawn }
/// }
///
/// assert_eq!(only_for_get(&RequestHead::new("POST", "/")), Stance::Withdrawn);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stance {
    /// It is negotiated like any other.
    Offered,
    /// It is not on offer.
    Withdrawn,
    /// It is chosen, whatever the headers say.
    Wins,
    /// The request gets a 400 with this explanation.
    BadRequest(&'static str),
}

/// A formatter that writes `T`.
///
/// Implement it for every `T: Representable`, with `T: Serialize` or a bound on
/// [`T::Item`](crate::Representable::Item), and narrow it with [`FIT`](Self::FIT). Then a list
/// on a type also serves, or is skipped for, collections of that type.
///
/// ```
/// use conneg::{Output, Representable, WriteError, Writes};
/// # use conneg::{Formatter, MediaType, WriteOnly};
/// # struct Pretty;
/// # impl Formatter for Pretty {
/// #     type Sides = WriteOnly;
/// #     const DEFAULT: Self = Self;
/// #     const NAME: &'static str = "pretty";
/// #     const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("application/json")];
/// # }
///
/// impl<T: Representable + serde::Serialize + ?Sized> Writes<T> for Pretty {
///     fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
///         serde_json::to_writer_pretty(output, value).map_err(WriteError::new)
///     }
/// }
///
/// assert_eq!(conneg::write_with(&Pretty, &[1])?, b"[\n  1\n]");
/// # Ok::<(), WriteError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot write `{T}`",
    note = "most formatters need `#[derive(Serialize, Representable)]` on `{T}`"
)]
pub trait Writes<T: ?Sized>: Formatter {
    /// Whether the shape of `T` fits this format.
    const FIT: Fit = Fit::YES;

    /// Appends `value` to `output`: UTF-8 for a text format, whatever charset was chosen.
    ///
    /// # Errors
    ///
    /// When `value` fails to serialize or does not have the shape that it declared.
    fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError>;
}

/// A formatter that reads `T`.
///
/// ```
/// use conneg::{Input, ReadError, Reads};
/// # use conneg::{Formatter, MediaType, ReadOnly};
/// # struct Words;
/// # impl Formatter for Words {
/// #     type Sides = ReadOnly;
/// #     const DEFAULT: Self = Self;
/// #     const NAME: &'static str = "words";
/// #     const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new("text/plain")];
/// # }
///
/// impl Reads<Vec<String>> for Words {
///     fn read(&self, input: &Input<'_>) -> Result<Vec<String>, ReadError> {
///         Ok(input.text()?.split_whitespace().map(String::from).collect())
///     }
/// }
///
/// let words: Vec<String> = conneg::read_with(&Words, b"one two")?;
/// assert_eq!(words, ["one", "two"]);
/// # Ok::<(), ReadError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot read `{T}`",
    note = "most formatters need `#[derive(Deserialize, Representable)]` on `{T}`, and no borrowed fields"
)]
pub trait Reads<T>: Formatter {
    /// Whether the shape of `T` fits this format.
    const FIT: Fit = Fit::YES;

    /// Reads a whole body.
    ///
    /// # Errors
    ///
    /// When the body is not well-formed, or is not a `T`.
    fn read(&self, input: &Input<'_>) -> Result<T, ReadError>;

    /// A reader for one body that is a list of `T`, if the formatter [reads rows](Formatter::READS_ROWS).
    fn row_reader(&self) -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static,
    {
        None
    }
}
