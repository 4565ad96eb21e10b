//! HTTP. The routes come from `openapi.yaml`; `dispatch` guards each one and calls its handler.

mod answer;
mod auth;
mod body;
mod cache;
mod collection;
mod contract;
mod cursor;
mod dispatch;
mod error;
mod handlers;
mod links;
mod metrics;
mod observe;
mod operation;
mod probes;
mod query;
mod routes;
mod server;
mod state;
mod wire;

pub use links::PublicUrl;
pub use server::{Listeners, serve};
pub use state::Settings;

/// What `build.rs` generates from the contract.
mod stub {
    use actix_web::web;

    use super::{
        dispatch, handlers,
        operation::{Access, Operation},
        routes,
    };

    include!(concat!(env!("OUT_DIR"), "/stub.rs"));
}
