//! One entry of a formatter list.

use std::any::{Any, TypeId};
use std::marker::PhantomData;

use conneg_core::__private::ConstText;
use conneg_core::shape::Shape;
use conneg_core::{
    Charset, Entry, Fit, Formatter, Input, MediaType, Output, Prepared, ReadError, ReadErrorKind,
    ReadOnly, ReadWrite, Reads, RowReader, WriteError, WriteOnly, Writes,
};
use conneg_formats::__private::ProblemPage;

/// Writes with one entry's formatter. Entries hand these on as constants, since a function that
/// only calls another would be compiled again for each type and format.
pub type WriteWith<T> = fn(&T, &mut Output<'_>) -> Result<(), WriteError>;

/// Reads with one entry's formatter, or with the given one of the same type.
pub type ReadWith<T> = fn(Option<&dyn Any>, &Input<'_>) -> Result<T, ReadError>;

/// Whether an entry handles a type in one direction.
#[derive(Debug, Clone, Copy)]
pub enum Ability {
    /// The formatter does not work in this direction.
    OneWay,
    /// The type lacks a trait.
    Unimplemented,
    /// It depends on the shape.
    ByShape(&'static Fit),
}

impl Ability {
    /// Whether the entry handles the type.
    pub const fn fits(&self) -> bool {
        matches!(self, Self::ByShape(fit) if fit.is_yes())
    }
}

/// The constants of a formatter that the negotiator has no use for.
#[derive(Debug, Clone, Copy)]
pub struct FormatterInfo {
    #[cfg_attr(not(feature = "__web"), expect(dead_code))]
    pub(crate) formatter_type: TypeId,
    /// The Content-Type for the first media type in the first charset.
    pub(crate) usual_content_type: Option<&'static str>,
    #[cfg_attr(not(any(feature = "__web", feature = "multipart")), expect(dead_code))]
    pub(crate) file_extension: &'static str,
    pub(crate) requires: Option<&'static str>,
    #[cfg_attr(not(feature = "__web"), expect(dead_code))]
    pub(crate) streams: bool,
    #[cfg_attr(not(feature = "__web"), expect(dead_code))]
    pub(crate) broken_end: &'static str,
    #[cfg_attr(not(feature = "__web"), expect(dead_code))]
    pub(crate) escapes: bool,
    pub(crate) uses_url: bool,
    #[cfg_attr(not(feature = "__web"), expect(dead_code))]
    pub(crate) reads_rows: bool,
    #[cfg_attr(not(feature = "__web"), expect(dead_code))]
    pub(crate) defers: bool,
    #[cfg_attr(not(any(feature = "__web", feature = "multipart")), expect(dead_code))]
    pub(crate) holds_files: bool,
    #[cfg_attr(not(any(feature = "__web", feature = "multipart")), expect(dead_code))]
    pub(crate) prepare: Option<PrepareWithSettings>,
    /// There if `prepare` is, so that only a program with such a formatter links the worker threads.
    #[cfg(any(feature = "__web", feature = "multipart"))]
    pub(crate) spawn: Option<crate::worker::Spawn<Result<Option<Prepared>, ReadError>>>,
    #[cfg_attr(not(feature = "__web"), expect(dead_code))]
    pub(crate) problem_page: Option<WritePage>,
}

/// `ProblemPage::write`. Only a formatter with `PROBLEM_PAGES` names it, and so links it.
pub(crate) type WritePage = fn(&ProblemPage<'_>, &str) -> (&'static str, String);

/// A formatter's `PREPARE`, bound to the entry's settings.
type PrepareWithSettings = fn(&Input<'_>, &'static Shape) -> Result<Option<Prepared>, ReadError>;

/// An entry, whatever it is applied to.
pub trait Listed {
    /// What the negotiator sees.
    const ENTRY: Entry<'static>;
    /// What else is known.
    const INFO: FormatterInfo;
    /// What the formatter needs of a type beyond serde's traits.
    const REQUIRES: Option<&'static str> = Self::INFO.requires;

    /// The formatter, with its settings.
    fn formatter() -> Box<dyn Any>;
}

/// An entry that is applied to writing `T`.
pub trait EntryWrites<T: ?Sized>: Listed {
    /// Whether it writes `T`.
    const WRITES: Ability;
    /// `None` if it does not, which keeps the formatter's code out of the program.
    const WRITE: Option<WriteWith<T>> = None;
}

/// An entry that is applied to reading `T`.
pub trait EntryReads<T>: Listed {
    /// Whether it reads `T`.
    const READS: Ability;
    /// `None` if it does not.
    const READ: Option<ReadWith<T>> = None;

    /// A reader for a body that is a list of `T`.
    fn row_reader() -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static,
    {
        None
    }
}

/// A formatter and its settings. The macros implement this for each entry that has any.
pub trait Configured {
    /// The formatter's type.
    type Formatter: Formatter;
    /// The formatter, with its own settings applied.
    const FORMATTER: Self::Formatter = Self::Formatter::DEFAULT;
    /// `name = …`
    const NAME: &'static str = Self::Formatter::NAME;
    /// `media_types = […]` and `also = […]`
    const MEDIA_TYPES: &'static [MediaType<'static>] = Self::Formatter::MEDIA_TYPES;
    /// `charsets = […]`
    const CHARSETS: &'static [Charset] = Self::Formatter::CHARSETS;
    /// `None` once the media types are replaced.
    const SUFFIX: Option<&'static str> = Self::Formatter::SUFFIX;
}

/// The entry for a [`Configured`] formatter.
pub struct Of<C>(PhantomData<C>);

/// A formatter with no settings.
pub struct Defaults<F>(PhantomData<F>);

/// The entry for a formatter with no settings.
pub type Plain<F> = Of<Defaults<F>>;

impl<F: Formatter> Configured for Defaults<F> {
    type Formatter = F;
}

const CONTENT_TYPE_ROOM: usize = 160;

impl<C: Configured> Of<C> {
    const USUAL: &'static Option<ConstText<CONTENT_TYPE_ROOM>> =
        &match (C::MEDIA_TYPES, C::CHARSETS) {
            ([first, ..], _) if first.as_str().len() > CONTENT_TYPE_ROOM - 32 => None,
            ([first, ..], []) => Some(ConstText::of(&[first.as_str()])),
            ([first, ..], [charset, ..]) => {
                Some(ConstText::of(&[first.as_str(), "; charset=", charset.name()]))
            }
            ([], _) => None,
        };

    fn prepare(input: &Input<'_>, shape: &'static Shape) -> Result<Option<Prepared>, ReadError> {
        C::Formatter::PREPARE.map(|prepare| prepare(&C::FORMATTER, input, shape)).transpose()
    }
}

impl<C: Configured> Listed for Of<C> {
    const ENTRY: Entry<'static> =
        Entry::new(C::NAME, C::MEDIA_TYPES, C::CHARSETS).behaving(C::SUFFIX, C::Formatter::STANCE);
    const INFO: FormatterInfo = FormatterInfo {
        formatter_type: TypeId::of::<C::Formatter>(),
        usual_content_type: match Self::USUAL {
            Some(text) => Some(text.as_str()),
            None => None,
        },
        file_extension: C::Formatter::FILE_EXTENSION,
        requires: C::Formatter::REQUIRES,
        streams: C::Formatter::STREAMS,
        broken_end: C::Formatter::BROKEN_END,
        escapes: C::Formatter::ESCAPES,
        uses_url: C::Formatter::USES_URL,
        reads_rows: C::Formatter::READS_ROWS,
        defers: C::Formatter::DEFERS,
        holds_files: C::Formatter::HOLDS_FILES,
        prepare: if C::Formatter::PREPARE.is_some() { Some(Self::prepare) } else { None },
        #[cfg(any(feature = "__web", feature = "multipart"))]
        spawn: if C::Formatter::PREPARE.is_some() { Some(crate::worker::spawn) } else { None },
        problem_page: if C::Formatter::PROBLEM_PAGES {
            Some(|page, media_type| page.write(media_type))
        } else {
            None
        },
    };

    fn formatter() -> Box<dyn Any> {
        Box::new(C::FORMATTER)
    }
}

#[diagnostic::do_not_recommend]
impl<C: Configured, T: ?Sized> EntryWrites<T> for Of<C>
where
    Sides<C>: WritingSide<C::Formatter, T>,
{
    const WRITES: Ability = Sides::<C>::WRITES;
    const WRITE: Option<WriteWith<T>> =
        if Self::WRITES.fits() { Some(Sides::<C>::write::<C>) } else { None };
}

#[diagnostic::do_not_recommend]
impl<C: Configured, T> EntryReads<T> for Of<C>
where
    Sides<C>: ReadingSide<C::Formatter, T>,
{
    const READS: Ability = Sides::<C>::READS;
    const READ: Option<ReadWith<T>> =
        if Self::READS.fits() { Some(Sides::<C>::read::<C>) } else { None };

    fn row_reader() -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static,
    {
        Sides::<C>::row_reader(&C::FORMATTER)
    }
}

type Sides<C> = <<C as Configured>::Formatter as Formatter>::Sides;

/// Lets a list ask any formatter to write, whether it can or not.
pub trait WritingSide<F, T: ?Sized> {
    const WRITES: Ability = Ability::OneWay;

    fn write<C: Configured<Formatter = F>>(_: &T, _: &mut Output<'_>) -> Result<(), WriteError> {
        Err(no_writer())
    }
}

/// Lets a list ask any formatter to read, whether it can or not.
pub trait ReadingSide<F, T> {
    const READS: Ability = Ability::OneWay;

    fn read<C: Configured<Formatter = F>>(
        _: Option<&dyn Any>,
        _: &Input<'_>,
    ) -> Result<T, ReadError> {
        Err(no_reader())
    }

    fn row_reader(_: &F) -> Option<Box<dyn RowReader<T>>>
    where
        T: 'static,
    {
        None
    }
}

macro_rules! sides {
    ($writes:ident $reads:ident) => {
        impl<F: Writes<T>, T: ?Sized> WritingSide<F, T> for $writes {
            const WRITES: Ability = Ability::ByShape(&F::FIT);

            fn write<C: Configured<Formatter = F>>(
                value: &T,
                output: &mut Output<'_>,
            ) -> Result<(), WriteError> {
                C::FORMATTER.write(value, output)
            }
        }

        impl<F: Reads<T>, T> ReadingSide<F, T> for $reads {
            const READS: Ability = Ability::ByShape(&F::FIT);

            fn row_reader(formatter: &F) -> Option<Box<dyn RowReader<T>>>
            where
                T: 'static,
            {
                formatter.row_reader()
            }

            fn read<C: Configured<Formatter = F>>(
                given: Option<&dyn Any>,
                input: &Input<'_>,
            ) -> Result<T, ReadError> {
                let own = C::FORMATTER;
                match reader(&own, given, input) {
                    Some(formatter) => formatter.read(input),
                    None => Err(ReadError::empty()),
                }
            }
        }
    };
}

sides!(ReadWrite ReadWrite);
sides!(WriteOnly ReadOnly);
impl<F, T: ?Sized> WritingSide<F, T> for ReadOnly {}
impl<F, T> ReadingSide<F, T> for WriteOnly {}

/// The `given` formatter or else `own`, unless the body is empty and so means nothing to it.
pub(crate) fn reader<'a, F: Formatter>(
    own: &'a F,
    given: Option<&'a dyn Any>,
    input: &Input<'_>,
) -> Option<&'a F> {
    let formatter = given.and_then(<dyn Any>::downcast_ref).unwrap_or(own);
    (F::READS_EMPTY || !input.bytes().is_empty()).then_some(formatter)
}

#[cold]
pub(super) fn no_writer() -> WriteError {
    WriteError::new("the negotiator chose an offer that it was not given")
}

#[cold]
pub(crate) fn no_reader() -> ReadError {
    ReadError::new(ReadErrorKind::Unsupported, "this media type cannot be read here")
}

/// An entry of a handler's or controller's list. It is closed where the type lacks a trait that
/// the formatter needs, which only the handler's own code can find out.
pub struct Gate<E, const OPEN: bool>(PhantomData<E>);

impl<E: Listed, const OPEN: bool> Listed for Gate<E, OPEN> {
    const ENTRY: Entry<'static> = E::ENTRY;
    const INFO: FormatterInfo = E::INFO;

    fn formatter() -> Box<dyn Any> {
        E::formatter()
    }
}

/// Implements the entry traits for `$outer` as they are for `$inner`.
#[doc(hidden)]
#[macro_export]
macro_rules! __forward_entry {
    (@sides [$($generics:tt)*] $outer:ty => $inner:ty) => {
        impl<__ConnegValue: ?::core::marker::Sized, $($generics)*> $crate::__private::EntryWrites<__ConnegValue> for $outer
        where
            $inner: $crate::__private::EntryWrites<__ConnegValue>,
        {
            const WRITES: $crate::__private::Ability = <$inner as $crate::__private::EntryWrites<__ConnegValue>>::WRITES;
            const WRITE: ::core::option::Option<$crate::__private::WriteWith<__ConnegValue>> =
                <$inner as $crate::__private::EntryWrites<__ConnegValue>>::WRITE;
        }

        impl<__ConnegValue, $($generics)*> $crate::__private::EntryReads<__ConnegValue> for $outer
        where
            $inner: $crate::__private::EntryReads<__ConnegValue>,
        {
            const READS: $crate::__private::Ability = <$inner as $crate::__private::EntryReads<__ConnegValue>>::READS;
            const READ: ::core::option::Option<$crate::__private::ReadWith<__ConnegValue>> =
                <$inner as $crate::__private::EntryReads<__ConnegValue>>::READ;

            fn row_reader() -> ::core::option::Option<::std::boxed::Box<dyn $crate::RowReader<__ConnegValue>>>
            where
                __ConnegValue: 'static,
            {
                <$inner as $crate::__private::EntryReads<__ConnegValue>>::row_reader()
            }
        }
    };
    // A public type stands in front of the settings, so that the formatter can be private.
    ($outer:ty => $inner:ty) => {
        impl $crate::__private::Listed for $outer {
            const ENTRY: $crate::Entry<'static> = <$inner as $crate::__private::Listed>::ENTRY;
            const INFO: $crate::__private::FormatterInfo = <$inner as $crate::__private::Listed>::INFO;

            fn formatter() -> ::std::boxed::Box<dyn ::core::any::Any> {
                <$inner as $crate::__private::Listed>::formatter()
            }
        }

        $crate::__forward_entry!(@sides [] $outer => $inner);
    };
}

__forward_entry!(@sides [E] Gate<E, true> => E);

impl<E: Listed, T: ?Sized> EntryWrites<T> for Gate<E, false> {
    const WRITES: Ability = Ability::Unimplemented;
}

impl<E: Listed, T> EntryReads<T> for Gate<E, false> {
    const READS: Ability = Ability::Unimplemented;
}
