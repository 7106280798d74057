use std::any::Any;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use conneg_core::__private::Unlisted;
use conneg_core::shape::Shape;
use conneg_core::{Dynamic, Input, ReadError, Representable, Request};

use super::Problem;
use super::exchange::Incoming;
use super::problem::Style;
use crate::check::Probe;
use crate::direct;
use crate::list::{Readable, Readers, Table};

/// A handler's argument: the request's body, read by the formatter that its Content-Type names.
///
/// The formatters are those of the nearest list: the handler's, its controller's, or `T`'s own. A
/// body that cannot be read is answered with a [`Problem`] before the handler runs.
/// `Option<Content<T>>` is `None` when the body is empty.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Content<T>(pub T);

impl<T> Deref for Content<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Content<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// What an annotated handler leaves on the request, for a `Content` however deep in an extractor.
#[derive(Clone)]
pub(super) struct Nearest {
    pub style: Style,
    /// `None` where the handler keeps each type's own list.
    pub list: Option<NearestList>,
    /// There if the handler takes `Option<Content<T>>`.
    #[cfg_attr(not(feature = "actix"), expect(dead_code))]
    pub held_back: Option<HeldBack>,
}

/// Where a bad body's problem waits, under a framework whose `Option` would swallow it.
pub(super) type HeldBack = Arc<OnceLock<Problem>>;

/// Marks a request whose coding is none of these, which `Compression` could have undone.
#[cfg(feature = "axum")]
#[derive(Clone, Copy)]
pub(super) struct Undecoded(pub &'static str);

/// A handler's or controller's list.
#[derive(Clone, Copy)]
pub struct NearestList {
    pub(super) whole: Table,
    pub(super) formatter: fn(usize) -> Option<Box<dyn Any>>,
    /// Fills an `Option<Applied<T>>`, if `T` is the body that the handler's signature shows.
    pub(super) apply: fn(&mut dyn Any),
}

/// A list, applied to reading `T`.
pub(super) struct Applied<T> {
    table: Table,
    read: fn(usize, &Input<'_>) -> Result<T, ReadError>,
}

impl<T> Applied<T> {
    pub fn of<L: Readers<T>>() -> Self {
        Self { table: L::TABLE, read: L::read }
    }
}

enum Readership<T> {
    Applied(Applied<T>),
    /// The signature hides `T`, so only formatters that `T`'s own list also has can be compiled
    /// for it. They read with the nearest list's settings.
    Shared(NearestList, Table),
}

/// A body on its way in.
pub(super) struct Reception<T> {
    readership: Readership<T>,
    content_type: Option<Vec<u8>>,
    content_encoding: Option<String>,
    /// The codings that could have been undone.
    pub codings: &'static str,
    style: Style,
    #[cfg(feature = "actix")]
    held_back: Option<HeldBack>,
}

impl<T: Readable + 'static> Reception<T> {
    pub fn new(incoming: Incoming<'_>, nearest: Option<&Nearest>) -> Self {
        let readership = match nearest.and_then(|nearest| nearest.list) {
            Some(list) => Self::readership(list),
            None => Readership::Applied(Applied::of::<T::Readers>()),
        };
        let coding = incoming.header("content-encoding").map(<[u8]>::trim_ascii);
        let coding =
            coding.filter(|coding| !coding.is_empty() && !coding.eq_ignore_ascii_case(b"identity"));
        Self {
            readership,
            content_type: incoming.header("content-type").map(<[u8]>::to_vec),
            content_encoding: coding
                .map(|coding| ReadError::excerpt(&String::from_utf8_lossy(coding))),
            codings: "identity",
            style: nearest.map_or_else(|| incoming.style(), |nearest| nearest.style.clone()),
            #[cfg(feature = "actix")]
            held_back: nearest.and_then(|nearest| nearest.held_back.clone()),
        }
    }

    fn readership(list: NearestList) -> Readership<T> {
        let mut applied: Option<Applied<T>> = None;
        (list.apply)(&mut applied);
        applied.map(Readership::Applied).unwrap_or_else(|| {
            let mut table = list.whole;
            for position in 0..table.traits.len() {
                if (list.formatter)(position).and_then(|any| T::Readers::reader_of(&*any)).is_none()
                {
                    table.offers = table.offers.without(position);
                }
            }
            Readership::Shared(list, table)
        })
    }

    /// For an adapter that undoes the content coding itself.
    #[cfg(feature = "actix")]
    pub fn decoded(self) -> Self {
        Self { content_encoding: None, ..self }
    }

    #[cfg(feature = "actix")]
    pub fn is_optional(&self) -> bool {
        self.held_back.is_some()
    }

    #[cfg(feature = "actix")]
    pub fn hold_back(&self, problem: Problem) {
        if let Some(held_back) = &self.held_back {
            held_back.get_or_init(|| problem);
        }
    }

    fn table(&self) -> &Table {
        match &self.readership {
            Readership::Applied(Applied { table, .. }) | Readership::Shared(_, table) => table,
        }
    }

    /// The reader's place in the list. Asking before the body is taken in saves buffering it.
    pub fn reader(&self) -> Result<usize, Problem> {
        if let Some(coding) = &self.content_encoding {
            let codings = self.codings;
            let detail = format!(
                "a body with the Content-Encoding \"{coding}\" cannot be read here; send one of {codings}"
            );
            let problem = Problem::new(415, detail).with_header("accept-encoding", codings);
            return Err(problem.styled(self.style.clone()));
        }
        let reader = direct::reader_for(self.table(), self.content_type.as_deref());
        reader.map(|offer| offer.position()).map_err(|error| self.rejection(error))
    }

    pub fn read(&self, body: &[u8]) -> Result<Content<T>, Problem> {
        let position = self.reader()?;
        let input = direct::input(self.content_type.as_deref().unwrap_or_default(), body);
        let value = input.and_then(|input| match &self.readership {
            Readership::Applied(applied) => (applied.read)(position, &input),
            Readership::Shared(list, _) => (list.formatter)(position)
                .and_then(|any| Some(T::Readers::reader_of(&*any)?(&*any, &input)))
                .unwrap_or_else(|| Err(ReadError::mismatch("the body cannot be read here"))),
        });
        value.map(Content).map_err(|error| self.rejection(error))
    }

    fn rejection(&self, error: ReadError) -> Problem {
        let mut problem = Problem::from(error);
        if problem.status() == 415 {
            let supported = self.table().media_types();
            problem = problem
                .with_header("accept", supported.join(", "))
                .with_field("supported", supported);
        }
        problem.styled(self.style.clone())
    }

    pub fn too_large(&self, limit: Option<u64>) -> Problem {
        let limit = limit.map(|bytes| format!(": the limit is {bytes} bytes")).unwrap_or_default();
        Problem::new(413, format!("the body is too large{limit}")).styled(self.style.clone())
    }

    pub fn broken(&self) -> Problem {
        let detail = "the body was cut off, or is not in the Content-Encoding that it states";
        Problem::new(400, detail).styled(self.style.clone())
    }
}

/// What a handler's signature shows of its body.
pub trait BodyOf {
    /// The type that is read.
    type Value: 'static;
    /// Whether there may be a body.
    const EXISTS: bool = true;
    /// Whether there surely is one.
    const IS_CERTAIN: bool = true;
    /// Whether a request can leave it out.
    const IS_OPTIONAL: bool = false;
    /// The type's shape, where it has one.
    const SHAPE: &'static Shape;
}

impl<T: Representable + 'static> BodyOf for Content<T> {
    type Value = T;
    const SHAPE: &'static Shape = T::SHAPE;
}

impl<B: BodyOf> BodyOf for Option<B> {
    type Value = B::Value;
    const IS_OPTIONAL: bool = true;
    const SHAPE: &'static Shape = B::SHAPE;
}

impl<B: BodyOf, E> BodyOf for Result<B, E> {
    type Value = B::Value;
    const SHAPE: &'static Shape = B::SHAPE;
}

impl<B: BodyOf> Probe<B> {
    /// Whether the argument is a [`Content`], under any alias.
    pub const IS_CONTENT: bool = true;
}

/// The `T` of a `Content<T>` that is spelled out, but lacks the derive.
pub struct Sure<T>(PhantomData<T>);

impl<T: 'static> BodyOf for Sure<T> {
    type Value = T;
    const SHAPE: &'static Shape = Dynamic::SHAPE;
}

/// The `T` of an unknown extractor such as `Validated<T>`, which may hold a `Content<T>`.
pub struct Guess<T>(PhantomData<T>);

impl<T: 'static> BodyOf for Guess<T> {
    type Value = T;
    const IS_CERTAIN: bool = false;
    const SHAPE: &'static Shape = Dynamic::SHAPE;
}

/// No argument looks like a body.
#[derive(Debug)]
pub enum NoBody {}

impl Representable for NoBody {
    type Item = Self;
    type List = Unlisted;
    const SHAPE: &'static Shape = Dynamic::SHAPE;

    fn for_each_item(&self, _: &mut dyn FnMut(&Self)) {}
}

impl BodyOf for NoBody {
    type Value = Self;
    const EXISTS: bool = false;
    const IS_CERTAIN: bool = false;
    const SHAPE: &'static Shape = Dynamic::SHAPE;
}

/// `A` if the flag is set, and else `B`.
pub struct Pick<A, B, const FIRST: bool>(PhantomData<(A, B)>);

macro_rules! pick {
    ($first:literal $picked:ident) => {
        impl<A, B> BodyOf for Pick<A, B, $first>
        where
            $picked: BodyOf,
        {
            type Value = $picked::Value;
            const EXISTS: bool = $picked::EXISTS;
            const IS_CERTAIN: bool = $picked::IS_CERTAIN;
            const IS_OPTIONAL: bool = $picked::IS_OPTIONAL;
            const SHAPE: &'static Shape = $picked::SHAPE;
        }
    };
}

pick!(true A);
pick!(false B);
