//! Days and times of day, with the little arithmetic that changing a zone needs.
//!
//! The date crates are optional features, so none of them can be relied on here.

use std::fmt::{self, Display};
use std::ops::BitAnd;

pub(super) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

pub(super) const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

const DAY: i32 = 24 * 60 * 60;

/// Which part of a date stands first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(clippy::enum_variant_names, reason = "`Order::Day` would not say what is meant")]
pub(crate) enum Order {
    DayFirst,
    MonthFirst,
    YearFirst,
}

impl Order {
    pub fn description(self) -> &'static str {
        match self {
            Self::DayFirst => "day first",
            Self::MonthFirst => "month first",
            Self::YearFirst => "year first",
        }
    }
}

/// A set of orders.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Orders(u8);

impl Orders {
    pub const ALL: Self = Self(0b111);

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Order> + Clone {
        let all = [Order::DayFirst, Order::MonthFirst, Order::YearFirst];
        all.into_iter().filter(move |order| self.0 >> *order as u8 & 1 == 1)
    }
}

impl FromIterator<Order> for Orders {
    fn from_iter<I: IntoIterator<Item = Order>>(orders: I) -> Self {
        Self(orders.into_iter().fold(0, |set, order| set | 1 << order as u8))
    }
}

impl BitAnd for Orders {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// A day that exists in the Gregorian calendar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Date {
    year: i32,
    month: u32,
    day: u32,
}

impl Date {
    #[inline]
    pub fn new(year: i32, month: u32, day: u32) -> Option<Self> {
        let exists =
            matches!(month, 1..=12) && day > 0 && (day <= 28 || day <= length(year, month));
        exists.then_some(Self { year, month, day })
    }

    /// The index of its name in [`WEEKDAYS`].
    pub fn weekday(self) -> usize {
        let years = self.year + 399;
        let before: u32 = (1..self.month).map(|month| length(self.year, month)).sum();
        // The calendar repeats every 400 years, and the year 1 began on a Monday.
        let days = years + years / 4 - years / 100 + years / 400 + (before + self.day - 1) as i32;
        days.rem_euclid(7) as usize
    }

    /// As in "4 March 2024".
    pub fn in_words(self) -> String {
        format!("{} {} {}", self.day, MONTHS[self.month as usize - 1], self.year)
    }

    fn next(self) -> Self {
        let Self { year, month, day } = self;
        let in_year = Self::new(year, month, day + 1).or(Self::new(year, month + 1, 1));
        in_year.unwrap_or(Self { year: year + 1, month: 1, day: 1 })
    }

    fn previous(self) -> Self {
        match self {
            Self { year, month: 1, day: 1 } => Self { year: year - 1, month: 12, day: 31 },
            Self { year, month, day: 1 } => {
                Self { year, month: month - 1, day: length(year, month - 1) }
            }
            _ => Self { day: self.day - 1, ..self },
        }
    }
}

fn length(year: i32, month: u32) -> u32 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

/// A time of day. The second is 60 in a leap second, and the hour 24 at the very end of a day.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Time {
    pub hour: u32,
    pub minute: u32,
    pub second: u32,
    pub nanosecond: u32,
}

impl Time {
    pub fn exists(self) -> bool {
        (self.hour < 24 && self.minute < 60 && self.second <= 60)
            || self == Self { hour: 24, ..Self::default() }
    }

    /// The date and time `seconds` after this time on `date`.
    pub fn shifted(self, date: Date, seconds: i32) -> (Date, Self) {
        let leap = u32::from(self.second == 60);
        let total = (self.hour * 3600 + self.minute * 60 + self.second - leap) as i32 + seconds;
        let days = total.div_euclid(DAY);
        let step = if days < 0 { Date::previous } else { Date::next };
        let date = (0..days.abs()).fold(date, |date, _| step(date));
        let rest = total.rem_euclid(DAY) as u32;
        (date, Self { hour: rest / 3600, minute: rest / 60 % 60, second: rest % 60 + leap, ..self })
    }
}

/// The alternate form, `{:#}`, always has a fraction, as the time crate requires.
impl Display for Time {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:02}:{:02}:{:02}", self.hour, self.minute, self.second)?;
        if self.nanosecond > 0 || formatter.alternate() {
            write!(formatter, ".{:09}", self.nanosecond)?;
        }
        Ok(())
    }
}

/// Seconds east of UTC.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Offset(pub i32);

/// The alternate form, `{:#}`, has the seconds, as the time crate requires.
impl Display for Offset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, size) = (if self.0 < 0 { '-' } else { '+' }, self.0.abs());
        write!(formatter, "{sign}{:02}:{:02}", size / 3600, size / 60 % 60)?;
        if formatter.alternate() {
            write!(formatter, ":{:02}", size % 60)?;
        }
        Ok(())
    }
}
