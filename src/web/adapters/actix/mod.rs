//! The actix-web adapter.

mod body;
mod extract;
mod middleware;
mod respond;
