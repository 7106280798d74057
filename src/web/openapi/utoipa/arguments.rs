//! A generic type's arguments, as types.
//!
//! utoipa's schema of `Page<T>` refers to `T` by a bare name, unless it is handed the schema of the
//! argument. Its macros find the arguments in the source text, which conneg may only see as an alias.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::marker::PhantomData;

/// A type whose arguments are known. The derive implements this.
pub trait TypeArguments {
    /// An [`Argument`], or `()` for none.
    type Arguments;
}

/// One argument, and the rest of them.
pub struct Argument<A: ?Sized, Rest>(PhantomData<A>, PhantomData<Rest>);

macro_rules! arguments {
    ($arguments:ty => $([$($generics:tt)*] $ty:ty),+) => {$(
        impl<$($generics)*> TypeArguments for $ty {
            type Arguments = $arguments;
        }
    )+};
}

arguments!(() =>
    [] (), [] bool, [] char, [] String, [] &str, [] f32, [] f64, [] serde_json::Value,
    [] i8, [] i16, [] i32, [] i64, [] i128, [] isize, [] u8, [] u16, [] u32, [] u64, [] u128, [] usize
);
arguments!(Argument<T, ()> =>
    [T] Option<T>, [T] Vec<T>, [T] &[T], [T] Box<T>, [T] std::sync::Arc<T>, [T] BTreeSet<T>,
    [T, S] HashSet<T, S>
);
arguments!(Argument<K, Argument<V, ()>> => [K, V] BTreeMap<K, V>, [K, V, S] HashMap<K, V, S>);
