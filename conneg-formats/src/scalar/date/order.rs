//! Which of a date's three numbers can be the day, the month and the year.

use super::calendar::{Date, Order, Orders};
use super::options::DateOptions;
use super::parse::{self, Parsed, Pattern};
use crate::scalar::number::narrowed;

/// The other dates in a table's column, which may prove the order of this one.
pub(crate) trait DateColumn {
    /// The orders that the column leaves for a date that exists in the `possible` ones.
    fn orders(&self, possible: Orders, is_ambiguous: bool) -> Orders;
}

/// What a date such as `8/25/2024` proves about the order of its column.
pub(crate) fn proven_orders(text: &str, options: DateOptions) -> Orders {
    let text = narrowed(text.trim());
    let parsed = parse::date(&text).filter(|parsed| parsed.pattern == Pattern::Open);
    let orders = parsed.map(|parsed| possible_orders(&parsed, options));
    orders.filter(|orders| !orders.is_empty()).unwrap_or(Orders::ALL)
}

/// The orders that the look of the date and the settings allow.
pub(super) fn allowed_orders(parsed: &Parsed<'_>, options: DateOptions) -> Orders {
    let is_allowed = |order: &Order| *order != Order::YearFirst || parsed.may_start_with_year;
    let only = match (parsed.pattern, options.order.filter(is_allowed)) {
        (Pattern::YearFirst, _) | (Pattern::DayFirst, Some(Order::YearFirst)) => Order::YearFirst,
        (Pattern::MonthFirst, _) => Order::MonthFirst,
        (Pattern::DayFirst, _) => Order::DayFirst,
        (Pattern::Open, Some(order)) => order,
        (Pattern::Open, None) => return Orders::ALL.iter().filter(is_allowed).collect(),
    };
    Orders::from_iter([only])
}

/// The allowed orders in which the date exists.
pub(super) fn possible_orders(parsed: &Parsed<'_>, options: DateOptions) -> Orders {
    let exists = |order: &Order| reading(parsed, *order, options).is_some();
    allowed_orders(parsed, options).iter().filter(exists).collect()
}

/// The date in this order, if it exists.
pub(super) fn reading(parsed: &Parsed<'_>, order: Order, options: DateOptions) -> Option<Date> {
    let (mut year, month, day) = match (order, parsed.numbers) {
        (Order::DayFirst, [day, month, year])
        | (Order::MonthFirst, [month, day, year])
        | (Order::YearFirst, [year, month, day]) => (year as i32, month, day),
    };
    if parsed.has_short_year {
        let first = i32::from(options.century?);
        year = first + (year - first).rem_euclid(100);
    }
    Date::new(year, month, day)
}
