//! Whether a column's dates have the day or the month first, as far as they prove it.

use std::cell::Cell;

use super::rows::LookAhead;
use crate::scalar::date::{DateOptions, Orders, proven_orders};

/// What the dates of one column have shown so far.
pub(super) struct DateOrder {
    /// The orders in which all the dates exist that were read. A later date must have one of them.
    read: Cell<Orders>,
    /// The orders in which all the dates exist that were seen, also in rows ahead.
    seen: Cell<Orders>,
    /// Whether the rows at hand have been searched for proof.
    has_looked_ahead: Cell<bool>,
    /// Whether a date with two readings was read, so that the order is settled for good.
    is_settled: Cell<bool>,
}

impl DateOrder {
    pub fn new() -> Self {
        let (has_looked_ahead, is_settled) = Default::default();
        Self { read: Orders::ALL.into(), seen: Orders::ALL.into(), has_looked_ahead, is_settled }
    }

    /// New rows have arrived.
    pub fn start_part(&self) {
        self.has_looked_ahead.set(false);
    }

    /// Notes a date with one reading, which exists in the `possible` orders. Returns those that
    /// agree with earlier rows.
    pub fn note(&self, possible: Orders) -> Orders {
        if !self.is_settled.get() {
            self.seen.set(self.seen.get() & possible);
        }
        let agreed = self.read.get() & possible;
        if !agreed.is_empty() {
            self.read.set(agreed);
        }
        agreed
    }

    /// The orders that the dates at `place` leave for a date with several readings.
    pub fn settle(
        &self,
        possible: Orders,
        place: usize,
        options: DateOptions,
        ahead: &dyn LookAhead,
    ) -> Orders {
        if !self.is_settled.get() && !self.has_looked_ahead.replace(true) {
            ahead.for_each_row(&mut |cells| {
                let proven = cells.get(place).map(|cell| proven_orders(&cell.text, options));
                self.seen.set(self.seen.get() & proven.unwrap_or(Orders::ALL));
            });
        }
        let left = self.seen.get() & possible;
        if left.iter().count() == 1 {
            self.is_settled.set(true);
            self.read.set(self.read.get() & self.seen.get());
        }
        left
    }
}
