//! A handler's signature as a type, from which the compiler computes its tables and its errors.

use std::any::Any;
use std::marker::PhantomData;

use conneg_core::Representable;
use conneg_core::shape::Side;

use super::body::BodyOf;
use super::endpoint::Endpoint;
use crate::check::handler::{HandlerReport, SideReport};
use crate::list::{List, Own, Readers, Table, Writers};
use crate::negotiation::Negotiation;
use crate::web::extensions::HandlerList;
use crate::web::extract::content::TypedReaders;
use crate::web::extract::rows::RowReaders;
use crate::web::respond::IntoNegotiated;

/// A handler in types: its return type `A` and the list `W` for it, its body `B` and the list `R` for
/// it, and the nearest list `N` as it was written.
pub struct Spec<A, W, B, R, N, const LANGUAGE: bool, const PRECONDITIONS: bool>(
    PhantomData<(A, W, B, R, N)>,
);

/// The nearest list, as a `Content` finds it.
pub trait NearestList {
    /// `None` where each type keeps its own.
    fn nearest(typed_readers: fn(&mut dyn Any)) -> Option<HandlerList>;
}

impl NearestList for Own {
    fn nearest(_: fn(&mut dyn Any)) -> Option<HandlerList> {
        None
    }
}

impl<L: List> NearestList for L {
    fn nearest(typed_readers: fn(&mut dyn Any)) -> Option<HandlerList> {
        Some(HandlerList {
            whole: const { Table::whole::<L>() },
            formatter: L::formatter,
            typed_readers,
        })
    }
}

/// What is known of a handler at compile time.
pub trait HandlerTypes {
    /// Its return type.
    type Returned: IntoNegotiated;
    /// The list that writes it.
    type Writers: Writers<<Self::Returned as IntoNegotiated>::Value>;
    /// Its body.
    type Body: BodyOf;
    /// Its tables.
    const ENDPOINT: &'static Endpoint;
    /// What is wrong with it.
    const REPORT: HandlerReport;

    /// Its list, for a `Content` to find.
    fn nearest() -> Option<HandlerList>;
}

impl<A, W, B, R, N, const LANGUAGE: bool, const PRECONDITIONS: bool> HandlerTypes
    for Spec<A, W, B, R, N, LANGUAGE, PRECONDITIONS>
where
    A: IntoNegotiated,
    W: Writers<A::Value>,
    B: BodyOf,
    R: Readers<B::Value>,
    N: NearestList,
{
    type Returned = A;
    type Writers = W;
    type Body = B;
    const ENDPOINT: &'static Endpoint = &Endpoint {
        writers: if A::META.streams { W::TABLE.streaming() } else { W::TABLE },
        readers: match (B::EXISTS, B::STREAMS) {
            (false, _) => None,
            (true, false) => Some(R::TABLE),
            (true, true) => Some(R::TABLE.reading_rows()),
        },
        body_streams: B::STREAMS,
        body_shape: B::SHAPE,
        surely_reads: B::IS_CERTAIN,
        body_is_optional: B::IS_OPTIONAL,
        meta: A::META,
        takes_language: LANGUAGE,
        takes_preconditions: PRECONDITIONS,
    };
    const REPORT: HandlerReport = {
        let response = SideReport {
            side: Side::Written,
            table: Self::ENDPOINT.writers,
            flaws: A::Value::SHAPE.written().flaws(Side::Written),
        };
        let flaws = B::SHAPE.read().flaws(Side::Read);
        let table = if B::STREAMS { R::TABLE.reading_rows() } else { R::TABLE };
        let body = SideReport { side: Side::Read, table, flaws };
        HandlerReport {
            response: if A::META.writes { Some(response) } else { None },
            body: if B::EXISTS { Some(body) } else { None },
            body_is_certain: B::IS_CERTAIN,
        }
    };

    fn nearest() -> Option<HandlerList> {
        N::nearest(|slot| {
            // The constant test keeps the readers of rows out of a program that has no import.
            if const { B::STREAMS } {
                if let Some(slot) = slot.downcast_mut::<Option<RowReaders<B::Value>>>() {
                    *slot = Some(RowReaders::of::<R>());
                }
            } else if let Some(slot) = slot.downcast_mut::<Option<TypedReaders<B::Value>>>() {
                *slot = Some(TypedReaders::of::<R>());
            }
        })
    }
}

/// Gives an argument `Negotiation<T>` the handler's list.
pub trait WithList<T: ?Sized, L> {
    /// The argument's type with that list.
    type Listed;
}

impl<T: ?Sized, L> WithList<T, L> for Negotiation<T> {
    type Listed = Negotiation<T, L>;
}
