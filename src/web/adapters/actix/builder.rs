//! `HttpResponse::Ok().content(value)`, for services that are written with `.json(value)`.

use actix_web::{HttpResponse, HttpResponseBuilder};

use crate::{Content, Writable};

/// Adds a negotiated counterpart of `json` to actix-web's `HttpResponseBuilder`.
///
/// ```
/// use actix_web::HttpResponse;
/// use conneg::HttpResponseBuilderExt;
///
/// async fn add() -> HttpResponse {
///     HttpResponse::Created().insert_header(("location", "/numbers/1")).content(vec![2, 3])
/// }
/// ```
pub trait HttpResponseBuilderExt: sealed::Sealed {
    /// The response with `value` as its body, as [`Content`] writes it.
    fn content<T: Writable>(&mut self, value: T) -> HttpResponse;
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for actix_web::HttpResponseBuilder {}
}

impl HttpResponseBuilderExt for HttpResponseBuilder {
    fn content<T: Writable>(&mut self, value: T) -> HttpResponse {
        joined(self.finish(), Content(value).into())
    }
}

/// The builder's status and headers stay, and the value's are added where it has none of their names.
fn joined(mut head: HttpResponse, mut written: HttpResponse) -> HttpResponse {
    // The builder makes an error of an invalid header.
    if head.error().is_some() {
        return head;
    }
    if !written.status().is_success() {
        return written;
    }
    for (name, value) in written.headers() {
        if !head.headers().contains_key(name) {
            head.headers_mut().insert(name.clone(), value.clone());
        }
    }
    head.extensions_mut().extend(std::mem::take(&mut written.extensions_mut()));
    head.set_body(written.into_body())
}
