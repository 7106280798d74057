//! The store as a user runs it: the real program, over loopback.

mod browser;
mod cache;
mod chromium;
mod files;
mod http;
mod openapi;
mod program;
mod routes;
mod tools;
