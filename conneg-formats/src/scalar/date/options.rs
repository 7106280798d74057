//! The settings that settle what a date's text leaves open.

use super::calendar::Order;

/// How to read dates that could be read in more than one way. By default they are refused.
///
/// `Csv`, `Xml` and the other formatters that read dates from text have these settings too.
///
/// ```
/// use conneg::table::{DateOptions, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.dates = DateOptions::DEFAULT.date_order("DMY").century(2000).zone("+01:00");
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DateOptions {
    pub(super) order: Option<Order>,
    /// The earliest year that two digits can stand for.
    pub(super) century: Option<u16>,
    /// Minutes east of UTC.
    pub(super) zone: Option<i16>,
}

impl DateOptions {
    /// No order, no century and no zone.
    pub const DEFAULT: Self = Self { order: None, century: None, zone: None };

    /// The order of day, month and year in a date such as `3/4/2024`: `"DMY"`, `"MDY"`, or
    /// `"YMD"` for a year of two digits that stands first.
    ///
    /// # Panics
    ///
    /// If it is none of these.
    #[must_use]
    #[track_caller]
    pub const fn date_order(mut self, order: &str) -> Self {
        self.order = Some(match order.as_bytes() {
            b"DMY" | b"dmy" => Order::DayFirst,
            b"MDY" | b"mdy" => Order::MonthFirst,
            b"YMD" | b"ymd" => Order::YearFirst,
            _ => panic!("a date order is \"DMY\", \"MDY\" or \"YMD\""),
        });
        self
    }

    /// The first of the hundred years that a year of two digits can stand for. With 1950, `49` is
    /// 2049 and `50` is 1950.
    ///
    /// # Panics
    ///
    /// If it is not from 1000 to 9900.
    #[must_use]
    #[track_caller]
    pub const fn century(mut self, first_year: u16) -> Self {
        assert!(matches!(first_year, 1000..=9900), "give a century's first year, such as 2000");
        self.century = Some(first_year);
        self
    }

    /// The zone of a time that states none: `"UTC"`, or a fixed offset such as `"+02:00"`.
    ///
    /// # Panics
    ///
    /// If it is neither.
    #[must_use]
    #[track_caller]
    pub const fn zone(mut self, zone: &str) -> Self {
        const fn number(tens: u8, ones: u8) -> i16 {
            ((tens - b'0') * 10 + (ones - b'0')) as i16
        }
        self.zone = Some(match *zone.as_bytes() {
            [b'U', b'T', b'C'] | [b'Z'] => 0,
            [
                sign @ (b'+' | b'-'),
                a @ b'0'..=b'1',
                b @ b'0'..=b'9',
                b':',
                c @ b'0'..=b'5',
                d @ b'0'..=b'9',
            ] => (number(a, b) * 60 + number(c, d)) * if sign == b'-' { -1 } else { 1 },
            _ => panic!("a zone is \"UTC\", or a fixed offset such as \"+02:00\""),
        });
        self
    }
}

/// The settings of [`DateOptions`], for a formatter that has one in its field `dates`.
macro_rules! date_settings {
    () => {
        /// The order in a date such as `3/4/2024`: `"DMY"`, `"MDY"`, or `"YMD"` for a year of two
        /// digits that stands first.
        ///
        /// # Panics
        ///
        /// If it is none of these. In a list, that is a compile error.
        #[must_use]
        #[track_caller]
        pub const fn date_order(mut self, order: &str) -> Self {
            self.dates = self.dates.date_order(order);
            self
        }

        /// The first of the hundred years that a year of two digits can stand for, such as 2000.
        ///
        /// # Panics
        ///
        /// If it is not from 1000 to 9900. In a list, that is a compile error.
        #[must_use]
        #[track_caller]
        pub const fn century(mut self, first_year: u16) -> Self {
            self.dates = self.dates.century(first_year);
            self
        }

        /// The zone of a time that states none: `"UTC"`, or a fixed offset such as `"+02:00"`.
        ///
        /// # Panics
        ///
        /// If it is neither. In a list, that is a compile error.
        #[must_use]
        #[track_caller]
        pub const fn zone(mut self, zone: &str) -> Self {
            self.dates = self.dates.zone(zone);
            self
        }
    };
}
