//! Passwords and their argon2id hashes. Each hash or check takes about 17 ms and 19 MiB.

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use rand::distr::{Alphanumeric, SampleString};

use super::{Error, Result};

/// A password that is fit to be set. It has no `Debug`, so that it cannot be logged.
pub struct Password(String);

impl Password {
    pub fn new(text: String) -> Result<Self> {
        if !(8..=1024).contains(&text.chars().count()) {
            return Err(Error::Invalid("A password has 8 to 1024 characters.".to_owned()));
        }
        Ok(Self(text))
    }

    pub fn random() -> Self {
        Self(Alphanumeric.sample_string(&mut rand::rng(), 24))
    }

    pub fn reveal(&self) -> &str {
        &self.0
    }

    pub fn hash(&self) -> Result<String> {
        let hash = Argon2::default().hash_password(self.0.as_bytes());
        Ok(hash.map_err(|error| Error::Internal(format!("cannot hash a password: {error}")))?.to_string())
    }
}

/// Takes as long without a hash as with one, so that timing does not tell which users exist.
pub fn verify(attempt: &str, hash: Option<&str>) -> bool {
    match hash.and_then(|hash| PasswordHash::new(hash).ok()) {
        Some(hash) => Argon2::default().verify_password(attempt.as_bytes(), &hash).is_ok(),
        None => {
            drop(std::hint::black_box(Argon2::default().hash_password(attempt.as_bytes())));
            false
        }
    }
}
