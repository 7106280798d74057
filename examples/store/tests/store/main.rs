//! The store as a user runs it: the real program, over loopback.

mod broken_streams;
mod browser;
mod cache;
mod chromium;
mod files;
mod http;
mod nginx;
mod openapi;
mod program;
mod routes;
mod tools;
mod uploads;
mod validators;
