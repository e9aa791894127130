//! Handles that stop work from another thread.

use std::fmt;
use std::sync::{Arc, Weak};

use super::shared::Shared;
use crate::session::Interrupter;

/// Cancels one statement from any thread. It keeps nothing open.
///
/// ```
/// # let connection = odbridge::DriverManager::get_connection("odbc:Driver=SQLite3;Database=:memory:")?;
/// use std::{thread, time::Duration};
///
/// let statement = connection.create_statement()?;
/// let handle = statement.cancel_handle();
/// let endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT MAX(i) FROM n";
/// let worker = thread::spawn(move || statement.execute(endless));
/// while !worker.is_finished() {
///     thread::sleep(Duration::from_millis(10));
///     handle.cancel();
/// }
/// assert_eq!(worker.join().unwrap().unwrap_err().kind(), odbridge::ErrorKind::Cancelled);
/// # Ok::<(), odbridge::SqlError>(())
/// ```
#[derive(Clone)]
#[must_use = "it does nothing until it is called"]
pub struct CancelHandle {
    pub(super) interrupter: Arc<Interrupter>,
    pub(super) owner: u64,
}

impl CancelHandle {
    /// Makes the statement's running call, if any, fail with
    /// [`Cancelled`](crate::ErrorKind::Cancelled). Returns at once, and never affects a later call.
    pub fn cancel(&self) {
        self.interrupter.cancel(self.owner);
    }
}

/// Aborts one connection from any thread. It keeps nothing open.
#[derive(Clone)]
#[must_use = "it does nothing until it is called"]
pub struct AbortHandle(pub(super) Weak<Shared>);

impl AbortHandle {
    /// Does [`Connection::abort`](crate::Connection::abort).
    pub fn abort(&self) {
        if let Some(shared) = self.0.upgrade() {
            shared.abort();
        }
    }
}

impl fmt::Debug for CancelHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CancelHandle").finish_non_exhaustive()
    }
}

impl fmt::Debug for AbortHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AbortHandle").finish_non_exhaustive()
    }
}
