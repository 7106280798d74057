//! The actix-web adapter.

mod extract;
mod middleware;
mod respond;
