//! The actix-web adapter.

mod body;
mod extract;
mod json_config;
mod middleware;
mod request;
mod respond;
mod rows;
