//! The way from a route to its handler.
//!
//! Handlers reach the store only through a [`Read`] or a [`Write`], and only this file makes those,
//! after the access check. So no handler can forget it.

use std::sync::Arc;

use actix_web::{
    HttpMessage, HttpRequest, HttpResponse,
    http::header::{self, Accept, Header},
    web,
};
use serde::de::DeserializeOwned;

use super::{
    answer::Answer,
    auth::Caller,
    body,
    cache::Question,
    error::ApiError,
    links::Links,
    observe::Served,
    operation::Operation,
    query::Query,
    state::{State, Worker},
};
use crate::{
    domain::{Actor, Id, Timestamp, password::Password},
    store::{Account, Change, Snapshot},
};

/// A read that the caller may make, with one snapshot to answer it from.
pub struct Read<'a, 'db> {
    pub snapshot: &'a mut Snapshot<'db>,
    pub caller: &'a Caller,
    pub operation: &'static Operation,
    pub query: &'a Query,
    pub links: &'a Links,
    pub wants_csv: bool,
}

impl Read<'_, '_> {
    /// Turns the snapshot back to `asOf`, if that is given.
    pub fn honour_as_of(&mut self) -> Result<(), ApiError> {
        let Some(time) = self.query.time("asOf")? else { return Ok(()) };
        self.snapshot.rewind(time).map_err(|error| ApiError::parameter("asOf", error))
    }
}

/// A write that the caller may make.
pub struct Write {
    state: Arc<State>,
    caller: Arc<Caller>,
    operation: &'static Operation,
    request: HttpRequest,
    payload: Option<web::Payload>,
    pub links: Links,
}

impl Write {
    pub async fn body<T: DeserializeOwned>(&mut self) -> Result<T, ApiError> {
        let payload = self.payload.take().ok_or_else(|| ApiError::internal("a body was read twice"))?;
        body::read(&self.request, payload).await
    }

    pub async fn hash(&self, password: Password) -> Result<String, ApiError> {
        let turn = self.state.password_turn.clone().acquire_owned().await.map_err(ApiError::internal)?;
        Ok(web::block(move || (password.hash(), turn)).await?.0?)
    }

    /// Runs `work` as one transaction, in the caller's name. Access is checked again inside it, as
    /// the request may have waited long for its body or its turn.
    pub async fn change<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Change) -> Result<T, ApiError> + Send + 'static,
    ) -> Result<T, ApiError> {
        let (store, caller, operation) = (self.state.store.clone(), self.caller.clone(), self.operation);
        let path = self.request.path().to_owned();
        web::block(move || {
            let Account { user, password_hash, .. } = &caller.account;
            store.write(&Actor { id: user.id.as_str().to_owned(), name: user.name().to_owned() }, |change| {
                let account = change.view.account(&user.id)?.filter(|current| current.password_hash == *password_hash);
                operation.permit(&account.ok_or_else(ApiError::unauthenticated)?, &path)?;
                work(change)
            })
        })
        .await?
    }
}

pub async fn read<const N: usize>(
    request: HttpRequest,
    operation: &'static Operation,
    handler: fn(&mut Read, [Id; N]) -> Result<Answer, ApiError>,
) -> Result<HttpResponse, ApiError> {
    let (caller, revision) = admit(&request, operation).await?;
    let state = &Worker::of(&request)?.state;
    let question = Question {
        revision,
        links: Links::for_request(&request, state.settings.public_url.as_ref())?,
        target: request.uri().path_and_query().map_or("", |target| target.as_str()).to_owned(),
        wants_csv: operation.offers_csv && prefers_csv(&request),
        plain_user: (!caller.account.is_administrator).then_some(caller.account.user.pk),
    };
    let work_out = async || {
        let (ids, query) = (operation.ids_in(request.path())?, Query::parse(request.query_string()));
        let (store, links, wants_csv) = (state.store.clone(), question.links.clone(), question.wants_csv);
        web::block(move || {
            store.read(|snapshot| {
                let validity = snapshot.validity()?;
                let mut read = Read { snapshot, caller: &caller, operation, query: &query, links: &links, wants_csv };
                Ok((handler(&mut read, ids)?, validity))
            })
        })
        .await?
    };
    Ok(state.answers.get_or(&question, work_out).await?.respond(&request))
}

pub async fn write<const N: usize, F: Future<Output = Result<HttpResponse, ApiError>>>(
    request: HttpRequest,
    payload: web::Payload,
    operation: &'static Operation,
    handler: fn(Write, [Id; N]) -> F,
) -> Result<HttpResponse, ApiError> {
    let (caller, _) = admit(&request, operation).await?;
    let state = Worker::of(&request)?.state.clone();
    let links = Links::for_request(&request, state.settings.public_url.as_ref())?;
    let ids = operation.ids_in(request.path())?;
    handler(Write { state, caller, operation, request, payload: Some(payload), links }, ids).await
}

/// Signs the caller in and applies the operation's access rule, as of the database's current revision.
pub async fn admit(request: &HttpRequest, operation: &'static Operation) -> Result<(Arc<Caller>, Timestamp), ApiError> {
    let signed_in = sign_in(request).await;
    let caller = signed_in.as_ref().ok().map(|(caller, _)| caller.clone());
    request.extensions_mut().insert(Served { operation, caller });

    let (caller, revision) = signed_in?;
    operation.permit(&caller.account, request.path())?;
    Ok((caller, revision))
}

async fn sign_in(request: &HttpRequest) -> Result<(Arc<Caller>, Timestamp), ApiError> {
    let worker = Worker::of(request)?;
    let attempt = worker.state.sign_in.attempt(request, &worker.state.settings.trusted_proxies)?;
    let revision = worker.revision().await?;
    Ok((attempt.verify(revision).await?, revision))
}

/// JSON wins a tie, since generated clients list both types.
fn prefers_csv(request: &HttpRequest) -> bool {
    let mentions_text =
        |value: &header::HeaderValue| value.as_bytes().windows(5).any(|part| part.eq_ignore_ascii_case(b"text/"));
    if !request.headers().get_all(header::ACCEPT).any(mentions_text) {
        return false;
    }
    let Ok(Accept(offers)) = Accept::parse(request) else { return false };
    // The most specific range decides, and at equal quality a named type beats a wildcard.
    let rank = |ranges: [&str; 3]| {
        let offer = |range| offers.iter().find(|offer| offer.item.essence_str() == range);
        (0..3).rev().find_map(|specificity| offer(ranges[specificity]).map(|offer| (offer.quality, specificity)))
    };
    let csv = rank(["*/*", "text/*", "text/csv"]).filter(|(quality, _)| *quality > header::Quality::ZERO);
    csv > rank(["*/*", "application/*", "application/json"])
}
