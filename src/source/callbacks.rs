//! What a data source asks of its user's code.

use std::error::Error;
use std::fmt;
use std::sync::Arc;

use crate::error::{Result, SqlError, state};
use crate::jdbc::without_panic;

/// Why a callback failed. Its text becomes part of the error, so keep secrets out of it.
pub type CallbackError = Box<dyn Error + Send + Sync>;

/// What to log in with. `Debug` leaves the password out.
#[derive(Clone)]
pub struct Credentials {
    pub(super) user: Option<String>,
    pub(super) password: String,
}

impl Credentials {
    /// A user with a password.
    pub fn new(user: impl Into<String>, password: impl Into<String>) -> Self {
        Self { user: Some(user.into()), password: password.into() }
    }

    /// A password for the source's own user.
    pub fn password(password: impl Into<String>) -> Self {
        Self { user: None, password: password.into() }
    }
}

impl fmt::Debug for Credentials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Credentials").field("user", &self.user).finish_non_exhaustive()
    }
}

/// Turns a callback's failure or panic into an error that names it.
pub(super) fn ask<T>(what: &str, callback: impl FnOnce() -> Result<T, CallbackError>) -> Result<T> {
    without_panic(what, || {
        callback().map_err(|cause| {
            let cause: Arc<dyn Error + Send + Sync> = cause.into();
            SqlError::new(state::GENERAL, format!("{what} failed: {cause}"))
                .with_shared_cause(cause)
        })
    })
}
