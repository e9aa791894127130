//! What the handles of one connection share, behind its one lock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::{Duration, Instant};

use slab::Slab;

use super::Holdability;
use super::statement_state::StatementState;
use crate::error::{Result, SqlError, Warnings, state};
use crate::session::{Interrupter, Session};

pub(super) struct Shared {
    /// `None` once the connection is closed.
    state: Mutex<Option<ConnectionState>>,
    closed: AtomicBool,
    pub interrupter: Arc<Interrupter>,
    /// Outside `state`, so that a getter never waits for another thread's query.
    pub type_map: Mutex<crate::types::TypeMap>,
}

pub(super) struct ConnectionState {
    pub session: Session,
    pub statements: Slab<StatementState>,
    pub holdability: Holdability,
    pub client_info: Vec<(String, String)>,
    pub warnings: Warnings,
    /// The transaction guards that are alive.
    pub guards: usize,
}

impl ConnectionState {
    /// Closes the results that are not held over the end of a transaction.
    pub fn close_unheld_results(&mut self) {
        for (_, statement) in &mut self.statements {
            if statement.holdability == Holdability::CloseCursorsAtCommit {
                statement.close_results(&mut self.session);
            }
        }
    }

    fn flag_results_closed(&mut self) {
        self.statements.iter_mut().for_each(|(_, statement)| statement.flag_results_closed());
    }
}

impl Shared {
    pub fn new(mut session: Session) -> Self {
        let interrupter = Arc::clone(session.interrupter());
        let state = ConnectionState {
            warnings: std::mem::take(&mut session.warnings),
            session,
            statements: Slab::new(),
            holdability: Holdability::HoldCursorsOverCommit,
            client_info: Vec::new(),
            guards: 0,
        };
        Self {
            state: Mutex::new(Some(state)),
            closed: AtomicBool::new(false),
            interrupter,
            type_map: Mutex::default(),
        }
    }

    #[inline]
    pub fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Acquire)
    }

    fn lock(&self) -> MutexGuard<'_, Option<ConnectionState>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for another thread's call to end. Returns what is left of `limit`, unless that ran out.
    pub fn wait_until_idle(&self, limit: Duration) -> Option<Duration> {
        let (started, mut left) = (Instant::now(), limit);
        while !limit.is_zero() && matches!(self.state.try_lock(), Err(TryLockError::WouldBlock)) {
            std::thread::sleep(Duration::from_millis(1));
            left = limit.checked_sub(started.elapsed()).filter(|left| !left.is_zero())?;
        }
        Some(left)
    }

    /// Runs `work` under the lock. A network timeout closes the connection, and so does a panic.
    #[inline]
    pub fn with<T>(&self, work: impl FnOnce(&mut ConnectionState) -> Result<T>) -> Result<T> {
        if self.is_closed() {
            return Err(closed());
        }
        let mut guard = self.lock();
        let state = guard.as_mut().filter(|_| !self.is_closed()).ok_or_else(closed)?;
        let outcome = catch_unwind(AssertUnwindSafe(|| work(state)));
        if outcome.is_err() || state.session.is_abandoned() {
            self.closed.store(true, Ordering::Release);
            guard.take().iter_mut().for_each(ConnectionState::flag_results_closed);
        }
        outcome.unwrap_or_else(|_| {
            Err(SqlError::new(state::CONNECTION_LOST, "a panic in a call closed the connection"))
        })
    }

    /// Rolls back, and closes the statements and results. Waits for a running call.
    pub fn close(&self) {
        self.closed.store(true, Ordering::Release);
        self.lock().take().iter_mut().for_each(ConnectionState::flag_results_closed);
    }

    /// Closes without waiting: what may block happens on another thread.
    pub fn abort(self: &Arc<Self>) {
        if self.closed.swap(true, Ordering::AcqRel) {
            return self.interrupter.abort();
        }
        self.interrupter.abort();
        match self.state.try_lock() {
            Ok(mut guard) => guard.iter_mut().for_each(ConnectionState::flag_results_closed),
            Err(TryLockError::WouldBlock | TryLockError::Poisoned(_)) => {}
        }
        let shared = Arc::clone(self);
        if std::thread::Builder::new()
            .name("odbridge-abort".into())
            .spawn(move || shared.close())
            .is_err()
        {
            self.close();
        }
    }
}

#[cold]
pub(super) fn closed() -> SqlError {
    SqlError::new(state::CONNECTION_CLOSED, "the connection is closed")
}
