//! URL-encoded forms: the formatter, and in `query` a URL's query, which has the same syntax.
//!
//! serde_html_form is not used: it does not see the shape, so it cannot read numbers under
//! `flatten`, nor tell an unticked box from a missing field.

pub(crate) mod query;

use conneg_core::engine::{self, Target};
use conneg_core::shape::Shape;
use conneg_core::{
    Charset, Fit, Formatter, Input, MediaType, ReadError, ReadOnly, Reads, Representable,
};
use serde::de::DeserializeOwned;

use super::{de, fit, pairs};
use crate::scalar::date::DateOptions;

/// Reads HTML forms into a flat record. Any site can make a visitor's browser post one, so a route
/// that trusts cookies needs the usual defence against cross-site requests.
///
/// Repeated or indexed keys are a list, and an absent list is empty. A blank optional field is
/// `None`. A ticked box is `true`, and an absent one is `false`.
///
/// ```
/// #[derive(serde::Deserialize, conneg::Representable)]
/// #[formatters(Json, Form)]
/// struct Preferences {
///     news: bool,
///     tags: Vec<String>,
/// }
///
/// let body = b"tags[0]=red&tags[1]=blue";
/// let sent: Preferences = conneg::read("application/x-www-form-urlencoded", body)?;
/// assert!(!sent.news && sent.tags == ["red", "blue"]);
/// # Ok::<(), conneg::ReadError>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Form {
    dates: DateOptions,
}

impl Form {
    date_settings!();
}

impl Formatter for Form {
    type Sides = ReadOnly;
    const DEFAULT: Self = Self { dates: DateOptions::DEFAULT };
    const NAME: &'static str = "form";
    const MEDIA_TYPES: &'static [MediaType<'static>] =
        &[MediaType::new("application/x-www-form-urlencoded")];
    const CHARSETS: &'static [Charset] = &[];
    const READS_EMPTY: bool = true;
}

impl<T: DeserializeOwned + Representable> Reads<T> for Form {
    const FIT: Fit = fit(T::SHAPE.read());

    fn read(&self, input: &Input<'_>) -> Result<T, ReadError> {
        engine::read(Shape::of::<T>().read(), &mut |target| self.read_body(input, target))
    }
}

impl Form {
    fn read_body(&self, input: &Input<'_>, target: &mut Target<'_>) -> Result<(), ReadError> {
        let mut read = |body: &[u8], charset: Option<&str>| {
            de::read_pairs(&mut pairs::split(body, charset), body.len(), self.dates, &[], target)
        };
        let start = input.bytes().trim_ascii_start().first_chunk::<3>();
        crate::scalar::fence::refuse(start.and_then(|it| str::from_utf8(it).ok()).unwrap_or(""))?;
        // A form saved as a file may have gained a byte order mark and a line end.
        if input.bytes().first().is_some_and(|byte| *byte >= 0xef) {
            return read(input.text()?.as_bytes(), None);
        }
        let charset = input.parameter("charset");
        read(input.bytes(), charset.as_deref().or_else(|| pairs::stated_charset(input.bytes())))
    }
}
