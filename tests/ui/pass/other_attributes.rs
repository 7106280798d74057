#![deny(warnings)]

use std::pin::pin;
use std::task::{Context, Poll, Waker};

use axum::Router;
use axum::extract::Path;
use axum::routing::get;
use conneg::{formatters, negotiate};

/// Doubles a number.
#[negotiate]
#[tracing::instrument]
#[allow(non_snake_case)]
async fn Double(Path(mut number): Path<u32>) -> u32 {
    number *= 2;
    number
}

#[tracing::instrument(skip_all)]
#[negotiate]
async fn triple(Path(number): Path<u32>) -> u32 {
    number * 3
}

#[formatters(Json)]
mod optional {
    pub async fn present() {}

    #[cfg(any())]
    pub async fn absent() -> Unknown {}
}

fn main() {
    let _: Router = Router::new().route("/{n}", get(Double).put(triple).post(optional::present));
    let context = &mut Context::from_waker(Waker::noop());
    assert_eq!(pin!(Double_plain(Path(2))).poll(context), Poll::Ready(4));
    assert_eq!(pin!(triple_plain(Path(2))).poll(context), Poll::Ready(6));
}
