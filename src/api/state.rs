//! What requests share.

use std::{cell::RefCell, net::IpAddr, sync::Arc, time::Duration};

use actix_web::{HttpRequest, web};
use tokio::sync::Semaphore;

use super::{auth::SignIn, cache::AnswerCache, error::ApiError, links::PublicUrl, metrics::Metrics};
use crate::{
    domain::{Error, Timestamp},
    store::{Store, Watcher},
};

/// How long a request waits to hear from a database that has gone silent.
const PATIENCE: Duration = Duration::from_secs(4);

pub struct Settings {
    pub public_url: Option<PublicUrl>,
    pub allowed_origins: Vec<String>,
    pub trusted_proxies: Vec<IpAddr>,
    pub sign_in_attempts: u32,
    pub cache_bytes: u64,
}

pub struct State {
    pub store: Store,
    pub settings: Settings,
    pub sign_in: SignIn,
    pub answers: AnswerCache,
    pub metrics: Metrics,
    /// New passwords are hashed one at a time, apart from sign-ins, so a flood of those cannot delay them.
    pub password_turn: Arc<Semaphore>,
}

impl State {
    pub fn new(store: Store, settings: Settings) -> Self {
        Self {
            sign_in: SignIn::new(store.clone(), settings.sign_in_attempts),
            answers: AnswerCache::new(settings.cache_bytes),
            metrics: Metrics::new(),
            password_turn: Arc::new(Semaphore::new(1)),
            store,
            settings,
        }
    }
}

/// One event loop's handle on the state.
pub struct Worker {
    pub state: Arc<State>,
    watcher: RefCell<Watcher>,
}

impl Worker {
    pub fn new(state: Arc<State>) -> Self {
        Self { watcher: RefCell::new(state.store.watcher()), state }
    }

    pub fn of(request: &HttpRequest) -> Result<&Self, ApiError> {
        request.app_data().ok_or_else(|| ApiError::internal("the app has no state"))
    }

    /// Asks the database every time: nothing remembered is used without this.
    pub async fn revision(&self) -> Result<Timestamp, ApiError> {
        if let Some(revision) = self.watcher.borrow_mut().revision() {
            return Ok(revision);
        }
        let store = self.state.store.clone();
        let asked = tokio::time::timeout(PATIENCE, web::block(move || store.revision())).await;
        Ok(asked.map_err(|_| Error::Unavailable("the database does not answer".to_owned()))???)
    }
}
