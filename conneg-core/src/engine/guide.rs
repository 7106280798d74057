//! What a format can ask in the passes after the first: the layout of the next value, and where
//! earlier passes got to.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use serde::de::Expected;

use super::foreign::is_decimal_visitor;
use crate::shape::{Kind, Layout, Scalar};

/// Beyond this a float has lost digits.
pub const EXACT_FLOAT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
/// The passes over a body may read its bytes one and a half times, or so many if that is more. They
/// stay below that, unless each has to read a large part again, such as the first item of a tuple.
const LEAST_ALLOWANCE: usize = 2_600_000;

/// What a value may be read as, in any of the variants that serde may choose.
#[derive(Clone, Copy, Default)]
pub struct Possibilities {
    /// An integer, a float or a dynamic value.
    pub number: bool,
    /// A float.
    pub float: bool,
    /// An IP address, with a port or without.
    pub address: bool,
}

/// The offset after the first `count` parts of a list or map.
#[derive(Clone, Copy)]
pub struct Bookmark {
    /// How many parts.
    pub count: usize,
    /// In whatever the format counts, such as bytes.
    pub offset: usize,
}

/// What the search for errors and a format tell each other. It lasts for all the passes.
pub struct Guide {
    expected: Cell<&'static Layout>,
    possibilities: Cell<Possibilities>,
    skipped: Cell<usize>,
    /// By the offset of the first part of the list or map.
    bookmarks: RefCell<BTreeMap<usize, Bookmark>>,
    /// How many bytes the passes have read, and how many they have not thanks to bookmarks.
    read: Cell<usize>,
    jumped: Cell<usize>,
    allowance: usize,
    is_stopped: Cell<bool>,
}

impl Guide {
    /// For a body of `size` bytes.
    pub(super) fn new(size: usize) -> Self {
        Self {
            expected: Cell::new(Layout::DYNAMIC),
            possibilities: Cell::default(),
            skipped: Cell::new(0),
            bookmarks: RefCell::default(),
            read: Cell::new(0),
            jumped: Cell::new(0),
            allowance: size.saturating_add(size / 2).max(LEAST_ALLOWANCE),
            is_stopped: Cell::new(false),
        }
    }

    /// Tells the format about the value that it is to read next.
    pub(super) fn announce(
        &self,
        layout: &'static Layout,
        possible: Possibilities,
        skipped: usize,
    ) {
        self.expected.set(layout);
        self.possibilities.set(possible);
        self.skipped.set(skipped);
    }

    /// Says that nothing is known of the next value.
    pub(super) fn expect_any(&self) {
        self.announce(Layout::DYNAMIC, Possibilities::default(), 0);
    }

    /// The layout by which the next value is best read.
    pub fn expected(&self) -> &'static Layout {
        self.expected.get()
    }

    /// What else it may be read as.
    pub fn possibilities(&self) -> Possibilities {
        self.possibilities.get()
    }

    /// How many parts of the next list or map to leave out.
    pub fn take_skipped(&self) -> usize {
        self.skipped.take()
    }

    /// How far the list or map whose parts begin at `start` has been checked.
    pub fn bookmark(&self, start: usize) -> Option<Bookmark> {
        self.bookmarks.borrow().get(&start).copied()
    }

    /// Keeps that for the next pass.
    pub fn keep(&self, start: usize, bookmark: Bookmark) {
        self.bookmarks.borrow_mut().insert(start, bookmark);
    }

    /// For a body with several parts whose offsets each begin at zero.
    pub fn forget_bookmarks(&self) {
        self.bookmarks.take();
    }

    /// Counts bytes that a pass has gone through.
    pub fn spend(&self, bytes: usize) {
        self.read.update(|read| read.saturating_add(bytes));
    }

    /// Takes off those that it has left out, for a format that counts up to where a pass ends.
    pub fn refund(&self, bytes: usize) {
        self.jumped.update(|jumped| jumped.saturating_add(bytes));
    }

    pub(super) fn stop(&self) {
        self.is_stopped.set(true);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped.get()
    }

    pub(super) fn is_spent(&self) -> bool {
        self.read.get().saturating_sub(self.jumped.get()) > self.allowance
    }

    /// Gives the passes their whole allowance again.
    pub(super) fn refill(&self) {
        self.read.set(0);
        self.jumped.set(0);
    }

    /// Whether the decimal that is expected shares its place with another kind of number, which
    /// would refuse it as text.
    pub fn may_be_other_number(&self) -> bool {
        self.possibilities().number
            && matches!(self.expected().kind(), Kind::Scalar(Scalar::Decimal))
    }

    /// Whether a number may be meant for a float, which could not have it back from an integer.
    pub fn must_stay_float(&self, number: f64) -> bool {
        let is_changed = number.abs() > EXACT_FLOAT || (number == 0.0 && number.is_sign_negative());
        is_changed && self.possibilities().float
    }
}

/// Whether the next value is a decimal, which keeps every digit of a number only if it gets that as
/// text. The layout says so, if there is one.
pub fn is_decimal(visitor: &dyn Expected, guide: Option<&Guide>) -> bool {
    guide.is_some_and(|guide| matches!(guide.expected().kind(), Kind::Scalar(Scalar::Decimal)))
        || is_decimal_visitor(visitor)
}
