//! The actix-web adapter.

mod body;
mod extract;
mod limit;
mod middleware;
mod request;
mod respond;
mod routes;
mod rows;
