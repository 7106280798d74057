//! A handler's signature as a type, from which the compiler computes its tables and its errors.

use std::marker::PhantomData;

use conneg_core::Representable;
use conneg_core::shape::Side;

use super::body::BodyOf;
use super::endpoint::Endpoint;
use crate::check::handler::{HandlerReport, SideReport};
use crate::list::{ErasedReaders, List, Own, Readers, Writers};
use crate::negotiation::Negotiation;
use crate::web::extensions::HandlerList;
use crate::web::extract::rows::RowReaders;
use crate::web::respond::IntoNegotiated;

/// A handler in types: its return type `A` and the list `W` for it, its body `B` and the list `R` for
/// it, and the nearest list `N` as it was written.
pub struct Spec<A, W, B, R, N, const LANGUAGE: bool, const PRECONDITIONS: bool>(
    PhantomData<(A, W, B, R, N)>,
);

/// The nearest list, as a `Content` finds it.
pub trait NearestList {
    /// With no readers yet. `None` where each type keeps its own list.
    const LIST: Option<HandlerList> = None;
}

impl NearestList for Own {}

impl<L: List> NearestList for L {
    const LIST: Option<HandlerList> = Some(HandlerList {
        whole: L::WHOLE,
        formatter: L::formatter,
        readers: None,
        row_readers: None,
    });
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
        list: match (N::LIST, B::EXISTS, B::STREAMS) {
            (Some(list), true, false) => {
                Some(HandlerList { readers: Some(ErasedReaders::of::<B::Value, R>()), ..list })
            }
            (Some(list), true, true) => {
                Some(HandlerList { row_readers: Some(RowReaders::<B::Value>::fill::<R>), ..list })
            }
            (list, ..) => list,
        },
        may_prepare: !B::IS_CERTAIN || R::TABLE.has_preparing(),
        body_streams: B::STREAMS,
        body_shape: B::SHAPE_OF,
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
}

/// A handler, as the signature that is routed names it.
///
/// A router has the compiler prove that signature's bounds many times over, and repeats it in many
/// symbols. So the macros declare a type with no bounds for each handler, in place of its [`Spec`].
pub trait Routed {
    /// Its tables.
    const ENDPOINT: &'static Endpoint;
}

/// The type that is declared for a generic handler cannot name its parameters.
impl<Declared, S: HandlerTypes> Routed for (Declared, S) {
    const ENDPOINT: &'static Endpoint = S::ENDPOINT;
}

/// Gives an argument `Negotiation<T>` the handler's list.
pub trait WithList<T: ?Sized, L> {
    /// The argument's type with that list.
    type Listed;
}

impl<T: ?Sized, L> WithList<T, L> for Negotiation<T> {
    type Listed = Negotiation<T, L>;
}
