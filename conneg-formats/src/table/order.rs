//! Whether a column's dates have the day or the month first, as far as they prove it.

use std::cell::Cell;

use super::rows::LookAhead;
use crate::scalar::date::{DateOptions, Orders, proven_orders};

/// What the dates of one column have shown so far.
pub(super) struct DateOrder {
    left: Cell<Orders>,
    /// Whether the rows at hand have been searched for proof.
    has_looked_ahead: Cell<bool>,
    /// Whether a date with two readings was read by it, so that no later date may contradict it.
    is_relied_on: Cell<bool>,
}

impl DateOrder {
    pub fn new() -> Self {
        Self {
            left: Orders::ALL.into(),
            has_looked_ahead: false.into(),
            is_relied_on: false.into(),
        }
    }

    /// New rows have arrived.
    pub fn start_part(&self) {
        self.has_looked_ahead.set(false);
    }

    /// Notes a date with one reading. Returns its orders, or none if they contradict earlier rows.
    pub fn note(&self, possible: Orders) -> Orders {
        let left = self.left.get() & possible;
        if left.is_empty() && self.is_relied_on.get() {
            return left;
        }
        self.left.set(left);
        possible
    }

    /// The orders that the dates at `place` leave for a date with several readings.
    pub fn settle(
        &self,
        possible: Orders,
        place: usize,
        options: DateOptions,
        ahead: &dyn LookAhead,
    ) -> Orders {
        if !self.is_relied_on.get() && !self.has_looked_ahead.replace(true) {
            ahead.for_each_row(&mut |cells| {
                let proven = cells.get(place).map(|cell| proven_orders(&cell.text, options));
                self.left.set(self.left.get() & proven.unwrap_or(Orders::ALL));
            });
        }
        let left = self.left.get() & possible;
        if left.iter().count() == 1 {
            self.is_relied_on.set(true);
        }
        left
    }
}
