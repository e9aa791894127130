//! Calls to users' code, which may panic or never return.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::Duration;

use crate::error::{Result, SqlError, state};

/// The panic's text is left out, since it may quote a secret.
pub(crate) fn without_panic<T>(what: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(SqlError::new(state::GENERAL, format!("{what} panicked"))))
}

/// A listener's panic must not keep the others from hearing, or leave a `Drop`.
pub(crate) fn tell_listener(of: &str, tell: impl FnOnce()) {
    if catch_unwind(AssertUnwindSafe(tell)).is_err() {
        log::warn!("a listener of {of} panicked");
    }
}

/// Unless `limit` is zero, runs `work` on a thread of its own, which drops a late result.
pub(crate) fn within<T: Send + 'static>(
    limit: Duration,
    what: &'static str,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    if limit.is_zero() {
        return without_panic(what, work);
    }
    let (reply, answer) = mpsc::sync_channel(0);
    std::thread::Builder::new()
        .name("odbridge-wait".into())
        .spawn(crate::odbc::exit::awaited(move || drop(reply.send(without_panic(what, work)))))
        .map_err(|cause| {
            SqlError::new(state::GENERAL, format!("cannot start a thread to wait for {what}"))
                .with_cause(cause)
        })?;
    answer.recv_timeout(limit).unwrap_or_else(|_| {
        let message = format!("timeout: no answer from {what} after {limit:?}");
        Err(SqlError::new(state::TIMEOUT, message))
    })
}
