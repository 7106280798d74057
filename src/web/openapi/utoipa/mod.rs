//! What the macros generate code against for `#[utoipa::path]`.
//!
//! `operation`, `schema` and `xml` are compiled once for each version of utoipa. Generated code names the
//! application's own `Operation` type, and so picks the version.

#![allow(clippy::duplicate_mod, reason = "the same code serves two versions")]

mod arguments;

#[cfg(feature = "utoipa")]
#[path = "."]
mod version_6 {
    use ::utoipa;

    mod operation;
    mod schema;
    mod xml;
}

#[cfg(feature = "utoipa5")]
#[path = "."]
mod version_5 {
    use ::utoipa5 as utoipa;

    mod operation;
    mod schema;
    mod xml;
}

use std::marker::PhantomData;

use conneg_core::Representable;
use conneg_core::shape::Layout;

pub use self::arguments::{Argument as TypeArgument, TypeArguments};
use crate::check::Probe;
use crate::web::handler::Endpoint;

/// The `Operation` type of one version of utoipa.
#[diagnostic::on_unimplemented(
    message = "conneg was not built for this version of utoipa",
    note = "its feature `utoipa` is for utoipa 6, and `utoipa5` for utoipa 5"
)]
pub trait Version {
    /// That version's `RefOr<Schema>`.
    type Schema;
}

/// The type that `#[utoipa::path]` makes for a handler, with what conneg knows of that handler.
pub trait Described {
    /// The `Operation` of the utoipa that made it.
    type Operation: Version;
    /// Its tables.
    const ENDPOINT: &'static Endpoint;
    /// The schema of its response.
    const RESPONSE: ValueSchema<Self::Operation>;
    /// The schema of its body.
    const BODY: ValueSchema<Self::Operation>;
    /// For each argument, what it reads a query into if it is conneg's `Query`.
    const QUERIES: &'static [Option<&'static Layout>];
}

/// An `Operation` that can be made for the handler `P`.
pub trait Complete<P> {
    /// The operation as the user wrote it, with media types and problems filled in.
    fn complete() -> Self;
}

/// Brings the schemas that the operation of `P` refers to into the document.
pub struct Components<P, V>(PhantomData<(P, V)>);

/// Returns the schema of a type or a reference to it, and adds the components that this needs.
type Describe<V> = fn(&mut Vec<(String, <V as Version>::Schema)>) -> <V as Version>::Schema;

/// What a `Probe` says of a type without `ToSchema`.
pub trait NoSchema<V: Version> {
    /// It cannot be described together with its type arguments.
    const COMPOSED: Option<Describe<V>> = None;
    /// It cannot be described.
    const SCHEMA: Option<Describe<V>> = None;
}

impl<T: ?Sized, V: Version> NoSchema<V> for Probe<T, V> {}

/// The schema of a value: its item's, inside the lists that its shape shows. So `Arc<Vec<T>>` and
/// `&[T]` need no `ToSchema` of their own.
pub struct ValueSchema<V: Version> {
    whole: &'static Layout,
    item: &'static Layout,
    describe_item: Option<Describe<V>>,
}

impl<V: Version> ValueSchema<V> {
    /// The schema of `T`, given the ways to describe `T::Item`, the better one first.
    pub const fn of<T: Representable<Item: Representable> + ?Sized>(
        composed: Option<Describe<V>>,
        plain: Option<Describe<V>>,
    ) -> Self {
        let describe_item = if composed.is_some() { composed } else { plain };
        Self { whole: T::SHAPE.written(), item: T::Item::SHAPE.written(), describe_item }
    }
}
