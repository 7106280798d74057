//! The order of a routed handler's first two arguments.

/// Implemented by the pair of conneg's argument and the handler's first. conneg's comes first,
/// unless the other is one of axum-extra's typed paths, which `typed_get` looks for in that place.
pub trait ArgumentOrder<const IS_TYPED_PATH: bool>: Sized {
    /// What is extracted first.
    type First;
    /// What is extracted second.
    type Second;

    /// The two, with conneg's first.
    fn sorted(first: Self::First, second: Self::Second) -> Self;
}

impl<N, A> ArgumentOrder<false> for (N, A) {
    type First = N;
    type Second = A;

    fn sorted(first: N, second: A) -> Self {
        (first, second)
    }
}

impl<N, A> ArgumentOrder<true> for (N, A) {
    type First = A;
    type Second = N;

    fn sorted(first: A, second: N) -> Self {
        (second, first)
    }
}
