//! The manual, from the same files as the repository's `docs` folder. Start with [`getting_started`].
//!
//! | Page | Topic |
//! |---|---|
//! | [`getting_started`] | Converting a service one handler at a time; cargo features; the examples |
//! | [`attributes`] | `Representable`, `#[formatters]`, `#[negotiate]`, field types |
//! | [`handlers`] | Return types, arguments, streams, unit tests, use with no framework |
//! | [`negotiation`] | How a format is chosen; `Policy`, charsets, languages, compression, Vary |
//! | [`caching`] | ETags for each representation, 304, If-Match |
//! | [`formats`] | What each formatter writes, and what it loses |
//! | [`pages`] | HTML and Markdown, generic or your own |
//! | [`xml`] | XML that someone else defined |
//! | [`data_contract`] | XML for .NET clients |
//! | [`excel`] | Workbooks, out and in |
//! | [`reading`] | What the readers take, and their limits |
//! | [`dates_and_numbers`] | Dates, money and empty values as people write them |
//! | [`uploads`] | Files from forms, and imports of any size |
//! | [`errors`] | Problem responses, and every error of a body at once |
//! | [`rules`] | validator, garde and a handler's own errors, by row and cell |
//! | [`extending`] | Writing a formatter or a negotiator |
//! | [`actix_web`] | What differs from axum |
//! | [`openapi`] | utoipa and aide |
//! | [`from_web_api`] | Coming from ASP.NET Web API |
//! | [`performance`] | Figures and method |
//! | [`architecture`] | For contributors |

// Of two definitions of one link, the first counts. So those in `links.md`, which lead to these
// modules, take the place of each page's own, which lead to files.
macro_rules! pages {
    ($($name:ident $file:literal)+) => {$(
        #[doc = include_str!("links.md")]
        #[doc = include_str!(concat!("../../docs/", $file))]
        pub mod $name {}
    )+};
}

pages! {
    actix_web "actix-web.md"
    architecture "architecture.md"
    attributes "attributes.md"
    caching "caching.md"
    data_contract "data-contract.md"
    dates_and_numbers "dates-and-numbers.md"
    errors "errors.md"
    excel "excel.md"
    extending "extending.md"
    formats "formats.md"
    from_web_api "from-web-api.md"
    getting_started "getting-started.md"
    handlers "handlers.md"
    negotiation "negotiation.md"
    openapi "openapi.md"
    pages "pages.md"
    performance "performance.md"
    reading "reading.md"
    rules "rules.md"
    uploads "uploads.md"
    xml "xml.md"
}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
mod readme {}
