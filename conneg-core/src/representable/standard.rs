//! The standard library's types, in the shapes that serde gives them.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};
use std::marker::PhantomData;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::num::{NonZero, Saturating, Wrapping};
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, Mutex, RwLock};
use std::time::{Duration, SystemTime};

use super::Representable;
use crate::shape::{Enum, Field, Kind, Layout, Record, Scalar, Shape, Tagging, Variant};

pub(super) const fn scalar(scalar: Scalar) -> Layout {
    Layout::new(Kind::Scalar(scalar))
}

/// The layout of text with a `Syntax`, and a sample that the type's `Deserialize` reads.
macro_rules! token {
    ($syntax:ident, $sample:literal) => {
        scalar(Scalar::Token).spelled(
            &const { $crate::shape::Spelling::new($crate::shape::Syntax::$syntax, $sample) },
        )
    };
}
pub(super) use token;

const fn record(name: &'static str, fields: &'static [Field]) -> Layout {
    Layout::new(Kind::Record(Record::new(fields))).named(name)
}

macro_rules! integers {
    ($($integer:ty),+) => {$(
        leaves!(
            scalar(Scalar::Integer { signed: <$integer>::MIN != 0, bits: <$integer>::BITS as u8 })
                => $integer, NonZero<$integer>
        );
    )+};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
leaves!(Layout::new(Kind::Unit) => ());
leaves!(scalar(Scalar::Bool) => bool);
leaves!(scalar(Scalar::F32) => f32);
leaves!(scalar(Scalar::F64) => f64);
leaves!(scalar(Scalar::Char) => char);
leaves!(scalar(Scalar::Text) => str, String, Path, PathBuf);
leaves!(token!(IpAddress, "192.0.2.1") => IpAddr, Ipv4Addr);
leaves!(token!(IpAddress, "2001:db8::1") => Ipv6Addr);
leaves!(token!(SocketAddress, "192.0.2.1:80") => SocketAddr, SocketAddrV4);
leaves!(token!(SocketAddress, "[2001:db8::1]:80") => SocketAddrV6);
leaves!(
    record("Duration", &[Field::of::<u64>("secs", "secs"), Field::of::<u32>("nanos", "nanos")])
        => Duration
);
leaves!(
    record("SystemTime", &[
        Field::of::<u64>("secs_since_epoch", "secs_since_epoch"),
        Field::of::<u32>("nanos_since_epoch", "nanos_since_epoch"),
    ]) => SystemTime
);

collections!(Option => [] Option<T>);
collections!(List =>
    [] [T], [const N: usize] [T; N], [] Vec<T>, [] VecDeque<T>, [] LinkedList<T>,
    [] BinaryHeap<T>, [] BTreeSet<T>, [S] HashSet<T, S>
);
maps!([] BTreeMap<K, V>, [S] HashMap<K, V, S>);

macro_rules! pointers {
    ($([$($bound:tt)*] $pointer:ty),+) => {$(
        impl<T: Representable + ?Sized $($bound)*> Representable for $pointer {
            type Item = T::Item;
            type List = T::List;
            const SHAPE: &'static Shape = T::SHAPE;
            const OUTLINE: &'static Shape = T::OUTLINE;
            const INLINED: &'static Shape = T::INLINED;

            fn for_each_item(&self, visit: &mut dyn FnMut(&Self::Item)) {
                T::for_each_item(self, visit);
            }

            fn push_items<'a>(&'a self, items: &mut Vec<&'a Self::Item>) -> bool {
                T::push_items(self, items)
            }
        }
    )+};
}

pointers!([] &T, [] &mut T, [] Box<T>, [] Rc<T>, [] Arc<T>, [+ ToOwned] Cow<'_, T>);

macro_rules! wrappers {
    ($($wrapper:ident),+) => {$(
        impl<T: Representable> Representable for $wrapper<T> {
            const SHAPE: &'static Shape = T::SHAPE;
            const OUTLINE: &'static Shape = T::OUTLINE;
            const INLINED: &'static Shape = T::INLINED;
            single!();
        }
    )+};
}

wrappers!(Cell, RefCell, Mutex, RwLock, Reverse, Wrapping, Saturating);

macro_rules! ranges {
    ($($range:ident),+) => {$(
        impl<T: Representable> Representable for $range<T> {
            const SHAPE: &'static Shape = &Shape::new(record(
                stringify!($range),
                &[Field::of::<T>("start", "start"), Field::of::<T>("end", "end")],
            ));
            single!();
        }
    )+};
}

ranges!(Range, RangeInclusive);

#[diagnostic::do_not_recommend]
impl<T: ?Sized> Representable for PhantomData<T> {
    const SHAPE: &'static Shape = <()>::SHAPE;
    single!();
}

impl<T: Representable, E: Representable> Representable for Result<T, E> {
    const SHAPE: &'static Shape = &Shape::new(
        Layout::new(Kind::Enum(Enum::new(
            Tagging::External,
            &[
                Variant::newtype("Ok", Field::of::<T>("Ok", "0")),
                Variant::newtype("Err", Field::of::<E>("Err", "0")),
            ],
        )))
        .named("Result")
        .with_arguments(&[T::OUTLINE, E::OUTLINE]),
    );
    single!();
}

macro_rules! tuples {
    ([$($done:ident $position:tt)*]) => {};
    ([$($done:ident $position:tt)*] $next:ident $at:tt $($rest:tt)*) => {
        impl<$($done: Representable,)* $next: Representable> Representable for ($($done,)* $next,) {
            const SHAPE: &'static Shape = &Shape::new(Layout::new(Kind::Tuple(&[
                $(Field::of::<$done>(stringify!($position), stringify!($position)),)*
                Field::of::<$next>(stringify!($at), stringify!($at)),
            ])));
            single!();
        }
        tuples!([$($done $position)* $next $at] $($rest)*);
    };
}

tuples!([] A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11 M 12 N 13 O 14 P 15);
