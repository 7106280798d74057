//! What every value shares during one pass over a document.

use std::cell::Cell;

use conneg_core::__private::{Bookmark, Guesses, Guide};

use super::document::{Children, Element};
use crate::scalar::date::DateOptions;
use crate::scalar::read::Notation;

pub(crate) struct Session<'a, M> {
    pub mapping: &'a M,
    pub dates: DateOptions,
    /// Whether a value is only being checked against a layout, so that nothing may be skipped.
    pub is_trial: Cell<bool>,
    pub guesses: &'a Guesses,
    /// There in a search for more errors.
    pub guide: Option<&'a Guide>,
}

impl<M> Session<'_, M> {
    /// How many items to leave out at the start of the list or map that is being opened.
    #[inline]
    pub fn skipped(&self) -> usize {
        self.guide.filter(|_| !self.is_trial.get()).map_or(0, Guide::take_skipped)
    }

    /// In a search for more errors, counts work that a later pass may have to do again. Looking at
    /// an element or attribute counts as a byte.
    #[inline]
    pub fn count_work(&self, bytes: impl FnOnce() -> usize) {
        if let Some(guide) = self.guide {
            guide.spend(bytes());
        }
    }

    /// The children of a list after the [skipped](Self::skipped) items, and the number of those.
    #[inline]
    pub fn resume<'d>(
        &self,
        list: Element<'d>,
        is_item: &dyn Fn(Element<'d>) -> bool,
    ) -> (Children<'d>, usize) {
        let (mut children, count) = (list.children(), self.skipped());
        if let Some(guide) = self.guide.filter(|_| count > 0) {
            let start = children.position() as usize;
            let bookmark = guide.bookmark(start).filter(|it| it.count <= count);
            let bookmark = bookmark.unwrap_or(Bookmark { count: 0, offset: start });
            children.seek(bookmark.offset as u32);
            let items = children.by_ref().filter(|it| is_item(*it));
            let count = bookmark.count + items.take(count - bookmark.count).count();
            guide.keep(start, Bookmark { count, offset: children.position() as usize });
        }
        (children, count)
    }
}

/// How XML spells single values.
#[derive(Clone, Copy)]
pub(crate) struct XmlNotation<'a> {
    pub dates: &'a DateOptions,
    pub is_verbatim: bool,
}

impl Notation for XmlNotation<'_> {
    const EMPTY_TEXT_IS_NONE: bool = false;

    fn dates(self) -> DateOptions {
        *self.dates
    }

    fn is_verbatim(self) -> bool {
        self.is_verbatim
    }
}
