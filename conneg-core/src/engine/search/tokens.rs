//! Dates, decimals and other text with a syntax. Their crates' messages, such as "premature end of
//! input", do not tell a person what to send.

use serde::de::value::{Error, StrDeserializer};
use serde::de::{DeserializeOwned, Error as _, Unexpected};

use super::seen::Seen;
use crate::engine::{Found, Visitor};
use crate::shape::{Kind, Layout, Scalar};
use crate::{ReadError, Representable};

fn is_decimal(layout: &Layout) -> bool {
    matches!(layout.kind(), Kind::Scalar(Scalar::Decimal))
}

/// Whether it has an [`expectation`].
pub(super) fn is_described(layout: &Layout) -> bool {
    layout.spelling().is_some() || is_decimal(layout)
}

/// What to send, such as "a date such as 2024-03-14".
pub(super) fn expectation(layout: &Layout) -> Option<String> {
    match layout.spelling() {
        _ if is_decimal(layout) => Some("a decimal number".to_owned()),
        Some(spelling) => {
            Some(format!("{} such as {}", spelling.syntax().description(), spelling.sample()))
        }
        None => None,
    }
}

/// Whether `seen` could be a value of this layout. Only a sure "no" is worth reporting.
pub(super) fn may_read(layout: &Layout, seen: &Seen) -> bool {
    fn reads<T: DeserializeOwned + Representable>(layout: &Layout, text: &str) -> Option<bool> {
        let own = T::SHAPE.read();
        (own.spelling() == layout.spelling() && is_decimal(own) == is_decimal(layout))
            .then(|| T::deserialize(StrDeserializer::<Error>::new(text)).is_ok())
    }
    let text = match seen {
        Seen::Text(text) if is_described(layout) => text,
        Seen::Null | Seen::Bool(_) => return false,
        Seen::Integer(_) | Seen::Float(_) => {
            return is_decimal(layout) || layout.spelling().is_none();
        }
        _ => return true,
    };
    let mut verdicts = Vec::new();
    macro_rules! ask {
        ($($type:ty),+) => { verdicts.extend([$(reads::<$type>(layout, text)),+].into_iter().flatten()) };
    }
    ask!(std::net::IpAddr, std::net::SocketAddr);
    #[cfg(feature = "chrono")]
    ask!(
        chrono::NaiveDate,
        chrono::NaiveTime,
        chrono::NaiveDateTime,
        chrono::DateTime<chrono::Utc>
    );
    #[cfg(feature = "jiff")]
    ask!(jiff::civil::Date, jiff::civil::Time, jiff::civil::DateTime, jiff::Timestamp, jiff::Span);
    #[cfg(feature = "time")]
    ask!(time::Date, time::Time, time::PrimitiveDateTime, time::OffsetDateTime, time::UtcDateTime);
    #[cfg(feature = "rust_decimal")]
    ask!(rust_decimal::Decimal);
    #[cfg(feature = "url")]
    ask!(url::Url);
    #[cfg(feature = "uuid")]
    ask!(uuid::Uuid);
    verdicts.is_empty() || verdicts.contains(&true)
}

/// Passes a value to the type of a date or the like. Its crate's message for a bad one gives way to
/// one that says what to send.
pub(super) fn visit_token<'de>(
    visitor: &mut dyn Visitor<'de>,
    found: Found<'_, 'de>,
    sent: Unexpected<'_>,
    layout: Option<&Layout>,
) -> Result<(), ReadError> {
    visitor.visit(found).map_err(|error| match layout.and_then(expectation) {
        Some(expected) => ReadError::invalid_value(sent, &expected.as_str()),
        None => error,
    })
}
