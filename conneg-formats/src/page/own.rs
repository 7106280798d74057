//! The application's own pages: `HtmlPage`, `MarkdownPage` and `TextPage`, each with the trait
//! through which a type supplies its text.

use std::error::Error;

use conneg_core::shape::Shape;
use conneg_core::{
    Charset, Fit, Formatter, MediaType, Output, Representable, WriteError, WriteOnly, Writes,
};

use crate::page::items;

type Page = Result<String, Box<dyn Error>>;

/// The application's own HTML, for a type that implements [`ToHtml`] and for lists of it.
///
/// Where it was negotiated, a problem is an HTML page too.
///
/// ```
/// use conneg::{Formatter, formats::{HtmlPage, ToHtml}};
///
/// #[derive(conneg::Representable)]
/// struct Score(u32);
///
/// impl ToHtml for Score {
///     fn to_html(&self) -> Result<String, Box<dyn std::error::Error>> {
///         Ok(format!("<p>{}</p>", self.0))
///     }
/// }
///
/// assert_eq!(conneg::write_with(&HtmlPage::DEFAULT, &[Score(7), Score(9)])?, b"<p>7</p>\n<p>9</p>");
/// # Ok::<(), conneg::WriteError>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct HtmlPage;

/// A type that [`HtmlPage`] can write. conneg sends the text as it is, so use a template engine
/// that escapes users' text.
///
/// ```
/// use std::error::Error;
///
/// use askama::Template;
/// use conneg::Formatter;
/// use conneg::formats::{HtmlPage, ToHtml};
///
/// #[derive(serde::Serialize, conneg::Representable, Template)]
/// #[formatters(Json, HtmlPage)]
/// #[template(source = "<h1>{{ title }}</h1>", ext = "html")]
/// struct Post {
///     title: &'static str,
/// }
///
/// impl ToHtml for Post {
///     fn to_html(&self) -> Result<String, Box<dyn Error>> {
///         Ok(self.render()?)
///     }
/// }
///
/// assert_eq!(conneg::write_with(&HtmlPage::DEFAULT, &Post { title: "Hi" })?, b"<h1>Hi</h1>");
/// # Ok::<(), conneg::WriteError>(())
/// ```
pub trait ToHtml {
    /// The page for this value.
    ///
    /// # Errors
    ///
    /// When the template fails. The cause is logged, and the client gets a 500.
    fn to_html(&self) -> Result<String, Box<dyn Error>>;

    /// The page for a list. By default it is each item's HTML, one after the other.
    ///
    /// # Errors
    ///
    /// As for [`to_html`](Self::to_html).
    fn list_to_html(items: &[&Self]) -> Result<String, Box<dyn Error>> {
        joined(items, Self::to_html, "\n")
    }
}

/// The application's own Markdown, for a type that implements [`ToMarkdown`] and for lists of it.
///
/// Where it was negotiated, a problem is Markdown too.
///
/// ```
/// use conneg::{Formatter, formats::{MarkdownPage, ToMarkdown}};
///
/// #[derive(conneg::Representable)]
/// struct Score(u32);
///
/// impl ToMarkdown for Score {
///     fn to_markdown(&self) -> Result<String, Box<dyn std::error::Error>> {
///         Ok(format!("**{}**", self.0))
///     }
/// }
///
/// assert_eq!(conneg::write_with(&MarkdownPage::DEFAULT, &[Score(7), Score(9)])?, b"**7**\n\n**9**");
/// # Ok::<(), conneg::WriteError>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct MarkdownPage;

/// A type that [`MarkdownPage`] can write. conneg sends the text as it is, so pass users' text
/// through [`Markdown::escape`](crate::Markdown::escape).
///
/// ```
/// use conneg::Formatter;
/// use conneg::formats::{Markdown, MarkdownPage, ToMarkdown};
///
/// #[derive(serde::Serialize, conneg::Representable)]
/// #[formatters(Json, MarkdownPage)]
/// struct Post {
///     title: &'static str,
/// }
///
/// impl ToMarkdown for Post {
///     fn to_markdown(&self) -> Result<String, Box<dyn std::error::Error>> {
///         Ok(format!("# {}\n", Markdown::escape(self.title)))
///     }
/// }
///
/// let posts = [Post { title: "One" }, Post { title: "*Two*" }];
/// assert_eq!(conneg::write_with(&MarkdownPage::DEFAULT, &posts)?, b"# One\n\n# \\*Two\\*\n");
/// # Ok::<(), conneg::WriteError>(())
/// ```
pub trait ToMarkdown {
    /// The document for this value.
    ///
    /// # Errors
    ///
    /// When the template fails. The cause is logged, and the client gets a 500.
    fn to_markdown(&self) -> Result<String, Box<dyn Error>>;

    /// The document for a list. By default it is each item's, with an empty line between them.
    ///
    /// # Errors
    ///
    /// As for [`to_markdown`](Self::to_markdown).
    fn list_to_markdown(items: &[&Self]) -> Result<String, Box<dyn Error>> {
        joined(items, Self::to_markdown, "\n\n")
    }
}

/// The application's own plain text, for a type that implements [`ToText`] and for lists of it.
///
/// Where it was negotiated, a problem is plain text too.
///
/// ```
/// use conneg::{Formatter, formats::{TextPage, ToText}};
///
/// #[derive(conneg::Representable)]
/// struct Score(u32);
///
/// impl ToText for Score {
///     fn to_text(&self) -> Result<String, Box<dyn std::error::Error>> {
///         Ok(format!("{} points", self.0))
///     }
/// }
///
/// assert_eq!(conneg::write_with(&TextPage::DEFAULT, &[Score(7), Score(9)])?, b"7 points\n9 points");
/// # Ok::<(), conneg::WriteError>(())
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct TextPage;

/// A type that [`TextPage`] can write.
///
/// ```
/// use conneg::Formatter;
/// use conneg::formats::{TextPage, ToText};
///
/// #[derive(serde::Serialize, conneg::Representable)]
/// #[formatters(Json, TextPage)]
/// struct Reading {
///     degrees: f32,
/// }
///
/// impl ToText for Reading {
///     fn to_text(&self) -> Result<String, Box<dyn std::error::Error>> {
///         Ok(format!("{} degrees", self.degrees))
///     }
/// }
///
/// let readings = [Reading { degrees: 4.5 }, Reading { degrees: 6.0 }];
/// assert_eq!(conneg::write_with(&TextPage::DEFAULT, &readings)?, b"4.5 degrees\n6 degrees");
/// # Ok::<(), conneg::WriteError>(())
/// ```
pub trait ToText {
    /// The text for this value.
    ///
    /// # Errors
    ///
    /// When the template fails. The cause is logged, and the client gets a 500.
    fn to_text(&self) -> Result<String, Box<dyn Error>>;

    /// The text for a list. By default each item starts a line.
    ///
    /// # Errors
    ///
    /// As for [`to_text`](Self::to_text).
    fn list_to_text(items: &[&Self]) -> Result<String, Box<dyn Error>> {
        joined(items, Self::to_text, "\n")
    }
}

macro_rules! formatters {
    ($($page:ident: $name:literal, $media_type:literal, $extension:literal, $supplier:ident::{$one:ident, $list:ident};)+) => {$(
        impl Formatter for $page {
            type Sides = WriteOnly;
            const DEFAULT: Self = Self;
            const NAME: &'static str = $name;
            const MEDIA_TYPES: &'static [MediaType<'static>] = &[MediaType::new($media_type)];
            const CHARSETS: &'static [Charset] = &[Charset::UTF_8];
            const FILE_EXTENSION: &'static str = $extension;
            const PROBLEM_PAGES: bool = true;
            const REQUIRES: Option<&'static str> = Some(concat!(
                "the type needs `impl conneg::formats::", stringify!($supplier),
                "`, whose method `", stringify!($one), "` returns its page",
            ));
        }

        impl<T: Representable<Item: $supplier> + ?Sized> Writes<T> for $page {
            const FIT: Fit =
                items::one_or_list(T::SHAPE.written(), "A page shows one value, or a plain list of them");

            fn write(&self, value: &T, output: &mut Output<'_>) -> Result<(), WriteError> {
                write(value, T::Item::$one, T::Item::$list, output)
            }
        }
    )+};
}

formatters! {
    HtmlPage: "html", "text/html", "html", ToHtml::{to_html, list_to_html};
    MarkdownPage: "markdown", "text/markdown", "md", ToMarkdown::{to_markdown, list_to_markdown};
    TextPage: "text", "text/plain", "txt", ToText::{to_text, list_to_text};
}

fn write<T: Representable + ?Sized>(
    value: &T,
    one: impl Fn(&T::Item) -> Page,
    list: impl Fn(&[&T::Item]) -> Page,
    output: &mut Output<'_>,
) -> Result<(), WriteError> {
    let mut items = Vec::new();
    if !value.push_items(&mut items) {
        return Err(WriteError::new("a page needs `#[derive(Representable)]` on its type"));
    }
    let page = match items[..] {
        [item] if !items::is_collection(Shape::of::<T>().written()) => one(item),
        _ => list(&items),
    };
    output.push_str(&page.map_err(|cause| template_error(&*cause))?);
    output.add_header("x-content-type-options", "nosniff");
    Ok(())
}

/// Template engines put the line and the variable in an error's sources.
fn template_error(error: &(dyn Error + 'static)) -> WriteError {
    let causes = std::iter::successors(Some(error), |error| (*error).source());
    let mut causes: Vec<_> = causes.map(ToString::to_string).collect();
    causes.dedup();
    WriteError::new(format_args!("the page failed: {}", causes.join(": ")))
}

/// The items' pages, each but the last ending in `separator`.
fn joined<T: ?Sized>(items: &[&T], page: impl Fn(&T) -> Page, separator: &str) -> Page {
    let mut all = String::new();
    for item in items {
        if !all.is_empty() {
            all.truncate(all.trim_end_matches('\n').len());
            all.push_str(separator);
        }
        all.push_str(&page(item)?);
    }
    Ok(all)
}
