//! What the text of a date, a UUID or another [`Scalar::Token`](super::Scalar::Token) stands for.

/// The syntax of a [`Scalar::Token`](super::Scalar::Token), and how its type spells one.
///
/// ```
/// use conneg::{Representable, shape::Syntax};
///
/// let spelling = std::net::Ipv4Addr::SHAPE.read().spelling().unwrap();
/// assert_eq!((spelling.syntax(), spelling.sample()), (Syntax::IpAddress, "192.0.2.1"));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Spelling {
    syntax: Syntax,
    sample: &'static str,
}

/// What the text of a [`Scalar::Token`](super::Scalar::Token) stands for.
///
/// ```
/// assert_eq!(conneg::shape::Syntax::Date.description(), "a date");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// A day of the calendar.
    Date,
    /// A time of day.
    Time,
    /// A date and a time of day, in no zone.
    DateTime,
    /// A point in time: a date and a time of day, with their offset from UTC.
    Timestamp,
    /// A timestamp followed by its zone in brackets, as in RFC 9557.
    Zoned,
    /// A length of time.
    Duration,
    /// A week and a day in it, as ISO 8601 counts them.
    WeekDate,
    /// The name of a day of the week.
    Weekday,
    /// The name of a month.
    Month,
    /// An offset from UTC.
    Offset,
    /// A UUID.
    Uuid,
    /// An absolute URL.
    Url,
    /// An IP address.
    IpAddress,
    /// An IP address and a port.
    SocketAddress,
    /// A [`Scalar::Decimal`](super::Scalar::Decimal) of 96 bits, with at most 28 decimal places.
    Decimal,
}

impl Spelling {
    pub(crate) const fn new(syntax: Syntax, sample: &'static str) -> Self {
        Self { syntax, sample }
    }

    /// What the text stands for.
    pub const fn syntax(&self) -> Syntax {
        self.syntax
    }

    /// A value that the type's own `Deserialize` reads, to show in messages.
    pub const fn sample(&self) -> &'static str {
        self.sample
    }
}

impl Syntax {
    /// The syntax in plain words, such as "a date", for messages.
    pub const fn description(self) -> &'static str {
        match self {
            Self::Date => "a date",
            Self::Time => "a time of day",
            Self::DateTime => "a date and time",
            Self::Timestamp | Self::Zoned => "a date and time with a zone",
            Self::Duration => "a duration",
            Self::WeekDate => "a week date",
            Self::Weekday => "a day of the week",
            Self::Month => "a month",
            Self::Offset => "an offset from UTC",
            Self::Uuid => "a UUID",
            Self::Url => "a URL",
            Self::IpAddress => "an IP address",
            Self::SocketAddress => "an IP address and port",
            Self::Decimal => "a number",
        }
    }
}
