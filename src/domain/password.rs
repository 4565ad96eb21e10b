//! Passwords and their argon2id hashes.

use argon2::{
    Argon2, Params,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use rand::distr::{Alphanumeric, SampleString};
use unicode_normalization::UnicodeNormalization;

use super::{Error, Result};

/// With one pass, one of the equally strong settings that OWASP recommends. glibc gives a block this
/// large back to the system at once; at the library's default of 19 MiB, each thread would keep one.
const MEMORY_KIB: u32 = 46 * 1024;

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
        hash(&self.0).map_err(|error| Error::Internal(format!("cannot hash a password: {error}")))
    }
}

fn hash(text: &str) -> argon2::password_hash::Result<String> {
    let parameters = Params::new(MEMORY_KIB, 1, 1, None)?;
    Ok(Argon2::from(parameters).hash_password(composed(text).as_bytes())?.to_string())
}

/// Keyboards differ in how they send an accent.
fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// Takes as long without a hash as with one, so that timing does not tell which users exist.
pub fn verify(attempt: &str, stored: Option<&str>) -> bool {
    match stored.and_then(|stored| PasswordHash::new(stored).ok()) {
        Some(stored) => Argon2::default().verify_password(composed(attempt).as_bytes(), &stored).is_ok(),
        None => {
            drop(std::hint::black_box(hash(attempt)));
            false
        }
    }
}
