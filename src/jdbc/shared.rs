//! What the handles of one connection share, behind its one lock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::{Duration, Instant};

use slab::Slab;

use super::lease::{Lender, Notice, Physical};
use super::statement_state::StatementState;
use super::{Holdability, IsolationLevel};
use crate::error::{Result, SqlError, Warnings, state};
use crate::session::{Checkout, Interrupter, Reason, Session};
use crate::types::TypeMap;

pub(super) struct Shared {
    /// `None` once the connection is closed.
    state: Mutex<Option<Box<ConnectionState>>>,
    closed: AtomicBool,
    pub interrupter: Arc<Interrupter>,
    /// Outside `state`, so that a getter never waits for another thread's query. `None` is empty.
    pub type_map: Mutex<Option<TypeMap>>,
    /// Present if this is a logical connection.
    lender: Option<Arc<dyn Lender>>,
    /// Settles a race between an abort and the session's passing to another user.
    fate: AtomicU8,
}

const HELD: u8 = 0;
const ABORTED: u8 = 1;
const PASSED_ON: u8 = 2;

/// The settings that the bridge keeps by itself.
#[derive(Clone)]
pub(super) struct Preferences {
    pub holdability: Holdability,
    pub client_info: Vec<(String, String)>,
    /// The level that was asked for, which goes along to another shard.
    pub isolation: Option<IsolationLevel>,
}

pub(super) struct ConnectionState {
    pub session: Session,
    pub statements: Slab<StatementState>,
    /// Changed only through `preferences_mut`.
    pub preferences: Preferences,
    pub preferences_changed: bool,
    /// Those that each user of a pooled connection starts with.
    pub usual: Option<Preferences>,
    pub usual_type_map: Option<TypeMap>,
    pub warnings: Warnings,
    pub guards: super::transaction::Guards,
    pub in_request: bool,
    pub notices: Vec<Notice>,
    pub reports_statements: bool,
    pub failure_reported: bool,
}

impl ConnectionState {
    pub fn new(mut session: Session) -> Box<Self> {
        let holdability = Holdability::HoldCursorsOverCommit;
        Box::new(Self {
            warnings: std::mem::take(&mut session.warnings),
            session,
            statements: Slab::new(),
            preferences: Preferences { holdability, client_info: Vec::new(), isolation: None },
            preferences_changed: false,
            usual: None,
            usual_type_map: None,
            guards: Default::default(),
            in_request: false,
            notices: Vec::new(),
            reports_statements: false,
            failure_reported: false,
        })
    }

    pub fn preferences_mut(&mut self) -> &mut Preferences {
        self.preferences_changed = true;
        &mut self.preferences
    }

    /// Closes the results that are not held over the end of a transaction.
    pub fn close_unheld_results(&mut self) {
        for (_, statement) in &mut self.statements {
            if statement.holdability == Holdability::CloseCursorsAtCommit {
                statement.close_results(&mut self.session);
            }
        }
    }

    #[inline]
    pub fn close_statement(&mut self, key: usize) {
        let mut statement = self.statements.remove(key);
        statement.flag_results_closed();
        if statement.bequeaths_warnings {
            self.warnings.take_from(&mut statement.warnings);
        }
        let (command, spare_block) = (statement.command, statement.execution.spare_block);
        if let Some(scanned) = statement.scanned.as_ref().filter(|_| self.reports_statements) {
            self.notices.push(Notice::StatementEnded(Arc::clone(&scanned.text), None));
        }
        match statement.scanned.filter(|_| statement.poolable) {
            Some(scanned) => self.session.check_in(Checkout { scanned, command, spare_block }),
            None => self.session.remove_command(command),
        }
    }

    fn flag_results_closed(&mut self) {
        self.statements.iter_mut().for_each(|(_, statement)| statement.flag_results_closed());
    }
}

type Guard<'a> = MutexGuard<'a, Option<Box<ConnectionState>>>;

impl Shared {
    #[inline]
    pub fn new(state: Box<ConnectionState>, lender: Option<Arc<dyn Lender>>) -> Self {
        let interrupter = Arc::clone(state.session.interrupter());
        Self {
            type_map: Mutex::new(state.usual_type_map.clone()),
            state: Mutex::new(Some(state)),
            closed: false.into(),
            interrupter,
            lender,
            fate: HELD.into(),
        }
    }

    #[inline]
    pub fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Acquire)
    }

    /// Refuses all later calls, ahead of `close`. False if it was closed already.
    pub fn retire(&self) -> bool {
        !self.closed.swap(true, Ordering::AcqRel)
    }

    pub fn is_lent(&self) -> bool {
        self.lender.is_some()
    }

    fn lock(&self) -> Guard<'_> {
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
        let broken = outcome.is_err() || state.session.is_abandoned();
        if broken || !state.notices.is_empty() || state.session.fatal_error().is_some() {
            self.settle(guard, broken);
        }
        outcome.unwrap_or_else(|_| Err(panicked()))
    }

    /// Tells the lender what happened, and closes a broken connection.
    #[inline(never)]
    fn settle(&self, mut guard: Guard<'_>, broken: bool) {
        let Some(state) = guard.as_mut() else { return };
        let timed_out =
            || SqlError::new(state::CONNECTION_LOST, "the server did not answer in time");
        let cause = || if state.session.is_abandoned() { timed_out() } else { panicked() };
        let failure = state.session.fatal_error().cloned().or_else(|| broken.then(cause));
        failure.iter().for_each(|error| state.note_failure(error.clone()));
        let notices = std::mem::take(&mut state.notices);
        if broken {
            self.closed.store(true, Ordering::Release);
            guard.take().iter_mut().for_each(|state| state.flag_results_closed());
        }
        drop(guard);
        let Some(lender) = self.lender.as_deref() else { return };
        if let Some(error) = failure.filter(|_| broken) {
            lender.returned(Err(error));
        }
        notices.into_iter().for_each(|notice| notice.deliver(lender));
    }

    /// Rolls back, and closes the statements and results. Waits for a running call.
    pub fn close(&self) {
        self.closed.store(true, Ordering::Release);
        let state = self.lock().take();
        state.into_iter().for_each(|state| self.end(state, || self.claim(PASSED_ON)));
    }

    /// Closes the handles, and keeps the session.
    pub fn take_state(&self) -> Result<Box<ConnectionState>> {
        self.closed.store(true, Ordering::Release);
        let mut state = self.lock().take().ok_or_else(closed)?;
        state.flag_results_closed();
        if self.claim(PASSED_ON) { Ok(state) } else { Err(closed()) }
    }

    fn claim(&self, fate: u8) -> bool {
        let before = self.fate.compare_exchange(HELD, fate, Ordering::AcqRel, Ordering::Acquire);
        before.is_ok() || before == Err(fate)
    }

    /// `may_pass_on` is asked last, when only the lender is left to call.
    #[inline]
    fn end(&self, mut state: Box<ConnectionState>, may_pass_on: impl FnOnce() -> bool) {
        state.flag_results_closed();
        let Some(lender) = self.lender.as_deref() else { return };
        let limit = lender.reset_timeout();
        let outcome = match self.fate.load(Ordering::Acquire) {
            ABORTED => Err(Reason::Abort.error()),
            _ => catch_unwind(AssertUnwindSafe(|| state.reset(limit)))
                .unwrap_or_else(|_| Err(panicked())),
        };
        let notices = std::mem::take(&mut state.notices);
        lender.returned(match outcome {
            Ok(()) if may_pass_on() => Ok(Physical(state)),
            outcome => {
                state.session.set_network_timeout(limit);
                drop(state);
                Err(outcome.err().unwrap_or_else(|| Reason::Abort.error()))
            }
        });
        // Only now, since a listener may wait for the connection to come back.
        notices.into_iter().for_each(|notice| notice.deliver(lender));
    }

    /// Closes without waiting: what may block happens on another thread.
    pub fn abort(self: &Arc<Self>) {
        if !self.claim(ABORTED) {
            return;
        }
        let was_closed = self.closed.swap(true, Ordering::AcqRel);
        self.interrupter.abort();
        if was_closed {
            return;
        }
        match self.state.try_lock() {
            Ok(mut guard) => guard.iter_mut().for_each(|state| state.flag_results_closed()),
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

impl Drop for Shared {
    #[inline]
    fn drop(&mut self) {
        let state = self.state.get_mut().unwrap_or_else(PoisonError::into_inner).take();
        // Nothing else has a handle, so nothing can abort now.
        state.into_iter().for_each(|state| self.end(state, || true));
    }
}

#[cold]
fn panicked() -> SqlError {
    SqlError::new(state::CONNECTION_LOST, "a panic in a call closed the connection")
}

#[cold]
pub(super) fn closed() -> SqlError {
    SqlError::new(state::CONNECTION_CLOSED, "the connection is closed")
}
