//! Building blocks for routes, generated or not.

use actix_web::{FromRequest, Handler, HttpResponse, Resource, Responder, Route, guard, web};

use super::error::ApiError;

/// Matches GET and HEAD.
pub fn get() -> Route {
    web::route().guard(guard::Any(guard::Get()).or(guard::Head()))
}

/// Refuses whichever methods a path does not have.
pub fn only(allowed: &'static str) -> Route {
    web::to(move || async move { HttpResponse::from_error(ApiError::wrong_method(allowed)) })
}

/// A path outside the contract that can only be read.
pub fn page<Arguments: FromRequest + 'static>(
    path: &str,
    handler: impl Handler<Arguments, Output: Responder + 'static>,
) -> Resource {
    web::resource(path).route(get().to(handler)).default_service(only("GET, HEAD"))
}
