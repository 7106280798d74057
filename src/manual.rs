//! Makes the examples in the README and the manual doctests.

macro_rules! pages {
    ($($name:ident $path:literal)+) => {$(
        #[doc = include_str!(concat!("../", $path))]
        mod $name {}
    )+};
}

pages! {
    readme "README.md"
    actix_web "docs/actix-web.md"
    architecture "docs/architecture.md"
    attributes "docs/attributes.md"
    caching "docs/caching.md"
    data_contract "docs/data-contract.md"
    dates_and_numbers "docs/dates-and-numbers.md"
    excel "docs/excel.md"
    errors "docs/errors.md"
    extending "docs/extending.md"
    formats "docs/formats.md"
    from_web_api "docs/from-web-api.md"
    getting_started "docs/getting-started.md"
    handlers "docs/handlers.md"
    negotiation "docs/negotiation.md"
    openapi "docs/openapi.md"
    pages "docs/pages.md"
    performance "docs/performance.md"
    reading "docs/reading.md"
    xml "docs/xml.md"
    uploads "docs/uploads.md"
}
