//! Rolecall answers "who holds this role, and why?"
//!
//! The product is the HTTP API in `openapi.yaml` and the command line; the crate has no Rust API.
//! `docs/architecture.md` shows the way of a request.

mod api;
mod cli;
mod domain;
mod import;
mod store;

fn main() -> std::process::ExitCode {
    cli::run()
}
