//! HTTP Basic sign-in.
//!
//! A verified credential is remembered together with the hash that it matched. After any write or
//! expiry the account is read again, so a new password or a lost role counts on the next request,
//! and yet no hash is computed twice. A remembered credential passes the throttle and the hashing
//! queue by, but only from the address where it was verified: otherwise a throttled guesser could
//! try passwords against the memory at full speed.

mod address;
mod throttle;

use std::{net::IpAddr, sync::Arc, thread};

use actix_web::{
    HttpRequest,
    http::header::{AUTHORIZATION, HeaderValue},
    web,
};
use actix_web_httpauth::headers::authorization::{Basic, Scheme};
pub use address::client_address;
use base64::{Engine, prelude::BASE64_STANDARD};
use quick_cache::sync::Cache;
use throttle::Throttle;
use tokio::sync::Semaphore;

use super::error::ApiError;
use crate::{
    domain::{self, Id, Timestamp, password},
    store::{Account, Store, Validity},
};

const REMEMBERED: usize = 10_000;
const MAX_WAITING: usize = 256;

/// Someone who has signed in.
pub struct Caller {
    pub account: Account,
    validity: Validity,
}

pub struct SignIn {
    store: Store,
    /// Keys the digests, so that memory holds nothing that can be checked against a list of passwords elsewhere.
    secret: [u8; 32],
    remembered: Cache<blake3::Hash, Arc<Caller>>,
    throttle: Arc<Throttle>,
    waiting: Semaphore,
    hashing: Arc<Semaphore>,
}

impl SignIn {
    pub fn new(store: Store, attempts: u32) -> Self {
        // At most half the cores, so that the rest keep answering.
        let hashers = thread::available_parallelism().map_or(1, |cores| (cores.get() / 2).clamp(1, 4));
        Self {
            store,
            secret: rand::random(),
            remembered: Cache::new(REMEMBERED),
            throttle: Arc::new(Throttle::new(attempts)),
            waiting: Semaphore::new(MAX_WAITING),
            hashing: Arc::new(Semaphore::new(hashers)),
        }
    }

    pub fn attempt<'a>(&'a self, request: &'a HttpRequest, proxies: &[IpAddr]) -> Result<Attempt<'a>, ApiError> {
        let header = request.headers().get(AUTHORIZATION).ok_or_else(ApiError::unauthenticated)?;
        let network = address::network(client_address(request, proxies));
        let digest = blake3::keyed_hash(&self.secret, &[&network.to_be_bytes(), header.as_bytes()].concat());
        Ok(Attempt { sign_in: self, header, network, digest })
    }
}

pub struct Attempt<'a> {
    sign_in: &'a SignIn,
    header: &'a HeaderValue,
    network: u128,
    digest: blake3::Hash,
}

impl Attempt<'_> {
    pub async fn verify(&self, revision: Timestamp) -> Result<Arc<Caller>, ApiError> {
        match self.recall(revision).await? {
            Some(caller) => Ok(caller),
            None => Box::pin(self.check_password(revision)).await,
        }
    }

    async fn recall(&self, revision: Timestamp) -> Result<Option<Arc<Caller>>, ApiError> {
        let Some(known) = self.sign_in.remembered.get(&self.digest) else { return Ok(None) };
        if known.validity.holds(revision) {
            return Ok(Some(known));
        }
        let (store, id) = (self.sign_in.store.clone(), known.account.user.id.clone());
        let current = web::block(move || look_up(&store, &id)).await??;
        Ok(self.remember(current.filter(|caller| caller.account.password_hash == known.account.password_hash)))
    }

    async fn check_password(&self, revision: Timestamp) -> Result<Arc<Caller>, ApiError> {
        let SignIn { store, throttle, waiting, hashing, .. } = self.sign_in;
        let (id, attempt) = credentials(self.header).ok_or_else(ApiError::unauthenticated)?;
        throttle.check(self.network, &id)?;
        let _place = waiting.try_acquire().map_err(|_| ApiError::throttled(1))?;
        let turn = hashing.clone().acquire_owned().await.map_err(ApiError::internal)?;
        // Those ahead in the queue may have verified this very credential, or used up the attempts.
        if let Some(caller) = self.recall(revision).await? {
            return Ok(caller);
        }
        throttle.check(self.network, &id)?;

        let (store, throttle, network) = (store.clone(), throttle.clone(), self.network);
        // Runs to its end even if the client hangs up, so that doing so gains a guesser nothing.
        let check = move || -> domain::Result<_> {
            let caller = look_up(&store, &id)?;
            let is_right = password::verify(&attempt, caller.as_ref().map(|caller| &*caller.account.password_hash));
            if !is_right {
                throttle.count_failure(network, &id);
            }
            Ok((caller.filter(|_| is_right), turn))
        };
        let (caller, _turn) = web::block(check).await??;
        self.remember(caller).ok_or_else(ApiError::unauthenticated)
    }

    fn remember(&self, caller: Option<Caller>) -> Option<Arc<Caller>> {
        let caller = caller.map(Arc::new);
        match &caller {
            Some(caller) => self.sign_in.remembered.insert(self.digest, caller.clone()),
            None => drop(self.sign_in.remembered.remove(&self.digest)),
        }
        caller
    }
}

fn look_up(store: &Store, id: &Id) -> domain::Result<Option<Caller>> {
    store.read(|snapshot| {
        let validity = snapshot.validity()?;
        Ok(snapshot.account(id)?.map(|account| Caller { account, validity }))
    })
}

/// The library takes only `Basic ` and UTF-8. HTTP allows the scheme in any case and several spaces
/// after it, and Python's clients send Latin-1.
fn credentials(header: &HeaderValue) -> Option<(Id, String)> {
    let (_, token) =
        header.to_str().ok()?.split_once(' ').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("basic"))?;
    let text = String::from_utf8(BASE64_STANDARD.decode(token.trim()).ok()?);
    let text = text.unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect());
    let basic = Basic::parse(&format!("Basic {}", BASE64_STANDARD.encode(text)).try_into().ok()?).ok()?;
    Some((Id::new(basic.user_id()).ok()?, basic.password()?.to_owned()))
}
