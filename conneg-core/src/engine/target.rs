//! The value that a body is read into, and the one way to try again when a pass fails.

use std::fmt;

use serde::de::DeserializeOwned;

use super::deserializer::Deserializer;
use super::guesses::Guesses;
use super::pass::{Pass, ReadPass, RootSeed};
use super::search::{self, rules};
use super::source::out_of_turn;
use super::{Found, Hint, Parts, Seed, Source, Visitor};
use crate::shape::{Kind, Layout};
use crate::{ReadError, ReadErrorKind};

/// Makes a `T` of this `layout` from what `fill` reads into its [`Target`].
///
/// Only this is compiled for each type, so `fill` should call a function that is not generic.
///
/// ```
/// use conneg::engine::{self, Primitive, Target};
/// use conneg::{ReadError, Representable};
///
/// fn read_word(word: &str, target: &mut Target<'_>) -> Result<(), ReadError> {
///     target.read(&mut |pass| pass.read_source(&mut Primitive::Str(word)))
/// }
///
/// let letter: char = engine::read(char::SHAPE.read(), &mut |target| read_word("x", target))?;
/// assert_eq!(letter, 'x');
/// # Ok::<(), ReadError>(())
/// ```
///
/// # Errors
///
/// When `fill` fails, or reads nothing.
#[inline(never)]
pub fn read<T: DeserializeOwned>(
    layout: &'static Layout,
    fill: &mut dyn FnMut(&mut Target<'_>) -> Result<(), ReadError>,
) -> Result<T, ReadError> {
    let mut value = None;
    let seed: &mut RootSeed<'_> = &mut |source| read_root(source, &mut value);
    match (fill(&mut Target { layout, seed }), value) {
        (Ok(()), Some(value)) => Ok(value),
        (Ok(()), None) => Err(out_of_turn()),
        (Err(error), _) => Err(error),
    }
}

/// Apart from its closure, whose code the compiler would make twice.
#[inline(never)]
fn read_root<T: DeserializeOwned>(
    source: &mut dyn Source<'_>,
    value: &mut Option<T>,
) -> Result<(), ReadError> {
    // That of an earlier pass would double the memory.
    *value = None;
    *value = Some(T::deserialize(Deserializer(source))?);
    Ok(())
}

/// Finds the rest of a body's errors, after an ordinary read has failed with `first`.
///
/// `read` is called once for each pass, a few times for each error. It gives the [`Pass`] a new
/// deserializer that stands at the start of the value. The result has [all the
/// errors](ReadError::errors), with their pointers and with any row, line and path that the
/// deserializer puts on them. [`engine::read`](read) does this and the first read in one.
///
/// ```
/// use conneg::{ReadError, Representable, reread};
/// use serde::{Deserialize, de::value::SeqDeserializer};
///
/// let numbers = || SeqDeserializer::<_, ReadError>::new([1, 300, 3, -4].into_iter());
/// let error = Vec::<u8>::deserialize(numbers())
///     .or_else(|first| reread(<Vec<u8>>::SHAPE.read(), first, |pass| pass.read(numbers())))
///     .unwrap_err();
/// assert_eq!(error.errors().map(ReadError::pointer).collect::<Vec<_>>(), ["/1", "/3"]);
/// ```
///
/// # Errors
///
/// Always, unless the deserializer reads more with the help of [`Pass::expected`] than without.
#[cold]
pub fn reread<T: DeserializeOwned>(
    layout: &'static Layout,
    first: ReadError,
    mut read: impl FnMut(&Pass<'_>) -> Result<(), ReadError>,
) -> Result<T, ReadError> {
    self::read(layout, &mut |target| target.search(Some(first.clone()), 0, &mut read))
}

/// The value that a format is to read, whatever its type. [`read`] makes one.
///
/// ```
/// use conneg::ReadError;
/// use conneg::engine::{Primitive, Target};
///
/// fn read_flag(body: &str, target: &mut Target<'_>) -> Result<(), ReadError> {
///     let value = if target.layout().is_scalar() { Primitive::Bool(body == "1") } else { Primitive::None };
///     target.read(&mut |pass| pass.read_source(&mut { value }))
/// }
/// ```
pub struct Target<'a> {
    layout: &'static Layout,
    seed: &'a mut RootSeed<'a>,
}

/// What a built-in format adds to [`Target::read`].
#[derive(Clone, Copy, Default)]
pub struct Body<'a> {
    /// In bytes, which bounds the work of reading it again.
    pub size: usize,
    /// The choices that its source asks for.
    pub guesses: Option<&'a Guesses>,
    /// For a format that parses as it reads: fails if the body is not well-formed, wherever that is.
    pub check_syntax: Option<&'a dyn Fn() -> Result<(), ReadError>>,
}

impl Target<'_> {
    /// The layout of the whole value.
    pub fn layout(&self) -> &'static Layout {
        self.layout
    }

    /// Reads the value, or finds [all its errors](ReadError::errors). `read` is called for each
    /// [`Pass`], and gives it a source that stands at the start of the body.
    ///
    /// # Errors
    ///
    /// When the body is not well-formed, or is not a value of the type.
    pub fn read(
        &mut self,
        read: &mut dyn FnMut(&Pass<'_>) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        self.read_body(Body::default(), read)
    }

    #[doc(hidden)]
    #[inline]
    pub fn read_body(&mut self, body: Body<'_>, read: ReadPass<'_>) -> Result<(), ReadError> {
        body.guesses.inspect(|guesses| guesses.reopen());
        match self.plain_pass(read) {
            Ok(true) => Ok(()),
            first => self.try_again(first, body, read),
        }
    }

    /// Reads the value from `source`, and does not try again.
    #[doc(hidden)]
    pub fn read_once(&mut self, source: &mut dyn Source<'_>) -> Result<(), ReadError> {
        (self.seed)(source)
    }

    /// Lends the target for one item of this list, which is dropped once it is read.
    ///
    /// Only the list's type is known, which may be a `Vec`, a set or a user's own. So its
    /// `Deserialize` is made to ask for one item.
    #[doc(hidden)]
    pub fn with_item<R>(&mut self, read: impl FnOnce(&mut Target<'_>) -> R) -> R {
        let layout = match self.layout.kind() {
            Kind::List(item) => item.read(),
            _ => Layout::DYNAMIC,
        };
        let seed: &mut RootSeed<'_> = &mut |item| {
            let mut list = OneItem { item: Some(item), outcome: Ok(()) };
            // The list may well refuse to be empty. Only the item matters.
            let _ = (self.seed)(&mut list);
            list.outcome
        };
        read(&mut Target { layout, seed })
    }

    /// A pass that keeps track of nothing. Says whether its value stands.
    #[inline]
    fn plain_pass(&mut self, read: ReadPass<'_>) -> Result<bool, ReadError> {
        let pass = Pass::new(&mut *self.seed, None);
        read(&pass)?;
        Ok(!pass.doubts.get().matter(self.layout) && !rules::is_locating())
    }

    #[cold]
    fn try_again(
        &mut self,
        mut first: Result<bool, ReadError>,
        Body { size, guesses, check_syntax }: Body<'_>,
        read: ReadPass<'_>,
    ) -> Result<(), ReadError> {
        if let Some(guesses) = guesses {
            first = first.or_else(|it| guesses.revise(it, size, &mut || self.plain_pass(read)));
        }
        let mut first = match first {
            Ok(true) => return Ok(()),
            first => first.err(),
        };
        if let Some(check_syntax) = check_syntax {
            check_syntax()?;
            // So an error of syntax came from a type that dropped another, and left a value half read.
            first = first.map(|error| ReadError::mismatch(error.detail()));
        }
        let outcome = self.search(first, size, read);
        guesses.inspect(|guesses| guesses.reopen());
        outcome
    }

    fn search(
        &mut self,
        first: Option<ReadError>,
        size: usize,
        read: ReadPass<'_>,
    ) -> Result<(), ReadError> {
        match first {
            Some(first) if first.kind() != ReadErrorKind::Mismatch => Err(first),
            first => search::run(self.layout, first, size, read, self.seed),
        }
    }
}

impl fmt::Debug for Target<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Target").finish_non_exhaustive()
    }
}

/// A list that seems empty, but first runs the seed that it is offered on `item`.
struct OneItem<'a, 'de> {
    item: Option<&'a mut dyn Source<'de>>,
    outcome: Result<(), ReadError>,
}

impl<'de> Source<'de> for OneItem<'_, 'de> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        visitor.visit(Found::Seq(self))
    }
}

impl<'de> Parts<'de> for OneItem<'_, 'de> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        if let Some(item) = self.item.take() {
            self.outcome = seed(item);
        }
        Ok(false)
    }
}
