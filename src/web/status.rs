//! One way to name a status, for two frameworks with a `StatusCode` each.

use std::any::type_name;

use http::StatusCode;

/// An HTTP status: a `u16`, or either framework's `StatusCode`.
///
/// A number that is no status is logged and becomes 500.
///
/// ```
/// use conneg::IntoStatus;
///
/// assert_eq!(axum::http::StatusCode::CREATED.into_status(), 201_u16.into_status());
/// ```
pub trait IntoStatus {
    /// The status as a number.
    fn into_status(self) -> u16;
}

impl IntoStatus for u16 {
    fn into_status(self) -> u16 {
        self
    }
}

impl IntoStatus for StatusCode {
    fn into_status(self) -> u16 {
        self.as_u16()
    }
}

pub(super) fn status_code(status: impl IntoStatus) -> StatusCode {
    let number = status.into_status();
    StatusCode::from_u16(number).unwrap_or_else(|_| {
        tracing::error!(number, "not an HTTP status");
        StatusCode::INTERNAL_SERVER_ERROR
    })
}

/// Whether a part of a tuple can set the response's status. actix-web's `StatusCode` has the same
/// name. `Any` could tell the status itself, but its `'static` bound keeps rustc from seeing that a
/// handler which returns a `&'static str` is `Send`.
pub(super) fn has_status<P>() -> bool {
    let heads = [type_name::<http::response::Parts>(), type_name::<http::Response<()>>()];
    type_name::<P>() == type_name::<StatusCode>() || heads.contains(&type_name::<P>())
}
