//! What a handler's signature shows of the body that it reads.

use std::marker::PhantomData;

use conneg_core::__private::Unlisted;
use conneg_core::shape::Shape;
use conneg_core::{Dynamic, Representable};

use crate::check::Probe;
use crate::list::{Gate, Own};
use crate::web::extract::{Content, Located};
use crate::web::respond::Streamed;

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
    /// Whether the body is a list of that type, read row by row.
    const STREAMS: bool = false;
    /// The type's shape, where it has one.
    const SHAPE: &'static Shape;
    /// The same for run time.
    const SHAPE_OF: fn() -> &'static Shape = Shape::of::<Dynamic>;
}

impl<T: Representable + 'static> BodyOf for Content<T> {
    type Value = T;
    const SHAPE: &'static Shape = T::SHAPE;
    const SHAPE_OF: fn() -> &'static Shape = Shape::of::<T>;
}

impl<T: Representable + 'static> BodyOf for Content<Streamed<T>> {
    type Value = T;
    const STREAMS: bool = true;
    const SHAPE: &'static Shape = T::SHAPE;
    const SHAPE_OF: fn() -> &'static Shape = Shape::of::<T>;
}

impl<T: Representable + 'static> BodyOf for Content<Located<T>> {
    type Value = T;
    const SHAPE: &'static Shape = T::SHAPE;
    const SHAPE_OF: fn() -> &'static Shape = Shape::of::<T>;
}

impl<B: BodyOf> BodyOf for Option<B> {
    type Value = B::Value;
    const STREAMS: bool = B::STREAMS;
    const IS_OPTIONAL: bool = true;
    const SHAPE: &'static Shape = B::SHAPE;
    const SHAPE_OF: fn() -> &'static Shape = B::SHAPE_OF;
}

impl<B: BodyOf, E> BodyOf for Result<B, E> {
    type Value = B::Value;
    const STREAMS: bool = B::STREAMS;
    const SHAPE: &'static Shape = B::SHAPE;
    const SHAPE_OF: fn() -> &'static Shape = B::SHAPE_OF;
}

impl<B: BodyOf> Probe<B> {
    /// Whether the argument is a [`Content`], under any alias.
    pub const IS_CONTENT: bool = true;
}

/// The `T` of a `Content<T>` that is spelled out, but lacks the derive or is generic.
pub struct SpelledBody<T, const STREAMS: bool = false>(PhantomData<T>);

impl<T: 'static, const STREAMS: bool> BodyOf for SpelledBody<T, STREAMS> {
    type Value = T;
    const STREAMS: bool = STREAMS;
    const SHAPE: &'static Shape = Dynamic::SHAPE;
}

/// The `T` of an unknown extractor such as `Validated<T>`, which may hold a `Content<T>`.
pub struct PossibleBody<T>(PhantomData<T>);

impl<T: 'static> BodyOf for PossibleBody<T> {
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

/// The list that reads a [`NoBody`].
pub type NoReaders = Gate<Own, false>;

/// `A` if the flag is set, and else `B`.
pub struct FirstOrElse<A, B, const FIRST: bool>(PhantomData<(A, B)>);

macro_rules! first_or_else {
    ($first:literal $picked:ident) => {
        impl<A, B> BodyOf for FirstOrElse<A, B, $first>
        where
            $picked: BodyOf,
        {
            type Value = $picked::Value;
            const EXISTS: bool = $picked::EXISTS;
            const IS_CERTAIN: bool = $picked::IS_CERTAIN;
            const IS_OPTIONAL: bool = $picked::IS_OPTIONAL;
            const STREAMS: bool = $picked::STREAMS;
            const SHAPE: &'static Shape = $picked::SHAPE;
            const SHAPE_OF: fn() -> &'static Shape = $picked::SHAPE_OF;
        }
    };
}

first_or_else!(true A);
first_or_else!(false B);
