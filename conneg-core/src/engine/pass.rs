//! One reading of a body, from its start.

use std::cell::{Cell, RefCell};
use std::fmt;

use serde::de::Deserializer;

use super::Source;
use super::doubts::Doubts;
use super::from_serde::FromSerde;
use super::guide::Guide;
use crate::ReadError;
use crate::shape::Layout;

/// Reads the whole value from a source.
pub(super) type RootSeed<'a> =
    dyn for<'de> FnMut(&mut dyn Source<'de>) -> Result<(), ReadError> + 'a;

/// One reading of a body. A good body takes one, and a bad one a few for each error.
///
/// ```
/// use conneg::{Pass, ReadError, Representable, reread};
/// use serde::de::value::SeqDeserializer;
///
/// fn read(pass: &Pass<'_>, numbers: &[i32]) -> Result<(), ReadError> {
///     // This format can start in the middle of its list.
///     let unchecked = &numbers[pass.take_skipped()..];
///     pass.read(SeqDeserializer::new(unchecked.iter().copied()))
/// }
///
/// let (layout, first) = (<Vec<u8>>::SHAPE.read(), ReadError::mismatch("not a byte"));
/// let error = reread::<Vec<u8>>(layout, first, |pass| read(pass, &[-1, 2, -3])).unwrap_err();
/// assert_eq!(error.errors().map(ReadError::pointer).collect::<Vec<_>>(), ["/0", "/2"]);
/// ```
pub struct Pass<'a> {
    seed: RefCell<&'a mut RootSeed<'a>>,
    guide: Option<&'a Guide>,
    pub(super) doubts: Cell<Doubts>,
}

impl<'a> Pass<'a> {
    #[inline]
    pub(super) fn new(seed: &'a mut RootSeed<'a>, guide: Option<&'a Guide>) -> Self {
        Self { seed: RefCell::new(seed), guide, doubts: Cell::default() }
    }

    /// Reads the value from `source`.
    ///
    /// # Errors
    ///
    /// The error at which this pass ends. Add what is known of its place, and return it.
    #[inline]
    pub fn read_source(&self, source: &mut dyn Source<'_>) -> Result<(), ReadError> {
        self.seed.borrow_mut()(source)
    }

    /// The same for a format that comes as a serde `Deserializer`.
    ///
    /// # Errors
    ///
    /// The error at which this pass ends. Add what is known of its place, and return it.
    pub fn read<'de, D>(&self, deserializer: D) -> Result<(), ReadError>
    where
        D: Deserializer<'de, Error = ReadError>,
    {
        let mut source = FromSerde::new(deserializer);
        self.read_source(&mut source).map_err(|mut error| match source.error {
            Some(own) if error.trace().is_stand_in => own,
            _ => error,
        })
    }

    /// How many items or entries at the start of the next list or map are checked already.
    ///
    /// A format that calls this must leave that many out. The number never falls for one list, so
    /// it can keep its place from pass to pass. Otherwise they are read and dropped.
    pub fn take_skipped(&self) -> usize {
        self.guide.map_or(0, Guide::take_skipped)
    }

    /// Lets no pass follow this one, for a format that finds that they cost too much. Unless this
    /// pass reached the end, the error [has more](ReadError::has_more).
    pub fn stop(&self) {
        self.guide.inspect(|guide| guide.stop());
    }

    /// The layout of the next value, for a format that is only asked for any value. It is
    /// [`Layout::DYNAMIC`] in the first pass, which keeps track of nothing.
    pub fn expected(&self) -> &'static Layout {
        self.guide.map_or(Layout::DYNAMIC, Guide::expected)
    }

    /// `None` in the first pass.
    #[doc(hidden)]
    #[inline]
    pub fn guide(&self) -> Option<&'a Guide> {
        self.guide
    }

    /// Notes what the first pass may have read wrongly.
    #[doc(hidden)]
    #[inline]
    pub fn doubt(&self, doubts: Doubts) {
        self.doubts.update(|known| known.or(doubts));
    }

    #[doc(hidden)]
    pub fn may_be_number(&self) -> bool {
        self.guide.is_some_and(|guide| guide.possibilities().number)
    }

    #[doc(hidden)]
    pub fn may_be_float(&self) -> bool {
        self.guide.is_some_and(|guide| guide.possibilities().float)
    }

    #[doc(hidden)]
    pub fn may_be_address(&self) -> bool {
        self.guide.is_some_and(|guide| guide.possibilities().address)
    }
}

impl fmt::Debug for Pass<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Pass").finish_non_exhaustive()
    }
}

/// A format's way to read its body once.
pub(super) type ReadPass<'a> = &'a mut dyn FnMut(&Pass<'_>) -> Result<(), ReadError>;
